"""After a kill, an identifier enters and replaces no orders until staff allow re-entry."""

from exchange.book import Book
from exchange.order import Order
from exchange.refusal import Reason, Refusal
from exchange.rulebook import Rule
from exchange.terms import Interest
from exchange.venue import Venue


def _check(venue: Venue, book: Book, order: Order) -> None:
    block = venue.blocks.get(order.identifier)
    if block is not None and block is not Interest.QUOTES:
        text = f"the kill switch blocks {order.identifier} on {venue.name} until staff allow re-entry"
        raise Refusal(Reason.BLOCKED, text)


RULE = Rule(on_entry=_check, covers_plain_orders=True)
