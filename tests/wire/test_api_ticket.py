"""The order ticket, its blotter and its kill, against real clients."""

import json

import pytest

from tests.support import control
from tests.support.control import SLOW, SYMBOLS
from tests.support.ise_client import ise_fix
from tests.support.ouch_client import TEN
from tests.support.process import run
from tests.support.ticket import ORDERS, blotter, columns, messages, place

KILL = "/api/ticket/kill"
STOCK = {"venue": "SIM", "symbol": "AAPL", "side": "buy", "quantity": 100, "price": "10.00"}
OPTION = {"venue": "ISE", "symbol": SYMBOLS[1], "side": "buy", "quantity": 10, "price": "1.00"}


def enter(exchange, usual=OPTION, user="alpha", **changes):
    return place(exchange, usual, user, **changes)


def check_refused(answer, status, cause):
    assert answer[0] == status, answer
    assert cause in answer[1]["error"]


def test_a_stock_order_trades_at_once_and_then_rests(exchange):
    seller = exchange.ouch().login()
    seller.rest(1, "S", 100, TEN - 100)

    order = enter(exchange, STOCK, quantity=300)

    seller.expect("E", ref=1, quantity=100, price=TEN - 100)
    assert columns([order], "identifier", "status", "filled", "leaves") == [("ABCD", "open", 100, 200)]
    seller.sell(2, 200, TEN)
    seller.drain()
    assert blotter(exchange, "status", "leaves", "average_price") == [("filled", 0, "9.996667")]


@pytest.mark.parametrize(("capacity", "filled"), [(None, 10), ("firm", 5)])
def test_an_options_order_is_a_priority_customers_unless_it_says_otherwise(exchange, capacity, filled):
    other = control.otto(exchange, "WXYZ01")
    other.rest("FIRST", capacity="F")
    enter(exchange, capacity=capacity, identifier="ABCE")

    other.sell("TAKE", 10)
    other.drain()

    assert blotter(exchange, "identifier", "filled") == [("ABCE", filled)]


@pytest.mark.parametrize(
    ("order", "filled"),
    [
        (STOCK | {"time_in_force": "ioc", "quantity": 300}, 100),
        (STOCK | {"time_in_force": "fok", "quantity": 300}, 0),
        (STOCK | {"price": None, "quantity": 300}, 100),
        (OPTION | {"time_in_force": "ioc"}, 4),
        (OPTION | {"time_in_force": "fok"}, 0),
    ],
)
def test_what_cannot_rest_is_cancelled_and_says_why(exchange, order, filled):
    exchange.ouch().login().rest(1, "S")
    control.sqf(exchange).quote(1, 4, "0.90", "1.00", 4)

    answer = enter(exchange, order)

    assert columns([answer], "status", "filled", "leaves") == [("cancelled", filled, 0)]
    assert answer["detail"]


def test_an_order_is_not_routed_but_cancelled_at_a_better_away_price(exchange):
    exchange.api("PUT", f"{control.series()}/market", {"away_ask": "0.99"})

    answer = enter(exchange)

    assert (answer["status"], "0.99" in answer["detail"]) == ("cancelled", True)


