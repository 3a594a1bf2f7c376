from datetime import date, time, timedelta

import pytest

from exchange.events import CarriedOver, PhaseChanged
from exchange.market import Schedule
from tests.support.options_trading import EXPIRY, MONDAY, OptionsDesk, new_york

TUESDAY = MONDAY + timedelta(1)
HOUR_MS = 3_600_000


def scheduled(now):
    return OptionsDesk(schedule=Schedule(time(7, 30), time(9, 30), time(16)), now=now)


def phases(answer):
    return [each.phase for each in answer.of(PhaseChanged)]


def test_a_halt_refuses_orders_and_replaces_and_keeps_what_rests(ise):
    a, b, c = (ise.buy(5, at="1.00", capacity="customer") for _ in range(3))
    ise.halt()
    assert [each.refused for each in (ise.sell(5), a.replace(quantity=1), b.cancel())] == [
        "halted",
        "halted",
        None,
    ]

    ise.halt(False)
    assert ise.sell(10).fills == [(a, 5), (c, 5)]


def test_no_stop_is_elected_during_a_halt(ise):
    stop = ise.buy(5, at="0.90", stop="1.00")
    ise.halt()
    ise.last_sale("1.00")
    assert stop.place == "stop"

    ise.halt(False)
    assert stop.place == "book"


def test_the_close_expires_all_but_gtc_orders_and_later_gtd_ones(ise):
    day, stop, today = (
        ise.buy(1, at="0.90"),
        ise.buy(2, stop="1.50"),
        ise.buy(3, "0.90", tif="gtd", good_till=MONDAY),
    )
    gtc, later = ise.buy(4, at="0.90", tif="gtc"), ise.buy(5, at="0.90", tif="gtd", good_till=TUESDAY)

    assert ise.phase("closed").cancels == [(day, 1, "expired"), (stop, 2, "expired"), (today, 3, "expired")]
    assert ise.resting() == [gtc, later]


def test_after_the_close_an_order_can_only_be_cancelled(desk):
    gtc = desk.buy(4, at="0.90", tif="gtc")
    desk.phase("closed")

    assert [each.refused for each in (desk.buy(1), gtc.replace(quantity=1), gtc.cancel())] == [
        "closed",
        "closed",
        None,
    ]


def test_gtc_orders_carry_over_with_their_fills_and_their_time(ise):
    first, second = (ise.buy(10, at="1.00", tif="gtc", capacity="customer") for _ in range(2))
    ise.sell(4)

    assert [ise.ticket(each.order) for each in ise.next_day().of(CarriedOver)] == [first, second]
    assert ise.sell(7).fills == [(first, 6), (second, 1)]


def test_a_gtd_order_lasts_to_the_close_of_its_date(ise):
    order = ise.buy(5, at="1.00", tif="gtd", good_till=TUESDAY)

    assert (ise.next_day().cancels, ise.next_day().cancels) == ([], [(order, 5, "expired")])


def test_friday_is_followed_by_monday_and_an_order_dated_between_expires():
    desk = OptionsDesk(now="2026-12-18T10:00")
    order = desk.buy(5, at="1.00", tif="gtd", good_till=date(2026, 12, 19))

    assert (desk.next_day().cancels, desk.floor.clock.trade_date) == ([(order, 5, "expired")], MONDAY)


def test_the_next_day_catches_up_with_the_clock(desk):
    desk.wait(72 * HOUR_MS)
    desk.next_day()

    assert desk.floor.clock.trade_date == date(2026, 12, 24)


def test_yesterdays_last_sale_elects_no_stop(ise):
    ise.last_sale("1.10")
    ise.next_day()

    assert ise.buy(5, stop="1.00").place == "stop"


@pytest.mark.parametrize(
    "terms", [{"tif": "gtd"}, {"good_till": TUESDAY}, {"tif": "gtd", "good_till": date(2026, 12, 20)}]
)
def test_only_a_gtd_order_has_a_date_and_it_cannot_be_past(desk, terms):
    assert desk.buy(5, at="1.00", **terms).refused == "time-in-force"


def test_a_series_trades_on_its_expiry_date_and_takes_its_gtc_orders_with_it(desk):
    desk.set_clock(trade_date=EXPIRY)
    gtc = desk.buy(5, at="1.00", tif="gtc")

    assert desk.next_day().cancels == [(gtc, 5, "expired")]
    assert desk.buy(5, at="1.00").refused == "expired"


def test_setting_the_trade_date_expires_only_what_it_passes(desk):
    day, gtd = desk.buy(1, at="1.00"), desk.buy(2, at="1.00", tif="gtd", good_till=MONDAY)

    assert (desk.set_clock(trade_date=TUESDAY).cancels, desk.resting()) == ([(gtd, 2, "expired")], [day])


@pytest.mark.parametrize("day", ["2026-12-21", "2026-07-06"], ids=["winter", "summer"])
@pytest.mark.parametrize(
    ("at", "phase"),
    [
        ("07:29:59", "closed"),
        ("07:30", "pre-open"),
        ("09:30", "open"),
        ("15:59:59", "open"),
        ("16:00", "closed"),
    ],
)
def test_a_scheduled_venue_starts_in_the_phase_of_the_time_in_new_york(day, at, phase):
    assert scheduled(f"{day}T{at}").venue.phase == phase


@pytest.mark.parametrize("passes", ["wait", "advance"])
def test_the_schedule_opens_the_venue_on_time(passes):
    ise = scheduled("2026-12-21T09:29:59")
    buy, sell = ise.buy(5, at="1.00"), ise.sell(5, at="1.00")

    assert getattr(ise, passes)(999).events == []
    assert getattr(ise, passes)(1).traded == {buy: 5, sell: 5}


def test_advancing_the_clock_goes_through_every_phase_and_leaves_the_trade_date():
    ise = scheduled("2026-12-21T07:00")

    assert phases(ise.advance(25 * HOUR_MS)) == ["pre-open", "open", "closed", "pre-open"]
    assert (ise.floor.market_ns, ise.floor.clock.trade_date) == (new_york("2026-12-22T08:00"), MONDAY)


def test_setting_the_clock_jumps_to_that_times_phase_and_the_schedule_goes_on_from_there():
    ise = scheduled("2026-12-21T07:00")

    assert phases(ise.set_clock("2026-12-21T15:59:59")) == ["open"]
    assert (phases(ise.wait(999)), phases(ise.wait(1))) == ([], ["closed"])


def test_setting_the_clock_leaves_a_venue_without_a_schedule_as_it_is(desk):
    desk.phase("pre-open")

    assert (phases(desk.set_clock("2026-12-21T12:00")), desk.venue.phase) == ([], "pre-open")


@pytest.mark.parametrize("to", ["2026-12-21T09:00", "2026-12-21T11:00"])
def test_setting_the_clock_neither_stretches_nor_shortens_an_auction(desk, to):
    pim = desk.cross("pim", 1, at="1.00")
    desk.set_clock(to)

    assert (desk.wait(99).fills, desk.wait(1).fills) == ([], [(pim.contra, 1)])


def test_timers_fire_in_the_order_in_which_they_fall_due():
    ise = scheduled("2026-12-21T15:59:59")
    ise.wait(850)
    in_time = ise.cross("facilitation", 50, at="1.00")
    ise.wait(60)
    too_late = ise.cross("facilitation", 60, at="1.00")

    closing = ise.advance(1000)
    assert closing.traded == {in_time.agency: 50, in_time.contra: 50}
    assert closing.cancels == [(too_late.agency, 60, "auction-over"), (too_late.contra, 60, "auction-over")]
