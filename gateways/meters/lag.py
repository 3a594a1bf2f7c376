"""How far behind a connection's reader is."""

from collections import deque
from contextlib import suppress

from gateways.outbox import Outbox, Unsent

MAX_MARKS = 3_600


class Lag:
    """Each look marks where the output ends. A reader is as late as the oldest mark ahead of it."""

    def __init__(self) -> None:
        self._marks: deque[tuple[int, float]] = deque()

    def seconds(self, taken_bytes: int, behind_bytes: int, now_s: float) -> float:
        marks, end = self._marks, taken_bytes + behind_bytes
        while marks and marks[0][0] <= taken_bytes:
            marks.popleft()
        if not marks or (end > marks[-1][0] and len(marks) < MAX_MARKS):
            marks.append((end, now_s))
        return now_s - marks[0][1]


def waiting_bytes(outbox: Outbox) -> int:
    """Messages that wait on disk are taken to be as long as the next few."""
    ranges = [item for item in outbox._items if isinstance(item, Unsent)]
    some: list[bytes] = []
    if ranges and ranges[0].stream.is_readable(ranges[0].next):
        # A spool that has failed is for its feed to report.
        with suppress(OSError):
            some = ranges[0].stream.read(ranges[0].next)[1]
    on_disk = sum(each.end - each.next for each in ranges)
    return outbox._bytes + (on_disk * sum(map(len, some)) // len(some) if some else 0)
