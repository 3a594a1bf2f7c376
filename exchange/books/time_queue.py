"""The displayed orders at one price, oldest first, each linked to its neighbours.

An order leaves from the middle without a search. On a deep book a search misses the processor's caches.
"""

from collections.abc import Iterator

from exchange.orders.order import Order


class TimeQueue:
    def __init__(self) -> None:
        self.first: Order | None = None
        self._last: Order | None = None
        self._count = 0

    def __del__(self) -> None:
        """Neighbours keep each other alive, and the collector does not look at compiled orders."""
        while self.first is not None:
            self.remove(self.first)

    def __len__(self) -> int:
        return self._count

    def __bool__(self) -> bool:
        return self.first is not None

    def __iter__(self) -> Iterator[Order]:
        """The queue must not change while it is walked."""
        order = self.first
        while order is not None:
            yield order
            order = order.behind

    def append(self, order: Order) -> None:
        self._join(self._last, order)
        self._last = order
        self._count += 1

    def remove(self, order: Order) -> None:
        self._join(order.ahead, order.behind)
        order.ahead = order.behind = None
        self._count -= 1

    def move_behind(self, order: Order, other: Order) -> None:
        self._join(order.ahead, order.behind)
        self._join(order, other.behind)
        self._join(other, order)

    def _join(self, ahead: Order | None, behind: Order | None) -> None:
        if ahead is None:
            self.first = behind
        else:
            ahead.behind = behind
        if behind is None:
            self._last = ahead
        else:
            behind.ahead = ahead
