"""A book's orders that the market can move, indexed so that a change costs what it moves and not what rests.

Prices here are ranks: negated for offers, so that both sides read as the bids do.
"""

from bisect import bisect_left, insort
from collections import Counter
from collections.abc import Callable, Iterator

from exchange.orders.order import Order
from exchange.orders.standing import Signal, Standing
from exchange.terms import BUY


class _Watch:
    """One side's orders that follow one signal, by the rank above which it leaves them alone."""

    __slots__ = ("orders", "ranks", "seen")

    def __init__(self) -> None:
        self.seen: int | None = None
        self.ranks: list[int] = []
        self.orders: dict[int, dict[int, Order]] = {}

    def add(self, rank: int, order: Order) -> None:
        if rank not in self.orders:
            self.orders[rank] = {}
            insort(self.ranks, rank)
        self.orders[rank][order.id] = order

    def remove(self, rank: int, order: Order) -> None:
        del self.orders[rank][order.id]
        if not self.orders[rank]:
            del self.orders[rank]
            del self.ranks[bisect_left(self.ranks, rank)]

    def reaching(self, rank: int) -> Iterator[Order]:
        for each in self.ranks[bisect_left(self.ranks, rank) :]:
            yield from self.orders[each].values()


class Followers:
    def __init__(self) -> None:
        self.orders: dict[int, Order] = {}
        # Placed or changed since the signals were last read, so perhaps by readings that were never seen.
        self.unchecked: dict[int, Order] = {}
        # How many show a tick back, by the rank of their level.
        self.slid: Counter[int] = Counter()
        self._standings: dict[int, Standing] = {}
        self._watches: dict[tuple[Signal, bool], _Watch] = {}

    def add(self, order: Order, standing: Standing) -> None:
        if order.id in self.orders:
            self.remove(order)
        self.orders[order.id] = self.unchecked[order.id] = order
        self._standings[order.id] = standing
        is_buy = order.side is BUY
        sign = 1 if is_buy else -1
        if standing.shown_at not in (0, standing.working):
            self.slid[sign * standing.working] += 1
        for signal, price in standing.triggers:
            if (watch := self._watches.get((signal, is_buy))) is None:
                watch = self._watches[signal, is_buy] = _Watch()
            watch.add(sign * price, order)

    def remove(self, order: Order) -> None:
        del self.orders[order.id]
        self.unchecked.pop(order.id, None)
        standing, is_buy = self._standings.pop(order.id), order.side is BUY
        sign = 1 if is_buy else -1
        if standing.shown_at not in (0, standing.working):
            self.slid[sign * standing.working] -= 1
            if not self.slid[sign * standing.working]:
                del self.slid[sign * standing.working]
        for signal, price in standing.triggers:
            watch = self._watches[signal, is_buy]
            watch.remove(sign * price, order)
            if not watch.ranks:
                del self._watches[signal, is_buy]

    def reaching(self, signal: Signal, is_buy: bool, price: int) -> Iterator[Order]:
        if (watch := self._watches.get((signal, is_buy))) is not None:
            yield from watch.reaching(price if is_buy else -price)

    def stirred(self, read: Callable[[Signal, bool], int]) -> list[Order]:
        """Read every signal. Returns the orders that it held before a change, or holds after it."""
        stirred, self.unchecked = self.unchecked, {}
        for (signal, is_buy), watch in self._watches.items():
            seen, watch.seen = watch.seen, read(signal, is_buy)
            if seen is not None and seen != watch.seen:
                stirred.update((order.id, order) for order in watch.reaching(min(seen, watch.seen)))
        return list(stirred.values())
