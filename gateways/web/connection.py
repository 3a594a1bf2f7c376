"""A connection to the control port. aiohttp takes any number, and waits for ever on one that never reads."""

import asyncio
import json
from collections.abc import Callable
from http import HTTPStatus
from typing import cast

# With those of the trading ports, they fit in the files that the server asks the system for.
MAX_CONNECTIONS = 2_000
PATIENCE_S = 30


class HttpConnection(asyncio.Protocol):
    """Passes everything to the handler that `serve` makes, and drops a caller that only takes up room."""

    def __init__(self, serve: Callable[[], asyncio.Protocol], peers: set["HttpConnection"]) -> None:
        self._handler = serve()
        self._peers = peers
        self._loop = asyncio.get_running_loop()
        self._has_spoken = False
        self._heard_s = self._loop.time()

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self._transport = cast(asyncio.Transport, transport)
        self._timer = self._loop.call_later(
            PATIENCE_S, self._drop, HTTPStatus.REQUEST_TIMEOUT, f"no request within {PATIENCE_S} s"
        )
        self._handler.connection_made(transport)
        if len(self._peers) >= MAX_CONNECTIONS:
            idlest = min(self._peers, key=lambda peer: (peer._has_spoken, peer._heard_s))
            cause = f"this port already has {MAX_CONNECTIONS:,} connections, and this was the idlest"
            idlest._drop(HTTPStatus.SERVICE_UNAVAILABLE, cause)
        self._peers.add(self)

    def data_received(self, data: bytes) -> None:
        if not self._has_spoken:
            self._timer.cancel()
        self._has_spoken, self._heard_s = True, self._loop.time()
        self._handler.data_received(data)

    def eof_received(self) -> bool | None:
        return self._handler.eof_received()

    def connection_lost(self, exc: Exception | None) -> None:
        self._peers.discard(self)
        self._timer.cancel()
        self._handler.connection_lost(exc)

    def pause_writing(self) -> None:
        self._await_progress()
        self._handler.pause_writing()

    def resume_writing(self) -> None:
        self._timer.cancel()
        self._handler.resume_writing()

    def _await_progress(self) -> None:
        unsent = self._transport.get_write_buffer_size()
        self._timer = self._loop.call_later(PATIENCE_S, self._check_progress, unsent)

    def _check_progress(self, was_unsent: int) -> None:
        if self._transport.get_write_buffer_size() < was_unsent:
            self._await_progress()
        else:
            self._transport.abort()

    def _drop(self, status: HTTPStatus, cause: str) -> None:
        self._peers.discard(self)
        # Once it has spoken, our words could land in the middle of an answer.
        if self._has_spoken or self._transport.is_closing():
            self._transport.abort()
            return
        body = json.dumps({"error": cause})
        headers = f"Content-Type: application/json\r\nContent-Length: {len(body)}\r\nConnection: close"
        self._transport.write(f"HTTP/1.1 {status.value} {status.phrase}\r\n{headers}\r\n\r\n{body}".encode())
        self._transport.close()
