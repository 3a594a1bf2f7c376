"""What the default market costs with no client: its share of a core, and how fast its journal grows."""

import os
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import click
from rich.console import Console
from rich.table import Column, Table

from bench import BenchError, Options
from venuesim.configuration import default_config, load
from venuesim.testing import free_base

SECONDS_A_RUN = 20
MOST_PERCENT = 5
MARKETS = {"Empty books": "--no-liquidity", "With liquidity": "--liquidity"}


class Cost(NamedTuple):
    percent: float  # of one core
    megabytes_an_hour: float


class Running(NamedTuple):
    pid: int
    data: Path

    def used(self) -> tuple[float, int]:
        """Seconds of CPU, and bytes of journal."""
        after_name = Path(f"/proc/{self.pid}/stat").read_text().rpartition(")")[2].split()
        ticks = int(after_name[11]) + int(after_name[12])
        size = sum(each.stat().st_size for each in self.data.glob("*.journal"))
        return ticks / os.sysconf("SC_CLK_TCK"), size


def run(options: Options) -> list[str]:
    if not Path("/proc/self/stat").exists():
        raise BenchError("a server's CPU time is read from /proc, which this system lacks")
    seconds = options.runs * SECONDS_A_RUN
    costs = {name: measure(flag, seconds) for name, flag in MARKETS.items()}
    click.echo(f"The default market with no client, over {seconds} s")
    headings = (Column(each, justify="right") for each in ("% of a core", "Journal, MB an hour"))
    table = Table("Market", *headings, box=None, pad_edge=False)
    for name, cost in costs.items():
        table.add_row(name, *(f"{each:.1f}" for each in cost))
    Console(width=120).print(table)
    return missed(costs)


def missed(costs: dict[str, Cost]) -> list[str]:
    return [
        f"idle, {name.lower()}: {cost.percent:.1f}% of a core, and the target is under {MOST_PERCENT}%"
        for name, cost in costs.items()
        if cost.percent >= MOST_PERCENT
    ]


def measure(flag: str, seconds: float) -> Cost:
    with _serving(flag) as server:
        (cpu_s, size), start_s = server.used(), time.monotonic()
        time.sleep(seconds)
        (end_cpu_s, end_size), taken_s = server.used(), time.monotonic() - start_s
    return Cost(100 * (end_cpu_s - cpu_s) / taken_s, (end_size - size) / 1e6 * 3600 / taken_s)


@contextmanager
def _serving(flag: str) -> Iterator[Running]:
    config = default_config()
    base = free_base([0, *(port.offset for port in load(config).ports.values())])
    with TemporaryDirectory() as data:
        flags = "--config", config, "--data", data, "--host", "127.0.0.1", "--port-base", base, flag
        command = [sys.executable, "-m", "venuesim", "serve", *map(str, flags)]
        with subprocess.Popen(
            command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
        ) as process:
            try:
                if not any("ready" in line for line in process.stdout or ()):
                    raise BenchError(f"{' '.join(command)} did not start")
                yield Running(process.pid, Path(data))
            finally:
                process.terminate()
