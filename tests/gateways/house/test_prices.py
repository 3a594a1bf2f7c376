"""The price path and the options' values."""

from math import log, sqrt
from statistics import pstdev

import pytest

from gateways.house.prices import growth, option_value

DOLLAR = 10**6


@pytest.mark.parametrize("steps", [20, 3000])
def test_a_path_starts_at_its_price_and_has_the_volatility_asked_for(steps):
    returns = [log(growth(key, 777 + steps, 30) / growth(key, 777, 30)) for key in range(600)]
    years = steps / 10 / (252 * 6.5 * 3600)

    assert growth("AAPL", 0, 30) == 1
    assert pstdev(returns) / sqrt(years) == pytest.approx(0.30, rel=0.1)


def test_an_option_at_the_money_has_its_textbook_value():
    # 100 * (2 N(0.1) - 1) for a year at 20%, and half a day more.
    assert option_value(100 * DOLLAR, 100 * DOLLAR, True, 365, 20) == pytest.approx(7_971_000, abs=1000)


@pytest.mark.parametrize("days", [0, 30, 3000, 27_000])
@pytest.mark.parametrize("volatility", [0, 15, 1000])
def test_no_strike_offers_an_arbitrage(days, volatility):
    spot, strikes = 100 * DOLLAR, range(5 * DOLLAR, 300 * DOLLAR, 5 * DOLLAR)
    calls = [option_value(spot, strike, True, days, volatility) for strike in strikes]
    puts = [option_value(spot, strike, False, days, volatility) for strike in strikes]

    assert calls == sorted(calls, reverse=True)
    assert puts == sorted(puts)
    assert [call - put for call, put in zip(calls, puts, strict=True)] == [spot - each for each in strikes]
    assert min(calls + puts) >= 0
    assert max(calls) <= spot
