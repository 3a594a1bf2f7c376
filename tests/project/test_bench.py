"""The benchmark counts and judges rightly. Nothing here depends on how fast a server is."""

import shutil
import socket
import subprocess
import sys
from collections import Counter

import pytest

from bench import (
    BenchError,
    Options,
    console,
    drivers,
    gui_kill,
    kill,
    order_path,
    pegs,
    quotes,
    servers,
    workload,
)
from bench.beside import Beside
from bench.drivers import Result
from bench.kill import Case, Timing
from tests.support import ROOT, reference
from tests.support.bench import table
from tests.support.process import wait_until
from venuesim.journal_view import Filter, read_lines


def runs(*rates, fills=20, p50_us=50):
    return [Result(rate, p50_us, 90, 100, fills, 30) for rate in rates]


def judged(fix, ouch, pearl, baseline):
    return order_path.missed(
        {"SIM FIX": fix, "SIM OUCH": ouch, "PEARL OUCH": pearl, "ordermatch FIX": baseline}
    )


def naive_counts(requests):
    """Acks, fills and cancels, from a list that is searched for each trade."""
    book, acks, fills, cancels = {}, 0, 0, 0
    for order in requests:
        if order.is_cancel:
            cancels += book.pop(order.number, None) is not None
            continue
        acks, left, sign = acks + 1, order.shares, 1 if order.is_buy else -1
        others = [
            each for each in book.values() if each.symbol == order.symbol and each.is_buy != order.is_buy
        ]
        for other in sorted(others, key=lambda each: (sign * each.cents, each.number)):
            if left and sign * other.cents <= sign * order.cents:
                traded = min(left, other.shares)
                left, fills = left - traded, fills + 2
                book[other.number] = other._replace(shares=other.shares - traded)
                if traded == other.shares:
                    del book[other.number]
        if left:
            book[order.number] = order._replace(shares=left)
    return acks, fills, cancels


def test_medians_that_just_reach_the_targets_pass():
    assert judged(runs(1, 300, 301), runs(800, 800, 2), runs(560, 1, 561), runs(100, 9000, 99)) == []


@pytest.mark.parametrize(
    ("fix", "ouch", "pearl", "fault"),
    [
        (runs(299, 299, 9000), runs(800), runs(800), "SIM FIX ran at 2.990 times the rate of ordermatch FIX"),
        (runs(300), runs(799), runs(800), "SIM OUCH ran at 7.990 times the rate of ordermatch FIX"),
        (runs(300, p50_us=51), runs(800), runs(800), "SIM FIX's median round trip was 1.020 times"),
        (runs(300), runs(1000), runs(699), "PEARL OUCH ran at 0.699 times the rate of SIM OUCH"),
        (runs(300), runs(800), runs(800, fills=22), "the acks, fills and cancels differ"),
        (runs(300, 300) + runs(300, fills=22), runs(800), runs(800), "the acks, fills and cancels differ"),
    ],
)
def test_a_low_median_or_one_different_count_fails(fix, ouch, pearl, fault):
    (said,) = judged(fix, ouch, pearl, runs(100))

    assert said.startswith(fault)


def test_the_workload_rests_45_crosses_10_and_cancels_45_in_a_hundred():
    def kind(request):
        crosses = request.cents == (10_003 if request.is_buy else 9_997)
        return "cancel" if request.is_cancel else "cross" if crosses else "rest"

    kinds = Counter(map(kind, workload.mixed(100_000)))

    assert kinds == pytest.approx({"rest": 45_000, "cross": 10_000, "cancel": 45_000}, abs=1_000)


def test_without_the_baseline_it_still_measures_every_row(tmp_path):
    flags = "--requests", "3000", "--pings", "10", "--runs", "1", "--reference", tmp_path
    done = subprocess.run(
        [sys.executable, "-m", "bench", "order-path", *flags], cwd=ROOT, capture_output=True, text=True
    )

    # Whether a rate misses in so short a run is chance.
    assert done.returncode == ("MISSED" in done.stdout), done.stderr
    assert "differ" not in done.stdout
    assert "The baseline is absent" in done.stdout
    counts = {row[0]: tuple(map(int, row[-3:])) for row in table(done.stdout.replace(",", ""))}
    assert list(counts) == list(order_path.ROWS)[1:]
    assert {counts[name] for name in ("SIM FIX", "SIM OUCH", "PEARL OUCH")} == {
        naive_counts(workload.mixed(3000))
    }


