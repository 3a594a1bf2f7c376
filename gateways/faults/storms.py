"""The pace of storms. However many there are, they take turns at one bounded share of each turn."""

from collections.abc import Iterator
from functools import partial
from math import inf
from typing import TYPE_CHECKING
from weakref import WeakValueDictionary

from msgspec import structs

from gateways.faults import reading, strikes
from gateways.faults.kinds import Storm
from gateways.switchboard import Switchboard

if TYPE_CHECKING:
    from gateways.faults.arming import Faults

STEPS_PER_TURN = 100
# A storm that has fallen further behind than this does not make it up.
CATCH_UP_S = 0.25
SHORTEST_WAIT_S = 0.001


class Front:
    """One storm on its way through a session's orders, or a venue's books, round after round."""

    def __init__(self, faults: "Faults", storm: Storm) -> None:
        self._faults, self._storm = faults, storm
        self._dice = faults.dice(type(storm))
        self._round: Iterator[int] = iter(())
        self._round_has_struck = True
        self._is_idle = True
        self._owed, self._owed_at_s = 1.0, faults.session.board.now_s

    @property
    def is_over(self) -> bool:
        return self._faults.armed.get(type(self._storm)) is not self._storm

    @property
    def due_s(self) -> float:
        """Never, while it has nothing to strike: the session's reads and ticks make it look again."""
        return inf if self._is_idle else self._owed_at_s + (1 - self._owed) / self._storm.per_s

    def advance(self, most_steps: int) -> int:
        """Returns the steps taken. To pass over an order is one, and a pair of book changes is two."""
        session, storm = self._faults.session, self._storm
        self._accrue(session.board.now_s)
        self._is_idle = session.conversation is None or not session.conversation.logged_in
        steps, left = 0, storm.count
        while steps < most_steps and left > 0 and self._owed >= 1 and not self._is_idle:
            made = self._step()
            steps, left, self._owed = steps + max(made, 1), left - made, self._owed - made
        if left <= 0:
            del self._faults.armed[type(storm)]
            session.note(f"fault: the {reading.name_of(type(storm))} is over")
        elif left < storm.count:
            self._storm = self._faults.armed[type(storm)] = structs.replace(storm, count=left)
        return steps

    def _accrue(self, now_s: float) -> None:
        per_s = self._storm.per_s
        most = 1 if self._is_idle else 1 + per_s * CATCH_UP_S
        self._owed, self._owed_at_s = min(self._owed + (now_s - self._owed_at_s) * per_s, most), now_s

    def _step(self) -> int:
        if (made := next(self._round, None)) is not None:
            self._round_has_struck |= made > 0
            return made
        self._is_idle, self._round_has_struck = not self._round_has_struck, False
        self._round = strikes.round_of(self._faults.session, self._storm, self._dice)
        return 0


class Weather:
    """All the storms of one exchange."""

    def __init__(self, board: Switchboard) -> None:
        self._board = board
        self._fronts: dict[tuple[str, type], Front] = {}  # by session and kind, the longest waiting first
        self._is_awake = False
        self._alarm_s = inf

    def begin(self, faults: "Faults", storm: Storm) -> None:
        self._fronts[faults.session.name, type(storm)] = Front(faults, storm)
        self.wake()

    def wake(self) -> None:
        """Join the queue once this turn is written: what joins it sooner would make this turn longer."""
        if self._fronts and not self._is_awake:
            self._is_awake = True
            self._board.once_written(partial(self._board.submit, self._advance))

    def _advance(self) -> None:
        self._is_awake, steps = False, STEPS_PER_TURN
        for key in list(self._fronts):
            front = self._fronts.pop(key)
            if not front.is_over:
                steps -= front.advance(steps)
            if not front.is_over:
                self._fronts[key] = front
            if steps <= 0:
                self.wake()
                return
        due_s = min((front.due_s for front in self._fronts.values()), default=inf)
        if due_s < self._alarm_s:
            self._alarm_s = due_s
            wait_s = max(due_s - self._board.now_s, SHORTEST_WAIT_S)
            self._board.submit_later(wait_s, partial(self._on_alarm, due_s))

    def _on_alarm(self, due_s: float) -> None:
        if due_s == self._alarm_s:
            self._alarm_s = inf
            self.wake()


# A weather holds its switchboard, so the id stands for as long as the entry does.
_weathers: WeakValueDictionary[int, Weather] = WeakValueDictionary()


def weather_of(board: Switchboard) -> Weather:
    return _weathers.setdefault(id(board), Weather(board))
