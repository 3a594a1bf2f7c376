"""Priority Customers by time, the Primary Market Maker, displayed size pro rata; then hidden size.

All-or-none orders come last.
"""

from collections.abc import Iterator
from functools import partial

from exchange.allocation import Share, all_or_none, by_size, customers, hidden_claims, in_priority, rounded_up
from exchange.books.book import Book, Level
from exchange.books.size_index import SizeIndex
from exchange.events import OrderEvent
from exchange.floor import Floor
from exchange.orders.order import Order
from exchange.orders.standing import BOOK
from exchange.rulebook import Rule
from exchange.terms import BUY
from exchange.venue import Venue


def allocate(venue: Venue, book: Book, level: Level, taker: Order, entitles: bool = False) -> Iterator[Share]:
    def wanted() -> int:
        return taker.leaves

    index = level.sizes
    assert index is not None
    # Taken now, before any fill moves the line between an order's display and its reserve.
    may_reach_hidden = taker.leaves > index.customer_size + index.other_size or taker.terms.self_trade
    hidden = hidden_claims(level) if may_reach_hidden else []
    yield from customers(((order, order.displayed) for order in index.customers.values()), wanted)
    is_entitled = entitles and level.price == book.best(bid=taker.side is not BUY)
    primary = _primary(venue, book, index) if is_entitled else None
    if primary is None:
        yield from by_size(index.largest_first(), index.other_size, wanted)
    else:
        size = primary.displayed
        entitled = _entitlement(venue, size, index, taker)
        yield primary, entitled
        rivals = (claim for claim in index.largest_first() if claim[0] is not primary)
        yield from by_size(rivals, index.other_size - size, wanted)
        yield from by_size([(primary, size - entitled)], size - entitled, wanted)
    yield from in_priority(hidden, wanted)
    yield from all_or_none(level, wanted)


allocate_with_entitlement = partial(allocate, entitles=True)


def _primary(venue: Venue, book: Book, index: SizeIndex) -> Order | None:
    """The Primary Market Maker's oldest quote or order."""
    underlying, makers = book.series.underlying, index.market_makers.values()
    return next((each for each in makers if underlying in venue.members[each.identifier].primary_in), None)


def _entitlement(venue: Venue, size: int, index: SizeIndex, taker: Order) -> int:
    parameters, rivals = venue.listing.parameters, index.other_count - 1
    takes_all = not rivals or taker.quantity <= parameters.small_order
    percent = 100 if takes_all else parameters.entitlement_percents[min(rivals, 3) - 1]
    return min(
        size, max(rounded_up(taker.leaves * size, index.other_size), rounded_up(taker.leaves * percent, 100))
    )


def _note_size(floor: Floor, venue: Venue, event: OrderEvent) -> None:
    """Once the incoming order is done, because the index cannot change while it is walked."""
    order = event.order
    if order.place is BOOK and not order.hidden:
        venue.books[order.symbol].level_of(order).resize(order)


RULE = Rule(watch=_note_size, covers_plain_orders=True)
ENTITLEMENT = Rule(parameters=("entitlement_percents", "small_order"))
