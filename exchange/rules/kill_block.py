"""After a kill, an identifier enters and replaces nothing that it covered until staff allow re-entry."""

from exchange.books.book import Book
from exchange.orders.order import Order
from exchange.refusal import Reason, Refusal
from exchange.rulebook import Rule
from exchange.terms import Role
from exchange.venue import Venue


def _check(venue: Venue, book: Book, order: Order) -> None:
    block = venue.blocks.get(order.identifier)
    if block is None:
        return
    # A sweep or a response from a quoting port is an order and part of quoting, so either block refuses it.
    is_quote = order.terms.role in (Role.QUOTE, Role.BULK)
    if (block.covers_orders and not is_quote) or (
        block.covers_quotes and (is_quote or order.terms.quoting_port)
    ):
        raise blocked(venue, order.identifier)


def blocked(venue: Venue, identifier: str) -> Refusal:
    text = f"the kill switch blocks {identifier} on {venue.name} until staff allow re-entry"
    return Refusal(Reason.BLOCKED, text)


RULE: Rule = Rule(on_entry=_check, covers_plain_orders=True)
