"""What an open console costs the order path: OUCH's rate with and without its two busiest pages."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from functools import partial
from statistics import median

import click

from bench import Options, servers, tables, workload
from bench.beside import Beside, Cue
from bench.browser import Browser
from bench.drivers import Batch, batches, logged_in, split
from bench.wires import Ouch50

COST_LIMIT_PERCENT = 10
LEAST_POLLS = 3
LENGTH = 10  # times --requests, so that a run holds several polls
TURNS = 100
POLL_S = 1  # from an answer to the next request

MESSAGES = "/api/sessions/sim-ouch50/CLNT01/messages?limit=100"
# Beside the messages. Each page's frame asks the time and who is signed in, and Connections the time again.
OTHER_POLLS = (
    "/api/sessions",
    "/api/failed-logons",
    "/api/venues/SIM/instruments/AAPL/depth?levels=15",
    *["/api/clock"] * 3,
    *["/api/me"] * 2,
)


def run(options: Options) -> list[str]:
    requests = LENGTH * options.requests
    work = batches(Ouch50(), workload.mixed(requests))
    closed, opened, polls = [], [], []
    for number in range(1, options.runs + 1):
        closed_s, open_s, polled = _run_once(work)
        closed.append(requests / closed_s)
        opened.append(requests / open_s)
        polls.append(polled)
        click.echo(f"run {number}: closed {closed[-1]:,.0f}/s, open {opened[-1]:,.0f}/s", err=True)

    cost = f"{_cost_percent(closed, opened):.1f}"
    tables.show(
        f"{requests:,} requests by OUCH, medians of {options.runs}",
        ("Console", "Requests/s", "Fewest polls", "Cost %", "Under"),
        [
            ("closed", f"{median(closed):,.0f}", "-", "-", "-"),
            ("open", f"{median(opened):,.0f}", str(min(polls)), cost, str(COST_LIMIT_PERCENT)),
        ],
    )
    return missed(closed, opened, min(polls))


def missed(closed: list[float], opened: list[float], polls: int) -> list[str]:
    if polls < LEAST_POLLS:
        return [f"a run held {polls} of the console's polls, and needs {LEAST_POLLS}: raise --requests"]
    if (cost := _cost_percent(closed, opened)) >= COST_LIMIT_PERCENT:
        return [f"an open console cost {cost:.1f}% of the rate, and must cost under {COST_LIMIT_PERCENT}%"]
    return []


def watch(cue: Cue, port: int) -> int:
    """Keep Connections and Books open, as staff. Returns how many polls brought new messages."""
    pollers = [_poll_messages, *(partial(_poll, route) for route in OTHER_POLLS)]
    browsers = [Browser(port, "staff") for _ in pollers]

    def keep_polling(poller: Callable[[Browser], Iterator[bool]], browser: Browser) -> int:
        with closing(browser):
            polls, fruitful = poller(browser), 0
            while True:
                fruitful += next(polls)
                if cue.stops_within(POLL_S):
                    return fruitful

    with ThreadPoolExecutor(len(pollers)) as pool:
        results = pool.map(keep_polling, pollers, browsers)
        cue.ready()
        return sum(results)


def _poll(route: str, browser: Browser) -> Iterator[bool]:
    while True:
        browser.call("GET", route)
        yield False


def _poll_messages(browser: Browser) -> Iterator[bool]:
    after = ""
    while True:
        page = browser.call("GET", MESSAGES + after)
        after = after if page["newest"] is None else f"&after={page['newest']}"
        yield bool(page["messages"])


def _run_once(work: list[Batch]) -> tuple[float, float, int]:
    """Two servers take turns, so that both meet the machine's slow spells."""
    closed_s = open_s = 0.0
    with (
        servers.market() as unwatched,
        servers.market() as watched,
        logged_in(unwatched["sim-ouch50"], Ouch50()) as closed,
        logged_in(watched["sim-ouch50"], Ouch50()) as opened,
        Beside(watch, watched["api"]) as watcher,
    ):
        for part in split(work, TURNS):
            closed_s += closed.stream(part)
            open_s += opened.stream(part)
    # Half of the polls came in the other server's turns.
    return closed_s, open_s, watcher.result // 2


def _cost_percent(closed: list[float], opened: list[float]) -> float:
    return 100 * (median(closed) - median(opened)) / median(closed)
