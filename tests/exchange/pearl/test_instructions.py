"""Market orders, intermarket sweeps, Post Only, minimum quantities and self-trade prevention."""

import pytest


def test_a_market_order_never_rests(pearl):
    offer = pearl.sell(100, at="10.05")

    order = pearl.buy(300)

    assert (order.fills, order.cancels) == ([(offer, 100)], [(order, 200, "unfilled")])


@pytest.mark.parametrize("terms", [{}, {"at": "10.20"}, {"at": "10.20", "tif": "ioc"}])
def test_an_order_trades_at_the_away_quote_but_not_through_it(pearl, terms):
    pearl.away(ask="10.12")
    at_the_quote, _ = pearl.sell(100, at="10.12"), pearl.sell(100, at="10.13")

    assert pearl.buy(200, **terms).fills == [(at_the_quote, 100)]


def test_an_intermarket_sweep_trades_through_and_what_is_left_slides(pearl):
    pearl.away(ask="10.12")
    offer = pearl.sell(100, at="10.13")

    sweep = pearl.buy(300, at="10.20", intermarket_sweep=True)

    assert (sweep.fills, sweep.works_at, sweep.shows_at) == ([(offer, 100)], "10.12", "10.11")


def test_a_sweep_that_has_rested_trades_through_no_more(pearl):
    pearl.away(ask="10.12")
    pearl.buy(300, at="10.20", intermarket_sweep=True, sliding="repeatedly")
    near, _ = pearl.sell(100, at="10.13"), pearl.sell(100, at="10.15")

    assert pearl.away(ask="10.14").fills == [(near, 100)]


@pytest.mark.parametrize("hidden", [False, True])
def test_post_only_is_cancelled_where_it_would_take(pearl, hidden):
    pearl.sell(100, at="10.05", hidden=hidden)

    taker, maker = (pearl.buy(100, at=at, post_only=True) for at in ("10.05", "10.04"))

    assert (taker.cancels, maker.leaves) == ([(taker, 100, "post-only")], 100)


def test_post_only_slides_and_is_cancelled_when_a_move_would_make_it_take(pearl):
    pearl.away(ask="10.12")
    pearl.sell(100, at="10.14")
    order = pearl.buy(100, at="10.15", post_only=True, sliding="repeatedly")
    assert order.shows_at == "10.11"

    moved = pearl.away(ask="10.20")

    assert (moved.fills, moved.cancels) == ([], [(order, 100, "post-only")])


@pytest.mark.parametrize(("in_total", "filled"), [(False, []), (True, [200, 200])])
def test_one_order_must_meet_a_minimum_unless_several_may_add_up(pearl, in_total, filled):
    pearl.sell(200, at="10.00")
    pearl.sell(200, at="10.01")

    order = pearl.buy(500, at="10.01", minimum_quantity=300, minimum_in_total=in_total)

    assert [size for _, size in order.fills] == filled
    assert order.displayed == 0


def test_a_total_that_falls_short_trades_nothing_until_it_is_met(pearl):
    first = pearl.sell(200, at="10.00")
    order = pearl.buy(500, at="10.00", minimum_quantity=300, minimum_in_total=True)
    assert order.fills == []

    second = pearl.sell(100, at="10.00")

    assert second.fills == [(first, 200), (second, 100)]


def test_a_resting_minimum_is_passed_over_until_an_order_meets_it_or_all_that_is_left(pearl):
    order = pearl.buy(500, at="10.01", minimum_quantity=300)
    behind = pearl.buy(1000, at="10.00")

    assert [pearl.sell(size).fills for size in (299, 400, 99, 100)] == [
        [(behind, 299)],
        [(order, 400)],
        [(behind, 99)],
        [(order, 100)],
    ]


def test_a_minimum_trades_once_the_small_order_in_its_way_has_gone(pearl):
    small, large = pearl.sell(100, at="10.00"), pearl.sell(400, at="10.01")
    assert pearl.buy(400, at="10.01", minimum_quantity=300).fills == []

    assert small.cancel().trades == [(large, 400, "10.01")]


@pytest.mark.parametrize(("in_total", "filled"), [(False, 0), (True, 500)])
def test_a_display_and_its_reserve_count_as_two_orders_toward_a_minimum(pearl, in_total, filled):
    offer = pearl.sell(1000, at="10.00", max_floor=100)

    pearl.buy(500, at="10.00", tif="ioc", minimum_quantity=300, minimum_in_total=in_total)

    assert offer.leaves == 1000 - filled


def test_a_fill_or_kill_order_counts_reserves(pearl):
    offer = pearl.sell(500, at="10.00", max_floor=100)

    assert pearl.buy(501, at="10.00", tif="fok").fills == []
    assert pearl.buy(500, at="10.00", tif="fok").fills == [(offer, 100), (offer, 400)]


@pytest.mark.parametrize(
    ("action", "left"),
    [
        ("cancel-newest", (200, 0)),
        ("cancel-oldest", (0, 300)),
        ("cancel-both", (0, 0)),
        ("decrement", (0, 100)),
    ],
)
def test_the_incoming_orders_action_prevents_a_self_trade(pearl, action, left):
    resting = pearl.sell(200, at="10.00", self_trade="cancel-both")

    incoming = pearl.buy(300, at="10.00", self_trade=action)

    assert (incoming.fills, (resting.leaves, incoming.leaves)) == ([], left)


def test_an_order_that_the_market_moves_is_the_newest_for_self_trade_prevention(pearl):
    pearl.away(ask="10.12")
    moved = pearl.buy(100, at="10.15", hidden=True, self_trade="cancel-newest")
    pearl.sell(100, at="10.14", self_trade="cancel-newest")

    assert pearl.away(ask=None).cancels == [(moved, 100, "self-trade")]


@pytest.mark.parametrize(
    ("terms", "text"),
    [
        ({"routing": "once", "peg": "midpoint"}, "a pegged order cannot route"),
        ({"routing": "once", "minimum_quantity": 100}, "an order with a minimum quantity cannot route"),
        ({"routing": "always", "post_only": True}, "a post only order cannot route"),
        ({"routing": "once", "intermarket_sweep": True}, "an intermarket sweep cannot route"),
        ({"intermarket_sweep": True, "at": None}, "an intermarket sweep cannot be a market order"),
        ({"intermarket_sweep": True, "peg": "primary"}, "an intermarket sweep cannot be pegged"),
        ({"intermarket_sweep": True, "tif": "fok"}, "an intermarket sweep cannot be fill or kill"),
        ({"post_only": True, "tif": "ioc"}, "post only needs an order that can rest"),
        ({"minimum_quantity": 101}, "minimum quantity 101 is not from 0 to the order's 100"),
        ({"all_or_none": True}, "PEARL does not offer all or none"),
        ({"tif": "gtc"}, "PEARL does not offer the time in force gtc"),
    ],
)
def test_instructions_that_do_not_go_together_are_refused_with_the_cause(desk, terms, text):
    order = desk.buy(100, **{"at": "10.00"} | terms)

    assert order.refused
    assert text in order.text
