from decimal import Decimal

import pytest

from exchange.commands import SetReferencePrices
from tests.support.pearl_client import pearl_fix


@pytest.fixture
def alpha(rig):
    return pearl_fix(rig)


@pytest.fixture
def maker(rig):
    return pearl_fix(rig, "123A01")


@pytest.fixture
def away(rig):
    """Sets the away market in AAPL."""

    def quote(bid, ask, size=100, behaviour=None):
        changes = {"away_bid_size": size, "away_ask_size": size}
        for side, price in (("away_bid", bid), ("away_ask", ask)):
            changes[side] = price and int(Decimal(price) * 10**6)
        rig.submit(SetReferencePrices("PEARL", "AAPL", changes, behaviour))

    return quote
