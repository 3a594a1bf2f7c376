"""From a Pearl order's fields to the exchange's terms. Which terms go together is the venue's to judge."""

import re
from datetime import UTC, datetime

from msgspec import Struct

from exchange.clock import SECOND_NS
from exchange.refusal import Reason, Refusal
from exchange.terms import (
    PLAIN,
    RESTING,
    Instructions,
    Peg,
    Reserve,
    Routing,
    SelfTrade,
    SelfTradeAction,
    SelfTradeLevel,
    Sliding,
    TimeInForce,
)
from gateways.fix import codec, terms
from gateways.fix.codec import Fields
from gateways.fix.pearl.table import DICTIONARY, ECHOED_TAGS, FIXED_TAGS
from gateways.fix.session import FixSession
from gateways.fix.terms import decimal
from gateways.fix.validation import shown

MAX_ID_LENGTH = 20

# All that `profile` reads.
PROFILE_TAGS = tuple({50, 57, 115, 116, 142, 143, 114, 9482, *ECHOED_TAGS, *FIXED_TAGS})

TIMES_IN_FORCE = {
    b"0": TimeInForce.DAY,
    b"R": TimeInForce.REGULAR_HOURS,
    b"3": TimeInForce.IOC,
    b"4": TimeInForce.FOK,
    b"5": TimeInForce.EXTENDED,
    b"6": TimeInForce.GTT,
}
_PEGS = {b"M": Peg.MIDPOINT, b"m": Peg.MIDPOINT, b"R": Peg.PRIMARY, b"r": Peg.PRIMARY}
ROUTING = {b"O": Routing.ONCE, b"R": Routing.ALWAYS, b"N": Routing.NEVER}
# D is the venue's default, so an order is the same whether or not it says so.
_SLIDING = {b"C": Sliding.ONCE_UNLESS_CROSSING, b"M": Sliding.REPEATEDLY, b"N": Sliding.CANCEL_BACK}
_LEVELS = {b"F": SelfTradeLevel.MEMBER, b"M": SelfTradeLevel.IDENTIFIER, b"P": SelfTradeLevel.PARENT}
_ACTIONS = {
    b"N": SelfTradeAction.CANCEL_NEWEST,
    b"O": SelfTradeAction.CANCEL_OLDEST,
    b"B": SelfTradeAction.CANCEL_BOTH,
    b"D": SelfTradeAction.DECREMENT,
}
DEFAULTS = {9400: b"P", 9481: b"N", 9483: b"N", 9485: b"N"}
_LONGEST = {1: 16, 116: 4, 5700: 4, 50: 64, 142: 64, 143: 64}
_NOT_OFFERED = {
    (114, b"Y"): "the exchange does not locate shares",
    (9400, b"PAC"): "there is no primary market to route to",
    (9483, b"Y"): "the venue does not cancel an order for failing to set the NBBO",
    (9485, b"Y"): "the venue does not cancel an order for failing to set the NBBO",
}
# A command holds a time in 64 bits of nanoseconds.
_YEARS = range(1971, 2262)

_is_id = re.compile(rb"[!-{}~]{1,%d}" % MAX_ID_LENGTH).fullmatch
_self_trade_parts = re.compile(rb"(?:([FMP])([NOBD])|([NOBD])([FMP]))([A-Za-z0-9]?)").fullmatch

name = DICTIONARY.name


class Profile(Struct, frozen=True):
    """All of an order but its name, symbol, side, size and price. A client's orders share a few of these."""

    identifier: str
    time_in_force: TimeInForce
    instructions: Instructions | None
    echoed: bytes  # the route back, and what each report repeats


def profile(session: FixSession, given: Fields) -> Profile:
    _check_values(given)
    fields = _with_defaults(given)
    echoed = codec.join((tag, fields[tag]) for tag in ECHOED_TAGS if tag in fields)
    return Profile(
        firm(session, fields),
        TIMES_IN_FORCE[fields[59]],
        None if (found := _instructions(session, fields)) == PLAIN else found,
        b"%b%b9528=%b\x01" % (session.route(fields), echoed, fields[528]),
    )


def check_display(shared: Profile) -> None:
    """The venue never displays an order with a minimum, and its reports must not say that it does."""
    asked = shared.instructions or PLAIN
    if asked.minimum_quantity and not asked.hidden and shared.time_in_force in RESTING:
        text = f"an order with a {name(110)} rests hidden, so its {name(9479)} cannot be Y"
        raise Refusal(Reason.MINIMUM_QUANTITY, text)


def memo(shared: Profile, fields: Fields) -> bytes:
    if 44 in fields:
        return b"%b55=%b\x0154=%b\x0144=%b\x01" % (shared.echoed, fields[55], fields[54], fields[44])
    return b"%b55=%b\x0154=%b\x01" % (shared.echoed, fields[55], fields[54])


def logon_objection(fields: Fields) -> str | None:
    return None if int(fields[108]) else f"{name(108)} is 0, and must be above 0"


def check_id(fields: Fields) -> None:
    if not _is_id(fields[11]):
        rule = f"up to {MAX_ID_LENGTH} ASCII characters, without a space or a pipe"
        raise Refusal(Reason.INVALID, f"{name(11)} {shown(fields[11])} must be {rule}")


