"""Who may call what, and the one shape of every error."""

import http.client
import json
from contextlib import closing

import pytest

from gateways.web.app import make_app

AAPL = "/api/venues/SIM/instruments/AAPL"
SESSION = "/api/sessions/sim-fix/CLIENT1"
SERIES = "AAPL350119C00100000"
STAFF_HEADER = "Basic c3RhZmY6c2VjcmV0"

STAFF_ROUTES = [
    ("GET", f"{AAPL}/book", None),
    ("GET", f"{AAPL}/market", None),
    ("PUT", f"{AAPL}/market", {"last_sale": "10"}),
    ("POST", f"{AAPL}/halt", None),
    ("POST", f"{AAPL}/resume", None),
    ("POST", "/api/re-entry", {"venue": "SIM", "identifier": "CLTA"}),
    ("PUT", SESSION, {"next_inbound": 5}),
    ("POST", f"{SESSION}/disconnect", None),
    ("PUT", "/api/venues/ISE/phase", {"phase": "closed"}),
    ("PUT", f"/api/venues/ISE/instruments/{SERIES}/phase", {"phase": "pre-open"}),
    ("PUT", "/api/clock", {"time": "2027-01-04T09:00:00"}),
    ("POST", "/api/clock/advance", {"milliseconds": 100}),
    ("POST", "/api/next-day", None),
    ("POST", "/api/reset", None),
]
OWNER_ROUTES = [
    ("GET", SESSION, None),
    ("POST", "/api/kill-switch", {"venue": "SIM", "identifier": "CLTA", "interest": "both"}),
]
USER_ROUTES = [
    ("GET", f"/api/{path}", None)
    for path in ("notices", "sessions", "clock", "blocks", "audit", "quoting-time", "venues/SIM/instruments")
]
ROUTES = STAFF_ROUTES + OWNER_ROUTES + USER_ROUTES
WITH_A_BODY = [(method, path) for method, path, body in ROUTES if body]


def raw_call(exchange, method, path, headers, body=None):
    with closing(http.client.HTTPConnection("127.0.0.1", exchange.base, timeout=30)) as connection:
        connection.request(method, path, body, headers)
        response = connection.getresponse()
        return response.status, response.headers, json.loads(response.read())


def test_every_route_is_listed_here():
    served = {
        (route.method, route.resource.canonical.format_map(names))
        for route in make_app(None, {}).router.routes()
        for action in ("halt", "resume")
        for names in [
            {
                "venue": "SIM",
                "symbol": "AAPL",
                "port": "sim-fix",
                "login": "CLIENT1",
                "action": action,
                "number": "1",
            }
        ]
        if route.method != "HEAD" and route.resource.canonical.startswith("/api/")
    }

    listed = {(method, path.replace("ISE", "SIM").replace(SERIES, "AAPL")) for method, path, _ in ROUTES}
    # The rights on one record of the audit trail are tested with the trail.
    assert served == {("GET", "/api/health"), ("GET", "/api/audit/1"), *listed}


def test_anyone_may_ask_for_health(exchange):
    assert exchange.call("GET", "/api/health", user=None) == (200, {"status": "ok"})


@pytest.mark.parametrize(
    ("route", "owner", "another"),
    [
        *((route, 403, 403) for route in STAFF_ROUTES),
        *((route, 200, 403) for route in OWNER_ROUTES),
        *((route, 200, 200) for route in USER_ROUTES),
    ],
    ids=lambda each: " ".join(each[:2]) if isinstance(each, tuple) else None,
)
def test_each_role_has_its_rights(exchange, route, owner, another):
    wanted = {None: 401, "nobody": 401, "bravo": another, "clear1": another, "client1": owner, "staff": 200}

    assert {user: exchange.call(*route, user=user)[0] for user in wanted} == wanted
    assert exchange.call(*route, password="Secret") == (401, {"error": "wrong user or password"})


def test_a_refused_call_changes_nothing(exchange):
    status, answer = exchange.call("POST", f"{AAPL}/halt", user="alpha")

    assert (status, answer) == (403, {"error": "only staff can do this, and alpha belongs to ALPHA"})
    assert exchange.api("GET", f"{AAPL}/market")["halted"] is False


