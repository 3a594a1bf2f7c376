"""From an image to a floor."""

from collections.abc import Iterable, Mapping
from functools import partial
from sys import intern

from msgspec import structs

from exchange import nbbo
from exchange.books.book import Book
from exchange.events import Filled, Liquidity
from exchange.floor import Floor
from exchange.orders.names import Names
from exchange.orders.order import Order
from exchange.orders.standing import NOWHERE
from exchange.snapshot.images import (
    FloorImage,
    OrderImage,
    SideImage,
    TapeImage,
    TradeImage,
    VenueImage,
)
from exchange.tape import Trade
from exchange.terms import AuctionKind, shared
from exchange.venue import Venue
from exchange.venues import RULEBOOKS

_SOURCES: dict[str | None, Liquidity | AuctionKind] = {each.value: each for each in Liquidity}
_SOURCES |= {each.value: each for each in AuctionKind}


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
    floor.tape += _restore_tape(image.trades, {order.id: order for book in books for order in book})
    return floor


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
            floor.hold(venue, book, _restore_order(order), order.place, order.working)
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


def _restore_tape(image: TapeImage, open_orders: Mapping[int, Order]) -> Iterable[Trade]:
    """An order that is still open must be the very one that its book holds, since it has more to come."""
    orders = [
        _restore_order(each) if each.place is NOWHERE else open_orders[each.id] for each in image.orders
    ]
    for trade in image.trades:
        *resting, incoming = trade.sides
        maker = orders[resting[0].order] if resting else None
        made = _fill(trade, resting[0], maker, orders[incoming.order], True) if maker else None
        taken = _fill(trade, incoming, orders[incoming.order], maker, False)
        yield Trade(trade.sequence, trade.events_end, trade.time_ns, made, taken, trade.amendment)


def _fill(trade: TradeImage, side: SideImage, order: Order, contra: Order | None, resting: bool) -> Filled:
    match = trade.quantity, trade.price, trade.match_id
    progress = side.leaves, side.filled, side.notional
    source = _SOURCES.get(side.source)
    return Filled(order, *match, resting, *progress, trade.cross_id, source, trade.auction_id, contra)


def _restore_order(image: OrderImage) -> Order:
    """Decoding has given it a copy of all that orders share."""
    order = Order(*structs.astuple(image))
    order.session, order.venue = intern(order.session), intern(order.venue)
    order.identifier, order.symbol = intern(order.identifier), intern(order.symbol)
    order.instructions = order.instructions and shared(order.instructions)
    return order
