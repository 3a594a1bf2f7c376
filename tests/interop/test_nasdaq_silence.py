"""SoupBinTCP suggests a heartbeat each second. Nasdaq's client sends its first after 20."""

import asyncio

from nasdaq_protocols.soup import SoupClientSession

from tests.support.ouch_client import enter


async def test_nasdaqs_client_stays_connected_until_its_first_heartbeat(exchange, nasdaq, monkeypatch):
    spoke_or_closed = asyncio.Event()
    send_heartbeat = SoupClientSession.send_heartbeat

    async def notice():
        spoke_or_closed.set()

    async def send_and_notice(session):
        await send_heartbeat(session)
        await notice()

    monkeypatch.setattr(SoupClientSession, "send_heartbeat", send_and_notice)
    client = await nasdaq(exchange)
    client.session.set_handlers(on_close_coro=notice)

    await spoke_or_closed.wait()

    assert client.session.is_active()
    client.send(enter(1, "B", 100, 1_000_000))
    await client.expect("A", ref=1)
