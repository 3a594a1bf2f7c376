"""An order as a snapshot stores it. Fields go by position: add new ones at the end, with a default."""

from operator import attrgetter
from sys import intern

from msgspec import Struct, structs

from exchange.order import Order
from exchange.standing import NOWHERE, Collar, PendingCancel, Place, Standing
from exchange.terms import Instructions, Ref, Side, TimeInForce, shared


class OrderImage(Struct, array_like=True, gc=False):
    id: int
    session: str
    ref: Ref
    venue: str
    identifier: str
    symbol: str
    side: Side
    quantity: int
    price: int | None
    time_in_force: TimeInForce
    instructions: Instructions | None
    memo: bytes
    leaves: int
    filled: int = 0
    notional: int = 0
    prevented: int = 0
    place: Place = NOWHERE
    working: int = 0
    shown: int = 0
    revision: int = 0
    pending_cancel: PendingCancel | None = None
    routed: int = 0
    standing: Standing | None = None
    collar: Collar | None = None
    returning: bool = False

    def restored(self) -> Order:
        """Decoding has given it a copy of all that orders share."""
        order = Order(*structs.astuple(self))
        order.session, order.venue = intern(order.session), intern(order.venue)
        order.identifier, order.symbol = intern(order.identifier), intern(order.symbol)
        order.instructions = order.instructions and shared(order.instructions)
        return order


_fields_of = attrgetter(*OrderImage.__struct_fields__)


def image_of(order: Order) -> OrderImage:
    return OrderImage(*_fields_of(order))
