"""Everything that can change the engine's state.

The journal stores fields by position: add new ones at the end, with a default.
"""

from enum import StrEnum

from msgspec import Struct

from exchange.market import Market
from exchange.refusal import Reason
from exchange.terms import Instructions, Interest, Ref, Side, TimeInForce


class CancelReason(StrEnum):
    REQUESTED = "requested"
    UNFILLED = "unfilled"
    POST_ONLY = "post-only"
    KILL = "kill"
    DISCONNECT = "disconnect"
    EXPIRED = "expired"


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


class CancelOrder(_Command):
    session: str
    ref: Ref
    new_ref: Ref | None = None  # the request's own name, where the protocol gives it one
    down_to: int = 0  # the total to keep, fills included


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


class RefuseRequest(_Command):
    """A request that its gateway could not translate. It still uses up its name."""

    session: str
    new_ref: Ref
    reason: Reason
    text: str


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


class AllowReEntry(_Command):
    venue: str
    identifiers: tuple[str, ...]
    by: str
    group: str | None = None


class SetHalt(_Command):
    venue: str
    symbol: str
    halted: bool


class SetReferencePrices(_Command):
    venue: str
    symbol: str
    changes: dict[str, int | None]  # by field of ReferencePrices


class AmendMarket(_Command):
    market: Market


class EndDay(_Command):
    pass


Command = (
    EnterOrder
    | ReplaceOrder
    | CancelOrder
    | ModifyOrder
    | MassCancel
    | RefuseRequest
    | SetOrderEntry
    | Kill
    | AllowReEntry
    | SetHalt
    | SetReferencePrices
    | AmendMarket
    | EndDay
)
