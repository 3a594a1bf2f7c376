"""Orders end with their day, their date or their time."""

from datetime import date

from exchange.books.book import Book
from exchange.clock import Alarm, in_new_york
from exchange.commands import CancelReason
from exchange.events import Accepted, CarriedOver, OrderEvent, Replaced
from exchange.floor import Floor
from exchange.orders.order import Order
from exchange.orders.standing import NOWHERE
from exchange.refusal import Reason, Refusal
from exchange.rulebook import Rule
from exchange.terms import Role, TimeInForce
from exchange.venue import Venue


def last_day(book: Book, order: Order) -> date:
    series = book.instrument.series
    return min(order.terms.good_till or date.max, date.max if series is None else series.expiry)


def expire(floor: Floor, orders: list[Order]) -> None:
    for side in orders:
        if side.terms.role is Role.QUOTE:
            floor.lift(side)
    left = (order for order in orders if order.terms.role is not Role.QUOTE)
    floor.cancel_all(left, CancelReason.EXPIRED, "the day has ended")


def expire_stale(floor: Floor, venue: Venue) -> None:
    books, today = venue.books.values(), floor.clock.trade_date
    expire(floor, [order for book in books for order in book if last_day(book, order) < today])


def reset_timers(floor: Floor, venue: Venue) -> None:
    """The clock has been set. Timers run on steady time, which has not."""
    floor.clock.cancel_timers(Alarm.EXPIRY, venue.name)
    for order in [order for book in venue.books.values() for order in book if order.terms.expires_ns]:
        _set_timer(floor, venue, order)


def on_timer(floor: Floor, venue: Venue, identifier: str, order_id: int) -> None:
    order = venue.orders_of[identifier].find(order_id)
    if order is not None and 0 < order.terms.expires_ns <= floor.market_ns:
        _set_timer(floor, venue, order)


def _set_timer(floor: Floor, venue: Venue, order: Order) -> None:
    if (in_ns := order.terms.expires_ns - floor.market_ns) > 0:
        floor.set_timer(in_ns, Alarm.EXPIRY, venue.name, order.identifier, order.id)
    else:
        floor.cancel(order, CancelReason.EXPIRED, "its expiry time has come")


def _check(venue: Venue, book: Book, order: Order) -> None:
    expires_ns, time_in_force = order.terms.expires_ns, order.time_in_force
    if not expires_ns:
        return
    if time_in_force not in (TimeInForce.GTT, TimeInForce.GTD):
        raise Refusal(
            Reason.TIME_IN_FORCE, f"an order whose time in force is {time_in_force} has no expiry time"
        )
    if expires_ns <= venue.time.market_ns:
        now = in_new_york(venue.time.market_ns)
        raise Refusal(
            Reason.TIME_IN_FORCE, f"the expiry time has passed: it is {now:%Y-%m-%d %H:%M:%S} in New York"
        )


def _watch(floor: Floor, venue: Venue, event: OrderEvent) -> None:
    if event.order.terms.expires_ns and event.order.place is not NOWHERE:
        _set_timer(floor, venue, event.order)


RULE = Rule(on_entry=_check, watch=_watch, watches=(Accepted, Replaced, CarriedOver), honours=("expires_ns",))
