"""A halted instrument takes no new orders or replaces. Its orders stay, unless the venue cancels them."""

from exchange.books.book import Book
from exchange.commands import CancelReason, Phase
from exchange.floor import Floor
from exchange.orders.order import Order
from exchange.refusal import Reason, Refusal
from exchange.rulebook import Rule
from exchange.venue import Venue


def _check(venue: Venue, book: Book, order: Order) -> None:
    if book.halted:
        raise Refusal(Reason.HALTED, f"{order.symbol} is halted on {venue.name}")


def _cancel_all(floor: Floor, venue: Venue, book: Book, was: Phase, was_trading: bool) -> None:
    if book.halted and venue.listing.parameters.cancel_on_halt:
        floor.cancel_all(book, CancelReason.HALTED, f"{book.instrument.symbol} is halted on {venue.name}")


RULE: Rule = Rule(on_entry=_check, covers_plain_orders=True)
CANCELS = Rule(on_phase=_cancel_all, parameters=("cancel_on_halt",))
