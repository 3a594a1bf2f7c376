"""Made-up order flow. A step is a function of the seed, the day, its own number and the engine's state."""

from collections import defaultdict
from collections.abc import Iterable
from statistics import median_low

from exchange.floor import Floor
from exchange.ticks import EQUITY_TICKS, FINEST_PRICE
from gateways.house.desk import MAX_SIZE, Desk, Rungs
from gateways.house.prices import draw, growth, option_value
from gateways.house.settings import STEPS_PER_S, Liquidity

BOOKS_A_STEP = 50
MAX_FIRST_USE = 100
SWEEP_SIZES = 10  # how many times its size the house trades with orders that the price has passed
EAGERNESS = 0.25  # the chance at each move that a taker comes for a client's order at the touch


class Flow:
    """The books of one symbol, and of its options, move together. Each such group has a step of a round."""

    def __init__(self, settings: Liquidity, floor: Floor, day: int, played: frozenset[str]) -> None:
        self.step = 0
        # The price at step 0 that puts a symbol's path where staff have moved it.
        self.anchors: dict[str, int] = {}
        self._settings, self._floor = settings, floor
        self._key = floor.market.seed, day
        self._played = played  # names of the desks that a file drives
        self._families: dict[str, list[Desk]] = {}
        self._starts: dict[str, int] = {}
        self._turns: dict[Desk, int] = {}
        self._due: dict[int, list[Desk]] = {}
        self._spots: dict[str, tuple[int, int]] = {}  # the latest, with its step
        self._waiting: dict[Desk, int] = {}  # unpriced books, with the id of their best order
        self._round = 1  # in steps

    def plan(self, desks: Iterable[Desk]) -> list[Desk]:
        """Share the books out among the steps of a round. Returns those that are new to it."""
        families, self._spots = defaultdict(list), {}
        for desk in desks:
            families[_root(desk)].append(desk)
        self._families = dict(families)
        self._starts = {root: start for root, family in families.items() if (start := _start(family))}
        groups, unlisted = [], 0
        for root in self._starts:
            traded = [each for each in families[root] if self._trades(each)]
            is_listed = any(each.symbol in each.venue.listing.instruments for each in families[root])
            unlisted += not is_listed
            if is_listed or unlisted <= MAX_FIRST_USE:
                groups += [traded[at : at + BOOKS_A_STEP] for at in range(0, len(traded), BOOKS_A_STEP)]
        self._round = max(round(STEPS_PER_S / self._settings.rate), sum(map(len, groups)) // BOOKS_A_STEP, 1)
        before, self._turns, self._due = self._turns, {}, {}
        for number, group in enumerate(groups):
            turn = number * self._round // len(groups)
            self._due.setdefault(turn, []).extend(group)
            self._turns |= dict.fromkeys(group, turn)
        return [desk for desk in self._turns if desk not in before]

    def price_newcomers(self) -> None:
        """A symbol without a price takes that of a client's order, if the last look found it resting too."""
        before, self._waiting = self._waiting, {}
        for root, family in self._families.items():
            for desk in filter(self._trades, family) if root not in self._starts else ():
                order = desk.best_client(is_bid=True) or desk.best_client(is_bid=False)
                if order is not None and not desk.is_held:
                    self._waiting[desk] = order.id
                    if before.get(desk) == order.id:
                        self.move_to(desk, order.working)

    def move_to(self, desk: Desk, price: int) -> None:
        """Carry a stock's path on from this price, on every venue."""
        if desk.book.instrument.series is not None or not self._trades(desk):
            return
        if desk.book.reference.prior_close is None:
            desk.set_prior_close(price)
        self.anchors[desk.symbol] = max(round(price / self._growth(desk.symbol, self._moved_at(desk))), 1)
        self._spots.clear()
        for each in self._families.get(desk.symbol, ()):
            self.mend(each)

    def advance(self) -> None:
        self.step += 1
        for desk in self._due.get(self.step % self._round, ()):
            self._move(desk)

    def mend(self, desk: Desk) -> None:
        """Make a book's quotes whole again, at the price of its last move."""
        if self.covers(desk):
            desk.quote(*self._quotes(desk))

    def covers(self, desk: Desk) -> bool:
        return desk in self._turns

    def _trades(self, desk: Desk) -> bool:
        is_spared = (desk.venue.name, desk.symbol) in self._settings.spared
        return desk.venue.name in self._settings.venues and not is_spared and desk.name not in self._played

    def _move(self, desk: Desk) -> None:
        manner, lot = self._settings.venues[desk.venue.name], desk.book.lot
        bids, asks, _ = quotes = self._quotes(desk)
        if desk.quote(*quotes):
            for is_buy, rungs in ((True, bids), (False, asks)):
                if rungs:
                    desk.sweep(is_buy, rungs[0][0], SWEEP_SIZES * manner.size * lot)
            desk.quote(*quotes)
        if not manner.trades_per_minute:
            return
        # One draw serves for the side, and for whether there is a trade at all.
        side, luck = divmod(2 * draw(self._key, desk.name, self.step), 1)
        is_buy, facing = (True, asks) if side else (False, bids)
        chance = manner.trades_per_minute * self._round / STEPS_PER_S / 60
        if not facing or luck > max(chance, 2 * EAGERNESS):
            return
        quantity = lot * (1 + int(draw(self._key, desk.name, self.step, "size") * manner.size))
        if luck < chance:
            desk.take(is_buy, facing[0][0], quantity)
        else:
            desk.sweep(is_buy, facing[0][0], quantity)

    def _quotes(self, desk: Desk) -> tuple[Rungs, Rungs, int | None]:
        """The bids, the offers and a last sale."""
        book, manner = desk.book, self._settings.venues[desk.venue.name]
        ticks, prices = book.ticks, book.reference
        value = min(self._value(desk), prices.luld_upper or ticks.highest, ticks.highest)
        middle = ticks.up_to(max(value, prices.luld_lower or 0), True)
        sides: list[Rungs] = []
        for is_buy, gap in ((True, manner.spread // 2), (False, (manner.spread + 1) // 2)):
            ladder = [middle]
            for _ in range(gap + manner.depth - 1):
                ladder.append(ticks.short_of(ladder[-1], is_buy))
            sides.append([(each, self._size(desk, each)) for each in ladder[gap:] if ticks.covers(each)])
        return sides[0], sides[1], middle if ticks.covers(middle) else None

    def _size(self, desk: Desk, price: int) -> int:
        """It goes with the price, so that a move leaves the orders that it need not touch."""
        size = self._settings.venues[desk.venue.name].size
        return min(desk.book.lot * (size + int(draw(self._key, desk.name, price) * (size + 1))), MAX_SIZE)

    def _value(self, desk: Desk) -> int:
        spot, series = self._spot(_root(desk), self._moved_at(desk)), desk.book.instrument.series
        if series is None:
            return spot
        days = max((series.expiry - self._floor.clock.trade_date).days, 0)
        return option_value(spot, series.strike, series.is_call, days, self._settings.volatility)

    def _spot(self, root: str, step: int) -> int:
        if self._spots.get(root, (None,))[0] != step:
            start = self.anchors.get(root) or self._starts[root]
            spot = self._played_price(root) or round(start * self._growth(root, step))
            self._spots[root] = step, min(max(spot, FINEST_PRICE), EQUITY_TICKS.highest)
        return self._spots[root][1]

    def _played_price(self, root: str) -> int | None:
        for desk in self._families[root] if self._played else ():
            if desk.symbol == root and desk.name in self._played:
                bid, ask = desk.book.reference.away_bid, desk.book.reference.away_ask
                return (bid + ask) // 2 if bid and ask else desk.book.reference.last_sale
        return None

    def _growth(self, root: str, step: int) -> float:
        return growth((self._key, root), step, self._settings.volatility)

    def _moved_at(self, desk: Desk) -> int:
        return max(self.step - (self.step - self._turns.get(desk, self.step)) % self._round, 0)


def _root(desk: Desk) -> str:
    series = desk.book.instrument.series
    return desk.symbol if series is None else series.underlying


def _start(family: list[Desk]) -> int | None:
    """The prior close, and one that staff have set before any other. Failing that, the middle strike."""
    books = [desk.book for desk in family]
    stocks = [each for each in books if each.instrument.series is None and each.reference.prior_close]
    if stocks:
        chosen = max(stocks, key=lambda each: each.reference.prior_close != each.instrument.prior_close)
        return chosen.reference.prior_close
    strikes = [each.instrument.series.strike for each in books if each.instrument.series is not None]
    return median_low(strikes) if strikes else None
