from decimal import Decimal

import pytest

from exchange.commands import SetReferencePrices
from tests.support.cboe_client import cboe_fix


@pytest.fixture
def alpha(rig):
    return cboe_fix(rig)


@pytest.fixture
def bravo(rig):
    return cboe_fix(rig, "WXYZ01")


@pytest.fixture
def away_offer(rig):
    """Sets the away market's offer in the first series."""

    def offer(price, size=100, behaviour=None, venue="EDGX"):
        changes = {"away_ask": int(Decimal(price) * 10**6), "away_ask_size": size}
        rig.submit(SetReferencePrices(venue, "AAPL350119C00100000", changes, behaviour))
        rig.settle()

    return offer
