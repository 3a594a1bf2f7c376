"""What a FIX version or dialect allows: its fields, and which of them each message has."""

import re
from collections.abc import Iterator

from msgspec import Struct, field, structs

from gateways.fix.codec import DATA_AFTER

ADMIN_TYPES = frozenset((b"0", b"1", b"2", b"3", b"4", b"5", b"A"))

_DATE = rb"[0-9]{4}(?:0[1-9]|1[0-2])(?:0[1-9]|[12][0-9]|3[01])"
_TIME = rb"(?:[01][0-9]|2[0-3]):[0-5][0-9]:(?:[0-5][0-9]|60)(?:\.[0-9]{1,12})?"
COUNT = rb"[0-9]{1,18}"
_DECIMAL = rb"-?(?:[0-9]{1,30}(?:\.[0-9]{0,30})?|\.[0-9]{1,30})"
ANY_TEXT = rb"[^\x01]+"

# By QuickFIX's names for the types: the pattern of a value, and the same in words.
_FORMATS = {
    "INT": (b"-?" + COUNT, "a whole number"),
    **dict.fromkeys(("LENGTH", "SEQNUM", "NUMINGROUP", "DAYOFMONTH"), (COUNT, "a count")),
    **dict.fromkeys(
        ("FLOAT", "QTY", "PRICE", "PRICEOFFSET", "AMT", "PERCENTAGE"), (_DECIMAL, "a decimal number")
    ),
    "CHAR": (rb"[^\x01]", "one character"),
    "BOOLEAN": (rb"[YN]", "Y or N"),
    "UTCTIMESTAMP": (_DATE + b"-" + _TIME, "a time as YYYYMMDD-HH:MM:SS, with or without decimals"),
    "UTCTIMEONLY": (_TIME, "a time as HH:MM:SS"),
    **dict.fromkeys(("UTCDATE", "UTCDATEONLY", "LOCALMKTDATE"), (_DATE, "a date as YYYYMMDD")),
    "DATA": (rb"(?s:.+)", "data"),
}
_LISTS = ("MULTIPLEVALUESTRING", "MULTIPLESTRINGVALUE", "MULTIPLECHARVALUE")


class Field(Struct, frozen=True):
    tag: int
    name: str
    kind: str = "STRING"
    meanings: dict[bytes, str] = {}  # where there are any, no other value is allowed
    is_open: bool = False  # unless this is set: then the desk judges the value

    def __str__(self) -> str:
        return f"{self.name} ({self.tag})"

    @property
    def format_in_words(self) -> str:
        return _FORMATS[self.kind][1]

    @property
    def pattern(self) -> bytes:
        """Matches what passes both checks below, and captures nothing."""
        if self.is_open or not self.meanings:
            return self._format
        choice = b"(?:%b)" % b"|".join(map(re.escape, self.meanings))
        return rb"(?=%b\x01)%b" % (
            self._format,
            b"%b(?: %b)*" % (choice, choice) if self.kind in _LISTS else choice,
        )

    def has_format(self, value: bytes) -> bool:
        return self.kind not in _FORMATS or re.fullmatch(self._format, value) is not None

    def allows(self, value: bytes) -> bool:
        parts = value.split(b" ") if self.kind in _LISTS else [value]
        return self.is_open or not self.meanings or all(part in self.meanings for part in parts)

    @property
    def _format(self) -> bytes:
        return _FORMATS.get(self.kind, (ANY_TEXT,))[0]


class Section(Struct):
    """A header, a trailer, a message's body or one entry of a repeating group, whose first tag starts it."""

    members: dict[int, "Section | None"] = {}  # a section for the count of a group, None for a field
    required: list[int] = []
    any_tag_starts: bool = False  # whichever member follows the group's count starts each entry

    def without_requirements(self) -> "Section":
        members = {tag: group and group.without_requirements() for tag, group in self.members.items()}
        return Section(members, [], self.any_tag_starts)

    def tags(self) -> Iterator[int]:
        for tag, group in self.members.items():
            yield tag
            if group is not None:
                yield from group.tags()

    def required_tags(self) -> Iterator[int]:
        for tag in self.required:
            yield tag
            if (group := self.members[tag]) is not None:
                yield from group.required_tags()


class Dictionary(Struct):
    begin_string: bytes
    fields: dict[int, Field]
    header: Section
    trailer: Section
    messages: dict[bytes, Section]
    message_names: dict[bytes, str]
    # False where it lists only what we read. What it leaves out is then the desk's to judge.
    complete: bool
    data_after: dict[int, int] = field(default_factory=DATA_AFTER.copy)
    # A tag that a message does not list is passed over, whatever its value, even inside a group.
    skips_unlisted: bool = False

    def name(self, tag: int) -> str:
        return str(self.fields[tag]) if tag in self.fields else f"tag {tag}"

    def lenient(self, other_types: dict[bytes, str]) -> "Dictionary":
        """For a desk that itself answers a missing field and the other types, and ignores unlisted tags."""
        own = {
            kind: body if kind in ADMIN_TYPES else body.without_requirements()
            for kind, body in self.messages.items()
        }
        messages, names = {kind: Section() for kind in other_types} | own, other_types | self.message_names
        return structs.replace(self, messages=messages, message_names=names, skips_unlisted=True)
