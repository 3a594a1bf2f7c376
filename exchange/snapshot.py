"""The floor as plain data, and back."""

from msgspec import Struct

from exchange.blotter import Blotter
from exchange.book import Book, ReferencePrices
from exchange.events import Notice
from exchange.floor import Floor
from exchange.market import Instrument, Market
from exchange.order import Order
from exchange.terms import Interest


class BookImage(Struct):
    instrument: Instrument
    halted: bool
    reference: ReferencePrices
    orders: list[Order]  # in priority


class VenueImage(Struct):
    books: dict[str, BookImage]
    blocks: dict[str, Interest]


class FloorImage(Struct):
    market: Market
    sequence: int
    last_order_id: int
    last_match_id: int
    day_over: bool
    venues: dict[str, VenueImage]
    blotters: dict[str, Blotter]  # without their live orders, which the books hold
    notices: dict[str, list[Notice]]


def capture(floor: Floor) -> FloorImage:
    """The image shares the floor's objects: encode it before the next command."""
    return FloorImage(
        market=floor.market,
        sequence=floor.sequence,
        last_order_id=floor.last_order_id,
        last_match_id=floor.last_match_id,
        day_over=floor.day_over,
        venues={
            name: VenueImage(
                {symbol: _capture_book(book) for symbol, book in venue.books.items()}, venue.blocks
            )
            for name, venue in floor.venues.items()
        },
        blotters={
            name: Blotter({}, blotter.finished, blotter.renamed, blotter.disabled)
            for name, blotter in floor.blotters.items()
            if blotter.finished or blotter.renamed or blotter.disabled
        },
        notices={member: list(notices) for member, notices in floor.notices.items() if notices},
    )


def restore(image: FloorImage) -> Floor:
    floor = Floor(image.market)
    floor.sequence = image.sequence
    floor.last_order_id = image.last_order_id
    floor.last_match_id = image.last_match_id
    floor.day_over = image.day_over
    floor.blotters.update(image.blotters)
    for member, notices in image.notices.items():
        floor.notices[member].extend(notices)
    for name, venue_image in image.venues.items():
        venue = floor.venues[name]
        venue.blocks = venue_image.blocks
        for symbol, book_image in venue_image.books.items():
            book = venue.books[symbol] = Book(book_image.instrument)
            book.halted, book.reference = book_image.halted, book_image.reference
            for order in book_image.orders:
                floor.rest(venue, book, order)
    return floor


def _capture_book(book: Book) -> BookImage:
    return BookImage(book.instrument, book.halted, book.reference, list(book))
