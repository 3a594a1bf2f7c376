"""From a sweep or an auction response (MSAR) to a command."""

from collections.abc import Iterable, Mapping

from msgspec import structs

from exchange.books.book import Book
from exchange.commands import CancelOrder, Command, EnterOrder, Phase, ReplaceOrder
from exchange.orders.order import Order
from exchange.terms import BUY, Instructions, Role, Side, TimeInForce
from gateways.binary import Value
from gateways.session import Session
from gateways.sqf import status
from gateways.sqf.messages import PRICE_UNIT

# Side names the side of the book that is hit, so B sells.
_SIDES: dict[Value, Side] = {"B": Side.SELL, "S": Side.BUY}


def translate(session: Session, request: Mapping[str, Value], terms: Instructions) -> Command:
    venue, badge, kind = session.venue, str(request["Badge"]), str(request["MsarType"])
    instrument, auction_id = int(request["InstrumentId"]), int(request["AuctionId"])
    price, contracts = int(request["Price"]) * PRICE_UNIT, int(request["Contracts"])
    if (symbol := venue.symbols.get(instrument)) is None:
        raise status.refusal(status.BAD_INSTRUMENT, f"{venue.name} has no InstrumentId {instrument}")
    if (side := _SIDES.get(request["Side"])) is None:
        raise status.refusal(status.BAD_SIDE, f"Side {request['Side']!r} is not B or S")
    if kind not in ("A", "M"):
        raise status.refusal(status.BAD_INDICATOR, f"MsarType {kind!r} is not A or M")

    book, auction, time_in_force = venue.books[symbol], venue.auctions.get(auction_id), TimeInForce.IOC
    standing: Iterable[Order] = ()
    if kind == "A" and auction is not None and auction.symbol == symbol:
        terms = structs.replace(terms, role=Role.RESPONSE, auction=auction.kind, auction_id=auction_id)
        standing = (book.held[each] for each in auction.response_ids if each in book.held)
    elif not _fits(book, kind, auction_id):
        text = f"AuctionId {auction_id} does not fit MsarType {kind} in {symbol}"
        raise status.refusal(status.BAD_AUCTION, text)
    elif book.phase is Phase.PRE_OPEN:
        time_in_force, level = TimeInForce.OPENING, (book.bids if side is BUY else book.asks).find(price)
        standing = (order for order in level or () if order.time_in_force is TimeInForce.OPENING)

    # SQF names no order, so it goes by the id that the engine is about to give.
    ref = session.board.floor.last_order_id + 1
    memo = str(request["MessageID"]).encode("latin-1").ljust(8) + auction_id.to_bytes(4)
    wanted = side, contracts, price, time_in_force
    if (earlier := _earlier(standing, badge, side, price)) is None:
        return EnterOrder(session.name, ref, venue.name, badge, symbol, *wanted, terms, memo)
    if not contracts:
        return CancelOrder(earlier.session, earlier.ref)
    return ReplaceOrder(earlier.session, earlier.ref, ref, *wanted, earlier.terms, memo, as_new_order=True)


def _earlier(standing: Iterable[Order], badge: str, side: Side, price: int) -> Order | None:
    for order in standing:
        if order.terms.quoting_port and (order.identifier, order.side, order.price) == (badge, side, price):
            return order
    return None


def _fits(book: Book, kind: str, auction_id: int) -> bool:
    """An Opening Sweep may name the opening. A sweep in continuous trading names nothing."""
    is_opening = book.phase is Phase.PRE_OPEN and auction_id == book.opening_id
    return is_opening or (kind == "M" and not auction_id)
