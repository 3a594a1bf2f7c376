"""An equities reserve order is a displayed limit order, with its Max Floor and range in round lots."""

from exchange.books.book import Book
from exchange.orders.order import Order
from exchange.refusal import Reason, Refusal
from exchange.rulebook import Rule
from exchange.venue import Venue


def _check(venue: Venue, book: Book, order: Order) -> None:
    terms = order.terms
    if (reserve := terms.reserve) is None:
        return
    clashes = {
        "a market order": order.price is None,
        "a pegged order": terms.peg is not None,
        "an order with a minimum quantity, which is hidden": terms.minimum_quantity > 0,
        "a hidden order": terms.hidden,
    }
    for what, clash in clashes.items():
        if clash:
            raise Refusal(Reason.RESERVE, f"a Max Floor needs a displayed limit order, and this is {what}")
    for name, size in (("Max Floor", reserve.max_floor), ("range", reserve.random_range)):
        if size < 0 or size % book.lot:
            raise Refusal(Reason.RESERVE, f"the {name} of {size} is not in round lots of {book.lot}")
    if not reserve.max_floor:
        raise Refusal(Reason.RESERVE, "a reserve order needs a Max Floor above 0")
    if reserve.random_range >= reserve.max_floor:
        text = f"the range of {reserve.random_range} is not below the Max Floor of {reserve.max_floor}"
        raise Refusal(Reason.RESERVE, text)


RULE = Rule(on_entry=_check, honours=("hidden",))
