"""The bytes of a journal: a line that names the format, then checksummed records of entries."""

import mmap
import os
import re
import struct
import weakref
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from zlib import crc32

import msgspec

from exchange.journal.entries import Entry
from exchange.journal.records import HEAD, HEAD_SIZE, MARKER, WORD, is_head, pack

FORMAT_VERSION = 1

_FIRST_LINE = b"venuesim journal %d\n" % FORMAT_VERSION

_decode = msgspec.msgpack.Decoder[Entry](Entry).decode


class JournalError(Exception):
    """The journal cannot be trusted or cannot be written. The text is for the user."""


class Record(msgspec.Struct):
    path: Path
    start: int
    time_ns: int
    body: bytes

    @property
    def end(self) -> int:
        return self.start + HEAD_SIZE + len(self.body)

    def entries(self) -> Iterator[tuple[int, Entry]]:
        """Each entry, with its offset in the file."""
        at, body = 0, memoryview(self.body)
        while at < len(body):
            try:
                end = at + WORD.size + WORD.unpack_from(body, at)[0]
                entry = _decode(body[at + WORD.size : end])
            except (ValueError, OverflowError, RecursionError, struct.error, msgspec.DecodeError) as error:
                text = f"{self.path} has a record at byte {self.start} that this release cannot read: {error}"
                raise JournalError(text) from error
            yield self.start + HEAD_SIZE + at, entry
            at = end


@contextmanager
def making_sense_of(path: Path, at: int | None = None) -> Iterator[None]:
    """A record can pass its checksum and still be impossible, such as one from a program with a fault."""
    try:
        yield
    except (JournalError, OSError):
        raise
    except Exception as error:
        what = "a state" if at is None else f"a record at byte {at}"
        raise JournalError(
            f"{path} has {what} that makes no sense to this release: {error!r:.200}"
        ) from error


def read_records(path: Path, start: int | None = None) -> Iterator[Record]:
    """Every whole record. A torn last one ends the reading; damage before it raises JournalError."""
    try:
        file = path.open("rb")
    except OSError as error:
        raise JournalError(f"cannot read {path}: {error.strerror}") from error
    with file:
        _check_format(path, file.readline(64))
        if start is not None:
            file.seek(start)
        while len(head := file.read(HEAD_SIZE)) == HEAD_SIZE:
            start = file.tell() - HEAD_SIZE
            if not is_head(head):
                _check_nothing_follows(path, start, start + 1)
                return
            _, size, time_ns, checksum = HEAD.unpack_from(head)
            body = file.read(size)
            if len(body) < size:
                return
            if crc32(body) != checksum:
                # Its head says where it ends. Anything after that but a power cut's zeros is a later record.
                if any(chunk.strip(b"\0") for chunk in iter(partial(file.read, 1 << 16), b"")):
                    raise _damaged(path, start)
                return
            yield Record(path, start, time_ns, body)


def write_whole(path: Path, entry: Entry, time_ns: int, fsync: bool) -> None:
    """Make a file of one record."""
    draft = Draft(path, time_ns, fsync)
    draft.add([entry])
    draft.finish()


class Draft:
    """A file that is written a record at a time, and appears complete or not at all."""

    def __init__(self, path: Path, time_ns: int, fsync: bool) -> None:
        self.size = 0
        self._target, self._path = path, path.with_suffix(".draft")
        self._time_ns, self._fsync = time_ns, fsync

    def add(self, entries: Sequence[Entry]) -> None:
        record, _ = pack(entries, self._time_ns, 0)
        with self._writing(), self._path.open("ab" if self.size else "wb") as file:
            self.size += file.write(b"" if self.size else _FIRST_LINE) + file.write(record)
            file.flush()
            if self._fsync:
                os.fsync(file.fileno())

    def finish(self) -> None:
        with self._writing():
            self._path.replace(self._target)
            if self._fsync:
                _sync_folder(self._target.parent)

    def discard(self) -> None:
        self._path.unlink(missing_ok=True)

    @contextmanager
    def _writing(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            self.discard()
            raise _unwritable(self._target, error) from error


class JournalFile:
    """A journal that is open for appending, and for reading entries back."""

    def __init__(self, path: Path, fsync: bool, last_record_at: int = len(_FIRST_LINE)) -> None:
        self.path = path
        self.last_record_at = last_record_at
        self._fsync = fsync
        self._file = path.open("a+b", buffering=0)
        self.size = self._file.seek(0, os.SEEK_END)
        # A lagging reader may still be fed from yesterday's file, so its last user closes it.
        weakref.finalize(self, self._file.close)

    def append(self, entries: Sequence[Entry], time_ns: int) -> list[int]:
        """Write one record. Returns each entry's offset."""
        record, offsets = pack(entries, time_ns, self.size)
        try:
            written = self._file.write(record)
            while written < len(record):
                written += self._file.write(record[written:])
            if self._fsync:
                os.fsync(self._file.fileno())
        except OSError as error:
            with suppress(OSError):
                self._file.truncate(self.size)
            raise _unwritable(self.path, error) from error
        self.last_record_at = self.size
        self.size += len(record)
        return offsets

    def entry_at(self, offset: int) -> Entry:
        return _decode(self.bytes_at(offset))

    def bytes_at(self, offset: int) -> bytes:
        self._file.seek(offset)
        (size,) = WORD.unpack(self._file.read(WORD.size))
        return self._file.read(size)


def _check_format(path: Path, first_line: bytes) -> None:
    named = re.fullmatch(rb"venuesim journal (\d+)\n", first_line)
    if named is None:
        raise JournalError(f"{path} is damaged at its start, or is no venuesim journal")
    if int(named[1]) != FORMAT_VERSION:
        text = f"{path} has format {int(named[1])} and this release reads format {FORMAT_VERSION}"
        raise JournalError(f"{text}: upgrade venuesim")


def _check_nothing_follows(path: Path, bad_at: int, search_from: int) -> None:
    with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as data:
        while (at := data.find(MARKER, search_from)) >= 0:
            if is_head(data[at : at + HEAD_SIZE]):
                raise _damaged(path, bad_at)
            search_from = at + 1


def _sync_folder(folder: Path) -> None:
    if os.name == "posix":
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def _damaged(path: Path, at: int) -> JournalError:
    return JournalError(f"{path} is damaged: the record at byte {at} fails its checksum")


def _unwritable(path: Path, error: OSError) -> JournalError:
    return JournalError(f"cannot write {path}: {error.strerror or error}")
