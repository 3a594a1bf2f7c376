"""EDGX's resting all-or-none orders."""

import pytest

from tests.support.cboe_trading import AON, CANCEL_BACK, CUSTOMER, MULTIPLE, POST_ONLY, SINGLE, CboeDesk


@pytest.mark.parametrize("tif", ["day", "ioc"])
def test_bzx_has_none(bzx, tif):
    assert bzx.buy(10, at="1.00", tif=tif, **AON).refusal.text == "BZX does not offer all or none"


def test_it_is_ranked_and_never_shown(edgx):
    order = edgx.buy(10, at="1.00", **AON)

    assert (order.ranked_at, order.shown_at, order.displayed) == ("1.00", None, 0)


@pytest.mark.parametrize("more", [{}, POST_ONLY, CANCEL_BACK, POST_ONLY | CANCEL_BACK])
@pytest.mark.parametrize(("at", "pushed"), [("1.00", "1.01"), ("1.02", "1.03")])
def test_a_buy_that_would_lock_or_cross_it_moves_it_a_tick_above_the_buy(edgx, more, at, pushed):
    block = edgx.sell(100, at="1.00", **AON)
    buy = edgx.buy(10, at, **more)

    assert (buy.fills, buy.ranked_at, buy.moves) == ([], at, [(block, pushed)])


def test_it_moves_above_the_buys_ranked_price_and_follows_its_moves(edgx):
    edgx.away(ask="1.02")
    block = edgx.sell(100, at="1.00", **AON)
    buy = edgx.buy(10, at="1.05", **MULTIPLE)

    assert buy.moves == [(buy, "1.01"), (block, "1.02")]
    assert edgx.away(ask=None).moves == [(buy, "1.05"), (block, "1.06")]


def test_an_immediate_order_passes_it_over_and_leaves_it_where_it_is(edgx):
    edgx.sell(100, at="1.00", **AON)
    behind = edgx.sell(10, at="1.02")
    buy = edgx.buy(20, at="1.05", tif="ioc")

    assert (buy.trades, buy.moves) == ([(behind, 10, "1.02")], [])


@pytest.mark.parametrize("way", [SINGLE, MULTIPLE, CANCEL_BACK])
def test_one_that_was_pushed_away_returns_toward_its_limit(edgx, way):
    block = edgx.sell(100, at="1.00", **AON, **way)
    low, high = edgx.buy(10, at="1.01"), edgx.buy(10, at="1.04")

    assert (high.cancel().moves, low.cancel().moves) == ([(block, "1.02")], [(block, "1.00")])


def test_one_that_returns_has_a_new_time(edgx):
    pushed = edgx.sell(100, at="1.00", **AON)
    stayed = edgx.sell(100, at="1.02", **AON)
    edgx.away(bid="1.02")

    assert edgx.buy(100, at="1.02").fills == [(stayed, 100)]
    assert pushed.ranked_at == "1.02"


def test_its_leaving_moves_no_other_order(edgx):
    block = edgx.sell(100, at="1.00", **AON)
    edgx.away(ask="1.02")
    edgx.buy(10, at="1.05", **MULTIPLE)

    assert block.cancel().moves == []


@pytest.mark.parametrize(("at", "moves"), [("1.05", 1), ("1.00", 0)])
def test_one_that_would_cross_the_away_offer_ranks_at_that_price(edgx, at, moves):
    edgx.away(ask="1.00")
    order = edgx.buy(10, at, routing="once", **AON)

    assert (order.place, order.ranked_at, len(order.moves)) == ("book", "1.00", moves)


def test_one_that_would_cross_another_ranks_at_its_price(edgx):
    resting = edgx.sell(100, at="1.00", **AON)
    order = edgx.buy(10, at="1.05", **AON)

    assert (order.fills, order.ranked_at, resting.ranked_at) == ([], "1.00", "1.00")


@pytest.mark.parametrize("away", [None, "1.00"])
@pytest.mark.parametrize("at", ["1.00", "1.05"])
def test_one_that_would_lock_or_cross_the_local_offer_ranks_a_tick_below_it(edgx, at, away):
    edgx.sell(5, at="1.00")
    edgx.away(ask=away)

    assert edgx.buy(10, at, **AON).ranked_at == "0.99"


@pytest.mark.parametrize(("way", "prices"), [(SINGLE, ["1.00", "1.00"]), (MULTIPLE, ["1.03", "1.05"])])
def test_it_moves_up_once_or_repeatedly_as_it_says(edgx, way, prices):
    offer = edgx.sell(5, at="1.00")
    edgx.away(ask="1.03")
    order = edgx.buy(10, at="1.05", **AON, **way)
    offer.cancel()
    first = order.ranked_at
    edgx.away(ask=None)

    assert [first, order.ranked_at] == prices


