"""The way out of a connection that has faults: messages wait here, are lost, or are doubled."""

from collections import deque
from functools import partial
from typing import TYPE_CHECKING

from msgspec import structs

from exchange.journal.spool import Spool
from exchange.journal.stream import Stream
from gateways.conversation import Conversation
from gateways.faults.kinds import Delay, Disconnect, Drop, Duplicate
from gateways.faults.transports import FIX
from gateways.fix.resend import Resend
from gateways.fix.session import FixSession
from gateways.outbox import MAX_BACKLOGS, MAX_BYTES, Outbox, Unsent

if TYPE_CHECKING:
    from gateways.faults.arming import Faults

# Numbered messages wait on disk. Beyond this many runs of them, the newest run grows and leaves later.
MAX_HELD_RUNS = MAX_BACKLOGS // 2


class FaultyOutbox(Outbox):
    """It stands in front of the connection's own outbox, which holds what is free to go."""

    def __init__(self, conversation: Conversation, faults: "Faults") -> None:
        self.free = conversation.outbox
        self.added_s = conversation.spoke_s
        self.silent_until_s = 0.0
        self.is_severed = False
        self._conversation, self._board, self._faults = conversation, conversation.board, faults
        self._held: deque[tuple[float, bytes | Unsent]] = deque()  # each with the time when it may go
        self._held_bytes = 0
        self._has_alarm = False
        self._drawn_for: tuple[float, Delay | None] | None = None
        self._drawn_s = 0.0

    def __bool__(self) -> bool:
        return bool(self.free)

    @property
    def overflows(self) -> bool:
        return self.free.overflows or self._held_bytes > MAX_BYTES or len(self._held) > MAX_BACKLOGS

    @property
    def is_silent(self) -> bool:
        return self._board.now_s < self.silent_until_s

    @property
    def is_holding(self) -> bool:
        return bool(self._held) or self.is_silent or Delay in self._faults.armed

    def add(self, item: bytes | Unsent) -> None:
        if self.is_severed:
            return
        self.added_s = self._board.now_s
        if not self.is_holding:
            self.free.add(item)
            return
        self._held.append((self._due_s(), item))
        self._held_bytes += len(item) if isinstance(item, bytes) else 0
        if self.overflows:
            self.sever("too much is waiting for a delay or a silence to end")
        self._set_alarm()

    def add_numbered(self, stream: Stream | Spool, first: int, messages: list[bytes]) -> None:
        faults = self._faults
        if Drop not in faults.armed and Duplicate not in faults.armed:
            self._add_run(stream, first, messages)
            return
        for number, message in enumerate(messages, first):
            is_report = not self.is_severed and faults.transport.is_report(message)
            if is_report and faults.spend(Drop):
                self._drop(number)
                continue
            self._add_run(stream, number, [message])
            if is_report and faults.transport is FIX and (duplicate := faults.spend(Duplicate)):
                self._repeat(number, message, duplicate.as_new)

    def take(self, budget_bytes: int) -> bytes:
        data, faults = self.free.take(budget_bytes), self._faults
        if self._conversation.closed or (cut := faults.find(Disconnect)) is None:
            return data
        left, size = cut.after, 0
        for message in faults.transport.split(data)[0]:
            left, size = left - faults.transport.is_report(message), size + len(message)
            if not left:
                del faults.armed[Disconnect]
                self.free = Outbox()
                self.sever("cut after its count of reports, and whatever follows them was not sent")
                return data[:size]
        faults.armed[Disconnect] = structs.replace(cut, after=left)
        return data

    def release(self, everything: bool = False) -> None:
        """Free what has waited long enough."""
        while self._held and not self.is_silent and (everything or self._held[0][0] <= self._board.now_s):
            item = self._held.popleft()[1]
            self._held_bytes -= len(item) if isinstance(item, bytes) else 0
            self.free.add(item)
            self._board.has_output(self._conversation)
        self._set_alarm()

    def discard(self) -> None:
        if self._held:
            self._faults.note("what was held back is lost with the connection")
        self._held.clear()
        self._held_bytes = 0

    def sever(self, why: str) -> None:
        """Nothing more gets out. Closing waits its turn, since a session may be in the middle of sending."""
        self.discard()
        self.is_severed = True
        self._board.submit(partial(self._conversation.close, f"fault: {why}"))

    def _set_alarm(self) -> None:
        """A tick frees them too, but would make a short delay far too long."""
        if self._held and not (self._has_alarm or self.is_silent):
            self._has_alarm = True
            self._board.submit_later(max(self._held[0][0] - self._board.now_s, 0), self._on_alarm)

    def _on_alarm(self) -> None:
        self._has_alarm = False
        self.release()

    def _due_s(self) -> float:
        """What is sent in one turn shares a draw, as it would share a packet."""
        moment = self._board.now_s, self._faults.find(Delay)
        if moment != self._drawn_for:
            self._drawn_for, self._drawn_s = moment, self._faults.draw_delay_s()
        return self._board.now_s + self._drawn_s

    def _add_run(self, stream: Stream | Spool, first: int, messages: list[bytes]) -> None:
        if self.is_severed:
            return
        self.added_s = self._board.now_s
        due_s, last = self._held[-1] if self._held else (0.0, b"")
        may_join = due_s == self._due_s() or len(self._held) >= MAX_HELD_RUNS
        if not self.is_holding:
            self.free.add_numbered(stream, first, messages)
        elif may_join and type(last) is Unsent and last.stream is stream and last.end == first:
            self._held[-1] = self._due_s(), Unsent(stream, last.next, first + len(messages))
        else:
            self.add(Unsent(stream, first, first + len(messages)))

    def _drop(self, number: int) -> None:
        if self._faults.transport is FIX:
            self._faults.note(f"message {number} is dropped")
        else:
            self.sever("the next report is dropped, and only a lost connection can lose one")

    def _repeat(self, number: int, message: bytes, as_new: bool) -> None:
        session = self._faults.session
        assert isinstance(session, FixSession)
        self._faults.note(f"message {number} is sent again, as a {'PossResend' if as_new else 'PossDup'}")
        if as_new:
            self._board.submit(partial(self._send_as_new, session, message))
        else:
            self.add(Resend(session, number, number + 1))

    def _send_as_new(self, session: FixSession, message: bytes) -> None:
        """The copy is no new report, so it is not dropped or doubled in its turn."""
        fields = message.split(b"\x01")
        sending_time = next(at for at, field in enumerate(fields) if field.startswith(b"52="))
        session.seal()
        armed, self._faults.armed = self._faults.armed, self._faults.without(Drop, Duplicate)
        session.send_message(fields[2][3:], b"\x01".join([b"97=Y", *fields[sending_time + 1 : -2], b""]))
        session.seal()
        self._faults.armed = armed
