"""Nasdaq ISE and Nasdaq GEMX options, which follow the same rules."""

from exchange.rulebook import Rulebook
from exchange.rules import (
    add_liquidity,
    auctions,
    away_market,
    fill_or_kill,
    halt,
    kill_block,
    market_wide_risk,
    option_terms,
    pro_rata,
    quote_limits,
    reserve,
    routing,
    self_trade,
    stops,
    trading_hours,
)

# The order matters: an order goes to the first rule that diverts it, and a risk limit acts before a stop.
RULEBOOK = Rulebook(
    kill_block.RULE,
    halt.RULE,
    option_terms.RULE,
    fill_or_kill.IMMEDIATE_ALL_OR_NONE,
    market_wide_risk.RULE,
    quote_limits.RULE,
    reserve.RULE,
    stops.RULE,
    trading_hours.RULE,
    auctions.RULE,
    add_liquidity.RULE,
    fill_or_kill.RULE,
    self_trade.RULE,
    away_market.RULE,
    routing.WHOLE,
    away_market.CANCELS_IF_LOCKING,
    pro_rata.RULE,
    pro_rata.ENTITLEMENT,
    allocate=pro_rata.allocate_with_entitlement,
    options=True,
)
