"""One instrument's resting orders on one venue."""

from bisect import bisect_left, insort
from collections import OrderedDict, deque
from collections.abc import Iterator

from exchange.books.followers import Followers
from exchange.books.size_index import SizeIndex
from exchange.books.time_queue import TimeQueue
from exchange.commands import AwayBehaviour, Phase
from exchange.market import Instrument, ReferencePrices
from exchange.options.series import Series
from exchange.orders.order import Order
from exchange.orders.standing import BOOK, Place, Standing
from exchange.terms import BUY
from exchange.ticks import EQUITY_TICKS

TRADES_KEPT = 50
TRADING = frozenset((Phase.EARLY, Phase.OPEN, Phase.LATE))


class Level:
    """The orders at one price, oldest first. A reserve order's two parts each stand in their own queue."""

    __slots__ = ("displayed", "hidden", "price", "sizes")

    def __init__(self, price: int, by_size: bool) -> None:
        self.price = price
        self.sizes = SizeIndex() if by_size else None
        self.displayed = TimeQueue()
        # A plain dict finds its first entry ever more slowly as the front is filled away.
        self.hidden: OrderedDict[int, Order] = OrderedDict()

    def __iter__(self) -> Iterator[Order]:
        """A reserve order comes once, with its display."""
        yield from self.displayed
        for order in self.hidden.values():
            if order.hidden:
                yield order

    def resize(self, order: Order) -> None:
        if self.sizes is not None:
            self.sizes.put(order)

    def renew(self, order: Order) -> None:
        """Give an order's display a new time."""
        self.displayed.remove(order)
        self.displayed.append(order)
        if self.sizes is not None:
            self.sizes.remove(order)
            self.sizes.put(order)


class Ladder:
    """One side of a book. A level's rank is its price, negated for offers, so the best is always highest."""

    def __init__(self, sign: int, by_size: bool = False) -> None:
        self._by_size = by_size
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

    def top(self) -> Level | None:
        return self._levels[self._ranks[-1]] if self._ranks else None

    def best_displayed(self) -> int | None:
        return next((level.price for level in self if level.displayed), None)

    def find(self, price: int) -> Level | None:
        return self._levels.get(price * self._sign)

    def level(self, price: int) -> Level:
        """The level at this price, which the caller must not leave empty."""
        rank = price * self._sign
        level = self._levels.get(rank)
        if level is None:
            level = self._levels[rank] = Level(price, self._by_size)
            insort(self._ranks, rank)
        return level

    def add(self, order: Order) -> None:
        if order.instructions is None or not order.hidden:
            level = self._levels.get(order.working * self._sign) or self.level(order.working)
            level.displayed.append(order)
            # Share one object: on a deep book, each that a cancel must free is a miss in the caches.
            if (last := order.ahead) is not None and last.price == order.price:
                order.price = last.price
            if level.sizes is not None:
                level.sizes.put(order)
        if order.instructions is not None and _hides(order):
            self.level(order.reserve_at).hidden[order.id] = order

    def remove(self, order: Order) -> None:
        if order.instructions is not None and _hides(order):
            self._remove_hidden(order)
            if order.hidden:
                return
        self._remove_displayed(order)

    def move(self, order: Order, working: int, reserve_at: int) -> None:
        """Each part whose price changes gets a new time."""
        if _hides(order) and reserve_at != order.reserve_at:
            self._remove_hidden(order)
            self.level(reserve_at).hidden[order.id] = order
        if not order.hidden and working != order.working:
            self._remove_displayed(order)
            level = self.level(working)
            level.displayed.append(order)
            level.resize(order)

    def hand_over(self, old: Order, new: Order) -> None:
        """`new` has been added under the id of `old`, which has given it every place but its display's."""
        if not old.hidden:
            queue = self.level(old.working).displayed
            queue.move_behind(new, old)
            queue.remove(old)

    def _remove_displayed(self, order: Order) -> None:
        rank = order.working * self._sign
        level = self._levels[rank]
        level.displayed.remove(order)
        if level.sizes is not None:
            level.sizes.remove(order)
        if not level.displayed and not level.hidden:
            self._drop(rank)

    def _remove_hidden(self, order: Order) -> None:
        rank = order.reserve_at * self._sign
        level = self._levels[rank]
        del level.hidden[order.id]
        if not level.displayed and not level.hidden:
            self._drop(rank)

    def _drop(self, rank: int) -> None:
        del self._levels[rank]
        del self._ranks[bisect_left(self._ranks, rank)]


