"""Routing to the simulated away market. After a delay it fills up to its quoted size, and returns the rest.

An options order goes whole. An equities order sends the quoted size, and the rest stays to trade here.
"""

from exchange import nbbo
from exchange.books.book import Book
from exchange.clock import MILLISECOND_NS, Alarm
from exchange.commands import AwayBehaviour, SetReferencePrices
from exchange.events import CancelTooLate, Filled, Liquidity, OrderEvent, SelfTradePrevented
from exchange.floor import Floor
from exchange.orders.order import Order
from exchange.orders.standing import BOOK, Place, Signal
from exchange.rulebook import Hold, Rule
from exchange.rules import reserve
from exchange.terms import BUY, FOK, RESTING, Routing, Sliding
from exchange.venue import Venue

_AGAIN = Routing.ALWAYS, Routing.WHEN_CROSSED


def destination(venue: Venue, book: Book, order: Order) -> int | None:
    """The away price to which an arriving order would route."""
    away, terms = book.away_against(order), order.terms
    if away is None or terms.routing is Routing.NEVER or (terms.routing is Routing.ONCE and order.returning):
        return None
    # The away market promises no size.
    if order.time_in_force is FOK or terms.all_or_none or terms.minimum_quantity:
        return None
    return away if venue.limit(book, order) == away else None


def routed(book: Book) -> list[Order]:
    orders = (*book.held.values(), *book.followers.orders.values())
    return sorted((order for order in orders if order.routed), key=lambda order: order.id)


def release(floor: Floor, venue: Venue, book: Book) -> None:
    """The away market has stopped holding orders."""
    for order in routed(book):
        _expect_back(floor, venue, order)


def on_timer(floor: Floor, venue: Venue, book: Book, order_id: int) -> None:
    order = book.held.get(order_id) or book.followers.orders.get(order_id)
    if order is None or not order.routed or book.away_behaviour is AwayBehaviour.HOLD:
        return
    away = book.away_against(order)
    if away is not None and venue.limit(book, order) == away:
        name = "away_ask" if order.side is BUY else "away_bid"
        size = getattr(book.reference, f"{name}_size") if book.away_behaviour is AwayBehaviour.FILL else 0
        if quantity := min(size, order.routed):
            floor.cross_id = floor.last_match_id = floor.last_match_id + 1
            order.routed -= quantity
            floor.fill(order, None, quantity, away, False, Liquidity.ROUTED)
        # A quote that fades, or is used up, is gone.
        setattr(book.reference, f"{name}_size", size - quantity or None)
        setattr(book.reference, name, away if size > quantity else None)
    come_back(floor, order)
    floor.stirred[book] = venue


def come_back(floor: Floor, order: Order) -> None:
    book = floor.venues[order.venue].books[order.symbol]
    pending, order.pending_cancel = order.pending_cancel, None
    returned, had_reserve = order.routed, order.undisplayed > 0
    order.shown = min(order.shown, order.displayed)
    order.routed, order.returning = 0, True
    if not order.leaves:
        floor.lift(order)
        if pending is not None and pending.requested:
            floor.events.append(CancelTooLate(order, pending.request_ref))
    elif pending is not None:
        floor.cancel(order, pending.reason, pending.text, pending.request_ref)
    elif order.place is not BOOK or (returned and order.terms.reserve is None):
        floor.set_free(order)
    else:
        book.followers.unchecked[order.id] = order
        if returned and not had_reserve:
            book.side_of(order).level(order.reserve_at).hidden.move_to_end(order.id)
        reserve.top_up(floor, book, order)


def _expect_back(floor: Floor, venue: Venue, order: Order) -> None:
    delay_ns = venue.listing.parameters.route_delay_ms * MILLISECOND_NS
    floor.set_timer(delay_ns, Alarm.ROUTE, venue.name, order.symbol, order.id)


def _route_whole(floor: Floor, venue: Venue, book: Book, order: Order) -> bool:
    if destination(venue, book, order) is None:
        return False
    order.routed = order.leaves
    floor.set_aside(order, Place.ROUTED)
    _expect_back(floor, venue, order)
    return True


def _route_part(floor: Floor, venue: Venue, book: Book, order: Order) -> bool:
    if destination(venue, book, order) is None:
        return False
    size = book.reference.away_ask_size if order.side is BUY else book.reference.away_bid_size
    assert size is not None
    order.routed = min(order.leaves, size)
    _expect_back(floor, venue, order)
    slides = order.price is not None and order.terms.sliding is not Sliding.CANCEL_BACK
    if order.routed < order.leaves and slides and order.time_in_force in RESTING:
        return False
    floor.set_aside(order, Place.ROUTED)
    return True


def _is_caught(book: Book, order: Order) -> bool:
    """Has the away market come to a resting order that asked to route again?"""
    away, routing = book.away_against(order), order.terms.routing
    if routing not in _AGAIN or not nbbo.locks(order.working, away, order.side is BUY):
        return False
    return routing is Routing.ALWAYS or away != order.working


def _route_again(floor: Floor, venue: Venue, book: Book, _: SetReferencePrices) -> None:
    if not book.is_trading:
        return
    for ladder, away in ((book.bids, book.reference.away_ask), (book.asks, book.reference.away_bid)):
        locked = [order for level in ladder.within(away) for order in level] if away is not None else []
        for order in locked:
            if _is_caught(book, order) and destination(venue, book, order) is not None:
                floor.set_free(order)


def _watch_away(book: Book, order: Order, price: int | None) -> Hold | None:
    return Hold(price, (Signal.AWAY, price)) if price and order.terms.routing in _AGAIN else None


def _must_route(venue: Venue, book: Book, order: Order, advanced: bool) -> bool:
    return _is_caught(book, order) and destination(venue, book, order) is not None


def _leave_when_only_routed(floor: Floor, venue: Venue, event: OrderEvent) -> None:
    order = event.order
    if order.place is BOOK and order.routed == order.leaves:
        floor.set_aside(order, Place.ROUTED)


WHOLE = Rule(
    on_leftover=_route_whole, on_prices=_route_again, honours=("routing",), parameters=("route_delay_ms",)
)
IN_PART = Rule(
    bound=_watch_away,
    on_leftover=_route_part,
    uproot=_must_route,
    watch=_leave_when_only_routed,
    watches=(Filled, SelfTradePrevented),
    honours=("routing",),
    parameters=("route_delay_ms",),
)
