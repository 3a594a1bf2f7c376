"""The early, regular and late hours. An order waits outside the book for its own, and ends with them."""

from exchange import repricing
from exchange.books.book import Book
from exchange.commands import CancelReason, Phase
from exchange.events import Arrived
from exchange.floor import Floor
from exchange.orders.order import Order
from exchange.orders.standing import Place
from exchange.refusal import Reason, Refusal
from exchange.rulebook import Rule
from exchange.terms import DAY, RESTING, TimeInForce
from exchange.venue import Venue

_OPEN, _REGULAR, _GTT = Phase.OPEN, TimeInForce.REGULAR_HOURS, TimeInForce.GTT


def may_trade(book: Book, order: Order) -> bool:
    if book.phase is _OPEN or not book.is_trading:
        return book.is_trading
    return order.price is not None and order.time_in_force is not _REGULAR and not _is_over(book, order)


def released(book: Book) -> list[Order]:
    """The waiting orders whose time has come, oldest first."""
    return [order for order in book.held.values() if order.place is Place.WAITING and may_trade(book, order)]


def _is_over(book: Book, order: Order) -> bool:
    ends_at_the_close = order.time_in_force in (DAY, _REGULAR) or order.price is None
    return book.phase is Phase.CLOSED or (book.phase is Phase.LATE and ends_at_the_close)


def _check(venue: Venue, book: Book, order: Order) -> None:
    if order.time_in_force is _GTT and not order.terms.expires_ns:
        raise Refusal(Reason.TIME_IN_FORCE, "a good till time order needs an expiry time")
    if book.phase is _OPEN or may_trade(book, order):
        return
    if book.phase is Phase.CLOSED:
        raise Refusal(Reason.CLOSED, f"{order.symbol} is closed on {venue.name}")
    if _is_over(book, order):
        text = "day, regular hours and market orders end with the regular hours, which are over"
        raise Refusal(Reason.CLOSED, text)
    if order.price is None and order.time_in_force is not _REGULAR:
        text = f"{order.symbol} has not opened: until it does, a market order must be for regular hours only"
        raise Refusal(Reason.NOT_OPEN, text)
    if order.time_in_force not in RESTING or order.terms.intermarket_sweep:
        text = f"{order.symbol} has not opened: immediate orders and intermarket sweeps cannot wait for it"
        raise Refusal(Reason.NOT_OPEN, text)


def _wait(floor: Floor, venue: Venue, book: Book, order: Order) -> bool:
    if (book.phase is _OPEN and not book.halted) or may_trade(book, order):
        return False
    if order.time_in_force in RESTING:
        floor.set_aside(order, Place.WAITING)
    else:
        floor.cancel(
            order, CancelReason.UNFILLED, f"{order.symbol} stopped trading while the order was routed"
        )
    return True


def _turn(floor: Floor, venue: Venue, book: Book, was: Phase, was_trading: bool) -> None:
    if book.phase is not was and book.phase is not _OPEN:
        text = "the day has ended" if book.phase is Phase.CLOSED else "the regular hours have ended"
        floor.cancel_all([order for order in book if _is_over(book, order)], CancelReason.EXPIRED, text)
        # Staff can turn the day back to before the opening.
        for order in [order for order in book if order.time_in_force is _REGULAR]:
            if order.routed:
                floor.set_aside(order, Place.ROUTED)
                floor.events.append(Arrived(order))
            elif order.place in repricing.PLACED:
                repricing.uproot(floor, order)
    for order in released(book):
        floor.set_free(order)


RULE = Rule(
    on_entry=_check,
    divert=_wait,
    on_phase=_turn,
    covers_plain_orders=True,
    times_in_force=(_REGULAR, TimeInForce.EXTENDED, _GTT),
    phases=tuple(Phase),
)
