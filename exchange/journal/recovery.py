"""Resume a day from its snapshot and the rest of its journal. Nothing is written until all of it has read."""

import os
from array import array
from itertools import count
from pathlib import Path

import structlog

from exchange import snapshot
from exchange.floor import Floor
from exchange.journal.day import Day, digest
from exchange.journal.entries import Commands, Mark, Opening, Page, Sent, Snapshot
from exchange.journal.file import JournalError, JournalFile, Record, making_sense_of, read_records
from exchange.journal.folder import DataFolder
from exchange.journal.stream import Stream

log = structlog.get_logger()


def resume(folder: DataFolder, number: int) -> Day:
    path = folder.file(number)
    opening, last = _verify(path)
    image, pages = _usable_snapshot(folder.file(number, "snapshot"), opening, last)
    journal = JournalFile(path, folder.fsync, last.start)
    with making_sense_of(folder.file(number, "snapshot") if image else path):
        if image is None:
            day = Day(folder, number, opening.opened_ns, journal, snapshot.restore(opening.floor))
        else:
            day = Day(folder, number, opening.opened_ns, journal, _restore_floor(image, pages))
            _restore_sessions(day, image, pages)
        for record in read_records(path, image.journal_size if image else None):
            with making_sense_of(path, record.start):
                _replay(day, record)
    if image is None:
        # One that covered a torn record would come to stand for records yet to be written.
        folder.file(number, "snapshot").unlink(missing_ok=True)
    if journal.size > last.end:
        _set_torn_tail_aside(day, last.end)
    return day


def read_opening(path: Path) -> Opening:
    for record in read_records(path):
        _, entry = next(record.entries(), (0, None))
        if isinstance(entry, Opening):
            return entry
        break
    raise JournalError(f"{path} is damaged: it does not begin with the opening of a day")


def _verify(path: Path) -> tuple[Opening, Record]:
    """Check every record, those that the snapshot covers too: resends are read from them."""
    opening = read_opening(path)
    return opening, max(read_records(path), key=lambda record: record.start)


def _usable_snapshot(path: Path, opening: Opening, last: Record) -> tuple[Snapshot | None, list[Page]]:
    if not path.exists():
        return None, []
    try:
        entries = [entry for record in read_records(path) for _, entry in record.entries()]
    except JournalError:
        entries = []
    image, pages = next(iter(entries), None), [each for each in entries if isinstance(each, Page)]
    if not isinstance(image, Snapshot) or (image.opened_ns, image.pages) != (opening.opened_ns, len(pages)):
        log.warning("the snapshot is damaged or another day's; replaying the whole journal", file=str(path))
        return None, []
    if image.last_record_at > last.end:
        raise JournalError(
            f"{last.path} is damaged: it ends at byte {last.end}, and once had {image.journal_size}. "
            f"To resume from what is left, move {path} away"
        )
    return (image, pages) if image.journal_size <= last.end else (None, [])


def _restore_floor(image: Snapshot, pages: list[Page]) -> Floor:
    for page in pages:
        if page.names:
            image.floor.blotters[page.session].past += page.names
    return snapshot.restore(image.floor)


def _restore_sessions(day: Day, image: Snapshot, pages: list[Page]) -> None:
    for name, session in image.sessions.items():
        day.streams[name] = Stream(name, day.journal, session.next_number)
        day.counters[name] = session.counters
    for page in pages:
        if page.spans:
            day.streams[page.session].spans.extend(page.spans)
        if page.transcript:
            day.transcripts.setdefault(page.session, array("q")).extend(page.transcript)


def _replay(day: Day, record: Record) -> None:
    for offset, entry in record.entries():
        day.transcribe(entry, offset, record.time_ns)
        match entry:
            case Commands():
                _replay_commands(day, record, entry)
            case Sent(first_number=first) if first:
                stream = day.renumber(entry.session, first)
                stream.index(entry, offset)
                stream.next_number += len(entry.messages)
            case Mark():
                day.renumber(entry.session, entry.next_number)
                day.counters[entry.session] = entry.counters


def _replay_commands(day: Day, record: Record, entry: Commands) -> None:
    engine, first = day.engine, entry.first_sequence
    if first != engine.floor.sequence + 1:
        text = f"the record at byte {record.start} starts at command {first}, not {engine.floor.sequence + 1}"
        raise JournalError(f"{record.path} is damaged: {text}")
    facts = [event.facts() for command in entry.commands for event in engine.apply(command, record.time_ns)]
    if digest(facts) != entry.digest:
        raise JournalError(
            f"replaying commands {first} to {engine.floor.sequence} of {record.path} gives other results "
            "than clients were told. Start the release that wrote it and stop it cleanly, for a snapshot"
        )


def _set_torn_tail_aside(day: Day, end: int) -> None:
    journal = day.journal
    aside = next(path for n in count(1) if not (path := day.folder.file(day.number, f"torn-{n}")).exists())
    try:
        with journal.path.open("rb") as file:
            file.seek(end)
            aside.write_bytes(file.read())
        os.truncate(journal.path, end)
    except OSError as error:
        raise JournalError(f"cannot drop the torn end of {journal.path}: {error.strerror}") from error
    log.warning("dropped a torn last record", size=journal.size - end, kept_in=str(aside))
    journal.size = end
