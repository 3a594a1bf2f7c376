"""A post only order never takes. If it would lock or cross any resting order, it is cancelled."""

from exchange.books.book import Book
from exchange.commands import CancelReason
from exchange.orders.order import Order
from exchange.prices import format_price
from exchange.refusal import Reason, Refusal
from exchange.rulebook import Cancellation, Rule
from exchange.terms import RESTING
from exchange.venue import Venue


def _check(venue: Venue, book: Book, order: Order) -> None:
    if order.terms.post_only and (order.price is None or order.time_in_force not in RESTING):
        raise Refusal(
            Reason.INVALID, "post only needs an order that can rest: a limit order that is not immediate"
        )


def _would_take(venue: Venue, book: Book, order: Order) -> Cancellation | None:
    if (
        order.terms.post_only
        and order.price is not None
        and book.against(order).reaches(venue.limit(book, order))
    ):
        # The resting price stays out of the text: it may be hidden.
        return CancelReason.POST_ONLY, f"post only: {order.side} at {format_price(order.price)} would take"
    return None


RULE = Rule(on_entry=_check, on_arrival=_would_take, honours=("post_only",))
