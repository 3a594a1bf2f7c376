"""The asyncio shell of MoldUDP64: one socket sends the feed, and answers requests for what was lost."""

import asyncio
import time
from typing import Any, cast

import structlog

from gateways.itch.mold import Mold

log = structlog.get_logger()

# Past this a packet is dropped, as the network might have dropped it, and clients ask for it.
MAX_UNSENT_BYTES = 1 << 20
COMPLAINT_EVERY_S = 60


class Datagrams(asyncio.DatagramProtocol):
    def __init__(self, port: str, mold: Mold) -> None:
        self._port, self._mold = port, mold
        self._complained_s = float("-inf")

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self._transport = cast(asyncio.DatagramTransport, transport)
        self._mold.send = lambda packet: self._send(packet, self._mold.settings.destination)

    def datagram_received(self, data: bytes, addr: tuple[str | Any, int]) -> None:
        """It changes nothing, and repeats only what has been sent, so it needs no turn."""
        if (packet := self._mold.answer(data, addr, time.monotonic())) is not None:
            self._send(packet, addr)

    def error_received(self, exc: Exception) -> None:
        if time.monotonic() - self._complained_s > COMPLAINT_EVERY_S:
            self._complained_s = time.monotonic()
            log.warning(f"MoldUDP64 packets are being lost: {exc}", port=self._port)

    def _send(self, packet: bytes, address: tuple[str, int]) -> None:
        unsent = cast(asyncio.WriteTransport, self._transport).get_write_buffer_size
        if not self._transport.is_closing() and unsent() < MAX_UNSENT_BYTES:
            self._transport.sendto(packet, address)
