"""EDGX and BZX through the control API: adjusted prices, bulk quotes, lockouts and the ticket."""

import pytest

from tests.support import control
from tests.support.boe_client import bid, boe, offer
from tests.support.control import SYMBOLS, series
from tests.support.ticket import ORDERS, blotter, columns, news, order_on, place

BUY = order_on("EDGX", SYMBOLS[1], 10, "1.05")
PRICES = ("price", "ranked_price", "shown_price")


def offer_away(exchange, price, venue="edgx"):
    exchange.api("PUT", f"{series(venue=venue)}/market", {"away_ask": price})


def quoting(exchange, *entries):
    maker = boe(exchange, "123A01", "edgx-boe-bulk").login()
    maker.quote("Q1", *entries)
    maker.drain()
    return maker


@pytest.mark.parametrize(
    ("venue", "sliding", "at_first", "later"),
    [
        ("EDGX", None, ("0.99", "0.99"), ("1.00", "1.00")),
        ("EDGX", "adjust-repeatedly", ("0.99", "0.99"), ("1.02", "1.02")),
        ("BZX", None, ("1.00", "0.99"), ("1.00", "1.00")),
        ("BZX", "adjust-once", ("0.99", "0.99"), ("1.00", "1.00")),
    ],
)
def test_the_blotter_follows_an_order_that_the_away_offer_holds_back(
    exchange, venue, sliding, at_first, later
):
    offer_away(exchange, "1.00", venue)
    order = place(exchange, BUY, venue=venue, sliding=sliding)
    assert columns([order], *PRICES) == [("1.05", *at_first)]
    assert "1.00" in order["why"]

    offer_away(exchange, "1.03", venue)

    assert blotter(exchange, *PRICES) == [("1.05", *later)]
    assert [name for name, _ in news(exchange)] == ["NewOrder", "Accepted", "Repriced", "Repriced"]


def test_an_all_or_none_order_is_ranked_and_never_shown(exchange):
    offer_away(exchange, "1.00")

    order = place(exchange, BUY, all_or_none=True)

    assert columns([order], *PRICES, "hidden") == [("1.05", "1.00", None, 10)]
    depth = exchange.api("GET", f"{series(venue='edgx')}/depth", user="bravo")
    assert (depth["bids"], depth["market"]["protected_bid"]) == ([], None)


def test_the_ticket_enters_reserves_minimums_stops_and_dated_orders(exchange):
    exchange.api("PUT", "/api/clock", {"time": "2027-01-04T10:00:00"})
    place(exchange, BUY, max_floor=4, display_range=1, time_in_force="gtd", expires="2027-01-05T12:00:00")
    place(exchange, BUY, venue="ISE", time_in_force="gtd", good_till="2027-01-05")
    place(exchange, BUY, stop_price="2.00")
    short = place(exchange, BUY, "bravo", side="sell", quantity=20, time_in_force="ioc", minimum_quantity=11)
    assert columns([short], "status", "filled") == [("cancelled", 0)]

    exchange.api("POST", "/api/next-day")

    assert sorted(blotter(exchange, "venue", "displayed", "hidden")) == [("EDGX", 4, 6), ("ISE", 10, 0)]


def test_a_bulk_quote_is_listed_with_its_reason_for_its_owner_and_staff_alone(exchange):
    offer_away(exchange, "1.00")
    quoting(exchange, bid("1.02", 10), offer("1.20", 5))

    def listed(user):
        return exchange.api("GET", f"{series(venue='edgx')}/orders", user=user)

    assert columns(listed("staff"), "kind", "port", "client_id", *PRICES) == [
        ("quote", "edgx-boe-bulk", None, "1.02", "0.99", "0.99"),
        ("quote", "edgx-boe-bulk", None, "1.20", "1.20", "1.20"),
    ]
    assert [bool(each["why"]) for each in listed("maker1")] == [True, False]
    assert listed("maker2") == listed("clear1") == []


def test_a_kill_and_its_audit_count_bulk_quotes_as_quotes(exchange):
    quoting(exchange, bid("0.90", 10), offer("1.20", 5))
    place(exchange, BUY, "maker1", capacity="firm")
    target = {"venue": "EDGX", "identifier": "123A", "interest": "both"}

    assert columns(exchange.api("POST", "/api/kill-switch/preview", target), "orders", "quotes") == [(1, 1)]
    notices = control.kill(exchange, "maker1", "quotes", "edgx", identifier="123A")

    assert columns(notices, "orders_cancelled", "quotes_cancelled") == [(0, 1)]
    assert (
        columns(exchange.api("GET", "/api/audit/1")["cancelled"], "kind", "client_id")
        == [("quote", None)] * 2
    )
    assert control.depth(exchange, venue="edgx") == {"1.05": 10}


def test_lockouts_show_to_their_member_and_staff_until_the_next_day(exchange):
    purger = boe(exchange, port="edgx-boe-purge").login()
    purger.purge("FML", ClearingFirm="ABCD", RiskRoot="SPY")
    purger.purge("FML", [7], ClearingFirm="ABCD")
    purger.purge("FML", ClearingFirm="ABCE")
    purger.drain()

    def listed(user):
        return columns(exchange.api("GET", "/api/lockouts", user=user), "identifier", "underlying", "group")

    assert (
        listed("alpha") == listed("staff") == [("ABCD", None, 7), ("ABCD", "SPY", None), ("ABCE", None, None)]
    )
    assert listed("bravo") == []
    exchange.api("POST", "/api/next-day")
    assert listed("staff") == []


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"sliding": "once"}, "must be one of adjust-once, adjust-repeatedly, cancel-back on EDGX"),
        ({"venue": "BZX", "all_or_none": True}, "all_or_none is not offered on BZX"),
        ({"venue": "ISE", "routing": "once"}, "routing is not offered on ISE"),
        ({"peg": "midpoint"}, "peg is not offered on EDGX"),
        ({"time_in_force": "gtd", "good_till": "2030-01-04"}, "good_till is not offered on EDGX"),
        ({"venue": "ISE", "time_in_force": "gtd"}, "good_till is required with time_in_force gtd"),
        ({"time_in_force": "extended"}, "must be one of day, ioc, fok, gtc, gtd, opening on EDGX"),
    ],
    ids=str,
)
def test_an_instruction_of_another_venue_is_refused(exchange, changes, cause):
    status, answer = exchange.call("POST", ORDERS, BUY | changes, "alpha")

    assert status == 400
    assert cause in answer["error"]


@pytest.mark.parametrize(
    ("route", "body", "cause"),
    [
        ("/api/venues/EDGX/phase", {"phase": "early"}, "early"),
        (f"{series()}/phase", {"phase": "late"}, "late"),
        (f"{series(venue='bzx')}/market", {"short_sale_test": True}, "short"),
    ],
)
def test_an_options_venue_has_no_early_or_late_hours_and_no_short_sale_test(exchange, route, body, cause):
    status, answer = exchange.call("PUT", route, body)

    assert status == 400
    assert cause in answer["error"]
    assert set(exchange.api("GET", "/api/clock")["phases"].values()) == {"open"}
