"""Where an open order is, and what the rules have attached to it."""

from enum import StrEnum

from msgspec import Struct

from exchange.commands import CancelReason
from exchange.terms import Ref


class Place(StrEnum):
    NOWHERE = "nowhere"  # incoming, or finished
    BOOK = "book"
    STOP = "stop"
    WAITING = "waiting"  # for the opening, or for the command in hand to finish
    AUCTION = "auction"
    ROUTED = "routed"
    IDLE = "idle"  # a peg that has no price to follow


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


class Collar(Struct, frozen=True, array_like=True, gc=False):
    """The worst price that an order may reach, and how it was come by."""

    price: int
    reference: int
    source: str
    width: int


class Signal(StrEnum):
    """A price that resting orders follow. Each side of the book reads it in its own way."""

    AWAY = "away"
    BAND = "band"
    OPPOSITE = "opposite"  # the protected quote
    UNYIELDING = "unyielding"  # the away quote, or any order on the other side that is not all or none
    INTEREST = "interest"  # any order on the other side
    ALL_OR_NONE = "all-or-none"  # the best price that such an order may have
    MIDPOINT = "midpoint"
    PRIMARY = "primary"
    UNLOCKED_MIDPOINT = "unlocked-midpoint"
    UNLOCKED_PRIMARY = "unlocked-primary"


# A signal can move a buy only while it is at or below this price, and a sale at or above it.
Trigger = tuple[Signal, int]


class Standing(Struct, array_like=True, gc=False):
    """Where an order rests that the market can move. Any other rests at its limit, and carries None."""

    working: int  # 0 for an idle peg
    shown_at: int  # 0 for a hidden order
    reserve_at: int  # a reserve slides as a hidden order does, so it can part from its display
    why: str  # what keeps it from its limit, in words
    triggers: tuple[Trigger, ...]
    cap: int | None = None  # the price that it would have locked, where it may go no further
    time: int = 0  # orders that move together keep this order