def test_single_adjust_cuts_its_limit_for_good(edgx):
    edgx.away(ask="1.00")
    order = edgx.buy(10, at="1.05", **AON)
    edgx.away(ask=None)

    assert edgx.sell(10, at="1.03").fills == []
    assert edgx.sell(10, at="1.00").trades == [(order, 10, "1.00")]


def test_a_resting_one_gives_way_to_the_away_market(edgx):
    order = edgx.buy(10, at="1.05", **AON)

    assert (edgx.away(ask="1.02").moves, edgx.away(ask=None).moves) == ([(order, "1.02")], [(order, "1.05")])


def test_it_gives_way_before_an_elected_stop_can_trade_with_it(edgx):
    block = edgx.sell(100, at="1.00", **AON)
    edgx.buy(100, stop="1.02")

    assert edgx.buy(10, at="1.02").trades == [(block, 100, "1.03")]


@pytest.mark.parametrize(
    ("here", "away", "at", "refused"),
    [
        (None, "1.00", "1.00", None),
        (None, "1.00", "1.01", "cancel-back"),
        ("1.00", None, "1.00", "cancel-back"),
    ],
)
def test_with_cancel_back_it_is_refused_if_it_cannot_rank_at_its_limit(edgx, here, away, at, refused):
    edgx.sell(5, at=here or "1.50")
    edgx.away(ask=away)

    assert edgx.buy(10, at, **AON, **CANCEL_BACK).refused == refused


def test_on_arrival_it_takes_several_orders_and_reserves(edgx):
    first, second = edgx.sell(4, at="1.00"), edgx.sell(9, at="1.01", show=1)
    order = edgx.buy(10, at="1.01", **AON, **CANCEL_BACK)

    assert order.traded == {first: 4, second: 6, order: 10}


def test_it_does_not_count_what_lies_beyond_the_away_offer_until_that_backs_off(edgx):
    offer = edgx.sell(10, at="1.02")
    edgx.away(ask="1.00")
    order = edgx.buy(10, at="1.05", **AON, **MULTIPLE)

    assert (order.fills, edgx.away(ask="1.02").trades) == ([], [(offer, 10, "1.02")])


def test_it_trades_as_soon_as_orders_add_up_to_it(edgx):
    block = edgx.sell(100, at="1.00", **AON)
    first, second = edgx.buy(10, at="1.02"), edgx.buy(89, at="1.01")
    third = edgx.buy(1, at="1.00")

    assert third.trades == [(first, 10, "1.02"), (second, 89, "1.01"), (third, 1, "1.00")]
    assert block.leaves == 0


def test_it_trades_once_a_replace_makes_it_small_enough(edgx):
    block, bid = edgx.sell(100, at="1.00", **AON), edgx.buy(10, at="1.02")

    assert block.replace(quantity=10).trades == [(bid, 10, "1.02")]


def test_it_is_last_at_its_price_even_for_a_customer(edgx):
    block = edgx.sell(10, at="1.00", **AON, **CUSTOMER)
    reserve = edgx.sell(5, at="1.00", show=2)

    assert edgx.buy(15, at="1.00").fills == [(reserve, 2), (reserve, 3), (block, 10)]


def test_one_that_is_too_large_is_passed_over_for_a_later_one(edgx):
    edgx.sell(100, at="1.00", **AON)
    small = edgx.sell(10, at="1.00", **AON)

    assert edgx.buy(10, at="1.00").fills == [(small, 10)]


def test_it_is_outside_the_best_bid_and_offer(edgx):
    edgx.sell(100, at="0.50", **AON)
    stop = edgx.sell(1, stop="0.60")

    assert (stop.place, edgx.bid(1, at="1.00").refused) == ("stop", None)


def test_an_immediate_one_that_cannot_fill_is_cancelled(edgx):
    edgx.sell(9, at="1.00")
    order = edgx.buy(10, at="1.00", tif="ioc", **AON)

    assert (order.fills, order.cancels) == ([], [(order, 10, "unfilled")])


def test_one_that_is_pushed_below_the_lowest_price_is_cancelled():
    edgx = CboeDesk()
    order = edgx.buy(100, at="0.05", **AON)

    assert edgx.sell(1, at="0.01").cancels == [(order, 100, "cancel-back")]


def test_it_says_what_holds_it_back():
    edgx = CboeDesk()
    block = edgx.sell(100, at="1.00", **AON)
    edgx.buy(10, at="1.02")

    assert block.why == "kept from crossing the bid at 1.02"
