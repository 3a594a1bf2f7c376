"""Servers to measure. Each ends with all its children."""

import base64
import json
import os
import re
import signal
import socket
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from functools import partial
from http import HTTPStatus
from http.client import HTTPConnection
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from bench import BenchError
from venuesim.configuration import default_config, load
from venuesim.testing import free_base

START_S = 300  # the baseline is compiled on first use
STOP_S = 120
BASELINE_LIFE_S = 1800

_VENUESIM = sys.executable, "-m", "venuesim"
_STAFF = {"Authorization": "Basic " + base64.b64encode(b"staff:secret").decode()}


class Server(NamedTuple):
    ports: dict[str, int]  # the control API's is named "api"
    process: subprocess.Popen[bytes]
    data: Path
    start_s: float  # from the start of its process until its health was 200

    def resident_bytes(self) -> int:
        return int(self._read("statm").split()[1]) * os.sysconf("SC_PAGE_SIZE")

    def cpu_s(self) -> float:
        after_name = self._read("stat").rpartition(")")[2].split()
        return (int(after_name[11]) + int(after_name[12])) / os.sysconf("SC_CLK_TCK")

    def books(self, venue: str) -> dict[str, Any]:
        """By symbol, for the default market's."""
        symbols = load(default_config()).market.venues[venue].instruments
        route = f"/api/venues/{venue}/instruments/%s/book"
        return {symbol: call(self.ports["api"], "GET", route % symbol) for symbol in symbols}

    def resting(self, venue: str) -> int:
        books = self.books(venue).values()
        return sum(level["orders"] for book in books for level in book["bids"] + book["asks"])

    def kill(self) -> None:
        self.process.kill()
        self.process.wait()

    def _read(self, name: str) -> str:
        if not Path("/proc/self").exists():
            raise BenchError("a server's memory and CPU time are read from /proc, which this system lacks")
        return Path(f"/proc/{self.process.pid}/{name}").read_text()


def build() -> str:
    """What the server says that it is, such as whether it is compiled."""
    return subprocess.check_output([*_VENUESIM, "--version"], text=True).strip()


@contextmanager
def venuesim(port_name: str) -> Iterator[int]:
    with market() as ports:
        yield ports[port_name]


@contextmanager
def market() -> Iterator[dict[str, int]]:
    with serving() as server:
        yield server.ports


@contextmanager
def serving(*flags: str, config: Path | None = None, data: Path | None = None) -> Iterator[Server]:
    """Unless told otherwise, the default market with its journal in an empty folder."""
    config = config or default_config()
    offsets = {"api": 0} | {name: port.offset for name, port in load(config).ports.items()}
    base = free_base(list(offsets.values()))
    ports = {name: base + offset for name, offset in offsets.items()}
    with ExitStack() as stack:
        folder = data or Path(stack.enter_context(TemporaryDirectory()))
        where = "--config", config, "--data", folder, "--host", "127.0.0.1", "--port-base", base
        began_s = time.perf_counter()
        running = _running([*_VENUESIM, "serve", *where, *flags], partial(_is_healthy, base))
        process = stack.enter_context(running)
        yield Server(ports, process, folder, time.perf_counter() - began_s)
        if data is None:
            process.kill()  # nobody would read the snapshot of a clean stop


@contextmanager
def baseline(script: Path) -> Iterator[int]:
    port = free_base([0])
    with _running(["bash", script, port, BASELINE_LIFE_S], partial(_listens, port)):
        yield port


def call(port: int, method: str, route: str, body: object = None) -> Any:
    """The control API, as staff."""
    with closing(HTTPConnection("127.0.0.1", port, timeout=STOP_S)) as connection:
        connection.request(method, route, None if body is None else json.dumps(body), _STAFF)
        response = connection.getresponse()
        if response.status != HTTPStatus.OK:
            raise BenchError(f"{method} {route} was refused: {response.read()!r}")
        return json.load(response)


@contextmanager
def _running(arguments: list[object], is_up: Callable[[], bool]) -> Iterator[subprocess.Popen[bytes]]:
    command = [str(each) for each in arguments]
    with TemporaryDirectory() as folder, (log := Path(folder, "log")).open("wb") as output:
        process = subprocess.Popen(
            command, stdin=subprocess.DEVNULL, stdout=output, stderr=output, start_new_session=True
        )
        try:
            deadline_s = time.monotonic() + START_S
            # Its own word comes first, since whatever answers on the port may be another server.
            while not (re.search(rb"\bready\b", log.read_bytes()) and is_up()):
                if process.poll() is not None or time.monotonic() > deadline_s:
                    raise BenchError(f"{' '.join(command)} did not start:\n{log.read_text()[-2000:]}")
                time.sleep(0.02)
            yield process
        finally:
            # The process leads a group of its own, which holds its children and nothing else.
            with suppress(ProcessLookupError, PermissionError, subprocess.TimeoutExpired):
                os.killpg(process.pid, signal.SIGTERM)
                process.wait(STOP_S)
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(process.pid, signal.SIGKILL)
            process.wait()


def _is_healthy(port: int) -> bool:
    with suppress(OSError, BenchError):
        call(port, "GET", "/api/health")
        return True
    return False


def _listens(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0
