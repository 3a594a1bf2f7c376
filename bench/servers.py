"""Fresh servers to measure. Each gives its port, and ends with all its children."""

import os
import signal
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from bench import BenchError
from venuesim.configuration import default_config, load
from venuesim.testing import free_base

START_S = 300  # the baseline is compiled on first use
STOP_S = 60
BASELINE_LIFE_S = 1800


@contextmanager
def venuesim(port_name: str) -> Iterator[int]:
    with market() as ports:
        yield ports[port_name]


@contextmanager
def market() -> Iterator[dict[str, int]]:
    """The default market, with its journal in an empty folder. Its control API is the port named "api"."""
    config = default_config()
    offsets = {"api": 0} | {name: port.offset for name, port in load(config).ports.items()}
    base = free_base(list(offsets.values()))
    with TemporaryDirectory() as data:
        flags = "--config", config, "--data", data, "--host", "127.0.0.1", "--port-base", base
        with _running([sys.executable, "-m", "venuesim", "serve", *flags], base):
            yield {name: base + offset for name, offset in offsets.items()}


@contextmanager
def baseline(script: Path) -> Iterator[int]:
    port = free_base([0])
    with _running(["bash", script, port, BASELINE_LIFE_S], port):
        yield port


@contextmanager
def _running(arguments: list[object], port: int) -> Iterator[None]:
    command = [str(each) for each in arguments]
    with TemporaryDirectory() as folder, (log := Path(folder, "log")).open("wb") as output:
        process = subprocess.Popen(
            command, stdin=subprocess.DEVNULL, stdout=output, stderr=output, start_new_session=True
        )
        try:
            deadline_s = time.monotonic() + START_S
            while not (b"ready" in log.read_bytes() and _listens(port)):
                if process.poll() is not None or time.monotonic() > deadline_s:
                    raise BenchError(f"{' '.join(command)} did not start:\n{log.read_text()[-2000:]}")
                time.sleep(0.05)
            yield
        finally:
            # The process leads a group of its own, which holds its children and nothing else.
            with suppress(ProcessLookupError, subprocess.TimeoutExpired):
                os.killpg(process.pid, signal.SIGTERM)
                process.wait(STOP_S)
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(process.pid, signal.SIGKILL)
            process.wait()


def _listens(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0
