"""One login's socket."""

import socket
import time
from contextlib import suppress

from venuesim.clients import Client, Report, State
from venuesim.clients.blocking import WOULD_BLOCK, open_socket
from venuesim.load.traders import Trader

_READ_BYTES = 1 << 14  # a TLS record


class Line:
    def __init__(self, place: int, client: Client, trader: Trader) -> None:
        """`client` only says where to connect. Its thread would cost too much, so it is never started."""
        self.place, self.trader, self.core = place, trader, trader.core
        self.login = self.core.account.login
        self.wire: socket.socket = open_socket(client.host, client.port, client.tls, client.timeout_s)
        self.unsent = bytearray()
        self.sent = 0
        self.freed_ns = 0  # when an answer last made room in a full window
        self.core.connected()

    @property
    def is_up(self) -> bool:
        return self.core.state is not State.DISCONNECTED

    def read(self) -> tuple[list[Report], int]:
        """With the time at which they were read, before any was decoded."""
        try:
            data = self.wire.recv(_READ_BYTES)
        except WOULD_BLOCK:
            return [], 0
        except OSError as error:
            self.core.disconnected(f"the connection was lost: {error}")
            return [], 0
        now_ns = time.perf_counter_ns()
        if not data:
            self.core.closed_by_exchange()
            return [], 0
        return self.core.receive(data), now_ns

    def flush(self) -> None:
        self.unsent += self.core.outgoing()
        # A broken connection shows itself to the reader.
        with suppress(OSError):
            while self.unsent:
                del self.unsent[: self.wire.send(self.unsent)]
