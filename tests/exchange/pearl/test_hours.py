"""The opening, the early, regular and late hours, and the times in force that go with them."""

from datetime import time

import pytest

from exchange.events import Filled, PhaseChanged
from exchange.market import Schedule
from tests.support.pearl_trading import PearlDesk

HOURS = Schedule(time(3, 30), time(9, 30), time(16), early=time(4), late_close=time(20))
MINUTE = 60_000
RHO = {"tif": "regular-hours"}


@pytest.fixture
def early(make_pearl):
    pearl = make_pearl()
    pearl.phase("early")
    pearl.away(bid="10.00", ask="10.05")
    return pearl


def test_the_opening_crosses_at_the_midpoint_in_time_order_whatever_the_limits(early):
    first, second = early.buy(100, at="10.03", **RHO), early.buy(300, **RHO)
    sale = early.sell(250, at="10.00", **RHO)
    assert (sale.fills, early.resting()) == ([], [])

    opening = early.phase("open")

    assert opening.trades == [(first, 100, "10.025"), (second, 150, "10.025")]
    assert {each.source for each in opening.of(Filled)} == {"opening"}
    assert opening.cancels == [(second, 150, "unfilled")]


def test_what_does_not_cross_enters_the_book_in_time_order(early):
    there = early.buy(100, at="10.01")
    a, b = early.buy(100, at="10.01", **RHO), early.buy(100, at="10.01", **RHO)
    early.sell(150, at="10.01", **RHO)

    assert early.phase("open").trades == [(there, 100, "10.01"), (a, 50, "10.01")]
    assert early.resting() == [a, b]


def test_the_books_own_quote_counts_toward_the_midpoint_but_its_orders_do_not_cross(early):
    bid = early.buy(100, at="10.03")
    order = early.buy(100, **RHO)
    early.sell(100, **RHO)

    assert (early.phase("open").trades, early.resting()) == ([(order, 100, "10.04")], [bid])


@pytest.mark.parametrize("quote", [{"ask": None}, {"bid": "10.06"}])
def test_without_a_midpoint_there_is_no_cross(early, quote):
    early.away(**quote)
    early.buy(100, at="10.10", **RHO)
    early.sell(100, at="10.00", **RHO)

    assert all(each.source is None for each in early.phase("open").of(Filled))
    assert early.venue.books["XYZ"].held == {}


def test_a_reserve_crosses_whole_and_shows_a_full_display_afterwards(early):
    order = early.buy(1000, at="10.03", max_floor=200, **RHO)
    early.sell(650, **RHO)

    assert early.phase("open").fills == [(order, 650)]
    assert (order.displayed, order.reserve) == (200, 150)


def test_a_post_only_order_takes_part_in_the_cross(early):
    sale = early.sell(100, **RHO)
    early.buy(100, at="10.03", post_only=True, **RHO)

    assert early.phase("open").trades == [(sale, 100, "10.025")]


def test_an_order_with_a_minimum_sits_the_cross_out(early):
    order = early.buy(300, at="10.04", minimum_quantity=200, **RHO)
    early.sell(300, **RHO)

    assert early.phase("open").trades == [(order, 300, "10.04")]


@pytest.mark.parametrize(
    ("action", "left", "traded"),
    [("cancel-newest", 200, 0), ("cancel-oldest", 0, 300), ("cancel-both", 0, 0), ("decrement", 0, 100)],
)
def test_self_trade_prevention_acts_in_the_opening(early, action, left, traded):
    own = early.buy(200, at="10.03", self_trade=action, **RHO)
    other = early.buy(300, at="10.03", by="WXYZ", **RHO)
    early.sell(300, self_trade=action, **RHO)

    early.phase("open")

    assert (own.leaves, other.leaves) == (left, 300 - traded)


def test_a_waiting_order_can_be_cancelled_killed_or_replaced(early):
    cancelled, larger, smaller = (early.buy(200, at="10.03", **RHO) for _ in range(3))
    early.buy(200, at="10.03", by="WXYZ", **RHO)
    cancelled.cancel()
    early.kill("WXYZ")
    larger.replace(quantity=300)
    smaller.replace(quantity=100)
    early.sell(1000, **RHO)

    assert early.phase("open").fills == [(smaller, 100), (larger, 300)]


def test_a_halted_stock_opens_when_the_halt_ends(early):
    order = early.buy(100, **RHO)
    early.sell(100, **RHO)
    early.halt()

    assert early.phase("open").fills == []
    assert early.halt(False).trades == [(order, 100, "10.025")]


