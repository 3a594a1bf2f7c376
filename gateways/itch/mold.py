"""MoldUDP64: a feed's numbered messages in datagrams, and the server that sends lost ones again."""

import struct
from collections import Counter, deque
from collections.abc import Callable, Hashable
from math import inf

from exchange.journal.spool import Spool
from gateways.settings import MoldSettings

# A downstream packet's header, and the whole of a request: the session, a number and a count.
HEADER = struct.Struct(">10sQH")
END_OF_SESSION = 0xFFFF
MAX_BLOCKS_BYTES = 1_400
PACKETS_PER_TURN = 64
HEARTBEAT_S = 1
ENDING_S = 5
MAX_ENDING_SESSIONS = 4
# All clients together may ask this many times as often as one.
BUSY_CLIENTS = 4

_SOUP_HEAD_BYTES = 3  # the spool holds SoupBinTCP packets


class MoldSession:
    def __init__(self, name: str, spool: Spool, first: int) -> None:
        self.name = name.encode()
        self.spool = spool
        self.next = first  # to be sent
        self.is_over = False
        self.spoke_s = -inf
        self.ended_s: float | None = None  # when it first said so

    def packets(self, first: int, end: int, most: int) -> list[tuple[bytes, int]]:
        """Packets of these messages, each with the number that follows it."""
        packets: list[tuple[bytes, int]] = []
        blocks: list[bytes] = []
        size = 0
        while first + len(blocks) < end:
            number = first + len(blocks)
            for packet in self.spool.read(number)[1][: end - number]:
                block = (len(packet) - _SOUP_HEAD_BYTES).to_bytes(2) + packet[_SOUP_HEAD_BYTES:]
                if size + len(block) > MAX_BLOCKS_BYTES:
                    packets.append(self._packet(first, blocks))
                    if len(packets) == most:
                        return packets
                    first, blocks, size = first + len(blocks), [], 0
                blocks.append(block)
                size += len(block)
        return [*packets, self._packet(first, blocks)] if blocks else packets

    def _packet(self, first: int, blocks: list[bytes]) -> tuple[bytes, int]:
        return HEADER.pack(self.name, first, len(blocks)) + b"".join(blocks), first + len(blocks)


class Mold:
    """Whoever has the socket sets `send`, and passes requests to `answer`."""

    def __init__(self, settings: MoldSettings) -> None:
        self.settings = settings
        self.send: Callable[[bytes], object] | None = None
        # The last is the present one. Those before it are saying that they have ended.
        self._sessions: deque[MoldSession] = deque(maxlen=MAX_ENDING_SESSIONS + 1)
        self._second = 0
        self._requests: Counter[Hashable] = Counter()  # in that second, by source
        self._answered = 0

    def begin(self, name: str, spool: Spool, first: int) -> None:
        self._sessions.append(MoldSession(name, spool, first))

    def end(self) -> None:
        for session in self._sessions:
            session.is_over = True

    def suspend(self) -> None:
        """Fall silent. The session has not ended, and may begin again."""
        if self._sessions and not self._sessions[-1].is_over:
            self._sessions.pop()

    def publish(self, now_s: float) -> bool:
        """Call it once the journal holds all that the spools do. True if there is more to send."""
        if (send := self.send) is None:
            return False
        for session in list(self._sessions):
            end = session.spool.next_number
            for packet, after in session.packets(session.next, end, PACKETS_PER_TURN):
                session.next, session.spoke_s = after, now_s
                send(packet)
            if session.next < end:
                return True
            if (header := self._sign_of_life(session, now_s)) is not None:
                send(header)
        return False

    def answer(self, request: bytes, source: Hashable, now_s: float) -> bytes | None:
        """One packet, with as many of the messages as fit. A bad request gets nothing."""
        if len(request) != HEADER.size:
            return None
        name, first, count = HEADER.unpack(request)
        session = next((each for each in self._sessions if each.name == name), None)
        if session is None or not count or not 0 < first < session.next or not self._admits(source, now_s):
            return None
        return session.packets(first, min(first + count, session.next), 1)[0][0]

    def _sign_of_life(self, session: MoldSession, now_s: float) -> bytes | None:
        if session.is_over and session.ended_s is None:
            session.ended_s, session.spoke_s = now_s, -inf
        if session.ended_s is not None and now_s - session.ended_s >= ENDING_S:
            self._sessions.remove(session)
        elif now_s - session.spoke_s >= HEARTBEAT_S:
            session.spoke_s = now_s
            return HEADER.pack(session.name, session.next, END_OF_SESSION if session.is_over else 0)
        return None

    def _admits(self, source: Hashable, now_s: float) -> bool:
        """A request needs no password and is far smaller than its answer, so a forger must gain little."""
        if int(now_s) != self._second:
            self._second, self._requests, self._answered = int(now_s), Counter(), 0
        limit = self.settings.requests_per_s
        if self._requests[source] >= limit or self._answered >= BUSY_CLIENTS * limit:
            return False
        self._requests[source] += 1
        self._answered += 1
        return True
