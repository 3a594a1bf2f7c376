"""From an OTTO order's fields to the exchange's commands. What the venue lacks is refused."""

from collections.abc import Mapping
from typing import TypeVar

from msgspec import structs

from exchange.commands import CrossSide, EnterCross, EnterOrder, ReplaceOrder
from exchange.orders.order import Order
from exchange.prices import format_price
from exchange.terms import AuctionKind, Exposure, Instructions, Reserve, Role, Routing, TimeInForce
from exchange.venue import Venue
from gateways.binary import Reject, Value
from gateways.nasdaq.options import CAPACITIES
from gateways.otto import codes
from gateways.otto.messages import MEMO, NEW_LONG
from gateways.session import Session

Request = Mapping[str, Value]
T = TypeVar("T")

# What the short form and a cross's side leave unsaid.
_DEFAULTS = {
    **NEW_LONG.blank(),
    **dict.fromkeys(("ALOInst", "DisplayWhen", "DisplayMethod", "StockLegShortSale"), "N"),
    "OrderType": "L",
    "TIF": "I",
}
# The bits of DisclosureMask.
_FIRM, _GIVE_UP, _CMTA, _SIDE, _PRICE, _QUANTITY = (1 << bit for bit in range(6))
_NOT_APPLICABLE = ("N", " ")


def symbol(venue: Venue, request: Request) -> str:
    number = int(request["InstrumentId"])
    if number not in venue.symbols:
        raise Reject(codes.INSTRUMENT, f"InstrumentId {number} is not a simple series of {venue.name}")
    return venue.symbols[number]


def scope(venue: Venue, request: Request) -> tuple[str | None, str | None]:
    """The series and the class that a mass cancel names. No filter is ignored, or it would cancel more."""
    kind, product, instrument = request["Scope"], request["ProductId"], request["InstrumentId"]
    underlying = request["UnderlyingSymbol"]
    if kind == "F" and not (product or instrument or underlying):
        return None, None
    if kind == "I" and not product:
        name = symbol(venue, request)
        if underlying in ("", venue.books[name].series.underlying):
            return name, None
    if kind != "P" or instrument:
        given = f"ProductId {product}, InstrumentId {instrument} and UnderlyingSymbol {underlying!r}"
        raise Reject(codes.SCOPE, f"Scope {kind!r} does not fit {given}")
    for name, class_id in venue.classes.items():
        if (class_id == product) if product else (name == underlying):
            return None, name
    raise Reject(codes.PRODUCT, f"{venue.name} has no product {product or underlying!r}")


def new_order(session: Session, firm: str, given: Request) -> EnterOrder:
    request = {**_DEFAULTS, **given}
    _refuse_flex(request)
    name = symbol(session.venue, request)
    if party := request["PreferredParty"]:
        raise Reject(codes.PREFERENCING, f"PreferredParty {party!r}: preferencing is not offered")
    if request["MinQty"] not in (0, request["Quantity"]):
        raise Reject(codes.MINIMUM_QUANTITY, f"MinQty {request['MinQty']} is neither 0 nor the Quantity")
    time_in_force = _choose(request, "TIF", codes.TIMES_IN_FORCE, codes.TIF)
    role, auction = _auction_role(session.venue, request)
    if role is Role.AGENCY and "DisclosureMask" not in given:
        raise Reject(codes.AUCTION_TYPE, "AuctionType 'B' starts a Block only in the long form")
    terms = structs.replace(
        _common(session, request),
        post_only=_choose(request, "ALOInst", {"N": False, "Y": True}, codes.ALO),
        all_or_none=bool(request["MinQty"]) or (role is Role.AGENCY and time_in_force is TimeInForce.FOK),
        reserve=_reserve(request),
        role=role,
        auction=auction,
        auction_id=int(request["AuctionId"]),
        exposure=_exposure(request, hides=True) if role is Role.AGENCY else None,
    )
    return EnterOrder(
        session.name,
        str(request["ClOrdId"]),
        session.venue.name,
        firm,
        name,
        _choose(request, "Side", codes.SIDES, codes.SIDE),
        int(request["Quantity"]),
        _price(request),
        time_in_force,
        _with_routing(terms, request),
        MEMO.encode(request),
    )


