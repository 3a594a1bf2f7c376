"""No cell of an export can run as a formula, whatever a client called things."""

import base64
import csv
import http.client
import io
import re
from contextlib import closing

import pytest

from gateways.web.spreadsheet import as_csv
from tests.support import control
from tests.support.process import wait_until

STARTS = ["=", "+", "-", "@", "\t", "\r", "\t=", " =", '"=', "a;=", "a;\t", 'a;"@', "a\n+", "a\r-", "\0="]
PRINTABLE = [each for each in STARTS if each.isprintable() and each[0] != " "]
MARK = "SUM(A1)"


def export(exchange, route, user="staff"):
    headers = {"Authorization": "Basic " + base64.b64encode(f"{user}:secret".encode()).decode()}
    with closing(http.client.HTTPConnection("127.0.0.1", exchange.base)) as connection:
        connection.request("GET", f"{route}{'&' if '?' in route else '?'}format=csv", headers=headers)
        response = connection.getresponse()
        assert (response.status, response.getheader("Content-Type")) == (200, "text/csv; charset=utf-8")
        return response.read().decode("utf-8-sig")


def read(text, delimiter=","):
    return list(csv.reader(io.StringIO(text, newline=""), delimiter=delimiter))


def check_export(exchange, route, user="staff"):
    """Returns how many of its rows hold the mark."""
    text, listed = export(exchange, route, user), exchange.api("GET", route, user=user)
    listed = listed["messages"] if isinstance(listed, dict) else listed
    header, *rows = read(text)
    assert header == list(listed[0])
    assert [len(row) for row in rows] == [len(header)] * len(listed)
    # Where a semicolon is the separator, a spreadsheet splits the same file differently.
    cells = [cell for delimiter in ",;\t" for row in read(text, delimiter) for cell in row]
    assert [cell for cell in cells if re.match(r"[\t\r]|[\s\0]*[-=+@]", cell)] == []
    return sum(MARK in "".join(row) for row in rows)


def test_a_clients_names_and_text_are_inert(exchange):
    client = exchange.fix().logon()
    for start in STARTS:
        client.buy(start + MARK, 100, "10", f"58={start}{MARK}")
    accepted = sum(each[150] == "0" for each in client.drain())
    session = "/api/sessions/sim-fix/CLIENT1"

    assert check_export(exchange, f"{session}/messages") >= 2 * len(STARTS)
    assert check_export(exchange, f"{session}/order?name=%3D{MARK}") == 2
    assert check_export(exchange, "/api/orders") == accepted >= len(PRINTABLE)


def test_a_strangers_comp_id_is_inert(exchange):
    for start in STARTS:
        exchange.fix(start + MARK).send("A", "98=0|108=30")
    wait_until(lambda: len(exchange.api("GET", "/api/failed-logons")) == len(STARTS), "all have failed")

    assert check_export(exchange, "/api/failed-logons") == len(STARTS)


@pytest.mark.parametrize("route", ["/api/audit", "/api/notices"])
def test_group_names_and_callers_are_inert(exchange, route):
    for name in (start + MARK for start in PRINTABLE):
        exchange.api("PUT", "/api/groups", {"name": name, "identifiers": ["ABCE"]}, "alpha")
        control.kill(exchange, "alpha", group=name)
        control.re_enter(exchange, identifier="ABCE", caller=name)

    assert check_export(exchange, route) == 2 * len(PRINTABLE)


def test_a_symbol_that_a_member_lists_is_inert(exchange):
    order = {"venue": "SIM", "symbol": "=SUM(A1)", "side": "buy", "quantity": 100, "price": "10"}
    exchange.api("POST", "/api/ticket/orders", order, "alpha")

    assert check_export(exchange, "/api/ticket/orders", "alpha") == 1


@pytest.mark.parametrize("route", ["/api/blocks", "/api/quoting-time"])
def test_the_other_exports_read_back(exchange, route):
    control.sqf(exchange).quote(1, 10, "1.00", "1.10", 10)
    control.kill(exchange, "alpha", identifier="ABCD")

    assert check_export(exchange, route) == 0


@pytest.mark.parametrize(
    ("value", "cell"),
    [
        ("=1", "'=1"),
        ("\tA", "'\tA"),
        ("\rA", "'\rA"),
        ("\uff1d1", "'\uff1d1"),
        ("a; -1", "a;' -1"),
        ('a-b, c="d"; e\nf', 'a-b, c="d"; e\nf'),
        ([("Side", "1"), ("Text", "x;@y")], "Side=1 Text=x;'@y"),
        (None, ""),
        (0, "0"),
    ],
)
def test_an_apostrophe_goes_only_where_a_formula_could_start(value, cell):
    assert read(as_csv([{"name": value}])) == [["name"], [cell]]
