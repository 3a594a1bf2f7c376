"""The binary protocols: SoupBinTCP with all that it carries, MoldUDP64's requests, and BOE."""

from functools import partial

from tests.fuzz.protocol import ProtocolTarget
from tests.fuzz.seats import Seat
from tests.support import all_traders, boe_client, itch_client, otto_client, ouch_client, sqf_client
from tests.support.ouch_vectors import OPTIONS
from tests.support.soup_client import login_packet, packet
from venuesim.clients import Quote

_QUOTES = (1, 10, "1.00", "1.10", 10), (2, 0, "0", "2.10", 5, "R")


def _cut(data, size_of):
    messages = []
    while data:
        size = size_of(data)
        messages.append(data[:size])
        data = data[size:]
    return messages


class _Binary(ProtocolTarget):
    def more_requests(self, client):
        quote = Quote(client.symbol, bid="1.00", bid_size=10, ask="1.10", ask_size=10)
        return partial(client.quote, quote), *super().more_requests(client)


class _Soup(_Binary):
    """A body is a packet without its length."""

    REQUESTS = ()

    def login_of(self, seat):
        return login_packet(seat.login)

    def frame(self, seat, body, number):
        return len(body).to_bytes(2) + body

    def unframe(self, message):
        return message[2:]

    def messages(self, data):
        return _cut(data, lambda rest: 2 + int.from_bytes(rest[:2]))

    def scripts(self, seat):
        yield [b"R", b"+debug", b"O"]
        for at in range(0, len(self.REQUESTS), 5):
            yield [self.unframe(packet(b"U", each)) for each in self.REQUESTS[at : at + 5]]


class SoupBin(_Soup):
    SEATS = (
        ("sim-ouch50", "CLNT01", all_traders.Ouch50),
        ("pearl-ouch50", "ABCD01", all_traders.Ouch50),
        ("sim-ouch42", "CLNT01", all_traders.Ouch42),
        ("sim-itch", "FEED01", None),
    )
    REQUESTS = (
        *(request(ref) for ref, request in enumerate((ouch_client.disable, ouch_client.enable), 1)),
        ouch_client.mass_cancel(3, symbol="AAPL"),
        b"Q" + ouch_client.appendage({28: b"\1"}),
        *(
            ouch_client.enter(ref, "B", 300, ouch_client.HUNDRED, options={raw[1]: raw[2:]})
            for ref, raw in enumerate((bytes.fromhex(digits) for digits, _, _ in OPTIONS), 4)
        ),
    )

    def seat(self, folder, port, login):
        mold = {"ports.sim-itch.mold": {"destination": "127.0.0.1:26477"}} if port == "sim-itch" else {}
        return Seat(folder, port, login, mold)

    def scripts(self, seat):
        if seat.molds:
            name = seat.datagrams[seat.port][0][:10]
            yield [b"R", itch_client.request(name, 1, 3), itch_client.request(name, 2, 0xFFFF), b"O"]
        elif "ouch50" in seat.port:
            yield from super().scripts(seat)

    def deliver(self, seat, wire, how, body):
        """On the feed, a body goes to the server of retransmissions too."""
        for mold in seat.molds.values():
            if answer := mold.answer(body, "127.0.0.1", seat.clock.monotonic()):
                _, first, count, messages = itch_client.mold(answer)
                assert (first, count) == (int.from_bytes(body[10:18]), len(messages))
        super().deliver(seat, wire, how, body)


class Otto(_Soup):
    SEATS = (("ise-otto", "ABCD01", all_traders.Otto), ("gemx-otto", "WXYZ01", all_traders.Otto))
    _encode = partial(otto_client.encode, firm="ABCD")
    REQUESTS = (
        _encode("F", request_id="F", letters="SHA"),
        _encode("B", cl_ord_id="B", side="B", quantity=10, price="1.00"),
        _encode("A", cl_ord_id="A", side="S", quantity=60, price="1.00", display_qty=5, display_when="I"),
        _encode("U", request_id="U", instrument_type="A", scope="I"),
        _encode("K", request_id="K", target="ABCD", action="A"),
    )


class Sqf(_Soup):
    SEATS = (("ise-sqf", "123A01", all_traders.Sqf),)
    REQUESTS = (
        *(sqf_client.block(*_QUOTES, kind=kind) for kind in ("QA", "Qa", "QM", "Qm")),
        sqf_client.sweep(1, "B", 5, "1.00"),
        sqf_client.subscribe("QOZE"),
        sqf_client.limits(volume=5),
        *(sqf_client.active_qp(kind, value=5) for kind in ("AG", "RG")),
        sqf_client.purge("AAPL"),
        sqf_client.re_enter("AAPL"),
    )


class Boe(_Binary):
    """A body is a message from its type on. A sequence number of all ones stands for the next."""

    SEATS = (
        ("edgx-boe", "ABCD01", all_traders.Boe),
        ("bzx-boe", "ABCD01", all_traders.Boe),
        ("edgx-boe-bulk", "123A01", all_traders.Boe),
        ("edgx-boe-purge", "123A01", None),
    )
    _NEXT = b"\xff" * 4

    def login_of(self, seat):
        returns = (boe_client.returns_group(*each) for each in all_traders.Boe.RETURNS.items())
        return boe_client.login_request(seat.login[:4], groups=[boe_client.units_group({1: 0}), *returns])

    def frame(self, seat, body, number):
        if body[2:6] == self._NEXT:
            body = body[:2] + (number % 2**32).to_bytes(4, "little") + body[6:]
        return b"\xba\xba" + (len(body) + 2).to_bytes(2, "little") + body

    def unframe(self, message):
        is_numbered_request = message[5] == 0 and any(message[6:10])
        return message[4:6] + self._NEXT + message[10:] if is_numbered_request else message[4:]

    def messages(self, data):
        return _cut(data, lambda rest: 2 + int.from_bytes(rest[2:4], "little"))

    def scripts(self, seat):
        seat.start_afresh()
        client, firm = boe_client.boe(seat, seat.login, seat.port), seat.login[:4]
        client.order("A", "1", 10, "1.00", Account="ACCT", EchoText="echo", CMTANumber=5, RiskReset="S")
        client.quote("Q", boe_client.bid("1.00", 5), boe_client.offer("1.10", 5), short=True)
        client.mass_cancel("FSL", ClearingFirm=firm, MassCancelID="M", RiskRoot="AAPL")
        client.purge("FB", [1, 7], ClearingFirm=firm, MassCancelID="P")
        client.reset_risk("R", "SFEC", firm, "AAPL", 7)
        for kind in (0x41, 0x4C):
            client.send(kind, boe_client.pack("20s", "X"))
        yield [self.unframe(each) for each in (*seat.sent, *map(boe_client.message, (0x03, 0x02)))]
