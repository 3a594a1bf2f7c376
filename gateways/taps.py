"""A tap sees every command's events: it is how a feed or a drop copy learns what the engine did.

Until someone wants it there is no tap, and the order path pays nothing. One that needs the day so far gets
it from a rerun of the journal, a slice in each turn, and joins the live engine once it has caught up.
"""

from abc import ABC, abstractmethod

from exchange.commands import Command
from exchange.events import Event
from exchange.floor import Floor
from exchange.journal.file import JournalError, JournalFile
from exchange.journal.rerun import Rerun

SLICE_BYTES = 128 << 10


class Tap(ABC):
    """It must keep no floor, book or order: those of a rerun are not the live ones."""

    @abstractmethod
    def see(self, floor: Floor, command: Command, events: list[Event]) -> None:
        """The floor is as this command left it."""

    def begin(self, floor: Floor) -> None:  # noqa: B027 - most taps need only the events
        """The floor as the day opened."""

    def caught_up(self, floor: Floor, gap: str | None) -> None:  # noqa: B027
        """From here on it sees the live floor. `gap` says why, if the rerun stopped short of it."""


class CatchUp:
    def __init__(self, tap: Tap, journal: JournalFile) -> None:
        self.tap = tap
        self._journal = journal
        self._rerun: Rerun | None = None
        self._size = journal.size

    def advance(self, live: Floor) -> bool:
        """Call it between turns, when the journal holds every command. True once it is done."""
        # It gains on any flood, by taking what the last turn wrote and a slice more.
        grown, self._size = self._journal.size - self._size, self._journal.size
        try:
            if self._rerun is None:
                self._rerun = Rerun(self._journal.path)
                self.tap.begin(self._rerun.floor)
            before = self._rerun.read_to
            for command, events in self._rerun.steps(grown + SLICE_BYTES):
                self.tap.see(self._rerun.floor, command, events)
            if before == self._rerun.read_to < self._size:
                raise JournalError(f"{self._journal.path} cannot be read past byte {before}")
        except JournalError as error:
            self.tap.caught_up(live, str(error))
            return True
        if self._rerun.read_to < self._size:
            return False
        self.tap.caught_up(live, None)
        return True
