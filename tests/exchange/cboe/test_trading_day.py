"""The opening, halts, and orders that outlast the day."""

from datetime import timedelta

import pytest

from tests.support.cboe_trading import AON, CANCEL_BACK, CUSTOMER, MULTIPLE, POST_ONLY, SINGLE, CboeDesk
from tests.support.options_trading import MONDAY, new_york


def test_before_the_opening_orders_wait_at_their_limits_and_are_adjusted_after_it(cboe):
    cboe.phase("pre-open")
    cboe.away(ask="1.00")
    adjusted, cancelled = (cboe.buy(10, at="1.05", **way) for way in (SINGLE, CANCEL_BACK))
    assert (adjusted.ranked_at, cancelled.ranked_at) == ("1.05", "1.05")

    opening = cboe.phase("open")
    assert (opening.moves, opening.cancels) == ([(adjusted, "0.99")], [(cancelled, 10, "cancel-back")])


def test_post_only_and_market_makers_trade_with_each_other_in_the_opening(cboe):
    cboe.phase("pre-open")
    bid, offer = cboe.bid(10, at="1.02", **POST_ONLY), cboe.offer(10, at="0.98", by="PMM")
    opening = cboe.phase("open")

    assert (opening.traded, opening.prices) == ({bid: 10, offer: 10}, {"1.00"})


@pytest.mark.parametrize("at", ["1.00", None])
@pytest.mark.parametrize(("name", "shares"), [("EDGX", [2, 6, 4]), ("BZX", [10, 2, 0])])
def test_the_opening_allocates_as_the_venue_does(mirrored, name, shares, at):
    cboe = CboeDesk(name, mirrored)
    cboe.phase("pre-open")
    buys = cboe.buy(10, at), cboe.buy(30, at), cboe.buy(4, at, **CUSTOMER)
    cboe.sell(12, at="1.00")
    traded = cboe.phase("open").traded

    assert [traded.get(each, 0) for each in buys] == shares


def test_an_all_or_none_order_sits_out_the_opening_and_then_trades_if_it_can(edgx):
    edgx.phase("pre-open")
    block, buy, offer = edgx.buy(10, at="1.05", **AON), edgx.buy(5, at="1.00"), edgx.sell(15, at="1.00")

    opening = edgx.phase("open")

    assert (opening.traded, opening.trades[-1]) == ({buy: 5, offer: 15, block: 10}, (offer, 10, "1.00"))


def test_a_halt_cancels_orders_quotes_and_stops_and_refuses_new_ones(cboe):
    cboe.away(ask="1.00")
    tickets = cboe.buy(1, at="1.05", tif="gtc"), cboe.bid(1, at="0.90"), cboe.buy(1, stop="1.50")
    elsewhere = cboe.buy(1, at="1.00", symbol="AAPL")
    halt = cboe.halt()

    assert (halt.cancels, halt.moves, elsewhere.leaves) == ([(each, 1, "halted") for each in tickets], [], 1)
    assert (cboe.buy(1, at="1.00").refused, cboe.bid(1, at="1.00").refused) == ("halted", "halted")


def test_where_a_halt_keeps_orders_they_return_to_their_limits_and_are_adjusted_afresh(venue, mirrored):
    cboe = CboeDesk(venue, mirrored, cancel_on_halt=False)
    cboe.away(ask="1.00")
    order = cboe.buy(10, at="1.05", **SINGLE)

    assert (cboe.halt().moves, cboe.away(ask="1.03").moves) == ([(order, "1.05")], [])
    assert (cboe.halt(False).moves, cboe.away(ask=None).moves) == ([(order, "1.02")], [(order, "1.03")])


def test_a_quote_that_a_halt_keeps_can_only_be_cut_or_deleted(venue):
    cboe = CboeDesk(venue, cancel_on_halt=False)
    cboe.bulk(("buy", 10, "0.90"), ("sell", 10, "1.10"))
    cboe.halt()

    assert cboe.bulk(("buy", 5, "0.90"), ("sell", 0, "1.10")).outcomes == ["reduced", "deleted"]
    assert (cboe.bid(6, at="0.90").refused, cboe.resting()) == ("halted", [])


def test_the_owner_of_an_all_or_none_order_hears_that_it_is_back_at_its_limit(edgx):
    edgx.away(ask="1.00")
    order = edgx.buy(10, at="1.05", **AON)

    assert edgx.phase("pre-open").moves == [(order, "1.05")]


def test_an_adjusted_gtc_order_carries_over_and_goes_on_following(cboe):
    cboe.away(ask="1.00")
    gtc = cboe.buy(10, at="1.05", tif="gtc", **MULTIPLE)
    cboe.sell(4, at="0.99")
    day = cboe.buy(10, at="1.05", **MULTIPLE)

    assert cboe.next_day().cancels == [(day, 10, "expired")]
    assert (gtc.leaves, gtc.ranked_at, cboe.away(ask="1.03").moves) == (6, "0.99", [(gtc, "1.02")])


def test_a_pushed_all_or_none_order_carries_over_and_still_trades_when_it_can(edgx):
    block = edgx.sell(100, at="1.00", tif="gtc", **AON)
    edgx.buy(10, at="1.02")
    edgx.next_day()

    assert (block.ranked_at, edgx.buy(100, at="1.00").fills) == ("1.00", [(block, 100)])


def test_a_gtc_reserve_order_keeps_its_time_overnight(cboe):
    first = cboe.buy(10, at="1.00", tif="gtc", show=2, **CUSTOMER)
    cboe.buy(10, at="1.00", tif="gtc", **CUSTOMER)
    cboe.next_day()

    assert cboe.sell(1, at="1.00").fills == [(first, 1)]


def test_gtc_all_or_none_orders_keep_their_order_overnight(edgx):
    replaced, first = (edgx.buy(10, at=at, tif="gtc", **AON) for at in ("0.99", "1.00"))
    replaced.replace(at="1.00")
    edgx.next_day()

    assert edgx.sell(10, at="1.00").fills == [(first, 10)]


@pytest.mark.parametrize("terms", [MULTIPLE, AON])
def test_a_gtd_order_expires_at_its_time_on_a_later_day(edgx, terms):
    edgx.away(ask="1.00")
    until = {"good_till": MONDAY + timedelta(1), "expires_ns": new_york("2026-12-22T11:00")}
    order = edgx.buy(10, at="1.05", tif="gtd", **until, **terms)
    edgx.next_day()
    edgx.set_clock("2026-12-22T10:59:59")

    assert (edgx.advance(999).cancels, edgx.advance(1).cancels) == ([], [(order, 10, "expired")])


def test_a_gtd_order_whose_time_has_passed_is_refused(desk):
    order = desk.buy(10, at="1.00", tif="gtd", good_till=MONDAY, expires_ns=new_york("2026-12-21T09:59"))

    assert order.refusal.text == "the expiry time has passed: it is 2026-12-21 10:00:00 in New York"
