"""The reference for price checks: today's last sale of a round lot in regular hours, else the prior close."""

from exchange.books.book import Book
from exchange.commands import Phase, SetReferencePrices
from exchange.events import Filled, OrderEvent
from exchange.floor import Floor
from exchange.rulebook import Rule
from exchange.venue import Venue

_OPEN = Phase.OPEN


def reference(book: Book) -> tuple[int, str] | None:
    """The price, and what it is."""
    if book.last_price is not None:
        return book.last_price, "last sale"
    return None if book.reference.prior_close is None else (book.reference.prior_close, "prior close")


def _note_trade(floor: Floor, venue: Venue, event: OrderEvent) -> None:
    assert isinstance(event, Filled)
    book = venue.books[event.order.symbol]
    if event.quantity >= book.lot and book.phase is _OPEN:
        book.last_price = book.reference.last_sale = event.price


def _note_report(floor: Floor, venue: Venue, book: Book, command: SetReferencePrices) -> None:
    if "last_sale" in command.changes and (book.phase is _OPEN or book.reference.last_sale is None):
        book.last_price = book.reference.last_sale


RULE = Rule(watch=_note_trade, watches=(Filled,), on_prices=_note_report, covers_plain_orders=True)
