"""How a quantity is shared among the orders at one price.

The sharing is lazy: it asks what is still wanted before each share, so an order that is passed over
leaves its share to the others.
"""

from collections.abc import Callable, Iterable, Iterator
from operator import itemgetter

from exchange.books.book import Book, Level
from exchange.orders.order import Order
from exchange.venue import Venue

Share = tuple[Order, int]
Wanted = Callable[[], int]

_SIZE = itemgetter(1)


def price_time(venue: Venue, book: Book, level: Level, taker: Order) -> Iterator[Share]:
    """Displayed size before hidden size, reserves included, and within each the oldest first."""
    for maker in level.displayed:
        if size := maker.displayed:
            yield maker, min(size, taker.leaves)
    for maker in level.hidden.values():
        if size := maker.undisplayed:
            yield maker, min(size, taker.leaves)


def claims_at(level: Level) -> tuple[list[Share], list[Share]]:
    """Each order's displayed size, and each order's hidden size."""
    return [(order, order.displayed) for order in level.displayed], hidden_claims(level)


def in_priority(claims: list[Share], wanted: Wanted) -> Iterator[Share]:
    yield from customers(claims, wanted)
    yield from pro_rata(claims, wanted)


def customers(claims: Iterable[Share], wanted: Wanted) -> Iterator[Share]:
    for order, size in claims:
        if order.is_customer and (share := min(size, order.leaves, wanted())):
            yield order, share


def pro_rata(claims: Iterable[Share], wanted: Wanted) -> Iterator[Share]:
    """Among all but Priority Customers."""
    others = [claim for claim in claims if not claim[0].is_customer]
    return by_size(sorted(others, key=_SIZE, reverse=True), sum(map(_SIZE, others)), wanted)


def by_size(largest_first: Iterable[Share], total: int, wanted: Wanted) -> Iterator[Share]:
    """Each share is rounded up, and the ratio is recomputed for the next.

    Those after an order that is passed over may be too small to take up its share. Those before it then
    go round again, or the incoming order would move on from a price that still has size.
    """
    while total and wanted():
        unspent = []
        for order, size in largest_first:
            before = wanted()
            if not size or not before:
                break
            if share := min(size, order.leaves, rounded_up(before * size, total)):
                yield order, share
            if share < size and wanted() < before:
                unspent.append((order, size - share))
            total -= size
        largest_first, total = sorted(unspent, key=_SIZE, reverse=True), sum(map(_SIZE, unspent))


def hidden_claims(level: Level) -> list[Share]:
    return [(order, order.undisplayed) for order in level.hidden.values() if not order.terms.all_or_none]


def all_or_none(level: Level, wanted: Wanted) -> Iterator[Share]:
    """The oldest first, of those that what is still wanted can fill."""
    for order in level.hidden.values():
        if order.terms.all_or_none and 0 < order.leaves <= wanted():
            yield order, order.leaves


def rounded_up(numerator: int, denominator: int) -> int:
    return -(-numerator // denominator)
