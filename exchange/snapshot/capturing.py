"""From the floor to its image. Trading waits for this."""

from collections.abc import Iterable

from exchange.books.book import Book
from exchange.floor import Floor
from exchange.orders.order import Order
from exchange.snapshot.images import (
    BlotterImage,
    BookImage,
    FloorImage,
    OrderImage,
    SideImage,
    TapeImage,
    TradeImage,
    VenueImage,
)
from exchange.tape import Trade
from exchange.venue import Venue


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
        trades=_capture_tape(floor.tape),
    )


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
    contents = [_capture_order(order) for order in book], hidden, list(book.trades)
    return BookImage(*state, *prices, book.opening_id, *contents, book.short_sale_test)


def _capture_tape(tape: Iterable[Trade]) -> TapeImage:
    orders: list[OrderImage] = []
    trades: list[TradeImage] = []
    places: dict[int, int] = {}
    for trade in tape:
        sides = []
        for fill in trade.fills:
            if (place := places.setdefault(id(fill.order), len(places))) == len(orders):
                orders.append(_capture_order(fill.order))
            sides.append(SideImage(place, fill.leaves, fill.filled, fill.notional, fill.source))
        when = trade.sequence, trade.events_end, trade.time_ns
        ids = fill.match_id, fill.cross_id, fill.auction_id
        trades.append(TradeImage(*when, trade.amendment, fill.quantity, fill.price, *ids, sides))
    return TapeImage(orders, trades)


def _capture_order(order: Order) -> OrderImage:
    """Field by field, which once compiled is three times as fast as `attrgetter`."""
    return OrderImage(
        order.id,
        order.session,
        order.ref,
        order.venue,
        order.identifier,
        order.symbol,
        order.side,
        order.quantity,
        order.price,
        order.time_in_force,
        order.instructions,
        order.memo,
        order.leaves,
        order.filled,
        order.notional,
        order.prevented,
        order.place,
        order.working,
        order.shown,
        order.revision,
        order.pending_cancel,
        order.routed,
        order.standing,
        order.collar,
        order.returning,
    )
