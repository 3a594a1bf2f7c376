"""Two-sided quote updates per second on one SQF session, in the smallest and the largest blocks."""

import time
from statistics import median

import click
from rich.console import Console
from rich.table import Column, Table

from bench import Options, servers
from bench.drivers import BATCH, logged_in
from bench.wires import Sqf

BLOCK_SIZES = 1, 200


def run(options: Options) -> list[str]:
    """It has no target, and fails only if a quote is refused."""
    rates: dict[int, list[float]] = {size: [] for size in BLOCK_SIZES}
    for number in range(1, options.runs + 1):
        for size in BLOCK_SIZES:
            with servers.venuesim("ise-sqf") as port:
                rates[size].append(rate(port, options.requests, size))
            click.echo(f"run {number}: {size} to a block {rates[size][-1]:,.0f} quotes/s", err=True)

    click.echo(f"{options.requests:,} quotes by SQF, medians of {options.runs}")
    headings = "Quotes in a block", "Quotes/s"
    shown = Table(*(Column(each, justify="right") for each in headings), box=None, pad_edge=False)
    for size, results in rates.items():
        shown.add_row(str(size), f"{median(results):,.0f}")
    Console(width=120).print(shown)
    return []


def rate(port: int, count: int, block_size: int) -> float:
    wire = Sqf("123A01")
    batches = [
        (b"".join(map(wire.block, _cut(numbers, block_size))), numbers.stop)
        for numbers in _cut(range(count), max(block_size, BATCH))
    ]
    with logged_in(port, wire) as link:
        start_s = time.perf_counter()
        link.stream(batches)
        return count / (time.perf_counter() - start_s)


def _cut(numbers: range, size: int) -> list[range]:
    return [numbers[start : start + size] for start in range(0, len(numbers), size)]
