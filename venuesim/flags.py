"""The flags of every command that runs an exchange, and the exchange that they describe."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TypeVar

import click
from msgspec import Struct, structs

from exchange.journal.file import JournalError
from gateways.web import guard
from venuesim.configuration import Config, ConfigError, default_config, load, load_fix_dictionaries
from venuesim.configuration.loading import HOST_RULE
from venuesim.configuration.schema import MAX_SEED
from venuesim.configuration.tape import load_tape
from venuesim.serving import logs, process
from venuesim.serving.server import Companion
from venuesim.serving.startup import StartError

MIN_SPEED = 0.001

F = TypeVar("F", bound=Callable[..., object])

PATH = click.Path(path_type=Path)
_PORT = click.IntRange(1, 65535)

data_option = click.option(
    "--data",
    type=PATH,
    default="venuesim-data",
    show_default=True,
    envvar="VENUESIM_DATA",
    metavar="DIR",
    help="Where the journal lives.",
)
config_option = click.option(
    "--config",
    "config_file",
    type=PATH,
    default=default_config,
    envvar="VENUESIM_CONFIG",
    metavar="FILE",
    help="A market other than the default one.",
)
port_base_option = click.option(
    "--port-base",
    type=_PORT,
    envvar="VENUESIM_PORT_BASE",
    metavar="N",
    help="Move all ports.  [default: 9800]",
)
host_option = click.option(
    "--host", envvar="VENUESIM_HOST", help="The address to listen on.  [default: 127.0.0.1]"
)
_play = click.option(
    "--play",
    type=PATH,
    envvar="VENUESIM_PLAY",
    metavar="FILE",
    help="A CSV file of your own timed quotes and trades.",
)


def whereabouts(command: F) -> F:
    """How a command that is a client finds its server."""
    market = "The server's market, if not the default one."
    options = (
        click.option("--config", type=PATH, envvar="VENUESIM_CONFIG", metavar="FILE", help=market),
        click.option(
            "--port-base",
            type=_PORT,
            envvar="VENUESIM_PORT_BASE",
            metavar="N",
            help="The server's.  [default: 9800]",
        ),
        click.option("--host", envvar="VENUESIM_HOST", help="The server's.  [default: 127.0.0.1]"),
    )
    for option in reversed(options):
        command = option(command)
    return command


@contextmanager
def writing_to(folder: Path) -> Iterator[None]:
    """Makes the folder. A failure there ends the command with one line."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        yield
    except OSError as error:
        raise click.ClickException(f"cannot write to {folder}: {error.strerror}") from None


@contextmanager
def one_line_errors() -> Iterator[None]:
    try:
        yield
    except (ConfigError, JournalError, StartError) as error:
        raise click.ClickException(str(error)) from None


def _host_names(
    _context: click.Context, _parameter: click.Parameter, names: tuple[str, ...]
) -> tuple[str, ...]:
    for name in names:
        if not guard.is_host_name(name):
            raise click.BadParameter(f"{name!r} {HOST_RULE}")
    return names


def _speed(_context: click.Context, _parameter: click.Parameter, value: str | None) -> float | None:
    if value is None:
        return None
    with suppress(ValueError):
        speed = math.inf if value.lower() == "max" else float(value.lower().removesuffix("x"))
        if speed >= MIN_SPEED:
            return speed
    raise click.BadParameter(f"{value!r} is neither max nor a number from {MIN_SPEED}, such as 10 or 0.5")


_SERVER_OPTIONS = (
    config_option,
    data_option,
    click.option(
        "--fresh", is_flag=True, help="Start from nothing. The old data is archived, never deleted."
    ),
    port_base_option,
    host_option,
    click.option(
        "--allow-default-passwords", is_flag=True, help="Listen beyond loopback with a default password."
    ),
    click.option(
        "--allow-host",
        multiple=True,
        callback=_host_names,
        envvar="VENUESIM_ALLOW_HOST",
        metavar="NAME",
        help="A name by which the console and the API may be called. Repeatable.",
    ),
    click.option(
        "--fix-dictionary",
        type=PATH,
        multiple=True,
        metavar="FILE",
        help="Validate that FIX version's sessions against this QuickFIX dictionary. Repeatable.",
    ),
    click.option(
        "--log-format", type=click.Choice(logs.FORMATS), default="readable", envvar="VENUESIM_LOG_FORMAT"
    ),
    click.option("--log-level", type=click.Choice(logs.LEVELS), default="info"),
    click.option(
        "--seed", type=click.IntRange(0, MAX_SEED), metavar="N", help="The seed of every random choice."
    ),
    click.option(
        "--liquidity/--no-liquidity",
        default=None,
        envvar="VENUESIM_LIQUIDITY",
        help="House market makers and takers on every venue, and a moving away market.",
    ),
    _play,
    click.option(
        "--speed",
        callback=_speed,
        envvar="VENUESIM_SPEED",
        metavar="X",
        help="Play the file this many times as fast; max is as fast as possible.  [default: 1]",
    ),
)


def server_options(command: F) -> F:
    """The command gets them as the keywords of a `Launch`."""
    for option in reversed(_SERVER_OPTIONS):
        command = option(command)
    return command


class Launch(Struct, kw_only=True):
    config_file: Path
    data: Path
    fresh: bool
    port_base: int | None
    host: str | None
    allow_default_passwords: bool
    allow_host: tuple[str, ...]
    fix_dictionary: tuple[Path, ...]
    log_format: str
    log_level: str
    seed: int | None
    liquidity: bool | None
    play: Path | None
    speed: float | None

    def configure(self) -> Config:
        """The file's configuration, with the flags over it. It also sets the log up."""
        if self.speed is not None and self.play is None:
            raise click.UsageError("--speed is that of a file: name one with --play")
        logs.configure(self.log_format, self.log_level)
        config = load(self.config_file)
        config = structs.replace(
            config,
            host=self.host or config.host,
            port_base=self.port_base or config.port_base,
            allowed_hosts=config.allowed_hosts + self.allow_host,
        )
        if self.seed is not None:
            config = structs.replace(config, market=structs.replace(config.market, seed=self.seed))
        if self.liquidity is not None:
            config = structs.replace(
                config, liquidity=structs.replace(config.liquidity, enabled=self.liquidity)
            )
        if self.play is not None:
            config = structs.replace(config, tape=load_tape(self.play, config.market, self.speed or 1))
        return config

    def serve(self, config: Config, companion: Companion | None = None) -> bool:
        dictionaries = load_fix_dictionaries(self.fix_dictionary)
        return process.serve(
            config, dictionaries, self.data, self.fresh, self.allow_default_passwords, companion
        )
