"""Reserve Quantity, after SR-PEARL-2021-09."""

from collections import Counter

import pytest

from tests.support.pearl_trading import PearlDesk


def draws(desk, count, **terms):
    order = desk.buy(25_000_000, at="10.00", **terms)
    return [order.displayed] + [desk.sell(order.displayed).refills[0][1] for _ in range(count - 1)]


def test_a_fixed_display_refills_to_the_max_floor(make_pearl):
    pearl = make_pearl(close="100")
    order = pearl.buy(10_000, at="100", max_floor=1000)
    assert (order.displayed, order.reserve) == (1000, 9000)

    assert pearl.sell(400).refills == []
    assert (order.displayed, order.reserve) == (600, 9000)
    assert pearl.sell(600).refills == [(order, 1000)]
    assert (order.displayed, order.reserve) == (1000, 8000)


def test_all_that_remains_shows_when_it_is_less_than_the_max_floor(make_pearl):
    pearl = make_pearl(close="100")
    order = pearl.buy(200, at="100", max_floor=100)

    assert pearl.sell(150).fills == [(order, 100), (order, 50)]
    assert (order.displayed, order.reserve) == (50, 0)


def test_displayed_size_trades_before_any_reserve(make_pearl):
    pearl = make_pearl(close="30.50")
    a = pearl.buy(6000, at="30.50", max_floor=1000)
    b = pearl.buy(600, at="30.50")

    assert pearl.sell(2000, at="30.50").fills == [(a, 1000), (b, 600), (a, 400)]
    assert (a.displayed, a.reserve) == (1000, 3600)


@pytest.mark.parametrize(
    ("lot", "sold", "shown"), [(100, 200, 100), (100, 201, 300), (10, 290, 10), (10, 291, 300)]
)
def test_a_display_below_a_round_lot_is_topped_up_to_the_target(make_pearl, lot, sold, shown):
    pearl = make_pearl(lot=lot)
    order = pearl.buy(1000, at="10.00", max_floor=300)

    pearl.sell(sold)

    assert (order.displayed, order.leaves) == (shown, 1000 - sold)


def test_an_order_no_larger_than_its_max_floor_shows_whole(pearl):
    order = pearl.buy(250, at="10.00", max_floor=300)

    assert (order.displayed, order.reserve) == (250, 0)
    assert pearl.sell(200).refills == []


def test_the_whole_order_trades_on_entry_and_the_rest_shows_a_full_display(pearl):
    offer = pearl.sell(750, at="10.00")

    order = pearl.buy(2000, at="10.00", max_floor=200)

    assert (order.fills, order.refills) == ([(offer, 750)], [])
    assert (order.displayed, order.reserve) == (200, 1050)


def test_the_refill_comes_once_after_the_incoming_order_is_done(pearl):
    order = pearl.buy(1000, at="10.00", max_floor=100)

    sale = pearl.sell(450)

    assert (sale.fills, sale.refills) == ([(order, 100), (order, 350)], [(order, 100)])
    assert [type(each).__name__ for each in sale.events] == ["Accepted", *["Filled"] * 4, "Refilled"]


def test_a_refilled_display_gets_a_new_time_and_the_reserve_keeps_its_own(pearl):
    a = pearl.buy(1000, at="10.00", max_floor=100)
    b = pearl.buy(1000, at="10.00", max_floor=100)
    hidden = pearl.buy(100, at="10.00", hidden=True)
    pearl.sell(100)

    assert pearl.sell(2000).fills == [(b, 100), (a, 100), (a, 800), (b, 900), (hidden, 100)]


def test_displays_that_one_order_uses_up_refill_in_their_old_order(pearl):
    a, b = (pearl.buy(1000, at="10.00", max_floor=100) for _ in range(2))

    assert pearl.sell(250).refills == [(a, 100), (b, 100)]
    assert pearl.resting() == [a, b]


