"""The one asyncio shell that serves every protocol: reading, writing, flow control and closing."""

import asyncio
import socket
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import cast

from gateways.conversation import Conversation
from gateways.meters.lag import Lag, waiting_bytes
from gateways.switchboard import Switchboard

# A flooding client gets this much of each turn, in and out.
READ_BYTES = 32 << 10
WRITE_BYTES = 128 << 10
# It gets less for a moment after another client has spoken, since that one waits for the whole turn.
SHARED_READ_BYTES = 4 << 10
SHARING_S = 0.1
MAX_CONNECTIONS = 4_000
# How long a closed connection waits for its client to read the last of it and hang up.
LINGER_S = 2
CLOSING_STALL_S = 30

# Reads never overlap, and each is copied out at once.
_read_buffer = memoryview(bytearray(READ_BYTES))


class Connection(asyncio.BufferedProtocol):
    def __init__(
        self, board: Switchboard, converse: Callable[[str], Conversation], peers: set["Connection"]
    ) -> None:
        self._board = board
        self._converse = converse
        self._peers = peers
        self._queued_bytes, self._share_bytes = 0, READ_BYTES
        self._outgoing = b""
        self._blocked = False
        self._client_is_done = False
        self._written_bytes = self._taken_bytes = 0
        self._progress_s = board.now_s
        self._finished_s: float | None = None
        # What the login's meter has yet to be told.
        self._read_bytes = self._metered_bytes = 0
        self._blocked_from_s = 0.0
        self._lag: Lag | None = None

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self._transport = cast(asyncio.Transport, transport)
        self._transport.set_write_buffer_limits(high=WRITE_BYTES)
        if (sock := transport.get_extra_info("socket")) is not None:
            # A small buffer in the kernel lets us see a slow reader's progress. A client may be gone already.
            with suppress(OSError):
                sock.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, 2 * WRITE_BYTES)
        host, port, *_ = transport.get_extra_info("peername") or ("unknown", 0)
        self._conversation = self._converse(f"{host}:{port}")
        # A fault may put another in front of it, and what that holds back is not the reader's doing.
        self._outbox = self._conversation.outbox
        self._board.wires[self._conversation] = self
        self._peers.add(self)
        if len(self._peers) > MAX_CONNECTIONS:
            self._make_room()

    def get_buffer(self, sizehint: int) -> memoryview:
        if not self._queued_bytes:
            board = self._board
            self._share_bytes = SHARED_READ_BYTES if board.now_s < board.shared_until_s else READ_BYTES
        return _read_buffer[: self._share_bytes]

    def buffer_updated(self, nbytes: int) -> None:
        if self._conversation.closed:
            return
        self._read_bytes += nbytes
        self._queued_bytes += nbytes
        if self._queued_bytes >= self._share_bytes:
            self._transport.pause_reading()
        if self._board.last_heard is not self._conversation:
            self._board.last_heard = self._conversation
            self._board.shared_until_s = self._board.now_s + SHARING_S
        self._board.submit(partial(self._deliver, bytes(_read_buffer[:nbytes])))

    def eof_received(self) -> bool:
        """Stay open: the client may have closed only its sending half, and still wants its answers."""
        self._client_is_done = True
        if self._finished_s is not None:
            return False
        self._board.submit(partial(self._conversation.close, "the client closed the connection"))
        # TLS has no half-closed state.
        return self._transport.can_write_eof()

    def connection_lost(self, exc: Exception | None) -> None:
        self._peers.discard(self)
        del self._board.wires[self._conversation]
        self._meter_traffic()
        self._board.submit(partial(self._conversation.close, f"the connection was lost ({exc or 'closed'})"))

    def pause_writing(self) -> None:
        self._blocked, self._blocked_from_s = True, self._board.clock.monotonic()

    def resume_writing(self) -> None:
        self._meter_traffic()
        self._blocked = False
        self._ask_for_turn()

    def prepare(self) -> None:
        if not self._blocked:
            self._outgoing = self._conversation.outbox.take(WRITE_BYTES)

    def flush(self) -> None:
        conversation, transport = self._conversation, self._transport
        data, self._outgoing = self._outgoing, b""
        if transport.is_closing():
            return
        if data:
            conversation.spoke_s = self._board.now_s
            self._written_bytes += len(data)
            transport.write(data)
        if conversation.outbox:
            if conversation.outbox.overflows:
                self.cut_off("it asks for more than it reads")
            elif not self._blocked:
                self._ask_for_turn()
        elif conversation.closed and self._finished_s is None:
            self._finish()

    def check_progress(self) -> None:
        """A client may read as slowly as it likes, but is cut off once it stops."""
        now_s, unsent = self._board.now_s, self._transport.get_write_buffer_size()
        if not unsent or self._written_bytes - unsent > self._taken_bytes:
            self._progress_s = now_s
        self._taken_bytes = self._written_bytes - unsent
        session = self._conversation.session
        stall_s = CLOSING_STALL_S if session is None else session.login.stall_s
        if now_s - self._progress_s > stall_s:
            self.cut_off(f"it has read nothing for {stall_s:g} s")
        elif self._finished_s is not None and not unsent and now_s - self._finished_s > LINGER_S:
            self._transport.close()

    def measure(self) -> tuple[int, float]:
        self._meter_traffic()
        unsent = 0 if self._transport.is_closing() else self._transport.get_write_buffer_size()
        if not (unsent or self._outbox):
            self._lag = None
            return 0, 0.0
        self._lag, behind_bytes = self._lag or Lag(), unsent + waiting_bytes(self._outbox)
        behind_s = self._lag.seconds(self._written_bytes - unsent, behind_bytes, self._board.now_s)
        second = self._board.meters.of(self._conversation.name).second
        second.behind_bytes = max(second.behind_bytes, behind_bytes)
        second.behind_s = max(second.behind_s, behind_s)
        return behind_bytes, behind_s

    def cut_off(self, reason: str) -> None:
        self._peers.discard(self)
        self._board.submit(partial(self._conversation.close, reason))
        self._transport.abort()

    def _deliver(self, data: bytes) -> None:
        if self._queued_bytes >= self._share_bytes and not self._transport.is_closing():
            self._transport.resume_reading()
            self._board.meters.held.append(self._conversation.name)
        self._queued_bytes = 0
        if not self._conversation.closed:
            self._conversation.heard_s, self._conversation.has_spoken = self._board.now_s, True
            self._conversation.deliver(data)

    def _meter_traffic(self) -> None:
        if not (self._read_bytes or self._written_bytes > self._metered_bytes or self._blocked):
            return
        second = self._board.meters.of(self._conversation.name).second
        second.bytes_in += self._read_bytes
        second.bytes_out += self._written_bytes - self._metered_bytes
        self._read_bytes, self._metered_bytes = 0, self._written_bytes
        if self._blocked:
            now_s = self._board.clock.monotonic()
            second.blocked_s += now_s - self._blocked_from_s
            self._blocked_from_s = now_s

    def _ask_for_turn(self) -> None:
        self._board.submit(partial(self._board.has_output, self._conversation))

    def _finish(self) -> None:
        """Closing with input unread would reset the connection, and could destroy our last message."""
        self._finished_s = self._board.now_s
        if self._client_is_done or not self._transport.can_write_eof():
            self._transport.close()
        elif not self._transport.is_closing():
            with suppress(OSError):
                self._transport.write_eof()

    def _make_room(self) -> None:
        """Connections that never log in must not keep out one that will."""
        strangers = (peer for peer in self._peers if peer._conversation.session is None)
        oldest = min(strangers, key=lambda peer: peer._conversation.opened_s)
        oldest.cut_off(f"the server already has {MAX_CONNECTIONS:,} connections")
