"""What things are worth. These keep no state, so a restart needs only the number of its step."""

from hashlib import blake2b
from math import exp, log, sqrt
from statistics import NormalDist

from gateways.house.settings import STEPS_PER_S

_STEPS_A_YEAR = 252 * 23_400 * STEPS_PER_S  # of regular hours
# A path comes back to its start after 2**20 steps, or 29 hours, so a server left running keeps sane prices.
_SCALES = 20
_NORMAL = NormalDist()


def draw(*key: object) -> float:
    """Uniform between 0 and 1, and always the same for one key."""
    bits = int.from_bytes(blake2b(repr(key).encode(), digest_size=6).digest())
    return (bits + 0.5) / 2**48


def growth(key: object, step: int, volatility: float) -> float:
    """A price at this step over the price at step 0.

    Levy's construction of Brownian motion: a tent of random height over each span of 2, 4, 8... steps.
    """
    total = 0.0
    for scale in range(1, _SCALES + 1):
        width = 1 << scale
        span, along = divmod(step, width)
        if along:
            total += _NORMAL.inv_cdf(draw(key, scale, span)) * min(along, width - along) / sqrt(width)
    return exp(total * volatility / 100 / sqrt(_STEPS_A_YEAR))


def option_value(spot: int, strike: int, is_call: bool, days: int, volatility: float) -> int:
    """Black-Scholes without interest or dividends, where early exercise is worth nothing."""
    deviation = volatility / 100 * sqrt((days + 0.5) / 365)
    call = max(spot - strike, 0)
    if deviation:
        d1 = log(spot / strike) / deviation + deviation / 2
        call = max(call, round(spot * _NORMAL.cdf(d1) - strike * _NORMAL.cdf(d1 - deviation)))
    return call if is_call else call - spot + strike
