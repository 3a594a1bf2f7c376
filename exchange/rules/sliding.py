"""Display-price sliding. A displayed order that would lock or cross the away market works at the locking
price and shows a tick back. A hidden order, or a reserve, may lock the away market but never crosses it.

A display keeps the price that it has taken, even if the away market comes to lock or cross it.
"""

from exchange import nbbo, repricing
from exchange.books.book import Book
from exchange.commands import CancelReason, Phase
from exchange.events import Cancelled, Filled, Modified, OrderEvent, Refilled, SelfTradePrevented
from exchange.floor import Floor
from exchange.orders.order import Order
from exchange.orders.standing import BOOK, NOWHERE, Signal, Standing
from exchange.prices import format_price
from exchange.rulebook import Cancellation, Rule
from exchange.terms import BUY, Sliding
from exchange.ticks import further, is_beyond, nearer
from exchange.venue import Venue

_ONCE = Sliding.ONCE, Sliding.ONCE_UNLESS_CROSSING
_WAYS = *_ONCE, Sliding.REPEATEDLY


def _slide(
    book: Book, order: Order, way: Sliding, price: int, ground: int | None
) -> Standing | Cancellation | None:
    away, is_buy = book.away_against(order), order.side is BUY
    if order.routed and order.place is BOOK:
        # It could not trade where it came to, with shares away.
        price = nearer(price, order.working, is_buy)
    locks = away is not None and not is_beyond(away, price, is_buy)
    if not locks and order.standing is None and not order.hidden and order.terms.reserve is None:
        return None
    hidden_at, why = price, ""
    if away is not None and locks:
        hidden_at = nearer(price, book.ticks.up_to(away, is_buy), is_buy)
        why = f"slid by the away {'offer' if is_buy else 'bid'} {format_price(away)}"
    if order.hidden:
        standing = Standing(
            hidden_at, 0, hidden_at, why if hidden_at != price else "", ((Signal.AWAY, price),)
        )
    else:
        standing = _display(book, order, way, price, ground, hidden_at, why)
    return _objection(book, order, way, price, standing) or standing


def _display(
    book: Book, order: Order, way: Sliding, price: int, ground: int | None, hidden_at: int, why: str
) -> Standing:
    away, is_buy = book.away_against(order), order.side is BUY
    cap = order.standing.cap if order.standing else None
    goal = shown_at = nearer(cap, price, is_buy)
    if away is not None and nbbo.locks(goal, away, is_buy):
        shown_at = book.ticks.short_of(away, is_buy)
        if ground is not None:
            shown_at = nearer(goal, further(shown_at, ground, is_buy), is_buy)
    working = further(shown_at, nearer(goal, hidden_at, is_buy), is_buy)
    # With shares away it has not yet met the quote that it will have to live with.
    if cap is None and shown_at != goal and way in _ONCE and not order.routed and order.terms.peg is None:
        cap = goal = working
    if shown_at == goal:
        why = "" if goal == price else f"it slid once, and stays at {format_price(goal)}"
    has_reserve = order.terms.reserve is not None
    follows = ((Signal.AWAY, price if has_reserve else goal),) if has_reserve or shown_at != goal else ()
    reserve_at = hidden_at if has_reserve and (order.undisplayed or order.routed) else working
    return Standing(working, shown_at, reserve_at, why, follows, cap)


def _objection(book: Book, order: Order, way: Sliding, price: int, standing: Standing) -> Cancellation | None:
    away, is_buy = book.away_against(order), order.side is BUY
    if away is None or (taken := standing.working if order.hidden else standing.shown_at) == price:
        return None
    is_first = order.place is NOWHERE and not order.returning and not order.routed
    crossed = f"at {format_price(price)} it would {'lock' if away == price else 'cross'} the away market"
    if way is Sliding.CANCEL_BACK or (way is Sliding.ONCE_UNLESS_CROSSING and is_first and away != price):
        return CancelReason.CANCEL_BACK, f"{crossed} at {format_price(away)}, and it asked not to slide"
    if not book.ticks.covers(taken):
        side = "below" if is_buy else "above"
        return CancelReason.CANCEL_BACK, f"{crossed}, and no valid price is {side} {format_price(away)}"
    return None


def _within_cap(venue: Venue, book: Book, order: Order, limit: int | None) -> int | None:
    """An order that has slid once trades no further than that, but for its reserve."""
    if order.standing is None or order.standing.cap is None or order.terms.reserve is not None:
        return limit
    return nearer(limit, order.standing.cap, order.side is BUY)


def _is_marketable(venue: Venue, book: Book, order: Order, advanced: bool) -> bool:
    best = further(order.working, order.reserve_at, order.side is BUY)
    return advanced and book.against(order).reaches(best) and _slides(venue, order)


def _slides(venue: Venue, order: Order) -> bool:
    return venue.rules.positions[venue.rules.sliding_of(order)] is _slide


def _mind_the_reserve(floor: Floor, venue: Venue, event: OrderEvent) -> None:
    order, book = event.order, venue.books[event.order.symbol]
    if order.place is not BOOK:
        return
    if isinstance(event, Refilled) and _slides(venue, order):
        # A refill is a new display, which has no price to keep.
        if order.standing is not None:
            order.standing.cap = None
        repricing.move(floor, venue, book, [order], afresh=True)
    elif order.reserve_at != order.working:
        # A reserve that has parted from its display may just have been used up.
        book.followers.unchecked[order.id] = order


def _take_up_reserves(floor: Floor, venue: Venue, book: Book, was: Phase, was_trading: bool) -> None:
    """Options rest at their limits while their series is not trading."""
    if book.is_trading and not was_trading:
        unplaced = (order for order in book if order.place is BOOK and order.standing is None)
        repricing.move(floor, venue, book, [o for o in unplaced if o.terms.reserve and _slides(venue, o)])


RULE = Rule(
    positions=dict.fromkeys((*_WAYS, Sliding.CANCEL_BACK), _slide),
    reach=_within_cap,
    uproot=_is_marketable,
    on_phase=_take_up_reserves,
    covers_plain_orders=True,
)
RESERVES = Rule(watch=_mind_the_reserve, watches=(Refilled, Filled, SelfTradePrevented, Cancelled, Modified))
