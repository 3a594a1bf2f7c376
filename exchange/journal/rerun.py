"""A day's commands again, on an engine of their own, for whoever needs events that were not kept."""

from collections.abc import Iterator
from pathlib import Path

from exchange import snapshot
from exchange.commands import Command
from exchange.engine import Engine
from exchange.events import Event
from exchange.journal.day import digest
from exchange.journal.entries import Commands
from exchange.journal.file import JournalError, making_sense_of, read_records
from exchange.journal.recovery import read_opening


class Rerun:
    def __init__(self, path: Path) -> None:
        self.path = path
        with making_sense_of(path):
            self.floor = snapshot.restore(read_opening(path).floor)
        self.read_to = 0  # in the journal
        self._engine = Engine(self.floor)

    def steps(self, budget_bytes: int | None = None) -> Iterator[tuple[Command, list[Event]]]:
        """Go on for about this much of the journal, or to its end. The floor is as each command left it.

        Raises JournalError where this release's rules give other results than the journal's did.
        """
        until = None if budget_bytes is None else self.read_to + budget_bytes
        for record in read_records(self.path, self.read_to or None):
            for _, entry in record.entries():
                if isinstance(entry, Commands):
                    with making_sense_of(self.path, record.start):
                        yield from self._apply(entry, record.time_ns)
            self.read_to = record.end
            if until is not None and self.read_to >= until:
                return

    def _apply(self, entry: Commands, time_ns: int) -> Iterator[tuple[Command, list[Event]]]:
        facts = []
        for command in entry.commands:
            events = self._engine.apply(command, time_ns)
            facts += [event.facts() for event in events]
            yield command, events
        if digest(facts) != entry.digest:
            span = f"commands {entry.first_sequence} to {self.floor.sequence} of {self.path}"
            raise JournalError(f"{span} give other results in this release than clients were told")
