"""From a new order in Cboe's letters to the exchange's terms."""

import re

from exchange.clock import in_new_york
from exchange.commands import EnterOrder
from exchange.prices import format_price
from exchange.refusal import Reason, Refusal
from exchange.terms import (
    RESTING,
    Capacity,
    Instructions,
    Reserve,
    Routing,
    SelfTrade,
    SelfTradeAction,
    SelfTradeLevel,
    Side,
    Sliding,
    TimeInForce,
)
from gateways.cboe.reasons import ADMIN, LetteredRefusal
from gateways.cboe.requests import Naming, OrderRequest, check_id, choose, one_of, pack, quoted
from gateways.cboe.routing import is_bzx, routing
from gateways.cboe.series import book_named
from gateways.session import Session

SIDES = {"1": Side.BUY, "2": Side.SELL}
SIDE_LETTERS = {side: letter for letter, side in SIDES.items()}
CAPACITIES = {
    "C": Capacity.CUSTOMER,
    "U": Capacity.PROFESSIONAL,
    "F": Capacity.FIRM,
    "B": Capacity.BROKER_DEALER,
    "M": Capacity.MARKET_MAKER,
    "N": Capacity.AWAY_MARKET_MAKER,
    "J": Capacity.FIRM,  # a joint back office trades as a firm does
}
# Whether each OrdType has a price, and whether it has a stop price.
ORDER_TYPES = {"1": (False, False), "2": (True, False), "3": (False, True), "4": (True, True)}
TIMES_IN_FORCE = {
    "0": TimeInForce.DAY,
    "1": TimeInForce.GTC,
    "2": TimeInForce.OPENING,
    "3": TimeInForce.IOC,
    "4": TimeInForce.FOK,
    "6": TimeInForce.GTD,
}
_EDGX_SLIDING = {
    "": None,
    "V": None,
    "P": Sliding.ADJUST_ONCE,
    "m": Sliding.ADJUST_REPEATEDLY,
    "R": Sliding.CANCEL_BACK,
}
_BZX_SLIDING = _EDGX_SLIDING | {
    "S": Sliding.ONCE,
    "L": Sliding.ONCE_UNLESS_CROSSING,
    "M": Sliding.REPEATEDLY,
    "N": None,
}
_PREVENT_ACTIONS = {
    "N": SelfTradeAction.CANCEL_NEWEST,
    "O": SelfTradeAction.CANCEL_OLDEST,
    "B": SelfTradeAction.CANCEL_BOTH,
    "S": SelfTradeAction.CANCEL_SMALLEST,
    "D": SelfTradeAction.DECREMENT_LARGEST,
    "d": SelfTradeAction.DECREMENT_LARGEST,
}
_PREVENT_LEVELS = {"F": SelfTradeLevel.MEMBER, "M": SelfTradeLevel.IDENTIFIER}
_PREVENT_MATCH = re.compile("([NOBSDd])([FM])([0-9A-Za-z]?)")
_EDGX_EXEC_INSTS, _BZX_EXEC_INSTS = one_of("", "f", "G"), one_of("", "f")
_POSITIONS, _MARKET_MAKER_POSITIONS = one_of("O", "C"), one_of("", "O", "C", "N")
_ATTRIBUTIONS = one_of("", "N", "Y", "C", "Z")
MAX_CUSTOM_GROUP = 65_535
_LAST_NS = 2**63 - 1


