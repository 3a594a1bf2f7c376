"""The market's clock, phases, the list of instruments, and the away market's behaviour."""

import pytest

from tests.support.control import HOUR_MS, advance, depth, fills, otto, series, set_phase
from tests.support.ise_client import ise_fix

ALL_OPEN = dict.fromkeys(("SIM", "PEARL", "ISE", "GEMX", "EDGX", "BZX"), "open")


def set_clock(exchange, **body):
    return exchange.api("PUT", "/api/clock", body)


@pytest.mark.parametrize(
    ("body", "time", "trade_date"),
    [
        ({"time": "2027-01-04T09:29:00.100"}, "2027-01-04T09:29:00.100-05:00", "2027-01-04"),
        ({"time": "2027-07-06 09:29"}, "2027-07-06T09:29:00.000-04:00", "2027-07-06"),
        ({"time": "2027-01-05T02:00:00Z"}, "2027-01-04T21:00:00.000-05:00", "2027-01-04"),
        ({"time": "2000-01-01", "trade_date": "2099-12-31"}, "2000-01-01T00:00:00.000-05:00", "2099-12-31"),
    ],
)
def test_the_clock_is_set_in_new_york_unless_told_otherwise(exchange, body, time, trade_date):
    answer = set_clock(exchange, **body)

    assert answer.pop("opened").endswith("+00:00")
    assert answer == {"time": time, "trade_date": trade_date, "day": 1, "phases": ALL_OPEN}


def test_reports_carry_the_markets_time_while_sending_time_stays_real(exchange):
    set_clock(exchange, time="2031-01-06T10:00:00")
    advance(exchange, 2 * HOUR_MS)

    report = ise_fix(exchange).rest("A", 1, 1, "1.00")

    assert (report[60][:11], report[52].startswith("20310106")) == ("20310106-17", False)
    assert exchange.api("GET", "/api/clock", user="alpha")["time"].startswith("2031-01-06T12:")


def test_a_later_trade_date_expires_what_has_had_its_last_day(exchange):
    set_clock(exchange, trade_date="2030-01-02")
    client = ise_fix(exchange)
    client.rest("GTD", 1, 1, "0.90", "59=6|432=20300103")
    client.rest("GTC", 1, 1, "0.80", "59=1")

    for day, left in (("2030-01-03", ["0.90", "0.80"]), ("2030-01-04", ["0.80"]), ("2035-01-20", [])):
        set_clock(exchange, trade_date=day)
        assert list(depth(exchange)) == left


def test_a_scheduled_venue_follows_the_clock(start_exchange):
    exchange = start_exchange(
        changes={"venues.ISE.schedule": {"pre_open": "7:30", "open": "9:30", "close": "16:00"}}
    )

    answers = [
        set_clock(exchange, time="2027-01-04T07:00"),
        *(advance(exchange, n * HOUR_MS) for n in (1, 2, 7)),
    ]

    assert [each["phases"]["ISE"] for each in answers] == ["closed", "pre-open", "open", "closed"]
    assert {each["phases"]["GEMX"] for each in answers} == {"open"}


def test_one_series_can_wait_for_its_own_opening(exchange):
    broker = otto(exchange)
    assert set_phase(exchange, "pre-open")["phase"] == "pre-open"
    for instrument in (1, 2):
        broker.buy(f"B{instrument}", instrument=instrument)
        broker.sell(f"S{instrument}", instrument=instrument)
    assert {name for name, _, _ in fills(broker)} == {"B2", "S2"}

    set_phase(exchange, "open")
    assert {name for name, _, _ in fills(broker)} == {"B1", "S1"}


def test_closing_a_venue_closes_all_its_series_and_no_other_venue(exchange):
    otto(exchange).rest("A")

    assert exchange.api("PUT", "/api/venues/ISE/phase", {"phase": "closed"}) == {"phase": "closed"}

    assert depth(exchange) == {}
    assert {each["phase"] for each in exchange.api("GET", "/api/venues/ISE/instruments")} == {"closed"}
    assert exchange.api("GET", "/api/clock")["phases"] == ALL_OPEN | {"ISE": "closed"}


