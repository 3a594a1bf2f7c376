"""Numbered messages that can be made again from the journal, and so are kept only while they are wanted."""

import weakref
from array import array
from pathlib import Path
from tempfile import TemporaryFile

MESSAGES_PER_BLOCK = 256


class Spool:
    """Each message starts with its length in two bytes. Any call may raise OSError.

    The file has no name, so nothing is left of it however the process ends.
    """

    def __init__(self, folder: Path) -> None:
        self.next_number = 1
        self._file = TemporaryFile(buffering=0, dir=folder)  # noqa: SIM115 - its last reader closes it
        self._size = 0
        self._block_starts = array("q", [0])
        weakref.finalize(self, self._file.close)

    def append(self, messages: list[bytes]) -> None:
        """All of them, or none."""
        data = memoryview(b"".join(messages))
        self._file.seek(self._size)
        while data:
            data = data[self._file.write(data) :]
        at = 0
        while at < len(messages):
            room = MESSAGES_PER_BLOCK - (self.next_number - 1) % MESSAGES_PER_BLOCK
            part = messages[at : at + room]
            at += len(part)
            self.next_number += len(part)
            self._size += sum(map(len, part))
            if len(part) == room:
                self._block_starts.append(self._size)

    def is_readable(self, number: int) -> bool:
        return True

    def read(self, number: int) -> tuple[int, list[bytes]]:
        """A run of messages from this number on, and that number. The run is empty past the end."""
        if number >= self.next_number:
            return self.next_number, []
        block, skipped = divmod(number - 1, MESSAGES_PER_BLOCK)
        start, end, *_ = *self._block_starts[block : block + 2], self._size
        self._file.seek(start)
        data, messages, at = self._file.read(end - start), [], 0
        while at < len(data):
            after = at + 2 + (data[at] << 8 | data[at + 1])
            messages.append(data[at:after])
            at = after
        return number, messages[skipped:]
