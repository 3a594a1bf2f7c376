"""Two-sided orders. A PIM, Facilitation or Solicitation starts an auction; the others trade at once."""

from msgspec import structs

from exchange.books.book import Book
from exchange.commands import CrossSide, EnterCross
from exchange.events import Accepted
from exchange.floor import Floor
from exchange.handlers.order_entry import admit, check_room, check_unused
from exchange.options.auction_ending import customer_is_ahead
from exchange.orders.order import Order
from exchange.orders.standing import Place
from exchange.prices import format_price
from exchange.refusal import Reason, Refusal
from exchange.rules import auctions
from exchange.terms import BUY, AuctionKind, Capacity, Role, Side, TimeInForce
from exchange.venue import Venue

_AT_ONCE = (AuctionKind.QCC, AuctionKind.CUSTOMER_CROSS)


def enter_cross(floor: Floor, command: EnterCross) -> None:
    blotter, venue = floor.blotters[command.session], floor.venues[command.venue]
    check_unused(floor, command.session, command.agency.ref)
    check_unused(floor, command.session, command.contra.ref)
    check_room(blotter)
    if command.agency.ref == command.contra.ref:
        raise Refusal(Reason.INVALID, f"both sides have the id {command.agency.ref}")
    book, kind = venue.book(command.symbol), command.kind
    capacities = {command.agency.instructions.capacity, command.contra.instructions.capacity}
    if kind is AuctionKind.SOLICITATION and capacities == {Capacity.CUSTOMER}:
        kind = AuctionKind.CUSTOMER_CROSS
    agency = _order(floor.last_order_id + 1, command, kind, Role.AGENCY, command.agency)
    contra = _order(floor.last_order_id + 2, command, kind, Role.CONTRA, command.contra)
    for order in (agency, contra):
        admit(venue, book, blotter, order)
    assert agency.price is not None
    auctions.check_auto_match(kind, contra, agency.price)
    _check_sides(kind, agency, contra)
    _check_price(venue, book, kind, agency, agency.price)
    percent = _initiator_percent(venue, command)

    floor.last_order_id = contra.id
    for order in (agency, contra):
        floor.events.append(Accepted(order, order.quantity))
        # A contra side works at the cross price. Its limit says how far it will auto-match.
        floor.hold(venue, book, order, Place.AUCTION, agency.price)
    if kind in _AT_ONCE:
        floor.cross_id = floor.last_match_id + 1
        floor.trade(contra, agency, agency.quantity, agency.price, kind)
    else:
        auctions.start(floor, venue, kind, agency, contra, percent)


def _order(order_id: int, command: EnterCross, kind: AuctionKind, role: Role, terms: CrossSide) -> Order:
    is_buy = (command.side is BUY) == (role is Role.AGENCY)
    return Order(
        order_id,
        command.session,
        terms.ref,
        command.venue,
        command.identifier,
        command.symbol,
        BUY if is_buy else Side.SELL,
        terms.quantity,
        terms.price,
        TimeInForce.IOC,
        structs.replace(terms.instructions, role=role, auction=kind),
        terms.memo,
        terms.quantity,
    )


def _check_sides(kind: AuctionKind, agency: Order, contra: Order) -> None:
    if agency.quantity != contra.quantity:
        raise Refusal(Reason.QUANTITY, f"the sides differ in size: {agency.quantity} and {contra.quantity}")
    if kind is AuctionKind.CUSTOMER_CROSS and not (agency.is_customer and contra.is_customer):
        raise Refusal(Reason.CAPACITY, "a customer cross needs a Priority Customer on both sides")
    if kind in _AT_ONCE:
        return
    for order in (agency,) if kind is AuctionKind.PIM else (agency, contra):
        if order.terms.capacity is Capacity.MARKET_MAKER:
            text = f"the {order.terms.role} side of a {kind} cannot be a market maker's"
            raise Refusal(Reason.CAPACITY, text)


def _check_price(venue: Venue, book: Book, kind: AuctionKind, agency: Order, price: int) -> None:
    shown, away = format_price(price), not agency.terms.intermarket_sweep
    bid, offer = book.best(bid=True, away=away), book.best(bid=False, away=away)
    if bid is not None and price < bid:
        raise Refusal(Reason.PRICE, f"price {shown} is below the best bid, {format_price(bid)}")
    if offer is not None and price > offer:
        raise Refusal(Reason.PRICE, f"price {shown} is above the best offer, {format_price(offer)}")
    if kind is AuctionKind.PIM:
        if price == book.best(bid=agency.side is BUY, away=False):
            raise Refusal(
                Reason.PRICE, f"a PIM must improve on {venue.name}'s best price on its own side, {shown}"
            )
        if any(order.is_in_pim for order in book.held.values()):
            raise Refusal(Reason.AUCTION, f"a PIM is already running in {agency.symbol}")
    if kind in _AT_ONCE and customer_is_ahead(book, price):
        text = f"a Priority Customer rests at {shown}, and a cross cannot trade ahead of it"
        raise Refusal(Reason.PRICE, text)


def _initiator_percent(venue: Venue, command: EnterCross) -> int:
    has_share = command.kind in (AuctionKind.PIM, AuctionKind.FACILITATION)
    most = venue.listing.parameters.initiator_percent if has_share else 0
    percent = most if command.initiator_percent is None else command.initiator_percent
    if not 0 <= percent <= most:
        raise Refusal(
            Reason.AUCTION, f"the initiator's share of a {command.kind} is 0 to {most}%, not {percent}%"
        )
    return percent
