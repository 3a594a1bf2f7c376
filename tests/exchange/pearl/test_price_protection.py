"""Limit Order Price Protection, after SR-PEARL-2024-17."""

import pytest

from tests.support.pearl_trading import PearlDesk, protection


def refused(pearl, *prices, **terms):
    return [pearl.buy(1, at=at, **terms).refused == "price-protection" for at in prices]


@pytest.mark.parametrize(
    ("close", "passes", "fails"),
    [("2.00", "2.49", "2.50"), ("10.00", "10.99", "11.00"), ("10.05", "11.05", "11.06")],
)
def test_a_limit_at_or_beyond_the_greater_of_50_cents_and_10_percent_is_refused(
    make_pearl, close, passes, fails
):
    assert refused(make_pearl(close=close), passes, fails) == [False, True]


def test_a_passive_limit_and_a_market_order_are_never_refused(pearl):
    assert refused(pearl, "1.00", None) == [False, False]


@pytest.mark.parametrize(
    "terms", [{"tif": "ioc"}, {"hidden": True}, {"intermarket_sweep": True}, {"peg": "midpoint"}]
)
def test_every_kind_of_limit_order_is_checked(pearl, terms):
    assert refused(pearl, "11.00", **terms) == [True]


def test_the_reference_is_the_opposite_quote_then_the_last_sale_then_the_prior_close(desk):
    def how():
        return desk.buy(1, at="50").text.partition("limit ")[2]

    desk.away(bid="8.00")
    assert how() == "11.00 (prior close 10.00 plus 1.00)"
    desk.last_sale("12.00")
    assert how() == "13.20 (last sale 12.00 plus 1.20)"
    desk.away(ask="20.00")
    assert how() == "22.00 (protected offer 20.00 plus 2.00)"
    desk.sell(100, at="15.00")
    assert how() == "16.50 (protected offer 15.00 plus 1.50)"


def test_without_any_reference_nothing_is_refused():
    assert refused(PearlDesk(close=None), "500") == [False]


def test_odd_lots_make_a_protected_quote_only_where_they_add_up_to_a_round_lot(make_pearl):
    pearl = make_pearl(protection=protection("0.10", "0"))
    pearl.sell(500, at="10.30", hidden=True)
    pearl.sell(60, at="10.40")
    pearl.sell(39, at="10.50")
    assert refused(pearl, "10.09", "10.10") == [False, True]

    pearl.sell(1, at="10.60")
    assert refused(pearl, "10.69", "10.70") == [False, True]


def test_a_logins_amounts_outrank_its_mpids_which_outrank_the_venues(make_pearl):
    pearl = make_pearl(
        protection=protection("0.30", "1"),
        mpids={"ABCD": protection("0.05", "2")},
        logins={"WIDE": protection("2.00", "5")},
    )

    assert refused(pearl, "10.29", "10.30", by="ABCE") == [False, True]
    assert refused(pearl, "10.19", "10.20", by="ABCD") == [False, True]
    assert refused(pearl, "11.99", "12.00", by="ABCD", login="WIDE") == [False, True]


def test_an_order_that_waits_is_checked_when_it_can_first_trade(pearl):
    pearl.phase("pre-open")
    day, regular = (pearl.buy(100, at="11.00", tif=tif) for tif in ("day", "regular-hours"))

    assert pearl.phase("early").cancels == [(day, 100, "price-protection")]
    pearl.away(ask="10.90")
    pearl.phase("open")
    assert pearl.resting() == [regular]


def test_a_new_price_is_checked_and_a_refusal_leaves_the_order(pearl):
    order = pearl.buy(100, at="10.00")

    assert order.replace(at="11.00").refused == "price-protection"
    assert order.works_at == "10.00"


def test_a_resting_order_is_not_checked_again(pearl):
    order = pearl.buy(200, at="10.00")
    pearl.last_sale("8.00")
    pearl.halt()
    pearl.halt(False)

    assert not order.replace(quantity=100).refused
    assert order.leaves == 100
