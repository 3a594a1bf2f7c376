"""Two orders of one party that both ask for prevention, in the same group, never trade.

The incoming order's level says who counts as one party, and its action what happens instead.
"""

from exchange.order import Order
from exchange.rulebook import Rule, Verdict
from exchange.terms import SelfTradeAction
from exchange.venue import Venue


def _judge(venue: Venue, taker: Order, maker: Order, quantity: int) -> Verdict:
    mine, theirs = taker.terms.self_trade, maker.terms.self_trade
    if mine is None or theirs is None or mine.group != theirs.group:
        return Verdict.TRADE
    same = venue.parties[taker.identifier][mine.level] == venue.parties[maker.identifier][mine.level]
    return Verdict.SELF_TRADE if same else Verdict.TRADE


def cuts(taker: Order, maker: Order, quantity: int) -> tuple[int, int]:
    """How much comes off the resting order, and how much off the incoming one."""
    assert taker.terms.self_trade is not None
    return {
        SelfTradeAction.CANCEL_NEWEST: (0, taker.leaves),
        SelfTradeAction.CANCEL_OLDEST: (maker.leaves, 0),
        SelfTradeAction.CANCEL_BOTH: (maker.leaves, taker.leaves),
        SelfTradeAction.DECREMENT: (quantity, quantity),
    }[taker.terms.self_trade.action]


RULE = Rule(on_meeting=_judge)
