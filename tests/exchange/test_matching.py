from decimal import Decimal

import pytest

from exchange.events import Accepted, Filled


def test_the_best_price_trades_first_and_then_the_oldest_order(sim):
    a = sim.buy(100, at="30.49")
    b = sim.buy(200, at="30.50")
    c = sim.buy(300, at="30.50")

    assert sim.sell(550, at="30.49").fills == [(b, 200), (c, 300), (a, 50)]
    assert (sim.resting(), a.leaves) == ([a], 50)


def test_a_trade_prints_at_the_resting_price(sim):
    sim.sell(100, at="30.52")
    sim.sell(100, at="30.5001")

    assert sim.buy(200, at="31").prices == [Decimal("30.5001"), Decimal("30.52")]


def test_what_the_limit_cannot_reach_rests(sim):
    near, far = sim.sell(100, at="30.50"), sim.sell(100, at="30.52")
    order = sim.buy(300, at="30.51")

    assert order.fills == [(near, 100)]
    assert (sim.resting(), order.leaves) == ([order, far], 200)


def test_a_partly_filled_order_keeps_its_place(sim):
    a, b = sim.buy(300, at="10"), sim.buy(100, at="10")
    sim.sell(100, at="10")

    assert sim.sell(300, at="10").fills == [(a, 200), (b, 100)]


def test_each_trade_is_told_to_the_resting_side_first_with_the_totals_of_its_moment(sim):
    sim.sell(100, at="10")
    sim.sell(100, at="11")
    accepted, *fills = sim.buy(150, at="11").events

    assert (type(accepted), accepted.order.id, accepted.quantity) == (Accepted, 3, 150)
    assert {type(each) for each in fills} == {Filled}
    assert [(each.order.id, each.match_id, each.leaves, each.filled, each.notional) for each in fills] == [
        (1, 1, 0, 100, 1_000_000_000),
        (3, 1, 50, 100, 1_000_000_000),
        (2, 2, 50, 50, 550_000_000),
        (3, 2, 0, 150, 1_550_000_000),
    ]


@pytest.mark.parametrize("side", ["sell", "sell-short", "sell-short-exempt"])
def test_every_marking_of_a_sale_is_an_offer(sim, side):
    offer = sim.order(side, 100, "10")

    assert sim.buy(100, at="10").fills == [(offer, 100)]


@pytest.mark.parametrize("elsewhere", [{"symbol": "MSFT"}, {"symbol": "aapl"}, {"venue": "OTHER"}])
def test_books_do_not_meet(sim, elsewhere):
    sim.sell(100, at="10")

    assert sim.buy(100, at="10", **elsewhere).leaves == 100


def test_a_market_order_sweeps_the_book_and_never_rests(sim):
    a, b = sim.sell(100, at="10"), sim.sell(100, at="9000")
    order = sim.buy(250)

    assert order.fills == [(a, 100), (b, 100)]
    assert (order.cancels, sim.resting()) == ([(order, 50, "unfilled")], [])


def test_immediate_or_cancel_takes_what_it_can(sim):
    near, far = sim.buy(100, at="10"), sim.buy(100, at="9.99")
    order = sim.sell(300, at="10", tif="ioc")

    assert (order.fills, order.cancels) == ([(near, 100)], [(order, 200, "unfilled")])
    assert sim.resting() == [far]


def test_fill_or_kill_adds_up_prices_and_hidden_size(sim):
    a, b = sim.sell(100, at="10"), sim.sell(100, at="10.01", hidden=True)

    assert sim.buy(200, at="10.01", tif="fok").fills == [(a, 100), (b, 100)]


@pytest.mark.parametrize(("quantity", "at"), [(201, "10.01"), (101, "10"), (201, None)])
def test_fill_or_kill_that_falls_short_changes_nothing(sim, quantity, at):
    a, b = sim.sell(100, at="10"), sim.sell(100, at="10.01")
    order = sim.buy(quantity, at, tif="fok")

    assert (order.fills, order.cancels) == ([], [(order, quantity, "unfilled")])
    assert (a.leaves, b.leaves) == (100, 100)


def test_a_hidden_order_yields_to_displayed_ones_at_its_price_only(sim):
    worse = sim.buy(100, at="9.99")
    hidden = sim.buy(100, at="10", hidden=True)
    shown = sim.buy(100, at="10")

    assert sim.sell(300).fills == [(shown, 100), (hidden, 100), (worse, 100)]
