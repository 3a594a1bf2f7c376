"""The `venuesim` fixture, in the sample project, away from the checkout and against the wheel."""

import re
import shutil
import socket
import subprocess

import pytest

from tests.support import ROOT
from tests.support.markets import write_market
from tests.support.process import wait_until

MANUAL = re.findall(r"```python\n(.*?)```", (ROOT / "docs/pytest.md").read_text(), re.DOTALL)

CLASHING = """
import sys
import config, exchange.prices

def test_the_names_are_still_the_projects(venuesim):
    import gateways.binary

    assert {each.OWNER for each in (config, exchange, exchange.prices, gateways, gateways.binary)} == {"firm"}
    assert sys.modules["exchange"] is exchange and "exchange.engine" not in sys.modules
    client = venuesim.connect("edgx-boe")
    client.wait("accepted", client.buy("AAPL350119C00100000", 1, "1.00"))
"""

ONE_AFTER_ANOTHER = """
import pytest

servers = []

@pytest.mark.parametrize("dies", [False, True, False])
def test_each_starts_from_nothing(venuesim, dies):
    assert venuesim.api().book("SIM", "AAPL")["bids"] == []
    assert venuesim.api().session("sim-fix", "CLIENT1")["next_inbound"] == 1
    client = venuesim.connect("sim-fix", "CLIENT1")
    client.wait("accepted", client.buy("AAPL", 100, "10"))
    assert venuesim.log.count("logged on") == 1
    servers.append(venuesim.process)
    if dies:
        venuesim.process.kill()
        venuesim.process.wait()

def test_a_server_is_shared_while_it_lives():
    assert servers[0] is servers[1] is not servers[2]

@pytest.mark.venuesim(config="mine/market.toml")
def test_another_market(venuesim):
    client = venuesim.connect("sim-fix")
    assert client.wait(order=client.buy("AAPL", 100, "10")).fields[49] == "MINE"
"""

MISTAKES = """
import pytest

@pytest.mark.parametrize("_", [
    pytest.param(0, marks=pytest.mark.venuesim(config="missing.toml")),
    pytest.param(1, marks=pytest.mark.venuesim("--port-base=9800")),
    pytest.param(2, marks=pytest.mark.venuesim(seed=7)),
    3,
])
def test_it_cannot_start(venuesim, _):
    pass
"""

UNUSED = """
import sys

def test_little_is_loaded(pytestconfig):
    assert pytestconfig.pluginmanager.has_plugin("venuesim")
    heavy = "venuesim", "exchange", "gateways", "aiohttp", "click", "msgspec", "simplefix", "rich"
    assert [name for name in sys.modules if name.startswith(heavy)] == ["venuesim", "venuesim.pytest_plugin"]
"""

KILLED = """
import os, pathlib, signal

def test_pytest_is_killed(venuesim):
    pathlib.Path("port").write_text(str(venuesim.port_base))
    os.kill(os.getpid(), signal.SIGKILL)
"""


@pytest.fixture
def project(tmp_path):
    return shutil.copytree(ROOT / "examples/pytest_project", tmp_path / "project")


@pytest.fixture
def run(from_wheel, project, tmp_path):
    """Runs the project's pytest, with one more file of tests. Returns what it printed."""
    from_wheel.link(["pytest", "pytest-xdist"])

    def run_pytest(text, *arguments, **environment):
        (project / "test_more.py").write_text(text)
        command = (
            from_wheel.python,
            "-m",
            "pytest",
            "-W",
            "error",
            "--basetemp",
            tmp_path / "temp",
            *arguments,
        )
        ran = subprocess.run(
            command, cwd=project, env=environment, capture_output=True, text=True, timeout=200
        )
        return ran.stdout + ran.stderr

    return run_pytest


def test_the_sample_passes_beside_packages_with_our_names_and_under_xdist(run, project):
    for name in (
        "config/__init__",
        "exchange/__init__",
        "exchange/prices",
        "gateways/__init__",
        "gateways/binary",
    ):
        (project / name).parent.mkdir(exist_ok=True)
        (project / f"{name}.py").write_text("OWNER = 'firm'\n")

    output = run(CLASHING, "-n", "2", PYTHONPATH=str(project))

    assert "= 2 passed in" in output, output


def test_the_manual_shows_the_sample_and_its_marker_works(run, project):
    assert MANUAL[0] == (project / "test_trading.py").read_text()

    output = run(MANUAL[1], "test_more.py")

    assert "= 1 passed in" in output, output


def test_tests_share_a_server_that_is_reset_between_them(run, project):
    write_market(project / "mine", {"ports.sim-fix.comp_id": "MINE"})

    output = run(ONE_AFTER_ANOTHER, "test_more.py", VENUESIM_CONFIG="elsewhere.toml")

    assert "= 5 passed in" in output, output


def test_a_server_that_cannot_start_gives_the_cause(run):
    output = run(MISTAKES, "test_more.py", "-o", "venuesim_flags=--sede 7")

    assert "= 4 errors in" in output, output
    for cause in (
        "missing.toml: cannot be read",
        "sets --port-base=9800 itself",
        "not seed",
        "No such option",
    ):
        assert cause in output


def test_a_project_that_does_not_use_it_loads_almost_nothing(run):
    output = run(UNUSED, "test_more.py")

    assert "= 1 passed in" in output, output


def test_the_server_ends_when_pytest_is_killed(run, project):
    run(KILLED, "test_more.py")
    port = int((project / "port").read_text())

    def is_free():
        try:
            socket.create_server(("127.0.0.1", port)).close()
        except OSError:
            return False
        return True

    wait_until(is_free, "the server has let go of its port")
