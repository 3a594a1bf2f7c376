"""The one queue, and the one way into the engine."""

from collections import deque
from collections.abc import Callable

from exchange.commands import Command
from exchange.events import Event, Facts, OrderEvent, Rejected
from exchange.floor import Floor
from exchange.journal.day import Day, digest
from exchange.journal.entries import Commands, Entry, Mark, Note, Received, Sent
from exchange.journal.stream import Stream

# A read from a socket, a request to the control API, a lost connection or a timer. It becomes
# commands only when its turn comes, so it is judged on all that arrived before it.
Arrival = Callable[[], object]

# Bounds what must be read from disk to find one message.
MESSAGES_PER_ENTRY = 256


def rejection(events: list[Event]) -> Rejected | None:
    """A command that is refused has no other event."""
    first = events[0] if events else None
    return None if isinstance(first, OrderEvent) or not isinstance(first, Rejected) else first


class Sequencer:
    """Numbers and times each command, and gathers a turn into one journal record."""

    def __init__(self, day: Day, time_ns: int) -> None:
        self.day = day
        self.time_ns = time_ns
        self.queue: deque[Arrival] = deque()
        # Each is shown every command's events, before the next command can change the floor.
        self.taps: list[Callable[[Floor, Command, list[Event]], None]] = []
        # While it is set, it gets each command in the engine's place. Faults use it.
        self.intercept: Callable[[Command], list[Event]] | None = None
        self._commands: list[Command] = []
        self._facts: list[Facts] = []
        self._heard: list[Entry] = []
        self._said: list[Entry] = []
        self._to_index: list[tuple[int, Stream, Sent]] = []

    def drain(self, time_ns: int) -> None:
        self.time_ns = time_ns
        while self.queue:
            self.queue.popleft()()

    def apply(self, command: Command) -> list[Event]:
        """For an arrival whose turn it is. The events may not leave the process before `commit`."""
        if self.intercept is not None:
            return self.intercept(command)
        events = self.day.engine.apply(command, self.time_ns)
        self._commands.append(command)
        for event in events:
            self._facts.append(event.facts())
        for tap in self.taps:
            tap(self.day.engine.floor, command, events)
        return events

    def record_received(self, session: str, messages: list[bytes]) -> None:
        self._heard.append(Received(session, messages))

    def record_numbered(self, stream: Stream, messages: list[bytes]) -> None:
        for at in range(0, len(messages), MESSAGES_PER_ENTRY):
            entry = Sent(stream.session, stream.next_number, messages[at : at + MESSAGES_PER_ENTRY])
            stream.next_number += len(entry.messages)
            stream.unwritten += 1
            self._to_index.append((len(self._said), stream, entry))
            self._said.append(entry)

    def record(self, entry: Sent | Note | Mark) -> None:
        if type(entry) is Mark:
            self.day.counters[entry.session] = entry.counters
        self._said.append(entry)

    def commit(self, send: Callable[[], None]) -> list[Entry]:
        """Write the turn in one record, call `send`, and return the record. A JournalError sends nothing."""
        entries, day = self._heard, self.day
        if self._commands:
            first = day.engine.floor.sequence - len(self._commands) + 1
            entries.append(Commands(first, self._commands, digest(self._facts)))
        said_from = len(entries)
        entries += self._said
        offsets = day.journal.append(entries, self.time_ns) if entries else []
        # Clients wait for the write, and need not for the indexes.
        send()
        for each, offset in zip(entries, offsets, strict=True):
            day.transcribe(each, offset, self.time_ns)
        for at, stream, entry in self._to_index:
            stream.index(entry, offsets[said_from + at])
            stream.unwritten -= 1
        self._commands, self._facts, self._heard, self._said, self._to_index = [], [], [], [], []
        return entries
