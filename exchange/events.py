"""What the engine says happened.

An order moves on while a command runs, so each event carries the quantities of its own moment.
"""

from enum import StrEnum

from msgspec import Struct

from exchange.commands import CancelReason, Phase, Purge, QuoteLimits
from exchange.order import Order, Outcome
from exchange.refusal import Reason
from exchange.terms import AuctionKind, Interest, Ref

Facts = tuple[int | str, ...]


class Event(Struct, gc=False):
    def facts(self) -> Facts:
        """What a replay must repeat. Wording is left out, so that a release can improve it."""
        raise AssertionError(f"{type(self).__name__} states no facts")


class Rejected(Event):
    """The only event of a command that was refused."""

    reason: Reason
    text: str

    def facts(self) -> Facts:
        return ("J",)


class OrderEvent(Event):
    """News for the session that entered the order."""

    order: Order


class Accepted(OrderEvent):
    quantity: int

    def facts(self) -> Facts:
        return ("A", self.order.id, self.quantity)


class Replaced(OrderEvent):
    previous_ref: Ref
    leaves: int
    filled: int
    notional: int
    previous_revision: int = 0

    def facts(self) -> Facts:
        return ("R", self.order.id, self.leaves)


class Arrived(OrderEvent):
    """An elected stop, or an order back from routing, has had its turn. No protocol reports it."""

    def facts(self) -> Facts:
        return ("E", self.order.id)


class CarriedOver(OrderEvent):
    """An order from an earlier day is still open."""

    def facts(self) -> Facts:
        return ("G", self.order.id)


class Modified(OrderEvent):
    leaves: int

    def facts(self) -> Facts:
        return ("M", self.order.id, self.leaves)


class Repriced(OrderEvent):
    """A rule has moved a resting order, or has put an arriving one elsewhere than at its limit."""

    working: int  # 0 for a peg that has no price
    shown_at: int  # 0 for a hidden order
    why: str  # empty once it is back at its limit
    on_arrival: bool  # in the command that entered or replaced it
    leaves: int
    filled: int
    notional: int
    public_id: int = 0  # a move is a new order on a feed

    def facts(self) -> Facts:
        return ("W", self.order.id, self.working, self.shown_at)


class Refilled(OrderEvent):
    """A reserve order has a new display, under a new public id."""

    shown: int
    display_id: int
    leaves: int
    filled: int
    notional: int

    def facts(self) -> Facts:
        return ("D", self.order.id, self.shown)


class Liquidity(StrEnum):
    """Where a fill came from, if not from the displayed book or an auction."""

    RESERVE = "reserve"
    ROUTED = "routed"


class Filled(OrderEvent):
    """One side of a trade. The resting side's event comes first."""

    quantity: int
    price: int
    match_id: int
    resting: bool
    leaves: int
    filled: int
    notional: int
    cross_id: int = 0  # shared by one incoming order's trades at one price
    source: Liquidity | AuctionKind | None = None
    auction_id: int = 0
    contra: Order | None = None  # None at the away market

    def facts(self) -> Facts:
        return ("F", self.order.id, self.quantity, self.price)


class Cancelled(OrderEvent):
    quantity: int
    leaves: int
    reason: CancelReason
    text: str = ""
    request_ref: Ref | None = None
    purge: Purge | None = None

    def facts(self) -> Facts:
        return ("C", self.order.id, self.quantity)


class TradeAmended(OrderEvent):
    """Staff have busted or corrected a trade. Each side hears of its own fill, the resting side first.

    The order may be finished, and its open size does not change. `fill.order` has the name that it had then.
    """

    fill: Filled  # as first reported
    fill_sequence: int  # the number of the fill's command, and its place among that command's events
    fill_index: int
    fill_ns: int
    old_quantity: int  # after any earlier correction
    old_price: int
    quantity: int  # 0 for a bust
    price: int
    amendment: int  # 1 for the trade's first
    previous_sequence: int = 0  # the number of the earlier correction's command
    outcome: Outcome | None = None  # of an order that is finished

    def facts(self) -> Facts:
        return ("T", self.order.id, self.quantity, self.price)


class CancelPending(OrderEvent):
    """The order is routed away, and will be cancelled if it comes back."""

    requested: bool  # by a cancel of this one order, which wants an answer
    request_ref: Ref | None

    def facts(self) -> Facts:
        return ("P", self.order.id)


class CancelTooLate(OrderEvent):
    """The away market filled all of an order whose cancel was pending."""

    request_ref: Ref | None

    def facts(self) -> Facts:
        return ("L", self.order.id)


class SelfTradePrevented(OrderEvent):
    quantity: int  # taken off this order
    trade_quantity: int  # the size and price of the trade that did not happen
    trade_price: int
    resting: bool
    leaves: int
    filled: int
    notional: int
    contra: Order | None = None

    def facts(self) -> Facts:
        return ("S", self.order.id, self.quantity)


class QuoteAnswered(Event):
    """One for each quote of a command, in order, each before its trades. Its gateway gathers them."""

    refused: Rejected | None = None
    sequence: int = 0
    bid: Order | None = None
    ask: Order | None = None

    def facts(self) -> Facts:
        return ("Q", self.sequence)


class BulkOutcome(StrEnum):
    NEW = "new"
    CHANGED = "changed"  # with a new time
    REDUCED = "reduced"  # less size at the same price, which keeps its time
    DELETED = "deleted"
    NOTHING_TO_DELETE = "nothing-to-delete"
    REFUSED = "refused"  # and the quote that it would have replaced is gone


class BulkResult(Struct, gc=False):
    outcome: BulkOutcome
    order: Order | None = None
    refused: Rejected | None = None
    has_news: bool = False  # a fill, a prevented trade or a cancel of it follows


class BulkAnswered(Event):
    """The first event of a bulk message that was not refused whole: a result for each entry, in order."""

    results: list[BulkResult]

    def facts(self) -> Facts:
        return ("B", *(result.outcome.value for result in self.results))


class VenueEvent(Event):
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
