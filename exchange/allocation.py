"""How an incoming order is shared among the orders at one price."""

from collections.abc import Iterator

from exchange.book import Level
from exchange.order import Order


def price_time(level: Level, taker: Order) -> Iterator[tuple[Order, int]]:
    """Displayed orders before hidden ones, and within each the oldest first."""
    for maker in level:
        yield maker, min(maker.leaves, taker.leaves)
