"""The server's resident memory for each order that rests, and for each that has been filled or cancelled."""

from collections.abc import Callable
from itertools import chain
from statistics import median
from typing import NamedTuple

import click

from bench import BenchError, Options, servers, tables
from bench.drivers import batches, connected, fresh
from bench.ports import EDGX_BOE, ISE_OTTO, SIM_FIX, SIM_OUCH, Port
from bench.workload import MIDPOINT_CENTS, SYMBOLS, Request, far_bid

RESTING_BYTES, FINISHED_BYTES = 1_000, 200  # each order must take less
PORTS = SIM_FIX, SIM_OUCH, ISE_OTTO, EDGX_BOE


def _rests(number: int) -> list[Request]:
    is_buy, distance = number % 2 == 1, 1 + number // 8 % 20
    cents = MIDPOINT_CENTS + (-distance if is_buy else distance)
    return [Request(number, SYMBOLS[number // 2 % len(SYMBOLS)], is_buy, 100, cents)]


def _fills(number: int) -> list[Request]:
    """Each odd number is a bid, which the next order hits."""
    return [Request(number, SYMBOLS[(number - 1) // 2 % len(SYMBOLS)], number % 2 == 1, 100, MIDPOINT_CENTS)]


def _is_cancelled(number: int) -> list[Request]:
    (order,) = _rests(number)
    return [order, order._replace(is_cancel=True)]


class Fate(NamedTuple):
    requests: Callable[[int], list[Request]]
    report: str | None  # which each order gets after its acknowledgement
    limit: int


FATES = {
    "resting": Fate(_rests, None, RESTING_BYTES),
    "filled": Fate(_fills, "fills", FINISHED_BYTES),
    "cancelled": Fate(_is_cancelled, "cancels", FINISHED_BYTES),
}

Sizes = dict[Port, dict[str, float]]


def run(options: Options) -> list[str]:
    orders = options.orders // 80 * 8
    sizes = {port: {name: measure(port, name, orders, options.runs) for name in FATES} for port in PORTS}
    rows = [(str(port), *(f"{each:,.0f}" for each in by_fate.values())) for port, by_fate in sizes.items()]
    tables.show(
        f"Bytes of resident memory for each of {orders:,} orders, medians of {options.runs}",
        ("Port", *map(str.capitalize, FATES)),
        [*rows, ("Under", *(f"{fate.limit:,}" for fate in FATES.values()))],
    )
    return missed(sizes)


def missed(sizes: Sizes) -> list[str]:
    return [
        f"{port}: a {name} order took {size:,.0f} bytes, and must take under {FATES[name].limit:,}"
        for port, by_fate in sizes.items()
        for name, size in by_fate.items()
        if size >= FATES[name].limit
    ]


def measure(port: Port, name: str, orders: int, runs: int) -> float:
    """A quarter as many orders go first, to fill what has a fixed size, such as buffers and the tape."""
    fate, wire, first = FATES[name], port.wire(), orders // 4
    stages = []
    # Each stage ends with two far bids, which show that all has been answered and keep the pairs in step.
    for numbers in (range(1, first + 1), range(first + 3, first + 3 + orders)):
        last = far_bid(numbers.stop), far_bid(numbers.stop + 1)
        stages.append(batches(wire, chain(*map(fate.requests, numbers), last), acks=numbers.start - 1))
    sizes = []
    for number in range(1, runs + 1):
        with servers.serving() as server, connected(server.ports[port.name], wire) as link:
            resident = []
            for work in stages:
                link.stream(fresh(wire, work))
                resident.append(server.resident_bytes())
            met = link.seen[fate.report] if fate.report else server.resting(port.venue) - 4
        if met != first + orders:
            raise BenchError(f"{port}: {met:,} of {first + orders:,} orders were {name}")
        sizes.append((resident[1] - resident[0]) / orders)
        click.echo(f"run {number}: {port} {name} {sizes[-1]:,.0f} bytes", err=True)
    return median(sizes)
