"""Locust runs in processes of its own: importing it patches the standard library."""

import csv
import subprocess
import sys
from contextlib import ExitStack

from tests.support import ROOT
from tests.support.process import PATIENCE_S, free_port_base, wait_until

LOCUST = sys.executable, "-m", "locust", "--locustfile", ROOT / "examples/locustfile.py"
PORTS = "sim-fix", "sim-ouch50", "ise-otto", "ise-sqf", "edgx-boe"


def start(stack, folder, name, *flags):
    log = stack.enter_context((folder / f"{name}.log").open("w"))
    command = [str(each) for each in (*LOCUST, *flags)]
    process = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=log, stderr=log, cwd=folder)
    stack.callback(process.wait)
    stack.callback(process.kill)
    return process


def headless(exchange, users):
    swarm = "--headless", "--users", users, "--spawn-rate", 100, "--stop-timeout", PATIENCE_S
    return *swarm, "--host", f"127.0.0.1:{exchange.base}", "--csv", "run"


def rows(path):
    with path.open() as file:
        return list(csv.DictReader(file))


def busy_logins(exchange):
    return sorted(
        each["port"] for each in exchange.api("GET", "/api/traffic")["logins"] if each["messages_in"] > 40
    )


def test_a_master_and_two_workers_trade_on_five_protocols_with_no_login_shared(exchange, tmp_path):
    port = free_port_base()
    with ExitStack() as stack:
        bind = (
            "--master",
            "--master-bind-host",
            "127.0.0.1",
            "--master-bind-port",
            port,
            "--expect-workers",
            2,
        )
        master = start(stack, tmp_path, "master", *bind, *headless(exchange, 10))
        workers = [
            start(stack, tmp_path, name, "--worker", "--master-host", "127.0.0.1", "--master-port", port)
            for name in ("first", "second")
        ]
        wait_until(lambda: "All users spawned" in (tmp_path / "master.log").read_text(), "the users start")
        wait_until(lambda: busy_logins(exchange) == sorted(2 * PORTS), "ten logins have traded")
        wait_until(lambda: len(rows(tmp_path / "run_stats.csv")) > 20, "the workers have reported")
        master.terminate()

        assert [each.wait(PATIENCE_S) for each in (master, *workers)] == [0, 0, 0]
    log = (tmp_path / "master.log").read_text()
    assert "2 workers connected" in log
    assert rows(tmp_path / "run_failures.csv") == rows(tmp_path / "run_exceptions.csv") == []
    counted = {(each["Type"], each["Name"]) for each in rows(tmp_path / "run_stats.csv") if each["Type"]}
    assert counted == {(port, name) for port in PORTS for name in ("rest", "cross", "cancel", "replace")}


def test_a_refusal_and_a_user_without_a_login_are_failures_with_their_causes(exchange, tmp_path):
    exchange.api("POST", "/api/kill-switch", {"venue": "SIM", "identifier": "CLTA", "interest": "both"})
    path = tmp_path / "run_failures.csv"
    with ExitStack() as stack:
        alone = start(stack, tmp_path, "alone", *headless(exchange, 4), "EquitiesByFix")
        wait_until(lambda: path.exists() and len(rows(path)) > 1, "failures are counted")
        alone.terminate()

        assert alone.wait(PATIENCE_S) == 1
    causes = " ".join(each["Error"] for each in rows(path))
    assert "sim-fix has 3 logins for these users, and all are taken" in causes
    assert "CLTA" in causes
