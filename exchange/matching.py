"""The matching loop. It never asks which venue it serves."""

from exchange.books.book import Book
from exchange.commands import CancelReason
from exchange.events import Arrived, OrderEvent, SelfTradePrevented
from exchange.floor import Floor
from exchange.orders.order import Order, self_trade_cuts
from exchange.orders.outcome import Ending
from exchange.orders.standing import BOOK, PendingCancel, Place
from exchange.rulebook import Verdict
from exchange.tape import Trade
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
    dispose(floor, venue, book, order)


def dispose(floor: Floor, venue: Venue, book: Book, order: Order) -> None:
    """Rest or cancel an order that can trade no more."""
    for deal_with in (venue.rules.plain if order.instructions is None else venue.rules.all).on_leftover:
        if deal_with(floor, venue, book, order):
            return
    if order.price is None:
        floor.cancel(order, CancelReason.UNFILLED, "a market order never rests")
    elif order.time_in_force not in RESTING:
        floor.cancel(order, CancelReason.UNFILLED, "immediate or cancel: nothing more could trade")
    else:
        floor.hold(venue, book, order, BOOK, order.price)


def show_events(floor: Floor) -> None:
    """Let the rules see what has happened since they last looked."""
    events = floor.events
    while floor.watched < len(events):
        event = events[floor.watched]
        floor.watched += 1
        if isinstance(event, OrderEvent):
            order = event.order
            venue = floor.venues[order.venue]
            checks = venue.rules.plain if order.instructions is None else venue.rules.all
            for watch in checks.watch[type(event)]:
                watch(floor, venue, event)
            if (book := venue.books[order.symbol]).followers.orders:
                floor.stirred[book] = venue


def settle(floor: Floor) -> None:
    """Let the rules react, the orders that they set free arrive, and followers move, until nothing stirs."""
    floor.is_settling = True
    while True:
        show_events(floor)
        if floor.arrivals:
            order = floor.arrivals.popleft()
            if order.place is Place.WAITING:
                venue = floor.venues[order.venue]
                floor.lift(order)
                execute(floor, venue, venue.books[order.symbol], order)
                floor.events.append(Arrived(order))
        elif floor.stirred:
            book = next(iter(floor.stirred))
            venue = floor.stirred.pop(book)
            if any(review(floor, venue, book) for review in venue.rules.review):
                floor.stirred[book] = venue
        else:
            floor.unsettled = floor.is_settling = False
            return


def _take(floor: Floor, venue: Venue, book: Book, taker: Order) -> None:
    spent, last_price, now_ns, house = [], None, floor.market_ns, floor.house
    for maker, quantity, price, verdict in venue.meetings(book, taker):
        if verdict is _SELF_TRADE:
            prevent(floor, maker, taker, quantity, price)
        else:
            floor.last_match_id += 1
            if price != last_price:
                floor.cross_id, last_price = floor.last_match_id, price
            book.trades.append((now_ns, price, quantity))
            made = floor.fill(maker, taker, quantity, price, True)
            taken = floor.fill(taker, maker, quantity, price, False)
            # As `floor.record` does, without the cost of its call.
            if taker.identifier not in house or maker.identifier not in house:
                floor.tape.append(Trade(floor.sequence, len(floor.events), now_ns, made, taken))
        if not maker.leaves:
            spent.append(maker)
    floor.unsettled |= venue.rules.watches_trades
    # Only now, because the queues cannot change while they are walked.
    for maker in spent:
        floor.lift(maker)


def prevent(floor: Floor, maker: Order, taker: Order, quantity: int, price: int) -> None:
    """Do what self-trade prevention asks in place of this trade. It leaves a spent order where it is."""
    cuts = self_trade_cuts(taker, maker, quantity)
    for order, contra, cut in zip((maker, taker), (taker, maker), cuts, strict=True):
        if cut > order.leaves - order.routed:
            cut = order.leaves - order.routed
            order.pending_cancel = PendingCancel(CancelReason.SELF_TRADE, "self-trade prevention", None)
        if not cut:
            continue
        if order.terms.reserve is not None:
            floor.draw_on(order, cut, price if order is maker else None)
        order.leaves -= cut
        if order.leaves:
            order.quantity -= cut
            order.prevented += cut
        else:
            floor.blotters[order.session].close(order, Ending.CANCELLED)
        state = order is maker, order.leaves, order.filled, order.notional
        floor.events.append(SelfTradePrevented(order, cut, quantity, price, *state, contra))
