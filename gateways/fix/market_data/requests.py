"""What a request asks for. A field that we do not honour declines it."""

from msgspec import Struct

from gateways.fix.codec import Fields, Pairs
from gateways.fix.market_data.entries import BID, OFFER, TRADE
from gateways.fix.market_data.limits import MAX_LEVELS, MAX_SYMBOLS, OVER_LIMIT, UNKNOWN_SYMBOL, Declined
from gateways.fix.market_data.securities import CRITERIA
from gateways.fix.standard import DICTIONARIES, FIX44
from gateways.fix.validation import Fault, RejectReason, shown

# SubscriptionRequestType (263).
SNAPSHOT, SUBSCRIBE, UNSUBSCRIBE = b"0", b"1", b"2"

_STANDARD = DICTIONARIES[FIX44]
name = _STANDARD.name

# Words for people, and the counts of groups whose entries are judged by themselves.
_ASK_NOTHING = frozenset(
    (*_STANDARD.header.tags(), *_STANDARD.trailer.tags(), 58, 106, 107, 146, 207, 354, 355, 711)
)
_READ = {
    kind: _ASK_NOTHING | CRITERIA | {*_STANDARD.messages[kind].tags()} for kind in (b"V", b"c", b"e", b"x")
}
# The MDReqRejReason for a field.
_REASONS = {263: b"4", 264: b"5", 265: b"6", 266: b"7", 269: b"8", 336: b"9", 386: b"9"}
_REASONS |= {546: b"A", 286: b"B", 547: b"C"}


class Wanted(Struct, frozen=True):
    kinds: frozenset[bytes]  # of entry
    levels: int  # 0 is all
    is_incremental: bool = False


def check_tags(kind: bytes, pairs: Pairs) -> None:
    for tag, value in pairs:
        if tag not in _READ[kind]:
            text = f"{name(tag)} {shown(value)} is not offered"
            remedy = "leave it out, or add it to the login's ignored_tags"
            raise Declined(f"{text}: {remedy}", _REASONS.get(tag, b""))
        if tag == 22:
            choice({tag: value}, tag, "8")


def choice(fields: Fields, tag: int, offered: str, default: bytes | None = None) -> bytes:
    """The field's value, which must be one of these characters."""
    value, remedy = fields.get(tag, default), f"use {' or '.join(offered)}"
    if value is None:
        raise Declined(f"{name(tag)} is missing: {remedy}", _REASONS.get(tag, b""))
    code = value.lstrip(b"0") or b"0"
    if len(code) != 1 or code not in offered.encode():
        raise Declined(f"{name(tag)} {shown(value)} is not offered: {remedy}", _REASONS.get(tag, b""))
    return code


def wanted(fields: Fields, pairs: Pairs) -> Wanted:
    is_incremental = fields[263] == SUBSCRIBE and choice(fields, 265, "01") == b"1"
    for tag, only in ((266, "Y"), (546, "1"), (547, "N")):
        choice(fields, tag, only, only.encode())
    offered = (BID + OFFER + TRADE).decode()
    given = [{tag: value} for tag, value in pairs if tag == 269]
    kinds = frozenset(choice(each, 269, offered) for each in given or [{}])
    if 264 not in fields:
        raise Declined(f"{name(264)} is missing: use 0 for all levels, or their number", _REASONS[264])
    levels = int(fields[264])
    if levels < 0 or (levels > MAX_LEVELS and not is_incremental):
        rule = f"use 0 for all levels, or their number, which without increments is at most {MAX_LEVELS}"
        raise Declined(f"{name(264)} {shown(fields[264])} is not offered: {rule}", _REASONS[264])
    return Wanted(kinds, levels, is_incremental)


def criteria(pairs: Pairs) -> Fields:
    """What a request says of one instrument."""
    found: Fields = {}
    for tag, value in pairs:
        if tag in CRITERIA and found.setdefault(tag, value) != value:
            raise Declined(f"{name(tag)} is both {shown(found[tag])} and {shown(value)}: give one")
    return found


def instruments(fields: Fields, pairs: Pairs) -> list[Fields]:
    """The entries of NoRelatedSym, or the one instrument of a request that has no such group."""
    groups: list[Pairs] = []
    for tag, value in pairs:
        if tag == 55:
            groups.append([])
        if tag in CRITERIA:
            if not groups:
                raise Declined(f"{name(tag)} must follow the {name(55)} that it describes", UNKNOWN_SYMBOL)
            groups[-1].append((tag, value))
    if 146 in fields and int(fields[146]) != len(groups):
        text = f"{name(146)} is {shown(fields[146])}, and {len(groups)} entries follow"
        raise Fault(RejectReason.GROUP_COUNT, 146, text)
    if not 0 < len(groups) <= MAX_SYMBOLS:
        text = f"a request has 1 to {MAX_SYMBOLS} of {name(55)}, and this has {len(groups)}"
        raise Declined(text, OVER_LIMIT if groups else UNKNOWN_SYMBOL)
    return list(map(criteria, groups))


def in_words(given: Fields) -> str:
    return " and ".join(f"{name(tag)} {shown(value)}" for tag, value in given.items())