def test_the_driver_stops_at_a_refusal(exchange, tmp_path):
    exchange.api("POST", "/api/kill-switch", {"venue": "SIM", "identifier": "CLTA", "interest": "both"})

    with pytest.raises(BenchError, match="refused a request"):
        drivers.bundled("fix", "CLIENT1", Options(10, 1, 1, tmp_path))(exchange.port("sim-fix"))


def test_a_server_that_cannot_start_is_quoted(tmp_path):
    (script := tmp_path / "broken.sh").write_text("echo no compiler >&2; exit 1")

    with pytest.raises(BenchError, match="did not start:\nno compiler"), servers.baseline(script):
        pass


def test_the_baseline_counts_what_venuesim_does_and_then_ends(exchange):
    options = Options(3000, 1, 1, reference("bench"))
    if not shutil.which("dpkg") or subprocess.run(["dpkg", "-s", "libquickfix-doc"]).returncode:
        pytest.skip("needs Debian's libquickfix-doc, which holds the baseline's source")

    with servers.baseline(options.reference / "ordermatch.sh") as port:
        theirs = drivers.reference("fix", "CLIENT1", options)(port)

    assert drivers.reference("fix", "CLIENT1", options)(exchange.port("sim-fix")).counts == theirs.counts
    wait_until(lambda: is_free(port), "the baseline has gone")


def timings(small_book, large_book, few):
    return {
        Case(100_000, 200_000): Timing(0, small_book),
        Case(100_000, 1_000_000): Timing(0, large_book),
        Case(10_000, 1_000_000): Timing(0, few),
    }


@pytest.mark.parametrize(
    ("last_ms", "faults"),
    [
        ((500, 1000, 300), []),
        ((499, 1000, 100), ["100,000 among 1,000,000 took 2.004 times as long as 100,000 among 200,000"]),
        ((1000, 1000, 301), ["10,000 among 1,000,000 took 0.301 times as long as 100,000 among 1,000,000"]),
    ],
)
def test_a_kill_misses_its_target_if_its_cost_follows_the_book(last_ms, faults):
    assert [each.partition(", above")[0] for each in kill.missed(timings(*last_ms))] == faults


def test_kills_are_timed_on_three_books(tmp_path, capsys):
    kill.run(Options(1, 1, 2, tmp_path, orders=2_000))

    rows = [row[:2] for row in table(capsys.readouterr().out)]
    assert rows == [["200", "400"], ["200", "2,000"], ["20", "2,000"]]


@pytest.mark.parametrize("cancelled", [[b"1"], [b"1", b"1"], [b"1", b"2", b"2"], [b"1", b"3"]])
def test_a_lost_repeated_or_stray_cancel_stops_the_kill_benchmark(cancelled):
    kill.check_cancels([b"2 ", b"1 "], range(1, 3))

    with pytest.raises(BenchError, match="one cancel for each of the 2 orders"):
        kill.check_cancels(cancelled, range(1, 3))


@pytest.mark.parametrize(
    ("ms", "faults"),
    [
        ((2, 4, 60), []),
        ((2, 4.01, 40), ["100 pegs among 100,000 took 2.005 times as long as 100 pegs among 1,000"]),
        ((2, 2, 30.1), ["1,000 pegs among 100,000 took 15.050 times as long as 100 pegs among 100,000"]),
    ],
)
def test_an_away_quote_misses_its_target_if_its_cost_follows_the_book_or_outgrows_the_pegs(ms, faults):
    timings = dict(zip(pegs.cases(1_000_000), ms, strict=True))

    assert [each.partition(", above")[0] for each in pegs.missed(timings)] == faults


