"""Cboe EDGX Options and Cboe BZX Options."""

from functools import partial

from exchange import repricing
from exchange.allocation import price_time
from exchange.rulebook import Rulebook
from exchange.rules import (
    away_market,
    bulk_port,
    cancel_back,
    contingent,
    expiry,
    fat_finger,
    fill_or_kill,
    halt,
    kill_block,
    lockout,
    market_width,
    minimum_quantity,
    option_terms,
    post_only,
    price_adjust,
    pro_rata,
    reserve,
    routing,
    self_trade,
    sliding,
    stops,
    trading_hours,
)

# The order matters: an order goes to the first rule that diverts it, and the first way of sliding that a
# venue lists is its default.
_ARRIVING = (
    kill_block.RULE,
    lockout.RULE,
    halt.RULE,
    halt.CANCELS,
    option_terms.RULE,
    minimum_quantity.IMMEDIATE,
    post_only.RULE,
    bulk_port.RULE,
    expiry.RULE,
    reserve.RULE,
    stops.RULE,
    trading_hours.RULE,
    repricing.BEFORE_EACH_ARRIVAL,
    market_width.RULE,
    fat_finger.RULE,
    away_market.RULE,
)
_TRADING = (
    price_adjust.RULE,
    cancel_back.RULE,
    routing.WHOLE,
    repricing.RULE,
    contingent.RULE,
    fill_or_kill.RULE,
    self_trade.CBOE,
)
_rulebook = partial(Rulebook, options=True, reuses_names=True, keeps_time_despite=("reserve",))

EDGX = _rulebook(
    *_ARRIVING,
    bulk_port.SPARES_MARKET_MAKERS,
    *_TRADING,
    contingent.RESTING_ALL_OR_NONE,
    pro_rata.RULE,
    allocate=bulk_port.allocate,
)
BZX = _rulebook(*_ARRIVING, sliding.RULE, sliding.RESERVES, *_TRADING, allocate=price_time)