def test_a_reserve_yields_to_older_hidden_orders_but_not_to_worse_prices(pearl):
    hidden, worse = pearl.buy(100, at="10.00", hidden=True), pearl.buy(100, at="9.99")
    order = pearl.buy(300, at="10.00", max_floor=100)

    assert pearl.sell(500).fills == [(order, 100), (hidden, 100), (order, 200), (worse, 100)]


def test_random_displays_are_uniform_over_the_round_lots_of_the_range_and_no_more(desk):
    counts = Counter(draws(desk, 1800, max_floor=1000, spread=400))

    assert sorted(counts) == [600, 700, 800, 900, 1000, 1100, 1200, 1300, 1400]
    assert all(150 < count < 250 for count in counts.values())


def test_random_displays_go_by_the_instruments_round_lot():
    assert set(draws(PearlDesk(lot=10), 100, max_floor=30, spread=20)) == {10, 20, 30, 40, 50}


def test_the_first_display_is_drawn_too(desk):
    orders = [desk.buy(1000, at="10.00", max_floor=200, spread=100) for _ in range(30)]

    assert {order.displayed for order in orders} == {100, 200, 300}


def test_the_seed_decides_the_draws():
    first, again, other = (draws(PearlDesk(seed=seed), 20, max_floor=1000, spread=400) for seed in (7, 7, 8))

    assert first == again != other


def test_a_draw_never_shows_more_than_remains(pearl):
    order = pearl.buy(1900, at="10.00", max_floor=1000, spread=400)

    assert pearl.sell(1450).refills == [(order, 450)]


@pytest.mark.parametrize(
    ("terms", "text"),
    [
        ({"at": None}, "a Max Floor needs a displayed limit order, and this is a market order"),
        ({"hidden": True}, "a Max Floor needs a displayed limit order, and this is a hidden order"),
        ({"peg": "primary", "hidden": False}, "this is a pegged order"),
        ({"minimum_quantity": 100}, "this is an order with a minimum quantity"),
        ({"max_floor": 250}, "the Max Floor of 250 is not in round lots of 100"),
        ({"max_floor": -100}, "the Max Floor of -100 is not in round lots of 100"),
        ({"max_floor": 0}, "a reserve order needs a Max Floor above 0"),
        ({"spread": 50}, "the range of 50 is not in round lots of 100"),
        ({"spread": -100}, "the range of -100 is not in round lots of 100"),
        ({"spread": 200}, "the range of 200 is not below the Max Floor of 200"),
        ({"spread": 300}, "the range of 300 is not below the Max Floor of 200"),
    ],
)
def test_an_invalid_reserve_is_refused_with_its_cause(desk, terms, text):
    order = desk.buy(1000, **{"at": "10.00", "max_floor": 200} | terms)

    assert order.refused == "reserve"
    assert text in order.text


def test_the_display_slides_as_a_displayed_order_and_the_reserve_as_a_hidden_one(pearl):
    pearl.away(bid="10.10", ask="10.12")
    order = pearl.buy(1000, at="10.15", max_floor=100)
    assert (order.shows_at, order.works_at, order.reserve_at) == ("10.11", "10.12", "10.12")

    pearl.away(ask="10.14")
    assert (order.shows_at, order.works_at, order.reserve_at) == ("10.12", "10.12", "10.14")
    assert pearl.sell(950, at="10.12").trades == [(order, 900, "10.14"), (order, 50, "10.12")]


def test_a_reserve_backs_away_from_a_crossing_quote_and_a_refill_slides_afresh(pearl):
    order = pearl.buy(1000, at="10.11", max_floor=100)
    pearl.away(ask="10.08")
    assert (order.shows_at, order.reserve_at) == ("10.11", "10.08")

    assert pearl.sell(150, at="10.00").trades == [(order, 100, "10.11"), (order, 50, "10.08")]
    assert (order.displayed, order.shows_at, order.works_at) == (100, "10.07", "10.08")


