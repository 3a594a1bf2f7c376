"""The opening: one price that trades the most contracts, within the away market."""

from bisect import bisect_left, bisect_right
from collections import deque
from collections.abc import Callable, Iterator
from itertools import accumulate
from math import inf

from exchange.allocation import Share, Wanted, claims_at, in_priority, price_time
from exchange.books.book import Book, Ladder
from exchange.commands import CancelReason
from exchange.events import AuctionEnded, AuctionStarted
from exchange.floor import Floor
from exchange.orders.order import Order
from exchange.orders.standing import Place
from exchange.rules import stops
from exchange.terms import BUY, AuctionKind, TimeInForce
from exchange.venue import Venue

_OPENING = AuctionKind.OPENING
_Allocation = Callable[[list[Share], Wanted], Iterator[Share]]


def announce(floor: Floor, venue: Venue, book: Book) -> None:
    if not book.opening_id:
        book.opening_id = floor.last_auction_id = floor.last_auction_id + 1
        floor.events.append(
            AuctionStarted(venue.name, book.instrument.symbol, book.opening_id, _OPENING, None)
        )


def conclude(floor: Floor, venue: Venue, book: Book, price: int = 0, matched: int = 0, left: int = 0) -> None:
    """End the opening that was announced, if one was. A series may close without having opened."""
    if book.opening_id:
        symbol = book.instrument.symbol
        floor.events.append(AuctionEnded(venue.name, symbol, book.opening_id, _OPENING, price, matched, left))
        book.opening_id = 0


def open_book(floor: Floor, venue: Venue, book: Book) -> None:
    waiting = [order for order in book.held.values() if order.place is Place.WAITING]
    # All-or-none orders wait too, and take no part.
    waiting = [order for order in waiting if order.price is None and not order.terms.all_or_none]
    buys = _Side(book.bids, [order for order in waiting if order.side is BUY], is_buy=True)
    sells = _Side(book.asks, [order for order in waiting if order.side is not BUY], is_buy=False)
    price = _opening_price(book, buys, sells)
    if price is None:
        conclude(floor, venue, book)
    else:
        matched = min(buys.size_at(price), sells.size_at(price))
        priced_better = max(buys.size_at(price + 1), sells.size_at(price - 1))
        allocate = _in_time if venue.rules.allocate is price_time else in_priority
        bought, sold = (deque(side.shares(price, matched, allocate)) for side in (buys, sells))
        _cross(floor, book, bought, sold, price)
        # At once, or a sale from before the opening would elect stops.
        book.last_price = price
        conclude(floor, venue, book, price, matched, max(priced_better - matched, 0))
    for_opening = (order for order in book if order.time_in_force is TimeInForce.OPENING)
    floor.cancel_all(for_opening, CancelReason.AUCTION_OVER, "the opening is over")
    # All-or-none orders come last, in the order in which they have waited.
    for order in sorted(_still_marketable(book), key=lambda each: inf if each.terms.all_or_none else each.id):
        floor.set_free(order)
    stops.elect(floor, book)


class _Side:
    """The buyers or the sellers, with running totals from the market orders to the worst limit."""

    def __init__(self, ladder: Ladder, at_market: list[Order], is_buy: bool) -> None:
        self._ladder, self._at_market, self._is_buy = ladder, at_market, is_buy
        levels = list(ladder)
        self.prices = sorted(level.price for level in levels)
        sizes = (sum(order.leaves for order in level) for level in levels)
        self._totals = list(accumulate(sizes, initial=sum(order.leaves for order in at_market)))

    def size_at(self, price: int) -> int:
        """All that would trade at this price."""
        if self._is_buy:
            return self._totals[len(self.prices) - bisect_left(self.prices, price)]
        return self._totals[bisect_right(self.prices, price)]

    def shares(self, price: int, quantity: int, allocate: _Allocation) -> Iterator[Share]:
        """Market orders first, then by price, and within a price as in continuous trading."""
        left = quantity

        def wanted() -> int:
            return left

        groups = [[(order, order.leaves) for order in self._at_market]]
        groups += (claims for level in self._ladder.within(price) for claims in claims_at(level))
        for claims in groups:
            for order, share in allocate(claims, wanted):
                left -= share
                yield order, share


def _in_time(claims: list[Share], wanted: Wanted) -> Iterator[Share]:
    return ((order, min(size, wanted())) for order, size in claims if size and wanted())


def _opening_price(book: Book, buys: _Side, sells: _Side) -> int | None:
    bid, ask = book.reference.away_bid, book.reference.away_ask
    named = {*buys.prices, *sells.prices, *(price for price in (bid, ask) if price is not None)}
    if not named:
        named = {price for price in (book.last_price or book.reference.prior_close,) if price is not None}
    inside = [price for price in sorted(named) if (bid or 0) <= price <= (ask or price)]
    volumes = {price: min(buys.size_at(price), sells.size_at(price)) for price in inside}
    most = max(volumes.values(), default=0)
    if not most:
        return None
    tied = [price for price, volume in volumes.items() if volume == most]
    low, high = tied[0], tied[-1]
    heavier = buys.size_at(low) - sells.size_at(high)
    if heavier:
        return high if heavier > 0 else low
    # The valid price at the midpoint, or the next above it.
    return min(book.ticks.above((low + high) // 2 - 1), high)


def _cross(floor: Floor, book: Book, buys: deque[Share], sells: deque[Share], price: int) -> None:
    floor.cross_id = floor.last_match_id + 1
    while buys:
        (buy, to_buy), (sell, to_sell) = buys.popleft(), sells.popleft()
        quantity = min(to_buy, to_sell)
        floor.trade(buy, sell, quantity, price, _OPENING, book.opening_id)
        if to_buy > quantity:
            buys.appendleft((buy, to_buy - quantity))
        if to_sell > quantity:
            sells.appendleft((sell, to_sell - quantity))


def _still_marketable(book: Book) -> Iterator[Order]:
    """What the away market kept from trading at the opening. It goes through continuous trading's rules."""
    yield from (order for order in book.held.values() if order.place is Place.WAITING)
    for ladder, is_bid in ((book.bids, True), (book.asks, False)):
        if (opposite := book.best(bid=not is_bid)) is not None:
            yield from (order for level in ladder.within(opposite) for order in level)
