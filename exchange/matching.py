"""The matching loop. It never asks which venue it serves."""

from exchange.book import Book
from exchange.commands import CancelReason
from exchange.events import Filled, SelfTradePrevented
from exchange.floor import Floor
from exchange.order import Ending, Order
from exchange.rulebook import Verdict
from exchange.rules import self_trade
from exchange.terms import DAY, FOK
from exchange.venue import Venue


def execute(floor: Floor, venue: Venue, book: Book, order: Order) -> None:
    """Trade an accepted order as far as it goes, then rest or cancel what is left."""
    plain = order.instructions is None and order.time_in_force is not FOK
    for check in (venue.rules.plain if plain else venue.rules.all).on_arrival:
        if cancellation := check(venue, book, order):
            floor.cancel(order, *cancellation)
            return
    if book.against(order).reaches(order.price):
        _take(floor, venue, book, order)
        if not order.leaves:
            return
    if order.price is None:
        floor.cancel(order, CancelReason.UNFILLED, "a market order never rests")
    elif order.time_in_force is not DAY:
        floor.cancel(order, CancelReason.UNFILLED, "immediate or cancel: nothing more could trade")
    else:
        floor.rest(venue, book, order)


def _take(floor: Floor, venue: Venue, book: Book, taker: Order) -> None:
    spent = []
    for maker, quantity, price, verdict in venue.meetings(book, taker):
        if verdict is Verdict.SELF_TRADE:
            off_maker, off_taker = self_trade.cuts(taker, maker, quantity)
            _prevent(floor, maker, off_maker, quantity, price, resting=True)
            _prevent(floor, taker, off_taker, quantity, price, resting=False)
        else:
            floor.last_match_id += 1
            _fill(floor, maker, quantity, price, resting=True)
            _fill(floor, taker, quantity, price, resting=False)
        if not maker.leaves:
            spent.append(maker)
    # Only now, because the queues cannot change while they are walked.
    for maker in spent:
        floor.lift(maker)


def _fill(floor: Floor, order: Order, quantity: int, price: int, resting: bool) -> None:
    order.leaves -= quantity
    order.filled += quantity
    order.notional += quantity * price
    floor.events.append(
        Filled(
            order, quantity, price, floor.last_match_id, resting, order.leaves, order.filled, order.notional
        )
    )
    if not order.leaves:
        floor.blotters[order.session].close(order, Ending.FILLED)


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
