"""`venuesim load`: its flags, and the process around a run."""

import gc
import math
import signal
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import click

from gateways.connection import MAX_CONNECTIONS
from gateways.sqf.messages import MAX_QUOTES
from venuesim.clients import ClientError, ConfigError, Exchange
from venuesim.clients.instructions import as_price
from venuesim.configuration.schema import MAX_SEED
from venuesim.flags import PATH, whereabouts, writing_to
from venuesim.load import report
from venuesim.load.driver import Driver
from venuesim.load.flow import LOOPBACK, USUAL_MIX, Action, choose_logins, ladders
from venuesim.load.plan import MAX_COUNT, MAX_DURATION_S, MAX_IN_FLIGHT, MAX_RATE, MAX_WINDOW, Plan
from venuesim.load.results import Thresholds, conclude
from venuesim.load.tally import Tally
from venuesim.load.traders import trader_for
from venuesim.pages.page import printable
from venuesim.serving.listening import allow_many_files

DURATION_S = 10
FLAT_OUT_WINDOW, FIXED_RATE_WINDOW = 100, 10_000


class _Number(click.FloatRange):
    """A range lets NaN through."""

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> float:
        if math.isnan(number := super().convert(value, param, ctx)):
            self.fail(f"{value!r} is not a number", param, ctx)
        return float(number)


_SECONDS = _Number(0.001, MAX_DURATION_S)
_MS = _Number(0, MAX_DURATION_S * 1000)


def _mix(_context: click.Context, _parameter: click.Parameter, given: str) -> dict[Action, float]:
    mix: dict[Action, float] = {}
    for part in given.lower().split(","):
        name, _, weight = (each.strip() for each in part.partition("="))
        try:
            action, number = Action(name), float(weight.removesuffix("%"))
        except ValueError:
            raise click.BadParameter(
                f"{part!r} is not NAME=WEIGHT, with a name from {', '.join(Action)}"
            ) from None
        if action in mix or not 0 <= number <= 10**6:
            raise click.BadParameter(f"give {action} once, with a weight from 0 to 1,000,000")
        mix[action] = number
    if not any(mix.values()):
        raise click.BadParameter("every weight is 0")
    return {action: mix[action] for action in Action if mix.get(action)}


def _names(_context: click.Context, _parameter: click.Parameter, given: tuple[str, ...]) -> list[str]:
    return [name.strip() for each in given for name in each.split(",")]


@click.command("load")
@click.argument("port")
@click.option(
    "--login",
    "named",
    multiple=True,
    callback=_names,
    metavar="NAME",
    help="A login, or FIRST..LAST. Repeatable.  [default: the port's first]",
)
@click.option(
    "--logins",
    "how_many",
    type=click.IntRange(1, MAX_CONNECTIONS),
    metavar="N",
    help="The first N of those, or of the port's.",
)
@click.option(
    "--symbol",
    "symbols",
    multiple=True,
    callback=_names,
    metavar="SYMBOL",
    help="Repeatable.  [default: all that the venue lists]",
)
@click.option(
    "--mix",
    callback=_mix,
    show_default=True,
    metavar="WEIGHTS",
    default=",".join(f"{action}={weight}" for action, weight in USUAL_MIX.items()),
)
@click.option(
    "--price", metavar="PRICE", help="Trade around this.  [default: the prior close; 1.00 for an option]"
)
@click.option(
    "--quantity", type=click.IntRange(1, 999_999), metavar="N", help="[default: a round lot; 1 contract]"
)
@click.option(
    "--block",
    type=click.IntRange(1, MAX_QUOTES),
    default=1,
    metavar="N",
    help="The most series in a message, on a quoting port.",
)
@click.option(
    "--rate",
    type=_Number(0.001, MAX_RATE),
    metavar="N",
    help="Requests a second, from all logins together.  [default: flat out]",
)
@click.option(
    "--window",
    type=click.IntRange(1, MAX_WINDOW),
    metavar="N",
    help="The most unanswered requests of a login.  [default: 100; 10,000 with --rate]",
)
@click.option("--duration", "duration_s", type=_SECONDS, metavar="S", help=f"[default: {DURATION_S}]")
@click.option(
    "--count", type=click.IntRange(1, MAX_COUNT), metavar="N", help="Requests, in place of a duration."
)
@click.option(
    "--timeout",
    "timeout_s",
    type=_SECONDS,
    default=10,
    show_default=True,
    metavar="S",
    help="Give up after this long with no answer, or past the planned end.",
)
@click.option("--seed", type=click.IntRange(0, MAX_SEED), default=1, show_default=True, metavar="N")
@click.option("--report", "folder", type=PATH, metavar="DIR", help="Write load.json and report.html there.")
@click.option("--quiet", is_flag=True, help="Show no progress.")
@click.option("--max-p50", type=_MS, metavar="MS", help="Fail above this median latency.")
@click.option("--max-p99", type=_MS, metavar="MS")
@click.option("--max-p999", type=_MS, metavar="MS")
@click.option("--max-latency", type=_MS, metavar="MS")
@click.option(
    "--min-rate", type=_Number(0, MAX_RATE), metavar="N", help="Fail below this many answers a second."
)
@click.option("--max-rejects", type=click.IntRange(0, MAX_COUNT), metavar="N", help="Fail above this many.")
@whereabouts
def load_command(folder: Path | None, quiet: bool, **flags: Any) -> None:
    """Drive an order-entry port, and measure it. Exits with 1 past a threshold, or if a request is lost.

    PORT is a port's name or a venue's.

    \b
    venuesim load sim-ouch50 --logins 2
    venuesim load ise-otto --rate 2000 --duration 30 --max-p99 5 --report out
    """
    thresholds = Thresholds(**{name: flags.pop(name) for name in Thresholds.__struct_fields__})
    try:
        host = flags["host"] or LOOPBACK
        exchange = Exchange(flags["config"], host=host, port_base=flags["port_base"])
        price = None if flags["price"] is None else as_price(flags["price"], "--price")
        prices = ladders(exchange, flags["port"], flags["symbols"], price, flags["quantity"])
        plan = _plan(exchange, [ladder.symbol for ladder in prices], flags)
        clients = [exchange.client(plan.port, login, timeout_s=plan.timeout_s) for login in plan.logins]
        seats = [(client, trader_for(client.core, prices, plan.seed, plan.block)) for client in clients]
        if folder is not None:
            with writing_to(folder):
                pass  # a folder that cannot be made should fail before the run, not after it
        click.echo(printable(str(plan)))
        driver = Driver(plan, (lambda _: None) if quiet else _Progress(plan).show)
        with _measuring(driver):
            tally = driver.run(seats)
    except (ClientError, ConfigError, ValueError) as error:
        raise click.ClickException(printable(str(error))) from None
    results = conclude(plan, tally, thresholds)
    report.show(results)
    if folder is not None:
        with writing_to(folder):
            report.write(folder, results, tally)
        click.echo(f"wrote {folder / 'load.json'} and {folder / 'report.html'}")
    if not results.passed:
        raise SystemExit(1)


