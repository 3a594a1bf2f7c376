"""The routes on a session's messages, an order's life and failed logons."""

from urllib.parse import urlencode

import pytest

from tests.support.ouch_client import TEN
from tests.support.process import wait_until
from tests.support.soup_client import login_packet

FIX, OUCH = "/api/sessions/sim-fix/CLIENT1", "/api/sessions/sim-ouch50/CLNT01"


def page(exchange, session=FIX, **query):
    return exchange.api("GET", f"{session}/messages?{urlencode(query)}")


def names(exchange, **query):
    return [line["name"] for line in page(exchange, **query)["messages"]]


def walk(exchange, session, **query):
    found = [answer := page(exchange, session, **query)]
    while answer["before"] is not None:
        found.append(answer := page(exchange, session, **query, before=answer["before"]))
    return [line for each in found for line in each["messages"]]


def numbers(lines, name):
    return [int(dict(line["fields"])["UserRefNum"]) for line in lines if line["name"] == name]


@pytest.fixture
def client(exchange):
    """It has had one order accepted and one rejected."""
    client = exchange.fix().logon()
    client.send("0")
    client.buy("Good", 100, "10")
    client.expect("150=0")
    client.buy("Bad", 100, "10.00001")
    client.expect("150=8")
    return client


def test_messages_come_newest_first_in_names_and_meanings(exchange, client):
    _, answer, request, *_ = page(exchange)["messages"]

    assert [(each["kind"], each["number"], each["order"]) for each in (request, answer)] == [
        ("in", None, "Bad"),
        ("out", 3, "Bad"),
    ]
    assert ["Side", "1 (Buy)"] in request["fields"]
    assert request["reason"] is None
    assert "10.00001" in answer["reason"]


@pytest.mark.parametrize(
    ("query", "wanted"),
    [
        ({"refusals": "true"}, ["ExecutionReport"]),
        ({"search": "clordid=GOOD"}, ["ExecutionReport", "NewOrderSingle"]),
        ({"search": "(rejected)"}, ["ExecutionReport"]),
        ({"search": "Good", "refusals": "true"}, []),
        ({"search": "Heartbeat"}, []),
        ({"search": "Heartbeat", "heartbeats": "true"}, ["Heartbeat"]),
    ],
)
def test_messages_can_be_filtered(exchange, client, query, wanted):
    assert names(exchange, **query) == wanted


def test_a_logout_that_staff_or_a_stop_caused_is_no_refusal(start_exchange):
    exchange = start_exchange()
    client = exchange.fix().logon()
    exchange.api("POST", f"{FIX}/disconnect")
    client.expect_logout("staff")
    client.connect().logon()
    exchange.stop()
    exchange.start()

    assert [line["kind"] for line in page(exchange, search="Logout")["messages"]] == ["out", "in", "out"]
    assert names(exchange, refusals="true") == []


@pytest.mark.parametrize("limit", [1, 7, 256, 1000])
def test_paging_back_has_no_gap_and_no_repeat(exchange, limit):
    client, count = exchange.ouch().login(), min(10 * limit, 600)
    for number in range(1, count + 1):
        client.buy(number, 100, TEN)
    client.drain()

    lines = walk(exchange, OUCH, limit=limit)

    assert numbers(lines, "EnterOrder") == numbers(lines, "OrderAccepted") == list(range(count, 0, -1))


def test_after_gives_just_what_is_new_however_many_pages_it_takes(exchange):
    client = exchange.ouch().login()
    client.rest(1)
    newest = page(exchange, OUCH)["newest"]
    for number in range(2, 7):
        client.rest(number)

    lines = walk(exchange, OUCH, limit=3, after=newest)

    assert numbers(lines, "EnterOrder") == numbers(lines, "OrderAccepted") == [6, 5, 4, 3, 2]
    assert page(exchange, OUCH, after=lines[0]["id"])["messages"] == []


