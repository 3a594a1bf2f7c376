"""What an ITCH subscriber costs SIM's OUCH port."""

import socket
from collections import Counter
from statistics import median

import click

from bench import BenchError, Options, drivers, servers
from bench.beside import Beside, Cue
from bench.drivers import PATIENCE_S, Driver, Result
from bench.ports import SIM_OUCH

TARGET = 0.7

_LOGIN = b"\0\x2fLFEED01secret    " + b" " * 10 + b"%20d" % 1
_HEARTBEAT, _LOGOUT = b"\0\1R", b"\0\1O"
_READS_PER_HEARTBEAT = 50


def run(options: Options) -> list[str]:
    drive = drivers.best(SIM_OUCH.protocol, SIM_OUCH.login, options)
    alone, beside, faults = [], [], []
    for number in range(1, options.runs + 1):
        with servers.market() as ports:
            alone.append(drive(ports[SIM_OUCH.name]).rate)
        with servers.market() as ports:
            result, kinds = with_subscriber(ports, drive)
        beside.append(result.rate)
        faults += shortfalls(result, kinds)
        click.echo(f"run {number}: {alone[-1]:,.0f} alone, {beside[-1]:,.0f} with a subscriber", err=True)
    ratio = median(beside) / median(alone)
    click.echo(f"SIM OUCH, {options.requests:,} requests, medians of {options.runs}")
    click.echo(f"{median(alone):,.0f} requests/s alone, {median(beside):,.0f} with an ITCH subscriber")
    click.echo(f"ratio {ratio:.2f}, target {TARGET:.2f}")
    if ratio < TARGET:
        faults.append(f"with an ITCH subscriber SIM OUCH kept {ratio:.3f} of its rate, below {TARGET:g}")
    return faults


def with_subscriber(ports: dict[str, int], drive: Driver) -> tuple[Result, Counter[str]]:
    """The driver's result, and how many messages of each type the subscriber got."""
    with Beside(_subscribe, ports["sim-itch"]) as subscriber:
        result = drive(ports[SIM_OUCH.name])
    return result, subscriber.result


def shortfalls(result: Result, kinds: Counter[str]) -> list[str]:
    """Every order is plain and one session has both sides, so OUCH's counts say what the feed must hold."""
    wanted = {"E": result.fills // 2, "D": result.cancels}
    return [
        f"the subscriber got {kinds[kind]:,} {kind} messages, and OUCH's reports call for {count:,}"
        for kind, count in wanted.items()
        if kinds[kind] != count
    ]


def _subscribe(cue: Cue, port: int) -> Counter[str]:
    """It only reads while the clock runs, so that it takes little of the machine, and counts afterwards."""
    try:
        with socket.create_connection(("127.0.0.1", port), PATIENCE_S) as connection:
            connection.sendall(_LOGIN)
            chunks = [connection.recv(1 << 20)]
            cue.ready()
            while not cue.stops_within(0.002):
                if len(chunks) % _READS_PER_HEARTBEAT == 0:
                    connection.sendall(_HEARTBEAT)
                chunks.append(connection.recv(1 << 20))
            # The server sends all that it has before it closes.
            connection.sendall(_LOGOUT)
            chunks += iter(lambda: connection.recv(1 << 20), b"")
    except OSError as error:
        raise BenchError(f"lost the ITCH connection: {error}") from None
    data, at, kinds = b"".join(chunks), 0, Counter[str]()
    while at < len(data):
        if data[at + 2 : at + 3] == b"S":
            kinds[chr(data[at + 3])] += 1
        at += 2 + int.from_bytes(data[at : at + 2])
    return kinds
