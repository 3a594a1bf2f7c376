"""Exchanges that run in processes of their own, for the pytest fixture."""

import os
import random
import socket
import subprocess
import sys
import time
from collections.abc import Iterable, Sequence
from contextlib import ExitStack, suppress
from pathlib import Path

from venuesim.clients import Client, ClientError, ConfigError, Core, Exchange
from venuesim.clients.blocking import TIMEOUT_S

HOST = "127.0.0.1"
START_TIMEOUT_S = 120
MAX_SERVERS = 4  # at once, each with its own market and flags

_BASES = range(10_000, 20_000)  # below the ports that systems hand to outgoing connections
_PROBES, _STARTS = 200, 5
_OUR_FLAGS = ("--config", "--data", "--host", "--port-base")


class StartError(Exception):
    """The text is the server's own complaint, where it made one."""


class RunningExchange(Exchange):
    """A server of its own on free ports. Its journal is in `data`."""

    def __init__(self, folder: Path, config: Path | None = None, flags: Sequence[str] = ()) -> None:
        if taken := [flag for flag in flags if flag.partition("=")[0] in _OUR_FLAGS]:
            raise StartError(f"the fixture sets {taken[0]} itself. For another market, give it config")
        try:
            super().__init__(config, host=HOST)
        except ConfigError as error:
            raise StartError(str(error)) from None
        folder.mkdir(parents=True, exist_ok=True)
        self.data, self._log_file, self._log_from = folder / "data", folder / "server.log", 0
        self._flags = [*(("--config", str(config)) if config else ()), *flags]
        self._clients: list[Client] = []
        self._start()

    @property
    def log(self) -> str:
        """What the server has logged since it was last reset."""
        with self._log_file.open("rb") as file:
            file.seek(self._log_from)
            return file.read().decode(errors="replace")

    def client(
        self,
        port: str,
        login: str | None = None,
        *,
        core: type[Core] | None = None,
        timeout_s: float = TIMEOUT_S,
    ) -> Client:
        self._clients.append(super().client(port, login, core=core, timeout_s=timeout_s))
        return self._clients[-1]

    def hang_up(self) -> None:
        while self._clients:
            self._clients.pop().disconnect()

    def reset(self) -> None:
        """Start from nothing. A server that has died, or has no staff whose password we know, is replaced."""
        self.hang_up()
        try:
            self.api().reset()
        except (ClientError, ValueError):
            self.stop()
            self._start()
        self._log_from = self._log_file.stat().st_size

    def stop(self) -> None:
        self.hang_up()
        with self.process:
            self.process.kill()

    def _start(self) -> None:
        # Another worker may take the ports between our probe and the server's start.
        for _ in range(_STARTS):
            self.port_base = free_base([0, *(port.offset for port in self.config.ports.values())])
            self._launch()
            if self._comes_up():
                self._log_from = self._log_file.stat().st_size
                return
            if "in use" not in self.log:
                break
        raise StartError(f"venuesim serve did not start:\n{self.log}")

    def _launch(self) -> None:
        where = "--data", str(self.data), "--fresh", "--host", HOST, "--port-base", str(self.port_base)
        # -P keeps the project's folder off the server's import path.
        command = sys.executable, "-P", "-m", "venuesim.child", "serve", *where, *self._flags
        environment = {name: value for name, value in os.environ.items() if not name.startswith("VENUESIM_")}
        self._log_from = 0
        with self._log_file.open("wb") as log:
            self.process = subprocess.Popen(
                command, stdin=subprocess.PIPE, stdout=log, stderr=log, env=environment
            )

    def _comes_up(self) -> bool:
        """By its own word, since whatever answers on the port may be another worker's server."""
        deadline = time.monotonic() + START_TIMEOUT_S
        is_up = False
        try:
            while not is_up and self.process.poll() is None and time.monotonic() < deadline:
                time.sleep(0.02)
                is_up = "The console is at" in self.log
        finally:
            if not is_up:
                self.stop()
        return is_up


class Servers:
    """Tests with the same market and flags share a server. The one used longest ago gives way."""

    def __init__(self, folder: Path) -> None:
        self._folder, self._started = folder, 0
        self._running: dict[tuple[Path | None, tuple[str, ...]], RunningExchange] = {}

    def take(self, config: Path | None, flags: Iterable[object]) -> RunningExchange:
        key = config, tuple(map(str, flags))
        if (exchange := self._running.pop(key, None)) is not None:
            exchange.reset()
        else:
            if len(self._running) == MAX_SERVERS:
                self._running.pop(next(iter(self._running))).stop()
            self._started += 1
            exchange = RunningExchange(self._folder / str(self._started), *key)
        self._running[key] = exchange
        return exchange

    def stop(self) -> None:
        while self._running:
            self._running.popitem()[1].stop()


def free_base(offsets: Sequence[int]) -> int:
    # A project may seed `random` alike in every worker.
    for base in random.SystemRandom().sample(_BASES, _PROBES):
        with suppress(OSError, OverflowError), ExitStack() as probes:
            for offset in offsets:
                probes.enter_context(socket.create_server((HOST, base + offset)))
            return base
    raise StartError(f"found no free ports on {HOST}, with bases from {_BASES[0]} to {_BASES[-1]}")