def test_away_quotes_are_timed_on_three_books(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(pegs, "CHANGES_A_RUN", 3)

    pegs.run(Options(1, 1, 1, tmp_path, orders=20_000))

    rows = [row[:2] for row in table(capsys.readouterr().out)]
    assert rows == [["2", "20"], ["2", "2,000"], ["20", "2,000"]]


def test_a_stray_move_stops_the_peg_benchmark(exchange):
    ports = {"api": exchange.base, "pearl-ouch50": exchange.base + 12}

    with (
        pegs.book_of(ports, pegs.Case(3, 5)) as (link, staff),
        pytest.raises(BenchError, match="moved 3 orders"),
    ):
        pegs.time_change_ms(link, staff, 1, pegged=2)


def test_quotes_are_measured_in_each_form(tmp_path, capsys):
    assert quotes.run(Options(450, 1, 1, tmp_path)) == []

    assert [row[0] for row in table(capsys.readouterr().out)] == ["SQF block", "BOE long", "BOE short"]


@pytest.mark.parametrize(
    ("name", "sizes"),
    [("SQF block", [200, 50]), ("BOE long", [20] * 12 + [10]), ("BOE short", [20] * 12 + [10])],
)
def test_every_quote_that_is_counted_took_its_turn_in_the_engine(exchange, name, sizes):
    row = quotes.ROWS[name]
    row.rate(exchange.port(row.port.name), row.batches(250))

    lines = read_lines(max(exchange.data.glob("*.journal")), Filter(kinds=["command"], text="Enter"))
    entered = [dict(line.fields) for line in lines]
    assert [len(each.get("entries") or each["quotes"]) for each in entered] == sizes


@pytest.mark.parametrize(("name", "venue"), [("SQF block", "ISE"), ("BOE long", "EDGX")])
def test_a_refused_quote_stops_the_quote_benchmark(exchange, name, venue):
    exchange.api("POST", "/api/kill-switch", {"venue": venue, "identifier": "123A", "interest": "quotes"})
    row = quotes.ROWS[name]

    with pytest.raises(BenchError, match="refused a request"):
        row.rate(exchange.port(row.port.name), row.batches(10))


@pytest.mark.parametrize(("gui_ms", "misses"), [([1, 30, 900], 0), ([1, 30.1, 31], 1)])
def test_a_gui_kill_misses_its_target_above_three_times_the_ports_median(gui_ms, misses):
    assert len(gui_kill.missed({"OTTO": [1, 10, 500], "console": gui_ms})) == misses


def test_kills_are_timed_both_ways_under_a_flood(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(gui_kill, "KILLS_A_RUN", 2)

    gui_kill.run(Options(1, 1, 1, tmp_path))

    rows = [row[:2] for row in table(capsys.readouterr().out)]
    assert rows == [["OTTO", "2"], ["console", "2"]]


def test_a_flood_that_is_refused_stops_the_benchmark(exchange):
    exchange.api("POST", "/api/kill-switch", {"venue": "ISE", "identifier": "WXYZ", "interest": "both"})

    with (
        pytest.raises(BenchError, match="flood failed: the server refused a request"),
        Beside(gui_kill.flood, exchange.port("ise-otto")),
    ):
        pass


@pytest.mark.parametrize(
    ("opened", "polls", "faults"),
    [
        ([1, 901, 902], 3, []),
        ([1, 900, 5000], 3, ["an open console cost 10.0% of the rate"]),
        ([1000], 2, ["a run held 2 of the console's polls"]),
    ],
)
def test_a_console_must_cost_under_a_tenth_in_runs_that_hold_several_polls(opened, polls, faults):
    assert [each.partition(", and")[0] for each in console.missed([5, 1000, 1001], opened, polls)] == faults


def test_the_order_path_is_measured_with_the_console_closed_and_open(tmp_path, capsys):
    console.run(Options(300, 1, 1, tmp_path))

    assert [row[0] for row in table(capsys.readouterr().out)] == ["closed", "open"]


def is_free(port):
    try:
        socket.create_server(("127.0.0.1", port)).close()
    except OSError:
        return False
    return True
