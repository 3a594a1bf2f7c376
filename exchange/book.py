"""One instrument's resting orders on one venue."""

from bisect import bisect_left, insort
from collections import OrderedDict
from collections.abc import Iterator

from msgspec import Struct

from exchange.market import Instrument
from exchange.order import Order
from exchange.terms import BUY


class ReferencePrices(Struct, omit_defaults=True):
    """What the rest of the market is doing, as staff set it."""

    away_bid: int | None = None
    away_bid_size: int | None = None
    away_ask: int | None = None
    away_ask_size: int | None = None
    last_sale: int | None = None
    prior_close: int | None = None
    luld_lower: int | None = None
    luld_upper: int | None = None


class Level:
    """The orders at one price, oldest first."""

    __slots__ = ("displayed", "hidden", "price")

    def __init__(self, price: int) -> None:
        self.price = price
        # A plain dict finds its first entry ever more slowly as the front is filled away.
        self.displayed: OrderedDict[int, Order] = OrderedDict()
        self.hidden: OrderedDict[int, Order] = OrderedDict()

    def __iter__(self) -> Iterator[Order]:
        yield from self.displayed.values()
        yield from self.hidden.values()


class Ladder:
    """One side of a book. A level's rank is its price, negated for offers, so the best is always highest."""

    def __init__(self, sign: int) -> None:
        self._sign = sign
        self._levels: dict[int, Level] = {}
        self._ranks: list[int] = []

    def __iter__(self) -> Iterator[Level]:
        return self.within(None)

    def within(self, limit: int | None) -> Iterator[Level]:
        """The levels that an incoming order with this limit can reach, best first."""
        for rank in reversed(self._ranks):
            if limit is not None and rank < limit * self._sign:
                return
            yield self._levels[rank]

    def reaches(self, limit: int | None) -> bool:
        ranks = self._ranks
        return bool(ranks) and (limit is None or ranks[-1] >= limit * self._sign)

    def add(self, order: Order) -> None:
        assert order.price is not None
        rank = order.price * self._sign
        level = self._levels.get(rank)
        if level is None:
            level = self._levels[rank] = Level(order.price)
            insort(self._ranks, rank)
        queue = level.hidden if order.instructions is not None and order.hidden else level.displayed
        queue[order.id] = order

    def remove(self, order: Order) -> None:
        assert order.price is not None
        rank = order.price * self._sign
        level = self._levels[rank]
        if level.displayed.pop(order.id, None) is None:
            del level.hidden[order.id]
        if not level.displayed and not level.hidden:
            del self._levels[rank]
            del self._ranks[bisect_left(self._ranks, rank)]


class Book:
    def __init__(self, instrument: Instrument) -> None:
        self.instrument = instrument
        self.bids = Ladder(+1)
        self.asks = Ladder(-1)
        self.halted = False
        self.reference = ReferencePrices(prior_close=instrument.prior_close)

    def __iter__(self) -> Iterator[Order]:
        """Every order, each side in priority."""
        for ladder in (self.bids, self.asks):
            for level in ladder:
                yield from level

    def against(self, order: Order) -> Ladder:
        return self.asks if order.side is BUY else self.bids
