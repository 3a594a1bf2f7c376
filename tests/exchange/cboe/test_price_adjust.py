"""Price Adjust, after SR-CboeEDGX-2021-035. BZX offers it too."""

import pytest

from exchange.events import Repriced
from exchange.terms import Sliding
from tests.support.cboe_trading import CANCEL_BACK, CUSTOMER, MULTIPLE, POST_ONLY, SINGLE


def test_single_price_adjust_applies_on_edgx_unless_the_order_says_otherwise(edgx):
    edgx.away(ask="1.00")
    order = edgx.buy(10, at="1.05")

    assert (order.ranked_at, order.shown_at) == ("0.99", "0.99")
    assert edgx.away(ask="1.10").moves == [(order, "1.00")]


@pytest.mark.parametrize("way", [Sliding.ONCE, Sliding.ONCE_UNLESS_CROSSING, Sliding.REPEATEDLY])
def test_edgx_has_no_display_price_sliding(edgx, way):
    assert edgx.buy(10, at="1.00", sliding=way).refused == "not-offered"


@pytest.mark.parametrize("way", [SINGLE, MULTIPLE])
@pytest.mark.parametrize("at", ["1.00", "1.05"])
def test_a_buy_that_would_lock_or_cross_the_away_offer_rests_a_tick_below_it(cboe, way, at):
    cboe.away(ask="1.00")
    order = cboe.buy(10, at, **way)

    assert (order.place, order.ranked_at, order.shown_at) == ("book", "0.99", "0.99")
    assert [each.on_arrival for each in order.of(Repriced)] == [True]
    assert cboe.sell(10, at="0.95").trades == [(order, 10, "0.99")]


def test_a_buy_short_of_the_offer_is_never_moved(cboe):
    cboe.away(ask="1.00")
    order = cboe.buy(10, at="0.99", **MULTIPLE)

    assert order.moves + cboe.away(ask="0.95").moves + cboe.away(ask="1.10").moves == []


@pytest.mark.parametrize(("here", "away"), [("1.00", "1.02"), ("1.02", "1.00"), ("1.00", None)])
def test_a_post_only_buy_rests_a_tick_below_the_better_of_the_local_and_the_away_offer(cboe, here, away):
    cboe.sell(10, at=here)
    cboe.away(ask=away)
    order = cboe.buy(10, at="1.05", **POST_ONLY, **SINGLE)

    assert (order.fills, order.ranked_at) == ([], "0.99")


def test_only_what_is_left_after_trading_is_adjusted_and_nothing_trades_through(cboe):
    better, same, _ = (cboe.sell(2, at=at) for at in ("0.99", "1.00", "1.01"))
    cboe.away(ask="1.00")
    order = cboe.buy(10, at="1.05", **SINGLE)

    assert order.trades == [(better, 2, "0.99"), (same, 2, "1.00")]
    assert (order.leaves, order.ranked_at, cboe.wait().events) == (6, "0.99", [])


@pytest.mark.parametrize("terms", [{"at": "1.05", "tif": "ioc"}, {"at": None}])
def test_an_order_that_cannot_rest_is_cancelled_and_not_adjusted(cboe, terms):
    cboe.away(ask="1.00")
    order = cboe.buy(10, **terms, **SINGLE)

    assert (order.moves, order.cancels) == ([], [(order, 10, "unfilled")])


def test_an_intermarket_sweep_trades_through_and_what_is_left_is_adjusted(cboe):
    offer = cboe.sell(2, at="1.02")
    cboe.away(ask="1.00")
    sweep = cboe.buy(10, at="1.05", intermarket_sweep=True, **SINGLE)

    assert (sweep.trades, sweep.ranked_at) == ([(offer, 2, "1.02")], "0.99")


@pytest.mark.parametrize("offer", ["1.01", "1.03", "1.10", None])
def test_single_adjust_moves_once_to_the_price_that_it_would_have_locked(cboe, offer):
    cboe.away(ask="1.00")
    order = cboe.buy(10, at="1.05", **SINGLE)

    assert cboe.away(ask=offer).moves == [(order, "1.00")]
    assert [cboe.away(ask=at).moves for at in ("1.20", "0.98", None)] == [[], [], []]
    assert cboe.sell(10, at="1.01").fills == []


def test_multiple_adjust_follows_the_offer_up_to_its_limit(cboe):
    cboe.away(ask="1.00")
    order = cboe.buy(10, at="1.05", **MULTIPLE)
    moves = [cboe.away(ask=at).moves for at in ("1.03", "1.05", "1.10", "1.20")]

    assert moves == [[(order, "1.02")], [(order, "1.04")], [(order, "1.05")], []]
    assert (order.shown_at, order.why) == ("1.05", "")


