"""One trading day as it is kept: its journal, its engine, and where each session stands."""

from array import array
from zlib import crc32

from msgspec import msgpack

from exchange import snapshot
from exchange.engine import Engine
from exchange.events import Facts
from exchange.floor import Floor
from exchange.journal.entries import Counters, Entry, Note, Opening, Received, Sent, SessionImage, Snapshot
from exchange.journal.file import JournalFile, write_whole
from exchange.journal.folder import DataFolder
from exchange.journal.stream import Stream

# A snapshot holds up trading, so it waits until a replay would be long by both measures.
SNAPSHOT_EVERY_BYTES = 64 << 20
SNAPSHOT_EVERY_COMMANDS = 400_000
# To store an open order takes about as long as a command, so this keeps snapshots under a tenth of the time.
EACH_ORDER_COMMANDS = 10

_SPOKEN = Received, Sent, Note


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
        self._snapshot_due_at = journal.size + SNAPSHOT_EVERY_BYTES
        self._snapshot_sequence = floor.sequence
        self._snapshot_due_by = floor.sequence + SNAPSHOT_EVERY_COMMANDS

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
        if isinstance(entry, _SPOKEN):
            if entry.session not in self.transcripts:
                self.transcripts[entry.session] = array("q")
            self.transcripts[entry.session].extend((offset, time_ns))

    def renumber(self, session: str, next_number: int) -> Stream:
        self.streams[session] = self.stream(session).renumbered(next_number)
        return self.streams[session]

    @property
    def snapshot_is_due(self) -> bool:
        floor = self.engine.floor
        if floor.sequence < self._snapshot_due_by or self.journal.size < self._snapshot_due_at:
            return False
        orders = sum(len(blotter.live) for blotter in floor.blotters.values())
        self._snapshot_due_by = self._snapshot_sequence + orders * EACH_ORDER_COMMANDS
        return floor.sequence >= self._snapshot_due_by

    def write_snapshot(self, time_ns: int) -> None:
        """Call it between turns, when the state is just what the journal gives."""
        sessions = {
            name: SessionImage(stream.next_number, self.counters.get(name, {}), stream.spans.tolist())
            for name, stream in self.streams.items()
        }
        transcripts = {name: index.tolist() for name, index in self.transcripts.items()}
        journal, floor = self.journal, snapshot.capture(self.engine.floor)
        image = Snapshot(self.opened_ns, journal.size, journal.last_record_at, floor, sessions, transcripts)
        size = write_whole(self.folder.file(self.number, "snapshot"), image, time_ns, self.folder.fsync)
        # Larger snapshots come less often, so their cost per message stays level all day.
        self._snapshot_due_at = journal.size + max(SNAPSHOT_EVERY_BYTES, 2 * size)
        self._snapshot_sequence = floor.sequence
        self._snapshot_due_by = floor.sequence + SNAPSHOT_EVERY_COMMANDS