@pytest.mark.parametrize(
    ("order", "status", "cause"),
    [
        (STOCK | {"venue": "NYSE"}, 404, "no venue 'NYSE'"),
        (STOCK | {"venue": None}, 400, "venue is missing"),
        (STOCK | {"identifier": "WXYZ"}, 403, "does not belong to ALPHA"),
        (STOCK | {"symbol": "€"}, 400, "printable ASCII"),
        (STOCK | {"symbol": "A" * 41}, 400, "1 to 40"),
        (STOCK | {"symbol": "A B"}, 404, "without spaces"),
        (STOCK | {"side": "long"}, 400, 'side is "long"'),
        (STOCK | {"quantity": None}, 400, "quantity is missing"),
        (STOCK | {"quantity": 1.5}, 400, "a whole number"),
        (STOCK | {"quantity": 10**9}, 400, "quantity"),
        (STOCK | {"price": 10}, 400, "a price in a string"),
        (STOCK | {"price": "10.00001"}, 400, "10.00001"),
        (STOCK | {"price": "999999999"}, 400, "price"),
        (STOCK | {"time_in_force": "gtc"}, 400, "one of day, ioc, fok on SIM"),
        (STOCK | {"capacity": "firm"}, 400, "capacity is not offered on SIM"),
        (STOCK | {"qty": 1}, 400, "unknown key 'qty'"),
        (OPTION | {"symbol": "AAPL"}, 404, "ISE does not list AAPL"),
        (OPTION | {"side": "sell-short"}, 400, "buy or sell on ISE"),
        (OPTION | {"price": "3.01"}, 400, "3.01"),
        (OPTION | {"price": "999999999"}, 400, "price"),
        (OPTION | {"quantity": 10**9}, 400, "quantity"),
        (OPTION | {"capacity": "king"}, 400, 'capacity is "king"'),
        (OPTION | {"capacity": "market-maker"}, 400, "market maker"),
        (OPTION | {"time_in_force": "opening"}, 400, "open"),
    ],
)
def test_a_bad_order_is_refused_with_its_cause(exchange, order, status, cause):
    check_refused(exchange.call("POST", ORDERS, order, "alpha"), status, cause)

    assert blotter(exchange) == []


@pytest.mark.parametrize("user", ["staff", "clear1"])
def test_a_user_without_an_identifier_has_no_ticket(exchange, user):
    check_refused(exchange.call("POST", ORDERS, STOCK, user), 403, f"{user} has none")


def test_only_its_member_can_cancel_an_order_and_only_once(exchange):
    route = f"{ORDERS}/{enter(exchange)['client_id']}"

    check_refused(exchange.call("DELETE", route, user="bravo"), 404, "the ticket of BRAVO has no order")
    assert exchange.api("DELETE", route, user="alpha")["status"] == "cancelled"
    check_refused(exchange.call("DELETE", route, user="alpha"), 400, "cancelled")
    assert control.depth(exchange) == {}


def test_the_tickets_traffic_shows_as_messages_and_in_the_journal(exchange):
    name = enter(exchange)["client_id"]
    exchange.call("POST", ORDERS, OPTION | {"symbol": "NONE"}, "alpha")
    exchange.api("POST", KILL, {"venue": "ISE", "identifier": "ABCE"}, "alpha")
    exchange.api("DELETE", f"{ORDERS}/{name}", user="alpha")

    said = ["NewOrder", "Accepted", "NewOrder", "Rejected", "Note", "Kill", "KillProcessed"]
    assert [line["name"] for line in messages(exchange)] == [*said, "Cancel", "Cancelled"]
    assert columns(messages(exchange, "refusals=true"), "reason") == [("ISE does not list NONE",)]
    life = exchange.api("GET", f"/api/sessions/ticket/ALPHA/order?name={name}", user="alpha")
    assert [line["name"] for line in life] == ["NewOrder", "Accepted", "Cancel", "Cancelled"]
    shown = run("journal", "--data", exchange.data, "--port", "ticket", "--json").stdout.splitlines()
    lines = [line for line in map(json.loads, shown) if line["kind"] != "command"]
    assert [line["name"] for line in lines] == [*said, "Cancel", "Cancelled"]
    assert (lines[0]["login"], lines[0]["fields"]["user"]) == ("ALPHA", "alpha")


def test_an_old_open_order_stays_on_a_full_blotter(exchange):
    old = enter(exchange)["client_id"]
    names = [enter(exchange, STOCK, time_in_force="ioc")["client_id"] for _ in range(201)]

    assert blotter(exchange, "client_id") == [(name,) for name in (*names[:1:-1], old)]


