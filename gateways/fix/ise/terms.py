"""From an ISE order's fields to the exchange's terms."""

from collections.abc import Iterable
from datetime import date

from msgspec import structs

from exchange.options.series import series_symbol
from exchange.refusal import Reason, Refusal
from exchange.terms import (
    AuctionKind,
    Capacity,
    Exposure,
    Instructions,
    Reserve,
    Role,
    Routing,
    Side,
    TimeInForce,
)
from exchange.venue import Venue
from gateways.fix import codec
from gateways.fix.codec import Fields
from gateways.fix.ise.table import DICTIONARY, ECHOED_TAGS
from gateways.fix.session import FixSession
from gateways.fix.terms import decimal, quantity
from gateways.fix.validation import shown
from gateways.settings import Login

# BusinessRejectReason (380).
OTHER, UNKNOWN_SECURITY, UNSUPPORTED_TYPE, TAG_MISSING = 0, 2, 3, 5

SIDES = {b"1": Side.BUY, b"2": Side.SELL}
TIMES_IN_FORCE = {
    b"0": TimeInForce.DAY,
    b"1": TimeInForce.GTC,
    b"2": TimeInForce.OPENING,
    b"3": TimeInForce.IOC,
    b"4": TimeInForce.FOK,
    b"6": TimeInForce.GTD,
}
CAPACITIES = {
    b"0": Capacity.CUSTOMER,
    b"1": Capacity.FIRM,
    b"2": Capacity.BROKER_DEALER,
    b"4": Capacity.AWAY_MARKET_MAKER,
    b"5": Capacity.MARKET_MAKER,
    b"8": Capacity.PROFESSIONAL,
}
AUCTIONS = {
    b"B": AuctionKind.BLOCK,
    b"P": AuctionKind.PIM,
    b"F": AuctionKind.FACILITATION,
    b"S": AuctionKind.SOLICITATION,
    b"C": AuctionKind.CUSTOMER_CROSS,
    b"Q": AuctionKind.QCC,
}
_ROUTING = {b"FIND": Routing.ONCE, b"SRCH": Routing.ALWAYS}
_EXCHANGE_CODES = {"ISE": b"Y", "GMNI": b"H"}
_LIMIT_TYPES, _STOP_TYPES = (b"2", b"4"), (b"3", b"4")
LONGEST = {11: 30, 548: 20, 1: 10, 58: 13, 76: 5, 439: 5, 440: 4, 44: 10}
_MAX_MEMO_BYTES = 2048
_NOT_OFFERED = {
    79: "preferencing",
    9210: "requests for PRISM",
    9211: "requests for PRISM",
    9379: "FLEX auctions",
}
# The one unlisted tag that is not ignored: its sender would get fills that it has ruled out.
_MIN_QTY = 110

name = DICTIONARY.name


class BusinessReject(Exception):
    """A request that cannot even be named in an Execution Report."""

    def __init__(self, reason: int, text: str) -> None:
        super().__init__(text)
        self.reason = reason
        self.text = text


def heeded_tags(login: Login, kind: bytes) -> frozenset[int]:
    """What ISE lists for a request, less what the login ignores and the request can do without."""
    body = DICTIONARY.messages[kind]
    optional = {*body.tags(), _MIN_QTY} - login.ignored_tags
    return frozenset((*DICTIONARY.header.tags(), *body.required_tags(), *optional))


def only(tags: frozenset[int], fields: Fields) -> Fields:
    return {tag: value for tag, value in fields.items() if tag in tags}


def require(fields: Fields, tags: Iterable[int], when: str = "") -> None:
    for tag in tags:
        if tag not in fields:
            raise BusinessReject(TAG_MISSING, f"{name(tag)} is required {when}".strip())


def require_for_order(fields: Fields) -> None:
    if fields[40] in _LIMIT_TYPES:
        require(fields, [44], "on a limit order")
    if fields[40] in _STOP_TYPES:
        require(fields, [99], "on a stop order")
    if fields.get(59) == b"6":
        require(fields, [432], "on a GTD order")
    require_for_party(fields)


