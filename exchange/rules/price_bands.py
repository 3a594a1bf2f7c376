"""Limit Up-Limit Down: nothing executes outside the bands. An order priced through its band works at it."""

from exchange import repricing
from exchange.books.book import Book
from exchange.commands import SetReferencePrices
from exchange.floor import Floor
from exchange.orders.order import Order
from exchange.orders.standing import Signal
from exchange.prices import format_price
from exchange.rulebook import Hold, Rule
from exchange.terms import BUY
from exchange.ticks import OUT_OF_REACH, is_beyond
from exchange.venue import Venue


def _hold_at_band(book: Book, order: Order, price: int | None) -> Hold | None:
    is_buy = order.side is BUY
    band = book.reference.luld_upper if is_buy else book.reference.luld_lower
    if band is None or (price is not None and not is_beyond(price, band, is_buy)):
        return None
    why = f"held at the {'upper' if is_buy else 'lower'} band {format_price(band)}"
    return Hold(book.ticks.up_to(band, is_buy), (Signal.BAND, price or band), why)


def _stay_inside(venue: Venue, book: Book, order: Order, limit: int | None) -> int | None:
    """No order here is beyond the far band, but an away quote can be."""
    is_buy = order.side is BUY
    band = book.reference.luld_lower if is_buy else book.reference.luld_upper
    is_outside = band is not None and limit is not None and is_beyond(band, limit, is_buy)
    return OUT_OF_REACH[is_buy] if is_outside else limit


def _pull_back(floor: Floor, venue: Venue, book: Book, command: SetReferencePrices) -> None:
    if not command.changes.keys().isdisjoint(("luld_lower", "luld_upper")):
        # An away quote that was outside the bands may now be one to route to.
        book.followers.unchecked.update(book.followers.orders)
    for ladder, name in ((book.bids, "luld_upper"), (book.asks, "luld_lower")):
        if (band := command.changes.get(name)) is None:
            continue
        levels = (level for level in ladder.within(band) if level.price != band)
        queues = (queue for level in levels for queue in (level.displayed, level.hidden.values()))
        outside = {order.id: order for queue in queues for order in queue}
        repricing.move(floor, venue, book, outside.values())


RULE = Rule(bound=_hold_at_band, reach=_stay_inside, on_prices=_pull_back, covers_plain_orders=True)
