"""What grows all day is stored in pages, a few in each turn, so that trading need not wait for all of it."""

from array import array
from collections.abc import Iterator

from exchange.journal.entries import Page
from exchange.orders.names import BUCKET_SIZE

PAGE_BYTES = 256 << 10  # roughly

# To store a number takes about as long as this many bytes of names.
_NUMBER_SIZE = 32


class Backlog:
    """One session's part, as it stood. Its indexes are only ever added to, so they need no copy."""

    def __init__(
        self, session: str, names: list[bytes], spans: "array[int]", transcript: "array[int]"
    ) -> None:
        self._session = session
        self._names = list(names)
        self._indexes = (spans, len(spans)), (transcript, len(transcript))
        self.size = BUCKET_SIZE * len(names) + _NUMBER_SIZE * (len(spans) + len(transcript))
        self.pages = -(-self.size // PAGE_BYTES)

    def __iter__(self) -> Iterator[Page]:
        for number in range(self.pages):
            spans, transcript = (
                index[self._share(number, length)].tolist() for index, length in self._indexes
            )
            yield Page(self._session, self._names[self._share(number, len(self._names))], spans, transcript)

    def _share(self, number: int, length: int) -> slice:
        return slice(length * number // self.pages, length * (number + 1) // self.pages)


def in_records(backlogs: list[Backlog]) -> Iterator[list[Page]]:
    """Short pages share a record."""
    record, size = [], 0
    for backlog in backlogs:
        for page in backlog:
            record.append(page)
            size += backlog.size // backlog.pages
            if 2 * size >= PAGE_BYTES:
                yield record
                record, size = [], 0
    if record:
        yield record
