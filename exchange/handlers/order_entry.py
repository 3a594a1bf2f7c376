"""What a session can ask for: enter, replace, reduce and cancel."""

import dataclasses
from collections.abc import Iterable
from sys import intern

from msgspec import structs

from exchange.books.book import Book
from exchange.commands import (
    CancelOrder,
    CancelReason,
    EnterOrder,
    MassCancel,
    ModifyOrder,
    RefuseRequest,
    ReplaceOrder,
    SetOrderEntry,
    UseName,
)
from exchange.events import Accepted, Cancelled, Modified, Replaced
from exchange.floor import Floor
from exchange.matching import execute
from exchange.orders.blotter import Blotter
from exchange.orders.order import Order
from exchange.orders.outcome import Ending
from exchange.orders.standing import NOWHERE
from exchange.refusal import Reason, Refusal
from exchange.terms import BUY, GOOD_TILL, RESTING, Ref, Role, Side, shared
from exchange.venue import Venue

MAX_OPEN_ORDERS = 2_000_000


def enter(floor: Floor, command: EnterOrder) -> Book | None:
    session, ref = command.session, command.ref
    blotter = floor.blotters[session]
    check_unused(floor, session, ref)
    check_room(blotter)
    venue, quantity = floor.venues[command.venue], command.quantity
    book = venue.book(command.symbol)
    order = Order(
        floor.last_order_id + 1,
        session,
        ref,
        venue.name,
        command.identifier,
        book.symbol,  # one string for all of the book's orders
        command.side,
        quantity,
        command.price,
        command.time_in_force,
        command.instructions,
        command.memo,
        quantity,
    )
    if order.instructions is not None:
        order.instructions, order.identifier = shared(order.instructions), intern(order.identifier)
    admit(venue, book, blotter, order)
    floor.last_order_id = order.id
    venue.books[order.symbol] = book
    floor.events.append(Accepted(order, order.quantity))
    execute(floor, venue, book, order)
    return None if order.instructions is not None or venue.rules.watches_orders else book


def replace(floor: Floor, command: ReplaceOrder) -> None:
    blotter = floor.blotters[command.session]
    if command.new_ref != command.ref or not (command.loses_time or floor.reuses_names(command.session)):
        check_unused(floor, command.session, command.new_ref)
    old = blotter.open_order(command.ref)
    _check_same_direction(old, command.side)
    _check_not_routed(old)
    venue = floor.venues[old.venue]
    book = venue.books[old.symbol]
    new = dataclasses.replace(
        old,
        ref=command.new_ref,
        side=command.side,
        quantity=command.quantity,
        price=command.price,
        time_in_force=command.time_in_force,
        instructions=command.instructions and shared(command.instructions),
        memo=command.memo,
        leaves=max(command.quantity - (old.prevented if command.counts_prevented else 0) - old.filled, 0),
    )
    for check in venue.rules.on_replace:
        check(old, new)
    keeps_time = _keeps_time(venue, old, new, command)
    if not keeps_time:
        new.place, new.standing, new.collar, new.returning = NOWHERE, None, None, False
    admit(venue, book, blotter, new)
    new.quantity = new.filled + new.leaves
    if command.as_new_order:
        new.id = floor.last_order_id = floor.last_order_id + 1
    elif command.renumber:
        new.revision = floor.last_order_id = floor.last_order_id + 1
    blotter.rename(old.ref, new.ref)
    floor.events.append(Replaced(new, old.ref, new.leaves, new.filled, new.notional, old.revision))
    if keeps_time:
        floor.substitute(old, new)
        return
    floor.lift(old)
    if new.leaves:
        execute(floor, venue, book, new)
    else:
        blotter.close(new, Ending.FILLED)


def cancel(floor: Floor, command: CancelOrder) -> Book | None:
    session, new_ref = command.session, command.new_ref
    if new_ref is not None:
        check_unused(floor, session, new_ref)
    order = floor.blotters[session].open_order(command.ref)
    if order.instructions is not None:
        _check_cancellable(order)
    if command.down_to <= order.filled:
        floor.cancel(order, command.reason, "", new_ref)
    else:
        _reduce(floor, order, command)
    venue = floor.venues[order.venue]
    return None if order.instructions is not None or venue.rules.watches_orders else venue.books[order.symbol]


def _reduce(floor: Floor, order: Order, command: CancelOrder) -> None:
    _check_not_routed(order)
    cut = order.quantity - command.down_to
    if cut <= 0:
        raise Refusal(Reason.QUANTITY, f"{command.down_to} is not below the order's {order.quantity}")
    order.quantity -= cut
    order.leaves -= cut
    floor.events.append(Cancelled(order, cut, order.leaves, command.reason))


def modify(floor: Floor, command: ModifyOrder) -> None:
    blotter = floor.blotters[command.session]
    order = blotter.open_order(command.ref)
    _check_same_direction(order, command.side)
    _check_not_routed(order)
    if command.quantity > order.quantity:
        raise Refusal(Reason.QUANTITY, f"a modify cannot raise {order.quantity} to {command.quantity}")
    order.side, order.memo = command.side, command.memo
    order.quantity = max(command.quantity, order.filled)
    order.leaves = order.quantity - order.filled
    floor.events.append(Modified(order, order.leaves))
    if not order.leaves:
        floor.lift(order)
        blotter.close(order, Ending.CANCELLED)


