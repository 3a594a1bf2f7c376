"""Drivers send the workload to a port on loopback and time the answers."""

import select
import socket
import subprocess
import sys
import time
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import accumulate

import msgspec

from bench import BenchError, Options, workload
from bench.wires import WIRES, Listener, Ouch50, SoupWire, Wire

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


def reference(protocol: str, login: str, port: int, options: Options) -> Result:
    flags = (
        f"--sender={login}",
        f"--user={login}",
        f"--requests={options.requests}",
        f"--pings={options.pings}",
    )
    command = [sys.executable, str(options.reference / "wire_bench.py"), protocol, str(port), *flags]
    done = subprocess.run(command, capture_output=True, text=True)
    if done.returncode:
        raise BenchError(f"wire_bench.py {protocol} failed: {done.stderr}")
    return msgspec.json.decode(done.stdout, type=Result)


def batches(wire: Wire, count: int) -> list[Batch]:
    requests = list(workload.mixed(count))
    groups = [requests[start : start + BATCH] for start in range(0, len(requests), BATCH)]
    acks_after = accumulate(sum(not each.is_cancel for each in group) for group in groups)
    return list(zip((b"".join(map(wire.encode, group)) for group in groups), acks_after, strict=True))


def bundled(protocol: str, login: str, port: int, options: Options) -> Result:
    wire = WIRES[protocol](login)
    hello, work = wire.login(), batches(wire, options.requests)
    pings = [wire.encode(workload.far_bid(options.requests + 1 + n)) for n in range(options.pings)]

    try:
        with socket.create_connection(("127.0.0.1", port), PATIENCE_S) as connection:
            link = Link(connection, wire)
            link.exchange(hello, "logins", 1)
            start_s = time.perf_counter()
            link.stream(work)
            rate = options.requests / (time.perf_counter() - start_s)
            seen = link.seen.copy()
            trips_us = sorted(map(link.round_trip_us, pings))
    except OSError as error:
        raise BenchError(f"lost the {protocol} connection: {error}") from None
    p50_us, p99_us = (trips_us[len(trips_us) * percent // 100] for percent in (50, 99))
    return Result(rate, p50_us, p99_us, seen["acks"], seen["fills"], seen["cancels"])


@contextmanager
def logged_in(port: int, wire: SoupWire | Ouch50) -> Iterator["Link"]:
    try:
        with socket.create_connection(("127.0.0.1", port), PATIENCE_S) as connection:
            link = Link(connection, wire)
            link.exchange(wire.login(), "logins", 1)
            yield link
            link.log_out(SoupWire.LOGOUT)
    except OSError as error:
        raise BenchError(f"lost the connection of {wire.user}: {error}") from None


class Link:
    def __init__(self, connection: socket.socket, wire: Listener) -> None:
        connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        connection.setblocking(False)
        self._socket, self._wire, self._unfinished = connection, wire, b""
        self.seen: Counter[str] = Counter()

    def exchange(self, data: bytes, what: str, total: int) -> None:
        """Send the data, reading all the while, until that total has been seen."""
        us = [self._socket]
        while data or self.seen[what] < total:
            can_read, can_write, _ = select.select(us, us if data else [], [], PATIENCE_S)
            if not (can_read or can_write):
                raise BenchError(f"no answer for {PATIENCE_S} s, after {dict(self.seen)}")
            if can_write:
                data = data[self._socket.send(data) :]
            if can_read:
                self._read()

    def stream(self, batches: Iterable[Batch]) -> None:
        acks = 0
        for batch, acks in batches:
            self.exchange(batch, "acks", acks - WINDOW)
        self.exchange(b"", "acks", acks)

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

    def _read(self) -> None:
        data = self._socket.recv(1 << 18)
        self._unfinished = self._wire.tally(self._unfinished + data, self.seen)
        if not data or self.seen["refusals"]:
            raise BenchError(f"the server refused a request or hung up: {data[-300:]!r}")
