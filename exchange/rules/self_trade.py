"""Two orders of one party that both ask for prevention, in the same group, never trade.

The incoming order's level says who counts as one party, and its action what happens instead.
"""

from exchange.orders.order import Order
from exchange.rulebook import Rule, Verdict
from exchange.terms import SelfTradeLevel
from exchange.venue import Venue


def _judge(venue: Venue, taker: Order, maker: Order, quantity: int) -> Verdict:
    mine, theirs = taker.terms.self_trade, maker.terms.self_trade
    if mine is None or theirs is None or mine.group != theirs.group:
        return Verdict.TRADE
    return _by_party(venue, taker, maker, mine.level)


def _judge_as_cboe(venue: Venue, taker: Order, maker: Order, quantity: int) -> Verdict:
    """Both must ask at the same level, and an order without a group is in every group."""
    mine, theirs = taker.terms.self_trade, maker.terms.self_trade
    if mine is None or theirs is None or mine.level is not theirs.level:
        return Verdict.TRADE
    if mine.group and theirs.group and mine.group != theirs.group:
        return Verdict.TRADE
    return _by_party(venue, taker, maker, mine.level)


def _by_party(venue: Venue, taker: Order, maker: Order, level: SelfTradeLevel) -> Verdict:
    same = venue.parties[taker.identifier][level] == venue.parties[maker.identifier][level]
    return Verdict.SELF_TRADE if same else Verdict.TRADE


RULE = Rule(on_meeting=_judge, honours=("self_trade",))
CBOE = Rule(on_meeting=_judge_as_cboe, honours=("self_trade",))
