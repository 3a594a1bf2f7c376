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
from bench.drivers import Batch, batches, logged_in
from bench.wires import Ouch50

COST_LIMIT_PERCENT = 10
LEAST_POLLS = 3
LENGTH = 3  # times --requests, so that a run holds several polls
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
        with servers.market() as ports:
            closed.append(requests / _time_s(ports["sim-ouch50"], work))
        with servers.market() as ports:
            with Beside(watch, ports["api"]) as watcher:
                opened.append(requests / _time_s(ports["sim-ouch50"], work))
            polls.append(watcher.result)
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


def _time_s(port: int, work: list[Batch]) -> float:
    with logged_in(port, Ouch50()) as link:
        return link.stream(work)


def _cost_percent(closed: list[float], opened: list[float]) -> float:
    return 100 * (median(closed) - median(opened)) / median(closed)
