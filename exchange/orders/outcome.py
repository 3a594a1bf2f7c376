"""The little that is kept of an order once it is finished."""

from enum import StrEnum

from msgspec import Struct

from exchange.terms import Side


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
