"""The floor as plain data, and back.

A release must read the images of those before it, so a field that is added needs a default.
"""

from functools import partial

from msgspec import Struct, field

from exchange import nbbo, tape
from exchange.audit import AuditTrail
from exchange.book import Book
from exchange.clock import MarketClock
from exchange.commands import AwayBehaviour, Phase
from exchange.events import Notice
from exchange.floor import Floor
from exchange.market import Instrument, Market, ReferencePrices
from exchange.names import Names
from exchange.options.auction import Auction
from exchange.options.quote_book import QuoteState, QuotingTime
from exchange.order_image import OrderImage, image_of
from exchange.terms import Interest
from exchange.venue import Lockout, Venue
from exchange.venues import RULEBOOKS
from exchange.windows import Window


class BookImage(Struct):
    instrument: Instrument
    phase: Phase
    halted: bool
    reference: ReferencePrices
    away_behaviour: AwayBehaviour
    last_price: int | None
    opening_id: int
    orders: list[OrderImage]  # in priority
    # A reserve keeps its time while its display gets new ones, so hidden queues have their own order.
    hidden_ids: list[int]
    trades: list[tuple[int, int, int]]
    short_sale_test: bool = False


class VenueImage(Struct):
    phase: Phase
    books: dict[str, BookImage]
    blocks: dict[str, Interest]
    blocked_with: dict[str, list[str]]
    quotes: QuoteState
    auctions: list[Auction]
    lockouts: dict[str, list[Lockout]] = {}


class BlotterImage(Struct):
    """The books hold its live orders."""

    past: list[bytes] = []
    latest: list[str] = []
    disabled: set[str] = set()


class FloorImage(Struct):
    market: Market
    clock: MarketClock
    sequence: int
    last_order_id: int
    last_match_id: int
    last_auction_id: int
    day_started: bool
    day_over: bool
    venues: dict[str, VenueImage]
    blotters: dict[str, BlotterImage]
    notices: dict[str, list[Notice]]
    groups: dict[str, dict[str, tuple[str, ...]]]
    kill_notices: dict[str, bool]
    audit: AuditTrail
    quoting_times: list[QuotingTime]
    windows: dict[str, Window]
    last_stamp: int = 0
    trades: tape.TapeImage = field(default_factory=tape.TapeImage)


def capture(floor: Floor) -> FloorImage:
    """The image shares the floor's objects: encode it before the next command."""
    return FloorImage(
        market=floor.market,
        clock=floor.clock,
        sequence=floor.sequence,
        last_order_id=floor.last_order_id,
        last_match_id=floor.last_match_id,
        last_auction_id=floor.last_auction_id,
        last_stamp=floor.last_stamp,
        day_started=floor.day_started,
        day_over=floor.day_over,
        venues={name: _capture_venue(venue) for name, venue in floor.venues.items()},
        blotters={
            name: BlotterImage(blotter.past.buckets, list(blotter.latest), blotter.disabled)
            for name, blotter in floor.blotters.items()
            if blotter.past.buckets != [b""] or blotter.latest or blotter.disabled
        },
        notices={member: list(notices) for member, notices in floor.notices.items() if notices},
        groups=floor.groups,
        kill_notices=floor.kill_notices,
        audit=floor.audit,
        quoting_times=list(floor.quoting_times),
        windows=dict(floor.windows),
        trades=tape.capture(floor.tape),
    )


def restore(image: FloorImage) -> Floor:
    floor = Floor(image.market, RULEBOOKS, image.clock)
    floor.sequence = image.sequence
    floor.last_order_id = image.last_order_id
    floor.last_match_id = image.last_match_id
    floor.last_auction_id = image.last_auction_id
    floor.last_stamp = image.last_stamp
    floor.day_started, floor.day_over = image.day_started, image.day_over
    for name, kept in image.blotters.items():
        blotter = floor.blotters[name]
        blotter.past, blotter.disabled = Names(kept.past), kept.disabled
        blotter.latest += kept.latest
    for member, notices in image.notices.items():
        floor.notices[member].extend(notices)
    floor.groups, floor.kill_notices, floor.audit = image.groups, image.kill_notices, image.audit
    floor.quoting_times += image.quoting_times
    floor.windows.update(image.windows)
    # In the image's order, which a market that was amended in the middle of a list does not give.
    floor.venues = {name: floor.venues[name] for name in image.venues}
    for name, venue in image.venues.items():
        _restore_venue(floor, floor.venues[name], venue)
    books = (book for venue in floor.venues.values() for book in venue.books.values())
    floor.tape += tape.restore(image.trades, {order.id: order for book in books for order in book})
    return floor


def _capture_venue(venue: Venue) -> VenueImage:
    books = {symbol: _capture_book(book) for symbol, book in venue.books.items()}
    auctions = list(venue.auctions.values())
    lockouts = {identifier: sorted(each) for identifier, each in venue.lockouts.items()}
    blocks = venue.blocks, venue.blocked_with
    return VenueImage(venue.phase, books, *blocks, venue.quotes.state, auctions, lockouts)


def _capture_book(book: Book) -> BookImage:
    hidden = [order_id for ladder in (book.bids, book.asks) for level in ladder for order_id in level.hidden]
    state = book.instrument, book.phase, book.halted
    prices = book.reference, book.away_behaviour, book.last_price
    contents = list(map(image_of, book)), hidden, list(book.trades)
    return BookImage(*state, *prices, book.opening_id, *contents, book.short_sale_test)


def _restore_venue(floor: Floor, venue: Venue, image: VenueImage) -> None:
    venue.phase, venue.blocks, venue.blocked_with = image.phase, image.blocks, image.blocked_with
    venue.lockouts = {identifier: set(each) for identifier, each in image.lockouts.items()}
    venue.books = {}
    for symbol, each in image.books.items():
        book = venue.books[symbol] = Book(each.instrument, each.phase)
        book.halted, book.reference, book.away_behaviour = each.halted, each.reference, each.away_behaviour
        book.last_price, book.opening_id = each.last_price, each.opening_id
        book.short_sale_test = each.short_sale_test
        book.trades += each.trades
        for order in each.orders:
            floor.hold(venue, book, order.restored(), order.place, order.working)
        queue_of = {
            n: level.hidden for ladder in (book.bids, book.asks) for level in ladder for n in level.hidden
        }
        for order_id in each.hidden_ids:
            queue_of[order_id].move_to_end(order_id)
        # Every follower was where it belonged, so the signals are only noted.
        book.followers.stirred(partial(nbbo.read, book))
    # Last, because putting the quotes back has run their clocks.
    venue.quotes.state = image.quotes
    for auction in image.auctions:
        venue.auctions[auction.id] = auction
        venue.auction_of |= {n: auction for n in (auction.agency_id, auction.contra_id) if n is not None}
