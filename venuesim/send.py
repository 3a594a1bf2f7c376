"""`venuesim send`: one order from the shell, and the exchange's answers."""

import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, get_type_hints

import click

from gateways.protocols import reading_of
from venuesim.clients import (
    Client,
    ClientError,
    ConfigError,
    Exchange,
    Instructions,
    Order,
    Report,
    Side,
    Status,
)
from venuesim.clients.instructions import PRICES, Fields
from venuesim.flags import whereabouts

MAX_WAIT_S = 86_400

_HELP = {
    "time_in_force": "day, ioc, fok, gtc, opening, regular-hours or extended.",
    "identifier": "One of the login's, if not its first.",
    "capacity": "Such as principal for a stock, or firm for an option.",
    "peg": "midpoint or primary.",
    "sliding": "Such as cancel-back, once or adjust-repeatedly.",
    "routing": "never, once, always or when-crossed.",
}


def _instruction_options(command: Callable[..., None]) -> Callable[..., None]:
    for name, kind in reversed(get_type_hints(Instructions).items()):
        option = f"--{name.replace('_', '-')}"
        if kind is bool:
            command = click.option(option, is_flag=True, default=None)(command)
        elif name != "fields":
            metavar = "N" if kind is int else "PRICE" if name in PRICES else "WORD"
            command = click.option(
                option, type=int if kind is int else str, metavar=metavar, help=_HELP.get(name)
            )(command)
    return command


def _fields(_context: click.Context, _parameter: click.Parameter, given: tuple[str, ...]) -> Fields:
    fields: Fields = {}
    for each in given:
        name, equals, value = each.partition("=")
        if not equals:
            raise click.BadParameter(f"{each!r} is not TAG=VALUE or NAME=VALUE")
        fields[int(name) if name.isdecimal() and len(name) < 10 else name] = value or None
    return fields


@click.command()
@click.argument("port")
@click.argument("side", type=click.Choice([each.value for each in Side]), metavar="SIDE")
@click.argument("quantity", type=int)
@click.argument("symbol")
@click.argument("price")
@click.option("--login", metavar="NAME", help="[default: the port's first]")
@click.option(
    "--wait",
    "wait_s",
    type=click.FloatRange(0, MAX_WAIT_S),
    default=0,
    metavar="S",
    help="Stay this long, or until the order ends.",
)
@_instruction_options
@click.option(
    "--field",
    "fields",
    multiple=True,
    callback=_fields,
    metavar="NAME=VALUE",
    help="A FIX tag or a binary field. An empty value leaves it out. Repeatable.",
)
@whereabouts
def send(
    port: str,
    side: str,
    quantity: int,
    symbol: str,
    price: str,
    login: str | None,
    wait_s: float,
    config: Path | None,
    port_base: int | None,
    host: str | None,
    **instructions: Any,
) -> None:
    """Enter one order, and print the answers. Exits with 1 if it is rejected.

    PORT is a port's name or a venue's. SIDE is buy, sell or sell-short. PRICE is a limit, or market.

    \b
    venuesim send SIM buy 100 AAPL 10.00
    venuesim send ise-otto sell 5 AAPL350119C00100000 1.25 --login WXYZ01 --time-in-force ioc
    """
    how: Any = {name: value for name, value in instructions.items() if value is not None}
    try:
        with Exchange(config, host=host, port_base=port_base).connect(port, login) as client:
            order = client.enter(side, symbol, quantity, None if price == "market" else price, **how)
            _follow(client, order, wait_s)
    except (ClientError, ConfigError, ValueError, TypeError) as error:
        raise click.ClickException(_printable(str(error))) from None
    # The exchange answers a logout after whatever the order did at once.
    for report in client.drain():
        if report.order is order:
            _show(client, report)
    if order.status is Status.REJECTED:
        raise click.ClickException(_printable(f"the order was rejected: {order.reports[-1].text}"))
    click.echo(f"order {order.id} is {order.status}: {order.filled} filled, {order.open} open")


def _follow(client: Client, order: Order, wait_s: float) -> None:
    _show(client, client.wait(order=order))
    deadline = time.monotonic() + wait_s
    while not order.is_done and (left_s := deadline - time.monotonic()) > 0:
        try:
            _show(client, client.wait(order=order, timeout_s=left_s))
        except ClientError:
            if not client.is_connected:
                raise


def _show(client: Client, report: Report) -> None:
    reading = reading_of(client.core.account.protocol)
    decoded = reading.sent(report.raw).explained(reading.meanings)
    click.echo(_printable(str(report)))
    click.echo(
        _printable(
            f"  {decoded.name} " + " ".join(f"{name}={value}" for name, value in decoded.fields if value)
        )
    )


def _printable(text: str) -> str:
    return "".join(each if each.isprintable() else ascii(each)[1:-1] for each in text)
