import pytest

from tests.support.options_trading import OptionsDesk


@pytest.mark.parametrize("terms", [{}, {"at": "1.50", "tif": "ioc"}], ids=["market", "immediate or cancel"])
def test_an_immediate_order_walks_the_book_and_never_rests(ise, terms):
    a, b = ise.sell(5, at="1.00"), ise.sell(5, at="1.50")
    order = ise.buy(12, **terms)

    assert order.trades == [(a, 5, "1.00"), (b, 5, "1.50")]
    assert order.cancels == [(order, 2, "unfilled")]


@pytest.mark.parametrize("terms", [{"tif": "fok"}, {"tif": "ioc", "all_or_none": True}], ids=str)
def test_all_or_none_fills_whole_from_displayed_and_hidden_size_or_not_at_all(ise, terms):
    reserve, worse = ise.sell(10, at="1.00", show=2), ise.sell(5, at="1.01")

    too_large = ise.buy(16, at="1.01", **terms)
    assert (too_large.fills, too_large.cancels) == ([], [(too_large, 16, "unfilled")])
    assert ise.buy(15, at="1.01", **terms).fills == [(reserve, 2), (reserve, 8), (worse, 5)]


def test_all_or_none_counts_nothing_behind_the_away_market_and_never_routes(ise):
    ise.sell(5, at="1.00")
    ise.sell(5, at="1.02")
    ise.away(ask="1.01")
    order = ise.buy(10, at="1.02", tif="fok", routing="once")

    assert (order.fills, order.cancels) == ([], [(order, 10, "unfilled")])


def test_a_stop_is_out_of_the_book_until_a_trade_at_its_price_elects_it(ise):
    stop = ise.buy(5, stop="1.01")
    near, at_stop = ise.sell(1, at="1.00"), ise.sell(10, at="1.01")

    assert ise.buy(1, at="1.00").fills == [(near, 1)]
    assert ise.resting() == [at_stop]
    assert ise.buy(1, at="1.01").fills == [(at_stop, 1), (at_stop, 5)]
    assert stop.leaves == 0


@pytest.mark.parametrize(
    ("happens", "place"),
    [
        (lambda ise: ise.buy(1, at="1.00"), "book"),
        (lambda ise: ise.quote(bid=(1, "1.00")), "book"),
        (lambda ise: ise.last_sale("1.00"), "book"),
        (lambda ise: ise.buy(1, at="0.99"), "stop"),
        (lambda ise: ise.sell(1, at="1.00"), "stop"),
        (lambda ise: ise.away(bid="1.00"), "stop"),
    ],
    ids=["bid", "quoted bid", "sale elsewhere", "lower bid", "offer", "away bid"],
)
def test_a_buy_stop_limit_is_elected_by_this_venues_bid_or_by_a_sale_anywhere(ise, happens, place):
    stop = ise.buy(5, at="0.90", stop="1.00")
    happens(ise)

    assert stop.place == place


def test_a_stop_that_the_last_sale_has_already_reached_is_elected_on_arrival(ise):
    ise.last_sale("1.05")
    offer = ise.sell(5, at="1.10")

    assert ise.buy(5, stop="1.00").fills == [(offer, 5)]


def test_stops_elected_together_arrive_oldest_first_and_may_elect_others(ise):
    a, b, c = (ise.sell(1, at=at) for at in ("1.02", "1.03", "1.04"))
    last, older, newer = (ise.buy(1, stop=at) for at in ("1.03", "1.01", "1.00"))

    assert list(ise.last_sale("1.01").traded) == [a, older, b, newer, c, last]


def test_a_stop_can_be_replaced_and_cancelled_before_it_is_elected(ise):
    stop = ise.buy(5, stop="1.00")
    stop.replace(stop="1.05")
    ise.last_sale("1.00")

    assert stop.cancel().cancels == [(stop, 5, "requested")]


