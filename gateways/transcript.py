"""One session's day, from the journal: its messages, decoded, with the reason for each refusal."""

from collections.abc import Iterator

from msgspec import Struct

from exchange.journal.day import Day
from exchange.journal.entries import Note, Received, Sent
from gateways.decoded import Decoded
from gateways.protocols import Reading

MAX_LIFE_MESSAGES = 500

# A line's id is its entry's place among the session's, then its own place in the entry.
_PER_ENTRY = 1 << 16
_HEARTBEATS = frozenset(("Heartbeat", "ClientHeartbeat", "ServerHeartbeat"))
_STATUSES = frozenset(("Status", "BlockStatus", "QuoteStatus"))
_REFUSING = {"ExecType": "8", "MassCancelResponse": "0", "EntitlementRequestStatus": "2"}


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
        return self.name in _HEARTBEATS and not any(name == "TestReqID" for name, _ in self.fields)

    def mentions(self, text: str) -> bool:
        words = " ".join([self.name, *(f"{name}={value}" for name, value in self.fields), self.reason or ""])
        return text.lower() in words.lower()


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
        """The messages on one order, under all its names, in no order. None is a moment to let others run."""
        names, found = {name}, set[int]()
        needles = [self._reading.as_sent(name)]
        # Forwards finds the names that it was given later, and backwards those that it had before.
        for place in (*range(self._entries), *reversed(range(self._entries))):
            yield None
            raw = self._journal.bytes_at(self._index[2 * place])
            if not any(needle in raw for needle in needles) or isinstance(entry := self._entry(place), Note):
                continue
            for at, message in (*enumerate(entry.messages), *reversed(list(enumerate(entry.messages)))):
                if place * _PER_ENTRY + at in found or not any(needle in message for needle in needles):
                    continue
                line = self._line(place, entry, at)
                if names.isdisjoint(mentioned := self._reading.order_names(line.fields)):
                    continue
                needles += map(self._reading.as_sent, set(mentioned) - names)
                names.update(mentioned)
                found.add(line.id)
                yield line
                if len(found) == MAX_LIFE_MESSAGES:
                    return

    def _entry(self, place: int) -> Received | Sent | Note:
        entry = self._journal.entry_at(self._index[2 * place])
        assert isinstance(entry, Received | Sent | Note)
        return entry

    def _line(self, place: int, entry: Received | Sent | Note, at: int) -> Line:
        line_id, time_ns = place * _PER_ENTRY + at, self._index[2 * place + 1]
        if isinstance(entry, Note):
            return Line(line_id, time_ns, "note", None, "Note", [("Text", entry.text)])
        is_sent = isinstance(entry, Sent)
        describe = self._reading.sent if is_sent else self._reading.received
        decoded = describe(entry.messages[at])
        number = entry.first_number + at if isinstance(entry, Sent) and entry.first_number else None
        fields = decoded.explained(self._reading.meanings).fields
        line = Line(line_id, time_ns, "out" if is_sent else "in", number, decoded.name, fields)
        line.order = next(iter(self._reading.order_names(fields)), None)
        if is_sent and _refuses(decoded):
            # A note is written straight after the refusal that it explains.
            after = (
                self._entry(place + 1)
                if at + 1 == len(entry.messages) and place + 1 < self._entries
                else None
            )
            line.reason = dict(decoded.fields).get("Text") or (
                after.text if isinstance(after, Note) else "refused"
            )
        return line


def _refuses(message: Decoded) -> bool:
    if "Reject" in message.name or (message.name == "Logout" and "Text" in dict(message.fields)):
        return True
    return any(
        (name in _STATUSES and value != " ") or (name in _REFUSING and value.split(" ")[0] == _REFUSING[name])
        for name, value in message.fields
    )
