"""An order while it lives, and the little that is kept of it afterwards."""

from enum import StrEnum

from msgspec import Struct

from exchange.terms import PLAIN, Instructions, Ref, Side, TimeInForce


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

    @property
    def terms(self) -> Instructions:
        return self.instructions or PLAIN

    @property
    def hidden(self) -> bool:
        """An order with a minimum can rest through the other side, so it is never displayed."""
        terms = self.instructions
        return terms is not None and (terms.hidden or terms.minimum_quantity > 0)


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
