"""BZX's display-price sliding."""

import pytest

from exchange.terms import Sliding
from tests.support.cboe_trading import MULTIPLE, POST_ONLY, SINGLE


def prices(order):
    return order.ranked_at, order.shown_at


@pytest.mark.parametrize("at", ["1.00", "1.05"])
def test_by_default_an_order_or_a_quote_works_at_the_locking_price_and_shows_a_tick_back(bzx, at):
    bzx.away(ask="1.00")
    order, quote = bzx.buy(10, at), bzx.bid(10, at, **POST_ONLY)

    assert prices(order) == prices(quote) == ("1.00", "0.99")
    assert bzx.sell(15, at="0.99").trades == [(order, 10, "1.00"), (quote, 5, "1.00")]


def test_it_shows_at_the_locking_price_once_the_quote_backs_off_and_keeps_its_time(bzx):
    bzx.away(ask="1.00")
    order = bzx.buy(10, at="1.05")
    bzx.buy(10, at="1.00")
    bzx.away(ask="1.03")
    bzx.away(ask=None)

    assert (prices(order), bzx.sell(1, at="1.00").fills) == (("1.00", "1.00"), [(order, 1)])


def test_multiple_sliding_follows_the_quote_and_takes_what_it_reaches(bzx):
    offer = bzx.sell(4, at="1.02")
    bzx.away(ask="1.00")
    order = bzx.buy(10, at="1.05", sliding=Sliding.REPEATEDLY)

    assert (bzx.away(ask="1.03").trades, prices(order)) == ([(offer, 4, "1.02")], ("1.03", "1.02"))
    assert (bzx.away(ask="1.10").fills, prices(order)) == ([], ("1.05", "1.05"))


@pytest.mark.parametrize(("at", "leaves"), [("1.00", 10), ("1.01", 0)])
def test_an_order_can_slide_for_a_lock_and_not_for_a_cross(bzx, at, leaves):
    bzx.away(ask="1.00")

    assert bzx.buy(10, at, sliding=Sliding.ONCE_UNLESS_CROSSING).leaves == leaves


def test_a_sliding_post_only_order_that_would_lock_this_book_is_cancelled(bzx):
    bzx.sell(10, at="1.00")
    order = bzx.buy(10, at="1.00", **POST_ONLY)

    assert (order.fills, order.cancels) == ([], [(order, 10, "post-only")])


def test_a_post_only_order_that_slides_into_an_offer_is_cancelled(bzx):
    bzx.sell(10, at="1.02")
    bzx.away(ask="1.00")
    order = bzx.buy(10, at="1.05", sliding=Sliding.REPEATEDLY, **POST_ONLY)

    assert bzx.away(ask=None).cancels == [(order, 10, "post-only")]


@pytest.mark.parametrize("way", [SINGLE, MULTIPLE])
def test_an_adjusted_order_stays_clear_of_a_slid_orders_working_price(bzx, way):
    bzx.buy(10, at="0.99")
    bzx.away(ask="1.00")
    slid = bzx.buy(10, at="1.00")
    sale = bzx.sell(10, at="0.99", **POST_ONLY, **way)

    assert (sale.ranked_at, slid.cancel().moves) == ("1.01", [(sale, "1.00")])


def test_an_order_that_slides_in_and_is_cancelled_holds_no_adjusted_order_back(bzx):
    bzx.buy(1, at="0.99")
    bzx.away(bid="1.10", ask="0.99")
    sale = bzx.sell(1, at="0.99", sliding=Sliding.REPEATEDLY, **POST_ONLY)
    buy = bzx.buy(1, at="1.05", **MULTIPLE)
    answer = bzx.away(bid=None, ask="1.04")

    assert (answer.cancels, buy.ranked_at) == ([(sale, 1, "post-only")], "1.03")
