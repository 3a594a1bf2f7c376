"""The data folder: a journal and a snapshot for each day, a lock, and an archive."""

import re
from datetime import UTC, datetime
from itertools import count
from pathlib import Path

from filelock import FileLock, Timeout

from exchange.journal.file import JournalError

_DAY_FILE = re.compile(r"day-(\d+)\.(journal|snapshot|torn-\d+)")


class DataFolder:
    def __init__(self, path: Path, fsync: bool = False) -> None:
        self.path = path
        self.fsync = fsync
        self._lock: FileLock | None = None

    def lock(self) -> None:
        """The system releases the lock when the process ends, however it ends."""
        try:
            self.path.mkdir(parents=True, exist_ok=True)
            self._lock = FileLock(self.path / "lock", blocking=False)
            self._lock.acquire()
        except Timeout:
            text = f"another venuesim is using the data folder {self.path}: stop it, or give this one its own"
            raise JournalError(f"{text} with --data") from None
        except OSError as error:
            raise JournalError(f"cannot use {self.path} as the data folder: {error.strerror}") from error

    def unlock(self) -> None:
        if self._lock is not None:
            self._lock.release()

    def days(self) -> list[int]:
        return sorted(day for day, kind, _ in self._files() if kind == "journal")

    def file(self, day: int, kind: str = "journal") -> Path:
        return self.path / f"day-{day:04}.{kind}"

    def keeps(self, path: Path) -> bool:
        """Is this the name of one of its own files?"""
        is_own = path.name == "lock" or _DAY_FILE.fullmatch(path.name) is not None
        return is_own and path.parent.resolve() == self.path.resolve()

    def archive(self, time_ns: int) -> Path | None:
        """Move every day aside. Returns where to, if there was any."""
        # The latest journal goes last, so that a crash on the way leaves a day that resumes.
        files = sorted(self._files(), key=lambda file: (file[0], file[1] == "journal"))
        if not files:
            return None
        stamp = f"{datetime.fromtimestamp(time_ns / 1e9, UTC):%Y%m%d-%H%M%S}"
        names = (self.path / "archive" / (f"{stamp}-{n}" if n > 1 else stamp) for n in count(1))
        target = next(name for name in names if not name.exists())
        try:
            target.mkdir(parents=True)
            for _, _, path in files:
                path.rename(target / path.name)
        except OSError as error:
            raise JournalError(f"cannot archive {self.path} to {target}: {error.strerror}") from error
        return target

    def _files(self) -> list[tuple[int, str, Path]]:
        named = ((_DAY_FILE.fullmatch(path.name), path) for path in self.path.glob("day-*"))
        return [(int(match[1]), match[2], path) for match, path in named if match]
