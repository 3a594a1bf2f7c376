"""A buy stop is elected by a trade, or by this venue's bid, at or above its stop price. Sells mirror it."""

from operator import attrgetter

from msgspec import structs

from exchange.books.book import Book
from exchange.commands import SetReferencePrices
from exchange.events import Accepted, Arrived, Filled, OrderEvent, Replaced, Repriced
from exchange.floor import Floor
from exchange.orders.order import Order
from exchange.orders.standing import Place
from exchange.rulebook import Rule
from exchange.venue import Venue


def _park(floor: Floor, venue: Venue, book: Book, order: Order) -> bool:
    if order.terms.stop_price is None:
        return False
    floor.hold(venue, book, order, Place.STOP, order.terms.stop_price)
    return True


def _watch(floor: Floor, venue: Venue, event: OrderEvent) -> None:
    book = venue.books[event.order.symbol]
    if isinstance(event, Filled):
        book.last_price = event.price
    elect(floor, book)


def _note_report(floor: Floor, venue: Venue, book: Book, command: SetReferencePrices) -> None:
    book.last_price = command.changes.get("last_sale", book.last_price)
    elect(floor, book)


def elect(floor: Floor, book: Book) -> None:
    if not (book.is_trading and (book.buy_stops.reaches(None) or book.sell_stops.reaches(None))):
        return
    elected: list[Order] = []
    for stops, is_buy, furthest in ((book.buy_stops, True, max), (book.sell_stops, False, min)):
        if not stops.reaches(None):
            continue
        if prices := [price for price in (book.last_price, book.best(is_buy, away=False)) if price]:
            elected += (order for level in stops.within(furthest(prices)) for order in level)
    for order in sorted(elected, key=attrgetter("id")):
        floor.set_free(order)
        order.instructions = structs.replace(order.terms, stop_price=None)


RULE = Rule(
    divert=_park,
    watch=_watch,
    watches=(Filled, Accepted, Replaced, Repriced, Arrived),
    on_prices=_note_report,
    covers_plain_orders=True,
    honours=("stop_price",),
)