def test_any_user_can_list_a_venues_instruments(exchange):
    exchange.api("POST", f"{series(8, 'gemx')}/halt")
    options, equities = (
        exchange.api("GET", f"/api/venues/{name}/instruments", user="bravo") for name in ("GEMX", "SIM")
    )

    assert equities[0] == {"symbol": "AAPL", "phase": "open", "halted": False, "round_lot": 100}
    assert [each["id"] for each in options] == list(range(1, 13))
    assert options[7] == {
        "symbol": "SPY350119P00105000",
        "phase": "open",
        "halted": True,
        "id": 8,
        "underlying": "SPY",
        "class_id": 2,
        "expiry": "2035-01-19",
        "type": "put",
        "strike": "105.00",
        "ticks": "penny-all",
    }


@pytest.mark.parametrize(("then", "traded", "resting"), [("fill", [("A", 4, "1.00")], 6), ("fade", [], 10)])
def test_the_away_market_holds_an_order_until_told_to_fill_or_fade(exchange, then, traded, resting):
    market = f"{series()}/market"
    exchange.api("PUT", market, {"away_ask": "1.00", "away_ask_size": 4, "away_behaviour": "hold"})
    broker = otto(exchange)
    broker.rest("A", protection="N")
    advance(exchange)
    assert (fills(broker), depth(exchange)) == ([], {})

    assert exchange.api("PUT", market, {"away_behaviour": then})["away_behaviour"] == then
    advance(exchange)

    assert (fills(broker), depth(exchange)) == (traded, {"1.00": resting})
    assert exchange.api("GET", market)["away_ask"] is None


@pytest.mark.parametrize(
    ("route", "body", "status", "cause"),
    [
        ("PUT /api/clock", {}, 400, "give time, trade_date or both"),
        *(
            (
                "PUT /api/clock",
                {"time": each},
                400,
                'written as "2026-12-21T09:29:00", in a year from 2000 to 2099',
            )
            for each in (
                "09:30",
                "1999-12-31T23:59",
                "2000-01-01T00:00Z",
                "9999-12-31T23:59-12:00",
                "0001-01-01T00:00Z",
            )
        ),
        *(
            ("PUT /api/clock", {"trade_date": each}, 400, 'written as "2026-12-21"')
            for each in ("2027-02-30", "1/4/2027", "2027-01-04T23:00-08:00", "2100-01-01")
        ),
        ("POST /api/clock/advance", {}, 400, "milliseconds is missing"),
        ("POST /api/clock/advance", {"milliseconds": 604_800_001}, 400, "from 1 to 604,800,000"),
        ("PUT /api/venues/ISE/phase", {}, 400, "phase is missing"),
        (
            "PUT /api/venues/ISE/phase",
            {"phase": "halted"},
            400,
            "must be pre-open, early, open, late or closed",
        ),
        ("PUT /api/venues/SIM/phase", {"phase": "closed"}, 400, "SIM has no opening or close"),
        (
            "PUT /api/venues/SIM/instruments/AAPL/phase",
            {"phase": "closed"},
            400,
            "SIM has no opening or close",
        ),
        ("PUT /api/venues/NYSE/phase", {"phase": "open"}, 404, "there is no venue 'NYSE'"),
        ("PUT /api/venues/ISE/instruments/AAPL/phase", {"phase": "open"}, 404, "ISE does not list AAPL"),
        ("GET /api/venues/NYSE/instruments", None, 404, "there is no venue 'NYSE'"),
        (f"PUT {series()}/market", {"away_behaviour": "slow"}, 400, "must be fill, fade or hold"),
        (f"PUT {series()}/market", {"away_bid": "1.005"}, 400, "must be in whole cents"),
    ],
)
def test_a_bad_request_is_refused_with_its_cause(exchange, route, body, status, cause):
    got, answer = exchange.call(*route.split(), body)

    assert (got, cause in answer["error"]) == (status, True), answer


@pytest.mark.parametrize(
    "time", ["2000-01-01T00:00", "2099-12-31T23:59:59", "2027-03-14T02:30", "2027-11-07T01:30"]
)
def test_the_server_runs_on_at_the_edges_of_time(exchange, time):
    set_clock(exchange, trade_date="2030-01-02")
    broker = otto(exchange)
    broker.cross("X")
    broker.expect("x")

    set_clock(exchange, time=time)
    advance(exchange, 7 * 24 * HOUR_MS)

    assert exchange.api("POST", "/api/next-day") == {"day": 2}
    exchange.sqf().login(1).expect("AS", event="O")


def test_clearing_the_away_markets_behaviour_returns_it_to_filling(exchange):
    answers = [exchange.api("PUT", f"{series()}/market", {"away_behaviour": each}) for each in ("hold", None)]

    assert [each["away_behaviour"] for each in answers] == ["hold", "fill"]
