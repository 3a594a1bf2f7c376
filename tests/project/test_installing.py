"""venuesim works when it is installed away from the checkout."""

import shutil

import pytest

from tests.support import ROOT
from tests.support.api_calls import ask
from tests.support.installing import Installation, check, trade


@pytest.fixture(scope="module")
def from_git(tmp_path_factory):
    if not shutil.which("git") or not (ROOT / ".git").exists():
        pytest.skip("needs git, and a checkout with its .git folder")
    return Installation(tmp_path_factory.mktemp("from_git"), f"git+{ROOT.as_uri()}")


@pytest.fixture(params=["from_wheel", "from_git"])
def installed(request):
    return request.getfixturevalue(request.param)


def test_the_default_market_trades(installed, start_exchange, tmp_path):
    trade(start_exchange(program=[installed.venuesim], cwd=tmp_path))


def test_the_console_and_the_api_description_are_served(installed, start_exchange, tmp_path):
    exchange = start_exchange(program=[installed.venuesim], cwd=tmp_path)

    assert ask(exchange, "GET", "/").text == (ROOT / "gateways/web/console/index.html").read_text("utf-8")
    assert "/api/kill-switch" in ask(exchange, "GET", "/api/openapi.json").json["paths"]


def test_init_writes_the_default_market(installed, tmp_path):
    check(installed.venuesim, "init", "mine", cwd=tmp_path)

    assert "is valid" in check(installed.venuesim, "check", "mine/market.toml", cwd=tmp_path)
    assert (tmp_path / "mine/equities.csv").read_text().count("AAPL") == 1


def test_only_the_three_packages_can_be_imported(installed):
    names = "bench", "compiling", "config", "examples", "exchange", "gateways", "tests", "venuesim"

    assert [name for name in names if installed.can_import(name)] == ["exchange", "gateways", "venuesim"]


def test_it_trades_and_stops_cleanly_without_uvloop(wheel, start_exchange, tmp_path):
    installed = Installation(tmp_path / "venv", wheel)
    (installed.packages / "uvloop").unlink(missing_ok=True)
    assert not installed.can_import("uvloop")
    exchange = start_exchange(program=[installed.venuesim], cwd=tmp_path)

    trade(exchange)

    assert exchange.stop() == 0, exchange.log
