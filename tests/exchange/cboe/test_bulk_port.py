"""Who may take from a bulk port, what they may take, and the fat finger check."""

import pytest

from exchange.market import Buffer
from exchange.terms import Sliding
from tests.support.cboe_trading import (
    AON,
    BULK_PORT,
    CANCEL_BACK,
    CUSTOMER,
    MAKER,
    MULTIPLE,
    POST_ONLY,
    CboeDesk,
)


@pytest.fixture(params=["bulk message", "order"])
def book_only(request, edgx):
    """An appointed market maker's Book Only buy on a bulk port."""
    if request.param == "order":
        return lambda size, at, **terms: edgx.buy(size, at, **BULK_PORT, **terms)
    return edgx.bid


@pytest.mark.parametrize("at", ["1.00", "1.03"])
def test_book_only_rests_a_tick_below_a_market_makers_offer(edgx, book_only, at):
    edgx.sell(10, at="1.00", **MAKER)
    bid = book_only(20, at)

    assert (bid.fills, bid.ranked_at, bid.shown_at) == ([], "0.99", "0.99")


def test_others_interest_at_that_price_or_better_trades_first_and_none_behind_it(edgx, book_only):
    edgx.offer(10, at="1.00", by="PMM")
    better, same, _ = (edgx.sell(5, at=at, **CUSTOMER) for at in ("0.99", "1.00", "1.01"))
    bid = book_only(20, "1.02")

    assert (bid.fills, bid.leaves, bid.ranked_at) == ([(better, 5), (same, 5)], 10, "0.99")


def test_the_others_share_pro_rata_as_if_the_market_maker_were_not_there(edgx, book_only):
    large, _, small = edgx.sell(60, at="1.00"), edgx.sell(50, at="1.00", **MAKER), edgx.sell(40, at="1.00")

    assert book_only(50, "1.00").fills == [(large, 30), (small, 20)]


def test_others_reserves_and_all_or_none_orders_trade_but_not_a_market_makers(edgx, book_only):
    edgx.sell(50, at="1.00", show=5, **MAKER)
    block, reserve = edgx.sell(4, at="1.00", **AON), edgx.sell(6, at="1.00", show=1)

    assert book_only(20, "1.00").fills == [(reserve, 1), (reserve, 5), (block, 4)]


def test_an_away_market_maker_is_not_spared(edgx, book_only):
    offer = edgx.sell(10, at="1.00", capacity="away-market-maker")

    assert book_only(10, "1.00").fills == [(offer, 10)]


@pytest.mark.parametrize(("here", "away"), [("1.00", "1.02"), ("1.02", "1.00")])
def test_it_rests_below_the_lower_of_the_away_offer_and_the_market_makers(edgx, book_only, here, away):
    edgx.sell(10, at=here, **MAKER)
    edgx.away(ask=away)

    assert book_only(20, "1.04").ranked_at == "0.99"


def test_it_moves_an_all_or_none_offer_as_any_bid_does(edgx, book_only):
    block = edgx.sell(100, at="1.00", **AON)
    edgx.sell(10, at="1.03", **MAKER)
    bid = book_only(20, "1.04")

    assert bid.moves == [(bid, "1.02"), (block, "1.03")]


def test_a_market_makers_all_or_none_offer_is_not_taken_and_gives_way_or_takes(edgx, book_only):
    edgx.sell(10, at="1.00", **AON, **MAKER)
    bid = book_only(20, "1.02")

    assert bid.trades == [(bid, 10, "1.02")]


def test_it_moves_once_when_the_market_makers_offer_leaves(edgx, book_only):
    edgx.offer(10, at="1.00", by="PMM")
    bid = book_only(20, "1.04")

    assert edgx.offer(10, at="1.02", by="PMM").moves == [(bid, "1.00")]
    assert edgx.offer(0, at=None, by="PMM").moves == []


def test_an_order_from_a_bulk_port_can_have_multiple_adjust(edgx):
    edgx.offer(10, at="1.00", by="PMM")
    order = edgx.buy(20, at="1.04", **BULK_PORT, **MULTIPLE)

    assert edgx.offer(10, at="1.03", by="PMM").moves == [(order, "1.02")]


@pytest.mark.parametrize("at", ["1.00", "1.03"])
def test_with_cancel_back_it_is_refused_for_locking_as_for_crossing(edgx, book_only, at):
    offer = edgx.sell(10, at="1.00", **MAKER)

    assert (book_only(20, at, **CANCEL_BACK).refused, edgx.resting()) == ("cancel-back", [offer])


def test_with_cancel_back_the_rest_is_cancelled_after_others_have_traded(edgx, book_only):
    edgx.sell(10, at="1.00", **MAKER)
    customer = edgx.sell(5, at="1.00", **CUSTOMER)
    bid = book_only(20, "1.00", **CANCEL_BACK)

    assert (bid.fills, bid.cancels) == ([(customer, 5)], [(bid, 15, "cancel-back")])


