"""A shape is an arrangement of tags that has passed validation. A client sends the same few all day.

Most fields of a message are just as they were in the last of its shape, so only the others are checked.
"""

import re
from functools import cache

from gateways.fix.codec import SOH, Fields
from gateways.fix.dictionary import ANY_TEXT, COUNT

_REMEMBERED = 4096
_LONGEST_REMEMBERED = 32


class Format:
    """The values that one pattern allows. Prices, sizes and codes come again and again."""

    def __init__(self, pattern: bytes) -> None:
        self._is_text, self._is_count = pattern == ANY_TEXT, pattern in (COUNT, b"-?" + COUNT)
        self._match = re.compile(pattern + SOH).fullmatch
        self._allowed: set[bytes] = set()

    def allows(self, value: bytes) -> bool:
        if self._is_text:
            return len(value) > 0
        if (self._is_count and 0 < len(value) < 10 and value.isdigit()) or value in self._allowed:
            return True
        if self._match(value + SOH) is None:
            return False
        if len(self._allowed) >= _REMEMBERED:
            self._allowed.clear()
        if len(value) <= _LONGEST_REMEMBERED:
            self._allowed.add(value)
        return True


@cache
def format_of(pattern: bytes) -> Format:
    return Format(pattern)


class Slot:
    def __init__(self, tag: int, value: bytes, allowed: Format | None, is_first: bool) -> None:
        """Without a format, no other value will do. Where a tag repeats, only the first is a field."""
        self.tag, self.allowed, self.is_first = tag, allowed, is_first
        self.prefix = b"%d=" % tag
        self.last = self.prefix + value


class Shape:
    def __init__(self, slots: list[Slot], fields: Fields) -> None:
        self._slots, self._fields = slots, fields

    def read(self, parts: list[bytes]) -> Fields | None:
        """`parts` are a message, cut at each SOH. None unless it has this shape, and valid values."""
        slots, fields = self._slots, self._fields
        if len(parts) != len(slots) + 1 or parts[2] != slots[2].last:
            return None
        for at, slot in enumerate(slots):
            part = parts[at]
            if part == slot.last:
                continue
            value = part[len(slot.prefix) :]
            if slot.allowed is None or not part.startswith(slot.prefix) or not slot.allowed.allows(value):
                return None
            slot.last = part
            if slot.is_first:
                fields[slot.tag] = value
        return fields.copy()
