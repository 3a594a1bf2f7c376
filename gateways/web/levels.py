"""One side of a book by price, best first: as it ranks, and as it is shown."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from exchange.books.book import Ladder
from exchange.prices import format_price
from exchange.terms import BUY


def ranked(ladder: Ladder) -> Iterator[dict[str, Any]]:
    """An order whose reserve has parted from its display counts at both prices."""
    for level in ladder:
        displays = {order.id: order.displayed for order in level.displayed if order.displayed}
        hidden = {order.id: order.undisplayed for order in level.hidden.values() if order.undisplayed}
        if displays or hidden:
            yield {
                "price": format_price(level.price),
                "displayed": sum(displays.values()),
                "hidden": sum(hidden.values()),
                "orders": len(displays.keys() | hidden.keys()),
            }


def shown(ladder: Ladder) -> Iterator[dict[str, Any]]:
    """A display is never ahead of the price that ranks it, so a price is complete once the walk passes it."""
    sizes: defaultdict[int, list[int]] = defaultdict(list)  # by a rank that is highest at the best price
    sign = 1
    for level in ladder:
        for order in level.displayed:
            if order.displayed:
                sign = 1 if order.side is BUY else -1
                sizes[order.shown_at * sign].append(order.displayed)
        while sizes and max(sizes) >= level.price * sign:
            yield _take_best(sizes)
    while sizes:
        yield _take_best(sizes)


def _take_best(sizes: dict[int, list[int]]) -> dict[str, Any]:
    displays = sizes.pop(rank := max(sizes))
    return {"price": format_price(abs(rank)), "displayed": sum(displays), "orders": len(displays)}
