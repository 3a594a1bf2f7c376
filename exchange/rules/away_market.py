"""Only an intermarket sweep trades through the away market, and only as it first arrives."""

from exchange.books.book import Book, reaches
from exchange.commands import CancelReason
from exchange.floor import Floor
from exchange.orders.order import Order
from exchange.prices import format_price
from exchange.rulebook import Rule
from exchange.terms import BUY
from exchange.ticks import nearer
from exchange.venue import Venue


def _protected_limit(venue: Venue, book: Book, order: Order, limit: int | None) -> int | None:
    away = book.away_against(order)
    if away is None or (order.terms.intermarket_sweep and not order.returning):
        return limit
    return nearer(limit, away, order.side is BUY)


def _cancel_if_locking(floor: Floor, venue: Venue, book: Book, order: Order) -> bool:
    away = book.away_against(order)
    if away is None or order.terms.intermarket_sweep or not reaches(order, away):
        return False
    text = f"it would lock or trade through the away market at {format_price(away)}, and does not route"
    floor.cancel(order, CancelReason.AWAY_MARKET, text)
    return True


RULE = Rule(reach=_protected_limit, covers_plain_orders=True, honours=("intermarket_sweep",))
# For a venue that moves no order out of the way.
CANCELS_IF_LOCKING = Rule(on_leftover=_cancel_if_locking, covers_plain_orders=True)