def new_order(session: Session, request: OrderRequest, name: Naming, bulk_port: bool) -> EnterOrder:
    """The request is left as its reports will show it: with its EFID, and with any override."""
    check_id(name("ClOrdID"), request.cl_ord_id)
    venue = session.venue
    book = book_named(venue, request, name)
    request.efid = session.identifier(name("ClearingFirm"), request.efid)
    side = choose(name("Side"), request.side, SIDES)
    check_size(session, request.quantity, name)
    check_prices(request, name)
    _check_offered(request, name)
    choose(name("ExecInst"), request.exec_inst, _BZX_EXEC_INSTS if is_bzx(venue) else _EDGX_EXEC_INSTS)
    _check_labels(session, request, name)
    time_in_force = _time_in_force(session, request, name, bulk_port)
    if request.ord_type == "1" and time_in_force in RESTING and book.is_trading:
        time_in_force, request.time_in_force, request.expire_ns = TimeInForce.IOC, "3", 0
    routes = routing(venue, request, name)
    is_immediate = time_in_force is TimeInForce.IOC
    minimum = request.min_qty if is_immediate and routes is Routing.NEVER else 0
    instructions = Instructions(
        capacity=capacity(session, request, name),
        post_only=request.routing_inst.startswith("P"),
        routing=routes,
        sliding=_sliding(session, request, name, is_immediate and routes is not Routing.NEVER),
        all_or_none=request.exec_inst == "G",
        intermarket_sweep=request.exec_inst == "f",
        minimum_quantity=minimum,
        minimum_in_total=minimum > 0,
        stop_price=request.stop_price,
        reserve=reserve(request, name) if time_in_force in RESTING else None,
        good_till=in_new_york(request.expire_ns).date() if request.expire_ns else None,
        expires_ns=request.expire_ns,
        self_trade=_self_trade(request.prevent_match, name) or session.login.self_trade,
        cancel_group=request.custom_group,
        bulk_port=bulk_port,
    )
    return EnterOrder(
        session.name,
        request.cl_ord_id,
        venue.name,
        request.efid,
        book.instrument.symbol,
        side,
        request.quantity,
        request.price,
        time_in_force,
        instructions,
        pack(request),
    )


def check_size(session: Session, quantity: int, name: Naming) -> None:
    most = session.login.max_order_size
    if not 0 < quantity <= most:
        text = f"{name('OrderQty')} {quantity} is not from 1 to this port's {most:,}"
        raise Refusal(Reason.QUANTITY, text)


def check_prices(request: OrderRequest, name: Naming) -> None:
    needs = choose(name("OrdType"), request.ord_type, ORDER_TYPES)
    for field, price, needed in zip(
        ("Price", "StopPx"), (request.price, request.stop_price), needs, strict=True
    ):
        if needed != (price is not None):
            clash = "is required" if price is None else f"{format_price(price)} does not go"
            raise Refusal(Reason.PRICE, f"{name(field)} {clash} with {name('OrdType')} {request.ord_type}")


def capacity(session: Session, request: OrderRequest, name: Naming) -> Capacity:
    chosen = choose(name("Capacity"), request.capacity, CAPACITIES)
    positions = _MARKET_MAKER_POSITIONS if request.capacity in ("M", "N") else _POSITIONS
    choose(name("OpenClose"), request.open_close, positions)
    if chosen is Capacity.MARKET_MAKER:
        check_market_maker_account(session, request.clearing_account, name)
    return chosen


def check_market_maker_account(session: Session, account: str, name: Naming) -> None:
    """A market maker's accounts are its identifiers. Left out, it is that of the order."""
    member = session.member
    if account and not (member.appointed_in and account in member.identifiers):
        text = f"{name('ClearingAccount')} {quoted(account)} is not this firm's market maker account"
        raise LetteredRefusal(Reason.CAPACITY, text, ADMIN, "L")


def check_routing_firm(session: Session, efid: str, name: Naming) -> None:
    if efid and efid not in session.venue.members:
        raise Refusal(Reason.INVALID, f"{name('RoutingFirmID')} {quoted(efid)} is no member's EFID")


def check_custom_group(group: int, name: Naming) -> None:
    if not 0 < group <= MAX_CUSTOM_GROUP:
        raise Refusal(Reason.INVALID, f"{name('CustomGroupID')} {group} is not from 1 to {MAX_CUSTOM_GROUP}")


def reserve(request: OrderRequest, name: Naming, has_reserve: bool = False) -> Reserve | None:
    """A MaxFloor of the whole size asks for none, though an order that has one may shrink to it."""
    floor, spread = request.max_floor, request.display_range
    if spread and spread >= floor:
        text = f"{name('DisplayRange')} {spread} is not below {name('MaxFloor')} {floor}"
        raise Refusal(Reason.RESERVE, text)
    if floor and (has_reserve or floor < request.quantity):
        return Reserve(floor, floor - spread, floor + spread)
    return None


