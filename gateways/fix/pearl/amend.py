"""A cancel or a replace: which order it names, and what a replace inherits."""

from msgspec import structs

from exchange.commands import CancelOrder, Command, ReplaceOrder
from exchange.orders.order import Order
from exchange.orders.outcome import Outcome
from exchange.refusal import Reason, Refusal
from exchange.terms import PLAIN
from gateways.fix import codec
from gateways.fix.codec import Fields
from gateways.fix.pearl import terms
from gateways.fix.pearl.table import ECHOED_TAGS, LABEL_TAGS
from gateways.fix.pearl.terms import name
from gateways.fix.session import FixSession
from gateways.fix.terms import SIDES, quantity
from gateways.fix.validation import shown

_IGNORED_ON_REPLACE = frozenset((18, 40, 528, *LABEL_TAGS))
# No report repeats these, so they are not in the memo.
_UNECHOED = {7928: "self_trade", 7947: "sliding", 9110: "minimum_in_total", 9478: "collar"}


def command(session: FixSession, ref: str, request: Fields) -> Command:
    order = _open_order(session, request)
    if ref == order.ref:
        raise Refusal(Reason.DUPLICATE, f"{name(11)} {ref} is the order's own, and a request needs a new one")
    if request[55] != order.symbol.encode():
        raise Refusal(Reason.SYMBOL, f"{name(55)} is {shown(request[55])}, and the order's is {order.symbol}")
    if (firm := terms.firm(session, request)) != order.identifier:
        raise Refusal(Reason.NOT_PERMITTED, f"{name(115)} is {firm}, and the order's is {order.identifier}")
    if request[35] == b"F":
        return CancelOrder(session.name, order.ref, ref)
    return _replacement(session, order, ref, request)


def named_order(session: FixSession, request: Fields) -> Order | Outcome | None:
    if 41 in request:
        return session.blotter.find(request[41].decode("latin-1"))
    if not (request[37].isdigit() and len(request[37]) < 20):
        return None
    order_id, blotter = int(request[37]), session.blotter
    for identifier in session.login.identifiers:
        if (order := session.venue.orders_of[identifier].find(order_id)) and order.session == session.name:
            return order
    finished = map(blotter.find, reversed(blotter.latest))
    return next((each for each in finished if each is not None and each.id == order_id), None)


def _open_order(session: FixSession, request: Fields) -> Order:
    if 41 in request:
        if 37 in request and request[35] == b"F":
            raise Refusal(Reason.INVALID, f"a cancel takes {name(41)} or {name(37)}, and not both")
        return session.blotter.open_order(request[41].decode("latin-1"))
    order, given = named_order(session, request), f"{name(37)} {shown(request[37])}"
    if order is None:
        raise Refusal(Reason.UNKNOWN_ORDER, f"this session has no open order with {given}")
    if isinstance(order, Outcome):
        raise Refusal(Reason.TOO_LATE, f"too late: the order with {given} is already {order.ending}")
    return order


def _replacement(session: FixSession, order: Order, ref: str, request: Fields) -> ReplaceOrder:
    """A change that the rules do not allow is passed on, for the venue to refuse."""
    if request.get(59) in (b"3", b"4"):
        text = f"{name(59)} on a replace is 0, 5, 6 or R, not {shown(request[59])}"
        raise Refusal(Reason.TIME_IN_FORCE, text)
    fields = {tag: value for tag, value in codec.pairs(order.memo) if tag in ECHOED_TAGS}
    if request.get(59, b"6") != b"6":
        fields.pop(126, None)
    fields |= {tag: value for tag, value in request.items() if tag not in _IGNORED_ON_REPLACE}
    new = terms.profile(session, fields)
    kept = {term: getattr(order.terms, term) for tag, term in _UNECHOED.items() if tag not in request}
    instructions = structs.replace(new.instructions or PLAIN, attribution=order.terms.attribution, **kept)
    return ReplaceOrder(
        session.name,
        order.ref,
        ref,
        SIDES[fields[54]],
        quantity(fields),
        terms.price(fields),
        new.time_in_force,
        None if instructions == PLAIN else instructions,
        terms.memo(new, fields),
    )
