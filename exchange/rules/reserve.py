"""A reserve order shows part of its size. It refills once the incoming order is done, with a new time."""

from hashlib import blake2b

from exchange.book import Book
from exchange.events import Filled, OrderEvent
from exchange.floor import Floor
from exchange.order import BOOK, Order
from exchange.refusal import Reason, Refusal
from exchange.rulebook import Rule
from exchange.terms import RESTING, Reserve
from exchange.venue import Venue


def _check(venue: Venue, book: Book, order: Order) -> None:
    if (reserve := order.terms.reserve) is None:
        return
    if order.price is None or order.time_in_force not in RESTING or order.terms.stop_price is not None:
        raise Refusal(Reason.RESERVE, "a reserve order must be a limit order that can rest, and not a stop")
    assert reserve.first is not None
    # A replace may bring the size down to the display, or below it.
    if not 0 < reserve.first < order.quantity and not (reserve.first > 0 and order.working):
        raise Refusal(
            Reason.RESERVE, f"the display of {reserve.first} must be above 0 and below {order.quantity}"
        )
    if not 0 < reserve.low <= reserve.high:
        raise Refusal(Reason.RESERVE, f"refills from {reserve.low} to {reserve.high} are not a range above 0")


def _show_first(floor: Floor, venue: Venue, book: Book, order: Order) -> bool:
    if order.terms.reserve is not None:
        order.shown = order.terms.reserve.first or 0
    return False


def _refill(floor: Floor, venue: Venue, event: OrderEvent) -> None:
    order = event.order
    reserve = order.terms.reserve
    # Once for each incoming order: at the last of its fills.
    if reserve is None or not isinstance(event, Filled) or event.filled != order.filled:
        return
    was_resting = order.place is BOOK and (event.resting or event.source is not None)
    if was_resting and order.shown < order.leaves and (reserve.after_each_trade or not order.shown):
        order.shown = _draw(floor.market.seed, order, reserve)
        venue.books[order.symbol].level_of(order).renew(order)


def _draw(seed: int, order: Order, reserve: Reserve) -> int:
    """Uniform, ends included. It has no state, so a replay and a restart draw the same."""
    digest = blake2b(b"%d %d %d" % (seed, order.id, order.filled), digest_size=8).digest()
    return reserve.low + int.from_bytes(digest) % (reserve.high - reserve.low + 1)


RULE = Rule(on_entry=_check, divert=_show_first, on_leftover=_show_first, watch=_refill)
