"""An order while it lives, and the little that is kept of it afterwards."""

from enum import StrEnum

from msgspec import Struct

from exchange.commands import CancelReason
from exchange.terms import PLAIN, AuctionKind, Capacity, Instructions, Ref, Role, Side, TimeInForce


class Place(StrEnum):
    NOWHERE = "nowhere"  # incoming, or finished
    BOOK = "book"
    STOP = "stop"
    WAITING = "waiting"  # for the opening, or for the command in hand to finish
    AUCTION = "auction"
    ROUTED = "routed"


NOWHERE = Place.NOWHERE
BOOK = Place.BOOK


class PendingCancel(Struct, array_like=True):
    reason: CancelReason
    text: str
    request_ref: Ref | None

    @property
    def requested(self) -> bool:
        """Was it a cancel of this one order? A mass cancel says what it is in its text."""
        return self.reason is CancelReason.REQUESTED and not self.text


class Order(Struct, array_like=True, gc=False):
    id: int
    session: str
    ref: Ref
    venue: str
    identifier: str
    symbol: str
    side: Side
    quantity: int  # the total, fills included
    price: int | None
    time_in_force: TimeInForce
    instructions: Instructions | None
    memo: bytes
    leaves: int
    filled: int = 0
    notional: int = 0  # the sum of each fill's quantity times its price
    prevented: int = 0  # taken out of the quantity by self-trade prevention
    place: Place = NOWHERE
    working: int = 0  # the price that ranks it: in the book, or among the stops
    shown: int = 0  # of a reserve order
    revision: int = 0  # the id of its latest replace, where that was given one
    pending_cancel: PendingCancel | None = None  # of an order that is routed away

    @property
    def terms(self) -> Instructions:
        return self.instructions or PLAIN

    @property
    def hidden(self) -> bool:
        """An order with a minimum can rest through the other side, so it is never displayed."""
        terms = self.instructions
        return terms is not None and (terms.hidden or terms.minimum_quantity > 0)

    @property
    def displayed(self) -> int:
        if self.terms.reserve is not None:
            return min(self.shown, self.leaves)
        return 0 if self.hidden else self.leaves

    @property
    def is_customer(self) -> bool:
        return self.terms.capacity is Capacity.CUSTOMER

    @property
    def is_auction_interest(self) -> bool:
        """An auction's order or response, or an Opening Sweep: what every kind of kill cancels."""
        terms = self.terms
        sweep = self.time_in_force is TimeInForce.OPENING and terms.capacity is Capacity.MARKET_MAKER
        return sweep or terms.role not in (Role.ORDER, Role.QUOTE)

    @property
    def is_in_pim(self) -> bool:
        """Nothing cancels a PIM's orders and responses, not even a kill."""
        return self.instructions is not None and self.instructions.auction is AuctionKind.PIM


class Ending(StrEnum):
    FILLED = "filled"
    CANCELLED = "cancelled"
    EXPIRED = "expired"


class Outcome(Struct, array_like=True, gc=False):
    """Enough of a finished order to answer a late request."""

    id: int
    symbol: str
    side: Side
    quantity: int
    filled: int
    notional: int
    ending: Ending