def _hides(order: Order) -> bool:
    return order.hidden or order.terms.reserve is not None


class Book:
    def __init__(self, instrument: Instrument, phase: Phase = Phase.OPEN) -> None:
        self.list_as(instrument)
        self.bids = Ladder(+1, by_size=instrument.series is not None)
        self.asks = Ladder(-1, by_size=instrument.series is not None)
        # By stop price, so that those which a price elects are those within it.
        self.buy_stops = Ladder(-1)
        self.sell_stops = Ladder(+1)
        # Open orders that no price ranks: waiting, idle, in an auction, or routed away.
        self.held: dict[int, Order] = {}
        self.followers = Followers()
        self.phase = phase
        self.halted = False
        self.short_sale_test = False
        self.reference = ReferencePrices(prior_close=instrument.prior_close)
        self.away_behaviour = AwayBehaviour.FILL
        self.last_price: int | None = None  # of a trade today, here or elsewhere
        self.trades: deque[tuple[int, int, int]] = deque(maxlen=TRADES_KEPT)  # time, price, quantity
        self.opening_id = 0  # the auction that it is waiting for

    def list_as(self, instrument: Instrument) -> None:
        self.instrument, self.symbol = instrument, instrument.symbol
        self.lot = instrument.round_lot if instrument.series is None else 1
        self.ticks = EQUITY_TICKS if instrument.series is None else instrument.series.ticks.table

    def __iter__(self) -> Iterator[Order]:
        """Every open order: each side in priority, then those outside the book."""
        for ladder in self.ladders:
            for level in ladder:
                yield from level
        yield from self.held.values()

    @property
    def ladders(self) -> tuple[Ladder, ...]:
        return self.bids, self.asks, self.buy_stops, self.sell_stops

    @property
    def series(self) -> Series:
        assert self.instrument.series is not None
        return self.instrument.series

    @property
    def is_trading(self) -> bool:
        return self.phase in TRADING and not self.halted

    def against(self, order: Order) -> Ladder:
        return self.asks if order.side is BUY else self.bids

    def side_of(self, order: Order) -> Ladder:
        return self.bids if order.side is BUY else self.asks

    def stops_of(self, order: Order) -> Ladder:
        return self.buy_stops if order.side is BUY else self.sell_stops

    def level_of(self, order: Order) -> Level:
        return self.side_of(order).level(order.working)

    def away_against(self, order: Order) -> int | None:
        return self.reference.away_ask if order.side is BUY else self.reference.away_bid

    def best(self, bid: bool, away: bool = True) -> int | None:
        """The national best bid or offer, or without `away` this venue's own."""
        local = (self.bids if bid else self.asks).best_displayed()
        quote = (self.reference.away_bid if bid else self.reference.away_ask) if away else None
        if local is None or quote is None:
            return local or quote
        return max(local, quote) if bid else min(local, quote)

    def add(self, order: Order) -> None:
        if order.standing is not None and order.place in (BOOK, Place.IDLE):
            self.followers.add(order, order.standing)
        if order.place is BOOK:
            self.side_of(order).add(order)
        elif order.place is Place.STOP:
            self.stops_of(order).add(order)
        else:
            self.held[order.id] = order

    def hand_over(self, old: Order, new: Order) -> None:
        if old.place is BOOK:
            self.side_of(old).hand_over(old, new)
        elif old.place is Place.STOP:
            self.stops_of(old).hand_over(old, new)

    def move(self, order: Order, standing: Standing | None, working: int, reserve_at: int) -> None:
        self.side_of(order).move(order, working, reserve_at)
        if standing is not None:
            self.followers.add(order, standing)
        else:
            self.followers.remove(order)
        order.standing, order.working = standing, working

    def remove(self, order: Order) -> None:
        if order.standing is not None and order.id in self.followers.orders:
            self.followers.remove(order)
        if order.place is BOOK:
            self.side_of(order).remove(order)
        elif order.place is Place.STOP:
            self.stops_of(order).remove(order)
        else:
            del self.held[order.id]


def reaches(order: Order, price: int) -> bool:
    """Would the order's limit let it trade at this price?"""
    return order.price is None or (price <= order.price if order.side is BUY else price >= order.price)
