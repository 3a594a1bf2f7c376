"""What an away quote's change costs on PEARL. It must follow the pegs that move, and not the book's size."""

import time
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from statistics import median
from typing import NamedTuple

from bench import BenchError, Options, scaling, servers, tables
from bench.browser import Browser
from bench.drivers import BATCH, Link, logged_in
from bench.wires import Ouch50
from bench.workload import MIDPOINT_CENTS, Request

CHANGES_A_RUN = 50
# A cost that followed the book would give 100 for the first, and the square of the pegs 100 for the second.
MOST_FOR_100_TIMES_THE_BOOK = 2
MOST_FOR_10_TIMES_THE_PEGS = 15

SYMBOL = "AAPL"
ROUTE = f"/api/venues/PEARL/instruments/{SYMBOL}/market"
# In turn. Both lie inside the plain orders, so each change moves the midpoint.
AWAY_QUOTES = {"away_bid": "99.90", "away_ask": "100.06"}, {"away_bid": "99.94", "away_ask": "100.10"}
PRICES_A_SIDE = 500


class Case(NamedTuple):
    pegged: int
    plain: int

    def __str__(self) -> str:
        return f"{self.pegged:,} pegs among {self.plain:,}"


def cases(orders: int) -> tuple[Case, Case, Case]:
    pegged, plain = max(orders // 10_000, 1), orders // 10
    return Case(pegged, plain // 100), Case(pegged, plain), Case(10 * pegged, plain)


def run(options: Options) -> list[str]:
    samples: dict[Case, list[float]] = {case: [] for case in cases(options.orders)}
    with ExitStack() as stack:
        books = {
            case: stack.enter_context(book_of(stack.enter_context(servers.market()), case))
            for case in samples
        }
        # The books take turns, so that a slow spell of the machine falls on all of them.
        for number in range(1, options.runs * CHANGES_A_RUN + 1):
            for case, (link, staff) in books.items():
                samples[case].append(time_change_ms(link, staff, number, case.pegged))

    timings = {case: median(each) for case, each in samples.items()}
    title = f"Away quote changes on PEARL, medians of {options.runs * CHANGES_A_RUN}"
    tables.show(
        title, ("Pegged", "Plain", "ms", "us a peg", "Times the row above", "At most"), _rows(timings)
    )
    return missed(timings)


def missed(timings: dict[Case, float]) -> list[str]:
    return scaling.missed(_steps(timings))


def _rows(timings: dict[Case, float]) -> Iterator[tuple[str, ...]]:
    for (case, ms), judged in zip(timings.items(), scaling.cells(_steps(timings)), strict=True):
        times = f"{ms:,.2f}", f"{ms * 1000 / case.pegged:,.1f}"
        yield (*(f"{each:,}" for each in case), *times, *judged)


@contextmanager
def book_of(ports: dict[str, int], case: Case) -> Iterator[tuple[Link, Browser]]:
    """Rest the orders under the first away quote. Gives their owner's connection, and staff's."""
    wire = Ouch50("ABCD01")
    orders = [wire.encode(_plain(number)) for number in range(1, case.plain + 1)]
    for number in range(case.plain + 1, case.plain + case.pegged + 1):
        orders.append(wire.midpoint_peg(Request(number, SYMBOL, True, 100, MIDPOINT_CENTS + 15)))
    with closing(Browser(ports["api"], "staff")) as staff, logged_in(ports["pearl-ouch50"], wire) as link:
        staff.call("PUT", ROUTE, AWAY_QUOTES[0])
        starts = range(0, len(orders), BATCH)
        link.stream((b"".join(orders[at : at + BATCH]), min(at + BATCH, len(orders))) for at in starts)
        yield link, staff


def time_change_ms(link: Link, staff: Browser, number: int, pegged: int) -> float:
    """From staff's request to the last Order Priority Update."""
    request, before = staff.request("PUT", ROUTE, AWAY_QUOTES[number % 2]), link.seen["moves"]
    start_s = time.perf_counter()
    staff.send(request)
    link.exchange(b"", "moves", before + pegged)
    taken_s = time.perf_counter() - start_s
    staff.answer()
    # The query's answer follows any move too many, and asking keeps the session from falling silent.
    link.exchange(Ouch50.QUERY, "queries", link.seen["queries"] + 1)
    if (moved := link.seen["moves"] - before) != pegged:
        raise BenchError(f"an away quote moved {moved:,} orders, and there are {pegged:,} pegs")
    return taken_s * 1000


def _plain(number: int) -> Request:
    is_buy, distance = number % 2 == 1, 20 + number // 2 % PRICES_A_SIDE
    return Request(number, SYMBOL, is_buy, 100, MIDPOINT_CENTS + (-distance if is_buy else distance))


def _steps(timings: dict[Case, float]) -> list[scaling.Step]:
    return scaling.steps(timings, (MOST_FOR_100_TIMES_THE_BOOK, MOST_FOR_10_TIMES_THE_PEGS))
