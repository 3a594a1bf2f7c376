"""A kill from the console against one by OTTO, while another member floods the venue."""

import itertools
import random
import time
from collections.abc import Iterator
from contextlib import closing
from statistics import median

from bench import Options, servers, tables
from bench.beside import Beside, Cue
from bench.browser import Browser
from bench.drivers import BATCH, WINDOW, Link, logged_in
from bench.kill import BYSTANDER, VICTIM, check_cancels
from bench.wires import Otto

PORT, GUI = "OTTO", "console"
MOST_TIMES_THE_PORT = 3
KILLS_A_RUN = 12  # of each kind
RESTING = 5
# A kill sent straight after an answer would always meet the server at the same point of its turn.
LONGEST_PAUSE_S = 0.05

_TARGET = {"venue": "ISE", "identifier": VICTIM[:4]}


def run(options: Options) -> list[str]:
    times_ms: dict[str, list[float]] = {PORT: [], GUI: []}
    with (
        servers.market() as ports,
        closing(Browser(ports["api"], "alpha")) as member,
        closing(Browser(ports["api"], "staff")) as staff,
        logged_in(ports["ise-otto"], wire := Otto(VICTIM)) as link,
        Beside(flood, ports["ise-otto"]) as flooder,
    ):
        victim = _Victim(link, wire, member)
        for way in (PORT, GUI) * KILLS_A_RUN * options.runs:
            times_ms[way].append(victim.time_kill_ms(way))
            staff.call("POST", "/api/re-entry", _TARGET)

    tables.show(
        f"From a kill to its first cancel, under a flood of {flooder.result:,.0f} orders/s",
        ("By", "Kills", "Fastest ms", "Median ms", "Slowest ms", "Times the port", "At most"),
        _rows(times_ms),
    )
    return missed(times_ms)


def missed(times_ms: dict[str, list[float]]) -> list[str]:
    if (ratio := _times_the_port(times_ms, GUI)) <= MOST_TIMES_THE_PORT:
        return []
    target = f"above its target of {MOST_TIMES_THE_PORT}"
    return [f"a kill from the console took {ratio:.3f} times as long as one by OTTO, {target}"]


def _rows(times_ms: dict[str, list[float]]) -> Iterator[tuple[str, ...]]:
    for way, times in times_ms.items():
        figures = min(times), median(times), max(times), _times_the_port(times_ms, way)
        target = str(MOST_TIMES_THE_PORT) if way == GUI else "-"
        yield (way, str(len(times)), *(f"{each:,.2f}" for each in figures), target)


def flood(cue: Cue, port: int) -> float:
    """Send orders as fast as they are answered. Returns how many were, each second."""
    with logged_in(port, wire := Otto(BYSTANDER)) as link:
        link.exchange(b"".join(map(wire.order, range(WINDOW))), "acks", 1)
        cue.ready()
        start_s, sent = time.perf_counter(), WINDOW
        while not cue.stops_within(0):
            batch = range(sent, sent := sent + BATCH)
            link.exchange(b"".join(map(wire.order, batch)), "acks", sent - WINDOW)
        return link.seen["acks"] / (time.perf_counter() - start_s)


def _times_the_port(times_ms: dict[str, list[float]], way: str) -> float:
    return median(times_ms[way]) / median(times_ms[PORT])


class _Victim:
    def __init__(self, link: Link, wire: Otto, browser: Browser) -> None:
        self._link, self._wire, self._browser = link, wire, browser
        self._starts, self._dice = itertools.count(0, RESTING), random.Random(1)

    def time_kill_ms(self, way: str) -> float:
        link, wire, browser = self._link, self._wire, self._browser
        numbers = range(start := next(self._starts), start + RESTING)
        link.exchange(b"".join(map(wire.order, numbers)), "acks", numbers.stop)
        by_port = wire.kill(f"KILL{start}")
        by_gui = browser.request("POST", "/api/kill-switch", {**_TARGET, "interest": "orders"})
        time.sleep(self._dice.uniform(0, LONGEST_PAUSE_S))

        start_s = time.perf_counter()
        if way == GUI:
            browser.send(by_gui)
        link.exchange(by_port if way == PORT else b"", "cancels", start + 1)
        took_s = time.perf_counter() - start_s

        if way == GUI:
            browser.answer()
        link.exchange(b"", "cancels", numbers.stop)
        check_cancels(wire.cancelled[start:], numbers)
        return took_s * 1000