def _check_offered(request: OrderRequest, name: Naming) -> None:
    if request.auction_id:
        text = f"{name('AuctionID')} {request.auction_id}: auctions are not offered"
    elif request.target_party:
        text = f"{name('TargetPartyID')} {quoted(request.target_party)}: directed orders are not offered"
    elif request.session_eligibility not in ("", "R"):
        text = f"{name('SessionEligibility')} {quoted(request.session_eligibility)}: only R is offered"
    elif request.time_in_force == "7":
        text = f"{name('TimeInForce')} 7: orders at the close are not offered"
    else:
        return
    raise Refusal(Reason.NOT_OFFERED, text)


def _check_labels(session: Session, request: OrderRequest, name: Naming) -> None:
    """The fields that do not change how the order trades."""
    for field, value, longest in (
        ("Account", request.account, 16),
        ("ClearingAccount", request.clearing_account, 4),
        ("ClearingOptionalData", request.clearing_optional_data, 16),
        ("ClientIDAttr", request.client_id, 4),
        ("RiskReset", request.risk_reset, 8),
    ):
        if len(value) > longest:
            text = f"{name(field)} {quoted(value)} is longer than {longest} characters"
            raise Refusal(Reason.INVALID, text)
    choose(name("AttributedQuote"), request.attributed_quote, _ATTRIBUTIONS)
    if request.attributed_quote in ("C", "Z") and not request.client_id:
        text = f"{name('AttributedQuote')} {request.attributed_quote} needs a {name('ClientIDAttr')}"
        raise Refusal(Reason.INVALID, text)
    if request.custom_group:
        check_custom_group(request.custom_group, name)
    check_routing_firm(session, request.routing_firm, name)


def _time_in_force(session: Session, request: OrderRequest, name: Naming, bulk_port: bool) -> TimeInForce:
    chosen, expire_ns = choose(name("TimeInForce"), request.time_in_force, TIMES_IN_FORCE), request.expire_ns
    if (chosen is TimeInForce.GTD) != bool(expire_ns):
        text = f"{name('TimeInForce')} 6 and {name('ExpireTime')} need each other"
    elif expire_ns > _LAST_NS:
        text = f"{name('ExpireTime')} is after the year 2262"
    elif expire_ns and expire_ns <= session.board.market_ns:
        text = (
            f"{name('ExpireTime')} has passed: it is {(session.board.market_ns - expire_ns) // 10**9} s ago"
        )
    elif bulk_port and not _ends_today(session, chosen, expire_ns):
        text = f"{name('TimeInForce')} {request.time_in_force}: a bulk port takes Day, or GTD that ends today"
    else:
        return chosen
    raise Refusal(Reason.TIME_IN_FORCE, text)


def _ends_today(session: Session, time_in_force: TimeInForce, expire_ns: int) -> bool:
    if time_in_force is TimeInForce.GTD:
        return in_new_york(expire_ns).date() <= session.venue.clock.trade_date
    return time_in_force is TimeInForce.DAY


def _sliding(session: Session, request: OrderRequest, name: Naming, is_routable_ioc: bool) -> Sliding | None:
    field, letter = name("DisplayIndicator"), request.display_indicator
    chosen = choose(field, letter, _BZX_SLIDING if is_bzx(session.venue) else _EDGX_SLIDING)
    if letter == "N" and not is_routable_ioc:
        raise Refusal(Reason.NOT_OFFERED, f"{field} N is only for a routable IOC")
    return chosen


def _self_trade(letters: str, name: Naming) -> SelfTrade | None:
    if not letters:
        return None
    if (match := _PREVENT_MATCH.fullmatch(letters)) is None:
        rule = "one of NOBSDd, then F or M, then an optional letter or digit"
        raise Refusal(Reason.INVALID, f"{name('PreventMatch')} {quoted(letters)} is not {rule}")
    return SelfTrade(_PREVENT_ACTIONS[match[1]], _PREVENT_LEVELS[match[2]], match[3])
