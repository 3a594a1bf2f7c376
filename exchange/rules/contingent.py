"""An order with a condition on its size trades as soon as that can be met. Until then it rests, hidden.

The condition is all or none, or a minimum quantity.
"""

import dataclasses
from itertools import islice

from exchange import repricing
from exchange.books.book import Book, Ladder
from exchange.floor import Floor
from exchange.matching import dispose
from exchange.orders.order import Order
from exchange.orders.standing import BOOK, Signal
from exchange.rulebook import Hold, Rule
from exchange.terms import BUY, RESTING
from exchange.venue import Venue

MAKERS_PER_TRIAL = 20  # about as many as can be counted in the time of one


def is_met(venue: Venue, book: Book, order: Order) -> bool:
    return venue.tradable(book, order) >= max(_least(order), 1)


def _least(order: Order) -> int:
    terms = order.terms
    return order.leaves if terms.all_or_none else min(terms.minimum_quantity, order.leaves)


def _rest_unless_met(floor: Floor, venue: Venue, book: Book, order: Order) -> bool:
    terms = order.terms
    counts_all = terms.minimum_in_total or (terms.all_or_none and order.time_in_force in RESTING)
    if not counts_all or is_met(venue, book, order):
        return False
    dispose(floor, venue, book, order)
    return True


def _watch_interest(book: Book, order: Order, price: int | None) -> Hold | None:
    terms = order.terms
    waits = (terms.all_or_none or terms.minimum_quantity) and not terms.post_only
    return Hold(price, (Signal.INTEREST, price)) if price and waits else None


def _small_enough(orders: list[Order], against: Ladder, is_buy: bool) -> list[Order]:
    """A trial costs far more than a sum, so leave out those that need more than all that is within reach."""
    limit = (max if is_buy else min)(order.price or 0 for order in orders)
    queues = (queue for level in against.within(limit) for queue in (level.displayed, level.hidden.values()))
    sizes = (maker.leaves for queue in queues for maker in queue)
    counted = list(islice(sizes, MAKERS_PER_TRIAL * len(orders)))
    if next(sizes, None) is not None:
        return orders
    most = sum(counted)
    return [order for order in orders if _least(order) <= most]


def _retry(floor: Floor, venue: Venue, book: Book) -> bool:
    """One at a time, because each trade changes what the next could have."""
    ready = []
    for ladder, is_buy in ((book.asks, True), (book.bids, False)):
        if (top := ladder.top()) is None or not book.is_trading:
            return False
        crossing = list(book.followers.reaching(Signal.INTEREST, is_buy, top.price))
        orders = repricing.in_time_order(_small_enough(crossing, ladder, is_buy) if crossing else ())
        orders.sort(key=lambda order: -order.working if order.side is BUY else order.working)
        for order in orders:
            if order.place is BOOK and is_met(venue, book, dataclasses.replace(order, returning=True)):
                ready.append(order)
                break
    if ready:
        repricing.uproot(floor, repricing.in_time_order(ready)[-1])
    return bool(ready)


RULE = Rule(divert=_rest_unless_met, bound=_watch_interest, review=_retry, honours=("minimum_in_total",))
RESTING_ALL_OR_NONE = Rule(honours=("all_or_none",))
