"""The journal and the snapshot. A start resumes from them or says why it cannot, and does nothing else."""

import struct
from contextlib import suppress
from zlib import crc32

from exchange.journal.file import JournalError
from exchange.journal.folder import DataFolder
from tests.fuzz.inputs import join, split
from tests.fuzz.seats import Seat, check_journal
from tests.support import all_traders, traders
from tests.support.journals import FIRST_LINE, HEAD_SIZE, files_in, record_starts
from venuesim.journal_view import Filter, as_json, as_text, read_lines
from venuesim.serving.startup import StartError, open_day

# A step is the body of a record, which gets a true head, or bytes as they stand. Capitals are the snapshot's.
RECORD, RAW = b"e", b"r"
HOWS = b"erER"
SEATS = (
    ("sim-fix", "CLIENT1", traders.SimFix),
    ("pearl-ouch50", "ABCD01", all_traders.Ouch50),
    ("ise-sqf", "123A01", all_traders.Sqf),
    ("ise-otto", "ABCD01", all_traders.Otto),
    ("edgx-boe", "ABCD01", all_traders.Boe),
)


def _bodies(data):
    starts = record_starts(data)
    return [data[start + HEAD_SIZE : end] for start, end in zip(starts, [*starts[1:], None], strict=True)]


def _record(body, time_ns):
    head = struct.pack("<4sIqI", b"\xf5REC", len(body), time_ns, crc32(body))
    return head + struct.pack("<I", crc32(head)) + body


class Journal:
    def __init__(self, folder):
        self.seats = [Seat(folder / port, port, login) for port, login, _ in SEATS]

    def mutate(self, data, mutator):
        return mutator.steps(data, HOWS, mutator.binary)

    def seeds(self):
        for variant, (seat, (*_, trader)) in enumerate(zip(self.seats, SEATS, strict=True)):
            seat.record(trader, variant)
            seat.board.day.write_snapshot(seat.clock.ns)
            seat.board.submit(lambda seat=seat: seat.board.dismiss_all("stopping"))
            seat.settle()
            files = files_in(seat.data)
            journal, snapshot = files["day-0001.journal"], files["day-0001.snapshot"]
            records = [(RECORD, body) for body in _bodies(journal)]
            yield join(variant, records)
            yield join(variant, [*records, *((RECORD.upper(), body) for body in _bodies(snapshot))])
            yield join(variant, [(RAW, journal), (RAW.upper(), snapshot)])
            yield join(variant, [(RAW, journal[:-9])])

    def run(self, data):
        variant, steps = split(data)
        seat = self.seats[variant % len(self.seats)]
        self._write(seat, steps)
        before = files_in(seat.data)
        with suppress(JournalError):
            for line in read_lines(seat.data / "day-0001.journal", Filter(kinds=["command", "note"])):
                assert as_text(line).isprintable()
                assert as_json(line)
        try:
            open_day(DataFolder(seat.data), seat.config.market, seat.clock.ns, fresh=False)
        except StartError as error:
            assert "differs" in str(error) or files_in(seat.data) == before, "a refused start changed a file"  # noqa: PT017
            return
        # Damage cannot put its checksums right, so what it leaves must be fit to trade on.
        if all(how.lower() == RAW for how, _ in steps):
            seat.start()
            check_journal(seat)

    def _write(self, seat, steps):
        files = {"journal": b""}
        for how, body in steps:
            kind = "snapshot" if how.isupper() else "journal"
            if how.lower() == RAW:
                files[kind] = files.get(kind, b"") + body
            else:
                files[kind] = (files.get(kind) or FIRST_LINE) + _record(body, seat.clock.ns)
        for path in seat.data.glob("day-*"):
            path.unlink()
        for kind, content in files.items():
            (seat.data / f"day-0001.{kind}").write_bytes(content)