def test_a_reserve_refills_when_its_display_is_used_up_and_goes_to_the_back(ise):
    reserve, other = (
        ise.sell(25, at="1.00", show=10, capacity="customer"),
        ise.sell(5, at="1.00", capacity="customer"),
    )

    assert (ise.buy(6, at="1.00").fills, reserve.displayed) == ([(reserve, 6)], 4)
    assert (ise.buy(4, at="1.00").fills, reserve.displayed) == ([(reserve, 4)], 10)
    assert ise.buy(15, at="1.00").fills == [(other, 5), (reserve, 10)]
    assert reserve.displayed == 5


def test_a_reserve_can_refill_after_each_trade(ise):
    reserve, other = ise.sell(25, at="1.00", show=10, refill=(10, 10, True)), ise.sell(1, at="1.00")
    ise.buy(1, at="1.00")

    assert (reserve.displayed, ise.resting()) == (10, [other, reserve])


def test_an_incoming_reserve_trades_its_whole_size_and_then_shows_its_display(ise):
    offer = ise.sell(30, at="1.00")
    reserve = ise.buy(50, at="1.00", show=10)

    assert (reserve.fills, reserve.displayed, reserve.leaves) == ([(offer, 30)], 10, 20)


def test_a_replace_may_take_a_reserve_down_to_its_display(ise):
    reserve = ise.sell(50, at="1.00", show=10)
    reserve.replace(quantity=8)

    assert (reserve.displayed, reserve.leaves) == (8, 8)


def refills(seed):
    ise, sizes = OptionsDesk(seed=seed), []
    reserve = ise.sell(10_000, at="1.00", show=10, refill=(7, 13))
    for _ in range(200):
        ise.buy(reserve.displayed, at="1.00")
        sizes.append(reserve.displayed)
    return sizes


def test_random_refills_cover_their_whole_range_and_no_more():
    assert set(refills(seed=1)) == {7, 8, 9, 10, 11, 12, 13}


def test_random_refills_follow_the_seed():
    assert refills(seed=1) == refills(seed=1) != refills(seed=2)


OFFERS = {"here": lambda ise: ise.sell(5, at="1.00"), "away": lambda ise: ise.away(ask="1.00")}


@pytest.mark.parametrize("offer", OFFERS)
@pytest.mark.parametrize("at", ["1.00", "1.05"])
def test_add_liquidity_only_is_cancelled_if_it_would_lock_or_cross(ise, offer, at):
    OFFERS[offer](ise)
    order = ise.buy(5, at, post_only=True)

    assert (order.fills, order.cancels) == ([], [(order, 5, "post-only")])


@pytest.mark.parametrize("offer", OFFERS)
def test_add_liquidity_only_may_step_back_a_tick_instead_and_stays_there(ise, offer):
    OFFERS[offer](ise)
    order = ise.buy(5, at="1.05", post_only=True, reprice=True)
    ise.away(ask="1.10")

    assert ise.sell(5, at="0.90").trades == [(order, 5, "0.99")]


@pytest.mark.parametrize(
    ("side", "other", "at", "works_at"),
    [("buy", "sell", "3.00", "2.95"), ("sell", "buy", "3.00", "3.10"), ("sell", "buy", "2.95", "3.00")],
)
def test_the_step_back_is_one_tick_of_the_class(desk, side, other, at, works_at):
    desk.order(other, 5, at, symbol="IBM")
    order = desk.order(side, 5, at, symbol="IBM", post_only=True, reprice=True)

    assert desk.order(other, 5, None, symbol="IBM").trades == [(order, 5, works_at)]


def test_add_liquidity_only_is_cancelled_where_there_is_no_price_to_step_back_to(desk):
    desk.sell(5, at="0.01")
    order = desk.buy(5, at="0.01", post_only=True, reprice=True)

    assert order.cancels == [(order, 5, "post-only")]


def test_add_liquidity_only_may_lock_the_away_market_as_an_intermarket_sweep(ise):
    ise.away(ask="1.00")

    assert ise.buy(5, at="1.00", post_only=True, intermarket_sweep=True).place == "book"
