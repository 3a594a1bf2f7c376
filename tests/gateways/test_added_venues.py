"""A day that began with one venue goes on with them all."""

from random import Random

import pytest

from tests.support.all_traders import every_trader
from tests.support.drop_client import drop_copy
from tests.support.itch_client import ItchBook, ItchClient
from tests.support.journals import SMALL
from tests.support.pearl_client import pearl_fix


@pytest.fixture(params=[False, True], ids=["replayed", "from a snapshot"])
def grown(request, make_rig):
    rig = make_rig(SMALL)
    rig.restart({}, snapshot=request.param)
    return rig


def test_a_new_venue_trades_and_has_its_feed_and_its_copies(grown):
    pearl_fix(grown).rest("A", 1, 300, "100")
    seller = grown.ouch("WXYZ01", "pearl-ouch50").login()
    seller.rest(1, "S", 100, 1_000_000)

    seller.expect("E", quantity=100)
    feed = ItchClient(grown, "pearl-itch").login(1)
    assert ItchBook(feed.drain()).displayed() == {("AAPL", "B", 1_000_000): [200]}
    drop_copy(grown, "WXYZDC", "pearl").logon().expect("35=8|150=2|32=100")


def test_every_new_order_port_takes_a_login(grown):
    for trader in every_trader(grown, Random(1)):
        assert not trader.open().wire.ended
