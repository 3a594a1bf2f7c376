"""What happens on a venue."""

from enum import StrEnum

from msgspec import Struct

from exchange.commands import Phase, Purge, QuoteLimits
from exchange.events.orders import Facts
from exchange.orders.order import Order
from exchange.terms import AuctionKind, Interest


class VenueEvent(Struct, gc=False):
    """News for whichever sessions on the venue it concerns."""

    venue: str

    def facts(self) -> Facts:
        return ("V", self.venue)


class HaltChanged(VenueEvent):
    symbol: str
    halted: bool


class PhaseChanged(VenueEvent):
    """The whole venue has moved on in its day."""

    phase: Phase


class AuctionStarted(VenueEvent):
    symbol: str
    auction_id: int
    kind: AuctionKind
    agency: Order | None  # None for the opening


class AuctionEnded(VenueEvent):
    symbol: str
    auction_id: int
    kind: AuctionKind
    # Of an opening: its price, what traded there, and what was priced better and did not.
    price: int = 0
    matched: int = 0
    unmatched: int = 0


class Purged(VenueEvent):
    """It follows the purge's cancels. An order that is routed away is not among them."""

    request: Purge
    cancelled: list[Order]


class PurgeCause(StrEnum):
    REQUESTED = "requested"
    LIMIT = "limit"
    DISCONNECT = "disconnect"


class ClassEvent(VenueEvent):
    """News of one market maker's quoting in one class."""

    identifier: str
    underlying: str
    memo: bytes  # of the request, where there was one


class QuotesPurged(ClassEvent):
    cause: PurgeCause
    sequence: int
    text: str = ""


class QuoteRemoved(ClassEvent):
    """The venue has taken away both sides of one quote. No re-entry is needed."""

    symbol: str
    sequence: int
    is_self_trade: bool


class QuotingResumed(ClassEvent):
    pass


class QuoteLimitsSet(ClassEvent):
    limits: QuoteLimits


class NoticeKind(StrEnum):
    KILL = "kill"
    RE_ENTRY = "re-entry"


class Notice(VenueEvent):
    """A kill or a re-entry has been processed. It follows the cancels."""

    kind: NoticeKind
    identifier: str
    member: str
    interest: Interest
    by: str
    group: str | None
    orders_cancelled: int
    sequence: int
    time_ns: int
    quotes_cancelled: int = 0
    session: str = ""  # that asked for it; empty for the control API and for a risk limit
    automatic: bool = False
    cancels: bool = True  # False where a risk limit only blocks
    memo: bytes = b""
    caller: str | None = None  # who asked staff for a re-entry

    def facts(self) -> Facts:
        return ("N", self.kind.value, self.venue, self.identifier)
