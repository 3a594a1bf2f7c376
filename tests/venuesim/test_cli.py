"""`init`, `check` and `health`."""

import pytest
from click.testing import CliRunner

from tests.support.markets import write_market
from tests.support.process import free_port_base
from venuesim.cli import main
from venuesim.configuration import default_config, load


def venuesim(*arguments, **environment):
    return CliRunner(env=environment).invoke(main, list(map(str, arguments)), catch_exceptions=False)


def test_init_writes_the_default_market_and_check_accepts_it(tmp_path):
    path = tmp_path / "new" / "folder" / "market.toml"

    assert f"venuesim serve --config {path}" in venuesim("init", path.parent).stdout
    assert load(path) == load(default_config())
    checked = venuesim("check", path)
    assert checked.exit_code == 0
    assert f"{path} is valid" in checked.stdout
    assert "9801 sim-fix FIX SIM SIM CLIENT1 (4.2), CLIENT2 (4.2)," in " ".join(checked.stdout.split())


def test_the_table_of_ports_gives_what_a_cboe_client_logs_in_as(tmp_path):
    printed = venuesim("check", write_market(tmp_path, {"logins.ABCD01.sub_id": "0007"})).stdout
    table = " ".join(printed.split())

    assert "EDGX EDGX ABCD01/0007, WXYZ01/0001," in table
    assert "9842 edgx-boe BOE v2 EDGX ABCD/0007, WXYZ/0001," in table
    assert "EDGX the same 9844" in table


def test_init_overwrites_nothing(tmp_path):
    (tmp_path / "market.toml").write_text("mine")
    result = venuesim("init", tmp_path)

    assert (result.exit_code, "market.toml exists already" in result.stderr) == (1, True)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


def test_init_says_when_it_cannot_write(tmp_path):
    (tmp_path / "file").touch()

    assert venuesim("init", tmp_path / "file").stderr.startswith(f"Error: cannot write to {tmp_path}")


def test_check_fails_with_one_line(tmp_path):
    path = write_market(tmp_path, {"server.fsinc": True})
    result = venuesim("check", path)

    assert (result.exit_code, result.stdout) == (1, "")
    assert result.stderr == f"Error: {path}: server.fsinc: unknown key. Did you mean fsync?\n"


@pytest.mark.parametrize("name", ["missing.toml", "."])
def test_check_says_when_there_is_no_file(tmp_path, name):
    assert venuesim("check", tmp_path / name).stderr.startswith(f"Error: {tmp_path / name}: cannot be read")


def test_health_finds_a_server_by_flag_environment_or_configuration(exchange, tmp_path):
    path = write_market(tmp_path, {"server.port_base": exchange.base})
    results = [
        venuesim("health", "--port-base", exchange.base, VENUESIM_PORT_BASE=str(free_port_base())),
        venuesim("health", VENUESIM_PORT_BASE=str(exchange.base), VENUESIM_HOST="0.0.0.0"),
        venuesim("health", VENUESIM_CONFIG=str(path)),
    ]

    assert [(each.exit_code, each.stdout) for each in results] == [(0, "ok\n")] * 3


@pytest.mark.parametrize("host", ["127.0.0.1", "127.0..1"])
def test_health_fails_with_one_line_where_nothing_answers(host):
    result = venuesim("health", "--host", host, "--port-base", base := free_port_base())

    assert result.exit_code == 1
    assert result.stderr.startswith(f"Error: no exchange answers on {host} port {base}: ")


@pytest.mark.parametrize(("flags", "seed"), [((), 7), (("--seed", 0), 0), (("--seed", 42), 42)])
def test_the_seed_on_the_command_line_outranks_the_files(tmp_path, monkeypatch, flags, seed):
    served = []
    monkeypatch.setattr("venuesim.serving.logs.configure", lambda *_: None)
    monkeypatch.setattr("venuesim.serving.process.serve", lambda config, *_: served.append(config))
    venuesim("serve", "--config", write_market(tmp_path, {"server.seed": 7}), *flags)

    assert [config.market.seed for config in served] == [seed]


@pytest.mark.parametrize("seed", [-1, 2**63, "x"])
def test_a_seed_that_the_journal_cannot_hold_is_a_wrong_command_line(tmp_path, seed):
    result = venuesim("serve", "--data", tmp_path, "--seed", seed)

    assert (result.exit_code, "--seed" in result.stderr) == (2, True)
