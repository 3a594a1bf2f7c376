"""The house's dealings in one book: its orders, its trades and the away quote, within the venue's rules."""

from collections.abc import Iterator
from itertools import chain, islice

from exchange.allocation import price_time
from exchange.books.book import Book
from exchange.commands import CancelOrder, Command, EnterOrder, Phase, ReplaceOrder, SetReferencePrices
from exchange.events import Cancelled, Event, Filled
from exchange.market import ReferencePrices
from exchange.nbbo import locks
from exchange.orders.order import Order
from exchange.refusal import Refusal
from exchange.terms import BUY, DAY, Side, TimeInForce
from exchange.venue import Venue
from gateways.house.settings import MAKER, TAKER
from gateways.session import Session

MAX_SIZE = 999_999  # which every venue takes
SHUN_S = 60
_ORDERS_SEEN = 50
_LEVELS_SWEPT = 20
_AWAY = "away_bid", "away_ask"

Rung = tuple[int, int]  # a price and a size
Rungs = list[Rung]  # one side, best first


class Desk:
    def __init__(self, session: Session, venue: Venue, book: Book, seen: ReferencePrices) -> None:
        self.venue, self.book = venue, book
        self.symbol = book.instrument.symbol
        self.name = f"{venue.name} {self.symbol}"
        self.refs: list[int] = []  # of its orders, some of which may have finished
        self.is_held = False  # by staff, who have set the away quote themselves
        self._session = session
        self._seen, self._was_trading = seen, book.is_trading
        # A rule that turned an order away will turn the next away too. By identifier, and whether it buys.
        self._shunned_until_s: dict[tuple[str, bool], float] = {}
        lasts_late = TimeInForce.EXTENDED in venue.rules.times_in_force
        self._time_in_force = TimeInForce.EXTENDED if lasts_late else DAY

    @property
    def is_stirred(self) -> bool:
        """Trading changes a book's reference prices in place. Only a command gives it new ones."""
        return self.book.reference is not self._seen or self.book.is_trading != self._was_trading

    def heed_staff(self) -> int | None:
        """Take in what has changed. Returns the last sale or the prior close, if staff have set one."""
        old, new = self._seen, self.book.reference
        self._seen, self._was_trading = new, self.book.is_trading
        self._shunned_until_s.clear()
        theirs = [side for side in _AWAY if _away(new, side) not in (None, _away(old, side))]
        if theirs and not self.is_held:
            self._set({side: None for side in _AWAY if side not in theirs})
            self.is_held = True
        elif new.away_bid is None and new.away_ask is None:
            self.is_held = False
        if self.is_held:
            return None
        changed = (new.last_sale, old.last_sale), (new.prior_close, old.prior_close)
        return next((now for now, before in changed if now not in (None, before)), None)

    def quote(self, bids: Rungs, asks: Rungs, last_sale: int | None = None) -> bool:
        """Show these, with the away market at the deepest. True if a client's order stood in their way.

        The last sale is reported only if the away quote moves.
        """
        if self.is_held or not self._is_quoted_away:
            bids, asks, last_sale = [], [], None
        wanted = bids, asks
        if is_sound := not (bids and asks and bids[0][0] >= asks[0][0]):
            bids, asks = self._clear_of_clients(bids, True), self._clear_of_clients(asks, False)
        # A side that is in the way of the other retreats before the away quote moves, so that at no moment
        # is the market locked. All else follows it, and is judged by the new last sale.
        own = {True: bids, False: asks} if is_sound else {True: [], False: []}
        for is_buy, facing in ((True, asks), (False, bids)):
            if not own[is_buy] or (facing and locks(facing[0][0], self.book.best(is_buy), not is_buy)):
                self._rest(is_buy, own.pop(is_buy))
        self._move_away(bids, asks, last_sale)
        for is_buy, rungs in own.items():
            self._rest(is_buy, rungs)
        return (bids, asks) != wanted

    def withdraw(self) -> None:
        """Leave the book as if the house had never been there."""
        self.quote([], [])
        if not self.is_held and self.book.reference.last_sale is not None:
            self._set({"last_sale": None})

    def report_sale(self, price: int) -> None:
        if self._is_quoted_away and not self.is_held:
            self._set({"last_sale": price})

    def set_prior_close(self, price: int) -> None:
        self._set({"prior_close": price})

    def best_client(self, is_bid: bool) -> Order | None:
        """One with a condition on its size does not count: the market may pass through it."""
        for order in self._queue(is_bid):
            terms = order.terms
            if order.identifier != MAKER and not (terms.all_or_none or terms.minimum_quantity):
                return order
        return None

    def take(self, is_buy: bool, price: int, quantity: int) -> int:
        """Returns how much traded."""
        if self.is_held or not self._may_send(TAKER, is_buy) or not self._is_within_bands(price):
            return 0
        events = self._enter(TAKER, is_buy, price, min(quantity, MAX_SIZE), TimeInForce.IOC)
        return sum(e.quantity for e in events if isinstance(e, Filled) and e.order.identifier == TAKER)

    def sweep(self, is_buy: bool, price: int, quantity: int) -> None:
        """Trade with the clients whose orders this price reaches. The house's own may stand ahead of them."""
        for _ in range(_LEVELS_SWEPT):
            client = self.best_client(not is_buy)
            if quantity <= 0 or client is None or not locks(price, client.working, is_buy):
                return
            ahead = self._size_ahead_of(client)
            # A midpoint peg stands between two ticks.
            traded = self.take(is_buy, self.book.ticks.up_to(client.working, not is_buy), ahead + quantity)
            if traded <= ahead:
                return
            quantity -= traded - ahead

    def _size_ahead_of(self, client: Order) -> int:
        """Where a price is shared pro rata, all that the house has there is in the way."""
        size, by_time = 0, self.venue.rules.allocate is price_time
        for order in self._queue(client.side is BUY):
            if order is client and by_time:
                break
            if order.identifier == MAKER and locks(order.working, client.working, client.side is BUY):
                size += order.leaves
        return size

    def _queue(self, is_bid: bool) -> Iterator[Order]:
        return islice(chain.from_iterable(self.book.bids if is_bid else self.book.asks), _ORDERS_SEEN)

    @property
    def _is_quoted_away(self) -> bool:
        book, series = self.book, self.book.instrument.series
        has_expired = series is not None and series.expiry < self.venue.clock.trade_date
        return not (book.halted or book.phase is Phase.CLOSED or has_expired)

    def _may_send(self, identifier: str, is_buy: bool) -> bool:
        block = self.venue.blocks.get(identifier)
        is_shunned = self._session.board.now_s < self._shunned_until_s.get((identifier, is_buy), 0)
        is_blocked = block is not None and block.covers_orders
        return self.book.is_trading and self._is_quoted_away and not (is_shunned or is_blocked)

    def _is_within_bands(self, price: int) -> bool:
        prices = self.book.reference
        return (prices.luld_lower or price) <= price <= (prices.luld_upper or price)

    def _clear_of_clients(self, rungs: Rungs, is_buy: bool) -> Rungs:
        client = self.best_client(not is_buy) if rungs and self.book.is_trading else None
        if client is None or not locks(rungs[0][0], client.working, is_buy):
            return rungs
        behind = self.book.ticks.short_of(client.working, is_buy)
        clear = [rung for rung in rungs if not locks(rung[0], client.working, is_buy)]
        return clear or ([(behind, rungs[0][1])] if self.book.ticks.covers(behind) else [])

    def _move_away(self, bids: Rungs, asks: Rungs, last_sale: int | None) -> None:
        if self.is_held:
            return
        changes: dict[str, int | None] = {}
        for side, rungs in zip(_AWAY, (bids, asks), strict=True):
            if not rungs and _away(self.book.reference, side):
                changes[side] = None
            elif rungs and rungs[-1] != _away(self.book.reference, side):
                changes[side], changes[f"{side}_size"] = rungs[-1]
        self._set(changes | {"last_sale": last_sale} if changes and last_sale else changes)

    def _rest(self, is_buy: bool, rungs: Rungs) -> None:
        """Bring one side's orders to these rungs, touching only those that differ."""
        live = self._session.blotter.live
        self.refs = [ref for ref in self.refs if ref in live]
        wanted = [rung for rung in rungs if self.book.is_trading and self._is_within_bands(rung[0])]
        spare = []
        for ref in self.refs:
            order = live[ref]
            if (order.side is BUY) == is_buy:
                if (order.working, order.leaves) in wanted:
                    wanted.remove((order.working, order.leaves))
                else:
                    spare.append(ref)
        for price, size in wanted:
            if not self._may_send(MAKER, is_buy):
                break
            # What one order sets off, such as a client's stop, may have filled the next.
            old = live.get(spare[-1]) if spare else None
            ref = self._next_ref
            if old is not None and old.filled + size <= MAX_SIZE:
                self._replace(old, price, size)
                spare = [each for each in spare if each in live]
            else:
                self._enter(MAKER, is_buy, price, size, self._time_in_force)
            self.refs.append(ref)
        for ref in spare:
            if ref in live:
                self._session.board.execute(CancelOrder(self._session.name, ref))

    @property
    def _next_ref(self) -> int:
        """The number of its command. A blotter forgets a number along with its order."""
        return self._session.board.floor.sequence + 1

    def _enter(self, identifier: str, is_buy: bool, price: int, size: int, lasts: TimeInForce) -> list[Event]:
        where = self.venue.name, identifier, self.symbol
        side = BUY if is_buy else Side.SELL
        command = EnterOrder(self._session.name, self._next_ref, *where, side, size, price, lasts)
        return self._send(identifier, is_buy, command)

    def _replace(self, old: Order, price: int, size: int) -> None:
        terms = old.side, old.filled + size, price, old.time_in_force
        self._send(MAKER, old.side is BUY, ReplaceOrder(self._session.name, old.ref, self._next_ref, *terms))

    def _send(self, identifier: str, is_buy: bool, command: Command) -> list[Event]:
        board = self._session.board
        try:
            events = board.attempt(command)
        except Refusal as refusal:
            self._shun(identifier, is_buy, refusal.text)
            return []
        board.publish(events)
        for event in events:
            if isinstance(event, Cancelled) and event.order.identifier == identifier == MAKER:
                self._shun(identifier, is_buy, event.text)
        return events

    def _shun(self, identifier: str, is_buy: bool, why: str) -> None:
        self._shunned_until_s[identifier, is_buy] = self._session.board.now_s + SHUN_S
        what = f"{'buy' if is_buy else 'sell'} {self.symbol} on {self.venue.name}"
        self._session.note(f"{identifier} will not try to {what} for {SHUN_S} s: {why}")

    def _set(self, changes: dict[str, int | None]) -> None:
        if changes:
            self._session.board.execute(SetReferencePrices(self.venue.name, self.symbol, changes))
            self._seen = self.book.reference


def _away(prices: ReferencePrices, side: str) -> Rung | None:
    price = getattr(prices, side)
    return None if price is None else (price, getattr(prices, f"{side}_size"))
