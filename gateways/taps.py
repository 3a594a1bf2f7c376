"""A tap sees every command's events: it is how a feed or a drop copy learns what the engine did.

Until someone wants it there is no tap, and the order path pays nothing. One that needs the day so far gets
it from a rerun of the journal, a slice in each turn, and joins the live engine once it has caught up.
"""

from abc import abstractmethod
from pathlib import Path
from typing import Protocol

from exchange.commands import Command
from exchange.events import Event
from exchange.floor import Floor
from exchange.journal.file import JournalError
from exchange.journal.rerun import Rerun

SLICE_BYTES = 128 << 10


class Tap(Protocol):
    """It must keep no floor, book or order: those of a rerun are not the live ones."""

    @abstractmethod
    def see(self, floor: Floor, command: Command, events: list[Event]) -> None:
        """The floor is as this command left it."""

    def begin(self, floor: Floor) -> None:
        """The floor as the day opened. Most taps need only the events."""
        return

    def caught_up(self, floor: Floor, gap: str | None) -> None:
        """From here on it sees the live floor. `gap` says why, if the rerun stopped short of it."""
        return


class CatchUp:
    def __init__(self, tap: Tap, journal: Path, live: Floor) -> None:
        self.tap = tap
        self._journal, self._live = journal, live
        self._rerun: Rerun | None = None
        self._live_sequence = live.sequence

    def advance(self) -> bool:
        """Call it between turns, when the journal holds every command. True once it is done."""
        try:
            is_level = self._take_slices()
        except JournalError as error:
            self.tap.caught_up(self._live, str(error))
            return True
        if is_level:
            self.tap.caught_up(self._live, None)
        return is_level

    def _take_slices(self) -> bool:
        """It gains on any flood, by taking more commands than the last turn added."""
        if self._rerun is None:
            self._rerun = Rerun(self._journal)
            self.tap.begin(self._rerun.floor)
        rerun, head = self._rerun, self._live.sequence
        enough = min(rerun.floor.sequence + head - self._live_sequence + 1, head)
        self._live_sequence = head
        while rerun.floor.sequence < enough:
            before = rerun.read_to
            for command, events in rerun.steps(SLICE_BYTES):
                self.tap.see(rerun.floor, command, events)
            if rerun.read_to == before:
                raise JournalError(f"{self._journal} cannot be read past byte {before}")
        return rerun.floor.sequence == head
