"""One identifier's open orders, in no order, so that a kill costs what it cancels and not what rests."""

from collections.abc import Iterator

from exchange.orders.order import Order


class Roster:
    def __init__(self) -> None:
        self._orders: list[Order] = []
        # Made when first asked for: most clients name an order only by their own id.
        self._by_id: dict[int, Order] | None = None

    def __len__(self) -> int:
        return len(self._orders)

    def __iter__(self) -> Iterator[Order]:
        return iter(self._orders)

    def find(self, order_id: int) -> Order | None:
        if self._by_id is None:
            self._by_id = {order.id: order for order in self._orders}
        return self._by_id.get(order_id)

    def add(self, order: Order) -> None:
        order.line = len(self._orders)
        self._orders.append(order)
        if self._by_id is not None:
            self._by_id[order.id] = order

    def remove(self, order: Order) -> None:
        """The last order takes its line."""
        last = self._orders.pop()
        if last is not order:
            self._orders[order.line], last.line = last, order.line
        if self._by_id is not None:
            del self._by_id[order.id]