def test_a_refill_that_would_lock_is_cancelled_if_the_order_asked_not_to_slide(pearl):
    order = pearl.buy(1000, at="10.11", max_floor=100, sliding="cancel-back")
    pearl.away(ask="10.11")

    assert pearl.sell(100).cancels == [(order, 900, "cancel-back")]


def test_a_resting_order_that_becomes_marketable_takes_with_its_reserve(pearl):
    pearl.away(ask="10.12")
    order = pearl.buy(1000, at="10.15", max_floor=100, sliding="repeatedly")
    offer = pearl.sell(700, at="10.14")

    assert pearl.away(ask="10.20").trades == [(offer, 700, "10.14")]
    assert (order.displayed, order.reserve, order.shows_at) == (100, 200, "10.15")


@pytest.mark.parametrize(("offered", "refills", "shown"), [(100, [], 400), (450, [500], 500)])
def test_a_resting_order_that_takes_refills_only_below_a_round_lot_and_says_so(
    pearl, offered, refills, shown
):
    pearl.away(ask="10.12")
    order = pearl.buy(2000, at="10.15", max_floor=500, sliding="repeatedly")
    pearl.sell(offered, at="10.14")

    assert pearl.away(ask="10.20").refills == [(order, each) for each in refills]
    assert order.displayed == shown


def test_the_whole_order_can_route(pearl):
    pearl.away(ask="10.00", size=5000)
    order = pearl.buy(1000, at="10.00", max_floor=100, routing="once")

    assert pearl.wait().away_fills == [(order, 1000, "10.00")]


def test_shares_back_from_routing_join_the_reserve_and_share_its_time(pearl):
    pearl.away("fade", ask="10.00", size=300)
    order = pearl.buy(1000, at="10.00", max_floor=200, routing="once")
    later = pearl.buy(100, at="10.00", hidden=True)
    assert (order.routed, order.displayed, order.reserve) == (300, 200, 500)

    assert pearl.wait().refills == []
    assert pearl.sell(1100).fills == [(order, 200), (order, 800), (later, 100)]


def test_shares_back_from_routing_become_a_reserve_with_a_new_time_if_none_is_left(pearl):
    pearl.away("fade", ask="10.00", size=300)
    order = pearl.buy(500, at="10.00", max_floor=200, routing="once")
    hidden, shown = pearl.buy(100, at="10.00", hidden=True), pearl.buy(100, at="10.00")

    pearl.wait()

    assert pearl.sell(700).fills == [(order, 200), (shown, 100), (hidden, 100), (order, 300)]


@pytest.mark.parametrize("sold", [150, 200])
def test_shares_back_from_routing_refill_a_display_that_is_below_a_round_lot(pearl, sold):
    pearl.away("fade", ask="10.00", size=300)
    order = pearl.buy(500, at="10.00", max_floor=200, routing="once")
    pearl.sell(sold, at="10.00")

    assert pearl.wait().refills == [(order, 200)]
    assert (order.displayed, order.reserve) == (200, 300 - sold)


def test_self_trade_prevention_cancels_a_reserve_with_its_display(pearl):
    order = pearl.buy(1000, at="10.00", max_floor=100, self_trade="cancel-oldest")
    other = pearl.buy(100, at="10.00", by="WXYZ")

    sale = pearl.sell(300, at="10.00", self_trade="cancel-oldest")

    assert (sale.cancels, sale.fills) == ([(order, 1000, "self-trade")], [(other, 100)])
    assert pearl.resting() == [sale]


def test_a_decrement_takes_the_display_and_then_the_reserve_which_refills_it(pearl):
    order = pearl.buy(1000, at="10.00", max_floor=100, self_trade="decrement")
    other = pearl.buy(100, at="10.00", by="WXYZ")

    sale = pearl.sell(350, at="10.00", self_trade="decrement")

    assert [size for ticket, size, _ in sale.cancels if ticket is order] == [100, 150]
    assert (sale.fills, sale.refills, order.reserve) == ([(other, 100)], [(order, 100)], 650)
