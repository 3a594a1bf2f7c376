"""A quiet client's round trips, alone and then beside a client that floods its port."""

import itertools
from collections.abc import Iterator
from statistics import median
from typing import NamedTuple

import click

from bench import Options, servers, tables, workload
from bench.beside import Beside, Cue
from bench.drivers import Batch, batches, connected, fresh, percentile
from bench.ports import SIM_FIX, SIM_OUCH, Port
from bench.wires import Wire

MOST_TIMES_IDLE = 100
LEAST_TRIPS = 100  # for a 99th percentile to mean anything
LENGTH = 2  # of the flood, times --requests
QUIET_LOGINS = {SIM_FIX: "CLIENT2", SIM_OUCH: "CLNT02"}


class Trips(NamedTuple):
    idle_p50_us: float
    p50_us: float
    p99_us: float
    longest_us: float
    timed: float  # under the flood
    flood_rate: float

    @property
    def ratio(self) -> float:
        return self.p99_us / self.idle_p50_us


def run(options: Options) -> list[str]:
    trips = {port: _measure(port, options) for port in QUIET_LOGINS}
    headings = "Idle p50 us", "Flooded p50", "p99", "Longest", "Trips", "Flood, requests/s"
    tables.show(
        f"A quiet client beside a flood of {LENGTH * options.requests:,} requests, medians of {options.runs}",
        ("Port", *headings, "p99 over idle p50", "At most"),
        (
            (str(port), *(f"{figure:,.0f}" for figure in each), f"{each.ratio:.1f}", str(MOST_TIMES_IDLE))
            for port, each in trips.items()
        ),
    )
    return missed(trips)


def missed(trips: dict[Port, Trips]) -> list[str]:
    faults = []
    for port, each in trips.items():
        if each.timed < LEAST_TRIPS:
            too_few = f"{each.timed:.0f} round trips, and a p99 needs {LEAST_TRIPS}"
            faults.append(f"{port}: the flood lasted for {too_few}: raise --requests")
        elif each.ratio > MOST_TIMES_IDLE:
            took = f"{each.ratio:.1f} times its idle median, above {MOST_TIMES_IDLE}"
            faults.append(f"{port}: beside a flood, a quiet client's p99 was {took}")
    return faults


def flood(cue: Cue, port: int, wire: Wire, work: list[Batch]) -> float:
    """It waits for no answer, and so keeps the socket's buffers full. Returns the seconds that it took."""
    with connected(port, wire) as link:

        def cued() -> Iterator[Batch]:
            for number, batch in enumerate(fresh(wire, work)):
                yield batch
                if number == 0:
                    cue.ready()

        return link.stream(cued(), window=work[-1][1])


def _measure(port: Port, options: Options) -> Trips:
    requests, flooder = LENGTH * options.requests, port.wire()
    work, runs = batches(flooder, workload.mixed(requests)), []
    for number in range(1, options.runs + 1):
        quiet = port.wire(QUIET_LOGINS[port])
        pings = map(quiet.fresh, map(quiet.encode, map(workload.far_bid, itertools.count(1))))
        with servers.venuesim(port.name) as address, connected(address, quiet) as link:
            idle = [link.round_trip_us(each) for each in itertools.islice(pings, options.pings)]
            with Beside(flood, address, flooder, work) as beside:
                flooded = [link.round_trip_us(next(pings))]
                while not beside.has_ended():
                    flooded.append(link.round_trip_us(next(pings)))
        under_flood = median(flooded), percentile(flooded, 99), max(flooded), len(flooded)
        runs.append(Trips(median(idle), *under_flood, requests / beside.result))
        click.echo(f"run {number}: {port} p99 {runs[-1].ratio:.1f} times the idle median", err=True)
    return Trips(*map(median, zip(*runs, strict=True)))
