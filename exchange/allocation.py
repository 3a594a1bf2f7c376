"""How a quantity is shared among the orders at one price.

The sharing is lazy: it asks what is still wanted before each share, so an order that is passed over
leaves its share to the others.
"""

from collections.abc import Callable, Iterable, Iterator
from operator import itemgetter

from exchange.book import Book, Level
from exchange.order import Order
from exchange.terms import BUY, PLAIN, Capacity
from exchange.venue import Venue

Share = tuple[Order, int]
Wanted = Callable[[], int]

_CUSTOMER, _MARKET_MAKER = Capacity.CUSTOMER, Capacity.MARKET_MAKER
_SIZE = itemgetter(1)


def price_time(venue: Venue, book: Book, level: Level, taker: Order) -> Iterator[Share]:
    """Displayed orders before hidden ones, and within each the oldest first."""
    for maker in level:
        yield maker, min(maker.leaves, taker.leaves)


def customers_then_pro_rata(venue: Venue, book: Book, level: Level, taker: Order) -> Iterator[Share]:
    """Priority Customers by time, the Primary Market Maker, displayed size pro rata; then hidden size."""

    def wanted() -> int:
        return taker.leaves

    hidden = _hidden_claims(level)
    others: list[Share] = []
    makers: list[Share] = []
    # One walk, which ends early where customers fill the order: a level can be very long.
    for order in level.displayed.values():
        terms = order.instructions or PLAIN
        claim = order, (order.leaves if terms.reserve is None else order.displayed)
        if terms.capacity is _CUSTOMER:
            yield from customers([claim], wanted)
            continue
        others.append(claim)
        if terms.capacity is _MARKET_MAKER:
            makers.append(claim)
    if (primary := _primary(venue, book, makers)) and level.price == book.best(bid=taker.side is not BUY):
        order, size = primary
        entitled = _entitlement(venue, size, others, taker)
        yield order, entitled
        yield from _by_size([claim for claim in others if claim is not primary], wanted)
        yield from _by_size([(order, size - entitled)], wanted)
    else:
        yield from _by_size(others, wanted)
    yield from in_priority(hidden, wanted)


def claims_at(level: Level) -> tuple[list[Share], list[Share]]:
    """Each order's displayed size, and each order's hidden size."""
    return [(order, order.displayed) for order in level.displayed.values()], _hidden_claims(level)


def in_priority(claims: list[Share], wanted: Wanted) -> Iterator[Share]:
    yield from customers(claims, wanted)
    yield from pro_rata(claims, wanted)


def customers(claims: Iterable[Share], wanted: Wanted) -> Iterator[Share]:
    for order, size in claims:
        if order.is_customer and (share := min(size, order.leaves, wanted())):
            yield order, share


def pro_rata(claims: Iterable[Share], wanted: Wanted) -> Iterator[Share]:
    """Among all but Priority Customers."""
    return _by_size([claim for claim in claims if not claim[0].is_customer], wanted)


def _by_size(claims: list[Share], wanted: Wanted) -> Iterator[Share]:
    """The largest first, each share rounded up and the ratio recomputed.

    Those after an order that is passed over may be too small to take up its share. Those before it then
    go round again, or the incoming order would move on from a price that still has size.
    """
    while claims:
        total, unspent = sum(map(_SIZE, claims)), []
        for order, size in sorted(claims, key=_SIZE, reverse=True):
            before = wanted()
            if not size or not before:
                break
            if share := min(size, order.leaves, _rounded_up(before * size, total)):
                yield order, share
            if share < size and wanted() < before:
                unspent.append((order, size - share))
            total -= size
        claims = unspent if wanted() else []


def _hidden_claims(level: Level) -> list[Share]:
    return [(order, order.leaves - order.displayed) for order in level.hidden.values()]


def _primary(venue: Venue, book: Book, makers: list[Share]) -> Share | None:
    """The Primary Market Maker's oldest quote or order."""
    underlying = book.series.underlying
    return next((each for each in makers if underlying in venue.members[each[0].identifier].primary_in), None)


def _entitlement(venue: Venue, size: int, claims: list[Share], taker: Order) -> int:
    parameters, rivals = venue.listing.parameters, len(claims) - 1
    takes_all = not rivals or taker.quantity <= parameters.small_order
    percent = 100 if takes_all else parameters.entitlement_percents[min(rivals, 3) - 1]
    by_size = _rounded_up(taker.leaves * size, sum(map(_SIZE, claims)))
    return min(size, max(by_size, _rounded_up(taker.leaves * percent, 100)))


def _rounded_up(numerator: int, denominator: int) -> int:
    return -(-numerator // denominator)
