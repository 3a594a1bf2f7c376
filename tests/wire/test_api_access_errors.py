"""Every error has one shape, and no request, however odd, stops the server."""

import http.client
from contextlib import closing
from urllib.parse import quote

import pytest

from gateways.web.openapi import describe
from tests.support.api_calls import ask, basic
from tests.support.api_walk import CALLS, USERS

WITH_A_BODY = [call for call in CALLS if call.body]


def allowed(call):
    return USERS[call.statuses.index(200)]


def operation(call):
    return describe()["paths"].get(call.route.split()[1], {}).get(call.method.lower(), {})


def test_an_unknown_route_is_a_404(exchange):
    assert exchange.call("GET", "/api/nothing") == (404, {"error": "Not Found: GET /api/nothing"})


def test_a_wrong_method_is_told_the_right_one(exchange):
    answer = ask(exchange, "GET", "/api/reset", headers=basic("staff"))

    assert (answer.status, answer.headers["Allow"]) == (405, "POST")
    assert answer.json == {"error": "Method Not Allowed: GET /api/reset"}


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
    for call in WITH_A_BODY:
        got, answer = exchange.call(call.method, call.path(), body, allowed(call))

        assert got == status
        assert cause in answer["error"]


@pytest.mark.parametrize("encoding", ["gzip", "deflate", "br"])
def test_a_body_that_claims_to_be_compressed_is_refused_like_any_other(exchange, encoding):
    headers = basic("staff") | {"Content-Encoding": encoding}

    answer = ask(exchange, "PUT", "/api/clock", b"\x1f\x8b broken", headers)

    assert (answer.status, "not JSON" in answer.json["error"]) == (400, True)


ODD_VALUES = [
    -1,
    10**30,
    1.5,
    float("nan"),
    "\ud800",
    "\0",
    "x" * 50_000,
    [],
    [[]],
    ["\udfff"],
    {"a": "\ud800"},
]


@pytest.mark.parametrize("call", WITH_A_BODY, ids=lambda call: call.route)
def test_an_odd_value_of_any_key_is_refused_briefly(exchange, call):
    name = operation(call)["requestBody"]["content"]["application/json"]["schema"]["$ref"].rpartition("/")[2]
    for key in describe()["components"]["schemas"][name]["properties"]:
        for value in ODD_VALUES:
            status, answer = exchange.call(call.method, call.path(), call.body | {key: value}, allowed(call))

            assert 400 <= status < 500, (key, value)
            assert 0 < len(answer["error"]) <= 400


@pytest.mark.parametrize("venue", ["SIM", "ISE"])
def test_half_a_character_is_named_and_never_reaches_the_journal(exchange, venue):
    order = {"venue": venue, "symbol": "A\ud800", "side": "buy", "quantity": 1}

    answer = exchange.call("POST", "/api/ticket/orders", order, "alpha")

    assert answer == (400, {"error": "symbol is not valid Unicode"})


ODD_TEXTS = ["%ED%A0%80", "%FF", "%00", "%0D%0A", quote("\N{SNOWMAN}\N{SUPERSCRIPT TWO}"), "-1", "9" * 5000]


def test_odd_text_in_any_path_or_query_is_answered(exchange):
    for call in CALLS:
        for parameter in operation(call).get("parameters", []):
            for text in ODD_TEXTS:
                name = parameter["name"]
                odd = call._replace(query=f"?{name}={text}&{call.query[1:]}")
                if parameter["in"] == "path":
                    odd = call._replace(route=call.route.replace(f"{{{name}}}", text))
                answer = ask(exchange, call.method, odd.path(), call.body, basic(allowed(call)))

                assert answer.status in (200, 400, 403, 404), odd


@pytest.mark.parametrize(
    "target", [b"/api/venues/SIM/instruments/\xff/depth", b"/api/groups?name=\xed\xa0\x80"]
)
def test_a_url_that_is_not_utf_8_is_refused(exchange, target):
    with closing(http.client.HTTPConnection("127.0.0.1", exchange.base, timeout=30)) as connection:
        connection.send(b"GET %b HTTP/1.1\r\nHost: localhost\r\n\r\n" % target)

        assert connection.sock.recv(100).split()[1] == b"400"


def test_a_caller_who_hangs_up_mid_body_leaves_no_traceback(start_exchange):
    exchange = start_exchange()
    with closing(http.client.HTTPConnection("127.0.0.1", exchange.base, timeout=30)) as connection:
        headers = basic("staff") | {"Content-Length": "100", "Expect": "100-continue"}
        connection.request("POST", "/api/kill-switch", b"{", headers)
        assert connection.sock.recv(100).startswith(b"HTTP/1.1 100")

    assert exchange.api("GET", "/api/notices") == []
    assert exchange.stop() == 0
    assert "Traceback" not in exchange.log
