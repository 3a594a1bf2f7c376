"""The numbered messages sent to one session. They stay on disk; this is their index."""

from array import array
from bisect import bisect_right
from collections.abc import Iterable

from exchange.journal.entries import Sent
from exchange.journal.file import JournalFile

_SPAN = 3  # first number, the number after its last, offset of the entry


class Stream:
    def __init__(
        self, session: str, journal: JournalFile, next_number: int = 1, spans: Iterable[int] = ()
    ) -> None:
        self.session = session
        self.next_number = next_number
        self.spans = array("q", spans)
        # Entries that have their numbers but are not yet in the journal.
        self.unwritten = 0
        self._journal = journal

    def index(self, entry: Sent, offset: int) -> None:
        self.spans.extend((entry.first_number, entry.first_number + len(entry.messages), offset))

    def is_readable(self, number: int) -> bool:
        return not self.unwritten or (bool(self.spans) and number < self.spans[-2])

    def read(self, number: int) -> tuple[int, list[bytes]]:
        """A run of messages from this number on, and the number of the first.

        That is a later number where staff skipped some, and the run is empty past the end.
        """
        at = self._first_span_past(number)
        if at == len(self.spans):
            return self.next_number, []
        first, end, offset = self.spans[at : at + _SPAN]
        entry = self._journal.entry_at(offset)
        assert isinstance(entry, Sent)
        start = max(first, number)
        return start, entry.messages[start - first : end - first]

    def read_before(self, number: int) -> tuple[int, list[bytes]]:
        """A run of messages that ends just before this number, and the number of the first."""
        first, messages = self.read(self.spans[self._first_span_past(number - 1)])
        return first, messages[: number - first]

    def renumbered(self, number: int) -> "Stream":
        """The stream that goes on from another number.

        Going back makes a new one, so that a reader who lags still gets what the old numbers stood for.
        """
        if number >= self.next_number:
            self.next_number = number
            return self
        at = self._first_span_past(number)
        kept = self.spans[:at]
        if at < len(self.spans) and self.spans[at] < number:
            kept.extend((self.spans[at], number, self.spans[at + 2]))
        return Stream(self.session, self._journal, number, kept)

    def _first_span_past(self, number: int) -> int:
        starts = range(0, len(self.spans), _SPAN)
        return _SPAN * bisect_right(starts, number, key=lambda at: self.spans[at + 1])
