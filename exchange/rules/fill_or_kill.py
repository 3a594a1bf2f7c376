"""A fill or kill order, or an immediate all-or-none one, trades whole at once, or changes nothing."""

from exchange.books.book import Book
from exchange.commands import CancelReason
from exchange.orders.order import Order
from exchange.refusal import Reason, Refusal
from exchange.rulebook import Cancellation, Rule
from exchange.terms import FOK, TimeInForce
from exchange.venue import Venue


def _cannot_fill(venue: Venue, book: Book, order: Order) -> Cancellation | None:
    if order.time_in_force is not FOK and not order.terms.all_or_none:
        return None
    if venue.tradable(book, order) < order.leaves:
        return CancelReason.UNFILLED, f"fill or kill: {order.leaves} could not trade at once"
    return None


def _check_immediate(venue: Venue, book: Book, order: Order) -> None:
    if order.terms.all_or_none and order.time_in_force not in (TimeInForce.IOC, FOK):
        text = "an all-or-none order never rests, so it must be immediate or cancel"
        raise Refusal(Reason.TIME_IN_FORCE, text)


RULE = Rule(on_arrival=_cannot_fill, times_in_force=(FOK,))
IMMEDIATE_ALL_OR_NONE = Rule(on_entry=_check_immediate, honours=("all_or_none",))
