"""Each case of Price Adjust in SR-CboeEDGX-2021-035, and the manual's examples."""

import pytest

from tests.support.cboe_scenes import Scene

AON = {"execution": "G"}


def test_single_adjust_moves_to_the_locking_price_and_multiple_follows_to_its_limit(edgx):
    single, multiple = edgx.trader(), edgx.trader("WXYZ01")
    edgx.away(ask="1.00")
    assert single.buy(10, "1.05") == multiple.buy(10, "1.05", display="m") == ["rests 0.99"]
    assert edgx.levels("bids") == [("0.99", 20, 0)]

    edgx.away(ask="1.03")
    assert (single.news(), multiple.news()) == (["moves 1.00"], ["moves 1.02"])

    edgx.away(ask="1.10")
    assert (single.news(), multiple.news()) == ([], ["moves 1.05"])
    assert edgx.levels("bids") == [("1.05", 10, 0), ("1.00", 10, 0)]


def test_only_what_does_not_trade_on_entry_is_adjusted_and_only_an_iso_trades_through(edgx):
    buyer, seller = edgx.trader(), edgx.trader("WXYZ01")
    seller.sell(4, "1.00")
    seller.sell(3, "1.02")
    edgx.away(ask="1.00")

    assert buyer.buy(10, "1.05") == ["rests 0.99", "fill 4 at 1.00"]
    assert buyer.buy(3, "1.05", execution="f") == ["accepted", "fill 3 at 1.02"]


def test_post_only_rests_below_the_local_offer_and_moves_up_with_a_new_time_when_it_leaves(edgx):
    early, late, seller = edgx.trader(), edgx.trader("WXYZ01"), edgx.trader("456A01")
    seller.sell(10, "1.00")
    assert early.buy(1, "1.00", routing="P", capacity="C") == ["rests 0.99"]

    # It takes the offer, and rests before the other can move.
    assert late.buy(11, "1.00", capacity="C") == ["rests 1.00", "fill 10 at 1.00"]
    seller.sell(1, "1.00")

    assert (early.news(), late.news()) == (["moves 1.00"], ["fill 1 at 1.00"])


def test_a_buy_moves_a_resting_all_or_none_offer_which_returns_when_it_leaves(edgx):
    buyer, seller = edgx.trader(), edgx.trader("WXYZ01")
    seller.sell(100, "1.00", **AON)

    assert (buyer.buy(10, "1.02"), seller.news()) == (["rests 1.02"], ["moves 1.03"])
    assert edgx.levels("asks") == [("1.03", 0, 100)]
    assert (buyer.cancel(), seller.news()) == (["cancelled U"], ["moves 1.00"])


def test_an_all_or_none_offers_leaving_moves_no_adjusted_buy(edgx):
    buyer, seller = edgx.trader(), edgx.trader("WXYZ01")
    seller.sell(100, "1.00", **AON)
    edgx.away(ask="1.02")

    assert buyer.buy(10, "1.05", display="m") == ["rests 1.01"]
    assert (seller.cancel(), buyer.news()) == (["moves 1.02", "cancelled U"], [])


def test_an_all_or_none_buy_ranks_at_the_away_offer_at_another_like_it_or_below_the_local_offer(edgx):
    buyer, seller = edgx.trader(), edgx.trader("WXYZ01")
    edgx.away(ask="1.00")
    assert buyer.buy(50, "1.05", **AON) + buyer.cancel() == ["rests 1.00", "cancelled U"]

    seller.sell(100, "0.98", **AON)
    assert buyer.buy(50, "1.05", **AON) + buyer.cancel() == ["rests 0.98", "cancelled U"]

    seller.sell(5, "0.95")
    assert buyer.buy(50, "0.95", **AON) == buyer.buy(50, "1.05", **AON) == ["rests 0.94"]


def test_cancel_back_is_refused_or_cancelled_instead_of_being_adjusted(edgx):
    buyer, seller = edgx.trader(), edgx.trader("WXYZ01")
    edgx.away(ask="1.00")
    assert buyer.buy(10, "1.00", display="R") == buyer.buy(10, "1.05", display="R") == ["rejected L"]

    seller.sell(4, "0.98")
    for at in ("0.98", "0.99"):
        assert buyer.buy(10, at, display="R", routing="P") == ["rejected W"]
    assert buyer.buy(10, "1.00", display="R") == ["accepted", "fill 4 at 0.98", "cancelled L"]


@pytest.mark.parametrize("protocol", ["fix", "boe"])
@pytest.mark.parametrize(
    ("instrument", "side", "limit", "quotes", "prices"),
    [
        (1, "buy", "3.20", ["3.00", "3.05", "3.10"], ["2.99", "3.00", "3.05"]),
        (1, "sell", "2.80", ["3.00", "2.99", "2.98"], ["3.05", "3.00", "2.99"]),
        (9, "buy", "3.20", ["3.00", "3.10", "3.20"], ["2.95", "3.00", "3.10"]),
        (9, "sell", "2.80", ["3.00", "2.95", "2.90"], ["3.10", "3.00", "2.95"]),
    ],
)
def test_multiple_adjust_steps_across_the_3_dollar_boundary(
    exchange, protocol, instrument, side, limit, quotes, prices
):
    edgx = Scene(exchange, protocol, instrument=instrument)
    trader, opposite = edgx.trader(), "ask" if side == "buy" else "bid"
    edgx.away(**{opposite: quotes[0]})
    assert trader.order(side, 10, limit, display="m") == [f"rests {prices[0]}"]

    for quote, price in zip(quotes[1:], prices[1:], strict=True):
        edgx.away(**{opposite: quote})
        assert trader.news() == [f"moves {price}"]


@pytest.mark.parametrize("protocol", ["fix", "boe"])
def test_bzx_slides_by_default_and_fills_by_time(exchange, protocol, mirrored):
    bzx = Scene(exchange, protocol, "bzx", mirrored)
    firm, customer = bzx.trader(), bzx.trader("WXYZ01")
    bzx.away(ask="1.00")
    assert firm.buy(10, "1.05") == customer.buy(10, "1.00", capacity="C") == ["rests 1.00 shows 0.99"]

    bzx.trader("456A01").sell(12, "0.99")
    assert (firm.news(), customer.news()) == (["fill 10 at 1.00"], ["fill 2 at 1.00"])
