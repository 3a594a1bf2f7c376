"""The exchange as the other side of one named order. Each act is for an arrival whose turn it is."""

from msgspec import Struct

from exchange.commands import CancelOrder, CancelReason, FillOrder, PurgeQuotes
from exchange.events import Rejected
from exchange.handlers import directed
from exchange.orders.order import Order
from exchange.orders.standing import BOOK
from exchange.refusal import Reason
from exchange.terms import Role
from gateways.house.session import HOUSE_SESSION
from gateways.house.settings import TAKER
from gateways.switchboard import Switchboard


class Target(Struct, frozen=True):
    """Names an order or a side of a quote, without keeping the engine's own."""

    venue: str
    identifier: str
    symbol: str
    order_id: int

    @classmethod
    def of(cls, order: Order) -> "Target":
        return cls(order.venue, order.identifier, order.symbol, order.id)

    def find(self, board: Switchboard) -> Order | None:
        """None once it is finished."""
        return directed.find(board.floor.venues[self.venue], self.identifier, self.symbol, self.order_id)


def can_fill(order: Order) -> bool:
    """In pieces of any size."""
    return order.place is BOOK and not (order.terms.all_or_none or order.terms.minimum_quantity)


def fill(board: Switchboard, target: Target, quantity: int) -> Rejected | None:
    """The house trades with the order at its working price, whatever rests ahead of it."""
    named = target.venue, target.identifier, target.symbol, target.order_id
    return board.execute(FillOrder(*named, quantity, HOUSE_SESSION, TAKER))


def cancel(board: Switchboard, target: Target) -> Rejected | None:
    """Unasked."""
    if (order := target.find(board)) is None:
        return Rejected(Reason.TOO_LATE, f"order {target.order_id} is no longer open")
    if order.terms.role is Role.QUOTE:
        return purge(board, order.session, target)
    return board.execute(CancelOrder(order.session, order.ref, reason=CancelReason.SUPERVISORY))


def purge(board: Switchboard, session: str, target: Target) -> Rejected | None:
    """How ISE cancels a quote: with all of its class, which is then barred until its maker re-enters."""
    underlying = board.floor.venues[target.venue].books[target.symbol].series.underlying
    return board.execute(PurgeQuotes(session, target.venue, target.identifier, underlying))


def pieces(quantity: int, count: int) -> list[int]:
    """As even as can be, and no more of them than there are shares."""
    count = min(count, quantity)
    return [quantity // count + (at < quantity % count) for at in range(count)]