def replacement(order: Order, request: Request) -> ReplaceOrder:
    time_in_force = _choose(request, "TIF", codes.TIMES_IN_FORCE, codes.TIF)
    quantity, price, memo = int(request["Quantity"]), _price(request), MEMO.decode(order.memo)
    # An order that only shrinks keeps its time, so one that has been routed is not routed again.
    unchanged = (price, request["PriceProtection"]) == (order.price, memo["PriceProtection"])
    terms = order.terms if unchanged and quantity <= order.quantity else _with_routing(order.terms, request)
    return ReplaceOrder(
        order.session,
        order.ref,
        str(request["ClOrdId"]),
        order.side,
        quantity,
        price,
        # A cross has no TIF, so that of a contra side's replace means nothing.
        order.time_in_force if order.terms.role is Role.CONTRA else time_in_force,
        terms,
        MEMO.encode({**memo, **request}),
        renumber=True,
    )


def new_cross(session: Session, firm: str, request: Request) -> EnterCross:
    _refuse_flex(request)
    name = symbol(session.venue, request)
    at_once = _choose(request, "CrossType", {"A": None, **codes.CROSSES}, codes.CROSS_TYPE)
    kinds = codes.CROSS_AUCTIONS if at_once is None else {"N": at_once}
    kind = _choose(request, "AuctionType", kinds, codes.AUCTION_TYPE)
    _is_national(request)  # only checked: a cross never routes
    side = _choose(request, "Side", codes.SIDES, codes.SIDE)
    sides = _cross_side(session, request, "Primary"), _cross_side(session, request, "Contra")
    return EnterCross(
        session.name, session.venue.name, firm, name, kind, side, *sides, int(request["AuctionAllocPct"])
    )


def _cross_side(session: Session, cross: Request, prefix: str) -> CrossSide:
    own = {name.removeprefix(prefix): value for name, value in cross.items() if name.startswith(prefix)}
    request = {**_DEFAULTS, **cross, **own}
    terms = structs.replace(_common(session, request), exposure=_exposure(request, hides=False))
    return CrossSide(
        str(request["ClOrdId"]), int(request["Quantity"]), _price(request), terms, MEMO.encode(request)
    )


def _common(session: Session, request: Request) -> Instructions:
    _refuse_legs(request)
    if (mask := int(request["DisclosureMask"])) >> 6:
        raise Reject(codes.DISCLOSURE_MASK, f"DisclosureMask {mask} sets a bit above the six that OTTO has")
    return Instructions(
        self_trade=session.login.self_trade,
        capacity=_choose(request, "Capacity", CAPACITIES, codes.CAPACITY),
        intermarket_sweep=_choose(request, "ISO", {"N": False, "I": True}, codes.ISO),
    )


def _with_routing(terms: Instructions, request: Request) -> Instructions:
    """National protection routes an order that can. Local protection cancels it at the away price."""
    can_route = terms.role is Role.ORDER and not (terms.intermarket_sweep or terms.post_only)
    routes = _is_national(request) and can_route
    return structs.replace(terms, routing=Routing.ONCE if routes else Routing.NEVER)


def _is_national(request: Request) -> bool:
    return _choose(request, "PriceProtection", {"L": False, "N": True}, codes.PRICE_PROTECTION)


def _price(request: Request) -> int | None:
    if _choose(request, "OrderType", {"L": True, "M": False}, codes.ORDER_TYPE):
        return int(request["Price"])
    if price := int(request["Price"]):
        raise Reject(codes.PRICE, f"a market order's Price must be 0, not {format_price(price)}")
    return None