@pytest.mark.parametrize(
    "header", ["", "Basic", "Basic !", "Basic c3RhZmY=", "Basic /zr/", "Basic é", "Bearer x"]
)
def test_unreadable_credentials_get_a_challenge(exchange, header):
    status, headers, answer = raw_call(exchange, "GET", "/api/notices", {"Authorization": header})

    assert (status, headers["WWW-Authenticate"].split()[0]) == (401, "Basic")
    assert "Basic authentication" in answer["error"]


def test_an_unknown_route_is_a_404(exchange):
    assert exchange.call("GET", "/api/nothing") == (404, {"error": "Not Found: GET /api/nothing"})


def test_a_wrong_method_is_told_the_right_one(exchange):
    status, headers, answer = raw_call(exchange, "GET", "/api/reset", {"Authorization": STAFF_HEADER})

    assert (status, headers["Allow"], answer) == (
        405,
        "POST",
        {"error": "Method Not Allowed: GET /api/reset"},
    )


BAD_BODIES = {
    "empty": (b"", 400, "not JSON"),
    "unfinished": (b'{"venue":', 400, "not JSON"),
    "a form": (b"venue=SIM", 400, "not JSON"),
    "not UTF-8": (b'{"\xff": 1}', 400, "not JSON"),
    "deep": (b"[" * 60_000, 400, "not JSON"),
    "a long number": (b"9" * 5000, 400, "not JSON"),
    "a list": (b"[]", 400, "must be a JSON object"),
    "null": (b"null", 400, "must be a JSON object"),
    "an unknown key": (b'{"zzz": 1}', 400, "unknown key 'zzz'"),
    "half a character": (b'{"\\ud800": 1}', 400, "unknown key"),
    "too large": (b" " * 70_000, 413, "larger than 65536 bytes"),
}


@pytest.mark.parametrize(("body", "status", "cause"), BAD_BODIES.values(), ids=BAD_BODIES)
def test_a_bad_body_is_refused_with_its_cause(exchange, body, status, cause):
    for method, path in WITH_A_BODY:
        got, answer = exchange.call(method, path, body)

        assert got == status
        assert cause in answer["error"]


@pytest.mark.parametrize("encoding", ["gzip", "deflate", "br"])
def test_a_body_that_claims_to_be_compressed_is_refused_like_any_other(exchange, encoding):
    headers = {"Authorization": STAFF_HEADER, "Content-Encoding": encoding}

    status, _, answer = raw_call(exchange, "PUT", f"{AAPL}/market", headers, b"\x1f\x8b broken")

    assert status == 400
    assert "not JSON" in answer["error"]


ODD_VALUES = [True, -1, 10**30, 1.5, float("nan"), "", "\ud800", "\0", "x" * 5000, [], [[]], {"a": 1}]


@pytest.mark.parametrize(
    ("method", "path", "valid", "more_keys"),
    [
        (*OWNER_ROUTES[1], ["group", "member"]),
        ("POST", "/api/re-entry", {"venue": "SIM", "group": "ALL123"}, ["identifier", "member"]),
        ("PUT", f"{AAPL}/market", {"away_bid": "10"}, ["away_bid_size", "luld_lower"]),
        ("PUT", SESSION, {"next_inbound": 5}, ["next_outbound"]),
        ("PUT", "/api/clock", {"time": "2027-01-04T09:00:00"}, ["trade_date"]),
        ("POST", "/api/clock/advance", {"milliseconds": 100}, []),
        ("PUT", "/api/venues/ISE/phase", {"phase": "open"}, []),
        ("PUT", f"/api/venues/ISE/instruments/{SERIES}/market", {"away_behaviour": "hold"}, ["away_ask"]),
    ],
)
def test_any_odd_value_is_refused_briefly(exchange, method, path, valid, more_keys):
    for key in (*valid, *more_keys):
        for value in ODD_VALUES:
            status, answer = exchange.call(method, path, valid | {key: value})

            assert status in (400, 404), (key, value)
            assert 0 < len(answer["error"]) < 250


def test_a_caller_who_hangs_up_mid_body_leaves_no_traceback(start_exchange):
    exchange = start_exchange()
    with closing(http.client.HTTPConnection("127.0.0.1", exchange.base, timeout=30)) as connection:
        headers = {"Authorization": STAFF_HEADER, "Content-Length": "100", "Expect": "100-continue"}
        connection.request("POST", "/api/kill-switch", b"{", headers)
        assert connection.sock.recv(100).startswith(b"HTTP/1.1 100")

    assert exchange.api("GET", "/api/notices") == []
    assert exchange.stop() == 0
    assert "Traceback" not in exchange.log