def test_a_long_search_stops_and_says_where_to_go_on(exchange):
    client = exchange.fix().logon()
    client.buy("Needle", 100, "10")
    client.expect("150=0")
    client.ask_status_often("Hay", 10_001)
    client.skim(10_001)

    assert names(exchange, search="Needle") == []
    assert [line["kind"] for line in walk(exchange, FIX, search="Needle")] == ["out", "in"]


def test_an_orders_life_comes_oldest_first_whatever_its_name_holds(exchange, client):
    name = "<b>é/&?#"
    client.replace("Good", name, 1, 200, "10")
    client.expect("150=5")

    life = exchange.api("GET", f"{FIX}/order?{urlencode({'name': name})}", user="client1")

    assert [dict(line["fields"])["ClOrdID"] for line in life] == ["Good", "Good", name, name]
    assert exchange.api("GET", f"{OUCH}/order?name=%E2%82%AC:99999999999") == []


@pytest.mark.parametrize(
    ("route", "cause"),
    [
        ("messages?limit=0", "limit is '0'"),
        ("messages?before=-1", "before is '-1'"),
        ("messages?refusals=1", "must be true or false"),
        ("messages?format=xml", "must be json or csv"),
        ("order", "?name="),
    ],
)
def test_a_bad_query_is_refused(exchange, route, cause):
    status, answer = exchange.call("GET", f"{FIX}/{route}")

    assert (status, cause in answer["error"]) == (400, True)


def failures(exchange, user="staff"):
    return exchange.api("GET", "/api/failed-logons", user=user)


def check_failure(exchange, port, login, cause, owner):
    (failure,) = wait_until(lambda: failures(exchange), "the logon has failed")
    assert (failure["port"], failure["login"]) == (port, login)
    assert cause in failure["cause"]
    assert failures(exchange, owner) == ([failure] if login else [])
    assert failures(exchange, "bravo") == []


@pytest.mark.parametrize(
    ("port", "target", "sender", "cause"),
    [
        ("sim-fix", "SIM", "NOBODY", "no login with SenderCompID 'NOBODY'"),
        ("sim-fix", "MIS", "CLIENT1", "TargetCompID is 'MIS'"),
        ("ise-fix", "ISE", "NOBODY", "no login with SenderCompID 'NOBODY'"),
    ],
)
def test_an_unknown_comp_id_shows_to_staff_alone(exchange, port, target, sender, cause):
    exchange.fix(sender, port, target).send("A", "98=0|108=30")

    check_failure(exchange, port, None, cause, "client1")


def test_a_logon_number_that_is_too_low_shows_with_both_numbers(exchange):
    exchange.fix().logon().logout()
    exchange.fix().send("A", "98=0|108=30")

    check_failure(exchange, "sim-fix", "CLIENT1", "expecting 3 but received 1", "client1")


def test_a_wrong_fix_password_shows_as_a_cause_and_never_as_itself(start_exchange):
    exchange = start_exchange(changes={"logins.CLIENT3.password": "secret"})
    exchange.fix("CLIENT3").send("A", "98=0|108=30|554=hunter2")

    check_failure(exchange, "sim-fix", "CLIENT3", "Password (554) is wrong", "client3")
    logon = page(exchange, "/api/sessions/sim-fix/CLIENT3")["messages"][-1]
    assert set(dict(logon["fields"])["Password"]) == {"*"}


@pytest.mark.parametrize("port", ["ise-otto", "ise-sqf"])
@pytest.mark.parametrize(
    ("sent", "login", "cause"),
    [
        (login_packet("NOBODY"), None, "no login 'NOBODY'"),
        (login_packet("123A01", "hunter2"), "123A01", "wrong password"),
        (login_packet("123A01", session="OLD"), "123A01", "session 'OLD' is not the current one"),
    ],
)
def test_a_failed_soup_login_shows_with_its_cause(exchange, port, sent, login, cause):
    exchange.connect(port).send(sent)

    check_failure(exchange, port, login, cause, "maker1")
