"""While the test is on, a short sale at or below the national best bid works one tick above it."""

from exchange import nbbo, repricing
from exchange.books.book import Book
from exchange.commands import SetReferencePrices
from exchange.events import Modified, OrderEvent, Replaced
from exchange.floor import Floor
from exchange.orders.order import Order
from exchange.orders.standing import Signal
from exchange.prices import format_price
from exchange.rulebook import Hold, Rule
from exchange.terms import Side
from exchange.venue import Venue


def _stay_above_the_bid(book: Book, order: Order, price: int | None) -> Hold | None:
    if not book.short_sale_test or order.side is not Side.SELL_SHORT:
        return None
    bid, trigger = nbbo.protected(book, bid=True), (Signal.OPPOSITE, price or 0)
    if bid is None or (price is not None and price > bid):
        return None if price is None else Hold(price, trigger)
    why = f"the short sale test keeps it above the best bid {format_price(bid)}"
    above = book.ticks.above(bid)
    return Hold(above if book.ticks.covers(above) else 0, trigger, why)


def _switch(floor: Floor, venue: Venue, book: Book, command: SetReferencePrices) -> None:
    if command.short_sale_test is not None:
        shorts = [
            order for order in book if order.side is Side.SELL_SHORT and order.place in repricing.PLACED
        ]
        repricing.move(floor, venue, book, shorts)


def _remark(floor: Floor, venue: Venue, event: OrderEvent) -> None:
    """A sale keeps its place when its marking changes, so it does not arrive to be tested."""
    book = venue.books[event.order.symbol]
    if book.short_sale_test and event.order.place in repricing.PLACED:
        repricing.move(floor, venue, book, [event.order])


RULE = Rule(
    bound=_stay_above_the_bid,
    watch=_remark,
    watches=(Replaced, Modified),
    on_prices=_switch,
    covers_plain_orders=True,
)
