"""Orders in and reports out on one session, beside QuickFIX's C++ ordermatch, and on a deep book."""

from statistics import median
from typing import NamedTuple

import click
from msgspec.structs import replace

from bench import Options, drivers, servers, tables
from bench.drivers import Driver, Result
from bench.ports import EDGX_BOE, ISE_OTTO, ISE_SQF, PEARL_OUCH, SIM_FIX, SIM_OUCH, Port

BASELINE = "ordermatch FIX"
DEEP_LENGTH = 5  # times --requests, with half of --requests left to rest


class Row(NamedTuple):
    port: Port
    target: float | None = None  # the least rate, as a multiple of another row's
    beside: str | None = None
    is_deep: bool = False


# They run in this order, which puts a row next to the one that judges it.
ROWS = {
    BASELINE: Row(SIM_FIX),
    "SIM FIX": Row(SIM_FIX, 3, BASELINE),
    "Deep FIX": Row(SIM_FIX, 0.7, "SIM FIX", is_deep=True),
    "Deep OUCH": Row(SIM_OUCH, 0.7, "SIM OUCH", is_deep=True),
    "SIM OUCH": Row(SIM_OUCH, 8, BASELINE),
    "PEARL OUCH": Row(PEARL_OUCH, 0.7, "SIM OUCH"),
    "ISE OTTO": Row(ISE_OTTO),
    "ISE SQF": Row(ISE_SQF),
    "EDGX BOE": Row(EDGX_BOE),
}
# Within each, every run sends the same orders to books that rank them alike.
SAME_COUNTS = (
    (BASELINE, "SIM FIX", "SIM OUCH", "PEARL OUCH"),
    ("ISE OTTO", "EDGX BOE"),
    ("ISE SQF",),
    ("Deep FIX", "Deep OUCH"),
)

Runs = dict[str, list[Result]]


def run(options: Options) -> list[str]:
    script = options.reference / "ordermatch.sh"
    drives = {
        name: _driver(row, options) for name, row in ROWS.items() if name != BASELINE or script.exists()
    }
    runs: Runs = {name: [] for name in drives}
    # The servers take turns, so that a slow spell of the machine falls on all of them.
    for number in range(1, options.runs + 1):
        for name, drive in drives.items():
            server = servers.baseline(script) if name == BASELINE else servers.venuesim(ROWS[name].port.name)
            with server as port:
                runs[name].append(drive(port))
            click.echo(f"run {number}: {name} {runs[name][-1].rate:,.0f} requests/s", err=True)

    deep = f"{DEEP_LENGTH * options.requests:,} at a depth of {options.requests // 2:,}"
    figures = "Requests/s", "p50 us", "p99 us", "Ratio", "To", "Target", "Acks", "Fills", "Cancels"
    tables.show(
        f"{options.requests:,} requests, or {deep}, medians of {options.runs}",
        ("Server", "Driver", *figures),
        (_cells(runs, name, options) for name in runs),
    )
    if BASELINE not in runs:
        click.echo(f"The baseline is absent (there is no {script}), so nothing is judged against it.")
    return missed(runs)


def missed(runs: Runs) -> list[str]:
    faults = []
    for name, row in ROWS.items():
        if not (name in runs and row.beside in runs and row.target):
            continue
        if (ratio := _ratio(runs, name, row.beside, "rate")) < row.target:
            target = f"below its target of {row.target:g}"
            faults.append(f"{name} ran at {ratio:.3f} times the rate of {row.beside}, {target}")
        if row.beside == BASELINE and (ratio := _ratio(runs, name, BASELINE, "p50_us")) > 1:
            faults.append(f"{name}'s median round trip was {ratio:.3f} times as long as the baseline's")
    for names in SAME_COUNTS:
        counts = {name: sorted({each.counts for each in runs[name]}) for name in names if name in runs}
        if len(set().union(*counts.values())) > 1:
            faults.append(f"the acks, fills and cancels differ: {counts}")
    return faults


def _driver(row: Row, options: Options) -> Driver:
    if not row.is_deep:
        return drivers.best(row.port.protocol, row.port.login, options)
    longer = replace(options, requests=DEEP_LENGTH * options.requests)
    return drivers.best(row.port.protocol, row.port.login, longer, depth=options.requests // 2)


def _cells(runs: Runs, name: str, options: Options) -> list[str]:
    row, judged = ROWS[name], ["-"] * 3
    if row.beside in runs:
        judged = [f"{_ratio(runs, name, row.beside, 'rate'):.2f}", row.beside, f"{row.target:.2f}"]
    driver = "reference" if drivers.has_reference(row.port.protocol, options) else "bundled"
    figures = (f"{_median(runs[name], each):,.0f}" for each in ("rate", "p50_us", "p99_us"))
    return [name, driver, *figures, *judged, *(f"{count:,}" for count in runs[name][0].counts)]


def _median(results: list[Result], figure: str) -> float:
    return median(float(getattr(each, figure)) for each in results)


def _ratio(runs: Runs, name: str, beside: str, figure: str) -> float:
    return _median(runs[name], figure) / _median(runs[beside], figure)
