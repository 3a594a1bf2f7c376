"""The Trading Collar, after SR-PEARL-2024-17. The prior close of 10.00 gives a range of 9.00 to 11.00."""

import pytest

from tests.support.pearl_trading import PearlDesk, protection
from tests.support.trading import price

LAX = protection("1000", "0")


@pytest.fixture
def pearl(make_pearl):
    """Without price protection, whose default would refuse these orders first."""
    return make_pearl(protection=LAX)


@pytest.fixture
def penny(make_pearl):
    """The filing's stock, and its two resting buys."""
    pearl = make_pearl(close="1.00", mpids={"WXYZ": protection("0.05", "10")})
    return pearl, pearl.buy(10, at="0.83"), pearl.buy(10, at="0.84")


def test_the_default_collar_keeps_a_sale_from_the_bids_beyond_it(penny):
    pearl, first, second = penny

    sale = pearl.sell(20, at="0.80")

    assert (sale.refused, sale.cancels) == (None, [(sale, 20, "collar")])
    assert sale.text == pearl.either(
        "sell at 0.84 is below the collar 0.85 (prior close 1.00 less 0.15)",
        "buy at 1.16 is above the collar 1.15 (prior close 1.00 plus 0.15)",
    )
    assert pearl.resting() == [second, first]


def test_a_wider_collar_of_the_orders_own_reaches_them(penny):
    pearl, first, second = penny

    assert pearl.sell(20, at="0.80", collar="0.17").trades == [(second, 10, "0.84"), (first, 10, "0.83")]


def test_a_wide_collar_does_not_excuse_an_order_from_price_protection(penny):
    pearl, _, _ = penny

    sale = pearl.sell(20, at="0.80", collar="0.17", by="WXYZ")

    assert sale.refused == "price-protection"
    assert sale.text == pearl.either(
        "sell at 0.80 is at or below the price protection limit 0.90 (prior close 1.00 less 0.10)",
        "buy at 1.20 is at or above the price protection limit 1.10 (prior close 1.00 plus 0.10)",
    )


@pytest.mark.parametrize(
    "terms", [{"at": "11.50"}, {}, {"at": "11.50", "intermarket_sweep": True, "tif": "ioc"}]
)
def test_an_order_trades_up_to_the_collar_itself_and_the_rest_is_cancelled(pearl, terms):
    inside, edge, _ = (pearl.sell(100, at=at) for at in ("10.99", "11.00", "11.01"))

    order = pearl.buy(300, **terms)

    assert (order.fills, order.cancels) == ([(inside, 100), (edge, 100)], [(order, 100, "collar")])


def test_an_order_rests_at_the_collar_but_not_beyond(pearl):
    edge, beyond = pearl.buy(100, at="11.00"), pearl.buy(100, at="11.01")

    assert (pearl.resting(), beyond.cancels) == ([edge], [(beyond, 100, "collar")])


def test_a_buy_below_the_range_rests_as_usual(pearl):
    assert pearl.buy(100, at="5.00").works_at == "5.00"


@pytest.mark.parametrize(("ask", "rests"), [("11.00", True), ("11.01", False)])
def test_a_slid_order_is_judged_by_its_working_price_and_not_its_limit_or_display(pearl, ask, rests):
    pearl.away(ask=ask)

    assert bool(pearl.buy(100, at="12.00").leaves) == rests


def test_an_immediate_order_with_nothing_beyond_the_collar_is_merely_unfilled(pearl):
    order = pearl.buy(100, at="12.00", tif="ioc")

    assert order.cancels == [(order, 100, "unfilled")]


def test_a_fill_or_kill_order_counts_only_what_is_within_the_collar(pearl):
    offers = [pearl.sell(100, at=at) for at in ("11.00", "11.01")]

    assert pearl.buy(200, at="11.01", tif="fok").fills == []
    assert pearl.resting() == offers


