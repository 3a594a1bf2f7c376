"""Check a message against a dictionary. The first fault, in wire order, is the one reported."""

from enum import IntEnum

from gateways.fix.codec import Pairs
from gateways.fix.dictionary import Dictionary, Section


class RejectReason(IntEnum):
    """SessionRejectReason (373)."""

    INVALID_TAG = 0
    REQUIRED_TAG_MISSING = 1
    TAG_NOT_IN_MESSAGE = 2
    NO_VALUE = 4
    VALUE_OUT_OF_RANGE = 5
    BAD_FORMAT = 6
    COMP_ID = 9
    SENDING_TIME = 10
    INVALID_MSG_TYPE = 11
    REPEATED_TAG = 13
    OUT_OF_ORDER = 14
    GROUP_OUT_OF_ORDER = 15
    GROUP_COUNT = 16


class Fault(Exception):
    """What a session-level Reject says."""

    def __init__(self, reason: RejectReason, tag: int | None, text: str) -> None:
        super().__init__(text)
        self.reason = reason
        self.tag = tag
        self.text = text


def shown(value: bytes) -> str:
    return repr(value[:40].decode("latin-1"))


def validate(dictionary: Dictionary, pairs: Pairs) -> None:
    """Raises a Fault."""
    kind = pairs[2][1]
    body = dictionary.messages.get(kind)
    # FIX leaves the types that begin with U to its users.
    if body is None and kind.startswith(b"U") and not dictionary.complete:
        body = Section()
    if body is None:
        text = f"MsgType {shown(kind)} is not in {dictionary.begin_string.decode()}"
        raise Fault(RejectReason.INVALID_MSG_TYPE, None, text)
    if dictionary.skips_unlisted:
        listed = {*dictionary.header.tags(), *body.tags(), *dictionary.trailer.tags()}
        # What is no field at all stays, to be rejected.
        pairs = [(tag, value) for tag, value in pairs if tag in listed or tag <= 0 or not value]
    _Walk(dictionary, pairs).message(body)


def _grouped_tags(parts: tuple[Section, ...]) -> set[int]:
    return {tag for part in parts for group in part.members.values() if group for tag in group.tags()}


class _Walk:
    def __init__(self, dictionary: Dictionary, pairs: Pairs) -> None:
        self._dictionary = dictionary
        self._name = dictionary.name
        self._pairs = pairs
        self._at = 0

    def message(self, body: Section) -> None:
        parts = self._dictionary.header, body, self._dictionary.trailer
        seen: set[int] = set()
        # Even a partial dictionary knows that these belong inside a group.
        grouped = set() if self._dictionary.complete else _grouped_tags(parts)
        reached = 0
        while self._at < len(self._pairs):
            tag, value = self._next()
            if tag not in self._dictionary.fields:
                # A partial dictionary cannot say where it belongs: it may be a header field of the user's.
                continue
            place = 0 if tag in parts[0].members else 2 if tag in parts[2].members else 1
            if place < reached:
                text = f"{self._name(tag)} is out of order: header, body and trailer come in turn"
                raise Fault(RejectReason.OUT_OF_ORDER, tag, text)
            reached = place
            if tag in parts[place].members:
                self._member(parts[place], tag, value, seen)
            elif self._dictionary.complete or tag in grouped:
                text = f"{self._name(tag)} is not defined for this message type, or is outside its group"
                raise Fault(RejectReason.TAG_NOT_IN_MESSAGE, tag, text)
        for part in parts:
            self._check_required(part, seen)

    def _member(self, section: Section, tag: int, value: bytes, seen: set[int]) -> None:
        if tag in seen:
            raise Fault(RejectReason.REPEATED_TAG, tag, f"{self._name(tag)} appears more than once")
        seen.add(tag)
        if (group := section.members[tag]) is not None:
            self._group(group, tag, value)

    def _group(self, group: Section, count_tag: int, count: bytes) -> None:
        first = self._pairs[self._at][0] if group.any_tag_starts else next(iter(group.members))
        entries: list[set[int]] = []
        while self._at < len(self._pairs) and self._pairs[self._at][0] in group.members:
            tag, value = self._next()
            if tag == first:
                entries.append(set())
            elif not entries:
                text = f"each entry of {self._name(count_tag)} must begin with {self._name(first)}"
                raise Fault(RejectReason.GROUP_OUT_OF_ORDER, tag, text)
            self._member(group, tag, value, entries[-1])
        if not count.isdigit() or count.lstrip(b"0") != (b"%d" % len(entries)).lstrip(b"0"):
            text = f"{self._name(count_tag)} is {shown(count)}, and {len(entries)} entries follow"
            raise Fault(RejectReason.GROUP_COUNT, count_tag, text)
        for entry in entries:
            self._check_required(group, entry)

    def _check_required(self, section: Section, seen: set[int]) -> None:
        for tag in section.required:
            if tag not in seen:
                raise Fault(RejectReason.REQUIRED_TAG_MISSING, tag, f"{self._name(tag)} is required")

    def _next(self) -> tuple[int, bytes]:
        tag, value = self._pairs[self._at]
        self._at += 1
        field = self._dictionary.fields.get(tag)
        if tag <= 0 or (field is None and self._dictionary.complete):
            raise Fault(RejectReason.INVALID_TAG, tag, f"tag {tag} is not in the dictionary")
        if not value:
            raise Fault(RejectReason.NO_VALUE, tag, f"{self._name(tag)} has no value")
        if field is not None and not field.has_format(value):
            text = f"{field} is {shown(value)}, not {field.format_in_words}"
            raise Fault(RejectReason.BAD_FORMAT, tag, text)
        if field is not None and not field.allows(value):
            raise Fault(RejectReason.VALUE_OUT_OF_RANGE, tag, f"{field} cannot be {shown(value)}")
        return tag, value
