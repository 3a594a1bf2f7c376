"""`venuesim send`."""

import re
import shlex
from concurrent.futures import ThreadPoolExecutor

import pytest
from click.testing import CliRunner

from tests.support import ROOT
from tests.support.cores import SERIES
from tests.support.process import free_port_base, wait_until
from venuesim.send import send


def run(base, words):
    return CliRunner().invoke(
        send, shlex.split(words), env={"VENUESIM_PORT_BASE": str(base)}, catch_exceptions=False
    )


@pytest.mark.parametrize(
    ("where", "symbol", "name"),
    [
        ("SIM", "AAPL", "ExecutionReport"),
        ("SIM --login CLIENT3", "AAPL", "ExecutionReport"),
        ("SIM --login CLNT02", "AAPL", "OrderExecuted"),
        ("sim-ouch42", "AAPL", "OrderExecuted"),
        ("PEARL", "PENNY", "ExecutionReport"),
        ("ISE", SERIES, "ExecutionReport"),
        ("gemx-otto", SERIES, "OrderExecuted"),
        ("BZX", SERIES, "ExecutionReport"),
        ("edgx-boe", SERIES, "OrderExecution"),
    ],
)
def test_it_works_twice_in_a_row_and_shows_the_fill(exchange, where, symbol, name):
    first = run(exchange.base, f"{where} buy 300 {symbol} 1.05")
    second = run(exchange.base, f"{where} sell 100 {symbol} 1.00 --time-in-force ioc")

    assert (first.exit_code, second.exit_code) == (0, 0), first.output + second.output
    assert first.output.endswith("is open: 0 filled, 300 open\n")
    assert re.search(rf"^fill \w+ 100 at 1.05\n  {name} ", second.output, re.MULTILINE)
    assert second.output.endswith("is filled: 100 filled, 0 open\n")


def test_it_can_stay_for_a_later_fill(exchange):
    def sell():
        wait_until(lambda: exchange.book()["bids"], "the order rests")
        exchange.ouch().login().sell(1, 100, 100_000)

    with ThreadPoolExecutor() as pool:
        pool.submit(sell)
        result = run(exchange.base, "SIM buy 100 AAPL 10 --wait 30")

    assert result.output.endswith("is filled: 100 filled, 0 open\n")


def test_flags_and_fields_reach_the_order(exchange):
    run(exchange.base, "SIM buy 500 AAPL 10 --hidden")
    run(exchange.base, "sim-ouch50 buy 500 AAPL 9 --field MaxFloor=100")
    run(exchange.base, "SIM buy 500 AAPL 8 --field 111=200")

    assert [level["displayed"] for level in exchange.book()["bids"]] == [0, 100, 200]


def test_errors_name_the_cause(exchange):
    for words, cause in {
        "sim-fx buy 1 AAPL 1": "there is no port or venue 'sim-fx'. Did you mean sim-fix?",
        "sim-md buy 1 AAPL 1": "port sim-md takes no orders",
        "SIM buy 1 AAPL 1 --login NOBODY": "port sim-fix has no login 'NOBODY'. Choose from: CLIENT1",
        "SIM buy 1 AAPL ten": "price 'ten' is not a decimal number",
        "SIM buy 1 AAPL 1 --collar 0.1": "fix has no instruction collar",
        "SIM buy 1 AAPL 1 --config nowhere.toml": "nowhere.toml: cannot be read",
        "SIM buy 1 AAPL 1 --port-base 65535": "port 65536 is not from 1 to 65535",
        f"SIM buy 1 AAPL 1 --port-base {free_port_base()}": "cannot connect to 127.0.0.1 port",
        "ISE buy 1 AAPL 1": "'AAPL' is not a listed series",
        f"ISE buy 1 {SERIES} 3.01": "the order was rejected: INVALID LIMIT PRICE",
        f"ise-otto buy 1 {SERIES} 3.01": "the order was rejected: 14 (",
        f"ise-sqf buy 1 {SERIES} market": "sqf has no market orders",
    }.items():
        result = run(exchange.base, words)
        assert (result.exit_code, result.stderr[: len(cause) + 7]) == (1, f"Error: {cause}")


def test_the_commands_in_the_manual_succeed(exchange):
    commands = re.findall(r"^venuesim send (.*)", (ROOT / "docs/clients.md").read_text(), re.MULTILINE)

    assert [run(exchange.base, words).exit_code for words in commands] == [0, 0, 0]
