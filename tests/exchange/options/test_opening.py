import pytest

from exchange.events import AuctionEnded, AuctionStarted


@pytest.fixture(autouse=True)
def _before_the_opening(request):
    for name in {"ise", "desk"}.intersection(request.fixturenames):
        request.getfixturevalue(name).phase("pre-open")


def enter(ise, buys, sells):
    return [ise.buy(*each) for each in buys], [ise.sell(*each) for each in sells]


def test_orders_and_quotes_wait_without_trading(ise):
    answers = ise.sell(5, at="0.90"), ise.buy(5, at="1.10"), ise.buy(5), ise.quote(bid=(5, "1.00"))

    assert [(each.refused, each.fills) for each in answers] == [(None, [])] * 4


@pytest.mark.parametrize(
    "ask",
    [
        lambda ise: ise.buy(5, at="1.00", tif="ioc"),
        lambda ise: ise.buy(5, at="1.00", tif="fok"),
        lambda ise: ise.buy(5, at="1.00", post_only=True),
        lambda ise: ise.block(50, at="1.00"),
        lambda ise: ise.cross("pim", 5, at="1.00"),
    ],
    ids=["ioc", "fok", "add liquidity only", "block", "cross"],
)
def test_what_needs_continuous_trading_is_refused(desk, ask):
    assert ask(desk).refused == "not-open"


def test_the_opening_is_at_the_one_price_that_trades_the_most(ise):
    (a, b, c), (x, y, z) = enter(
        ise, [(10, "1.05"), (10, "1.02"), (10, "1.00")], [(5, "0.98"), (20, "1.02"), (10, "1.04")]
    )
    opening = ise.phase("open")

    assert (opening.prices, opening.traded) == ({"1.02"}, {a: 10, b: 10, x: 5, y: 15})
    assert ise.resting() == [c, y, z]


@pytest.mark.parametrize(
    ("buys", "sells", "price"),
    [
        ([(20, "1.10")], [(10, "1.00")], "1.10"),
        ([(5, "1.10"), (15, "1.06")], [(10, "1.00")], "1.06"),
        ([(10, "1.10")], [(20, "1.00")], "1.00"),
        ([(10, "1.10")], [(10, "1.00")], "1.05"),
        ([(10, None)], [(10, "1.00")], "1.00"),
    ],
)
def test_a_tie_goes_to_the_heavier_sides_worst_executable_price_or_else_the_midpoint(ise, buys, sells, price):
    enter(ise, buys, sells)

    assert ise.phase("open").prices == {price}


@pytest.mark.parametrize(
    ("symbol", "bid", "price"), [("SPY", "1.05", "1.03"), ("IBM", "1.15", "1.10"), ("IBM", "5.10", "3.10")]
)
def test_a_midpoint_between_ticks_is_rounded_up(desk, symbol, bid, price):
    desk.buy(10, at=bid, symbol=symbol)
    desk.sell(10, at="1.00", symbol=symbol)

    assert desk.phase("open").prices == {price}


def test_the_opening_price_stays_within_the_away_market(ise):
    ise.away(bid="0.95", ask="1.03")
    (buy,), (sell, _) = enter(ise, [(20, "1.10")], [(10, "1.00"), (10, "1.05")])
    opening = ise.phase("open")

    assert (opening.prices, opening.traded) == ({"1.03"}, {buy: 10, sell: 10})
    assert opening.cancels == [(buy, 10, "away-market")]


def test_what_the_away_market_kept_from_opening_routes_if_it_may(ise):
    ise.away(ask="1.00")
    buy, _ = ise.buy(10, at="1.10", routing="once"), ise.sell(10, at="1.05")

    assert ise.phase("open").traded == {}
    assert ise.wait().away_fills == [(buy, 10, "1.00")]


