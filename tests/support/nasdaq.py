"""Nasdaq's own SoupBinTCP client, on its defaults, carrying OUCH 5.0."""

import asyncio

from nasdaq_protocols import soup

from tests.support.ouch_client import decode
from tests.support.process import PATIENCE_S


class NasdaqClient:
    def __init__(self, port, user):
        self._address, self._user = ("127.0.0.1", port), user
        self._session_name, self._next = "", 1

    async def login(self):
        """Ask for the first message not yet read."""
        self.session = await soup.connect_async(
            self._address, self._user, "secret", self._session_name, self._next
        )
        self._session_name = self.session.session_id.session
        return self

    def send(self, message):
        self.session.send_unseq_data(message)

    async def expect(self, kind, **wanted):
        packet = await asyncio.wait_for(self.session.receive_msg(), PATIENCE_S)
        assert isinstance(packet, soup.SequencedData), packet
        self._next += 1
        message, wanted = decode(bytes(packet.data)), {"kind": kind, **wanted}
        assert {name: getattr(message, name, None) for name in wanted} == wanted, message

    async def expect_nothing_more(self):
        self.send(b"Q")
        await self.expect("Q")
