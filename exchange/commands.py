"""Everything that can change the engine's state.

The journal stores fields by position: add new ones at the end, with a default.
"""

from datetime import date
from enum import StrEnum

from msgspec import Struct

from exchange.market import Market
from exchange.refusal import Reason
from exchange.terms import AuctionKind, Instructions, Interest, Ref, Side, TimeInForce


class CancelReason(StrEnum):
    REQUESTED = "requested"
    UNFILLED = "unfilled"
    POST_ONLY = "post-only"
    KILL = "kill"
    DISCONNECT = "disconnect"
    EXPIRED = "expired"
    REPLACE_FAILED = "replace-failed"
    AWAY_MARKET = "away-market"
    AUCTION_OVER = "auction-over"
    COLLAR = "collar"
    PRICE_PROTECTION = "price-protection"
    CANCEL_BACK = "cancel-back"  # it could not rest at its limit, and asked not to be moved
    SELF_TRADE = "self-trade"  # of the shares that were routed away when the rest was prevented
    HALTED = "halted"
    SUPERVISORY = "supervisory"  # the exchange's own doing, on cue
    PURGE = "purge"
    REQUOTED = "requoted"  # a later bulk message replaced or deleted it, and its answer says so


class Phase(StrEnum):
    PRE_OPEN = "pre-open"
    EARLY = "early"
    OPEN = "open"  # the regular hours
    LATE = "late"
    CLOSED = "closed"


class AwayBehaviour(StrEnum):
    """What the simulated away market does with an order that is routed to it."""

    FILL = "fill"
    FADE = "fade"
    HOLD = "hold"


class _Command(Struct, array_like=True, tag=True, gc=False):
    pass


class EnterOrder(_Command):
    session: str
    ref: Ref
    venue: str
    identifier: str
    symbol: str
    side: Side
    quantity: int
    price: int | None  # None is a market order
    time_in_force: TimeInForce
    instructions: Instructions | None = None
    memo: bytes = b""  # what the gateway repeats in its reports; the engine never reads it


class ReplaceOrder(_Command):
    session: str
    ref: Ref
    new_ref: Ref
    side: Side
    quantity: int  # the total, fills included
    price: int | None
    time_in_force: TimeInForce
    instructions: Instructions | None = None
    memo: bytes = b""
    as_new_order: bool = False  # a new id and a new time, whatever changed
    counts_prevented: bool = False  # the total also includes what self-trade prevention took off
    renumber: bool = False  # a new public id, even where the order keeps its time
    loses_time: bool = False  # whatever changed


class CancelOrder(_Command):
    session: str
    ref: Ref
    new_ref: Ref | None = None  # the request's own name, where the protocol gives it one
    down_to: int = 0  # the total to keep, fills included
    reason: CancelReason = CancelReason.REQUESTED


class ModifyOrder(_Command):
    """Less size, or another marking of a sale, under the same name and time."""

    session: str
    ref: Ref
    side: Side
    quantity: int
    memo: bytes = b""


class MassCancel(_Command):
    """Cancel the session's orders that pass every filter given."""

    session: str
    new_ref: Ref | None = None
    identifier: str | None = None
    symbol: str | None = None
    sides: tuple[Side, ...] = ()
    cancel_group: int | None = None
    reason: CancelReason = CancelReason.REQUESTED
    venue: str | None = None  # reach the identifier's orders there, whichever session entered them
    underlying: str | None = None  # needs the venue
    keeps_good_till: bool = False


class Purge(_Command):
    """Cboe's mass cancel of orders and bulk quotes. It can lock out all that it covers until a reset."""

    session: str
    venue: str
    identifiers: tuple[str, ...]
    across_sessions: bool = False
    underlying: str | None = None
    groups: tuple[int, ...] = ()
    keeps_good_till: bool = False
    locks_out: bool = False
    # For the gateways of the orders' owners.
    reports_each: bool = True
    notifies: bool = False
    memo: bytes = b""


class ResetRisk(_Command):
    """Lift one lockout: of a class, of a group, or with neither of the identifier. It never lifts a kill."""

    session: str
    venue: str
    identifier: str
    underlying: str | None = None
    group: int | None = None


class CrossSide(Struct, array_like=True):
    ref: Ref
    quantity: int
    price: int | None  # a contra side that is better than the agency's, or None, asks for auto-match
    instructions: Instructions
    memo: bytes = b""


class EnterCross(_Command):
    session: str
    venue: str
    identifier: str
    symbol: str
    kind: AuctionKind
    side: Side  # of the agency order
    agency: CrossSide
    contra: CrossSide
    initiator_percent: int | None = None  # None takes the most that the venue gives


