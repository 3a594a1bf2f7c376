"""From a whole message to checked fields."""

from collections.abc import Sequence

from gateways.fix import codec
from gateways.fix.codec import SOH, Fields, Pairs
from gateways.fix.dictionary import ADMIN_TYPES, ANY_TEXT, Dictionary
from gateways.fix.shapes import FRAMING_TAGS, Shape, Slot, format_of
from gateways.fix.validation import Fault, validate

# Each is tried in turn, so a client that never repeats itself must not add them for ever.
MAX_SHAPES = 24
MAX_SHAPE_FIELDS = 80


class Reader:
    def __init__(self, dictionaries: Sequence[Dictionary]) -> None:
        """A message must pass every dictionary. The first decides which fields are data."""
        self._dictionaries = dictionaries
        self._data_after = dictionaries[0].data_after
        self._shapes: list[Shape] = []
        self._last_read: Fields = {}
        self._last_tags: tuple[int, ...] = ()

    def read(self, message: bytes) -> tuple[Fields, Fault | None]:
        """The fields come with a fault too, for the Reject. A garbled message raises ValueError."""
        parts = message.split(SOH)
        for shape in self._shapes:
            if (known := shape.read(parts)) is not None:
                self._last_read, self._last_tags = known, shape.tags
                return known, None
        pairs = self.pairs(message)
        # Where a tag repeats, the first stands: the session's own fields come first.
        fields = {tag: value for tag, value in reversed(pairs) if tag not in FRAMING_TAGS}
        try:
            for dictionary in self._dictionaries:
                validate(dictionary, pairs)
        except Fault as fault:
            return fields, fault
        if (
            fields[35] not in ADMIN_TYPES
            and len(self._shapes) < MAX_SHAPES
            and len(pairs) <= MAX_SHAPE_FIELDS
        ):
            self._learn(pairs)
        return fields, None

    def tags(self, fields: Fields) -> tuple[int, ...]:
        """The messages of one shape share one tuple, so it is quick to compare."""
        return self._last_tags if fields is self._last_read else tuple(fields)

    def pairs(self, message: bytes) -> Pairs:
        return codec.pairs(message, self._data_after)

    def _learn(self, pairs: Pairs) -> None:
        if not self._data_after.keys().isdisjoint(tag for tag, _ in pairs):
            return
        # These decide how the rest is read, so another value is another shape.
        fixed = {35, *self._group_counts(pairs[2][1])}
        slots = []
        fields: Fields = {}
        for tag, value in pairs:
            allowed = None if tag in fixed else format_of(tag, self._pattern(tag))
            slots.append(Slot(tag, value, allowed, tag not in fields))
            if tag not in FRAMING_TAGS:
                fields.setdefault(tag, value)
        self._shapes.append(Shape(slots, fields))

    def _pattern(self, tag: int) -> bytes:
        fields = (each.fields.get(tag) for each in self._dictionaries)
        patterns = [field.pattern for field in fields if field is not None and field.kind != "DATA"]
        last, *others = dict.fromkeys(patterns or [ANY_TEXT])
        return b"".join(rb"(?=%b\x01)" % other for other in others) + last

    def _group_counts(self, kind: bytes) -> set[int]:
        sections = [
            part for each in self._dictionaries for part in (each.header, each.messages.get(kind)) if part
        ]
        counts = set()
        while sections:
            for tag, group in sections.pop().members.items():
                if group is not None:
                    counts.add(tag)
                    sections.append(group)
        return counts
