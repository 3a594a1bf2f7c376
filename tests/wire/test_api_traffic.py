"""The meters of a running exchange: as JSON, for Prometheus, and as a report."""

import json

import pytest
from click.testing import CliRunner
from prometheus_client.openmetrics import parser as openmetrics
from prometheus_client.parser import text_string_to_metric_families

from tests.support.api_calls import ask, basic
from tests.support.control import otto
from tests.support.process import wait_until
from tests.support.ticket import order_on
from venuesim.report import report

MARKUP = "<b>&</b>"


@pytest.fixture
def traded(exchange):
    """CLIENT1 sends a Logon, three orders and a cancel that is refused. ABCD01 sends less."""
    otto(exchange)
    client = exchange.fix().logon()
    for name in "ABC":
        client.buy(name, 100, "10")
        client.expect("150=0")
    client.cancel(MARKUP, "D", 1)
    client.expect("35=9")
    return exchange


def logins(exchange, query="", user="staff"):
    listed = exchange.api("GET", f"/api/traffic{query}", user=user)["logins"]
    return {f"{each['port']}/{each['login']}": each for each in listed}


def scrape(exchange, user="staff", parse=text_string_to_metric_families, **headers):
    families = parse(ask(exchange, "GET", "/metrics", headers=basic(user) | headers).text)
    return [sample for family in families for sample in family.samples]


def test_logins_are_listed_busiest_first_and_can_be_searched(traded):
    counts = [each["messages_in"] + each["messages_out"] for each in logins(traded).values()]
    (own,) = logins(traded, "?search=client1+SIM-FIX").values()

    assert counts == sorted(counts, reverse=True)
    assert (own["messages_in"], own["messages_out"], own["connected"]) == (5, 5, True)
    assert [(each["reason"], each["count"]) for each in own["rejects_by_reason"]] == [("unknown-order", 1)]
    assert 0 < own["mean_queue_ms"] <= own["p99_queue_ms"] <= own["longest_queue_ms"]
    assert ["history" in each for each in logins(traded, "?limit=2&history=1").values()] == [True, False]
    assert traded.call("GET", "/api/traffic?history=101") == (
        400,
        {"error": "history is '101', and must be a whole number from 0 to 100"},
    )


def test_a_history_adds_up_and_only_staff_see_everyones_in_the_loops(traded):
    def sampled():
        history = traded.api("GET", "/api/sessions/sim-fix/CLIENT1/traffic", user="client1")["history"]
        return sum(each["messages_in"] for each in history)

    wait_until(lambda: sampled() == 5, "the second has been sampled")

    for user, is_told in (("staff", True), ("client1", False)):
        history = traded.api("GET", "/api/traffic?history=1", user=user)["exchange"]["history"]
        assert {"messages_in" in each for each in history} == {is_told}
        assert 0 < max(each["busy"] for each in history) <= 1


def test_a_member_clears_only_its_own_counts_and_staff_everyones(traded):
    traded.api("DELETE", "/api/traffic", user="alpha")
    assert logins(traded)["sim-fix/CLIENT1"]["messages_in"] == 5
    assert not any(each["messages_in"] for each in logins(traded, user="alpha").values())

    traded.api("DELETE", "/api/traffic")
    assert "sim-fix/CLIENT1" not in logins(traded)


def test_the_tickets_rejects_are_counted(exchange):
    assert (
        exchange.call("POST", "/api/ticket/orders", order_on("PEARL", "NONE", 100, "10"), "alpha")[0] == 404
    )

    (counted,) = logins(exchange)["ticket/ALPHA"]["rejects_by_reason"]

    assert (counted["reason"], counted["count"]) == ("symbol", 1)


@pytest.mark.parametrize(
    "how",
    [{}, {"parse": openmetrics.text_string_to_metric_families, "Accept": "application/openmetrics-text"}],
)
def test_prometheus_reads_the_metrics(traded, how):
    samples = scrape(traded, **how)
    own = {"port": "sim-fix", "login": "CLIENT1", "member": "CLIENT1"}

    def value(name, **more):
        (found,) = (s.value for s in samples if (s.name, s.labels) == (f"venuesim_login_{name}", own | more))
        return found

    assert value("received_messages_total") == value("sent_messages_total") == 5
    assert value("rejects_total", reason="unknown-order") == value("connected") == 1
    assert value("queue_seconds_bucket", le="+Inf") == value("queue_seconds_count") == 5
    assert value("behind_bytes") == value("limited_seconds_total", limit="reading") == 0
    assert "venuesim_loop_busy_seconds_total" in {each.name for each in samples}


def test_a_scrape_needs_a_user_and_shows_a_member_only_its_own(traded):
    assert ask(traded, "GET", "/metrics").status == 401
    assert {each.labels.get("member") for each in scrape(traded, "alpha")} == {None, "ALPHA"}


def test_the_report_takes_in_a_run_that_has_just_ended(traded, tmp_path):
    flags = "--port-base", traded.base, "--user", "client1", "-o", tmp_path / "new"

    result = CliRunner().invoke(report, list(map(str, flags)))

    assert result.exit_code == 0, result.output
    assert "CLIENT1 on sim-fix: " in result.output
    (own,) = json.loads((tmp_path / "new/traffic.json").read_text())["logins"]
    assert sum(each["messages_in"] for each in own["history"]) == 5
    page = (tmp_path / "new/traffic.html").read_text()
    assert (page.count("<svg"), MARKUP in page, "&lt;b&gt;&amp;" in page) == (6, False, True)


def test_a_report_of_nothing_says_so(exchange):
    answer = ask(exchange, "GET", "/api/traffic/report", headers=basic("clear1"))

    assert "No login has had any traffic." in answer.text


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (("--user", "alpha", "--password", "wrong"), "wrong user or password"),
        (("--user", "alpah"), "there is no console user 'alpah'"),
        (("-o", __file__), "cannot write to"),
    ],
)
def test_the_report_names_what_stopped_it(exchange, flags, cause):
    result = CliRunner().invoke(report, ["--port-base", str(exchange.base), *flags])

    assert (result.exit_code, cause in result.output) == (1, True), result.output
