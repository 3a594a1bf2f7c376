"""What a kill by OTTO costs on ISE. It must follow the orders cancelled, and not the size of the book."""

import time
from collections.abc import Iterator
from statistics import median
from typing import NamedTuple

import click

from bench import BenchError, Options, scaling, servers, tables
from bench.drivers import BATCH, Link, logged_in
from bench.wires import Otto

VICTIM, BYSTANDER = "ABCD01", "WXYZ01"
# A cost that followed the book would give 5 and 1. One that follows the cancels gives 1 and 0.1.
MOST_FOR_5_TIMES_THE_BOOK = 2
MOST_FOR_A_TENTH_OF_THE_CANCELS = 0.3


class Case(NamedTuple):
    cancelled: int
    resting: int

    def __str__(self) -> str:
        return f"{self.cancelled:,} among {self.resting:,}"


class Timing(NamedTuple):
    first_ms: float
    last_ms: float


def run(options: Options) -> list[str]:
    most = options.orders
    # In this order the bystander only ever adds orders, so one server does for all.
    cases = Case(most // 10, most // 5), Case(most // 10, most), Case(most // 100, most)
    timings: dict[Case, Timing] = {}
    with servers.serving() as server:
        ports, bystanders = server.ports, 0
        for case in cases:
            with logged_in(ports["ise-otto"], wire := Otto(BYSTANDER)) as link:
                _rest(link, wire, range(bystanders, bystanders := case.resting - case.cancelled))
            runs = []
            for number in range(1, options.runs + 1):
                start = (len(timings) * options.runs + number) * most
                runs.append(_time_kill(ports, range(start, start + case.cancelled)))
                click.echo(f"run {number}: {case} in {runs[-1].last_ms:,.1f} ms", err=True)
            if (left := server.resting("ISE")) != bystanders:
                raise BenchError(f"the kill of {case} left {left:,} orders")
            timings[case] = Timing(*map(median, zip(*runs, strict=True)))

    headings = "Cancelled", "Resting", "First ms", "Last ms", "us a cancel", "Times the row above", "At most"
    tables.show(f"Kills by OTTO, medians of {options.runs}", headings, _rows(timings))
    return missed(timings)


def missed(timings: dict[Case, Timing]) -> list[str]:
    return scaling.missed(_steps(timings))


def _rows(timings: dict[Case, Timing]) -> Iterator[tuple[str, ...]]:
    for (case, timing), judged in zip(timings.items(), scaling.cells(_steps(timings)), strict=True):
        times = *timing, timing.last_ms * 1000 / case.cancelled
        yield (*(f"{each:,}" for each in case), *(f"{each:,.1f}" for each in times), *judged)


def check_cancels(cancelled: list[bytes], numbers: range) -> None:
    if sorted(map(int, cancelled)) != list(numbers):
        wanted = f"one cancel for each of the {len(numbers):,} orders"
        raise BenchError(f"the {len(cancelled):,} cancels that the client got are not {wanted}")


def _steps(timings: dict[Case, Timing]) -> list[scaling.Step]:
    last_ms = {case: timing.last_ms for case, timing in timings.items()}
    return scaling.steps(last_ms, (MOST_FOR_5_TIMES_THE_BOOK, MOST_FOR_A_TENTH_OF_THE_CANCELS))


def _time_kill(ports: dict[str, int], numbers: range) -> Timing:
    with logged_in(ports["ise-otto"], wire := Otto(VICTIM)) as link:
        _rest(link, wire, numbers)
        # Each turn ends with any snapshot that is due, so the API's answer means that the server is idle.
        servers.call(ports["api"], "GET", "/api/notices")
        start_s = time.perf_counter()
        link.exchange(wire.kill(f"KILL{numbers[0]}"), "cancels", 1)
        first_s = time.perf_counter()
        # The kill's answer follows its last cancel, and unlike a count it comes even if one is lost.
        link.exchange(b"", "kills", 1)
        last_s = time.perf_counter()
    check_cancels(wire.cancelled, numbers)
    servers.call(ports["api"], "POST", "/api/re-entry", {"venue": "ISE", "identifier": VICTIM[:4]})
    return Timing((first_s - start_s) * 1000, (last_s - start_s) * 1000)


def _rest(link: Link, wire: Otto, numbers: range) -> None:
    groups = (numbers[start : start + BATCH] for start in range(0, len(numbers), BATCH))
    link.stream((b"".join(map(wire.order, group)), group.stop - numbers.start) for group in groups)