def test_an_order_routes_at_the_collar_but_not_beyond(pearl):
    pearl.away(ask="11.01")
    beyond = pearl.buy(100, routing="once")
    pearl.away(ask="11.00")
    edge = pearl.buy(100, routing="once")

    assert beyond.cancels == [(beyond, 100, "collar")]
    assert pearl.wait().away_fills == [(edge, 100, "11.00")]


def test_the_away_market_fills_nothing_beyond_the_collar(pearl):
    pearl.away(ask="11.00")
    order = pearl.buy(100, at="12.00", routing="once")
    pearl.away(ask="11.01")

    back = pearl.wait()

    assert (back.away_fills, back.cancels) == ([], [(order, 100, "collar")])


@pytest.mark.parametrize(
    ("collar", "filled"), [("0.02", 200), ("1.00", 400), ("1.01", 500), ("0", 400), ("-1", 400)]
)
@pytest.mark.parametrize("at", [None, "12.00"])
def test_an_orders_own_value_replaces_the_default_unless_it_is_zero_or_less(pearl, at, collar, filled):
    for offered in ("10.01", "10.02", "10.03", "11.00", "11.01", "11.02"):
        pearl.sell(100, at=offered)

    order = pearl.buy(600, at=at, collar=collar)

    assert order.cancels == [(order, 600 - filled, "collar")]


def test_a_pegged_order_can_carry_its_own_value(pearl):
    pearl.away(bid="11.10", ask="11.30")

    usual, wide = (pearl.buy(100, at="12.00", peg="midpoint", collar=each) for each in (None, "1.20"))

    assert (usual.cancels, wide.works_at) == ([(usual, 100, "collar")], "11.20")


def test_a_value_with_more_than_four_decimals_is_refused(desk):
    assert "the collar value 0.00001 must have at most 4 decimals" in desk.buy(100, collar="0.00001").text


@pytest.mark.parametrize(
    ("close", "low", "high"),
    [
        ("0.10", "0.0001", "0.25"),
        ("0.9012", "0.7512", "1.05"),
        ("1.10", "0.95", "1.25"),
        ("1.57", "1.42", "1.72"),
        ("10.05", "9.05", "11.05"),
        ("25.00", "22.50", "27.50"),
        ("25.01", "23.76", "26.26"),
        ("50.00", "47.50", "52.50"),
        ("50.01", "48.51", "51.51"),
    ],
)
def test_the_default_is_the_greater_of_15_cents_and_a_percentage_rounded_inward(close, low, high):
    for side, edge, step in (("buy", high, 1), ("sell", low, -1)):
        desk = PearlDesk(close=close, protection=LAX)
        beyond = price(edge) + step * (10_000 if price(edge) > 1_000_000 else 100)

        assert desk.order(side, 1, edge).leaves == 1
        assert desk.order(side, 1, desk.shown(beyond)).leaves == 0


@pytest.mark.parametrize(
    ("close", "edge", "beyond"), [("2", "2.50", "2.51"), ("6", "7.20", "7.21"), ("9", "9.90", "9.91")]
)
def test_the_defaults_are_parameters(make_pearl, close, edge, beyond):
    percents, breaks = tuple(map(price, ("1", "20", "10"))), (price("4"), price("8"))
    numbers = {"collar_minimum": price("0.50"), "collar_percents": percents, "collar_breaks": breaks}
    pearl = make_pearl(close=close, protection=LAX, **numbers)

    assert [pearl.buy(1, at=at).leaves for at in (edge, beyond)] == [1, 0]


def reference(desk):
    """As a cancel's text gives it."""
    return desk.buy(1, at="500").text.partition("(")[2].partition(" plus")[0]


@pytest.fixture
def desk():
    return PearlDesk(protection=LAX)


def test_the_reference_is_the_last_sale_and_else_the_prior_close(desk):
    assert reference(desk) == "prior close 10.00"
    desk.set_prices(prior_close="5.00")
    assert reference(desk) == "prior close 5.00"
    desk.last_sale("20.00")
    assert reference(desk) == "last sale 20.00"