def mass_cancel(floor: Floor, command: MassCancel) -> None:
    blotter = floor.blotters[command.session]
    if command.new_ref is not None:
        check_unused(floor, command.session, command.new_ref)
        blotter.use_up(command.new_ref)
    text = "cancel on disconnect" if command.reason is CancelReason.DISCONNECT else "mass cancel"
    chosen = [
        order
        for order in _within_reach(floor, command)
        if not order.is_in_pim
        and command.identifier in (None, order.identifier)
        and command.symbol in (None, order.symbol)
        and (not command.sides or order.side in command.sides)
        and command.cancel_group in (None, order.terms.cancel_group)
        and not (command.keeps_good_till and order.time_in_force in GOOD_TILL)
    ]
    floor.cancel_all(chosen, command.reason, text)


def _within_reach(floor: Floor, command: MassCancel) -> Iterable[Order]:
    """The session's own orders, or an identifier's on a venue, whichever session entered them."""
    if command.venue is None:
        return floor.blotters[command.session].live.values()
    assert command.identifier is not None
    venue = floor.venues[command.venue]
    orders = venue.interest_of(command.identifier)
    return (
        each for each in orders if command.underlying in (None, venue.books[each.symbol].series.underlying)
    )


def refuse(floor: Floor, command: RefuseRequest) -> None:
    check_unused(floor, command.session, command.new_ref)
    raise Refusal(command.reason, command.text)


def use_name(floor: Floor, command: UseName) -> None:
    floor.blotters[command.session].use_up(command.new_ref)


def set_order_entry(floor: Floor, command: SetOrderEntry) -> None:
    disabled = floor.blotters[command.session].disabled
    if command.enabled:
        disabled.discard(command.identifier)
    else:
        disabled.add(command.identifier)


def check_unused(floor: Floor, session: str, ref: Ref) -> None:
    if not isinstance(ref, str) or not (blotter := floor.blotters[session]).knows(ref):
        return
    if not floor.reuses_names(session):
        raise Refusal(Reason.DUPLICATE, f"the id {ref} has already been used today on this session")
    if ref in blotter.live:
        raise Refusal(Reason.DUPLICATE, f"an open order of this session already has the id {ref}")
    if isinstance(order := blotter.find(ref), Order) and order.pending_cancel is not None:
        raise Refusal(Reason.DUPLICATE, f"the id {ref} belongs to order {order.ref}, whose cancel is pending")
    blotter.past.remove(ref)


def check_room(blotter: Blotter) -> None:
    if len(blotter.live) >= MAX_OPEN_ORDERS:
        raise Refusal(Reason.LIMIT_REACHED, f"this session already has {MAX_OPEN_ORDERS:,} open orders")


def _check_cancellable(order: Order) -> None:
    if order.is_in_pim:
        raise Refusal(Reason.NOT_PERMITTED, "a PIM's orders and responses cannot be cancelled")
    if order.pending_cancel is not None:
        raise Refusal(Reason.PENDING, f"order {order.ref} is routed away, and its cancel is already pending")


def _check_not_routed(order: Order) -> None:
    if order.routed:
        text = f"order {order.ref} is routed away, and cannot be replaced until it is back"
        raise Refusal(Reason.PENDING, text)


def _check_same_direction(order: Order, side: Side) -> None:
    if (side is BUY) != (order.side is BUY):
        raise Refusal(Reason.SIDE, f"the side cannot change from {order.side} to {side}")


def admit(venue: Venue, book: Book, blotter: Blotter, order: Order) -> None:
    if order.identifier in blotter.disabled:
        raise Refusal(Reason.BLOCKED, f"this session has disabled order entry for {order.identifier}")
    if order.instructions is not None or order.time_in_force not in venue.rules.times_in_force:
        venue.rules.check_offered(order)
    for check in (venue.rules.plain if order.instructions is None else venue.rules.all).on_entry:
        check(venue, book, order)


def _keeps_time(venue: Venue, old: Order, new: Order, command: ReplaceOrder) -> bool:
    """Less size or another marking keeps an order's time. Anything that could let it trade loses it."""
    terms = new.terms
    if despite := venue.rules.keeps_time_despite:
        # Only a change of value is harmless. To gain or lose a reserve changes the order's queues.
        both = (name for name in despite if getattr(old.terms, name) and getattr(terms, name))
        terms = structs.replace(terms, **{name: getattr(old.terms, name) for name in both})
    return old.terms.role is Role.CONTRA or (
        not (command.as_new_order or command.loses_time)
        and 0 < new.leaves <= old.leaves
        and new.price == old.price
        and (new.time_in_force is old.time_in_force or {old.time_in_force, new.time_in_force} <= RESTING)
        and terms == old.terms
    )
