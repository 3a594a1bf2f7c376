"""From an OUCH order's fields and options to the exchange's terms. What the venue lacks is refused."""

from functools import cache, lru_cache

from msgspec import structs

from exchange.orders.order import Order
from exchange.refusal import Reason, Refusal
from exchange.terms import PLAIN, Instructions, Peg, Reserve, SelfTrade, Side, TimeInForce
from gateways.binary import Layout, Reject, Value
from gateways.ouch import codes, fields, messages
from gateways.ouch.fields import shown
from gateways.ouch.messages import PRICE_UNIT, Options, option_names
from gateways.session import Session
from gateways.settings import Login

MAX_LIFETIME_S = 86_399

_ON_ANY_ORDER = (3, 5, 6, 7, 9, 10, 11, 12, 13, 15, 16, 17, 25, 26, 28, 29, 30)
_ALLOWED = {
    messages.ENTER: option_names(*_ON_ANY_ORDER, 2, 4, 24),
    messages.REPLACE: option_names(*_ON_ANY_ORDER, 27),
    messages.CANCEL: option_names(28),
    messages.MODIFY: option_names(25, 26, 28),
    messages.MASS_CANCEL: option_names(24, 27, 28),
    messages.DISABLE: option_names(28),
    messages.ENABLE: option_names(28),
    messages.QUERY: option_names(28),
}

# The values that ask for nothing. An option that has one is dropped, as Nasdaq drops it from its answer.
_DEFAULTS: dict[str, tuple[Value, ...]] = {
    "Firm": ("",),
    "CustomerType": ("N", " "),
    "PriceType": ("L",),
    "DiscretionPriceType": ("L",),
    "PostOnly": ("N",),
    "TradeNow": ("N", " "),
    "HandleInst": (" ",),
    "SharesLocated": ("N",),
    "LocateBroker": ("",),
    "AIQStrategy": ("*",),
    "AIQGroupID": ("",),
}

_NOT_OFFERED = {
    "CustomerType": (codes.RETAIL_NOT_ALLOWED, "retail orders"),
    "DiscretionPrice": (codes.OTHER, "discretion"),
    "DiscretionPriceType": (codes.OTHER, "discretion"),
    "DiscretionPegOffset": (codes.OTHER, "discretion"),
    "TradeNow": (codes.OTHER, "Trade Now"),
    "HandleInst": (codes.INVALID_CROSS, "crosses or retail programs"),
}

# These also depend on the clock or the login's settings, so they stay unless a replace changes their options.
_SETTLED_AT_ENTRY = {"expires_ns": ("ExpireTime",), "self_trade": ("AIQStrategy", "AIQGroupID")}


def read_options(layout: Layout, message: bytes) -> Options:
    try:
        return messages.read_appendage(message[layout.size :])
    except ValueError as error:
        raise Reject(codes.OTHER, f"malformed appendage: {error}") from None


def check_allowed(layout: Layout, options: Options) -> None:
    for name in options:
        if name not in _ALLOWED[layout]:
            code = codes.ROUTING_NOT_ALLOWED if name == "Route" else codes.OTHER
            raise Reject(code, f"{layout.name} cannot carry the option {name}")


def without_defaults(options: Options) -> Options:
    return {name: value for name, value in options.items() if value not in _DEFAULTS.get(name, (0,))}


def check_order(tif: bytes, display: bytes, iso: bytes, offered: frozenset[TimeInForce]) -> TimeInForce:
    """Check the letters that an Enter and a Replace share."""
    if display not in b"YNA":
        raise Reject(codes.INVALID_DISPLAY, f"Display {shown(display)} is not Y, N or A")
    if iso not in b"YN":
        raise Reject(codes.ISO_NOT_ALLOWED, f"ISO {shown(iso)} is not Y or N")
    if (time_in_force := _times_in_force(offered).get(tif)) is None:
        *others, last = map(bytes.decode, _times_in_force(offered))
        raise Reject(
            codes.OTHER, f"TimeInForce {shown(tif)} is not offered: use {', '.join(others)} or {last}"
        )
    return time_in_force


@cache
def _times_in_force(offered: frozenset[TimeInForce]) -> dict[bytes, TimeInForce]:
    meanings = ((letter, fields.on_venue(each, offered)) for letter, each in codes.TIMES_IN_FORCE.items())
    return {letter: each for letter, each in meanings if each is not None}