@pytest.mark.parametrize(("size", "expected"), [(99, "prior close 10.00"), (100, "last sale 10.50")])
def test_a_trade_of_a_round_lot_here_sets_the_last_sale(desk, size, expected):
    desk.sell(size, at="10.50")
    desk.buy(size)

    assert reference(desk) == expected


def test_a_fill_at_the_away_market_sets_the_last_sale(desk):
    desk.away(ask="10.50")
    desk.buy(100, routing="once")
    desk.wait()

    assert reference(desk) == "last sale 10.50"


def test_a_sale_outside_regular_hours_is_no_reference(desk):
    desk.phase("early")
    desk.sell(100, at="10.50")
    assert desk.buy(100, at="10.50").fills
    desk.last_sale("10.70")
    desk.phase("open")

    assert reference(desk) == "prior close 10.00"


def test_yesterdays_last_sale_is_no_reference(desk):
    desk.last_sale("10.70")
    desk.next_day()

    assert reference(desk) == "prior close 10.00"


def test_without_any_reference_there_is_no_collar():
    assert PearlDesk(close=None).buy(100, at="500").leaves == 100


def test_an_orders_own_trades_do_not_move_its_collar(pearl):
    for at in ("10.90", "11.50"):
        pearl.sell(100, at=at)

    assert pearl.buy(200).prices == {"10.90"}


def test_an_order_keeps_its_collar_and_is_cancelled_when_the_market_carries_it_beyond(pearl):
    pearl.away(ask="10.90")
    order = pearl.buy(300, at="12.00", sliding="repeatedly")
    offer = pearl.sell(100, at="10.95")
    pearl.last_sale("10.90")

    moved = pearl.away(ask="11.01")

    assert (moved.fills, moved.cancels) == ([(offer, 100)], [(order, 200, "collar")])


def test_an_order_that_slid_once_is_not_cancelled_for_a_limit_that_it_cannot_reach(pearl):
    pearl.away(ask="10.50")
    order = pearl.buy(300, at="12.00")
    pearl.bands("9.00", "10.40")
    pearl.away(ask=None)
    offer = pearl.sell(100, at="10.45")

    assert pearl.bands(None, None).fills == [(offer, 100)]
    assert (order.leaves, order.works_at) == (200, "10.50")


def test_only_a_replace_that_loses_its_time_gets_a_new_collar(pearl):
    order = pearl.buy(300, at="10.90", collar="0.95")
    pearl.last_sale("9.00")

    assert order.replace(quantity=200).cancels == []
    assert order.replace(quantity=300).cancels == [(order, 300, "collar")]


@pytest.mark.parametrize(
    ("collar", "bid", "ask", "crosses"), [("0.05", "10.40", "10.60", True), ("5", "11.00", "11.02", False)]
)
def test_an_order_for_the_opening_gets_the_default_whatever_it_carries(pearl, collar, bid, ask, crosses):
    pearl.phase("pre-open")
    pearl.away(bid=bid, ask=ask)
    pearl.buy(100, at="12.00", tif="regular-hours", collar=collar)
    pearl.sell(100, at="10.00", tif="regular-hours")

    assert bool(pearl.phase("open").fills) == crosses


def test_what_the_opening_leaves_keeps_the_default_and_other_orders_keep_their_own(pearl):
    pearl.phase("pre-open")
    eligible, day = (pearl.buy(100, at="11.50", tif=tif, collar="2") for tif in ("regular-hours", "day"))

    assert pearl.phase("open").cancels == [(eligible, 100, "collar")]
    late = pearl.buy(100, at="11.50", tif="regular-hours", collar="2")
    assert pearl.resting() == [day, late]


def test_the_default_holds_where_the_opening_gives_the_first_reference(make_pearl):
    pearl = make_pearl(close=None)
    pearl.phase("pre-open")
    pearl.away(bid="9.90", ask="10.10")
    order = pearl.buy(200, at="10.05", tif="regular-hours", collar="0.01")
    pearl.sell(100, tif="regular-hours")

    assert pearl.phase("open").prices == {"10.00"}
    assert order.leaves == 100
