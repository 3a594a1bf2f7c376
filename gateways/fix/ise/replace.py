"""An Order Cancel/Replace Request: what it inherits, and what it may change."""

from msgspec import structs

from exchange.commands import CancelOrder, Command, ReplaceOrder
from exchange.orders.order import Order
from exchange.orders.standing import Place
from exchange.refusal import Reason, Refusal
from exchange.terms import DAY, Instructions, Role, TimeInForce
from gateways.fix import codec
from gateways.fix.codec import Fields
from gateways.fix.ise import terms
from gateways.fix.ise.terms import name
from gateways.fix.session import FixSession
from gateways.fix.terms import decimal, quantity
from gateways.fix.validation import shown

_INHERITED = (1, 59, 76, 111, 440, 9370, 9373)
_NEW_TIMES_IN_FORCE = {DAY: (TimeInForce.GTC, TimeInForce.IOC), TimeInForce.GTC: (DAY, TimeInForce.IOC)}


def replacement(session: FixSession, order: Order, request: Fields) -> Command:
    if order.terms.role in (Role.AGENCY, Role.CONTRA):
        raise Refusal(Reason.NOT_PERMITTED, "a cross or a Block order cannot be replaced")
    old = dict(codec.pairs(order.memo))
    fields = {tag: old[tag] for tag in _INHERITED if tag in old} | request
    terms.require_for_order(fields)
    terms.check_fields(session, fields)
    instructions, price = _instructions(session, order, old, fields), terms.limit_price(fields)
    _check_changes(order, fields, instructions)
    size, ref = quantity(fields), terms.ref(fields)
    if 0 < size <= order.filled and order.place is not Place.ROUTED:
        return CancelOrder(order.session, order.ref, ref)
    time_in_force, memo = terms.time_in_force(fields), terms.memo(session, fields)
    return ReplaceOrder(
        order.session, order.ref, ref, order.side, size, price, time_in_force, instructions, memo
    )


def _instructions(session: FixSession, order: Order, old: Fields, fields: Fields) -> Instructions:
    """A replace has no RoutingStrategy, and repeating an elected stop's price does not re-arm it."""
    was, now = order.terms, terms.instructions(session, fields)
    same_stop = 99 in old and decimal(old[99]) == now.stop_price
    return structs.replace(
        now,
        post_only=was.post_only,
        reprice=was.reprice,
        routing=was.routing,
        self_trade=was.self_trade,
        stop_price=was.stop_price if same_stop else now.stop_price,
    )


def _check_changes(order: Order, fields: Fields, instructions: Instructions) -> None:
    if 37 in fields and fields[37] != b"%d" % order.id:
        raise Refusal(Reason.INVALID, f"{name(37)} {shown(fields[37])} is not the order's, {order.id}")
    if terms.SIDES[fields[54]] is not order.side:
        raise Refusal(Reason.SIDE, f"{name(54)} cannot change")
    if instructions.capacity is not order.terms.capacity:
        raise Refusal(Reason.CAPACITY, f"{name(204)} cannot change")
    if instructions.all_or_none != order.terms.all_or_none:
        raise Refusal(Reason.INVALID, "a replace cannot make an order all-or-none")
    was, now = order.time_in_force, terms.time_in_force(fields)
    if now is not was and now not in _NEW_TIMES_IN_FORCE.get(was, ()):
        raise Refusal(Reason.TIME_IN_FORCE, f"{name(59)} cannot change from {was} to {now}")