@lru_cache(maxsize=1 << 16)
def entry(
    symbol: bytes,
    side: bytes,
    tif: bytes,
    display: bytes,
    capacity: bytes,
    iso: bytes,
    cross_type: bytes,
    offered: frozenset[TimeInForce],
) -> tuple[str, Side, TimeInForce, bool]:
    """Check an Enter's symbol and letters, and say whether they are a plain order's.

    A client sends the same few all day, so they are remembered.
    """
    time_in_force = check_order(tif, display, iso, offered)
    if capacity not in b"APRO":
        raise Reject(codes.OTHER, f"Capacity {shown(capacity)} is not A, P, R or O")
    if cross_type != b"N":
        raise Reject(codes.INVALID_CROSS, f"CrossType {shown(cross_type)} is not offered: use N")
    plain = display != b"N" and iso == b"N" and time_in_force is not TimeInForce.GTT
    return symbol.rstrip(b" ").decode("latin-1"), fields.side(side), time_in_force, plain


def instructions(
    session: Session, symbol: str, time_in_force: TimeInForce, display: bytes, iso: bytes, options: Options
) -> Instructions | None:
    """The options must be without their defaults."""
    round_lot = session.venue.book(symbol).instrument.round_lot
    for name, value in options.items():
        if name in _NOT_OFFERED:
            code, feature = _NOT_OFFERED[name]
            raise Reject(code, f"{name} {value!r}: the venue does not offer {feature}")
    minimum = int(options.get("MinQty", 0))
    if minimum % round_lot:
        raise Refusal(Reason.MINIMUM_QUANTITY, f"MinQty {minimum} is not in round lots of {round_lot}")
    for name, letter in (("PostOnly", "P"), ("SharesLocated", "Y")):
        if options.get(name, letter) != letter:
            raise Reject(codes.OTHER, f"{name} {options[name]!r} is not {letter} or N")
    terms = Instructions(
        hidden=display == b"N",
        post_only="PostOnly" in options,
        minimum_quantity=minimum,
        self_trade=_self_trade(session.login, options),
        cancel_group=int(options.get("GroupID", 0)),
        intermarket_sweep=fields.sweeps(session, iso),
        reserve=_reserve(options),
        peg=_peg(session, options),
        peg_offset=int(options.get("PegOffset", 0)) * PRICE_UNIT,
        expires_ns=_expiry_ns(session, time_in_force, options),
    )
    return None if terms == PLAIN else terms


def carry_over(
    order: Order, before: Options, after: Options, terms: Instructions | None
) -> Instructions | None:
    """The instructions of an order's replacement, given those that its options would have on a new order."""
    kept = {
        field: getattr(order.terms, field)
        for field, names in _SETTLED_AT_ENTRY.items()
        if all(before.get(name) == after.get(name) for name in names)
    }
    terms = structs.replace(terms or PLAIN, **kept)
    return None if terms == PLAIN else terms


def _reserve(options: Options) -> Reserve | None:
    max_floor, random_range = int(options.get("MaxFloor", 0)), int(options.get("RandomReserves", 0))
    if random_range and not max_floor:
        raise Refusal(Reason.RESERVE, f"RandomReserves {random_range} needs a MaxFloor to vary around")
    return Reserve.around(max_floor, random_range) if max_floor else None


def _peg(session: Session, options: Options) -> Peg | None:
    letter = options.get("PriceType")
    if letter is not None and str(letter) not in "PMRQm":
        raise Reject(codes.INVALID_PEG_TYPE, f"PriceType {letter!r} is not one of OUCH's")
    for name in ("PriceType", "PegOffset"):
        if name in options and "peg" not in session.venue.rules.honours:
            text = f"{name} {options[name]!r}: the venue does not offer pegged orders"
            raise Reject(codes.PEGGING_NOT_ALLOWED, text)
    if letter is not None and letter not in codes.PEGS:
        raise Reject(codes.INVALID_PEG_TYPE, f"PriceType {letter!r} is not offered: use L, M or R")
    return codes.PEGS.get(str(letter))


def _expiry_ns(session: Session, time_in_force: TimeInForce, options: Options) -> int:
    lifetime_s = int(options.get("ExpireTime", 0))
    if time_in_force is not TimeInForce.GTT:
        if lifetime_s:
            raise Reject(codes.OTHER, f"ExpireTime {lifetime_s} is only for TimeInForce 6")
        return 0
    if not 0 < lifetime_s <= MAX_LIFETIME_S:
        text = f"TimeInForce 6 needs an ExpireTime from 1 to {MAX_LIFETIME_S:,} seconds, not {lifetime_s}"
        raise Reject(codes.OTHER, text)
    return fields.expiry_ns(session, lifetime_s)


def _self_trade(login: Login, options: Options) -> SelfTrade | None:
    strategy, group = options.get("AIQStrategy"), str(options.get("AIQGroupID", ""))
    if strategy is None:
        return login.self_trade and SelfTrade(login.self_trade.action, login.self_trade.level, group)
    if strategy == "N":
        return None
    if strategy not in codes.AIQ_STRATEGIES:
        raise Reject(codes.INVALID_AIQ, f"AIQStrategy {strategy!r} is not one of OUCH's")
    return SelfTrade(*codes.AIQ_STRATEGIES[str(strategy)], group)
