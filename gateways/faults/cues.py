"""What a configuration cues: faults that each day begins with, and outcomes whose time has yet to come."""

from collections.abc import Callable, Mapping
from heapq import heappop, heappush
from itertools import count

from msgspec import Struct

from gateways.faults import arming, picking
from gateways.faults.kinds import Fault
from gateways.faults.outcomes import Outcome
from gateways.session import Session
from gateways.switchboard import Broadcast, Switchboard

MAX_PENDING = 100_000


class Cues(Struct, frozen=True):
    """One session's."""

    faults: tuple[Fault, ...] = ()
    outcomes: tuple[Outcome, ...] = ()


class Prompter(Broadcast):
    """It publishes nothing, but like a broadcast it follows the turns and the days."""

    def __init__(self, board: Switchboard, cued: Mapping[Session, Cues]) -> None:
        self._board, self._cued = board, cued
        self._pending: list[tuple[float, int, Callable[[], object]]] = []
        self._numbers = count()
        for session, cues in cued.items():
            if cues.outcomes:
                picking.give_rules(session, cues.outcomes, self._later)

    def begin_day(self) -> None:
        for session, cues in self._cued.items():
            for fault in cues.faults:
                arming.arm(session, fault)

    def settle(self) -> None:
        pending = self._pending
        while pending and (pending[0][0] <= self._board.now_s or len(pending) > MAX_PENDING):
            self._queue(heappop(pending)[2])

    def end_day(self) -> None:
        """Staff's faults go too, so that one test leaves none to the next."""
        self._pending.clear()
        for session in self._board.sessions.values():
            arming.clear(session)

    def _later(self, milliseconds: int, act: Callable[[], object]) -> None:
        if milliseconds:
            heappush(self._pending, (self._board.now_s + milliseconds / 1000, next(self._numbers), act))
        else:
            self._queue(act)

    def _queue(self, act: Callable[[], object]) -> None:
        """A reset may be ahead of it in the queue, after which its order's id is another's."""
        day = self._board.day
        self._board.submit(lambda: self._board.day is day and act())