@pytest.mark.parametrize(("way", "last"), [(SINGLE, "1.00"), (MULTIPLE, "1.01")])
def test_an_adjusted_buy_never_moves_down(cboe, way, last):
    cboe.away(ask="1.00")
    order = cboe.buy(10, at="1.05", **way)

    assert [cboe.away(ask=at).moves for at in ("0.99", "0.90", "0.95", "1.00")] == [[]] * 4
    assert cboe.away(ask="1.02").moves == [(order, last)]


@pytest.mark.parametrize("how", ["cancel", "trade", "replace", "kill", "purge"])
def test_it_moves_up_however_the_local_offer_leaves(cboe, how):
    offer = cboe.sell(10, at="1.00", by="WXYZ")
    cboe.sell(10, at="1.03")
    order = cboe.buy(10, at="1.05", **POST_ONLY, **MULTIPLE)
    leave = {
        "cancel": offer.cancel,
        "trade": lambda: cboe.buy(10, at="1.00"),
        "replace": lambda: offer.replace(at="1.04"),
        "kill": lambda: cboe.kill("WXYZ"),
        "purge": lambda: cboe.purge("WXYZ"),
    }

    assert leave[how]().moves == [(order, "1.02")]


def test_it_stays_while_any_protected_offer_is_left_at_that_price(cboe):
    first, second = cboe.sell(10, at="1.00"), cboe.sell(10, at="1.00")
    cboe.away(ask="1.00")
    order = cboe.buy(10, at="1.05", **POST_ONLY, **SINGLE)

    assert (first.cancel().moves, cboe.away(ask=None).moves) == ([], [])
    assert second.cancel().moves == [(order, "1.00")]


def test_a_move_gives_a_new_time_and_orders_that_move_together_keep_their_order(cboe):
    cboe.away(ask="1.00")
    first = cboe.buy(1, at="1.02", **MULTIPLE, **CUSTOMER)
    second = cboe.buy(1, at="1.05", **SINGLE, **CUSTOMER)
    third = cboe.buy(1, at="1.00", **MULTIPLE, **CUSTOMER)
    cboe.away(ask="1.01")

    assert cboe.sell(3, at="1.00").fills == [(first, 1), (second, 1), (third, 1)]


def test_an_order_that_moves_up_goes_behind_those_already_there(cboe):
    older = cboe.buy(1, at="0.90", **MULTIPLE, **CUSTOMER)
    there = cboe.buy(1, at="1.00", **CUSTOMER)
    cboe.away(ask="0.98")
    older.replace(at="1.00")

    assert cboe.away(ask=None).moves == [(older, "1.00")]
    assert cboe.sell(2, at="1.00").fills == [(there, 1), (older, 1)]


def test_a_buy_and_a_sale_that_are_set_free_together_do_not_lock_each_other(cboe):
    cboe.away(bid="1.05", ask="0.95")
    buy, sale = cboe.buy(10, at="1.02", **MULTIPLE), cboe.sell(10, at="0.98", **MULTIPLE)

    assert cboe.away(bid=None, ask=None).moves == [(buy, "1.02"), (sale, "1.03")]


def test_less_size_keeps_the_adjustment_and_a_new_price_starts_it_afresh(cboe):
    cboe.away(ask="1.00")
    order = cboe.buy(10, at="1.05", **SINGLE)
    cboe.away(ask="1.03")

    assert (order.replace(quantity=5).moves, order.ranked_at) == ([], "1.00")
    assert order.replace(at="1.06").moves == [(order, "1.02")]
    assert cboe.away(ask=None).moves == [(order, "1.03")]


