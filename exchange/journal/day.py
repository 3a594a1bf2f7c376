"""One trading day as it is kept: its journal, its engine, and where each session stands."""

from array import array
from collections.abc import Iterator
from zlib import crc32

from msgspec import msgpack

from exchange import snapshot
from exchange.engine import Engine
from exchange.events import Facts
from exchange.floor import Floor
from exchange.journal.entries import (
    Counters,
    Entry,
    Note,
    Opening,
    Page,
    Received,
    Sent,
    SessionImage,
    Snapshot,
)
from exchange.journal.file import Draft, JournalFile, write_whole
from exchange.journal.folder import DataFolder
from exchange.journal.pages import Backlog, in_records
from exchange.journal.stream import Stream

# A snapshot slows trading, so it waits until a replay would be long by both measures.
SNAPSHOT_EVERY_BYTES = 64 << 20
SNAPSHOT_EVERY_COMMANDS = 400_000
# To store an open order takes about as long as a command, so this keeps snapshots under a tenth of the time.
EACH_ORDER_COMMANDS = 10


def digest(facts: list[Facts]) -> int:
    return crc32(msgpack.encode(facts))


class Day:
    def __init__(
        self, folder: DataFolder, number: int, opened_ns: int, journal: JournalFile, floor: Floor
    ) -> None:
        self.folder = folder
        self.number = number
        self.opened_ns = opened_ns
        self.journal = journal
        self.engine = Engine(floor)
        self.streams: dict[str, Stream] = {}
        self.counters: dict[str, Counters] = {}
        # For each session, the offset and the time of every entry on it, in turn.
        self.transcripts: dict[str, array[int]] = {}
        self._draft: Draft | None = None  # of the snapshot that is being written
        self._pages: Iterator[list[Page]] = iter(())
        self._snapshot_sequence = self._snapshot_due_by = self._snapshot_due_at = 0
        self._put_off_snapshot()

    @classmethod
    def open(cls, folder: DataFolder, number: int, floor: Floor, time_ns: int) -> "Day":
        floor.day_over = False
        path = folder.file(number)
        write_whole(path, Opening(number, time_ns, snapshot.capture(floor)), time_ns, folder.fsync)
        return cls(folder, number, time_ns, JournalFile(path, folder.fsync), floor)

    def next(self, time_ns: int) -> "Day":
        assert self.engine.floor.day_over
        return Day.open(self.folder, self.number + 1, self.engine.floor, time_ns)

    def stream(self, session: str) -> Stream:
        if session not in self.streams:
            self.streams[session] = Stream(session, self.journal)
        return self.streams[session]

    def transcribe(self, entry: Entry, offset: int, time_ns: int) -> None:
        if type(entry) is Received or type(entry) is Sent or type(entry) is Note:
            if (transcript := self.transcripts.get(entry.session)) is None:
                transcript = self.transcripts[entry.session] = array("q")
            transcript.fromlist([offset, time_ns])

    def renumber(self, session: str, next_number: int) -> Stream:
        self.streams[session] = self.stream(session).renumbered(next_number)
        return self.streams[session]

    # Snapshots are taken between turns, when the state is just what the journal gives.

    @property
    def snapshot_is_due(self) -> bool:
        """Or is under way."""
        floor = self.engine.floor
        if self._draft is not None:
            return True
        if floor.sequence < self._snapshot_due_by or self.journal.size < self._snapshot_due_at:
            return False
        orders = sum(len(blotter.live) for blotter in floor.blotters.values())
        self._snapshot_due_by = self._snapshot_sequence + orders * EACH_ORDER_COMMANDS
        return floor.sequence >= self._snapshot_due_by

    def advance_snapshot(self, time_ns: int) -> bool:
        """Write one record of a snapshot. Returns whether there is more to do."""
        if self._draft is None:
            self._draft = self._begin_snapshot(time_ns)
        elif record := next(self._pages, None):
            self._draft.add(record)
        else:
            self._draft.finish()
            # Larger snapshots come less often, so their cost per message stays level all day.
            self._snapshot_due_at = max(self._snapshot_due_at, self.journal.size + 2 * self._draft.size)
            self._draft = None
        return self._draft is not None

    def write_snapshot(self, time_ns: int) -> None:
        """A whole one, of the present state."""
        self.abandon_snapshot()
        while self.advance_snapshot(time_ns):
            pass

    def abandon_snapshot(self) -> None:
        if self._draft is not None:
            self._draft.discard()
            self._draft = None

    def _begin_snapshot(self, time_ns: int) -> Draft:
        journal, floor, backlogs = self.journal, snapshot.capture(self.engine.floor), []
        for name in sorted({*floor.blotters, *self.streams, *self.transcripts}):
            names: list[bytes] = []
            if (blotter := floor.blotters.get(name)) is not None:
                names, blotter.past = blotter.past, []
            spans = self.streams[name].spans if name in self.streams else array("q")
            backlogs.append(Backlog(name, names, spans, self.transcripts.get(name, array("q"))))
        sessions = {
            name: SessionImage(stream.next_number, self.counters.get(name, {}))
            for name, stream in self.streams.items()
        }
        pages = sum(each.pages for each in backlogs)
        draft = Draft(self.folder.file(self.number, "snapshot"), time_ns, self.folder.fsync)
        draft.add([Snapshot(self.opened_ns, journal.size, journal.last_record_at, floor, sessions, pages)])
        self._pages = in_records(backlogs)
        self._put_off_snapshot()
        return draft

    def _put_off_snapshot(self) -> None:
        self._snapshot_sequence = self.engine.floor.sequence
        self._snapshot_due_by = self._snapshot_sequence + SNAPSHOT_EVERY_COMMANDS
        self._snapshot_due_at = self.journal.size + SNAPSHOT_EVERY_BYTES
