"""Orders from one protocol trade with orders from another."""

import pytest


@pytest.mark.parametrize("place", ["rig", "exchange"])
def test_a_fix_order_trades_with_an_ouch_order(place, request):
    venue = request.getfixturevalue(place)
    buyer, seller = venue.fix().logon(), venue.ouch().login()

    buyer.buy("A", 300, "100.25")
    buyer.expect("35=8|150=0|39=0|11=A|151=300")
    seller.sell(1, 100, 1_000_000)

    seller.expect("A", ref=1, state="L")
    seller.expect("E", ref=1, quantity=100, price=1_002_500, liquidity="R")
    buyer.expect("35=8|150=1|39=1|11=A|32=100|31=100.25|14=100|151=200|6=100.25")
    assert (buyer.drain(), seller.drain()) == ([], [])
    buyer.logout()
