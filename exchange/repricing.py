"""How an order comes to rest elsewhere than at its limit, and how it follows the market from there.

The rules say where: their bounds narrow its price, and its way of sliding places it within them. Each names
the signals that could change its answer, and the order is looked at again only when one of those moves.
"""

from collections.abc import Iterable
from functools import partial

from exchange import nbbo
from exchange.books.book import Book
from exchange.events import Repriced
from exchange.floor import Floor
from exchange.orders.order import Order
from exchange.orders.standing import BOOK, Place, Standing, Trigger
from exchange.rulebook import Cancellation, Rule
from exchange.terms import BUY, RESTING
from exchange.ticks import is_beyond
from exchange.venue import Venue

PLACED = BOOK, Place.IDLE

# Its working price, its display's and its reserve's.
Prices = tuple[int, int, int]


def locate(venue: Venue, book: Book, order: Order, ground: int | None) -> Standing | Cancellation | None:
    """Where a limit order belongs now. `ground` is a price that its display has taken and may keep."""
    rules, price, why = venue.rules, order.price, ""
    assert price is not None
    triggers: tuple[Trigger, ...] = ()
    for bound in (rules.plain if order.instructions is None else rules.all).bound:
        if (hold := bound(book, order, price)) is not None:
            price, why, triggers = hold.price, hold.why or why, (*triggers, hold.trigger)
            if not price:
                return Standing(0, 0, 0, why, triggers)
    sliding = rules.sliding_of(order)
    found = rules.positions[sliding](book, order, sliding, price, ground)
    if not triggers or isinstance(found, tuple):
        return found
    if found is None:
        return Standing(price, 0 if order.hidden else price, price, why, triggers)
    found.why = found.why or why
    # Of two triggers on one signal the bound's is kept: it is never the narrower.
    found.triggers = tuple(dict(found.triggers + triggers).items())
    return found


def post(floor: Floor, venue: Venue, book: Book, order: Order, standing: Standing | None) -> None:
    """Put an arriving order where it belongs, and tell its owner if that is news."""
    before = _prices(order, order.standing)
    order.standing = standing
    if standing is not None:
        standing.time = floor.next_stamp()
    now = _prices(order, standing)
    floor.hold(venue, book, order, BOOK if now[0] else Place.IDLE, now[0])
    if now[:2] != before[:2] or (order.terms.peg is not None and not order.returning):
        _announce(floor, order, on_arrival=not floor.is_settling)


def move(floor: Floor, venue: Venue, book: Book, orders: Iterable[Order], afresh: bool = False) -> None:
    """Put resting orders where they now belong, in the order given. `afresh` is for a new display.

    All move before any trades, so that none trades at a price that another is about to leave.
    """
    seen = []
    for order in orders:
        old = order.standing
        found = locate(venue, book, order, None if afresh or order.hidden else order.shown_at or None)
        if isinstance(found, tuple):
            floor.cancel(order, *found)
            continue
        before, now = _prices(order, old), _prices(order, found)
        if found is not None:
            found.time = floor.next_stamp() if old is None or afresh or now[0] != before[0] else old.time
        if found != old:
            _shift(floor, venue, book, order, found, now)
        seen.append((order, before, now))
    leaving = [each for each in seen if _must_arrive(venue, book, *each)]
    for order, before, _ in leaving:
        uproot(floor, order)
        # Its owner has not heard of this move, and will hear of wherever it ends up.
        cap = order.standing.cap if order.standing else None
        order.standing = Standing(*before, "", (), cap)
    for order, before, now in seen:
        if now[:2] != before[:2] and order.place in PLACED:
            _announce(floor, order, on_arrival=False)


def uproot(floor: Floor, order: Order) -> None:
    """Let a resting order arrive again, as the taker."""
    floor.set_free(order)
    order.returning = True


def in_time_order(orders: Iterable[Order]) -> list[Order]:
    return sorted(orders, key=lambda order: order.standing.time if order.standing else 0)


def _prices(order: Order, standing: Standing | None) -> Prices:
    if standing is not None:
        return standing.working, standing.shown_at, standing.reserve_at
    assert order.price is not None
    return order.price, 0 if order.hidden else order.price, order.price


def _shift(
    floor: Floor, venue: Venue, book: Book, order: Order, standing: Standing | None, now: Prices
) -> None:
    if order.place is BOOK and now[0]:
        book.move(order, standing, now[0], now[2])
        return
    floor.lift(order)
    order.standing = standing
    floor.hold(venue, book, order, BOOK if now[0] else Place.IDLE, now[0])


def _must_arrive(venue: Venue, book: Book, order: Order, before: Prices, now: Prices) -> bool:
    if order.place is not BOOK or order.routed:
        return False
    is_buy = order.side is BUY
    advanced = not before[0] or is_beyond(now[0], before[0], is_buy) or is_beyond(now[2], before[2], is_buy)
    return any(must(venue, book, order, advanced) for must in venue.rules.all.uproot)


def _announce(floor: Floor, order: Order, on_arrival: bool) -> None:
    working, shown_at, _ = _prices(order, order.standing)
    why = order.standing.why if order.standing else ""
    floor.last_order_id += not on_arrival
    public_id = order.id if on_arrival else floor.last_order_id
    state = order.leaves, order.filled, order.notional
    floor.events.append(Repriced(order, working, shown_at, why, on_arrival, *state, public_id))


def _rest(floor: Floor, venue: Venue, book: Book, order: Order) -> bool:
    if order.price is None or order.time_in_force not in RESTING:
        return False
    found = locate(venue, book, order, None)
    if found is None and order.standing is None:
        return False
    if isinstance(found, tuple):
        floor.cancel(order, *found)
    else:
        post(floor, venue, book, order, found)
    return True


def _follow(floor: Floor, venue: Venue, book: Book) -> bool:
    return _move_stirred(floor, venue, book) or floor.watched < len(floor.events)


def _move_stirred(floor: Floor, venue: Venue, book: Book) -> bool:
    """True where that may have stirred more."""
    followers, before = book.followers, (len(floor.events), len(floor.arrivals))
    orders = in_time_order(followers.stirred(partial(nbbo.read, book)))
    # Pegs last, because they follow the others.
    move(floor, venue, book, sorted(orders, key=lambda order: order.terms.peg is not None))
    if before == (len(floor.events), len(floor.arrivals)):
        return bool(followers.unchecked)
    # One that stayed may have gone by a price that another's move has since taken back.
    followers.unchecked.update((order.id, order) for order in orders if order.id in followers.orders)
    return True


def _catch_up(floor: Floor, venue: Venue, book: Book, order: Order) -> bool:
    """Whatever set this order free may have moved the market, and it must meet no order at a stale price."""
    while floor.is_settling and _move_stirred(floor, venue, book):
        pass
    return False


def _go_on(floor: Floor, venue: Venue, book: Book, order: Order) -> bool:
    """A peg's or a short sale's own trades can move the price that held it back, and so let it reach more."""
    if order.instructions is None and not order.filled:
        return False
    if order.price is None or not book.against(order).reaches(order.price):
        return False
    is_free = order.time_in_force in RESTING and not order.terms.minimum_in_total
    if not is_free or not any(venue.meetings(book, order)):
        return False
    uproot(floor, order)
    return True


RULE = Rule(on_leftover=_rest, review=_follow, covers_plain_orders=True, honours=("sliding",))
BEFORE_EACH_ARRIVAL = Rule(divert=_catch_up, covers_plain_orders=True)
AFTER_OWN_TRADES = Rule(on_leftover=_go_on, covers_plain_orders=True)
