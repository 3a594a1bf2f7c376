"""SIM's reserve orders. The naive book checks their priority under every other instruction."""

from exchange.events import Refilled


def refills(answer):
    return [each.shown for each in answer.events if isinstance(each, Refilled)]


def test_displayed_size_trades_before_any_reserve_and_then_refills(sim):
    a = sim.buy(6000, at="30.50", max_floor=1000)
    b = sim.buy(600, at="30.50")

    sale = sim.sell(2000, at="30.50")

    assert (sale.fills, refills(sale)) == ([(a, 1000), (b, 600), (a, 400)], [1000])


def test_random_refills_cover_their_range_and_no_more(sim):
    sim.sell(1_000_000, at="10", max_floor=300, spread=100)

    assert {size for _ in range(50) for size in refills(sim.buy(400))} == {200, 300, 400}


def test_a_max_floor_needs_round_lots_and_a_displayed_order(sim):
    assert sim.buy(1000, at="10", max_floor=150).refused == "reserve"
    assert sim.buy(1000, at="10", max_floor=100, hidden=True).refused == "reserve"


def test_a_replace_that_turns_a_reserve_on_loses_its_time_and_a_new_max_floor_does_not(sim):
    a, b, c = sim.buy(500, at="10"), sim.buy(500, at="10", max_floor=100), sim.buy(500, at="10")

    a.replace(max_floor=100)
    b.replace(max_floor=200)

    assert sim.resting() == [b, c, a]