@pytest.mark.parametrize("end", ["stop", "kill"])
def test_the_blotter_outlives_a_restart_and_only_gtc_orders_the_day(start_exchange, end):
    exchange = start_exchange()
    enter(exchange, time_in_force="gtc")
    enter(exchange, STOCK)
    enter(exchange, side="sell", quantity=4)
    before = exchange.api("GET", ORDERS, user="alpha")

    getattr(exchange, end)()
    exchange.start()

    assert exchange.api("GET", ORDERS, user="alpha") == before
    assert columns(before, "status", "filled") == [("filled", 4), ("open", 0), ("open", 4)]
    exchange.api("POST", "/api/next-day")
    gtc = before[-1]["client_id"]
    assert blotter(exchange, "client_id", "status", "leaves", "filled") == [(gtc, "open", 6, 4)]
    assert enter(exchange)["client_id"] not in [row["client_id"] for row in before]
    assert exchange.api("DELETE", f"{ORDERS}/{gtc}", user="alpha")["status"] == "cancelled"


def test_open_orders_come_from_every_port_of_the_member_newest_first(start_exchange):
    exchange = start_exchange(changes=SLOW)
    exchange.api("PUT", f"{control.series(2)}/market", {"away_ask": "0.99"})
    ise_fix(exchange).rest("F1", 1, 10, "1.00")
    control.otto(exchange).rest("O1", instrument=2, protection="N")
    own = enter(exchange)["client_id"]
    exchange.ouch().login().rest(5, options={28: b"\7"})

    def shown(user):
        return columns(exchange.api("GET", "/api/orders", user=user), "port", "client_id", "place")

    alphas = [("ticket", own, "book"), ("ise-otto", "O1", "routed"), ("ise-fix", "F1", "book")]
    assert shown("alpha") == alphas
    assert shown("staff") == [("sim-ouch50", "7:5", "book"), *alphas]
    assert shown("bravo") == shown("clear1") == []


def test_the_port_kill_takes_one_identifiers_orders_on_both_venues(exchange):
    gemx = control.otto(exchange, venue="gemx")
    gemx.rest("G1")
    enter(exchange)
    enter(exchange, identifier="ABCE")

    notices = exchange.api("POST", KILL, {"venue": "ISE", "identifier": "ABCD"}, "alpha")["notices"]

    told = [("ISE", "orders", "ticket", "alpha", 1), ("GEMX", "orders", "ticket", "alpha", 1)]
    for rows in (
        notices,
        exchange.api("GET", "/api/audit"),
        exchange.api("GET", "/api/notices", user="clear1"),
    ):
        assert columns(rows, "venue", "interest", "port", "by", "orders_cancelled") == told
    gemx.expect("c", cl_ord_id="G1", reason="K")
    gemx.expect("k", target="ABCD", action="A")
    assert blotter(exchange, "identifier", "status") == [("ABCE", "open"), ("ABCD", "cancelled")]
    check_refused(exchange.call("POST", ORDERS, OPTION, "alpha"), 400, "ABCD")


def test_the_port_kill_leaves_quotes(exchange):
    maker = control.sqf(exchange)
    maker.quote(1, 10, "0.90", "1.10", 10)
    enter(exchange, user="maker1", capacity="firm")
    assert columns(exchange.api("GET", "/api/orders", user="maker1"), "port") == [("ticket",)]

    exchange.api("POST", KILL, {"venue": "ISE", "identifier": "123A"}, "maker1")

    assert control.depth(exchange) == {"0.90": 10, "1.10": 10}
    assert maker.drain("NU") == []


@pytest.mark.parametrize(
    ("body", "status", "cause"),
    [
        ({}, 400, "identifier is missing"),
        ({"identifier": "ABCD"}, 403, "does not belong to MAKER1"),
        ({"group": "ALL123"}, 400, "unknown key 'group'"),
        ({"identifier": "123A", "interest": "quotes"}, 400, "unknown key 'interest'"),
    ],
)
def test_the_port_kill_takes_nothing_but_one_of_the_members_identifiers(exchange, body, status, cause):
    check_refused(exchange.call("POST", KILL, {"venue": "ISE", **body}, "maker1"), status, cause)

    assert control.blocks(exchange) == {}