def _plan(exchange: Exchange, symbols: list[str], flags: dict[str, Any]) -> Plan:
    rate, count, duration_s = flags["rate"], flags["count"], flags["duration_s"]
    if count and duration_s:
        raise click.UsageError("give --duration or --count, and not both")
    if count and rate and count / rate > MAX_DURATION_S:
        raise click.UsageError(f"--count at that --rate would take more than {MAX_DURATION_S:,} s")
    port = exchange.order_port(flags["port"], next(iter(flags["named"]), None))
    logins = choose_logins(exchange, port.name, flags["named"])
    how_many = flags["how_many"] or (len(logins) if flags["named"] else 1)
    if how_many > len(logins):
        raise ValueError(
            f"--logins is {how_many:,}, and {port.name} offers {len(logins):,}."
            " Give a login a count in the configuration, to declare a range"
        )
    if how_many > MAX_CONNECTIONS:
        raise click.UsageError(f"that is {how_many:,} logins, and a run takes {MAX_CONNECTIONS:,}")
    widest = MAX_IN_FLIGHT // how_many
    if (window := flags["window"] or min(widest, FIXED_RATE_WINDOW if rate else FLAT_OUT_WINDOW)) > widest:
        raise click.UsageError(f"--window times the logins may be {MAX_IN_FLIGHT:,}: give at most {widest:,}")
    host, number = exchange.address(port.name)
    return Plan(
        host=host,
        port=port.name,
        port_number=number,
        protocol=port.protocol,
        logins=logins[:how_many],
        symbols=symbols,
        window=window,
        duration_s=None if count else duration_s or DURATION_S,
        **{name: flags[name] for name in ("mix", "block", "rate", "count", "timeout_s", "seed")},
    )


class _Progress:
    """A line each second, on standard error."""

    def __init__(self, plan: Plan) -> None:
        self._plan, self._shown_s = plan, 0

    def show(self, tally: Tally) -> None:
        if (second := int(tally.timeline[-1].end_s)) > self._shown_s:
            self._shown_s = second
            click.echo(report.progress(self._plan, tally), err=True)


@contextmanager
def _measuring(driver: Driver) -> Iterator[None]:
    """A signal ends the run with its results, and the collector's pauses stay short."""
    allow_many_files()
    with ExitStack() as undo:
        for number in (signal.SIGINT, signal.SIGTERM):
            undo.callback(signal.signal, number, signal.signal(number, lambda *_: driver.interrupt()))
        gc.freeze()
        undo.callback(gc.unfreeze)
        yield
