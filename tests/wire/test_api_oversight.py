"""Blocks, the audit trail and quoting time, and who may see them."""

import pytest

from tests.support.control import SYMBOLS, blocks, kill, otto, re_enter, series, sqf
from tests.support.ise_client import ise_fix
from tests.support.process import run


@pytest.fixture
def two_kills(exchange):
    kill(exchange, "alpha", identifier="ABCE")
    kill(exchange, "staff", "both", venue="sim", identifier="WXYZ")


def test_a_member_sees_its_own_blocks_and_staff_see_all(exchange, two_kills):
    own = {"venue": "ISE", "identifier": "ABCE", "member": "ALPHA", "interest": "orders"}

    assert exchange.api("GET", "/api/blocks", user="alpha") == [own]
    assert blocks(exchange) == {("ABCE", "ISE"): "orders", ("WXYZ", "SIM"): "both"}
    assert blocks(exchange, "clear1") == {}


@pytest.mark.parametrize(
    ("user", "numbers"), [("staff", [1, 2]), ("alpha", [1]), ("bravo", [2]), ("clear1", [])]
)
def test_a_record_is_for_its_member_and_for_staff(exchange, two_kills, user, numbers):
    assert [each["number"] for each in exchange.api("GET", "/api/audit", user=user)] == numbers
    for number in (1, 2):
        assert exchange.call("GET", f"/api/audit/{number}", user=user)[0] == (
            200 if number in numbers else 403
        )


def test_a_record_needs_credentials(exchange, two_kills):
    assert [exchange.call("GET", "/api/audit/1", user=user)[0] for user in (None, "nobody")] == [401, 401]


@pytest.mark.parametrize("number", ["0", "3", "-1", "1.0", "x", "%00", "%C2%B2", "9" * 5000], ids=range(8))
def test_a_record_that_does_not_exist_is_a_404(exchange, two_kills, number):
    status, answer = exchange.call("GET", f"/api/audit/{number}")

    assert (status, answer["error"][:29]) == (404, "the audit trail has no record")


def test_a_record_says_who_when_by_which_port_and_what_was_cancelled(exchange):
    exchange.api("PUT", "/api/clock", {"time": "2027-01-04T10:00"})
    exchange.api("PUT", f"{series()}/market", {"away_ask": "1.20", "away_behaviour": "hold"})
    fix, binary = ise_fix(exchange), otto(exchange)
    resting = fix.rest("A", 1, 10, "1.00")
    otto(exchange, "WXYZ01").rest("S", "S", 3)
    routed = binary.rest("B", "B", 5, None, protection="N")

    binary.kill("K1")
    binary.expect("k")
    re_enter(exchange, identifier="ABCD")

    record, re_entry = (exchange.api("GET", f"/api/audit/{number}") for number in (1, 3))
    both = {"kind": "order", "login": "ABCD01", "symbol": SYMBOLS[1], "side": "buy"}
    assert record["cancelled"] == [
        both
        | {
            "order_id": int(resting[37]),
            "port": "ise-fix",
            "client_id": "A",
            "quantity": 7,
            "price": "1.00",
            "routed": False,
        },
        both
        | {
            "order_id": routed.order_id,
            "port": "ise-otto",
            "client_id": "B",
            "quantity": 5,
            "price": None,
            "routed": True,
        },
    ]
    assert (record["by"], record["port"], record["orders_cancelled"]) == ("ABCD01", "ise-otto", 2)
    assert record["time"].startswith("2027-01-04T15:")
    assert [re_entry[key] for key in ("kind", "by", "port", "cancelled")] == ["re-entry", "staff", "api", []]
    commands = run("journal", "--data", exchange.data, "--kind", "command").stdout
    assert f" {record['sequence']} Kill " in commands
    assert f" {re_entry['sequence']} AllowReEntry " in commands


def test_a_quote_is_counted_once_and_listed_by_side(exchange):
    sqf(exchange).quote(1, 5, "1.00", "1.10", 6)

    kill(exchange, "maker1", "quotes", group="ALL123")

    record = exchange.api("GET", "/api/audit/1", user="maker1")
    assert (record["group"], record["quotes_cancelled"], record["orders_cancelled"]) == ("ALL123", 1, 0)
    assert [
        (each["kind"], each["side"], each["quantity"], each["client_id"]) for each in record["cancelled"]
    ] == [
        ("quote", "buy", 5, None),
        ("quote", "sell", 6, None),
    ]


def test_the_trail_outlasts_the_day_but_not_a_reset(exchange, two_kills):
    exchange.api("POST", "/api/next-day")
    assert len(exchange.api("GET", "/api/audit")) == 2

    exchange.api("POST", "/api/reset")
    assert (exchange.api("GET", "/api/audit"), blocks(exchange)) == ([], {})


@pytest.mark.parametrize(
    ("user", "badges"), [("staff", ["123A", "123B", "123C", "456A"]), ("maker2", ["456A"]), ("alpha", [])]
)
def test_quoting_time_is_for_appointed_badges_and_their_own_member(exchange, user, badges):
    report = exchange.api("GET", "/api/quoting-time", user=user)

    assert [(each["venue"], each["identifier"], each["percent"]) for each in report] == [
        (venue, badge, 0) for venue in ("ISE", "GEMX") for badge in badges
    ]


def test_only_two_sided_quotes_in_series_that_trade_count(exchange):
    exchange.api("POST", f"{series(3)}/halt")
    two_sided = (1, "1.00", "1.10", 1)
    sqf(exchange, "456A01").block((1, *two_sided), (2, *two_sided), (4, 1, "1.00", None, 0), (5, *two_sided))
    exchange.api("POST", f"{series(5)}/halt")
    exchange.api("POST", "/api/clock/advance", {"milliseconds": 100 * 3_600_000})

    today = exchange.api("GET", "/api/quoting-time", user="maker2")[0]

    hours = [today[key] // 3600 for key in ("quoting_s", "series_quoted_s", "series_open_s")]
    assert (hours, round(today["percent"])) == ([100, 200, 1000], 20)
