"""One session's day, from the journal: its messages, decoded, with the reason for each refusal."""

import re
from collections.abc import Generator, Iterable, Iterator

from msgspec import Struct

from exchange.journal.day import Day
from exchange.journal.entries import Note, Received, Sent
from gateways.transcripts.decoded import HEARTBEATS, Decoded
from gateways.transcripts.reading import Reading

MAX_LIFE_MESSAGES = 1000

# A line's id is its entry's place among the session's, then its own place in the entry.
_PER_ENTRY = 1 << 16

_SQF_STATUSES = frozenset(("Status", "BlockStatus", "QuoteStatus"))
# The FIX messages that may say yes or no: the field that tells, and how it starts for no.
_ANSWERS = {
    "ExecutionReport": ("OrdRejReason", ""),
    "OrderMassCancelReport": ("MassCancelResponse", "0"),
    "KillSwitchResponse": ("EntitlementRequestStatus", "2"),
}
# A Logout for any other cause is the answer to a fault of the client's.
_FAREWELLS = (
    "staff ended the connection",
    "the day has ended",
    "the daily reset",
    "the exchange is shutting down",
)
# Refusals for which the protocol has no message, so that the note is all there is.
_UNANSWERED = re.compile(r"no answer |dropped a garbled |\S+ disconnected: logon refused: already ")
# OUCH answers a bad replace by cancelling the order.
_BAD_REPLACE = re.compile(r"Replace .* is invalid")


class Line(Struct):
    id: int
    time_ns: int
    kind: str  # in, out or note
    number: int | None
    name: str
    fields: list[tuple[str, str]]
    reason: str | None = None
    order: str | None = None  # a name under which its order's life can be asked for

    @property
    def is_heartbeat(self) -> bool:
        return self.name in HEARTBEATS and not any(name == "TestReqID" for name, _ in self.fields)

    def mentions(self, text: str) -> bool:
        words = " ".join([self.name, *(f"{name}={value}" for name, value in self.fields), self.reason or ""])
        return text.lower() in words.lower()


class _Names:
    """An order's names, and the bytes by which to find them without decoding."""

    def __init__(self, reading: Reading, names: Iterable[str]) -> None:
        self._reading = reading
        self.known: set[str] = set()
        self.skimmed: set[bytes] = set()
        self.add(names)

    def add(self, names: Iterable[str]) -> None:
        for name in names:
            self.known.add(name)
            self.skimmed.add(self._reading.as_skimmed(name))


