"""Block orders and responses come as orders do, and wait in their auction. One that loses a side ends."""

from exchange.books.book import Book, reaches
from exchange.clock import MILLISECOND_NS, Alarm
from exchange.events import AuctionStarted, Cancelled, OrderEvent
from exchange.floor import Floor
from exchange.options.auction import Auction
from exchange.options.auction_ending import abandon
from exchange.orders.order import Order
from exchange.orders.standing import Place
from exchange.prices import format_price
from exchange.refusal import Reason, Refusal
from exchange.rulebook import Rule
from exchange.terms import BUY, AuctionKind, Role, Routing, TimeInForce
from exchange.venue import Venue

_IMMEDIATE = (TimeInForce.IOC, TimeInForce.FOK)


def _check(venue: Venue, book: Book, order: Order) -> None:
    terms = order.terms
    if terms.auction is None:
        return
    if venue.orders_of[order.identifier].find(order.id) is not None:
        raise Refusal(Reason.AUCTION, "a replace cannot move an order into an auction")
    if terms.stop_price is not None or terms.reserve is not None or terms.routing is not Routing.NEVER:
        raise Refusal(Reason.AUCTION, "an order in an auction cannot be a stop, have a reserve or route")
    if order.price is None and terms.role is not Role.CONTRA:
        raise Refusal(Reason.PRICE, "an order in an auction needs a limit price")
    if terms.role is Role.RESPONSE:
        _check_response(venue, book, order)
    elif terms.role is Role.CONTRA and order.working:
        check_auto_match(terms.auction, order, order.working)
    elif terms.role is Role.AGENCY:
        _check_size(venue, terms.auction, order.quantity)
        if terms.auction is AuctionKind.BLOCK and order.time_in_force not in _IMMEDIATE:
            raise Refusal(Reason.TIME_IN_FORCE, "a Block order must be immediate or cancel, or fill or kill")


def _check_size(venue: Venue, kind: AuctionKind, quantity: int) -> None:
    parameters = venue.listing.parameters
    minimum = {
        AuctionKind.BLOCK: parameters.block_minimum,
        AuctionKind.FACILITATION: parameters.facilitation_minimum,
        AuctionKind.SOLICITATION: parameters.solicitation_minimum,
        AuctionKind.PIM: parameters.pim_minimum,
        AuctionKind.QCC: parameters.qcc_minimum,
    }.get(kind, 1)
    if quantity < minimum:
        raise Refusal(Reason.QUANTITY, f"quantity {quantity} is below the {kind} minimum of {minimum}")


def check_auto_match(kind: AuctionKind, contra: Order, cross_price: int) -> None:
    if not reaches(contra, cross_price):
        raise Refusal(
            Reason.PRICE, f"the contra side's price does not reach the agency's, {format_price(cross_price)}"
        )
    if contra.price != cross_price and kind not in (AuctionKind.PIM, AuctionKind.FACILITATION):
        raise Refusal(Reason.PRICE, f"a {kind} has no auto-match: both sides need the same price")


def _check_replace(old: Order, new: Order) -> None:
    if old.place is not Place.AUCTION:
        return
    role = old.terms.role
    if role is Role.AGENCY or new.instructions != old.instructions:
        raise Refusal(
            Reason.NOT_PERMITTED, "an auction's order cannot be replaced, nor a response's instructions"
        )
    if role is Role.CONTRA and (new.quantity, new.time_in_force) != (old.quantity, old.time_in_force):
        raise Refusal(Reason.NOT_PERMITTED, "only the price of a contra side can change")
    worse = new.quantity < old.quantity or (old.price is not None and not reaches(new, old.price))
    if role is Role.RESPONSE and old.is_in_pim and worse:
        raise Refusal(Reason.NOT_PERMITTED, "a PIM response can only gain in size or price")


def _check_response(venue: Venue, book: Book, response: Order) -> None:
    terms = response.terms
    auction = venue.auctions.get(terms.auction_id)
    if auction is None or auction.symbol != response.symbol:
        raise Refusal(Reason.AUCTION, f"no auction {terms.auction_id} is running in {response.symbol}")
    if auction.kind is not terms.auction:
        raise Refusal(Reason.AUCTION, f"auction {auction.id} is a {auction.kind}, not a {terms.auction}")
    if terms.all_or_none or response.time_in_force is TimeInForce.FOK:
        raise Refusal(Reason.TIME_IN_FORCE, "a response cannot be all-or-none or fill or kill")
    agency = book.held[auction.agency_id]
    assert response.price is not None
    # A Block may hide its side and price, so a refusal must not give them away.
    if auction.kind is AuctionKind.BLOCK:
        return
    if (response.side is BUY) == (agency.side is BUY):
        raise Refusal(Reason.SIDE, f"the response is on the agency order's own side, {agency.side}")
    if not reaches(agency, response.price):
        raise Refusal(Reason.PRICE, f"price {format_price(response.price)} is worse than the auction's")


def _join(floor: Floor, venue: Venue, book: Book, order: Order) -> bool:
    terms = order.terms
    if terms.auction is None:
        return False
    floor.hold(venue, book, order, Place.AUCTION)
    if terms.role is Role.RESPONSE:
        responses = venue.auctions[terms.auction_id].response_ids
        # A replaced response goes to the back.
        responses.pop(order.id, None)
        responses[order.id] = None
    else:
        start(floor, venue, terms.auction, order, None, 0)
    return True


def start(
    floor: Floor, venue: Venue, kind: AuctionKind, agency: Order, contra: Order | None, percent: int
) -> None:
    floor.last_auction_id += 1
    auction = Auction(
        floor.last_auction_id, kind, agency.symbol, agency.id, contra.id if contra else None, percent
    )
    venue.auctions[auction.id] = auction
    venue.auction_of[agency.id] = auction
    if contra is not None:
        venue.auction_of[contra.id] = auction
    floor.events.append(AuctionStarted(venue.name, auction.symbol, auction.id, kind, agency))
    length_ns = venue.listing.parameters.auction_ms * MILLISECOND_NS
    floor.set_timer(length_ns, Alarm.AUCTION, venue.name, auction.symbol, auction.id)


def _watch(floor: Floor, venue: Venue, event: OrderEvent) -> None:
    if (auction := venue.auction_of.get(event.order.id)) is not None:
        abandon(floor, venue, auction, f"the auction lost its {event.order.terms.role} side")


RULE = Rule(
    on_replace=_check_replace,
    on_entry=_check,
    divert=_join,
    watch=_watch,
    watches=(Cancelled,),
    honours=("role", "auction", "auction_id", "exposure"),
    parameters=(
        "auction_ms",
        "block_minimum",
        "facilitation_minimum",
        "solicitation_minimum",
        "pim_minimum",
        "qcc_minimum",
        "initiator_percent",
    ),
)
