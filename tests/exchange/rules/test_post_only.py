import pytest


def test_post_only_rests_and_then_trades_as_any_order(sim):
    sim.sell(100, at="10.01")
    bid = sim.buy(100, at="10", post_only=True)

    assert sim.sell(100, at="10").fills == [(bid, 100)]


@pytest.mark.parametrize("at", ["10", "10.01"])
@pytest.mark.parametrize("resting", [{}, {"hidden": True}, {"minimum_quantity": 500}])
def test_post_only_that_locks_or_crosses_is_cancelled(sim, at, resting):
    offer = sim.sell(500, at="10", **resting)
    order = sim.buy(100, at, post_only=True)

    assert (order.cancels, offer.leaves) == ([(order, 100, "post-only")], 500)


def test_post_only_does_not_take_by_a_replace_either(sim):
    offer, order = sim.sell(100, at="10"), sim.buy(100, at="9", post_only=True)

    assert order.replace(at="10").cancels == [(order, 100, "post-only")]
    assert sim.resting() == [offer]


@pytest.mark.parametrize("terms", [{"at": None}, {"at": "10", "tif": "ioc"}, {"at": "10", "tif": "fok"}])
def test_post_only_needs_an_order_that_can_rest(sim, terms):
    assert sim.buy(100, post_only=True, **terms).refused == "invalid"
