"""The OpenAPI description is valid, and true of the server."""

import pytest
from jsonschema import Draft202012Validator
from openapi_spec_validator import OpenAPIV31SpecValidator

from tests.support import api_walk
from tests.support.api_calls import ask, basic
from tests.support.api_walk import CALLS, USERS, make_busy, served
from tests.support.boe_client import boe
from tests.support.ticket import order_on

API_CALLS = [call for call in CALLS if " /api/" in call.route or call.route == "GET /metrics"]


@pytest.fixture
def description(exchange):
    return exchange.api("GET", "/api/openapi.json", user=None)


def operation(description, route):
    method, path = route.split()
    return description["paths"][path][method.lower()]


def faults(description, holder, value):
    schema = holder["content"]["application/json"]["schema"] | {"components": description["components"]}
    validator = Draft202012Validator(schema, format_checker=Draft202012Validator.FORMAT_CHECKER)
    return [each.message for each in validator.iter_errors(value)]


def test_it_is_valid_openapi_3_1(description):
    assert list(OpenAPIV31SpecValidator(description).iter_errors()) == []


def test_it_lists_exactly_the_routes_served(description):
    listed = {
        f"{method.upper()} {path}" for path, methods in description["paths"].items() for method in methods
    }

    assert listed == served() - {"GET /", "GET /console/{file}"}


def test_it_gives_each_routes_rights(description):
    for call in API_CALLS:
        described = operation(description, call.route)
        rights = described["x-rights"]

        assert (rights == "anyone") == (described.get("security") == []) == call.is_open, call
        assert (rights == "staff") == (call.statuses == api_walk.STAFF), call
        assert (rights in ("anyone", "user", "own")) == (call.statuses == api_walk.ANY_USER), call
        assert (rights == "trader") == (call.statuses[USERS.index("staff")] == 403), call


def test_it_lists_exactly_the_keys_that_each_body_takes(exchange, description):
    for call in API_CALLS:
        body = operation(description, call.route).get("requestBody")
        assert (body is None) == (call.body is None), call
        if body is not None:
            name = body["content"]["application/json"]["schema"]["$ref"].rpartition("/")[2]
            _, refusal = exchange.call(call.method, call.path(), [], USERS[call.statuses.index(200)])

            taken = refusal["error"].partition("keys from: ")[2].split(", ")
            assert set(taken) == set(description["components"]["schemas"][name]["properties"])
            assert faults(description, body, call.body) == []


@pytest.mark.parametrize("user", ["alpha", "maker2", "clear1", "staff"])
def test_real_answers_from_a_busy_exchange_fit_it(exchange, description, user):
    ticket = make_busy(exchange)

    for call in API_CALLS:
        answer = ask(exchange, call.method, call.path(ticket), call.body, basic(user))
        described = operation(description, call.route)["responses"]["200"]
        if answer.status != 200:
            described = description["components"]["responses"]["Refused"]

        assert answer.headers.get_content_type() in described["content"], call
        if answer.json is not None:
            assert faults(description, described, answer.json) == [], call


def test_equities_and_the_other_protocols_fit_it_too(exchange, description):
    exchange.ouch().login().rest(1)
    exchange.fix("TW42").logon().drain()
    market_order = {"venue": "SIM", "symbol": "AAPL", "side": "sell-short", "quantity": 40}
    exchange.api("PUT", "/api/venues/PEARL/instruments/AAPL/market", {"away_ask": "100.00"})
    slid = order_on("PEARL", "AAPL", 500, "100.05") | {"max_floor": 200, "routing": "once"}
    purger = boe(exchange, port="edgx-boe-purge").login()
    purger.purge("FML", [7], ClearingFirm="ABCD")
    purger.drain()
    session = "GET /api/sessions/{port}/{login}"

    for route, path, body in [
        ("POST /api/ticket/orders", "/api/ticket/orders", market_order),
        ("POST /api/ticket/orders", "/api/ticket/orders", slid),
        ("GET /api/lockouts", "/api/lockouts", None),
        (f"{session}/messages", "/api/sessions/edgx-boe-purge/ABCD01/messages", None),
        ("GET /api/orders", "/api/orders", None),
        ("GET /api/venues/{venue}/instruments", "/api/venues/SIM/instruments", None),
        (
            "GET /api/venues/{venue}/instruments/{symbol}/depth",
            "/api/venues/SIM/instruments/AAPL/depth",
            None,
        ),
        (f"{session}/messages", "/api/sessions/sim-ouch50/CLNT01/messages", None),
        (f"{session}/messages", "/api/sessions/echo/TW42/messages", None),
    ]:
        answer = exchange.api(route.split()[0], path, body, "alpha" if body else "staff")

        assert answer
        assert faults(description, operation(description, route)["responses"]["200"], answer) == [], path