def test_market_orders_fill_first_then_better_prices_then_customers_then_pro_rata(ise):
    small, large, pmm = (
        ise.buy(10, at="1.00"),
        ise.buy(60, at="1.00"),
        ise.quote(bid=(30, "1.00"), by="PMM").bid,
    )
    customer, better, market = ise.buy(5, at="1.00", capacity="customer"), ise.buy(5, at="1.01"), ise.buy(5)
    sell = ise.sell(25, at="1.00")

    traded = ise.phase("open").traded
    assert traded.pop(sell) == 25
    assert list(traded.items()) == [(market, 5), (better, 5), (customer, 5), (large, 6), (pmm, 3), (small, 1)]


def test_a_reserve_opens_with_its_whole_size_and_then_refills(ise):
    reserve, sell = ise.buy(50, at="1.00", show=5), ise.sell(30, at="1.00")

    assert (ise.phase("open").traded, reserve.displayed) == ({reserve: 30, sell: 30}, 5)


def test_market_orders_alone_open_at_the_last_sale(ise):
    enter(ise, [(5, None)], [(5, None)])
    ise.last_sale("1.07")

    assert ise.phase("open").prices == {"1.07"}


def test_market_orders_with_no_price_to_go_by_are_cancelled(ise):
    (buy,), (sell,) = enter(ise, [(5, None)], [(5, None)])

    assert ise.phase("open").cancels == [(buy, 5, "unfilled"), (sell, 5, "unfilled")]


def test_what_is_left_of_an_opening_sweep_or_an_opening_only_order_is_cancelled(ise):
    sweep, only, day = (
        ise.sweep("buy", 10, at="1.00"),
        ise.buy(3, at="0.90", tif="opening"),
        ise.buy(3, at="0.90"),
    )
    sell = ise.sell(4, at="1.00")
    opening = ise.phase("open")

    assert opening.traded == {sweep: 4, sell: 4}
    assert (opening.cancels, ise.resting()) == (
        [(sweep, 6, "auction-over"), (only, 3, "auction-over")],
        [day],
    )


def test_an_opening_sweep_needs_an_appointment_and_a_series_that_has_not_opened(desk):
    assert desk.sweep("buy", 10, at="1.00", by="ABCD").refused == "not-permitted"
    desk.phase("open")
    assert desk.sweep("buy", 10, at="1.00").refused == "time-in-force"


def test_stops_take_no_part_in_the_opening_and_its_price_elects_them(ise):
    elected, waiting = ise.buy(5, at="0.90", stop="1.00"), ise.buy(5, at="0.90", stop="1.01")
    enter(ise, [(5, "1.00")], [(5, "1.00")])
    ise.last_sale("1.20")
    ise.phase("open")

    assert (elected.place, waiting.place) == ("book", "stop")


def test_the_opening_is_announced_and_then_reports_its_price_and_volumes(desk):
    desk.phase("open")
    (started,) = desk.phase("pre-open", "SPY").of(AuctionStarted)
    desk.buy(25)
    desk.sell(10, at="1.00")

    (ended,) = desk.phase("open").of(AuctionEnded)
    assert (ended.auction_id, ended.price, ended.matched, ended.unmatched) == (
        started.auction_id,
        10**6,
        10,
        15,
    )


def test_an_announced_opening_ends_if_the_series_closes_instead(desk):
    assert [(each.symbol, each.matched) for each in desk.phase("closed", "SPY").of(AuctionEnded)] == [
        ("SPY", 0)
    ]


def test_one_series_can_open_alone(desk):
    desk.phase("open", "IBM")

    assert [desk.buy(1, symbol=each, tif="ioc").refused for each in ("IBM", "SPY")] == [None, "not-open"]


def test_a_halted_series_opens_only_when_it_resumes(ise):
    sweep, sell = ise.sweep("buy", 5, at="1.00"), ise.sell(5, at="1.00")
    ise.halt()

    assert ise.phase("open").traded == {}
    assert ise.halt(False).traded == {sweep: 5, sell: 5}
