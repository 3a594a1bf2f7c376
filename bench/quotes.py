"""Quotes a second on one session, in the largest messages that SQF and BOE allow."""

from collections.abc import Callable
from functools import partial
from statistics import median
from typing import NamedTuple

import click

from bench import Options, servers, tables
from bench.drivers import Batch, connected
from bench.ports import EDGX_BULK, ISE_SQF, Port
from bench.wires import Boe, Sqf


class Row(NamedTuple):
    port: Port
    size: int  # quotes in a message
    encode: Callable[[range], bytes]

    def batches(self, count: int) -> list[Batch]:
        groups = (range(first, min(first + self.size, count)) for first in range(0, count, self.size))
        return [(self.encode(numbers), numbers.stop) for numbers in groups]

    def rate(self, port: int, work: list[Batch]) -> float:
        with connected(port, self.port.wire()) as link:
            return work[-1][1] / link.stream(work)


ROWS = {
    "SQF block": Row(ISE_SQF, 200, Sqf(ISE_SQF.login).block),
    "BOE long": Row(EDGX_BULK, 20, partial(Boe(EDGX_BULK.login).update, "long")),
    "BOE short": Row(EDGX_BULK, 20, partial(Boe(EDGX_BULK.login).update, "short")),
}


def run(options: Options) -> list[str]:
    """It has no target, and fails only if a quote is refused."""
    work = {name: row.batches(options.requests) for name, row in ROWS.items()}
    rates: dict[str, list[float]] = {name: [] for name in ROWS}
    for number in range(1, options.runs + 1):
        for name, row in ROWS.items():
            with servers.venuesim(row.port.name) as port:
                rates[name].append(row.rate(port, work[name]))
            click.echo(f"run {number}: {name} {rates[name][-1]:,.0f} quotes/s", err=True)

    tables.show(
        f"{options.requests:,} quotes, medians of {options.runs}",
        ("Message", "Quotes in each", "Quotes/s"),
        ((name, str(row.size), f"{median(rates[name]):,.0f}") for name, row in ROWS.items()),
    )
    return []
