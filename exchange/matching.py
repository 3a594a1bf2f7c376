"""The matching loop. It never asks which venue it serves."""

from exchange.book import Book
from exchange.commands import CancelReason
from exchange.events import Arrived, OrderEvent, SelfTradePrevented
from exchange.floor import Floor
from exchange.order import BOOK, Ending, Order, Place
from exchange.rulebook import Verdict
from exchange.rules import self_trade
from exchange.terms import FOK, RESTING
from exchange.venue import Venue

_SELF_TRADE = Verdict.SELF_TRADE


def execute(floor: Floor, venue: Venue, book: Book, order: Order) -> None:
    """Trade an accepted order as far as it goes, then rest or cancel what is left."""
    plain = order.instructions is None and order.time_in_force is not FOK
    checks = venue.rules.plain if plain else venue.rules.all
    for divert in checks.divert:
        if divert(floor, venue, book, order):
            return
    for check in checks.on_arrival:
        if cancellation := check(venue, book, order):
            floor.cancel(order, *cancellation)
            return
    if book.against(order).reaches(order.price):
        _take(floor, venue, book, order)
        if not order.leaves:
            return
    for dispose in checks.on_leftover:
        if dispose(floor, venue, book, order):
            return
    if order.price is None:
        floor.cancel(order, CancelReason.UNFILLED, "a market order never rests")
    elif order.time_in_force not in RESTING:
        floor.cancel(order, CancelReason.UNFILLED, "immediate or cancel: nothing more could trade")
    else:
        floor.hold(venue, book, order, BOOK, order.price)


def settle(floor: Floor) -> None:
    """Show the rules what has happened, and let each order that they set free arrive, until nothing stirs."""
    events = floor.events
    while True:
        while floor.watched < len(events):
            event = events[floor.watched]
            floor.watched += 1
            if isinstance(event, OrderEvent):
                venue = floor.venues[event.order.venue]
                for watch in venue.rules.watchers:
                    watch(floor, venue, event)
        if not floor.arrivals:
            return
        order = floor.arrivals.popleft()
        if order.place is Place.WAITING:
            venue = floor.venues[order.venue]
            floor.lift(order)
            execute(floor, venue, venue.books[order.symbol], order)
            floor.events.append(Arrived(order))


def _take(floor: Floor, venue: Venue, book: Book, taker: Order) -> None:
    spent, last_price, now_ns = [], None, floor.market_ns
    for maker, quantity, price, verdict in venue.meetings(book, taker):
        if verdict is _SELF_TRADE:
            off_maker, off_taker = self_trade.cuts(taker, maker, quantity)
            _prevent(floor, maker, off_maker, quantity, price, resting=True)
            _prevent(floor, taker, off_taker, quantity, price, resting=False)
        else:
            floor.last_match_id += 1
            if price != last_price:
                floor.cross_id, last_price = floor.last_match_id, price
            book.trades.append((now_ns, price, quantity))
            floor.fill(maker, quantity, price, True)
            floor.fill(taker, quantity, price, False)
        if not maker.leaves:
            spent.append(maker)
    # Only now, because the queues cannot change while they are walked.
    for maker in spent:
        floor.lift(maker)


def _prevent(floor: Floor, order: Order, cut: int, quantity: int, price: int, resting: bool) -> None:
    if not cut:
        return
    order.leaves -= cut
    if order.leaves:
        order.quantity -= cut
        order.prevented += cut
    else:
        floor.blotters[order.session].close(order, Ending.CANCELLED)
    floor.events.append(
        SelfTradePrevented(order, cut, quantity, price, resting, order.leaves, order.filled, order.notional)
    )
