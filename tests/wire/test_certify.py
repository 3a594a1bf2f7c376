"""`venuesim certify` as a process, over real sockets."""

import signal

import pytest

from tests.support.certifying import LOGINS, Certify
from tests.support.process import run

IN_EVERY_SUITE = {
    *("logon", "heartbeats", "logout", "enter-and-cancel", "replace", "partial-fills", "unsolicited-cancel"),
    *("reject", "fill-races-cancel", "fill-races-replace", "outbound-gap", "inbound-gap", "duplicate"),
    *("missed-fills", "gap-during-recovery", "gap-of-thousands"),
}
OWN_RULES = {
    "pearl-fix": {"reserve", "collar"},
    **{name: {"kill-switch"} for name in ("ise-fix", "ise-otto", "ise-sqf")},
    "edgx-fix": {"price-adjust", "cancel-on-disconnect"},
    "edgx-boe": {"price-adjust", "cancel-on-disconnect", "bulk-quotes"},
}


@pytest.mark.parametrize(("suite", "login"), LOGINS.items())
def test_the_reference_client_passes(tmp_path, suite, login):
    with Certify(tmp_path, suite, login, "--reference-client") as certify:
        status, cases = certify.finish()

    assert status == 0, certify.output[-3000:]
    assert not any(cases.values())
    assert cases.keys() >= IN_EVERY_SUITE | OWN_RULES.get(suite, set())
    assert f"{suite} PASSED for {login}" in certify.output
    assert (certify.report / "report.html").exists()


def test_the_house_stays_out_of_the_suites_book_and_trades_in_the_others(tmp_path):
    flags = "--reference-client", "--liquidity", "--case", "collar", "--case", "partial-fills"
    with Certify(tmp_path, "pearl-fix", "ABCD01", *flags) as certify:
        status, _ = certify.finish()

    assert status == 0, certify.output[-3000:]
    journal = run("journal", "--data", certify.report / "data", "--grep", "identifier=hmkr").stdout
    assert "venue=PEARL identifier=hmkr symbol=IBM" in journal
    assert "venue=PEARL identifier=hmkr symbol=AAPL" not in journal


def test_a_client_that_never_connects_fails_with_that_cause(tmp_path):
    with Certify(tmp_path, "sim-ouch", "CLNT01", "--timeout", "0.3") as certify:
        status, cases = certify.finish()

    assert status == 1
    assert cases["logon"] == [("failure", "the client never connected as sim-ouch50/CLNT01 within 0.3 s")]
    assert all(cases.values())
    assert f"Connect CLNT01 to 127.0.0.1 port {certify.port('sim-ouch50')}" in certify.output


def test_an_interrupted_run_fails_and_still_writes_its_reports(tmp_path):
    with Certify(tmp_path, "sim-fix", "CLIENT1") as certify:
        certify.process.send_signal(signal.SIGTERM)
        status, cases = certify.finish()

    assert status == 1
    assert cases["logout"] == [("failure", "not run: the run was interrupted")]


def test_a_bad_suite_is_one_line_and_no_exchange(tmp_path):
    (tmp_path / "bad.toml").write_text("title = 1")

    done = run("certify", tmp_path / "bad.toml", "--login", "CLIENT1", "--report", tmp_path / "report")

    assert done.returncode == 1
    assert done.stderr == f"Error: {tmp_path / 'bad.toml'}: title = 1: must be a line of text\n"
    assert not (tmp_path / "report").exists()
