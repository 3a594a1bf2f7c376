"""SIM: plain price-time equities, with no price checks."""

from exchange.allocation import price_time
from exchange.rulebook import Rulebook
from exchange.rules import (
    fill_or_kill,
    halt,
    kill_block,
    max_floor,
    minimum_quantity,
    order_limits,
    post_only,
    reserve,
    self_trade,
)

RULEBOOK = Rulebook(
    kill_block.RULE,
    halt.RULE,
    order_limits.RULE,
    max_floor.RULE,
    reserve.RULE,
    post_only.RULE,
    fill_or_kill.RULE,
    minimum_quantity.RULE,
    self_trade.RULE,
    allocate=price_time,
    lists_on_first_use=True,
    keeps_time_despite=("reserve",),
)
