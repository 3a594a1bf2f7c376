import pytest


def test_one_resting_order_must_meet_the_minimum_alone(sim):
    sim.sell(200, at="10")
    sim.sell(200, at="10")
    order = sim.buy(400, at="10", minimum_quantity=300, tif="ioc")

    assert (order.fills, order.cancels) == ([], [(order, 400, "unfilled")])


def test_an_incoming_minimum_stops_at_the_first_order_that_is_too_small(sim):
    a, _small, _large = (sim.sell(size, at="10") for size in (300, 299, 900))
    order = sim.buy(1000, at="10", minimum_quantity=300)

    assert (order.fills, order.leaves) == ([(a, 300)], 700)


def test_a_small_order_passes_over_a_resting_minimum(sim):
    large, worse = sim.buy(500, at="10", minimum_quantity=300), sim.buy(500, at="9")

    assert sim.sell(299).fills == [(worse, 299)]
    assert sim.sell(300).fills == [(large, 300)]


def test_a_remainder_below_the_minimum_trades_whole_or_not_at_all(sim):
    order = sim.buy(500, at="10", minimum_quantity=300)
    sim.sell(400)

    assert sim.sell(99).fills == []
    assert sim.sell(100).fills == [(order, 100)]


def test_an_order_with_a_minimum_ranks_as_hidden(sim):
    a, b = sim.buy(100, at="10", minimum_quantity=100), sim.buy(100, at="10")

    assert sim.sell(200).fills == [(b, 100), (a, 100)]


def test_fill_or_kill_does_not_count_size_that_it_could_not_take(sim):
    small = sim.sell(100, at="10")
    sim.sell(500, at="10", minimum_quantity=300)

    assert (sim.buy(350, at="10", tif="fok").fills, small.leaves) == ([], 100)


def test_another_minimum_loses_the_time(sim):
    a, b = (sim.buy(500, at="10", minimum_quantity=300) for _ in range(2))
    a.replace(minimum_quantity=200)

    assert sim.resting() == [b, a]


@pytest.mark.parametrize(
    ("minimum", "refused"), [(100, None), (101, "minimum-quantity"), (-1, "minimum-quantity")]
)
def test_a_minimum_lies_within_the_order(sim, minimum, refused):
    assert sim.buy(100, at="10", minimum_quantity=minimum).refused == refused
