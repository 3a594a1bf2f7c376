"""The benchmarks of load and survival run, at toy sizes, and judge rightly."""

import pytest

from bench import Options, crashes, flood, logins, long_run, memory
from bench.ledger import Broken, Ledger, Order, Report, reconcile
from bench.ports import SIM_FIX, SIM_OUCH
from tests.support.bench import table


def test_kills_under_load_lose_and_repeat_nothing(tmp_path, capsys):
    assert crashes.run(Options(1, 1, 1, tmp_path, kills=3)) == []

    assert all(row[3] != "0" for row in table(capsys.readouterr().out))


def test_a_ledger_catches_a_repeated_fill_and_a_lost_order():
    ledger = Ledger("A")
    ledger.hear(1, Report(ledger.enter(Order(True, 100, 1000)), "1"))
    reconcile([ledger], {(True, 1000): 100})
    with pytest.raises(Broken, match="and the book has"):
        reconcile([ledger], {})

    ledger.hear(2, Report(1, "X", 10, 1000))
    with pytest.raises(Broken, match="came twice"):
        ledger.hear(3, Report(1, "X", 10, 1000))


def test_each_of_many_logins_has_its_orders_answered(start_exchange):
    with logins.market_with_logins() as config:
        exchange = start_exchange("--config", config)
        logins.time_s(exchange.port("sim-ouch50"), logins.deal(SIM_OUCH, 2000, 200))

    assert exchange.api("GET", "/api/traffic")["login_count"] == 200


@pytest.mark.parametrize(("many", "misses"), [(50, 0), (49, 1)])
def test_many_logins_must_keep_half_the_rate(many, misses):
    assert len(logins.missed({SIM_FIX: logins.Rates(100, many)})) == misses


@pytest.mark.parametrize(("p99_us", "timed", "misses"), [(100, 100, 0), (101, 100, 1), (1, 99, 1)])
def test_a_quiet_client_must_stay_within_100_times_its_idle_median(p99_us, timed, misses):
    assert len(flood.missed({SIM_FIX: flood.Trips(1, 1, p99_us, 1, timed, 1)})) == misses


@pytest.mark.parametrize(("resting", "filled", "misses"), [(999, 199, 0), (1000, 199, 1), (999, 200, 1)])
def test_an_order_must_stay_under_its_size(resting, filled, misses):
    assert len(memory.missed({SIM_FIX: {"resting": resting, "filled": filled}})) == misses


@pytest.mark.parametrize(
    "change", [{"rate": 89}, {"finished_bytes": 200}, {"after_crash_s": 25}, {"after_stop_s": 25}]
)
def test_a_long_run_must_keep_its_rate_and_restart_in_a_quarter_of_its_time(change):
    good = long_run.Figures(100, 90, 199, 100, 24, 24)

    assert long_run.missed({SIM_FIX: good}) == []
    assert len(long_run.missed({SIM_FIX: good._replace(**change)})) == 1