def require_for_party(fields: Fields) -> None:
    """Of a single order, and of a cross's side."""
    if fields[204] in (b"4", b"5"):
        require(fields, [440], "of a market maker")
    if 9044 in fields:
        require(fields, [9043], f"with a {name(9044)}")
    if fields.get(9043) == b"2":
        require(fields, [9044], f"with {name(9043)} 2")


def ref(fields: Fields) -> str:
    """One that is too long is refused, so no more of it need be kept."""
    return fields[11][:64].decode("latin-1")


def firm(session: FixSession, fields: Fields) -> str:
    return session.identifier(name(50), fields.get(50, b"").decode("latin-1"))


def symbol(venue: Venue, fields: Fields) -> str:
    try:
        strike, expiry = decimal(fields[202], name(202)), _date(fields, 541)
    except Refusal as refusal:
        raise BusinessReject(UNKNOWN_SECURITY, f"UNKNOWN SYMBOL: {refusal.text}") from None
    root, is_call = fields[55].decode("latin-1"), fields[201] == b"1"
    named = series_symbol(root, expiry, is_call, strike)
    book = venue.books.get(named)
    # A symbol leaves out the century, and the strike's smallest decimals.
    if book is None or (book.series.strike, book.series.expiry) != (strike, expiry):
        series = f"{root[:40]} {expiry} {fields[202].decode()} {'call' if is_call else 'put'}"
        raise BusinessReject(UNKNOWN_SECURITY, f"UNKNOWN SYMBOL: {venue.name} does not list the {series}")
    return named


def names_series(venue: Venue, fields: Fields, wanted: str) -> bool:
    try:
        return symbol(venue, fields) == wanted
    except BusinessReject:
        return False


def check_fields(session: FixSession, fields: Fields) -> None:
    """What a single order and a cross's side must both get right."""
    _check_offered(fields)
    check_lengths(fields)
    if not fields[38].isdigit():
        raise Refusal(Reason.QUANTITY, f"{name(38)} {shown(fields[38])} is not digits")
    for tag, least in ((76, 1), (439, 0)):
        if tag in fields and not (fields[tag].isdigit() and int(fields[tag]) >= least):
            text = f"{name(tag)} {shown(fields[tag])} is not a number from {least} to 99999"
            raise Refusal(Reason.INVALID, text)
    code = _EXCHANGE_CODES.get(session.port.comp_id)
    if code is not None and fields.get(207, code) != code:
        text = f"{name(207)} is {shown(fields[207])}, and this exchange is {code.decode()}"
        raise Refusal(Reason.INVALID, text)
    if fields[204] not in CAPACITIES:
        raise Refusal(Reason.CAPACITY, f"{name(204)} 7: joint back office is not taken here")


def check_lengths(fields: Fields) -> None:
    for tag, longest in LONGEST.items():
        if len(fields.get(tag, b"")) > longest:
            text = f"{name(tag)} {shown(fields[tag])} is longer than {longest} characters"
            raise Refusal(Reason.INVALID, text)


def limit_price(fields: Fields) -> int | None:
    return _price(fields, 44, _LIMIT_TYPES)


def time_in_force(fields: Fields) -> TimeInForce:
    return TIMES_IN_FORCE[fields.get(59, b"0")]


def memo(session: FixSession, fields: Fields) -> bytes:
    """The route back, and the fields that each of the order's reports repeats."""
    echoed = session.route(fields) + codec.join((tag, fields[tag]) for tag in ECHOED_TAGS if tag in fields)
    if len(echoed) > _MAX_MEMO_BYTES:
        text = f"the fields that reports repeat come to more than {_MAX_MEMO_BYTES} bytes"
        raise Refusal(Reason.INVALID, text)
    return echoed + b"167=OPT\x01"


def party(session: FixSession, fields: Fields) -> Instructions:
    """The instructions that a single order and a cross's side share."""
    exec_insts = fields.get(18, b"").split()
    if len(exec_insts) > 1:
        raise Refusal(Reason.INVALID, f"{name(18)} takes one value, not {shown(fields[18])}")
    return Instructions(
        self_trade=session.login.self_trade,
        capacity=CAPACITIES[fields[204]],
        all_or_none=b"G" in exec_insts,
        intermarket_sweep=b"f" in exec_insts,
    )


