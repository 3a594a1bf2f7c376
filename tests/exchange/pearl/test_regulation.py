"""LULD bands, the short sale test and halts."""

import pytest

from tests.support.pearl_trading import PearlDesk


def test_a_buy_above_the_upper_band_works_at_it_and_follows_it_to_its_limit(pearl):
    pearl.bands("9.50", "10.50")
    order = pearl.buy(100, at="10.70")
    assert order.moves == [(order, "10.50", "10.50")]

    assert pearl.bands("9.50", "10.605").moves == [(order, "10.60", "10.60")]
    assert pearl.bands(None, None).moves == [(order, "10.70", "10.70")]


@pytest.mark.parametrize("terms", [{}, {"hidden": True}, {"max_floor": 100}])
def test_a_new_band_pulls_back_the_orders_beyond_it(pearl, terms):
    order = pearl.buy(200, at="10.70", **terms)

    pearl.bands("9.50", "10.50")

    assert (pearl.sell(200).prices, order.leaves) == ({"10.50"}, 0)


@pytest.mark.parametrize("terms", [{}, {"at": "10.90", "intermarket_sweep": True}])
def test_nothing_executes_outside_the_bands_whatever_the_collar(pearl, terms):
    pearl.bands("9.50", "10.50")
    edge, _ = pearl.sell(100, at="10.50"), pearl.sell(100, at="10.51")

    assert pearl.buy(200, collar="5", **terms).fills == [(edge, 100)]


def test_an_order_that_the_band_lets_go_trades_at_once(pearl):
    pearl.bands("9.50", "10.50")
    offer = pearl.sell(100, at="10.60")
    pearl.buy(100, at="10.70")

    assert pearl.bands("9.50", "10.80").trades == [(offer, 100, "10.60")]


@pytest.mark.parametrize("ask", ["9.40", "10.60"])
def test_nothing_routes_to_a_quote_outside_the_bands_until_they_take_it_in(pearl, ask):
    pearl.bands("9.50", "10.50")
    pearl.away(ask=ask)
    order = pearl.buy(100, at=ask, routing="always")
    assert pearl.wait().events == []

    pearl.bands("9.00", "11.00")

    assert pearl.wait().away_fills == [(order, 100, ask)]


def test_there_is_no_opening_cross_outside_the_bands(pearl):
    pearl.phase("pre-open")
    pearl.away(bid="10.50", ask="10.60")
    pearl.bands("9.50", "10.50")
    pearl.buy(100, tif="regular-hours")
    pearl.sell(100, tif="regular-hours")

    assert pearl.phase("open").fills == []


@pytest.fixture
def restricted(desk):
    desk.away(bid="10.00", ask="10.20")
    desk.short_sale_test()
    return desk


@pytest.mark.parametrize("at", ["9.90", "10.00"])
def test_a_short_sale_at_or_below_the_bid_works_a_tick_above_it(restricted, at):
    restricted.buy(100, at="10.00")

    short = restricted.order("sell-short", 100, at, routing="once")

    assert (short.fills, short.routed, short.moves) == ([], 0, [(short, "10.01", "10.01")])
    assert short.events[-1].why == "the short sale test keeps it above the best bid 10.00"


@pytest.mark.parametrize("side", ["sell", "sell-short-exempt"])
def test_long_and_exempt_sales_hit_the_bid(restricted, side):
    bid = restricted.buy(100, at="10.00")

    assert restricted.order(side, 100, "10.00").fills == [(bid, 100)]


@pytest.mark.parametrize("terms", [{"at": None}, {"at": "9.90", "intermarket_sweep": True, "tif": "ioc"}])
def test_an_immediate_short_sale_trades_only_above_the_bid(restricted, terms):
    above, _ = restricted.buy(100, at="10.01", hidden=True), restricted.buy(100, at="10.00")

    assert restricted.order("sell-short", 200, **terms).fills == [(above, 100)]


def test_a_resting_short_sale_follows_the_bid_both_ways(restricted):
    short = restricted.order("sell-short", 100, "10.02")

    assert restricted.away(bid="10.05").moves == [(short, "10.06", "10.06")]
    assert restricted.away(bid="9.90").moves == [(short, "10.02", "10.02")]


def test_turning_the_test_on_and_off_moves_resting_short_sales(desk):
    desk.away(bid="10.00")
    short = desk.order("sell-short", 100, "10.00", hidden=True)
    assert desk.short_sale_test().moves == [(short, "10.01", None)]
    bid = desk.buy(100, at="10.00")

    assert desk.short_sale_test(False).trades == [(bid, 100, "10.00")]


def test_a_new_marking_brings_a_sale_under_the_test_or_frees_it(restricted):
    sale = restricted.sell(100, at="10.00", hidden=True)

    assert sale.replace(side="sell-short").moves == [(sale, "10.01", None)]
    assert sale.replace(side="sell-short-exempt").moves == [(sale, "10.00", None)]


def test_a_plain_sale_that_is_marked_short_follows_the_bid_from_then_on(restricted):
    sale = restricted.sell(100, at="10.05")
    sale.replace(side="sell-short")

    assert restricted.away(bid="10.05").moves == [(sale, "10.06", "10.06")]


def test_a_short_sale_whose_own_trade_lowers_the_bid_goes_on_trading(restricted):
    odd, bid = restricted.buy(60, at="10.10"), restricted.buy(60, at="10.05")

    short = restricted.order("sell-short", 200, "10.00")

    assert (short.fills, short.works_at) == ([(odd, 60), (bid, 60)], "10.01")


def test_under_a_dollar_a_short_sale_is_a_hundredth_of_a_cent_above_the_bid():
    desk = PearlDesk(close="0.50")
    desk.away(bid="0.50")
    desk.short_sale_test()

    assert desk.order("sell-short", 100, "0.50").works_at == "0.5001"


def test_a_halt_refuses_orders_and_replaces_but_not_cancels(desk):
    order = desk.buy(100, at="10.00")
    desk.halt()

    assert desk.sell(100, at="10.00").text == order.replace(quantity=50).text == "XYZ is halted on PEARL"
    assert order.cancel().cancels == [(order, 100, "requested")]


def test_orders_that_become_marketable_in_a_halt_trade_when_it_ends(pearl):
    pearl.away(ask="10.12")
    pearl.buy(100, at="10.15", hidden=True)
    offer = pearl.sell(100, at="10.14")
    pearl.halt()

    assert pearl.away(ask="10.20").fills == []
    assert pearl.halt(False).trades == [(offer, 100, "10.14")]


def test_nothing_routes_in_a_halt_and_an_immediate_order_that_comes_back_is_cancelled(pearl):
    pearl.away("fade", ask="10.12")
    again, immediate = pearl.buy(100, at="10.10", routing="always"), pearl.buy(100, routing="once", tif="ioc")
    pearl.halt()
    assert pearl.wait().cancels == [(immediate, 100, "unfilled")]
    pearl.away("fill", ask="10.10")
    assert pearl.wait().away_fills == []

    pearl.halt(False)

    assert pearl.wait().away_fills == [(again, 100, "10.10")]


def test_shares_that_are_already_away_can_fill_in_a_halt(pearl):
    pearl.away(ask="10.12")
    order = pearl.buy(100, at="10.12", routing="once")
    pearl.halt()

    assert pearl.wait().away_fills == [(order, 100, "10.12")]
