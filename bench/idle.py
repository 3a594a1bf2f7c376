"""What the default market costs with no client: its share of a core, and how fast its journal grows."""

import time
from typing import NamedTuple

from bench import Options, servers, tables
from bench.servers import Server

SECONDS_A_RUN = 20
MOST_PERCENT = 5
MARKETS = {"Empty books": "--no-liquidity", "With liquidity": "--liquidity"}


class Cost(NamedTuple):
    percent: float  # of one core
    megabytes_an_hour: float


def run(options: Options) -> list[str]:
    seconds = options.runs * SECONDS_A_RUN
    costs = {name: measure(flag, seconds) for name, flag in MARKETS.items()}
    tables.show(
        f"The default market with no client, over {seconds} s",
        ("Market", "% of a core", "Journal, MB an hour"),
        ((name, *(f"{each:.1f}" for each in cost)) for name, cost in costs.items()),
    )
    return missed(costs)


def missed(costs: dict[str, Cost]) -> list[str]:
    return [
        f"idle, {name.lower()}: {cost.percent:.1f}% of a core, and the target is under {MOST_PERCENT}%"
        for name, cost in costs.items()
        if cost.percent >= MOST_PERCENT
    ]


def measure(flag: str, seconds: float) -> Cost:
    with servers.serving(flag) as server:
        (cpu_s, size), start_s = _used(server), time.monotonic()
        time.sleep(seconds)
        (end_cpu_s, end_size), taken_s = _used(server), time.monotonic() - start_s
    return Cost(100 * (end_cpu_s - cpu_s) / taken_s, (end_size - size) / 1e6 * 3600 / taken_s)


def _used(server: Server) -> tuple[float, int]:
    """Seconds of CPU, and bytes of journal."""
    return server.cpu_s(), sum(each.stat().st_size for each in server.data.glob("*.journal"))
