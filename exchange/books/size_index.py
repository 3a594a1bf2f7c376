"""A level's displayed orders by size, so that a pro-rata trade costs what it fills and not what rests."""

from bisect import bisect_left, insort
from collections import OrderedDict
from collections.abc import Iterator
from itertools import count

from exchange.orders.order import Order
from exchange.terms import Capacity

_CUSTOMER, _MARKET_MAKER = Capacity.CUSTOMER, Capacity.MARKET_MAKER


class SizeIndex:
    def __init__(self) -> None:
        # Each oldest first.
        self.customers: OrderedDict[int, Order] = OrderedDict()
        self.market_makers: OrderedDict[int, Order] = OrderedDict()
        self.customer_size = self.other_size = 0
        # All but the customers, with the largest, and among equals the oldest, at the end.
        self._others: list[tuple[int, int, Order]] = []
        self._keys: dict[int, tuple[int, int]] = {}
        self._customer_sizes: dict[int, int] = {}
        self._arrivals = count(0, -1)

    @property
    def other_count(self) -> int:
        return len(self._others)

    def largest_first(self) -> Iterator[tuple[Order, int]]:
        return ((order, size) for size, _, order in reversed(self._others))

    def put(self, order: Order) -> None:
        """Add an order, or take note of its present size. It keeps its time."""
        size, capacity = order.displayed, order.terms.capacity
        if capacity is _CUSTOMER:
            self.customer_size += size - self._customer_sizes.get(order.id, 0)
            self.customers[order.id], self._customer_sizes[order.id] = order, size
            return
        arrival = self._unrank(order) if order.id in self._keys else next(self._arrivals)
        self._keys[order.id] = size, arrival
        if capacity is _MARKET_MAKER:
            self.market_makers[order.id] = order
        insort(self._others, (size, arrival, order))
        self.other_size += size

    def remove(self, order: Order) -> None:
        if self.customers.pop(order.id, None) is not None:
            self.customer_size -= self._customer_sizes.pop(order.id)
        else:
            self._unrank(order)
            self.market_makers.pop(order.id, None)

    def _unrank(self, order: Order) -> int:
        size, arrival = key = self._keys.pop(order.id)
        del self._others[bisect_left(self._others, key)]
        self.other_size -= size
        return arrival
