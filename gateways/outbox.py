"""What one connection has yet to be sent. A reader that lags is fed from disk, not from memory."""

from collections import deque

from mypy_extensions import mypyc_attr

from exchange.journal.spool import Spool
from exchange.journal.stream import Stream

# Numbered messages beyond this wait on disk.
MEMORY_BYTES = 256 << 10
# Messages without a number cannot, so a client that lets this many pile up is cut off.
MAX_BYTES = 4 << 20
MAX_BACKLOGS = 10_000
# A read costs time even where it comes to nothing, as in a long gap fill.
READ_EFFORT_BYTES = 512


@mypyc_attr(allow_interpreted_subclasses=True)
class Unsent:
    """A range of a stream's messages, to be sent as they stand. A subclass may rework them as it reads."""

    def __init__(self, stream: Stream | Spool, first: int, end: int) -> None:
        self.stream = stream
        self.next = first
        self.end = end
        self.effort_bytes = READ_EFFORT_BYTES  # of its last take

    @property
    def done(self) -> bool:
        return self.next >= self.end

    def take(self) -> bytes:
        return b"".join(self.read()[1])

    def read(self) -> tuple[int, list[bytes]]:
        first, messages = self.stream.read(self.next)
        first = min(first, self.end)
        del messages[self.end - first :]
        self.next = first + len(messages) if messages else self.end
        return first, messages


@mypyc_attr(allow_interpreted_subclasses=True)
class Outbox:
    def __init__(self) -> None:
        self._items: deque[bytes | Unsent] = deque()
        self._bytes = 0
        self._backlogs = 0

    def __bool__(self) -> bool:
        return bool(self._items)

    @property
    def overflows(self) -> bool:
        return self._bytes > MAX_BYTES or self._backlogs > MAX_BACKLOGS

    def add(self, item: bytes | Unsent) -> None:
        self._items.append(item)
        if isinstance(item, bytes):
            self._bytes += len(item)
        else:
            self._backlogs += 1

    def add_numbered(self, stream: Stream | Spool, first: int, messages: list[bytes]) -> None:
        last = self._items[-1] if self._items else None
        if type(last) is Unsent and last.stream is stream and last.end == first:
            last.end += len(messages)
        elif self._bytes + sum(map(len, messages)) > MEMORY_BYTES:
            self.add(Unsent(stream, first, first + len(messages)))
        else:
            self.add(b"".join(messages))

    def take(self, budget_bytes: int) -> bytes:
        """About this much. Less where the rest is in the turn that has yet to be written."""
        taken = []
        while self._items and budget_bytes > 0:
            item = self._items[0]
            if isinstance(item, bytes):
                data = item
                self._bytes -= len(item)
                self._items.popleft()
                budget_bytes -= len(data)
            elif item.stream.is_readable(item.next):
                data = item.take()
                budget_bytes -= max(len(data), item.effort_bytes)
                if item.done:
                    self._backlogs -= 1
                    self._items.popleft()
            else:
                break
            taken.append(data)
        return b"".join(taken)
