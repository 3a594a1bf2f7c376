"""Cboe's Cancel Back: an order that cannot rest at its limit is not adjusted.

It trades what it can and the rest is cancelled. If it can do nothing at all, it is refused.
"""

from dataclasses import replace

from exchange import nbbo
from exchange.books.book import Book
from exchange.commands import CancelReason
from exchange.orders.order import Order
from exchange.orders.standing import NOWHERE, Standing
from exchange.prices import format_price
from exchange.refusal import Reason, Refusal
from exchange.rulebook import Cancellation, Rule
from exchange.rules import contingent, price_adjust, routing
from exchange.terms import BUY, RESTING, Sliding
from exchange.venue import Venue


def _rest_at_limit(
    book: Book, order: Order, way: Sliding, price: int, ground: int | None
) -> Standing | Cancellation | None:
    found = price_adjust.adjust(book, order, way, price, ground)
    # An all-or-none order that has come to rest gives way as any other does.
    if not isinstance(found, Standing) or found.working == price or order.standing is not None:
        return found
    return CancelReason.CANCEL_BACK, f"cancel back: at {format_price(price)} it would be {found.why}"


def _check(venue: Venue, book: Book, order: Order) -> None:
    terms, price = order.terms, order.price
    if terms.sliding is not Sliding.CANCEL_BACK or price is None or order.time_in_force not in RESTING:
        return
    if order.place is not NOWHERE or not order.leaves or terms.stop_price is not None or not book.is_trading:
        return
    found = _rest_at_limit(book, order, terms.sliding, price, None)
    if not isinstance(found, tuple) or _has_work(venue, book, order):
        return
    would_take = terms.post_only and nbbo.locks(
        price, book.against(order).best_displayed(), order.side is BUY
    )
    raise Refusal(Reason.POST_ONLY if would_take else Reason.CANCEL_BACK, found[1])


def _has_work(venue: Venue, book: Book, order: Order) -> bool:
    if order.terms.all_or_none:
        return contingent.is_met(venue, book, order)
    meets = next(venue.meetings(book, replace(order)), None) is not None
    return meets or routing.destination(venue, book, order) is not None


RULE = Rule(on_entry=_check, positions={Sliding.CANCEL_BACK: _rest_at_limit})
