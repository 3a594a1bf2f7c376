"""A fill on cue: one named order trades, whatever rests ahead of it. No venue has this; a test needs it."""

from exchange.commands import FillOrder
from exchange.events import Accepted
from exchange.floor import Floor
from exchange.orders.order import Order
from exchange.orders.standing import BOOK
from exchange.refusal import Reason, Refusal
from exchange.terms import BUY, Side, TimeInForce
from exchange.venue import Venue


def find(venue: Venue, identifier: str, symbol: str, order_id: int) -> Order | None:
    """An open order, or a side of a quote."""
    for index in (venue.orders_of, venue.bulk_of):
        if (order := index[identifier].find(order_id)) is not None:
            return order
    book = venue.books.get(symbol)
    sides = venue.quotes.in_series(identifier, book) if book is not None and venue.rules.options else []
    return next((side for side in sides if side.id == order_id), None)


def fill_order(floor: Floor, command: FillOrder) -> None:
    venue, quantity = floor.venue(command.venue), command.quantity
    maker = find(venue, command.identifier, command.symbol, command.order_id)
    if maker is None:
        raise Refusal(Reason.TOO_LATE, f"order {command.order_id} is no longer open")
    book, price = venue.books[maker.symbol], maker.working
    if maker.place is not BOOK or not book.is_trading:
        raise Refusal(Reason.NOT_OPEN, f"order {maker.id} is not in a book that is trading")
    most = maker.leaves - maker.routed
    least = most if maker.terms.all_or_none else min(max(maker.terms.minimum_quantity, 1), most)
    if not least <= quantity <= most:
        raise Refusal(Reason.QUANTITY, f"order {maker.id} can trade {least} to {most}, and not {quantity}")
    floor.last_order_id += 1
    whose = command.by_session, floor.sequence, venue.name, command.by_identifier, maker.symbol
    side = Side.SELL if maker.side is BUY else BUY
    taker = Order(floor.last_order_id, *whose, side, quantity, price, TimeInForce.IOC, None, b"", quantity)
    floor.events.append(Accepted(taker, quantity))
    floor.cross_id = floor.last_match_id = floor.last_match_id + 1
    book.trades.append((floor.market_ns, price, quantity))
    made = floor.fill(maker, taker, quantity, price, True)
    floor.record(made, floor.fill(taker, maker, quantity, price, False))
    if not maker.leaves:
        floor.lift(maker)
