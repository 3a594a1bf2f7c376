"""Orders in and reports out on one session, beside QuickFIX's C++ ordermatch."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from functools import partial
from statistics import median
from typing import NamedTuple

import click
from rich.console import Console
from rich.table import Column, Table

from bench import Options, drivers, servers
from bench.drivers import Result

BASELINE, SIM_OUCH = "ordermatch FIX", "SIM OUCH"


class Row(NamedTuple):
    server: Callable[[], AbstractContextManager[int]]
    protocol: str
    login: str
    target: float | None = None  # the least rate, as a multiple of another row's
    beside: str = BASELINE


ROWS = {
    "SIM FIX": Row(partial(servers.venuesim, "sim-fix"), "fix", "CLIENT1", target=1.5),
    SIM_OUCH: Row(partial(servers.venuesim, "sim-ouch50"), "ouch50", "CLNT01", target=4),
    "PEARL OUCH": Row(partial(servers.venuesim, "pearl-ouch50"), "ouch50", "ABCD01", 0.7, beside=SIM_OUCH),
}

Runs = dict[str, list[Result]]


def run(options: Options) -> list[str]:
    rows, script = dict(ROWS), options.reference / "ordermatch.sh"
    if script.exists():
        rows[BASELINE] = Row(partial(servers.baseline, script), "fix", "CLIENT1")
    drive = drivers.reference if (options.reference / "wire_bench.py").exists() else drivers.bundled

    runs: Runs = {name: [] for name in rows}
    # The servers take turns, so that a slow spell of the machine falls on all of them.
    for number in range(1, options.runs + 1):
        for name, row in rows.items():
            with row.server() as port:
                runs[name].append(drive(row.protocol, row.login, port, options))
            click.echo(f"run {number}: {name} {runs[name][-1].rate:,.0f} requests/s", err=True)

    click.echo(f"{options.requests:,} requests, medians of {options.runs}, {drive.__name__} driver")
    Console(width=120).print(table(runs))
    if BASELINE not in runs:
        click.echo(f"The baseline is absent (there is no {script}), so SIM's rates are not judged.")
    return missed(runs)


def missed(runs: Runs) -> list[str]:
    faults = [
        f"{name} ran at {ratio:.3f} times the rate of {row.beside}, below its target of {row.target:g}"
        for name, row in ROWS.items()
        if row.target and (ratio := _ratio(runs, name)) is not None and ratio < row.target
    ]
    counts = {name: sorted({each.counts for each in results}) for name, results in runs.items()}
    if len(set().union(*counts.values())) > 1:
        faults.append(f"the acks, fills and cancels differ: {counts}")
    return faults


def table(runs: Runs) -> Table:
    headings = "Requests/s", "p50 us", "p99 us", "Ratio", "To", "Target", "Acks", "Fills", "Cancels"
    shown = Table("Server", *(Column(each, justify="right") for each in headings), box=None, pad_edge=False)
    for name, results in runs.items():
        ratio, row = _ratio(runs, name), ROWS.get(name)
        shown.add_row(
            name,
            *(f"{_median(results, figure):,.0f}" for figure in ("rate", "p50_us", "p99_us")),
            *((f"{ratio:.2f}", row.beside, f"{row.target:.2f}") if ratio and row else "---"),
            *(f"{count:,}" for count in results[0].counts),
        )
    return shown


def _median(results: list[Result], figure: str) -> float:
    return median(float(getattr(each, figure)) for each in results)


def _ratio(runs: Runs, name: str) -> float | None:
    if name not in ROWS or (beside := ROWS[name].beside) not in runs:
        return None
    return _median(runs[name], "rate") / _median(runs[beside], "rate")