def firm(session: FixSession, fields: Fields) -> str:
    return session.identifier(name(115), fields[115].decode("latin-1"))


def price(fields: Fields) -> int | None:
    if fields[40] != b"P":
        return terms.price(fields)
    if 44 not in fields:
        raise Refusal(Reason.PRICE, f"a pegged order needs a {name(44)} as its limit")
    return decimal(fields[44])


def _check_values(fields: Fields) -> None:
    for (tag, value), cause in _NOT_OFFERED.items():
        if fields.get(tag) == value:
            raise Refusal(Reason.NOT_OFFERED, f"{name(tag)} {shown(value)} is not offered: {cause}")
    for tag, longest in _LONGEST.items():
        if len(fields.get(tag, b"")) > longest:
            text = f"{name(tag)} {shown(fields[tag])} is longer than {longest} characters"
            raise Refusal(Reason.INVALID, text)
    if 7699 in fields and not (len(fields[7699]) == 1 and fields[7699].isalnum()):
        raise Refusal(Reason.INVALID, f"{name(7699)} {shown(fields[7699])} must be one letter or digit")
    if len(fields.get(18, b"")) > 1:
        raise Refusal(Reason.INVALID, f"{name(18)} takes one value, not {shown(fields[18])}")
    if fields[40] == b"P" and fields.get(18) not in _PEGS:
        raise Refusal(Reason.PEG, f"{name(40)} P needs {name(18)} M, m, R or r")
    if fields[40] != b"P" and fields.get(18) in _PEGS:
        raise Refusal(Reason.PEG, f"{name(18)} {shown(fields[18])} needs {name(40)} P")


def _with_defaults(fields: Fields) -> Fields:
    has_minimum = _shares(fields, 110) > 0
    hides = fields[40] == b"P" or (has_minimum and TIMES_IN_FORCE[fields[59]] in RESTING)
    stays = has_minimum or 76 in fields or 18 in fields
    return DEFAULTS | {9479: b"N" if hides else b"Y", 9303: b"N" if stays else b"O"} | fields


def _instructions(session: FixSession, fields: Fields) -> Instructions:
    exec_inst, minimum = fields.get(18, b""), _shares(fields, 110)
    if minimum == 1:
        raise Refusal(Reason.MINIMUM_QUANTITY, f"{name(110)} 1 must be above 1, or 0 for none")
    return Instructions(
        hidden=fields[9479] == b"N",
        post_only=76 in fields,
        minimum_quantity=minimum,
        minimum_in_total=minimum > 0 and fields.get(9110) == b"2",
        self_trade=_self_trade(fields[7928]) if 7928 in fields else session.login.self_trade,
        intermarket_sweep=exec_inst == b"f",
        routing=ROUTING[fields[9303]],
        reserve=_reserve(fields),
        sliding=_SLIDING.get(fields.get(7947, b"D")),
        peg=_PEGS.get(exec_inst),
        peg_offset=_dollars(fields, 211),
        idle_when_locked=exec_inst in (b"m", b"r"),
        collar=max(_dollars(fields, 9478), 0),
        expires_ns=_expiry_ns(fields),
        attribution={b"Y": firm(session, fields), b"R": "RTAL"}.get(fields.get(9482, b"N"), ""),
    )


def _shares(fields: Fields, tag: int) -> int:
    return terms.quantity(fields, tag, name) if tag in fields else 0


def _dollars(fields: Fields, tag: int) -> int:
    return decimal(fields[tag], name(tag)) if tag in fields else 0


def _reserve(fields: Fields) -> Reserve | None:
    max_floor, random_range = _shares(fields, 111), _shares(fields, 8020)
    if random_range and not max_floor:
        raise Refusal(Reason.RESERVE, f"{name(8020)} {random_range} needs a {name(111)} above 0")
    return Reserve.around(max_floor, random_range) if max_floor else None


def _self_trade(value: bytes) -> SelfTrade:
    if (parts := _self_trade_parts(value)) is None:
        rule = "a level (F, M or P) and an action (N, O, B or D), then a letter or digit if it has a group"
        raise Refusal(Reason.INVALID, f"{name(7928)} {shown(value)} must be {rule}")
    return SelfTrade(_ACTIONS[parts[2] or parts[3]], _LEVELS[parts[1] or parts[4]], parts[5].decode())


def _expiry_ns(fields: Fields) -> int:
    if 126 not in fields:
        if fields[59] == b"6":
            raise Refusal(Reason.TIME_IN_FORCE, f"{name(59)} 6 needs an {name(126)}")
        return 0
    given = f"{name(126)} {shown(fields[126])}"
    if fields[59] != b"6":
        raise Refusal(Reason.TIME_IN_FORCE, f"{given} needs {name(59)} 6, not {shown(fields[59])}")
    try:
        # Pearl cuts it to whole seconds.
        expiry = datetime.strptime(fields[126][:17].decode(), "%Y%m%d-%H:%M:%S").replace(tzinfo=UTC)
    except ValueError:
        raise Refusal(Reason.TIME_IN_FORCE, f"{given} is not a time of the calendar") from None
    if expiry.year not in _YEARS:
        raise Refusal(Reason.TIME_IN_FORCE, f"{given} is not a time today")
    return int(expiry.timestamp()) * SECOND_NS