@pytest.mark.parametrize(
    ("symbol", "side", "limit", "quote", "rests", "then"),
    [
        ("SPY", "buy", "3.20", "3.00", "2.99", "3.00"),
        ("SPY", "sell", "2.80", "3.00", "3.01", "3.00"),
        ("AAPL", "buy", "3.20", "3.00", "2.99", "3.00"),
        ("AAPL", "buy", "3.20", "3.05", "3.00", "3.05"),
        ("AAPL", "sell", "2.80", "2.99", "3.00", "2.99"),
        ("AAPL", "sell", "2.80", "3.00", "3.05", "3.00"),
        ("IBM", "buy", "3.20", "3.00", "2.95", "3.00"),
        ("IBM", "buy", "3.20", "3.10", "3.00", "3.10"),
        ("IBM", "sell", "2.80", "2.95", "3.00", "2.95"),
        ("IBM", "sell", "2.80", "3.00", "3.10", "3.00"),
        # An away quote between two ticks has no price that locks it.
        ("IBM", "buy", "3.20", "3.04", "3.00", "3.00"),
        ("IBM", "sell", "2.80", "3.04", "3.10", "3.10"),
    ],
)
def test_one_tick_is_the_next_valid_price(desk, symbol, side, limit, quote, rests, then):
    opposite = "ask" if side == "buy" else "bid"
    desk.away(symbol=symbol, **{opposite: quote})
    order = desk.order(side, 10, limit, symbol=symbol, **SINGLE)
    assert order.ranked_at == rests

    desk.away(symbol=symbol, **{opposite: None})
    assert order.ranked_at == then


@pytest.mark.parametrize(("side", "opposite", "at"), [("buy", "ask", "0.01"), ("sell", "bid", "99999.99")])
def test_where_there_is_no_valid_price_the_order_is_cancelled(desk, side, opposite, at):
    desk.away(**{opposite: at})
    order = desk.order(side, 10, at, **SINGLE)

    assert order.cancels == [(order, 10, "cancel-back")]
    assert order.events[-1].text.endswith(f"{at}, where there is no valid price")


def test_an_adjusted_order_says_why(desk):
    desk.away(bid="0.90", ask="1.00")
    buy = desk.buy(10, at="1.05", **SINGLE)
    sale = desk.sell(10, at="0.95", **POST_ONLY, **MULTIPLE)
    assert (buy.why, sale.why) == ("held back by the best offer 1.00", "held back by the best bid 0.99")

    sale.cancel()
    desk.away(ask=None)
    assert buy.why == "adjusted once, and stays at 1.00"


def test_cancel_back_rests_at_its_limit_where_it_can_and_stays_there(cboe):
    cboe.away(ask="1.00")
    order = cboe.buy(10, at="0.99", **CANCEL_BACK)

    assert (cboe.away(ask="0.95").events, order.ranked_at) == ([], "0.99")


@pytest.mark.parametrize("more", [{}, POST_ONLY])
@pytest.mark.parametrize("at", ["1.00", "1.05"])
def test_cancel_back_is_refused_for_locking_as_for_crossing_the_away_offer(cboe, at, more):
    cboe.away(ask="1.00")

    assert (cboe.buy(10, at, **CANCEL_BACK, **more).refused, cboe.resting()) == ("cancel-back", [])


def test_book_only_with_cancel_back_trades_first(cboe):
    offer = cboe.sell(4, at="1.00")
    cboe.away(ask="1.00")
    order = cboe.buy(10, at="1.00", **CANCEL_BACK)

    assert (order.fills, order.cancels) == ([(offer, 4)], [(order, 6, "cancel-back")])


@pytest.mark.parametrize("at", ["1.00", "1.05"])
def test_post_only_with_cancel_back_is_refused_if_it_locks_or_crosses_the_book(cboe, at):
    offer = cboe.sell(4, at="1.00")

    assert (cboe.buy(10, at, **POST_ONLY, **CANCEL_BACK).refused, offer.leaves) == ("post-only", 4)


def test_a_cancel_back_replace_that_is_refused_leaves_the_order(cboe):
    cboe.away(ask="1.00")
    order = cboe.buy(10, at="0.98", **CANCEL_BACK)

    assert (order.replace(at="1.00").refused, order.ranked_at) == ("cancel-back", "0.98")


def test_a_cancel_back_order_that_the_away_market_has_locked_can_still_lose_size(cboe):
    order = cboe.buy(10, at="1.00", **CANCEL_BACK)
    cboe.away(ask="1.00")

    assert (order.replace(quantity=4).refused, order.leaves) == (None, 4)


def test_a_cancel_back_refusal_names_the_price_and_the_quote(desk):
    desk.away(ask="1.00")
    text = desk.buy(10, at="1.05", **CANCEL_BACK).refusal.text

    assert text == "cancel back: at 1.05 it would be held back by the best offer 1.00"


@pytest.mark.parametrize("terms", [{"at": None}, {"at": "1.00", "tif": "ioc"}])
def test_post_only_needs_an_order_that_can_rest(cboe, terms):
    assert cboe.buy(10, **terms, **POST_ONLY).refused == "invalid"


def test_post_only_cannot_route(cboe):
    assert cboe.buy(10, at="1.00", routing="once", **POST_ONLY).refused == "post-only"
