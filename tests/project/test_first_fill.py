"""The example that a new user runs first."""

import socket
import subprocess
import sys

from tests.support import ROOT
from tests.support.process import PATIENCE_S

STORY = """\
CLIENT1  accepted  buy  100 DEMO at 100.25
CLIENT2  accepted  sell 100 DEMO at 100.00
CLIENT2  filled    sell 100 DEMO at 100.25
CLIENT1  filled    buy  100 DEMO at 100.25
"""


def first_fill(port):
    command = [sys.executable, ROOT / "examples/first_fill.py", "--port", str(port)]
    done = subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE_S)
    return done.returncode, done.stdout + done.stderr


def test_it_prints_both_sides_of_a_trade_every_time(exchange):
    assert [first_fill(exchange.port("sim-fix")) for _ in range(3)] == [(0, STORY)] * 3
    assert exchange.book("DEMO") == {"bids": [], "asks": []}


def test_it_says_how_to_start_an_exchange_when_there_is_none():
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        status, said = first_fill(deaf.getsockname()[1])

    assert status == 1
    assert said.endswith("start one with `make run`\n")


def test_it_says_so_when_its_login_is_taken(exchange):
    exchange.fix("CLIENT1").logon()

    status, said = first_fill(exchange.port("sim-fix"))

    assert (status, said.count("\n")) == (1, 1)
    assert said.startswith("CLIENT1 was ")
