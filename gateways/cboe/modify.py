"""A modify: what it may change, and what the order keeps."""

from msgspec import structs

from exchange.commands import ReplaceOrder
from exchange.orders.order import Order
from exchange.refusal import Reason, Refusal
from exchange.terms import RESTING
from gateways.cboe import terms
from gateways.cboe.requests import ModifyRequest, Naming, OrderRequest, check_id, choose, pack, quoted, recall
from gateways.session import Session

MAX_MODIFIES = 1295


def replacement(session: Session, order: Order, request: ModifyRequest, name: Naming) -> ReplaceOrder:
    check_id(name("ClOrdID"), request.cl_ord_id)
    was = recall(order)
    _check_unchanged(was, request, name)
    now = _modified(session, was, request, name)
    others = [(each.price, each.ord_type, each.stop_price, each.max_floor) for each in (was, now)]
    only_size_changes, size_before = others[0] == others[1], was.order_qty(order.quantity)
    if now.cl_ord_id == order.ref and not (only_size_changes and now.quantity < size_before):
        text = f"{name('ClOrdID')} {now.cl_ord_id} can be kept only to lower {name('OrderQty')}"
        raise Refusal(Reason.DUPLICATE, text)
    kept, can_rest = order.terms, order.time_in_force in RESTING and now.ord_type != "1"
    instructions = structs.replace(
        kept,
        # An elected stop has no stop price left, and is not armed again.
        stop_price=None if kept.stop_price is None else now.stop_price,
        reserve=terms.reserve(now, name, kept.reserve is not None) if can_rest else None,
    )
    return ReplaceOrder(
        session.name,
        order.ref,
        now.cl_ord_id,
        order.side,
        now.quantity,
        now.price,
        order.time_in_force,
        instructions,
        pack(now),
        counts_prevented=was.prevent_match.startswith("d"),
        loses_time=only_size_changes and now.quantity == size_before,
    )


def _check_unchanged(was: OrderRequest, request: ModifyRequest, name: Naming) -> None:
    for field, old, new in (
        ("Side", was.side, request.side or was.side),
        ("ClearingFirm", was.efid, request.efid or was.efid),
        ("RoutingFirmID", was.routing_firm, request.routing_firm),
    ):
        if new != old:
            raise Refusal(Reason.INVALID, f"{name(field)} {quoted(new)} is not the order's, {quoted(old)}")
    if was.modifies >= MAX_MODIFIES:
        raise Refusal(Reason.NOT_PERMITTED, f"an order can be modified {MAX_MODIFIES:,} times: cancel it")


def _modified(session: Session, was: OrderRequest, request: ModifyRequest, name: Naming) -> OrderRequest:
    if request.quantity is None:
        raise Refusal(Reason.INVALID, f"{name('OrderQty')} is required")
    terms.check_size(session, request.quantity, name)
    ord_type = request.ord_type or was.ord_type
    has_price, is_stop = choose(name("OrdType"), ord_type, terms.ORDER_TYPES)
    if is_stop != (was.stop_price is not None):
        raise Refusal(Reason.INVALID, f"{name('OrdType')} cannot change from {was.ord_type} to {ord_type}")
    now = structs.replace(
        was,
        cl_ord_id=request.cl_ord_id,
        quantity=request.quantity,
        price=request.price if has_price else None,
        ord_type=ord_type,
        stop_price=was.stop_price if request.stop_price is None else request.stop_price,
        max_floor=was.max_floor if request.max_floor is None else request.max_floor,
        wire=was.wire if request.wire is None else request.wire,
        modifies=was.modifies + 1,
    )
    if was.max_floor and not now.max_floor:
        now.display_range = 0
    terms.check_prices(now, name)
    return now
