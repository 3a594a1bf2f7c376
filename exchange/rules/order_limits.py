"""A size and a price must be ones that every protocol can report to the other side of a trade."""

from exchange.books.book import Book
from exchange.orders.order import Order
from exchange.prices import format_price
from exchange.refusal import Reason, Refusal
from exchange.rulebook import Rule
from exchange.ticks import EQUITY_TICKS, FINEST_PRICE
from exchange.venue import Venue

MAX_QUANTITY = 25_000_000
MAX_PRICE = EQUITY_TICKS.highest


def _check(venue: Venue, book: Book, order: Order) -> None:
    if not 0 < order.quantity <= MAX_QUANTITY:
        raise Refusal(Reason.QUANTITY, f"quantity {order.quantity} is not from 1 to {MAX_QUANTITY:,}")
    price = order.price
    if price is None:
        return
    if not 0 < price <= MAX_PRICE:
        limits = f"{format_price(FINEST_PRICE)} to {format_price(MAX_PRICE)}"
        raise Refusal(Reason.PRICE, f"price {format_price(price)} is not from {limits}")
    if price % FINEST_PRICE:
        raise Refusal(Reason.PRICE, f"price {format_price(price)} has more than 4 decimals")


RULE: Rule = Rule(on_entry=_check, covers_plain_orders=True)
