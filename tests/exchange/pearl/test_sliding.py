"""Ticks, priority, and what becomes of an order that would lock or cross the away market."""

import pytest

from tests.support.pearl_trading import PearlDesk


@pytest.fixture
def pearl(make_pearl):
    pearl = make_pearl()
    pearl.away(bid="10.10", ask="10.12")
    return pearl


@pytest.mark.parametrize(
    ("at", "text"),
    [
        ("0.9999", ""),
        ("1.01", ""),
        ("1.0001", "price 1.0001 is not a multiple of the tick, 0.01"),
        ("1.005", "price 1.005 is not a multiple of the tick, 0.01"),
        ("0.99995", "price 0.99995 has more than 4 decimals"),
    ],
)
def test_the_tick_is_a_cent_or_under_a_dollar_a_hundredth_of_one(at, text):
    assert PearlDesk(close="1.00").buy(100, at=at).text == text


def test_an_away_quote_must_be_on_the_tick(desk):
    assert desk.away(bid="10.005").text == "away_bid 10.005 must be a multiple of 0.01, up to 199999.99"


def test_priority_is_working_price_then_display_then_time_and_trades_print_at_the_working_price(pearl):
    behind, hidden = pearl.buy(100, at="10.11"), pearl.buy(100, at="10.12", hidden=True)
    first, second = pearl.buy(100, at="10.12"), pearl.buy(100, at="10.15")

    assert pearl.sell(400, at="10.10").trades == [
        (first, 100, "10.12"),
        (second, 100, "10.12"),
        (hidden, 100, "10.12"),
        (behind, 100, "10.11"),
    ]


@pytest.mark.parametrize("at", ["10.12", "10.15"])
def test_an_order_that_would_lock_or_cross_works_at_the_locking_price_and_shows_a_tick_back(pearl, at):
    order = pearl.buy(100, at=at)

    assert order.moves == [(order, "10.12", "10.11")]
    assert order.events[-1].why == pearl.either("slid by the away offer 10.12", "slid by the away bid 9.88")


def test_an_order_short_of_the_away_quote_rests_at_its_limit_without_news(pearl):
    order = pearl.buy(100, at="10.11")

    assert (order.moves, order.works_at, order.shows_at) == ([], "10.11", "10.11")


def test_an_order_slides_once_by_default(pearl):
    order = pearl.buy(100, at="10.15")

    assert pearl.away(ask="10.14").moves == [(order, "10.12", "10.12")]
    assert pearl.away(ask=None).moves == []


def test_an_order_that_slides_repeatedly_follows_the_quote_to_its_limit(pearl):
    order = pearl.buy(100, at="10.15", sliding="repeatedly")

    assert pearl.away(ask="10.14").moves == [(order, "10.14", "10.13")]
    assert pearl.away(ask="10.15").moves == [(order, "10.15", "10.14")]
    assert pearl.away(ask="10.30").moves == [(order, "10.15", "10.15")]


@pytest.mark.parametrize(
    ("sliding", "at", "would"),
    [
        ("cancel-back", "10.12", "lock"),
        ("cancel-back", "10.13", "cross"),
        ("once-unless-crossing", "10.13", "cross"),
    ],
)
def test_an_order_that_asks_not_to_slide_trades_what_it_can_and_is_cancelled(pearl, sliding, at, would):
    offer = pearl.sell(100, at="10.12")

    order = pearl.buy(300, at=at, sliding=sliding)

    assert (order.fills, order.cancels) == ([(offer, 100)], [(order, 200, "cancel-back")])
    assert f"it would {would} the away market" in order.text


def test_an_order_that_objects_only_to_crossing_slides_when_it_locks(pearl):
    assert pearl.buy(100, at="10.12", sliding="once-unless-crossing").shows_at == "10.11"


def test_price_adjust_is_not_offered(desk):
    assert desk.buy(100, at="10.00", sliding="adjust-once").refused == "not-offered"


def test_a_hidden_order_may_lock_but_never_crosses(pearl):
    order = pearl.buy(100, at="10.15", hidden=True)
    assert (order.works_at, order.shows_at) == ("10.12", None)

    assert pearl.away(ask="10.11").moves == [(order, "10.11", None)]
    assert pearl.away(ask="10.20").moves == [(order, "10.15", None)]


def test_a_display_keeps_its_price_when_the_away_market_comes_to_it(pearl):
    plain, slid = pearl.buy(100, at="10.11"), pearl.buy(100, at="10.12")

    assert pearl.away(bid="10.00", ask="10.09").moves == [(slid, "10.11", "10.11")]
    assert pearl.sell(200, at="10.00").trades == [(plain, 100, "10.11"), (slid, 100, "10.11")]


def test_a_new_working_price_is_a_new_time(pearl):
    moved = pearl.buy(100, at="10.15", hidden=True)
    there = pearl.buy(100, at="10.11", hidden=True)

    pearl.away(ask="10.11")

    assert pearl.resting() == [there, moved]


def test_an_order_that_becomes_marketable_trades_at_once_as_the_taker(pearl):
    order = pearl.buy(300, at="10.15", sliding="repeatedly")
    offer = pearl.sell(100, at="10.13")

    moved = pearl.away(ask="10.14")

    assert (moved.trades, moved.moves) == ([(offer, 100, "10.13")], [(order, "10.14", "10.13")])


@pytest.mark.parametrize(
    ("side", "quote", "shown"),
    [
        ("buy", {"ask": "1.00"}, "0.9999"),
        ("sell", {"bid": "0.9999"}, "1.00"),
        ("sell", {"bid": "1.00"}, "1.01"),
    ],
)
def test_a_tick_back_is_the_next_valid_price(side, quote, shown):
    desk = PearlDesk(close="1.00")
    desk.away(**quote)

    assert desk.order(side, 100, *quote.values()).shows_at == shown


def test_an_order_with_no_price_to_show_at_is_cancelled():
    desk = PearlDesk(close="0.0001")
    desk.away(ask="0.0001")

    assert "no valid price is below 0.0001" in desk.buy(100, at="0.0001").text
