"""From an OUCH order's fields and options to the exchange's terms. What the venue lacks is refused."""

from functools import lru_cache

from exchange.refusal import Reason, Refusal
from exchange.terms import PLAIN, Instructions, SelfTrade, Side, TimeInForce
from gateways.binary import Layout, Reject, Value
from gateways.ouch import codes, messages
from gateways.ouch.messages import Options, option_names
from gateways.settings import Login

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
    "PriceType": (codes.PEGGING_NOT_ALLOWED, "pegged orders"),
    "PegOffset": (codes.PEGGING_NOT_ALLOWED, "pegged orders"),
    "DiscretionPrice": (codes.OTHER, "discretion"),
    "DiscretionPriceType": (codes.OTHER, "discretion"),
    "DiscretionPegOffset": (codes.OTHER, "discretion"),
    "RandomReserves": (codes.INVALID_MAX_FLOOR, "reserve orders"),
    "ExpireTime": (codes.OTHER, "orders that expire at a time"),
    "TradeNow": (codes.OTHER, "Trade Now"),
    "HandleInst": (codes.INVALID_CROSS, "crosses or retail programs"),
}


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


def side(letter: bytes) -> Side:
    if letter not in codes.SIDES:
        raise Refusal(Reason.SIDE, f"Side {_shown(letter)} is not B, S, T or E")
    return codes.SIDES[letter]


def price(raw: int) -> int | None:
    return None if raw >= codes.LOWEST_MARKET_PRICE else raw * messages.PRICE_UNIT


def bad_quantity(quantity: int) -> Refusal:
    return Refusal(Reason.QUANTITY, f"Quantity {quantity} is not from 1 to {codes.MAX_QUANTITY:,}")


def check_order(time_in_force: bytes, display: bytes, iso: bytes) -> TimeInForce:
    """Check the letters that an Enter and a Replace share."""
    if display not in b"YNA":
        raise Reject(codes.INVALID_DISPLAY, f"Display {_shown(display)} is not Y, N or A")
    if iso not in b"YN":
        raise Reject(codes.ISO_NOT_ALLOWED, f"ISO {_shown(iso)} is not Y or N")
    if time_in_force not in codes.TIMES_IN_FORCE:
        raise Reject(codes.OTHER, f"TimeInForce {_shown(time_in_force)} is not offered: use 0, 3 or 5")
    return codes.TIMES_IN_FORCE[time_in_force]


@lru_cache(maxsize=1 << 16)
def entry(
    symbol: bytes,
    side_letter: bytes,
    tif: bytes,
    display: bytes,
    capacity: bytes,
    iso: bytes,
    cross_type: bytes,
) -> tuple[str, Side, TimeInForce]:
    """Check an Enter's symbol and letters. A client sends the same few all day, so they are remembered."""
    time_in_force = check_order(tif, display, iso)
    if capacity not in b"APRO":
        raise Reject(codes.OTHER, f"Capacity {_shown(capacity)} is not A, P, R or O")
    if cross_type != b"N":
        raise Reject(codes.INVALID_CROSS, f"CrossType {_shown(cross_type)} is not offered: use N")
    return symbol.rstrip(b" ").decode("latin-1"), side(side_letter), time_in_force


def instructions(
    login: Login, options: Options, display: bytes, quantity: int, round_lot: int
) -> Instructions | None:
    """The options must be without their defaults."""
    _refuse_what_is_not_offered(options, quantity)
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
        self_trade=_self_trade(login, options),
        cancel_group=int(options.get("GroupID", 0)),
    )
    return None if terms == PLAIN else terms


def _refuse_what_is_not_offered(options: Options, quantity: int) -> None:
    for name, value in options.items():
        if name == "PriceType" and str(value) not in "PMRQm":
            raise Reject(codes.INVALID_PEG_TYPE, f"PriceType {value!r} is not one of OUCH's")
        if name in _NOT_OFFERED:
            code, feature = _NOT_OFFERED[name]
            raise Reject(code, f"{name} {value!r}: the venue does not offer {feature}")
        if name == "MaxFloor" and int(value) < quantity:
            raise Reject(
                codes.INVALID_MAX_FLOOR, f"MaxFloor {value}: the venue does not offer reserve orders"
            )


def _self_trade(login: Login, options: Options) -> SelfTrade | None:
    strategy, group = options.get("AIQStrategy"), str(options.get("AIQGroupID", ""))
    if strategy is None:
        return login.self_trade and SelfTrade(login.self_trade.action, login.self_trade.level, group)
    if strategy == "N":
        return None
    if strategy not in codes.AIQ_STRATEGIES:
        raise Reject(codes.INVALID_AIQ, f"AIQStrategy {strategy!r} is not one of OUCH's")
    return SelfTrade(*codes.AIQ_STRATEGIES[str(strategy)], group)


def _shown(letter: bytes) -> str:
    return repr(letter.decode("latin-1"))
