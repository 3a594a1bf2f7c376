"""An order while it lives."""

from dataclasses import dataclass

from mypy_extensions import mypyc_attr

from exchange.orders.standing import NOWHERE, Collar, PendingCancel, Place, Standing
from exchange.terms import (
    PLAIN,
    AuctionKind,
    Capacity,
    Instructions,
    Ref,
    Role,
    SelfTradeAction,
    Side,
    TimeInForce,
)


@mypyc_attr(acyclic=True)
class _Filed:
    """Where an open order is kept. These are not fields: no copy or snapshot of it has them."""

    ahead: "Order | None" = None  # in its `TimeQueue`
    behind: "Order | None" = None
    line: int = 0  # on its `Roster`


@mypyc_attr(acyclic=True)
@dataclass
class Order(_Filed):
    """`OrderImage` has the same fields, in the same order."""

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
    routed: int = 0  # how much of its leaves is at the away market
    standing: Standing | None = None
    collar: Collar | None = None
    returning: bool = False  # it has rested or been routed, so this arrival is not its first

    @property
    def terms(self) -> Instructions:
        return self.instructions or PLAIN

    @property
    def hidden(self) -> bool:
        """An order with a condition on its size can rest through the other side, so it is never displayed."""
        terms = self.instructions
        return terms is not None and (terms.hidden or terms.minimum_quantity > 0 or terms.all_or_none)

    @property
    def displayed(self) -> int:
        terms = self.instructions
        if terms is None:
            return self.leaves
        if terms.reserve is not None:
            return min(self.shown, self.leaves - self.routed)
        return 0 if self.hidden else self.leaves - self.routed

    @property
    def undisplayed(self) -> int:
        """Its reserve, or all of a hidden order. Shares that are routed away are neither shown nor hidden."""
        return self.leaves - self.routed - self.displayed

    @property
    def shown_at(self) -> int:
        """The price of a resting order's display, which may be a tick behind the price that ranks it."""
        return self.working if self.standing is None else self.standing.shown_at

    @property
    def reserve_at(self) -> int:
        return self.working if self.standing is None else self.standing.reserve_at

    @property
    def is_customer(self) -> bool:
        return self.terms.capacity is Capacity.CUSTOMER

    @property
    def is_auction_interest(self) -> bool:
        """An auction's order or response, or an Opening Sweep: what every kind of kill cancels."""
        terms = self.terms
        sweep = self.time_in_force is TimeInForce.OPENING and terms.capacity is Capacity.MARKET_MAKER
        return sweep or terms.role not in (Role.ORDER, Role.QUOTE, Role.BULK)

    @property
    def is_in_pim(self) -> bool:
        """Nothing cancels a PIM's orders and responses, not even a kill."""
        return self.instructions is not None and self.instructions.auction is AuctionKind.PIM


def self_trade_cuts(taker: Order, maker: Order, quantity: int) -> tuple[int, int]:
    """How much comes off the resting order in place of a trade, and how much off the incoming one."""
    assert taker.terms.self_trade is not None
    assert maker.terms.self_trade is not None
    action, smaller = taker.terms.self_trade.action, min(maker.leaves, taker.leaves)
    match action:
        case SelfTradeAction.CANCEL_NEWEST:
            return 0, taker.leaves
        case SelfTradeAction.CANCEL_OLDEST:
            return maker.leaves, 0
        case SelfTradeAction.DECREMENT:
            return quantity, quantity
        case SelfTradeAction.CANCEL_SMALLEST:
            return smaller * (maker.leaves == smaller), smaller * (taker.leaves == smaller)
        # A larger resting order is cut down only if it has asked for that too.
        case SelfTradeAction.DECREMENT_LARGEST if (
            maker.leaves == smaller or maker.terms.self_trade.action is action
        ):
            return smaller, smaller
    return maker.leaves, taker.leaves
