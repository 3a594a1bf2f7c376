"""The requests that the bundled driver sends. The mix is 45% rest, 10% cross the spread, 45% cancel."""

import random
from collections.abc import Iterator
from typing import NamedTuple

SYMBOLS = ("AAPL", "MSFT", "IBM", "SPY")
MIDPOINT_CENTS = 10_000
OPTION_MIDPOINT_CENTS = 250  # where AAPL's series tick in cents, and no cross looks like a fat finger
DEPTH = 1_000  # nothing is cancelled until this many have been placed


class Request(NamedTuple):
    number: int
    symbol: str
    is_buy: bool
    shares: int
    cents: int
    is_cancel: bool = False


def as_option(request: Request) -> tuple[int, int, int]:
    """Its series, contracts and cents on an options venue, where AAPL's series stand for the symbols."""
    cents = request.cents - MIDPOINT_CENTS + OPTION_MIDPOINT_CENTS
    return SYMBOLS.index(request.symbol) + 1, request.shares // 100, cents


def far_bid(number: int) -> Request:
    """It never trades with the mix, so its acknowledgement is its only answer."""
    return Request(number, SYMBOLS[number % len(SYMBOLS)], True, 100, MIDPOINT_CENTS - 50)


def mixed(count: int, depth: int = DEPTH) -> Iterator[Request]:
    """The same every time. A cancel may name an order that has traded since."""
    roll = random.Random(1).random
    placed: list[Request] = []
    for number in range(1, count):
        # A cancel with too little placed becomes a resting order, which evens 50 and 40 out to 45 each.
        action = roll()
        if action < 0.5 and len(placed) > depth:
            at = int(roll() * len(placed))
            placed[at], placed[-1] = placed[-1], placed[at]
            yield Request(*placed.pop()[:-1], is_cancel=True)
            continue
        is_buy, crosses = roll() < 0.5, action >= 0.9
        distance = -3 if crosses else 1 + int(roll() * 20)
        symbol, shares = SYMBOLS[int(roll() * len(SYMBOLS))], 100 + 100 * int(roll() * 5)
        order = Request(number, symbol, is_buy, shares, MIDPOINT_CENTS + (-distance if is_buy else distance))
        if not crosses:
            placed.append(order)
        yield order
    # Once this is acknowledged, everything before it has been answered.
    yield far_bid(count)
