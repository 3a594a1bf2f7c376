"""The order path's mix, dealt out among many logins, against one login that sends all of it."""

import selectors
import shutil
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from itertools import islice
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import NamedTuple

import click

from bench import BenchError, Options, servers, tables, workload
from bench.drivers import BATCH, PATIENCE_S, WINDOW, Batch, Link, batches, connected, fresh
from bench.ports import SIM_FIX, SIM_OUCH, Port
from bench.wires import Wire
from bench.workload import Request
from venuesim.configuration import default_config

LOGINS = 200
LEAST_RATIO = 0.5
PORTS = SIM_FIX, SIM_OUCH

Hands = dict[Wire, list[Batch]]


class Rates(NamedTuple):
    one: float
    many: float


def run(options: Options) -> list[str]:
    with market_with_logins() as config:
        rates = {port: _measure(port, config, options) for port in PORTS}
    tables.show(
        f"{options.requests:,} requests in all, medians of {options.runs}",
        ("Port", "1 login, requests/s", f"{LOGINS} logins", "Ratio", "Target"),
        (
            (str(port), f"{one:,.0f}", f"{many:,.0f}", f"{many / one:.2f}", f"{LEAST_RATIO:.2f}")
            for port, (one, many) in rates.items()
        ),
    )
    return missed(rates)


def missed(rates: dict[Port, Rates]) -> list[str]:
    return [
        f"{port}: {LOGINS} logins ran at {many / one:.3f} times the rate of one, below {LEAST_RATIO:g}"
        for port, (one, many) in rates.items()
        if many / one < LEAST_RATIO
    ]


@contextmanager
def market_with_logins() -> Iterator[Path]:
    with TemporaryDirectory() as folder:
        default = default_config()
        config = Path(shutil.copytree(default.parent, Path(folder, "market")), default.name)
        with config.open("a") as file:
            for port, more in ((SIM_FIX, 'fix_version = "4.2"'), (SIM_OUCH, 'password = "secret"')):
                settings = f'count = {LOGINS}\nmember = "CLIENT1"\nports = ["{port.name}"]\n{more}'
                file.write(f"\n[logins.{_name(port, 0)}]\n{settings}\n")
        yield config


def deal(port: Port, requests: int, logins: int) -> Hands:
    """A cancel goes to its order's login. Each ends with a new order, whose answer is the last."""
    hands: list[list[Request]] = [[] for _ in range(logins)]
    for request in islice(workload.mixed(requests), requests - logins):
        hands[request.number % logins].append(request)
    for hand in hands:
        hand.append(workload.far_bid(requests))
    # About as many new orders to a batch as a login may have in flight.
    size = min(2 * WINDOW // logins, BATCH)
    wires = (port.wire(_name(port, seat)) for seat in range(logins))
    return {wire: batches(wire, hand, size) for wire, hand in zip(wires, hands, strict=True)}


def time_s(port: int, hands: Hands) -> float:
    """However many logins there are, they share the order path's window."""
    window = WINDOW // len(hands)
    with ExitStack() as stack, selectors.DefaultSelector() as busy:
        for wire, work in hands.items():
            link = stack.enter_context(connected(port, wire))
            busy.register(link, selectors.EVENT_READ, (link, _play(link, fresh(wire, work), window)))
        start_s = time.perf_counter()
        for key in list(busy.get_map().values()):
            if not next(key.data[1], False):
                busy.unregister(key.fileobj)
        while busy.get_map():
            if not (ready := busy.select(PATIENCE_S)):
                raise BenchError(f"{len(busy.get_map())} logins had no answer for {PATIENCE_S} s")
            for key, _ in ready:
                link, player = key.data
                link.read()
                if not next(player, False):
                    busy.unregister(link)
        return time.perf_counter() - start_s


def _play(link: Link, work: Iterator[Batch], window: int) -> Iterator[bool]:
    """As `Link.stream`, but it yields whenever it needs an answer."""
    acks = 0
    for batch, acks in work:
        link.exchange(batch)
        while link.seen["acks"] <= acks - window:
            yield True
    while link.seen["acks"] < acks:
        yield True


def _measure(port: Port, config: Path, options: Options) -> Rates:
    if options.requests < LOGINS:
        raise BenchError(f"{LOGINS} logins need a request each: raise --requests")
    deals = {logins: deal(port, options.requests, logins) for logins in (1, LOGINS)}
    rates: dict[int, list[float]] = {logins: [] for logins in deals}
    for number in range(1, options.runs + 1):
        for logins, hands in deals.items():
            with servers.serving(config=config) as server:
                rates[logins].append(options.requests / time_s(server.ports[port.name], hands))
            click.echo(f"run {number}: {port} from {logins}, {rates[logins][-1]:,.0f} requests/s", err=True)
    return Rates(*map(median, rates.values()))


def _name(port: Port, seat: int) -> str:
    return f"{port.protocol[:3].upper()}{seat + 1:03}"
