"""From a whole message to checked fields.

A client sends the same few arrangements of tags all day. Once one has passed validation it becomes a
regular expression, which checks and splits each later message of that shape in one call.
"""

import re
from collections.abc import Callable, Sequence

from gateways.fix import codec
from gateways.fix.codec import Fields, Pairs
from gateways.fix.dictionary import ADMIN_TYPES, Dictionary
from gateways.fix.validation import Fault, validate

# Compiling takes milliseconds, so a client that never repeats itself must not make us do it for ever.
MAX_SHAPES = 24
MAX_SHAPE_FIELDS = 80


class Reader:
    def __init__(self, dictionaries: Sequence[Dictionary]) -> None:
        """A message must pass every dictionary. The first decides which fields are data."""
        self._dictionaries = dictionaries
        self._data_after = dictionaries[0].data_after
        self._shapes: list[tuple[Callable[[bytes], re.Match[bytes] | None], list[int]]] = []

    def read(self, message: bytes) -> tuple[Fields, Fault | None]:
        """The fields come with a fault too, for the Reject. A garbled message raises ValueError."""
        for fullmatch, tags in self._shapes:
            if (match := fullmatch(message)) is not None:
                return dict(zip(tags, match.groups())), None  # noqa: B905 - a keyword slows zip down
        pairs = self.pairs(message)
        # Where a tag repeats, the first stands: the session's own fields come first.
        fields = dict(reversed(pairs))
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

    def pairs(self, message: bytes) -> Pairs:
        return codec.pairs(message, self._data_after)

    def _learn(self, pairs: Pairs) -> None:
        if not self._data_after.keys().isdisjoint(tag for tag, _ in pairs):
            return
        # These decide how the rest is read, so another value is another shape.
        fixed = {35, *self._group_counts(pairs[2][1])}
        pattern, tags = b"", []
        for tag, value in pairs:
            wanted = re.escape(value) if tag in fixed else self._pattern(tag)
            pattern += (b"%d=%b\x01" if tag in tags else b"%d=(%b)\x01") % (tag, wanted)
            tags += [] if tag in tags else [tag]
        self._shapes.append((re.compile(pattern).fullmatch, tags))

    def _pattern(self, tag: int) -> bytes:
        fields = (each.fields.get(tag) for each in self._dictionaries)
        patterns = [field.pattern for field in fields if field is not None and field.kind != "DATA"]
        last, *others = dict.fromkeys(patterns or [rb"[^\x01]+"])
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
