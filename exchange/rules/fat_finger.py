"""A bulk bid more than a buffer above the national best offer is rejected, after SR-CboeEDGX-2021-035."""

from exchange import nbbo
from exchange.books.book import Book
from exchange.orders.order import Order
from exchange.prices import format_price
from exchange.refusal import Reason, Refusal
from exchange.rulebook import Rule
from exchange.terms import BUY, Role
from exchange.venue import Venue


def _check(venue: Venue, book: Book, order: Order) -> None:
    price, is_bid = order.price, order.side is BUY
    if order.terms.role is not Role.BULK or price is None or not book.is_trading:
        return
    opposite = nbbo.protected(book, not is_bid)
    if opposite is None or (through := price - opposite if is_bid else opposite - price) <= 0:
        return
    parameters = venue.listing.parameters
    buffer = parameters.class_fat_fingers.get(book.series.underlying, parameters.fat_finger).of(opposite)
    if through > buffer:
        side, beyond = ("bid", "above the best offer") if is_bid else ("offer", "below the best bid")
        text = f"{side} {format_price(price)} is more than {format_price(buffer)} {beyond}"
        raise Refusal(Reason.FAT_FINGER, f"{text} {format_price(opposite)}")


RULE = Rule(on_entry=_check, parameters=("fat_finger", "class_fat_fingers"))
