"""The requests that the bundled driver sends: 45% rest, 10% cross the spread, 45% cancel."""

import random
from collections.abc import Iterator
from typing import NamedTuple

SYMBOLS = ("AAPL", "MSFT", "IBM", "SPY")
MIDPOINT_CENTS = 10_000
RESTING = 1_000  # nothing is cancelled until this many have been placed


class Request(NamedTuple):
    number: int
    symbol: str
    is_buy: bool
    shares: int
    cents: int
    is_cancel: bool = False


def far_bid(number: int) -> Request:
    """It never trades, so its acknowledgement is its only answer."""
    return Request(number, SYMBOLS[number % len(SYMBOLS)], True, 100, MIDPOINT_CENTS - 50)


def mixed(count: int) -> Iterator[Request]:
    """The same every time. A cancel may name an order that has traded since."""
    dice = random.Random(1)
    placed: list[Request] = []
    for number in range(1, count):
        # A cancel with too little placed becomes a resting order, which evens 50 and 40 out to 45 each.
        (action,) = dice.choices(("cancel", "rest", "cross"), (50, 40, 10))
        if action == "cancel" and len(placed) > RESTING:
            yield placed.pop(dice.randrange(len(placed)))._replace(is_cancel=True)
            continue
        direction = dice.choice((1, -1))
        reach = 3 if action == "cross" else -dice.randint(1, 20)
        shares, cents = dice.randrange(100, 600, 100), MIDPOINT_CENTS + direction * reach
        order = Request(number, dice.choice(SYMBOLS), direction > 0, shares, cents)
        if action != "cross":
            placed.append(order)
        yield order
    # Once this is acknowledged, everything before it has been answered.
    yield far_bid(count)