class Transcript:
    """It sees the day as it stood when it was made, so reading can be spread over many turns."""

    def __init__(self, day: Day, session: str, reading: Reading) -> None:
        self._journal, self._reading = day.journal, reading
        self._index = day.transcripts.get(session, ())
        self._entries = len(self._index) // 2

    def newest_first(self, before: int | None = None) -> Iterator[Line]:
        end = self._entries * _PER_ENTRY if before is None else min(before, self._entries * _PER_ENTRY)
        for place in reversed(range(-(-end // _PER_ENTRY))):
            entry = self._entry(place)
            count = 1 if isinstance(entry, Note) else len(entry.messages)
            for at in reversed(range(min(count, end - place * _PER_ENTRY))):
                yield self._line(place, entry, at)

    def life(self, name: str) -> Iterator[Line | None]:
        """The messages on one order, under all its names, oldest first. None is a moment to give way."""
        names, target = yield from self._names_of(name)
        if target is not None:
            names, _ = yield from self._names_of(target)
        # It grows by the names that requests would have given the order, since a reject may have no other.
        sought, count = _Names(self._reading, names), 0
        for line in self._skim(sought):
            if line is None:
                yield None
                continue
            mentioned = self._reading.order_names(line.fields)
            if not names.isdisjoint(self._reading.former_names(line.fields)):
                sought.add(mentioned)
            if (sought.known if line.reason else names).isdisjoint(mentioned):
                yield None
                continue
            yield line
            if (count := count + 1) == MAX_LIFE_MESSAGES:
                return

    def _names_of(self, name: str) -> Generator[None, None, tuple[set[str], str | None]]:
        """All of an order's names. If this one only named a refused request, also the order that it was for.

        Only the exchange's consent joins two names: a refused one may be, or later become, another order's.
        """
        names, is_taken, target = _Names(self._reading, [name]), False, None
        # Forwards finds the names that it was given later, and backwards those that it had before.
        for backwards in (False, True):
            for line in self._skim(names, backwards):
                yield None
                if line is None or names.known.isdisjoint(
                    mentioned := self._reading.order_names(line.fields)
                ):
                    continue
                former = self._reading.former_names(line.fields)
                if line.kind == "out" and not line.reason:
                    is_taken = True
                    names.add(mentioned if former or self._reading.joins_by_order_id else ())
                elif former:
                    target = target or former[0]
            if len(names.known) == 1:
                break
        return names.known, None if is_taken or target == name else target

    def _skim(self, names: _Names, backwards: bool = False) -> Iterator[Line | None]:
        """The messages that may hold one of the names, which the caller can add to on the way."""
        step, skim = -1 if backwards else 1, self._reading.skim
        for place in range(self._entries)[::step]:
            yield None
            if not isinstance(entry := self._entry(place), Note):
                for at in range(len(entry.messages))[::step]:
                    if not names.skimmed.isdisjoint(skim(entry.messages[at])):
                        yield self._line(place, entry, at)

    def _entry(self, place: int) -> Received | Sent | Note:
        entry = self._journal.entry_at(self._index[2 * place])
        assert isinstance(entry, Received | Sent | Note)
        return entry

    def _line(self, place: int, entry: Received | Sent | Note, at: int) -> Line:
        line_id, time_ns = place * _PER_ENTRY + at, self._index[2 * place + 1]
        if isinstance(entry, Note):
            reason = entry.text if _UNANSWERED.match(entry.text) else None
            return Line(line_id, time_ns, "note", None, "Note", [("Text", entry.text)], reason)
        if isinstance(entry, Sent):
            kind, decoded = "out", self._reading.sent(entry.messages[at])
            number = self._reading.number(entry, at)
            reason = self._reason(decoded, place + 1 if at + 1 == len(entry.messages) else None)
        else:
            kind, decoded, number, reason = "in", self._reading.received(entry.messages[at]), None, None
        fields = decoded.explained(self._reading.meanings).fields
        order = next(iter(self._reading.order_names(fields)), None)
        return Line(line_id, time_ns, kind, number, decoded.name, fields, reason, order)

    def _reason(self, sent: Decoded, next_place: int | None) -> str | None:
        """A note is written straight after the refusal that it explains."""
        if sent.name == "OrderCanceled":
            note = self._note(next_place)
            return note if _BAD_REPLACE.match(note) else None
        if not (self._reading.refuses or _refuses)(sent):
            return None
        text, note = dict(sent.fields).get("Text", ""), self._note(next_place)
        # Capitals alone are an exchange's stock phrase, which names no field or value. BOE cuts a text short.
        is_whole = text and not text.isupper() and not note.startswith(text)
        return text if is_whole else note or text or "refused"

    def _note(self, place: int | None) -> str:
        entry = self._entry(place) if place is not None and place < self._entries else None
        return entry.text if isinstance(entry, Note) else ""


def _refuses(sent: Decoded) -> bool:
    if sent.name == "Logout":
        return any(name == "Text" and not value.startswith(_FAREWELLS) for name, value in sent.fields)
    if sent.name in _ANSWERS:
        telling, no = _ANSWERS[sent.name]
        return any(name == telling and value.startswith(no) for name, value in sent.fields)
    return "Reject" in sent.name or any(name in _SQF_STATUSES and value != " " for name, value in sent.fields)
