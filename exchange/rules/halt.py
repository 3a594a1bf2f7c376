"""A halted instrument takes no new orders or replaces. Its orders stay, and can be cancelled."""

from exchange.book import Book
from exchange.order import Order
from exchange.refusal import Reason, Refusal
from exchange.rulebook import Rule
from exchange.venue import Venue


def _check(venue: Venue, book: Book, order: Order) -> None:
    if book.halted:
        raise Refusal(Reason.HALTED, f"{order.symbol} is halted on {venue.name}")


RULE = Rule(on_entry=_check, covers_plain_orders=True)
