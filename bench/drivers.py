"""Drivers send the workload to a port on loopback and time the answers."""

import select
import socket
import subprocess
import sys
import time
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from itertools import islice

import msgspec

from bench import BenchError, Options, workload
from bench.wires import WIRES, Listener, SoupWire, Wire
from bench.workload import DEPTH, Request

WINDOW = 1_000  # new orders sent and not yet acknowledged
BATCH = 64
PATIENCE_S = 60  # a snapshot of a million orders holds the server up

# Requests, and the total of acknowledgements that is due once they have been answered.
Batch = tuple[bytes, int]


class Result(msgspec.Struct, frozen=True):
    rate: float
    p50_us: float
    p99_us: float
    acks: int
    fills: int
    cancels: int

    @property
    def counts(self) -> tuple[int, int, int]:
        return self.acks, self.fills, self.cancels


# Takes a port. It can run again and again, each time on a server that has no data.
Driver = Callable[[int], Result]


def best(protocol: str, login: str, options: Options, depth: int = DEPTH) -> Driver:
    """The reference driver if it is here and speaks the protocol, or else the bundled one."""
    return (reference if has_reference(protocol, options) else bundled)(protocol, login, options, depth)


def has_reference(protocol: str, options: Options) -> bool:
    return protocol in ("fix", "ouch50") and (options.reference / "wire_bench.py").exists()


def reference(protocol: str, login: str, options: Options, depth: int = DEPTH) -> Driver:
    flags = {"sender": login, "user": login, "requests": options.requests, "pings": options.pings}

    def drive(port: int) -> Result:
        command = [sys.executable, str(options.reference / "wire_bench.py"), protocol, str(port)]
        command += [f"--{name}={value}" for name, value in (flags | {"depth": depth}).items()]
        done = subprocess.run(command, capture_output=True, text=True)
        if done.returncode:
            raise BenchError(f"wire_bench.py {protocol} failed: {done.stderr}")
        return msgspec.json.decode(done.stdout, type=Result)

    return drive


def bundled(protocol: str, login: str, options: Options, depth: int = DEPTH) -> Driver:
    wire = WIRES[protocol](login)
    work = batches(wire, workload.mixed(options.requests, depth))
    pings = [wire.encode(workload.far_bid(options.requests + 1 + n)) for n in range(options.pings)]

    def drive(port: int) -> Result:
        with connected(port, wire) as link:
            rate = options.requests / link.stream(fresh(wire, work))
            seen = link.seen.copy()
            trips_us = [link.round_trip_us(wire.fresh(each)) for each in pings]
        p50_us, p99_us = map(partial(percentile, trips_us), (50, 99))
        return Result(rate, p50_us, p99_us, seen["acks"], seen["fills"], seen["cancels"])

    return drive


def batches(wire: Wire, requests: Iterable[Request], size: int = BATCH, acks: int = 0) -> list[Batch]:
    """`acks` is how many the session will have had before these."""
    work, remaining = [], iter(requests)
    while group := list(islice(remaining, size)):
        acks += sum(not each.is_cancel for each in group)
        work.append((b"".join(map(wire.encode, group)), acks))
    return work


def split(work: list[Batch], parts: int) -> list[list[Batch]]:
    return [work[len(work) * n // parts : len(work) * (n + 1) // parts] for n in range(parts)]


def fresh(wire: Wire, work: Iterable[Batch]) -> Iterator[Batch]:
    return ((wire.fresh(batch), acks) for batch, acks in work)


def percentile(samples: list[float], percent: int) -> float:
    return sorted(samples)[len(samples) * percent // 100]


@contextmanager
def connected(port: int, wire: Wire) -> Iterator["Link"]:
    """Logged in, and cut at the end."""
    try:
        with socket.create_connection(("127.0.0.1", port), PATIENCE_S) as connection:
            link = Link(connection, wire)
            link.exchange(wire.login(), "logins", 1)
            yield link
    except OSError as error:
        raise BenchError(f"lost the connection of {wire.user}: {error}") from None


@contextmanager
def logged_in(port: int, wire: SoupWire) -> Iterator["Link"]:
    with connected(port, wire) as link:
        yield link
        link.log_out(wire.LOGOUT)


class Link:
    def __init__(self, connection: socket.socket, wire: Listener) -> None:
        connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        connection.setblocking(False)
        self._socket, self._wire, self._unfinished = connection, wire, b""
        self.seen: Counter[str] = Counter()

    def fileno(self) -> int:
        return self._socket.fileno()

    def exchange(self, data: bytes, what: str = "acks", total: int = 0) -> None:
        """Send the data, reading all the while, until that total has been seen."""
        us = [self._socket]
        while data or self.seen[what] < total:
            can_read, can_write, _ = select.select(us, us if data else [], [], PATIENCE_S)
            if not (can_read or can_write):
                raise BenchError(f"no answer for {PATIENCE_S} s, after {dict(self.seen)}")
            if can_write:
                data = data[self._socket.send(data) :]
            if can_read:
                self.read()

    def stream(self, batches: Iterable[Batch], window: int = WINDOW) -> float:
        """Returns the seconds until the last acknowledgement."""
        acks, start_s = 0, time.perf_counter()
        for batch, acks in batches:
            self.exchange(batch, "acks", acks - window)
        self.exchange(b"", "acks", acks)
        return time.perf_counter() - start_s

    def log_out(self, request: bytes) -> None:
        """Wait for the server to close, so that the login is free again."""
        self._socket.settimeout(PATIENCE_S)
        self._socket.sendall(request)
        while self._socket.recv(1 << 18):
            pass

    def round_trip_us(self, order: bytes) -> float:
        start_s = time.perf_counter()
        self.exchange(order, "acks", self.seen["acks"] + 1)
        return (time.perf_counter() - start_s) * 1e6

    def read(self) -> None:
        """Something must have arrived."""
        data = self._socket.recv(1 << 18)
        self._unfinished = self._wire.tally(self._unfinished + data, self.seen)
        if not data or self.seen["refusals"]:
            raise BenchError(f"the server refused a request or hung up: {data[-300:]!r}")
