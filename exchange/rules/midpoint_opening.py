"""The opening crosses the regular hours orders that waited, at the NBBO's midpoint and in time order."""

from collections import deque

from exchange import nbbo
from exchange.books.book import Book
from exchange.commands import Phase
from exchange.floor import Floor
from exchange.matching import prevent
from exchange.orders.order import Order
from exchange.orders.standing import Signal
from exchange.rulebook import Rule, Verdict
from exchange.rules import equity_hours
from exchange.terms import BUY, AuctionKind, TimeInForce
from exchange.ticks import FINEST_PRICE, is_beyond
from exchange.venue import Venue


def _cross(floor: Floor, venue: Venue, book: Book, was: Phase, was_trading: bool) -> None:
    if book.phase is not Phase.OPEN or (midpoint := nbbo.peg_price(book, Signal.MIDPOINT, True)) is None:
        return
    price = midpoint - midpoint % FINEST_PRICE
    eligible = [order for order in equity_hours.released(book) if _is_eligible(venue, book, order, price)]
    times = {order.id: time for time, order in enumerate(eligible)}
    buys = deque(order for order in eligible if order.side is BUY)
    sells = deque(order for order in eligible if order.side is not BUY)
    floor.cross_id = floor.last_match_id + 1
    while buys and sells:
        older, newer = sorted((buys[0], sells[0]), key=lambda order: times[order.id])
        quantity = min(older.leaves, newer.leaves)
        if venue.judge(newer, older, quantity) is Verdict.SELF_TRADE:
            prevent(floor, older, newer, quantity, price)
            for order in (older, newer):
                if not order.leaves:
                    floor.lift(order)
        else:
            floor.trade(older, newer, quantity, price, AuctionKind.OPENING)
        for queue in (buys, sells):
            if not queue[0].leaves:
                queue.popleft()


def _is_eligible(venue: Venue, book: Book, order: Order, price: int) -> bool:
    """One with a minimum sits the cross out, as it promises no size."""
    if (
        order.time_in_force is not TimeInForce.REGULAR_HOURS
        or order.returning
        or order.terms.minimum_quantity
    ):
        return False
    limit = venue.limit(book, order)
    return limit is None or not is_beyond(price, limit, order.side is BUY)


RULE = Rule(on_phase=_cross)
