"""Price Adjust, after SR-CboeEDGX-2021-035. Written for buys; sells mirror.

A buy that would lock or cross a protected offer is ranked and shown a tick below the national best. When
that offer backs off the buy moves up: once, to the price that it would have locked, or again and again.
It never moves down. An all-or-none order is only ranked, and it is the one that gives way.
"""

from exchange import nbbo
from exchange.books.book import Book
from exchange.commands import CancelReason
from exchange.orders.order import Order
from exchange.orders.standing import Signal, Standing
from exchange.prices import format_price
from exchange.rulebook import Cancellation, Rule
from exchange.terms import BUY, Sliding
from exchange.ticks import OUT_OF_REACH, further, is_beyond, nearer
from exchange.venue import Venue

_WAYS = Sliding.ADJUST_ONCE, Sliding.ADJUST_REPEATEDLY


def adjust(
    book: Book, order: Order, way: Sliding, price: int, ground: int | None
) -> Standing | Cancellation | None:
    if order.terms.all_or_none:
        standing: Standing | None = _rank_all_or_none(book, order, way, price)
    else:
        standing = _rank(book, order, way, price, ground)
    if standing is not None and not book.ticks.covers(standing.working):
        return CancelReason.CANCEL_BACK, f"it would be {standing.why}, where there is no valid price"
    return standing


def _rank(book: Book, order: Order, way: Sliding, price: int, ground: int | None) -> Standing | None:
    is_buy = order.side is BUY
    cap = order.standing.cap if order.standing else None
    goal = working = nearer(cap, price, is_buy)
    opposite = nbbo.unyielding(book, is_buy)
    if opposite is not None and nbbo.locks(goal, opposite, is_buy):
        working = book.ticks.short_of(opposite, is_buy)
        if ground is not None:
            working = further(working, ground, is_buy)
        if cap is None and way is Sliding.ADJUST_ONCE:
            cap = goal = book.ticks.up_to(opposite, is_buy)
    if working == price:
        return None
    if opposite is None or working == goal:
        return Standing(
            working, working, working, f"adjusted once, and stays at {format_price(goal)}", (), cap
        )
    quote = f"the best {'offer' if is_buy else 'bid'} {format_price(opposite)}"
    return Standing(working, working, working, f"held back by {quote}", ((Signal.UNYIELDING, goal),), cap)


def _rank_all_or_none(book: Book, order: Order, way: Sliding, price: int) -> Standing:
    is_buy = order.side is BUY
    cap = order.standing.cap if order.standing else None
    goal = working = nearer(cap, price, is_buy)
    why = "" if goal == price else f"adjusted once, and stays at {format_price(goal)}"
    bound = nbbo.all_or_none_bound(book, is_buy)
    if bound is not None and is_beyond(goal, bound, is_buy):
        top, away = book.against(order).top(), book.away_against(order)
        working, blocker = bound, top.price if top is not None else away
        assert blocker is not None
        blocker = nearer(away, blocker, is_buy)
        why = f"kept from crossing the {'offer' if is_buy else 'bid'} at {format_price(blocker)}"
        if order.standing is None and way is Sliding.ADJUST_ONCE:
            cap = goal = book.ticks.up_to(blocker, is_buy)
    return Standing(working, 0, working, why, ((Signal.ALL_OR_NONE, goal),), cap)


def _reach(venue: Venue, book: Book, order: Order, limit: int | None) -> int | None:
    """Post Only never takes, and single adjust cuts a limit for good."""
    if order.terms.post_only and venue.rules.sliding_of(order) in (*_WAYS, Sliding.CANCEL_BACK):
        return OUT_OF_REACH[order.side is BUY]
    if order.standing is None or order.standing.cap is None or venue.rules.sliding_of(order) not in _WAYS:
        return limit
    return nearer(limit, order.standing.cap, order.side is BUY)


RULE = Rule(positions=dict.fromkeys(_WAYS, adjust), reach=_reach)