def test_an_immediate_one_spares_market_makers_too(edgx, book_only):
    edgx.sell(10, at="1.00", **MAKER)
    bid = book_only(20, "1.00", tif="ioc")

    assert (bid.fills, bid.cancels) == ([], [(bid, 20, "unfilled")])


def test_a_market_makers_order_from_an_ordinary_port_takes_quotes(cboe):
    offer = cboe.offer(10, at="1.00")

    assert cboe.buy(10, at="1.00", **MAKER).fills == [(offer, 10)]


def test_on_bzx_a_bulk_bid_takes_a_market_makers_offer(bzx):
    offer = bzx.offer(10, at="1.00", by="PMM")

    assert bzx.bid(10, at="1.00").fills == [(offer, 10)]


@pytest.mark.parametrize(
    "sender", [{"by": "ABCD"}, {"by": "CMM"}, {"by": "CMM", "capacity": "market-maker", "symbol": "IBM"}]
)
def test_only_an_appointed_market_maker_may_send_book_only_and_anyone_post_only(cboe, sender):
    refusal = cboe.buy(10, at="1.00", bulk_port=True, **sender).refusal

    assert refusal.reason == "not-permitted"
    assert (
        f"only a market maker appointed in {sender.get('symbol', 'SPY')} may send Book Only" in refusal.text
    )
    assert cboe.buy(10, at="1.00", bulk_port=True, **sender, **POST_ONLY).place == "book"


def test_outside_its_appointment_a_market_maker_quotes_post_only(cboe):
    assert cboe.bid(10, at="1.00", symbol="IBM").refused == "not-permitted"
    assert cboe.bid(10, at="1.00", symbol="IBM", **POST_ONLY).place == "book"


def test_nothing_routes_from_a_bulk_port(cboe):
    assert "cannot route" in cboe.buy(10, at="1.00", routing="once", **BULK_PORT).refusal.text


@pytest.mark.parametrize("terms", [{"capacity": "firm"}, {"by": "ABCD"}])
def test_a_bulk_message_needs_a_market_maker_in_that_capacity(cboe, terms):
    assert cboe.bid(10, at="1.00", **POST_ONLY, **terms).refused == "capacity"


@pytest.mark.parametrize("way", [Sliding.ADJUST_REPEATEDLY, Sliding.REPEATEDLY])
def test_a_bulk_message_is_adjusted_only_once(cboe, way):
    assert cboe.bid(10, at="1.00", sliding=way).refused == "not-offered"


@pytest.mark.parametrize("where", ["away", "here"])
@pytest.mark.parametrize(
    ("side", "best", "passes", "fails"),
    [
        ("buy", "0.50", "0.55", "0.56"),
        ("buy", "2.00", "2.10", "2.11"),
        ("buy", "2.19", "2.29", "2.30"),
        ("buy", "30.00", "31.00", "31.01"),
        ("sell", "0.50", "0.45", "0.44"),
        ("sell", "2.00", "1.90", "1.89"),
        ("sell", "30.00", "29.00", "28.99"),
    ],
)
def test_the_fat_finger_buffer_is_5_percent_of_the_quote_from_5_cents_to_a_dollar(
    desk, where, side, best, passes, fails
):
    if where == "away":
        desk.away(**{"ask" if side == "buy" else "bid": best})
    else:
        desk.order("sell" if side == "buy" else "buy", 10, best)

    assert [desk.entry(side, 1, at).refused for at in (fails, passes)] == ["fat-finger", None]


@pytest.mark.parametrize("more", [POST_ONLY, CANCEL_BACK, {"tif": "ioc"}])
def test_the_check_is_against_the_national_best_and_before_any_adjustment(cboe, more):
    cboe.sell(10, at="1.04")
    cboe.away(ask="1.00")

    assert cboe.bid(10, at="1.06", **more).refused == "fat-finger"


def test_each_class_can_have_its_own_buffer(venue, mirrored):
    cboe = CboeDesk(venue, mirrored, class_fat_fingers={"AAPL": Buffer(minimum=200_000)})
    for symbol in ("SPY", "AAPL"):
        cboe.away(ask="1.00", symbol=symbol)
    bids = ("SPY", "1.06"), ("AAPL", "1.20"), ("AAPL", "1.21")

    assert [cboe.bid(1, at, symbol=symbol).refused for symbol, at in bids] == [
        "fat-finger",
        None,
        "fat-finger",
    ]


def test_there_is_no_check_without_an_offer_or_before_the_opening_or_on_an_order(cboe):
    cboe.away(bid="0.50")
    assert cboe.bid(1, at="1.90").refused is None

    cboe.away(ask="1.00")
    assert cboe.buy(1, at="1.90", **BULK_PORT).refused is None

    cboe.phase("pre-open")
    assert cboe.bid(1, at="1.80").refused is None


def test_a_fat_finger_refusal_names_the_price_the_buffer_and_the_quote(desk):
    desk.away(bid="1.00", ask="2.00")

    assert desk.bid(1, at="2.11").refusal.text == "bid 2.11 is more than 0.10 above the best offer 2.00"
    assert desk.offer(1, at="0.94").refusal.text == "offer 0.94 is more than 0.05 below the best bid 1.00"
