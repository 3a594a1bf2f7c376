"""Each fill of an order with a minimum is at least that large, or is all that the order has left."""

from exchange.book import Book
from exchange.order import Order
from exchange.refusal import Reason, Refusal
from exchange.rulebook import Rule, Verdict
from exchange.venue import Venue


def _check(venue: Venue, book: Book, order: Order) -> None:
    minimum = order.terms.minimum_quantity
    if not 0 <= minimum <= order.quantity:
        text = f"minimum quantity {minimum} is not from 0 to the order's {order.quantity}"
        raise Refusal(Reason.MINIMUM_QUANTITY, text)


def _too_small(order: Order, quantity: int) -> bool:
    return quantity < min(order.terms.minimum_quantity, order.leaves)


def _judge(venue: Venue, taker: Order, maker: Order, quantity: int) -> Verdict:
    if _too_small(maker, quantity):
        return Verdict.PASS_OVER
    # Going on past the small order would trade ahead of it.
    return Verdict.STOP if _too_small(taker, quantity) else Verdict.TRADE


RULE = Rule(on_entry=_check, on_meeting=_judge)
