"""What the engine says happened.

An order moves on while a command runs, so each event carries the quantities of its own moment.
"""

from enum import StrEnum

from msgspec import Struct

from exchange.commands import CancelReason
from exchange.order import Order
from exchange.refusal import Reason
from exchange.terms import Interest, Ref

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

    def facts(self) -> Facts:
        return ("R", self.order.id, self.leaves)


class Modified(OrderEvent):
    leaves: int

    def facts(self) -> Facts:
        return ("M", self.order.id, self.leaves)


class Filled(OrderEvent):
    """One side of a trade. The resting side's event comes first."""

    quantity: int
    price: int
    match_id: int
    resting: bool
    leaves: int
    filled: int
    notional: int

    def facts(self) -> Facts:
        return ("F", self.order.id, self.quantity, self.price)


class Cancelled(OrderEvent):
    quantity: int
    leaves: int
    reason: CancelReason
    text: str = ""
    request_ref: Ref | None = None

    def facts(self) -> Facts:
        return ("C", self.order.id, self.quantity)


class SelfTradePrevented(OrderEvent):
    quantity: int  # taken off this order
    trade_quantity: int  # the size and price of the trade that did not happen
    trade_price: int
    resting: bool
    leaves: int
    filled: int
    notional: int

    def facts(self) -> Facts:
        return ("S", self.order.id, self.quantity)


class NoticeKind(StrEnum):
    KILL = "kill"
    RE_ENTRY = "re-entry"


class Notice(Event):
    """A kill or a re-entry has been processed. It follows the cancels."""

    kind: NoticeKind
    venue: str
    identifier: str
    member: str
    interest: Interest
    by: str
    group: str | None
    orders_cancelled: int
    sequence: int
    time_ns: int

    def facts(self) -> Facts:
        return ("N", self.kind.value, self.venue, self.identifier)
