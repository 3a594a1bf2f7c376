"""From an ISE order's fields to the exchange's terms. A tag that ISE does not list is ignored."""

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
from gateways.fix import terms
from gateways.fix.codec import Fields
from gateways.fix.ise.table import DICTIONARY
from gateways.fix.session import FixSession
from gateways.fix.validation import shown

UNKNOWN_SECURITY, TAG_MISSING = 2, 5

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
_LONGEST = {11: 30, 548: 20, 1: 10, 58: 13, 76: 5, 439: 5, 440: 4, 44: 10}
_NOT_OFFERED = {
    79: "preferencing",
    110: "minimum quantity",
    9210: "requests for PRISM",
    9211: "requests for PRISM",
    9379: "FLEX auctions",
}

name = DICTIONARY.name


class BusinessReject(Exception):
    """A request that cannot even be named in an Execution Report."""

    def __init__(self, reason: int, text: str) -> None:
        super().__init__(text)
        self.reason = reason
        self.text = text


def require(fields: Fields, tags: Iterable[int], when: str = "") -> None:
    for tag in tags:
        if tag not in fields:
            raise BusinessReject(TAG_MISSING, f"{name(tag)} is required {when}".strip())


def require_what_depends(fields: Fields) -> None:
    kind = fields[40]
    require(fields, [44] * (kind in (b"2", b"4")), "on a limit order")
    require(fields, [99] * (kind in (b"3", b"4")), "on a stop order")
    require(fields, [432] * (fields.get(59) == b"6"), "on a GTD order")
    require(fields, [440] * (fields[204] in (b"4", b"5")), "of a market maker")
    require(fields, [9043] * (9044 in fields), "with a StepUpPrice")
    require(fields, [9044] * (fields.get(9043) == b"2"), "with StepUpPriceType 2")


def symbol(venue: Venue, fields: Fields) -> str:
    try:
        strike, expiry = terms.decimal(fields[202], name(202)), _date(fields, 541)
    except Refusal as refusal:
        raise BusinessReject(UNKNOWN_SECURITY, refusal.text) from None
    named = series_symbol(fields[55].decode("latin-1"), expiry, fields[201] == b"1", strike)
    book = venue.books.get(named)
    if book is None or (book.series.strike, book.series.expiry) != (strike, expiry):
        raise BusinessReject(UNKNOWN_SECURITY, f"UNKNOWN SYMBOL: {venue.name} does not list {named[:60]}")
    return named


def check_fields(session: FixSession, fields: Fields) -> None:
    """What a single order and a cross's side must both get right."""
    for tag, feature in _NOT_OFFERED.items():
        if tag in fields and tag not in session.login.ignored_tags:
            raise Refusal(Reason.NOT_OFFERED, f"{name(tag)}: the venue does not offer {feature}")
    if fields.get(9373) == b"X":
        raise Refusal(Reason.NOT_OFFERED, f"{name(9373)} X: the venue does not offer FLEX auctions")
    check_lengths(fields)
    for tag in (38, 76, 439):
        if not fields.get(tag, b"0").isdigit():
            raise Refusal(
                Reason.QUANTITY if tag == 38 else Reason.INVALID,
                f"{name(tag)} {shown(fields[tag])} is not digits",
            )
    code = _EXCHANGE_CODES.get(session.port.comp_id)
    if code is not None and fields.get(207, code) != code:
        raise Refusal(
            Reason.INVALID, f"{name(207)} is {shown(fields[207])}, and this exchange is {code.decode()}"
        )
    if fields[204] not in CAPACITIES:
        raise Refusal(Reason.CAPACITY, f"{name(204)} 7: joint back office is not taken here")


def check_lengths(fields: Fields) -> None:
    for tag, longest in _LONGEST.items():
        if len(fields.get(tag, b"")) > longest:
            raise Refusal(
                Reason.INVALID, f"{name(tag)} {shown(fields[tag])} is longer than {longest} characters"
            )


def price(fields: Fields, tag: int, order_types: tuple[bytes, ...]) -> int | None:
    if tag not in fields:
        return None
    if fields[40] not in order_types:
        raise Refusal(Reason.PRICE, f"{name(tag)} does not go with {name(40)} {shown(fields[40])}")
    return terms.decimal(fields[tag], name(tag))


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
    common, strategy = party(session, fields), fields.get(847, b"")
    return structs.replace(
        common,
        all_or_none=common.all_or_none or (role is Role.AGENCY and fields.get(59) == b"4"),
        post_only=strategy == b"POST",
        reprice=strategy == b"POST",
        routing=_ROUTING.get(strategy, Routing.NEVER),
        stop_price=price(fields, 99, (b"3", b"4")),
        reserve=_reserve(fields),
        good_till=_date(fields, 432) if 432 in fields else None,
        role=role,
        auction=auction,
        auction_id=auction_id,
        exposure=exposure(fields, is_block=True) if role is Role.AGENCY else None,
    )


def exposure(fields: Fields, is_block: bool) -> Exposure:
    flags = set(fields.get(9203, b"").decode().split())
    if flags & set("EH") and len(flags) > 1:
        raise Refusal(Reason.INVALID, f"{name(9203)} {shown(fields[9203])}: E and H stand alone")
    if flags & set("HIPQ") and not is_block:
        raise Refusal(
            Reason.INVALID, f"{name(9203)} {shown(fields[9203])}: H, I, P and Q are for Block orders"
        )
    flags = set("CGMIPQ") if "E" in flags else flags
    # A Block that names any of its side, price and size reveals only those.
    side, limit, size = (flag in flags or not flags & set("HIPQ") for flag in "IPQ")
    give_up, clearing_firm = (
        int(fields.get(tag, 0)) if flag in flags else 0 for tag, flag in ((76, "G"), (439, "M"))
    )
    return Exposure(side, limit, size, "C" in flags, give_up, clearing_firm)


def _auction_role(fields: Fields) -> tuple[Role, AuctionKind | None, int]:
    kind = AUCTIONS.get(fields.get(9373, b""))
    if 9370 in fields:
        if kind is None:
            raise Refusal(Reason.AUCTION, f"{name(9370)} needs an {name(9373)}")
        return Role.RESPONSE, kind, int(fields[9370])
    if kind not in (None, AuctionKind.BLOCK):
        raise Refusal(
            Reason.AUCTION, f"a {kind} starts with a New Order Cross, and a response needs an {name(9370)}"
        )
    return (Role.ORDER if kind is None else Role.AGENCY), kind, 0


def _reserve(fields: Fields) -> Reserve | None:
    if 111 not in fields:
        if 8020 in fields:
            raise Refusal(Reason.RESERVE, f"{name(8020)} needs a {name(111)}")
        return None
    floor, spread = terms.quantity(fields, 111), terms.quantity(fields, 8020) if 8020 in fields else 0
    if 8020 in fields and not 0 < spread < floor:
        raise Refusal(Reason.RESERVE, f"{name(8020)} {spread} must be above 0 and below {name(111)} {floor}")
    return Reserve(floor, floor - spread, floor + spread, fields.get(1083) == b"1")


def _date(fields: Fields, tag: int) -> date:
    try:
        return date.fromisoformat(fields[tag].decode())
    except ValueError:
        raise Refusal(
            Reason.TIME_IN_FORCE, f"{name(tag)} {shown(fields[tag])} is not a day of the calendar"
        ) from None