def _refuse_legs(request: Request) -> None:
    """A simple order has one leg, and it is not stock."""
    if (marking := request["StockLegShortSale"]) not in _NOT_APPLICABLE:
        raise Reject(codes.SHORT_SALE, f"StockLegShortSale {marking!r} needs a stock leg")
    if mpid := request["StockLegMpid"]:
        raise Reject(codes.MPID, f"StockLegMpid {mpid!r} needs a stock leg")
    if (capacity := request["StockCapacity"]) not in ("P", "A", "R", " "):
        raise Reject(codes.CAPACITY, f"StockCapacity {capacity!r} is not P, A, R or a space")
    if (mask := int(request["PositionEffectMask"])) > 1:
        raise Reject(codes.POSITION_EFFECT, f"PositionEffectMask {mask} is not 1 (open) or 0 (close)")


def _refuse_flex(request: Request) -> None:
    if request["NumFlexLegs"]:
        raise Reject(codes.LEG_COUNT, f"NumFlexLegs {request['NumFlexLegs']}: FLEX orders are not offered")
    if (kind := request["AuctionType"]) in ("E", "X"):
        raise Reject(codes.AUCTION_TYPE, f"AuctionType {kind!r}: complex and FLEX auctions are not offered")
    if duration := request["AuctionDuration"]:
        raise Reject(codes.AUCTION_DURATION, f"AuctionDuration {duration}: FLEX auctions are not offered")


def _auction_role(venue: Venue, request: Request) -> tuple[Role, AuctionKind | None]:
    kind = _choose(request, "AuctionType", {"N": None, **codes.AUCTIONS}, codes.AUCTION_TYPE)
    if number := int(request["AuctionId"]):
        if number not in venue.auctions:
            raise Reject(codes.AUCTION_ID, f"AuctionId {number} is not that of a running auction")
        # What a response should carry is unconfirmed, so N stands for the auction's own type.
        return Role.RESPONSE, kind or venue.auctions[number].kind
    if kind not in (None, AuctionKind.BLOCK):
        raise Reject(codes.AUCTION_ID, f"a {kind} starts with a cross, and a response needs its AuctionId")
    return (Role.ORDER if kind is None else Role.AGENCY), kind


def _reserve(request: Request) -> Reserve | None:
    first, low, high = (int(request[name]) for name in ("DisplayQty", "DisplayLowQty", "DisplayHighQty"))
    if not first:
        when, method = request["DisplayWhen"], request["DisplayMethod"]
        if when not in _NOT_APPLICABLE or method not in _NOT_APPLICABLE or low or high:
            given = f"DisplayWhen {when!r}, DisplayMethod {method!r} and refills from {low} to {high}"
            raise Reject(codes.RESERVE, f"{given} need a DisplayQty")
        return None
    each_trade = _choose(request, "DisplayWhen", {"I": True, "E": False}, codes.RESERVE)
    if _choose(request, "DisplayMethod", {"I": False, "R": True}, codes.RESERVE):
        return Reserve(first, low, high, each_trade)
    if low or high:
        raise Reject(codes.RESERVE, "DisplayLowQty and DisplayHighQty need DisplayMethod R")
    return Reserve(first, first, first, each_trade)


def _exposure(request: Request, hides: bool) -> Exposure:
    """Only a Block can hide its side, price and size."""
    mask = int(request["DisclosureMask"])
    side, price, quantity = (bool(mask & bit) or not hides for bit in (_SIDE, _PRICE, _QUANTITY))
    give_up = int(request["OCCAccount"]) if mask & _GIVE_UP else 0
    cmta = int(request["CMTA"]) if mask & _CMTA else 0
    return Exposure(side, price, quantity, bool(mask & _FIRM), give_up, cmta)


def _choose(request: Request, name: str, choices: Mapping[str, T], code: int) -> T:
    if request[name] not in choices:
        raise Reject(code, f"{name} {request[name]!r} is not one of {', '.join(choices)}")
    return choices[str(request[name])]
