"""Every route with every role: nobody reads or changes what is another member's."""

import pytest

from tests.support.api_calls import ask, basic, cookie
from tests.support.api_walk import CALLS, TRADERS, USERS, make_busy, marks, served
from tests.support.control import series
from tests.support.ise_client import ise_fix

BOTH_WAYS = pytest.mark.parametrize("way", ["basic", "cookie"])
CLEARS = {"clear1": ("ALPHA", "MAKER1"), "clear2": ("BRAVO", "MAKER2")}


def credentials(exchange, user, way):
    return basic(user) if way == "basic" else cookie(exchange, user)


def walk(exchange, headers, ticket):
    return [(call, ask(exchange, call.method, call.path(ticket), call.body, headers)) for call in CALLS]


def state(exchange):
    lists = ("identifiers", "groups", "orders", "blocks", "audit", "sessions", "faults")
    clock = exchange.api("GET", "/api/clock") | {"time": None}
    return clock, [
        exchange.api("GET", path) for path in (f"{series()}/market", *(f"/api/{x}" for x in lists))
    ]


def test_the_walk_takes_in_every_route_that_is_served():
    assert {call.route for call in CALLS} == served()


@BOTH_WAYS
@pytest.mark.parametrize("user", USERS)
def test_each_role_has_its_rights(exchange, user, way):
    answers = walk(exchange, credentials(exchange, user, way), make_busy(exchange))

    wanted = [(call.route, call.statuses[USERS.index(user)]) for call in CALLS]
    assert [(call.route, answer.status) for call, answer in answers] == wanted


@pytest.mark.parametrize("way", ["nothing", "a made-up cookie", "a cookie that was signed out"])
def test_a_stranger_gets_only_what_is_open_to_anyone(exchange, way):
    headers = {} if way == "nothing" else cookie(exchange, "staff")
    if way == "a made-up cookie":
        headers["Cookie"] += "x"
    elif headers:
        ask(exchange, "POST", "/api/sign-out", headers=headers)
    ticket, before = make_busy(exchange), state(exchange)

    for call, answer in walk(exchange, headers, ticket):
        assert answer.status == (200 if call.is_open else 401), call
        assert not [each for member in TRADERS for each in marks(member) if each in answer.text.lower()], call
    assert state(exchange) == before


@BOTH_WAYS
@pytest.mark.parametrize("user", ["alpha", "bravo", "maker1", "clear1", "clear2"])
def test_nobody_reads_another_members_data(exchange, user, way):
    for call, answer in walk(exchange, credentials(exchange, user, way), make_busy(exchange)):
        entitled = {user.upper()}
        if call.route == "GET /api/me" or (call.route, user) == ("GET /api/notices", "clear1"):
            entitled.update(CLEARS.get(user, ()))
        # A refusal may repeat what was asked for.
        asked = f"{call.path()} {call.body}".lower() if answer.status != 200 else ""
        secrets = [
            each for member in TRADERS.keys() - entitled for each in marks(member) if each not in asked
        ]

        assert [each for each in secrets if each in answer.text.lower()] == [], call


def test_each_list_does_hold_what_others_must_not_read(exchange):
    make_busy(exchange)

    for path in (
        "identifiers",
        "groups",
        "sessions",
        "notices",
        "blocks",
        "audit",
        "orders",
        "failed-logons",
        "traffic",
    ):
        for user, members in (("staff", TRADERS), ("alpha", ["ALPHA"])):
            text = str(exchange.api("GET", f"/api/{path}", user=user)).lower()
            assert all(any(each in text for each in marks(member)) for member in members), (path, user)


@BOTH_WAYS
@pytest.mark.parametrize("user", ["bravo", "clear1", "clear2"])
def test_nobody_changes_another_members_data_or_the_market(exchange, user, way):
    ticket, before = make_busy(exchange), state(exchange)

    walk(exchange, credentials(exchange, user, way), ticket)

    assert state(exchange) == before


def test_a_refusal_for_a_missing_right_says_whose_it_is(exchange):
    answer = exchange.call("POST", f"{series()}/halt", user="alpha")

    assert answer == (403, {"error": "only staff can do this, and alpha belongs to ALPHA"})


@BOTH_WAYS
@pytest.mark.parametrize("user", ["client1", "alpha", "bravo", "clear1"])
def test_only_staff_see_hidden_orders_and_reserves(exchange, user, way):
    equities = exchange.fix().logon()
    for name, price, more in [("A", "10.02", "111=0"), ("B", "10.01", "111=0"), ("C", "10.01", "")]:
        equities.buy(name, 300, price, more)
    equities.drain()
    ise_fix(exchange).rest("RESERVE", 1, 70, "1.00", "111=10")

    def bids(headers):
        books = ("/api/venues/SIM/instruments/AAPL", series())
        return [
            ask(exchange, "GET", f"{book}/depth?levels=1", headers=headers).json["bids"] for book in books
        ]

    assert bids(credentials(exchange, user, way)) == [
        [{"price": "10.01", "displayed": 300, "orders": 1}],
        [{"price": "1.00", "displayed": 10, "orders": 1}],
    ]
    assert bids(credentials(exchange, "staff", way)) == [
        [{"price": "10.02", "displayed": 0, "hidden": 300, "orders": 1}],
        [{"price": "1.00", "displayed": 10, "hidden": 60, "orders": 1}],
    ]
