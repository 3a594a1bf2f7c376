"""Requests that another web site could make a browser send are refused."""

import pytest
from click.testing import CliRunner

from tests.support.api_calls import ask, basic, cookie, sign_in
from tests.support.api_walk import CALLS
from tests.support.markets import write_market
from venuesim.cli import main


def status(exchange, **headers):
    named = {name.replace("_", "-"): value.format(port=exchange.base) for name, value in headers.items()}
    return ask(exchange, "GET", "/api/me", headers=basic("staff") | named).status


@pytest.mark.parametrize(
    "headers",
    [{"Origin": "http://other.example"}, {"Sec-Fetch-Site": "cross-site"}, {"Host": "other.example"}],
)
def test_no_route_serves_another_site_even_with_staffs_cookie(exchange, headers):
    headers = cookie(exchange, "staff") | headers

    statuses = {ask(exchange, each.method, each.path(), each.body, headers).status for each in CALLS[1:]}

    assert statuses == {403}
    assert exchange.api("GET", "/api/audit") == []


@pytest.mark.parametrize(
    "origin", ["null", "", "http://127.0.0.1", "http://127.0.0.1:{port}0", "http://localhost:{port}"]
)
def test_an_origin_must_have_the_very_host_and_port(exchange, origin):
    assert status(exchange, Origin=origin) == 403


@pytest.mark.parametrize(("site", "wanted"), [("same-origin", 200), ("none", 200), ("same-site", 403)])
def test_the_console_and_the_address_bar_are_served_but_not_a_neighbouring_port(exchange, site, wanted):
    assert status(exchange, Sec_Fetch_Site=site, Origin="http://127.0.0.1:{port}") == wanted


def test_a_link_from_elsewhere_opens_the_console_which_cannot_be_framed(exchange):
    answer = ask(exchange, "GET", "/", headers={"Sec-Fetch-Site": "cross-site"})

    assert answer.status == 200
    assert "frame-ancestors 'none'" in answer.headers["Content-Security-Policy"]


@pytest.mark.parametrize("user", ["staff", "unknown"])
def test_answers_and_errors_are_neither_cached_nor_shared(exchange, user):
    headers = ask(exchange, "GET", "/api/me", headers=basic(user)).headers

    assert (headers["Cache-Control"], headers["X-Content-Type-Options"]) == ("no-store", "nosniff")
    assert "Access-Control-Allow-Origin" not in headers


@pytest.mark.parametrize("host", ["localhost", "LocalHost:{port}", "127.0.0.2:1", "[::1]:{port}"])
def test_loopback_can_be_called_by_any_of_its_names(exchange, host):
    assert sign_in(exchange, "staff", headers={"Host": host.format(port=exchange.base)}).status == 200


@pytest.mark.parametrize(
    "host",
    [
        *("other.example:{port}", "localhost.other.example", "127.0.0.1.other.example", "192.0.2.1", ""),
        *("other.example@localhost", "localhost:x", "localhost:99999", "localhost/", "[::1", "[:::]", "é"),
    ],
)
def test_any_other_host_is_refused(exchange, host):
    assert status(exchange, Host=host) == 403


def test_more_names_come_from_the_flag_and_the_file(start_exchange):
    changes = {"server.allowed_hosts": ["Desk.example", "2001:db8::1"]}
    exchange = start_exchange("--allow-host", "venuesim", "--allow-host", "192.0.2.1", changes=changes)

    for host in ("desk.example:443", "[2001:db8::1]", "venuesim:{port}", "192.0.2.1", "localhost"):
        assert status(exchange, Host=host) == 200, host
    assert status(exchange, Host="desk.example", Origin="https://desk.example") == 200
    refused = ask(exchange, "GET", "/", headers={"Host": "a.desk.example"})
    assert (refused.status, "--allow-host" in refused.json["error"]) == (403, True)


@pytest.mark.parametrize("name", ["desk.example:9800", "https://desk.example", "*"])
def test_a_name_that_could_never_match_is_an_error(tmp_path, name):
    by_flag = CliRunner().invoke(main, ["serve", "--config", "missing.toml", "--allow-host", name])
    by_file = CliRunner().invoke(
        main, ["check", str(write_market(tmp_path, {"server.allowed_hosts": [name]}))]
    )

    assert (by_flag.exit_code, by_file.exit_code) == (2, 1)
    assert all("without a scheme, a port or a wildcard" in each.stderr for each in (by_flag, by_file))