def instructions(session: FixSession, fields: Fields) -> Instructions:
    for tag in (9043, 9044, 9204):
        if tag in fields:
            raise Refusal(Reason.NOT_OFFERED, f"{name(tag)} belongs on a New Order Cross")
    role, auction, auction_id = _auction_role(fields)
    if 9203 in fields and role is not Role.AGENCY:
        raise Refusal(Reason.NOT_OFFERED, f"{name(9203)}: the only single order that is exposed is a Block")
    common, strategy = party(session, fields), fields.get(847, b"")
    return structs.replace(
        common,
        all_or_none=common.all_or_none or (role is Role.AGENCY and fields.get(59) == b"4"),
        post_only=strategy == b"POST",
        reprice=strategy == b"POST",
        routing=_ROUTING.get(strategy, Routing.NEVER),
        stop_price=_price(fields, 99, _STOP_TYPES),
        reserve=_reserve(fields),
        good_till=_date(fields, 432) if 432 in fields else None,
        role=role,
        auction=auction,
        auction_id=auction_id,
        exposure=_exposure(fields) if role is Role.AGENCY else None,
    )


def _check_offered(fields: Fields) -> None:
    for tag, feature in _NOT_OFFERED.items():
        if tag in fields:
            raise Refusal(Reason.NOT_OFFERED, f"{name(tag)}: the venue does not offer {feature}")
    if _MIN_QTY in fields:
        raise Refusal(Reason.NOT_OFFERED, "MinQty (110): the venue does not offer a minimum quantity")
    if fields.get(9373) == b"X":
        raise Refusal(Reason.NOT_OFFERED, f"{name(9373)} X: the venue does not offer FLEX auctions")


def _price(fields: Fields, tag: int, order_types: tuple[bytes, ...]) -> int | None:
    if tag not in fields:
        return None
    if fields[40] not in order_types:
        raise Refusal(Reason.PRICE, f"{name(tag)} does not go with {name(40)} {shown(fields[40])}")
    return decimal(fields[tag], name(tag))


def _exposure(fields: Fields) -> Exposure:
    flags = set(fields.get(9203, b"").decode().split())
    if flags & set("EH") and len(flags) > 1:
        raise Refusal(Reason.INVALID, f"{name(9203)} {shown(fields[9203])}: E and H stand alone")
    if "E" in flags:
        flags = set("CGM")
    # A Block that names any of its side, price and size reveals only those.
    if flags.isdisjoint("HIPQ"):
        flags |= set("IPQ")
    return Exposure(
        side="I" in flags,
        price="P" in flags,
        quantity="Q" in flags,
        identifier="C" in flags,
        give_up=int(fields.get(76, 0)) if "G" in flags else 0,
        clearing_firm=int(fields.get(439, 0)) if "M" in flags else 0,
    )


def _auction_role(fields: Fields) -> tuple[Role, AuctionKind | None, int]:
    kind = AUCTIONS.get(fields.get(9373, b""))
    if 9370 in fields:
        if kind is None:
            raise Refusal(Reason.AUCTION, f"{name(9370)} needs an {name(9373)}")
        return Role.RESPONSE, kind, int(fields[9370])
    if kind not in (None, AuctionKind.BLOCK):
        text = f"a {kind} starts with a New Order Cross, and a response needs an {name(9370)}"
        raise Refusal(Reason.AUCTION, text)
    return (Role.ORDER if kind is None else Role.AGENCY), kind, 0


def _reserve(fields: Fields) -> Reserve | None:
    if 111 not in fields:
        for tag in (1083, 8020):
            if tag in fields:
                raise Refusal(Reason.RESERVE, f"{name(tag)} needs a {name(111)}")
        return None
    floor, spread = quantity(fields, 111), quantity(fields, 8020) if 8020 in fields else 0
    if 8020 in fields and not 0 < spread < floor:
        raise Refusal(Reason.RESERVE, f"{name(8020)} {spread} must be above 0 and below {name(111)} {floor}")
    return Reserve(floor, floor - spread, floor + spread, fields.get(1083) == b"1")


def _date(fields: Fields, tag: int) -> date:
    try:
        return date.fromisoformat(fields[tag].decode())
    except ValueError:
        text = f"{name(tag)} {shown(fields[tag])} is not a day of the calendar"
        raise Refusal(Reason.TIME_IN_FORCE, text) from None
