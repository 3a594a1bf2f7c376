"""What happens to an order.

It moves on while a command runs, so each event carries the quantities of its own moment.
"""

from dataclasses import dataclass
from enum import StrEnum

from exchange.commands import CancelReason, Purge
from exchange.orders.order import Order
from exchange.orders.outcome import Outcome
from exchange.terms import AuctionKind, Ref

# What a replay must repeat of an event. Wording is left out, so that a release can improve it.
Facts = tuple[int | str, ...]


@dataclass
class OrderEvent:
    """News for the session that entered the order."""

    order: Order

    def facts(self) -> Facts:
        raise AssertionError(f"{type(self).__name__} states no facts")


@dataclass
class Accepted(OrderEvent):
    quantity: int

    def facts(self) -> Facts:
        return ("A", self.order.id, self.quantity)


@dataclass
class Replaced(OrderEvent):
    previous_ref: Ref
    leaves: int
    filled: int
    notional: int
    previous_revision: int = 0

    def facts(self) -> Facts:
        return ("R", self.order.id, self.leaves)


@dataclass
class Arrived(OrderEvent):
    """An elected stop, or an order back from routing, has had its turn. No protocol reports it."""

    def facts(self) -> Facts:
        return ("E", self.order.id)


@dataclass
class CarriedOver(OrderEvent):
    """An order from an earlier day is still open."""

    def facts(self) -> Facts:
        return ("G", self.order.id)


@dataclass
class Modified(OrderEvent):
    leaves: int

    def facts(self) -> Facts:
        return ("M", self.order.id, self.leaves)


@dataclass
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


@dataclass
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


@dataclass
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


@dataclass
class Cancelled(OrderEvent):
    quantity: int
    leaves: int
    reason: CancelReason
    text: str = ""
    request_ref: Ref | None = None
    purge: Purge | None = None

    def facts(self) -> Facts:
        return ("C", self.order.id, self.quantity)


@dataclass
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


@dataclass
class CancelPending(OrderEvent):
    """The order is routed away, and will be cancelled if it comes back."""

    requested: bool  # by a cancel of this one order, which wants an answer
    request_ref: Ref | None

    def facts(self) -> Facts:
        return ("P", self.order.id)


@dataclass
class CancelTooLate(OrderEvent):
    """The away market filled all of an order whose cancel was pending."""

    request_ref: Ref | None

    def facts(self) -> Facts:
        return ("L", self.order.id)


@dataclass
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
