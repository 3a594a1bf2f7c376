"""How a quantity is shared among the orders at one price.

The sharing is lazy: it asks what is still wanted before each share, so an order that is passed over
leaves its share to the others.
"""

from collections.abc import Callable, Iterable, Iterator
from operator import itemgetter

from exchange.book import Book, Level
from exchange.order import Order
from exchange.terms import BUY, Capacity
from exchange.venue import Venue

Share = tuple[Order, int]
Wanted = Callable[[], int]


def price_time(venue: Venue, book: Book, level: Level, taker: Order) -> Iterator[Share]:
    """Displayed orders before hidden ones, and within each the oldest first."""
    for maker in level:
        yield maker, min(maker.leaves, taker.leaves)


def customers_then_pro_rata(venue: Venue, book: Book, level: Level, taker: Order) -> Iterator[Share]:
    """Priority Customers by time, the Primary Market Maker, displayed size pro rata; then hidden size."""

    def wanted() -> int:
        return taker.leaves

    displayed, hidden = claims_at(level)
    yield from customers(displayed, wanted)
    others = [claim for claim in displayed if not claim[0].is_customer]
    if level.price == book.best(bid=taker.side is not BUY) and (
        entitled := _entitlement(venue, book, others, taker)
    ):
        yield entitled
        others = [claim for claim in others if claim[0] is not entitled[0]]
    yield from pro_rata(others, wanted)
    yield from in_priority(hidden, wanted)


def claims_at(level: Level) -> tuple[list[Share], list[Share]]:
    """Each order's displayed size, and each order's hidden size."""
    return (
        [(order, order.displayed) for order in level.displayed.values()],
        [(order, order.leaves - order.displayed) for order in level.hidden.values()],
    )


def in_priority(claims: list[Share], wanted: Wanted) -> Iterator[Share]:
    yield from customers(claims, wanted)
    yield from pro_rata(claims, wanted)


def customers(claims: Iterable[Share], wanted: Wanted) -> Iterator[Share]:
    for order, size in claims:
        if order.is_customer and (share := min(size, order.leaves, wanted())):
            yield order, share


def pro_rata(claims: Iterable[Share], wanted: Wanted) -> Iterator[Share]:
    """Among all but Priority Customers: the largest first, each share rounded up and the ratio recomputed."""
    largest_first = sorted(
        (claim for claim in claims if not claim[0].is_customer), key=itemgetter(1), reverse=True
    )
    total = sum(size for _, size in largest_first)
    for order, size in largest_first:
        if not size or not wanted():
            return
        if share := min(size, order.leaves, _rounded_up(wanted() * size, total)):
            yield order, share
        total -= size


def _entitlement(venue: Venue, book: Book, claims: list[Share], taker: Order) -> Share | None:
    underlying, parameters = book.series.underlying, venue.listing.parameters
    for order, size in claims:
        if (
            order.terms.capacity is Capacity.MARKET_MAKER
            and underlying in venue.members[order.identifier].primary_in
        ):
            percents = (100, *parameters.entitlement_percents)
            percent = 100 if taker.quantity <= parameters.small_order else percents[min(len(claims) - 1, 3)]
            by_size = _rounded_up(taker.leaves * size, sum(each for _, each in claims))
            return order, min(size, max(by_size, _rounded_up(taker.leaves * percent, 100)))
    return None


def _rounded_up(numerator: int, denominator: int) -> int:
    return -(-numerator // denominator)
