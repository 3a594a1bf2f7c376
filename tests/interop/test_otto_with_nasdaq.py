"""Nasdaq's own SoupBinTCP client, on its defaults, carries OTTO."""

import asyncio

import pytest
from nasdaq_protocols import soup

from tests.support.otto_client import OttoRequests, check, decode
from tests.support.otto_scenes import SERIES
from tests.support.process import PATIENCE_S


class NasdaqOtto(OttoRequests):
    def __init__(self, port, user):
        self._address, self._user, self.firm = ("127.0.0.1", port), user, user[:4]
        self._session_name, self._next = "", 1

    async def login(self):
        """Ask for the first message not yet read."""
        self.session = await soup.connect_async(
            self._address, self._user, "secret", self._session_name, self._next
        )
        self._session_name = self.session.session_id.session

    def send_raw(self, message):
        self.session.send_unseq_data(message)

    async def expect(self, kind, **wanted):
        packet = await asyncio.wait_for(self.session.receive_msg(), PATIENCE_S)
        assert isinstance(packet, soup.SequencedData), packet
        self._next += 1
        return check(decode(bytes(packet.data)), kind, **wanted)


@pytest.fixture
async def otto():
    """Logs a client in, reads the start of the day, and turns the notifications off."""
    clients = []

    async def log_in(exchange, user):
        client = NasdaqOtto(exchange.port("ise-otto"), user)
        await client.login()
        clients.append(client)
        client.subscribe("QUIET", "")
        for kind in "z" + "o" * 12 + "zzf":
            await client.expect(kind)
        return client

    yield log_in
    for client in clients:
        await client.session.close()


async def test_it_trades_replaces_and_crosses(exchange, otto):
    buyer, seller = await otto(exchange, "ABCD01"), await otto(exchange, "WXYZ01")

    buyer.buy("1", 10, "1.00")
    await buyer.expect("a", cl_ord_id="1")
    seller.sell("1", 4, "1.05", form="B")
    await seller.expect("b", cl_ord_id="1")
    buyer.replace("1", "2", 10, "1.05")
    await buyer.expect("r", cl_ord_id="2")
    await buyer.expect("e", quantity=4, price="1.05", liquidity=2)
    await seller.expect("e", quantity=4, price="1.05", liquidity=1)
    buyer.cancel("2")
    await buyer.expect("c", reason="U")

    seller.cross("PIM")
    await seller.expect("x")
    await seller.expect("e", cl_ord_id="PIM-C", liquidity=37)
    await seller.expect("e", cl_ord_id="PIM", liquidity=37)
    assert exchange.book(SERIES, "ISE") == {"bids": [], "asks": []}


@pytest.mark.parametrize("mishap", ["disconnect", "server crash"])
async def test_it_recovers_a_fill_kills_and_recovers_the_release(start_exchange, otto, mishap):
    exchange = start_exchange()
    buyer, seller = await otto(exchange, "ABCD01"), await otto(exchange, "WXYZ01")

    async def come_back():
        if mishap == "server crash":
            exchange.kill()
            exchange.start()
        await buyer.login()

    buyer.buy("1", 10)
    await buyer.expect("a")
    await buyer.session.close()
    seller.sell("1", 4)
    await seller.expect("a")
    await come_back()
    await buyer.expect("e", cl_ord_id="1", quantity=4)

    buyer.buy("1", 10)
    buyer.kill("STOP")
    buyer.buy("2")
    await buyer.expect("c", cl_ord_id="1", reason="K")
    await buyer.expect("k", request_id="STOP", action="A")
    await buyer.expect("j", cl_ord_id="2", code=105)

    await buyer.session.close()
    exchange.api("POST", "/api/re-entry", {"venue": "ISE", "identifier": "ABCD"})
    await come_back()
    await buyer.expect("k", target="ABCD", action="R")
    buyer.buy("3")
    await buyer.expect("a", cl_ord_id="3")
