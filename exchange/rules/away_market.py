"""Only an intermarket sweep trades through or locks the away market. The rest route or are cancelled.

The away market is simulated. After a delay it fills up to its quoted size and returns what is left.
"""

from msgspec import structs

from exchange.book import Book, reaches
from exchange.clock import MILLISECOND_NS, Alarm
from exchange.commands import AwayBehaviour, CancelReason
from exchange.events import CancelTooLate, Liquidity
from exchange.floor import Floor
from exchange.order import Order, Place
from exchange.prices import format_price
from exchange.rulebook import Rule
from exchange.terms import BUY, Routing
from exchange.venue import Venue


def protected_limit(book: Book, order: Order, limit: int | None) -> int | None:
    away = book.away_against(order)
    if away is None or order.terms.intermarket_sweep:
        return limit
    if limit is None:
        return away
    return min(away, limit) if order.side is BUY else max(away, limit)


def _route_or_cancel(floor: Floor, venue: Venue, book: Book, order: Order) -> bool:
    away = book.away_against(order)
    if away is None or order.terms.intermarket_sweep or not reaches(order, away):
        return False
    if order.terms.routing is Routing.NEVER:
        text = f"it would lock or trade through the away market at {format_price(away)}, and does not route"
        floor.cancel(order, CancelReason.AWAY_MARKET, text)
    else:
        floor.hold(venue, book, order, Place.ROUTED)
        _expect_back(floor, venue, order)
    return True


def on_away_change(floor: Floor, venue: Venue, book: Book, was_holding: bool) -> None:
    if was_holding and book.away_behaviour is not AwayBehaviour.HOLD:
        for order in routed(book):
            _expect_back(floor, venue, order)
    if not book.is_trading:
        return
    for ladder, away in ((book.bids, book.reference.away_ask), (book.asks, book.reference.away_bid)):
        locked = [order for level in ladder.within(away) for order in level] if away is not None else []
        for order in locked:
            if order.terms.routing is Routing.ALWAYS:
                floor.set_free(order)


def routed(book: Book) -> list[Order]:
    return [order for order in book.held.values() if order.place is Place.ROUTED]


def on_timer(floor: Floor, book: Book, order_id: int) -> None:
    order = book.held.get(order_id)
    if order is None or order.place is not Place.ROUTED or book.away_behaviour is AwayBehaviour.HOLD:
        return
    away = book.away_against(order)
    if away is not None and reaches(order, away):
        name = "away_ask" if order.side is BUY else "away_bid"
        size = getattr(book.reference, f"{name}_size") if book.away_behaviour is AwayBehaviour.FILL else 0
        if quantity := min(size, order.leaves):
            floor.cross_id = floor.last_match_id = floor.last_match_id + 1
            floor.fill(order, quantity, away, False, Liquidity.ROUTED)
        # A quote that fades, or is used up, is gone.
        setattr(book.reference, f"{name}_size", size - quantity or None)
        setattr(book.reference, name, away if size > quantity else None)
    come_back(floor, order)


def come_back(floor: Floor, order: Order) -> None:
    pending, order.pending_cancel = order.pending_cancel, None
    if not order.leaves:
        floor.lift(order)
        if pending is not None and pending.requested:
            floor.events.append(CancelTooLate(order, pending.request_ref))
    elif pending is not None:
        floor.lift(order)
        floor.cancel(order, pending.reason, pending.text, pending.request_ref)
    else:
        floor.set_free(order)
        if order.terms.routing is Routing.ONCE:
            order.instructions = structs.replace(order.terms, routing=Routing.NEVER)


def _expect_back(floor: Floor, venue: Venue, order: Order) -> None:
    delay_ns = venue.listing.parameters.route_delay_ms * MILLISECOND_NS
    floor.set_timer(delay_ns, Alarm.ROUTE, venue.name, order.symbol, order.id)


RULE = Rule(reach=protected_limit, on_leftover=_route_or_cancel, covers_plain_orders=True)
