"""Each case of bulk ports and the fat finger check in SR-CboeEDGX-2021-035, and the manual's examples."""

import pytest

from tests.support.cboe_scenes import Scene
from tests.support.control import kill, re_enter

MAKER = {"capacity": "M"}


@pytest.mark.parametrize(
    ("posting", "rest", "bids"), [("B", "moves 0.99", [("0.99", 15, 0)]), ("N", "cancelled L", [])]
)
def test_a_bulk_bid_takes_the_customer_and_not_the_market_maker(edgx, posting, rest, bids):
    edgx.trader("456A01").sell(10, "1.00", **MAKER)
    edgx.trader().sell(5, "1.00", capacity="C")

    assert edgx.bulk_port().quote("buy", 20, "1.00", posting) == ["result D", "fill 5 at 1.00", rest]
    assert (edgx.levels("bids"), edgx.levels("asks")) == (bids, [("1.00", 10, 0)])


@pytest.mark.parametrize(("quoted", "away"), [("1.00", "1.02"), ("1.02", "1.00")])
def test_book_only_rests_below_the_better_of_the_away_offer_and_a_market_makers(bulk, quoted, away):
    maker = bulk.bulk_port()
    bulk.bulk_port("456A01").quote("sell", 10, quoted)
    bulk.away(ask=away)

    assert maker.quote("buy", 10, "1.04") == ["result A", "moves 0.99"]
    assert maker.buy(10, "1.04", **MAKER) == ["rests 0.99"]


def test_when_the_market_makers_offer_rises_a_bulk_bid_moves_once_and_an_order_as_it_asked(bulk):
    maker, other = bulk.bulk_port(), bulk.bulk_port("456A01")
    other.quote("sell", 10, "1.00")
    maker.quote("buy", 10, "1.04")
    maker.buy(5, "1.04", display="m", **MAKER)

    other.quote("sell", 10, "1.03")
    assert maker.news() == ["moves 1.00", "moves 1.02"]

    assert (other.quote("sell", 0, "1.03"), maker.news()) == (["result U"], ["moves 1.04"])
    assert bulk.levels("bids") == [("1.04", 5, 0), ("1.00", 10, 0)]


def test_a_bulk_bid_moves_a_resting_all_or_none_offer(edgx):
    seller = edgx.trader()
    seller.sell(100, "1.00", execution="G")

    assert (edgx.bulk_port().quote("buy", 10, "1.02"), seller.news()) == (["result A"], ["moves 1.03"])


def test_cancel_back_is_refused_for_locking_a_market_maker_as_for_crossing(bulk):
    maker = bulk.bulk_port()
    bulk.bulk_port("456A01").quote("sell", 10, "1.00")

    for at in ("1.00", "1.02"):
        assert maker.quote("buy", 10, at, "N") == maker.quote("buy", 10, at, "R") == ["result P"]
        assert maker.buy(10, at, display="R", **MAKER) == ["rejected L"]


def test_only_an_appointed_market_maker_sends_book_only_on_a_bulk_port(bulk):
    broker = bulk.bulk_port("ABCD01")

    assert (broker.buy(10, "1.00"), broker.buy(10, "1.00", routing="P")) == (["rejected A"], ["rests 1.00"])


@pytest.mark.parametrize("venue", ["edgx", "bzx"])
@pytest.mark.parametrize(
    ("side", "cases"),
    [
        ("buy", [("0.50", "0.55", "0.56"), ("2.00", "2.10", "2.11"), ("30.00", "31.00", "31.01")]),
        ("sell", [("0.50", "0.45", "0.44"), ("2.00", "1.90", "1.89"), ("30.00", "29.00", "28.99")]),
    ],
)
def test_a_fat_finger_is_refused_and_takes_the_earlier_quote_with_it(exchange, venue, side, cases):
    spy = Scene(exchange, "boe", venue, instrument=5)
    maker = spy.bulk_port()
    for best, passes, fails in cases:
        spy.away(**{"ask" if side == "buy" else "bid": best})

        assert maker.quote(side, 10, passes)[0] == "result A"
        assert maker.quote(side, 10, fails) == ["result p"]
        assert spy.levels("bids") + spy.levels("asks") == []


def test_there_is_no_fat_finger_check_without_an_offer_or_before_the_opening(bulk):
    maker = bulk.bulk_port()
    assert maker.quote("buy", 10, "1.90") == ["result A"]

    bulk.phase("pre-open")
    bulk.away(ask="1.00")
    assert maker.quote("buy", 10, "1.80") == ["result L"]


@pytest.mark.parametrize("protocol", ["fix", "boe"])
@pytest.mark.parametrize("venue", ["edgx", "bzx"])
def test_a_kill_cancels_orders_and_quotes_and_only_staff_lift_it(exchange, venue, protocol):
    scene = Scene(exchange, protocol, venue)
    trader, maker = scene.trader("123A01"), scene.bulk_port()
    trader.buy(10, "1.00", **MAKER)
    maker.quote("sell", 10, "1.10")

    kill(exchange, "maker1", "both", venue, identifier="123A")
    assert trader.news() == maker.news() == ["cancelled A"]

    maker.client.reset_risk("R", "E", firm="123A")
    maker.client.expect("ResetRiskAcknowledgment", result="Y")
    assert (trader.buy(10, "1.00", **MAKER), maker.quote("sell", 10, "1.10")) == (
        ["rejected A"],
        ["result a"],
    )

    re_enter(exchange, venue, identifier="123A")
    assert (trader.buy(10, "1.00", **MAKER), maker.quote("sell", 10, "1.10")) == (
        ["rests 1.00"],
        ["result A"],
    )
