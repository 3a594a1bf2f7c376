"""`venuesim load` against a real server, whose own counts are the check."""

import json
import signal
import subprocess

import pytest
from click.testing import CliRunner

from tests.support.process import PATIENCE_S, VENUESIM, free_port_base, wait_until
from venuesim.cli import main
from venuesim.journal_view import Filter, read_lines

ORDER_PORTS = (
    "sim-fix sim-ouch50 sim-ouch42 pearl-fix pearl-ouch50 ise-fix ise-otto edgx-fix edgx-boe bzx-boe"
)


@pytest.fixture
def load(tmp_path):
    def run(exchange, *arguments):
        where = "--port-base", exchange.base, "--report", tmp_path / "out"
        done = CliRunner().invoke(main, [str(each) for each in ("load", *arguments, *where)])
        assert done.exception is None or isinstance(done.exception, SystemExit), done.exc_info
        path = tmp_path / "out/load.json"
        return done, json.loads(path.read_text()) if path.exists() else None

    return run


def commands(exchange, port):
    return [
        line.name
        for line in read_lines(max(exchange.data.glob("*.journal")), Filter(kinds=["command"], ports=[port]))
    ]


@pytest.mark.parametrize("port", ORDER_PORTS.split())
def test_every_order_port_answers_the_whole_mix(exchange, load, port):
    done, results = load(exchange, port, "--logins", 2, "--count", 400, "--window", 5)

    assert done.exit_code == 0, done.output
    assert (results["sent"], results["answered"], results["rejects"]) == (400, 400, {})
    assert [each["sent"] for each in results["logins"].values()] == [200, 200]
    sent, seen = {name: each["sent"] for name, each in results["actions"].items()}, commands(exchange, port)
    assert seen.count("EnterOrder") == sent["rest"] + sent["cross"]
    assert min(seen.count("CancelOrder"), seen.count("ReplaceOrder"), results["fills"]) > 0


@pytest.mark.parametrize(("port", "command"), [("ise-sqf", "EnterQuotes"), ("edgx-boe-bulk", "EnterBulk")])
def test_a_quoting_port_gets_blocks(exchange, load, port, command):
    done, results = load(exchange, port, "--count", 100, "--block", 3, "--mix", "rest=1")

    assert done.exit_code == 0, done.output
    assert (results["answered"], results["rejected"]) == (100, 0)
    assert commands(exchange, port).count(command) == 100


def test_a_range_of_logins_is_declared_in_one_line_and_named_by_its_ends(start_exchange, load):
    ranged = {"count": 200, "member": "CLNT01", "ports": ["sim-ouch50"], "password": "secret"}
    exchange = start_exchange(changes={"logins.LD001": ranged})

    done, results = load(exchange, "sim-ouch50", *exchange.flags, "--login", "LD001..LD200", "--count", 1000)

    assert done.exit_code == 0, done.output
    assert {name: each["answered"] for name, each in results["logins"].items()} == {
        f"LD{number:03}": 5 for number in range(1, 201)
    }


def test_latency_counts_from_the_intended_time_so_a_full_window_hides_no_delay(exchange, load):
    exchange.api("POST", "/api/sessions/sim-ouch50/CLNT01/faults", {"fault": "delay", "ms": 100})

    done, results = load(
        exchange, "sim-ouch50", "--rate", 1000, "--count", 10, "--window", 1, "--max-p99", 500
    )

    # The tenth was due after 9 ms, and its answer is the tenth of 100 ms each.
    assert results["latency_ms"]["max"] > 950 > 100 <= results["latency_from_send_ms"]["p50"]
    assert (done.exit_code, results["passed"]) == (1, False)
    assert results["failures"][0].startswith("--max-p99 is 500, and it was ")


def test_rejects_are_counted_by_reason_and_fail_only_past_their_threshold(exchange, load):
    exchange.api("POST", "/api/kill-switch", {"venue": "SIM", "identifier": "CLTA", "interest": "both"})

    allowed, _ = load(exchange, "sim-fix", "--count", 20, "--max-rejects", 20)
    refused, results = load(exchange, "sim-fix", "--count", 20, "--max-rejects", 19)

    assert (allowed.exit_code, refused.exit_code) == (0, 1)
    assert list(results["rejects"].values()) == [20]


def test_a_cut_connection_fails_the_run_and_says_what_was_lost(exchange, load):
    exchange.api(
        "POST",
        "/api/sessions/sim-fix/CLIENT1/faults",
        {"fault": "rate-limit", "per_s": 5, "answer": "disconnect"},
    )

    done, results = load(exchange, "sim-fix", "--count", 50)

    assert done.exit_code == 1
    assert results["answered"] + results["unanswered"] + results["unsent"] == 50
    assert results["failures"][0].startswith("CLIENT1 was disconnected")


def test_the_report_is_one_file_with_plots_in_which_a_symbol_stays_text(exchange, load, tmp_path):
    load(exchange, "sim-fix", "--count", 50, "--symbol", "<script>x")

    page = (tmp_path / "out/report.html").read_text()
    assert "&lt;script&gt;x" in page
    assert "<script" not in page
    assert page.count("<svg") >= 2
    assert " src=" not in page


def test_an_interrupt_ends_the_run_with_progress_and_results(exchange, tmp_path):
    flags = "sim-ouch50", "--rate", 100, "--duration", 600, "--port-base", exchange.base, "--report", tmp_path
    with (tmp_path / "log").open("w") as log:
        process = subprocess.Popen(
            [*VENUESIM, "load", *map(str, flags)], stderr=log, stdout=subprocess.DEVNULL
        )
    try:
        wait_until((tmp_path / "log").read_text, "it shows progress")
        process.send_signal(signal.SIGINT)

        assert process.wait(PATIENCE_S) == 1
    finally:
        process.kill()
    assert "the run was interrupted" in json.loads((tmp_path / "load.json").read_text())["failures"]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("sim-fox", "there is no port or venue 'sim-fox'"),
        ("sim-itch", "takes no orders"),
        ("edgx-boe-purge", "takes only purges"),
        ("sim-fix --logins 4", "--logins is 4, and sim-fix offers 3"),
        ("sim-fix --login CLIENT9", "has no login 'CLIENT9'"),
        ("ise-otto --symbol AAPL", "ISE does not list 'AAPL'"),
        ("sim-fix --mix rest=0", "every weight is 0"),
        ("sim-fix --mix buy=1", "is not NAME=WEIGHT"),
        ("sim-fix --rate nan", "not a number"),
        ("sim-fix --rate 10000001", "--rate"),
        ("sim-fix --duration 86401", "--duration"),
        ("sim-fix --window 100001", "--window"),
        ("sim-fix --count 5 --duration 5", "not both"),
        ("sim-fix --block 2", "a block is of quotes"),
        ("sim-fix", "cannot connect to 127.0.0.1"),
    ],
)
def test_a_run_that_cannot_start_says_why(arguments, cause):
    done = CliRunner().invoke(main, ["load", *arguments.split(), "--port-base", str(free_port_base())])

    assert done.exit_code in (1, 2)
    assert cause in done.stderr
