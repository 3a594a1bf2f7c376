"""A reserve order shows part of its size, after SR-PEARL-2021-09. For options a round lot is one contract.

The display refills once it is below a round lot and the incoming order is done. It gets a new time, and the
reserve keeps its own.
"""

from hashlib import blake2b

from exchange.books.book import Book
from exchange.events import Arrived, Filled, Liquidity, OrderEvent, Refilled, SelfTradePrevented
from exchange.floor import Floor
from exchange.orders.order import Order
from exchange.orders.standing import BOOK
from exchange.rulebook import Rule
from exchange.terms import Reserve
from exchange.venue import Venue


def top_up(floor: Floor, book: Book, order: Order, even_if_showing: bool = False) -> None:
    reserve = order.terms.reserve
    if reserve is None or not order.undisplayed or (order.displayed >= book.lot and not even_if_showing):
        return
    order.shown = min(_draw(floor, book, order, reserve), order.leaves - order.routed)
    book.level_of(order).renew(order)
    floor.last_order_id += 1
    state = order.leaves, order.filled, order.notional
    floor.events.append(Refilled(order, order.shown, floor.last_order_id, *state))


def _draw(floor: Floor, book: Book, order: Order, reserve: Reserve) -> int:
    """Uniform over round lots, ends included. It has no state, so a replay and a restart draw the same."""
    digest = blake2b(b"%d %d %d" % (floor.market.seed, order.id, order.filled), digest_size=8).digest()
    return reserve.low + book.lot * (int.from_bytes(digest) % ((reserve.high - reserve.low) // book.lot + 1))


def _show_first(floor: Floor, venue: Venue, book: Book, order: Order) -> bool:
    if (reserve := order.terms.reserve) is not None:
        order.shown = reserve.first or _draw(floor, book, order, reserve)
    return False


def _show_on_entry(floor: Floor, venue: Venue, book: Book, order: Order) -> bool:
    return not order.returning and _show_first(floor, venue, book, order)


def _refill_on_return(floor: Floor, venue: Venue, event: OrderEvent) -> None:
    if not isinstance(event, Arrived):
        _refill(floor, venue, event)
    elif event.order.place is BOOK:
        top_up(floor, venue.books[event.order.symbol], event.order)


def _refill(floor: Floor, venue: Venue, event: OrderEvent) -> None:
    assert isinstance(event, Filled | SelfTradePrevented)
    order = event.order
    reserve = order.terms.reserve
    if reserve is None or order.place is not BOOK:
        return
    # Displays refill in the order in which they traded, each once for an incoming order.
    if reserve.after_each_trade and event.leaves != order.leaves:
        return
    in_auction = isinstance(event, Filled) and event.source not in (None, Liquidity.ROUTED)
    if event.resting or in_auction:
        top_up(floor, venue.books[order.symbol], order, reserve.after_each_trade)


# An options order can come to rest by being diverted, before the opening.
RULE = Rule(
    divert=_show_first,
    on_leftover=_show_first,
    watch=_refill,
    watches=(Filled, SelfTradePrevented),
    honours=("reserve",),
)
# One that comes back, from routing or from taking, keeps what is left of its display. Its refills are news.
KEEPS_DISPLAY = Rule(
    divert=_show_on_entry,
    on_leftover=_show_on_entry,
    watch=_refill_on_return,
    watches=(Filled, SelfTradePrevented, Arrived),
    honours=("reserve",),
)
