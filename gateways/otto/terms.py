"""From an OTTO order's fields to the exchange's commands. What the venue lacks is refused."""

from collections.abc import Mapping
from typing import TypeVar

from msgspec import structs

from exchange.commands import CrossSide, EnterCross, EnterOrder, ReplaceOrder
from exchange.order import Order
from exchange.terms import AuctionKind, Exposure, Instructions, Reserve, Role, Routing, TimeInForce
from exchange.venue import Venue
from gateways.binary import Reject, Value
from gateways.nasdaq_options import CAPACITIES
from gateways.otto import codes
from gateways.otto.messages import MEMO, NEW_LONG
from gateways.session import Session

Request = Mapping[str, Value]
T = TypeVar("T")

# What the short form, a cross's side and a replace leave unsaid.
_DEFAULTS = NEW_LONG.blank() | {
    "ALOInst": "N",
    "OrderType": "L",
    "TIF": "I",
    "DisplayWhen": "N",
    "DisplayMethod": "N",
}
_FIRM, _GIVE_UP, _CMTA, _SIDE, _PRICE, _QUANTITY = (1 << bit for bit in range(6))


def symbol(venue: Venue, request: Request) -> str:
    if (known := venue.symbols.get(int(request["InstrumentId"]))) is None:
        raise Reject(
            codes.INSTRUMENT, f"InstrumentId {request['InstrumentId']} is not a simple series of {venue.name}"
        )
    return known


def new_order(session: Session, firm: str, given: Request) -> EnterOrder:
    request = {**_DEFAULTS, **given}
    _refuse_flex(request)
    name = symbol(session.venue, request)
    if request["PreferredParty"]:
        raise Reject(
            codes.PREFERENCING, f"PreferredParty {request['PreferredParty']!r}: preferencing is not offered"
        )
    if request["MinQty"] not in (0, request["Quantity"]):
        raise Reject(codes.MINIMUM_QUANTITY, f"MinQty {request['MinQty']} is neither 0 nor the Quantity")
    time_in_force = _choose(request, "TIF", codes.TIMES_IN_FORCE, codes.TIF)
    role, auction = _auction_role(session.venue, request)
    terms = _common(session, request)
    terms = structs.replace(
        terms,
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
    return ReplaceOrder(
        order.session,
        order.ref,
        str(request["ClOrdId"]),
        order.side,
        int(request["Quantity"]),
        _price(request),
        # A cross is entered without one.
        order.time_in_force if order.terms.role is Role.CONTRA else time_in_force,
        _with_routing(order.terms, request),
        MEMO.encode({**MEMO.decode(order.memo), **request}),
        renumber=True,
    )


def new_cross(session: Session, firm: str, request: Request) -> EnterCross:
    _refuse_flex(request)
    name = symbol(session.venue, request)
    kind = _choose(request, "CrossType", {"A": None, **codes.CROSSES}, codes.CROSS_TYPE)
    auctions = {letter: each for letter, each in codes.AUCTIONS.items() if each is not AuctionKind.BLOCK}
    kind = _choose(request, "AuctionType", auctions if kind is None else {"N": kind}, codes.AUCTION_TYPE)
    _choose(request, "PriceProtection", dict.fromkeys("LN"), codes.PRICE_PROTECTION)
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
    if not request["ClOrdId"]:
        raise Reject(codes.CLIENT_ORDER_ID, "a ClOrdId is blank")
    if request["StockLegShortSale"] not in ("N", " ", ""):
        raise Reject(
            codes.SHORT_SALE, f"StockLegShortSale {request['StockLegShortSale']!r} needs a stock leg"
        )
    return Instructions(
        self_trade=session.login.self_trade,
        capacity=_choose(request, "Capacity", CAPACITIES, codes.CAPACITY),
        intermarket_sweep=_choose(request, "ISO", {"N": False, "I": True}, codes.ISO),
    )


def _with_routing(terms: Instructions, request: Request) -> Instructions:
    """National protection routes an order that can. Local protection cancels it at the away price."""
    national = _choose(request, "PriceProtection", {"L": False, "N": True}, codes.PRICE_PROTECTION)
    routes = national and terms.role is Role.ORDER and not (terms.intermarket_sweep or terms.post_only)
    return structs.replace(terms, routing=Routing.ONCE if routes else Routing.NEVER)


def _price(request: Request) -> int | None:
    if _choose(request, "OrderType", {"L": True, "M": False}, codes.ORDER_TYPE):
        return int(request["Price"])
    if request["Price"]:
        raise Reject(codes.PRICE, "a market order's Price must be 0")
    return None


def _refuse_flex(request: Request) -> None:
    if request["NumFlexLegs"]:
        raise Reject(codes.LEG_COUNT, f"NumFlexLegs {request['NumFlexLegs']}: FLEX orders are not offered")
    if request["AuctionType"] in ("E", "X"):
        raise Reject(codes.AUCTION_TYPE, "complex exposure and FLEX auctions are not offered")
    if request["AuctionDuration"]:
        raise Reject(codes.AUCTION_DURATION, "AuctionDuration is for FLEX auctions, which are not offered")


def _auction_role(venue: Venue, request: Request) -> tuple[Role, AuctionKind | None]:
    kind, number = (
        _choose(request, "AuctionType", {"N": None, **codes.AUCTIONS}, codes.AUCTION_TYPE),
        request["AuctionId"],
    )
    if number and number not in venue.auctions:
        raise Reject(codes.AUCTION_ID, f"no auction {number} is running")
    if number:
        # The AuctionType of a response is unconfirmed, so none is taken as the auction's own.
        return Role.RESPONSE, kind or venue.auctions[int(number)].kind
    if kind not in (None, AuctionKind.BLOCK):
        raise Reject(
            codes.AUCTION_ID, f"a {kind} starts with a cross, and a response to one needs its AuctionId"
        )
    return (Role.ORDER if kind is None else Role.AGENCY), kind


def _reserve(request: Request) -> Reserve | None:
    first, low, high = (int(request[name]) for name in ("DisplayQty", "DisplayLowQty", "DisplayHighQty"))
    if not first:
        if request["DisplayWhen"] in ("I", "E") or request["DisplayMethod"] in ("I", "R") or low or high:
            raise Reject(codes.RESERVE, "the refresh fields need a DisplayQty")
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
    if mask >> 6:
        raise Reject(
            codes.DISCLOSURE_MASK, f"DisclosureMask {mask} sets a bit above the six that OTTO defines"
        )
    side, price, quantity = (bool(mask & bit) or not hides for bit in (_SIDE, _PRICE, _QUANTITY))
    give_up = int(request["OCCAccount"]) if mask & _GIVE_UP else 0
    return Exposure(
        side, price, quantity, bool(mask & _FIRM), give_up, int(request["CMTA"]) if mask & _CMTA else 0
    )


def _choose(request: Request, name: str, choices: Mapping[str, T], code: int) -> T:
    if request[name] not in choices:
        raise Reject(code, f"{name} {request[name]!r} is not one of {', '.join(choices)}")
    return choices[str(request[name])]
