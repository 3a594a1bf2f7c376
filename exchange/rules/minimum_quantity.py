"""Each fill of an order with a minimum is at least that large, or is all that the order has left.

An incoming order may ask instead that its fills add up to the minimum.
"""

from exchange.books.book import Book
from exchange.orders.order import Order
from exchange.refusal import Reason, Refusal
from exchange.rulebook import Rule, Verdict
from exchange.terms import TimeInForce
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
    return Verdict.STOP if _too_small(taker, quantity) and not taker.terms.minimum_in_total else Verdict.TRADE


def _check_immediate(venue: Venue, book: Book, order: Order) -> None:
    _check(venue, book, order)
    terms = order.terms
    if terms.minimum_quantity and (order.time_in_force is not TimeInForce.IOC or not terms.minimum_in_total):
        text = f"a minimum quantity on {venue.name} is the least total fill of an immediate or cancel order"
        raise Refusal(Reason.MINIMUM_QUANTITY, text)


RULE = Rule(on_entry=_check, on_meeting=_judge, honours=("minimum_quantity",))
IMMEDIATE = Rule(on_entry=_check_immediate, honours=("minimum_quantity",))
