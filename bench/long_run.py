"""Millions of requests on one session: the rate, the memory that they leave, and two restarts after them."""

from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import click

from bench import BenchError, Options, servers, tables, workload
from bench.drivers import BATCH, Batch, batches, connected, fresh, split
from bench.memory import FINISHED_BYTES
from bench.ports import SIM_FIX, SIM_OUCH, Port
from bench.wires import Wire

PORTS = SIM_FIX, SIM_OUCH
TIMES_AS_LONG = 10
TURNS = 10  # in each short run
LEAST_RATE_KEPT = 0.9
RESTART_SHARE = 0.25  # of the run's time. A restart must take less


class Figures(NamedTuple):
    short_rate: float
    rate: float
    finished_bytes: float
    run_s: float
    after_crash_s: float
    after_stop_s: float

    @property
    def rate_kept(self) -> float:
        return self.rate / self.short_rate

    @property
    def restart_shares(self) -> dict[str, float]:
        return {"kill -9": self.after_crash_s / self.run_s, "a clean stop": self.after_stop_s / self.run_s}


def run(options: Options) -> list[str]:
    figures = {port: _measure(port, options) for port in PORTS}
    columns = [_cells(each) for each in figures.values()]
    targets = {
        "A tenth as long, requests/s": "",
        "Whole run, requests/s": "",
        "Rate kept": f"at least {LEAST_RATE_KEPT:g}",
        "Bytes a finished order": f"under {FINISHED_BYTES}",
        "Run, s": "",
        "Restart after kill -9, s": "",
        "Restart after a clean stop, s": "",
        "After kill -9, share of the run": f"under {RESTART_SHARE:g}",
        "After a clean stop, share of the run": f"under {RESTART_SHARE:g}",
    }
    tables.show(
        f"{options.messages:,} requests, medians of {options.runs}",
        ("", *map(str, figures), "Target"),
        zip(targets, *columns, targets.values(), strict=True),
    )
    return missed(figures)


def missed(figures: dict[Port, Figures]) -> list[str]:
    faults = []
    for port, each in figures.items():
        if each.rate_kept < LEAST_RATE_KEPT:
            kept = f"{each.rate_kept:.3f} of its rate, below {LEAST_RATE_KEPT:g}"
            faults.append(f"{port}: a run ten times as long kept {kept}")
        if each.finished_bytes >= FINISHED_BYTES:
            took = f"{each.finished_bytes:,.0f} bytes, and must take under {FINISHED_BYTES}"
            faults.append(f"{port}: a finished order took {took}")
        for end, share in each.restart_shares.items():
            if share >= RESTART_SHARE:
                took = f"{share:.3f} of the run's time, and must take under {RESTART_SHARE:g}"
                faults.append(f"{port}: a restart after {end} took {took}")
    return faults


def restart_s(data: Path, venue: str, books: dict[str, Any]) -> float:
    """The books must be these. It leaves the data as a clean stop does."""
    with servers.serving(data=data) as server:
        if server.books(venue) != books:
            raise BenchError(f"a restart changed the books of {venue}")
    if status := server.process.returncode:
        raise BenchError(f"the server did not stop cleanly: its exit status was {status}")
    return server.start_s


def _measure(port: Port, options: Options) -> Figures:
    wire = port.wire()
    work, runs = batches(wire, workload.mixed(options.messages)), []
    for number in range(1, options.runs + 1):
        with TemporaryDirectory() as data:
            runs.append(_run_once(port, wire, work, Path(data)))
        click.echo(f"run {number}: {port} {', '.join(_cells(runs[-1]))}", err=True)
    return Figures(*map(median, zip(*runs, strict=True)))


def _run_once(port: Port, wire: Wire, work: list[Batch], data: Path) -> Figures:
    tenths, short_s, run_s, resident, finished = split(work, TIMES_AS_LONG), 0.0, 0.0, [], []
    with servers.serving(data=data) as server, connected(server.ports[port.name], wire) as link:
        for tenth in tenths:
            # A short run on a new server takes turns with it, so that both meet the machine's slow spells.
            with servers.venuesim(port.name) as number, connected(number, wire) as beside:
                for first, own in zip(split(tenths[0], TURNS), split(tenth, TURNS), strict=True):
                    short_s += beside.stream(fresh(wire, first))
                    run_s += link.stream(fresh(wire, own))
            finished.append(link.seen["acks"] - server.resting(port.venue))
            resident.append(server.resident_bytes())
        books = server.books(port.venue)
        server.kill()
    restarts_s = [restart_s(data, port.venue, books) for _ in ("after the crash", "after a clean stop")]
    finished_bytes = (resident[-1] - resident[0]) / (finished[-1] - finished[0])
    rates = TIMES_AS_LONG * len(tenths[0]) * BATCH / short_s, len(work) * BATCH / run_s
    return Figures(*rates, finished_bytes, run_s, *restarts_s)


def _cells(each: Figures) -> list[str]:
    rates = f"{each.short_rate:,.0f}", f"{each.rate:,.0f}", f"{each.rate_kept:.2f}"
    times = (f"{seconds:,.1f}" for seconds in (each.run_s, each.after_crash_s, each.after_stop_s))
    shares = (f"{share:.3f}" for share in each.restart_shares.values())
    return [*rates, f"{each.finished_bytes:,.0f}", *times, *shares]
