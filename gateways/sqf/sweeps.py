"""From a sweep or an auction response (MSAR) to a command."""

from collections.abc import Iterable, Mapping

from msgspec import structs

from exchange.book import Book
from exchange.commands import CancelOrder, Command, EnterOrder, Phase, ReplaceOrder
from exchange.order import Order
from exchange.terms import BUY, Instructions, Role, Side, TimeInForce
from gateways.binary import Value
from gateways.session import Session
from gateways.sqf import status
from gateways.sqf.messages import PRICE_UNIT

# Side names the side of the book that is hit, so B sells.
_SIDES: dict[Value, Side] = {"B": Side.SELL, "S": Side.BUY}


def translate(session: Session, request: Mapping[str, Value], terms: Instructions) -> Command:
    venue, badge, number = session.venue, str(request["Badge"]), int(request["AuctionId"])
    if (symbol := venue.symbols.get(int(request["InstrumentId"]))) is None:
        raise status.refusal(
            status.BAD_INSTRUMENT, f"{venue.name} has no InstrumentId {request['InstrumentId']}"
        )
    if (side := _SIDES.get(request["Side"])) is None:
        raise status.refusal(status.BAD_SIDE, f"Side {request['Side']!r} is not B or S")
    if request["MsarType"] not in ("A", "M"):
        raise status.refusal(status.BAD_INDICATOR, f"MsarType {request['MsarType']!r} is not A or M")
    book, price, contracts = (
        venue.books[symbol],
        int(request["Price"]) * PRICE_UNIT,
        int(request["Contracts"]),
    )
    auction, time_in_force = venue.auctions.get(number), TimeInForce.IOC
    rivals: Iterable[Order] = ()
    if request["MsarType"] == "A" and auction is not None and auction.symbol == symbol:
        terms = structs.replace(terms, role=Role.RESPONSE, auction=auction.kind, auction_id=number)
        rivals = (book.held[each] for each in auction.response_ids if each in book.held)
    elif not _fits(book, str(request["MsarType"]), number):
        raise status.refusal(status.BAD_AUCTION, f"AuctionId {number} does not fit this request in {symbol}")
    elif book.phase is Phase.PRE_OPEN:
        time_in_force, level = TimeInForce.OPENING, (book.bids if side is BUY else book.asks).find(price)
        rivals = (order for order in level or () if order.time_in_force is TimeInForce.OPENING)
    same = (
        o for o in rivals if o.terms.quoting_port and (o.identifier, o.side, o.price) == (badge, side, price)
    )
    earlier = next(same, None)
    # SQF names no order, so it goes by the id that the engine is about to give.
    ref = session.board.floor.last_order_id + 1
    memo = str(request["MessageID"]).encode("latin-1").ljust(8) + number.to_bytes(4)
    if earlier is None:
        return EnterOrder(
            session.name, ref, venue.name, badge, symbol, side, contracts, price, time_in_force, terms, memo
        )
    if not contracts:
        return CancelOrder(earlier.session, earlier.ref)
    terms_now = side, contracts, price, time_in_force, earlier.instructions, memo
    return ReplaceOrder(earlier.session, earlier.ref, ref, *terms_now, as_new_order=True)


def _fits(book: Book, kind: str, number: int) -> bool:
    """An Opening Sweep may name the opening. A sweep in continuous trading names nothing."""
    is_opening = book.phase is Phase.PRE_OPEN and number == book.opening_id
    return is_opening or (kind == "M" and not number)
