"""From a standard FIX order's fields to the exchange's terms. What the venue lacks is refused."""

from collections.abc import Callable, Iterable
from functools import lru_cache

from exchange.prices import parse_price
from exchange.refusal import Reason, Refusal
from exchange.terms import PLAIN, Instructions, Reserve, Side, TimeInForce
from gateways.fix.codec import Fields
from gateways.fix.standard import DICTIONARIES, FIX44
from gateways.fix.validation import shown
from gateways.settings import Login

SIDES = {b"1": Side.BUY, b"2": Side.SELL, b"5": Side.SELL_SHORT, b"6": Side.SELL_SHORT_EXEMPT}
_TIMES_IN_FORCE = {b"0": TimeInForce.DAY, b"3": TimeInForce.IOC, b"4": TimeInForce.FOK}

_POST_ONLY = b"6"
# Not held and held say what a broker may do with an order. An exchange treats both alike.
_EXEC_INSTS = {_POST_ONLY, b"1", b"5"}
_INSTRUCTION_TAGS = (18, 110, 111)

# Fields that ask for nothing so long as they say what is true here.
_ONLY = {15: (b"USD",), 63: (b"0",), 114: (b"N",), 167: (b"CS", b"PS", b"ETF", b"NONE")}

# What a command can hold in the journal. The venue's own limits are far lower.
_LARGEST = 10**18
_COMMON_SIZES = {b"%d" % size: size for size in range(10_001) if size < 100 or size % 100 == 0}

_name = DICTIONARIES[FIX44].name


def side(fields: Fields) -> Side:
    if (known := SIDES.get(fields[54])) is None:
        raise Refusal(Reason.SIDE, f"Side (54) {shown(fields[54])} is not offered: use 1, 2, 5 or 6")
    return known


def quantity(fields: Fields, tag: int = 38, name: Callable[[int], str] = _name) -> int:
    value = fields.get(tag)
    if value is None:
        raise Refusal(Reason.QUANTITY, f"{name(tag)} is missing")
    if (common := _COMMON_SIZES.get(value)) is not None:
        return common
    if value.isdigit() and len(value) < 10:
        return int(value)
    whole, _, fraction = value.partition(b".")
    if fraction.strip(b"0") or whole.startswith(b"-"):
        raise Refusal(Reason.QUANTITY, f"{name(tag)} {shown(value)} is not a whole number of shares")
    if (shares := int(whole or 0)) > _LARGEST:
        raise Refusal(Reason.QUANTITY, f"{name(tag)} {shown(value)} is beyond any quantity")
    return shares


def price(fields: Fields) -> int | None:
    kind, value = fields[40], fields.get(44)
    if kind == b"2":
        if value is None:
            raise Refusal(Reason.PRICE, "a limit order needs a Price (44)")
        return decimal(value)
    if kind != b"1":
        raise Refusal(Reason.NOT_OFFERED, f"OrdType (40) {shown(kind)} is not offered: use 1 or 2")
    if value is not None and decimal(value):
        raise Refusal(Reason.PRICE, f"a market order cannot have the Price (44) {shown(value)}")
    return None


def time_in_force(fields: Fields) -> TimeInForce:
    if (known := _TIMES_IN_FORCE.get(fields.get(59, b"0"))) is None:
        raise Refusal(
            Reason.NOT_OFFERED, f"TimeInForce (59) {shown(fields[59])} is not offered: use 0, 3 or 4"
        )
    return known


def identifier(login: Login, fields: Fields) -> str:
    if 115 not in fields or 115 in login.ignored_tags:
        return login.identifiers[0]
    if (named := fields[115].decode("latin-1")) not in login.identifiers:
        text = f"OnBehalfOfCompID (115) {shown(fields[115])} is not one of this login's identifiers"
        raise Refusal(Reason.NOT_PERMITTED, f"{text}: {', '.join(login.identifiers)}")
    return named


def instructions(login: Login, fields: Fields, has_reserve: bool = False) -> Instructions | None:
    if login.self_trade is None and fields.keys().isdisjoint(_INSTRUCTION_TAGS):
        return None
    exec_insts = fields[18].split(b" ") if 18 in fields else []
    for each in exec_insts:
        if each not in _EXEC_INSTS:
            raise Refusal(Reason.NOT_OFFERED, f"ExecInst (18) {shown(each)} is not offered: use 6, 1 or 5")
    floor = quantity(fields, 111) if 111 in fields else None
    # A floor that covers the order asks for nothing, but a reserve order may be cut down to its floor.
    reserve = Reserve.around(floor) if floor and (has_reserve or floor < quantity(fields)) else None
    minimum = quantity(fields, 110) if 110 in fields else 0
    terms = Instructions(floor == 0, _POST_ONLY in exec_insts, minimum, login.self_trade, reserve=reserve)
    return None if terms == PLAIN else terms


def are_plain(tags: Iterable[int], read: frozenset[int]) -> bool:
    """Then `check_tags` passes and no instruction is given, whatever the values."""
    return all(tag in read and tag not in _ONLY and tag not in _INSTRUCTION_TAGS for tag in tags)


def check_tags(fields: Fields, read: frozenset[int]) -> None:
    """Refuse a field that we do not read: its sender may be counting on it."""
    if not read.issuperset(fields):
        text = f"{_name(min(fields.keys() - read))} is not offered"
        raise Refusal(Reason.NOT_OFFERED, f"{text}: leave it out, or add it to the login's ignored_tags")
    if not fields.keys().isdisjoint(_ONLY):
        for tag, values in _ONLY.items():
            if fields.get(tag, values[0]) not in values:
                text = f"{_name(tag)} {shown(fields[tag])} is not offered: use {values[0].decode()}"
                raise Refusal(Reason.NOT_OFFERED, text)


@lru_cache(maxsize=4096)
def decimal(value: bytes, field: str = "Price (44)") -> int:
    try:
        parsed = parse_price(value.decode("latin-1"))
    except ValueError as error:
        raise Refusal(Reason.PRICE, f"{field} {shown(value)} {error}") from None
    if abs(parsed) > _LARGEST:
        raise Refusal(Reason.PRICE, f"{field} {shown(value)} is beyond any price")
    return parsed
