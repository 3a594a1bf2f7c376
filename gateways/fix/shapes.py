"""A shape is an arrangement of tags that has passed validation. A client sends the same few all day.

Most fields of a message are just as they were in the last of its shape, so only the others are checked.
"""

import re
from functools import cache

from gateways.fix.codec import SOH, Fields
from gateways.fix.dictionary import ANY_TEXT, COUNT

# Framing has checked BodyLength and CheckSum, and nothing else needs them.
FRAMING_TAGS = 9, 10

_REMEMBERED = 1024
_LONGEST_REMEMBERED = 32


class Format:
    """The values that one tag allows. Prices, sizes and codes come again and again."""

    def __init__(self, tag: int, pattern: bytes) -> None:
        self._prefix = b"%d=" % tag
        self._is_text, self._is_count = pattern == ANY_TEXT, pattern in (COUNT, b"-?" + COUNT)
        self._match = re.compile(pattern + SOH).fullmatch
        self._known: dict[bytes, bytes] = {}

    def read(self, field: bytes) -> bytes | None:
        """The value of `tag=value`. None unless it has this tag and is allowed."""
        if not (self._is_text or self._is_count) and (known := self._known.get(field)) is not None:
            return known
        if not field.startswith(self._prefix):
            return None
        value = field[len(self._prefix) :]
        if (self._is_text and len(value) > 0) or (self._is_count and len(value) < 10 and value.isdigit()):
            return value
        if self._match(value + SOH) is None:
            return None
        if len(self._known) >= _REMEMBERED:
            self._known.clear()
        if len(value) <= _LONGEST_REMEMBERED:
            self._known[field] = value
        return value


format_of = cache(Format)


class Slot:
    def __init__(self, tag: int, value: bytes, allowed: Format | None, is_first: bool) -> None:
        """Without a format, no other value will do. Where a tag repeats, only the first is a field."""
        self.tag, self.allowed, self.is_first = tag, allowed, is_first
        self.is_framing = tag in FRAMING_TAGS
        self.last = b"%d=%b" % (tag, value)


class Shape:
    def __init__(self, slots: list[Slot], fields: Fields) -> None:
        self._slots, self._fields = slots, fields
        self.tags = tuple(fields)

    def read(self, parts: list[bytes]) -> Fields | None:
        """`parts` are a message, cut at each SOH. None unless it has this shape, and valid values."""
        slots, fields = self._slots, self._fields
        if len(parts) != len(slots) + 1 or parts[2] != slots[2].last:
            return None
        for at, slot in enumerate(slots):
            part = parts[at]
            if slot.is_framing or part == slot.last:
                continue
            if slot.allowed is None or (value := slot.allowed.read(part)) is None:
                return None
            slot.last = part
            if slot.is_first:
                fields[slot.tag] = value
        return fields.copy()