class Quote(Struct, array_like=True, gc=False):
    """A side without a size is withdrawn."""

    symbol: str
    bid: int
    bid_size: int
    ask: int
    ask_size: int
    re_enters: bool = False
    memo: bytes = b""


class EnterQuotes(_Command):
    session: str
    venue: str
    identifier: str
    quotes: list[Quote]
    instructions: Instructions


class BulkEntry(Struct, array_like=True, gc=False):
    """One without a price or a size deletes."""

    symbol: str
    side: Side
    price: int
    size: int
    memo: bytes = b""


class EnterBulk(_Command):
    """A session has one bid and one offer for each identifier and series. An entry takes that one's place."""

    session: str
    venue: str
    identifier: str
    entries: list[BulkEntry]
    time_in_force: TimeInForce
    instructions: Instructions


class PurgeQuotes(_Command):
    """Remove a market maker's quotes in a class, or in all, and bar new ones until it re-enters."""

    session: str
    venue: str
    identifier: str
    underlying: str | None
    on_disconnect: bool = False
    memo: bytes = b""


class ResumeQuoting(_Command):
    """The market maker's own re-entry after a purge. It never lifts a kill."""

    session: str
    venue: str
    identifier: str
    underlying: str | None
    memo: bytes = b""


class QuoteLimits(Struct, frozen=True, array_like=True):
    window_ms: int
    percentage: int
    volume: int
    delta: int
    vega: int


class SetQuoteLimits(_Command):
    session: str
    venue: str
    identifier: str
    underlying: str
    limits: QuoteLimits


class RefuseRequest(_Command):
    """A request that its gateway could not translate. It still uses up its name."""

    session: str
    new_ref: Ref
    reason: Reason
    text: str


class UseName(_Command):
    """A request that its gateway answers alone. Its name is used up, so that a repeat is known for one."""

    session: str
    new_ref: Ref


class SetOrderEntry(_Command):
    """A client's own block on one session. Lifting it never lifts a kill."""

    session: str
    identifier: str
    enabled: bool


class Kill(_Command):
    venue: str
    identifiers: tuple[str, ...]
    interest: Interest
    by: str
    group: str | None = None
    session: str = ""  # empty for the control API
    memo: bytes = b""


class AllowReEntry(_Command):
    venue: str
    identifiers: tuple[str, ...]
    by: str
    group: str | None = None
    caller: str | None = None  # who at the member asked for it


class DefineGroup(_Command):
    member: str
    name: str
    identifiers: tuple[str, ...]  # none deletes it


class SetKillNotices(_Command):
    clearing_member: str
    wanted: bool


class SetHalt(_Command):
    venue: str
    symbol: str
    halted: bool


class SetReferencePrices(_Command):
    venue: str
    symbol: str
    changes: dict[str, int | None]  # by field of ReferencePrices
    away_behaviour: AwayBehaviour | None = None
    short_sale_test: bool | None = None


class AmendTrade(_Command):
    """A bust or a correction. What it leaves out stays as it is."""

    venue: str
    match_id: int
    quantity: int | None = None  # 0 busts the trade
    price: int | None = None
    by: str = ""
    recounted: tuple[str, ...] = ()  # the sessions whose protocol takes the change into an order's totals


class FillOrder(_Command):
    """Trade with one resting order at its working price, out of its turn."""

    venue: str
    identifier: str
    symbol: str
    order_id: int
    quantity: int
    by_session: str
    by_identifier: str


class SetPhase(_Command):
    venue: str
    symbol: str | None  # None is the whole venue
    phase: Phase


class SetClock(_Command):
    market_ns: int | None
    trade_date: date | None


class AdvanceClock(_Command):
    """Let time pass, and fire the timers that fall due. The sequencer sends 0 when real time reaches one."""

    by_ns: int


class AmendMarket(_Command):
    market: Market


class StartDay(_Command):
    pass


class EndDay(_Command):
    pass


Command = (
    EnterOrder
    | ReplaceOrder
    | CancelOrder
    | ModifyOrder
    | MassCancel
    | Purge
    | ResetRisk
    | EnterBulk
    | EnterCross
    | EnterQuotes
    | PurgeQuotes
    | ResumeQuoting
    | SetQuoteLimits
    | RefuseRequest
    | UseName
    | SetOrderEntry
    | Kill
    | AllowReEntry
    | DefineGroup
    | SetKillNotices
    | SetHalt
    | SetReferencePrices
    | AmendMarket
    | SetPhase
    | SetClock
    | AdvanceClock
    | StartDay
    | EndDay
    | AmendTrade
    | FillOrder
)
