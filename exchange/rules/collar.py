"""The Trading Collar, after SR-PEARL-2024-17. No order executes, routes or posts beyond it.

It is fixed when the order is entered, and stays with it.
"""

import dataclasses
from functools import lru_cache

from exchange import repricing
from exchange.books.book import Book
from exchange.commands import CancelReason, Phase
from exchange.floor import Floor
from exchange.orders.order import Order
from exchange.orders.standing import Collar, Standing
from exchange.prices import PERCENT, format_price
from exchange.refusal import Reason, Refusal
from exchange.rulebook import Rule
from exchange.rules import last_sale, routing
from exchange.terms import BUY, RESTING, TimeInForce
from exchange.ticks import EQUITY_TICKS, FINEST_PRICE, further, is_beyond, nearer
from exchange.venue import Venue


def _check(venue: Venue, book: Book, order: Order) -> None:
    width = order.terms.collar
    if width > 0 and (width % FINEST_PRICE or width > book.ticks.highest):
        rule = f"at most 4 decimals, and be at most {format_price(book.ticks.highest)}"
        raise Refusal(Reason.PRICE, f"the collar value {format_price(width)} must have {rule}")


def _fix(floor: Floor, venue: Venue, book: Book, order: Order) -> bool:
    if order.collar is not None or order.returning or (reference := last_sale.reference(book)) is None:
        return False
    own = 0 if order.instructions is None else max(order.instructions.collar, 0)
    # An order that is eligible for the opening gets the default, whatever it carries.
    if own and order.time_in_force is TimeInForce.REGULAR_HOURS:
        own = own if book.phase is Phase.OPEN and not floor.is_settling else 0
    numbers = venue.listing.parameters
    order.collar = _collar(
        reference,
        order.side is BUY,
        own,
        numbers.collar_minimum,
        numbers.collar_percents,
        numbers.collar_breaks,
    )
    return False


@lru_cache(maxsize=4096)
def _collar(
    reference: tuple[int, str],
    is_buy: bool,
    own: int,
    minimum: int,
    percents: tuple[int, ...],
    breaks: tuple[int, ...],
) -> Collar:
    price, source = reference
    percent = percents[sum(price > each for each in breaks)]
    width = own or max(minimum, price * percent // (100 * PERCENT))
    edge = price + width if is_buy else max(price - width, 0)
    return Collar(EQUITY_TICKS.up_to(edge, is_buy), price, source, width)


def _narrow(venue: Venue, book: Book, order: Order, limit: int | None) -> int | None:
    return limit if order.collar is None else nearer(limit, order.collar.price, order.side is BUY)


def _cancel_beyond(floor: Floor, venue: Venue, book: Book, order: Order) -> bool:
    collar, is_buy = order.collar, order.side is BUY
    if collar is None or (order.price is not None and not is_beyond(order.price, collar.price, is_buy)):
        return False
    price = _next_price(venue, book, dataclasses.replace(order, collar=None), collar.price)
    if price is None or not is_beyond(price, collar.price, is_buy):
        return False
    side, beyond, by = ("buy", "above", "plus") if is_buy else ("sell", "below", "less")
    how = f"{collar.source} {format_price(collar.reference)} {by} {format_price(collar.width)}"
    text = f"{side} at {format_price(price)} is {beyond} the collar {format_price(collar.price)} ({how})"
    floor.cancel(order, CancelReason.COLLAR, text)
    return True


def _next_price(venue: Venue, book: Book, free: Order, edge: int) -> int | None:
    """Where the order would next execute, route or post, but for its collar."""
    is_buy = free.side is BUY
    for level in book.against(free).within(venue.limit(book, free)):
        if is_beyond(level.price, edge, is_buy):
            return level.price
    if (away := routing.destination(venue, book, free)) is not None:
        return away
    if free.price is None or free.time_in_force not in RESTING:
        return None
    found = repricing.locate(venue, book, free, None)
    if isinstance(found, Standing):
        return further(found.working, found.reserve_at, is_buy) or None
    return free.price if found is None else None


def _has_passed(venue: Venue, book: Book, order: Order, advanced: bool) -> bool:
    """An order that the market has carried beyond its collar trades what it can within it, and ends."""
    collar, prices = order.collar, (order.working, order.reserve_at)
    return (
        collar is not None and advanced and any(is_beyond(p, collar.price, order.side is BUY) for p in prices)
    )


RULE = Rule(
    divert=_fix,
    reach=_narrow,
    on_leftover=_cancel_beyond,
    uproot=_has_passed,
    covers_plain_orders=True,
    parameters=("collar_minimum", "collar_percents", "collar_breaks"),
)
OWN_VALUE = Rule(on_entry=_check, honours=("collar",))