def test_turning_the_day_back_takes_regular_hours_orders_out_of_the_book(pearl):
    regular, day = pearl.buy(100, at="10.00", **RHO), pearl.buy(100, at="10.00")

    pearl.phase("early")
    assert pearl.resting() == [day]
    pearl.phase("open")
    assert pearl.resting() == [day, regular]


@pytest.mark.parametrize(
    ("terms", "outcomes"),
    [
        ({"tif": "day"}, "waiting book book closed closed"),
        ({"tif": "regular-hours"}, "waiting waiting book closed closed"),
        ({"tif": "extended"}, "waiting book book book closed"),
        ({"tif": "gtt", "until": "2026-12-21T19:00"}, "waiting book book book closed"),
        ({"tif": "ioc"}, "not-open done done done closed"),
        ({"tif": "fok"}, "not-open done done done closed"),
        ({"intermarket_sweep": True}, "not-open book book closed closed"),
        ({"at": None}, "not-open not-open done closed closed"),
        ({"at": None, "tif": "regular-hours"}, "waiting waiting done closed closed"),
    ],
)
def test_each_time_in_force_has_its_hours(desk, terms, outcomes):
    found = []
    for phase in ("pre-open", "early", "open", "late", "closed"):
        desk.phase(phase)
        order = desk.buy(100, **{"at": "10.00"} | terms)
        found.append(order.refused or order.place or "done")

    assert found == outcomes.split()


def test_a_schedule_runs_the_day_and_each_order_ends_with_its_hours(make_pearl):
    pearl = make_pearl(schedule=HOURS, now="2026-12-21T03:29")
    assert pearl.buy(100, at="10.00").text == "XYZ is closed on PEARL"
    pearl.wait(MINUTE)
    day, regular, extended = (
        pearl.buy(100, at="10.00", tif=tif) for tif in ("day", "regular-hours", "extended")
    )

    for minutes, phase, resting, expired in (
        (30, "early", [day, extended], []),
        (330, "open", [day, extended, regular], []),
        (390, "late", [extended], [day, regular]),
        (240, "closed", [], [extended]),
        (450, "pre-open", [], []),
    ):
        assert pearl.wait(minutes * MINUTE - 1).events == []
        turn = pearl.wait(1)
        assert [each.phase for each in turn.of(PhaseChanged)] == [phase]
        assert (pearl.resting(), turn.cancels) == (resting, [(each, 100, "expired") for each in expired])


def test_a_schedule_without_early_or_late_hours_has_neither():
    desk = PearlDesk(schedule=Schedule(time(8), time(9, 30), time(16)), now="2026-12-21T08:00")

    assert [each.phase for each in desk.advance(600 * MINUTE).of(PhaseChanged)] == ["open", "closed"]


@pytest.mark.parametrize("phase", ["pre-open", "open"])
def test_a_good_till_time_order_expires_at_its_time_even_after_a_replace(desk, phase):
    desk.phase(phase)
    order = desk.buy(100, at="10.00", tif="gtt", until="2026-12-21T10:05")
    order.replace(at="10.01")

    assert desk.wait(5 * MINUTE - 1).events == []
    expiry = desk.wait(1)
    assert (expiry.cancels, expiry.text) == ([(order, 100, "expired")], "its expiry time has come")


def test_an_expiry_time_goes_by_the_markets_clock(desk):
    soon, later = (
        desk.buy(100, at="10.00", tif="gtt", until=f"2026-12-21T{at}") for at in ("11:00", "12:00")
    )

    assert desk.set_clock("2026-12-21T11:59").cancels == [(soon, 100, "expired")]
    assert desk.wait(MINUTE).cancels == [(later, 100, "expired")]


@pytest.mark.parametrize(
    ("terms", "text"),
    [
        ({"tif": "gtt"}, "a good till time order needs an expiry time"),
        ({"until": "2026-12-21T11:00"}, "an order whose time in force is day has no expiry time"),
        ({"tif": "gtt", "until": "2026-12-21T10:00"}, "has passed: it is 2026-12-21 10:00:00 in New York"),
    ],
)
def test_an_expiry_time_must_be_ahead_and_on_a_good_till_time_order(desk, terms, text):
    assert text in desk.buy(100, at="10.00", **terms).text


def test_no_order_outlasts_the_day(pearl):
    orders = [
        pearl.buy(100, at="10.00", tif="extended"),
        pearl.buy(100, at="10.00", peg="midpoint"),
        pearl.buy(100, at="10.00", tif="gtt", until="2026-12-23T10:00"),
    ]

    assert pearl.next_day().cancels == [(order, 100, "expired") for order in orders]
    assert pearl.buy(100, at="10.00").place == "book"
