"""The command line."""

import http.client
import io
import shutil
import sys
from contextlib import closing
from datetime import UTC, datetime
from pathlib import Path
from typing import Any, TextIO

import click
from msgspec import structs

from exchange.journal.folder import DataFolder
from gateways.fix.dialects import EXPORTS
from gateways.fix.quickfix_xml import write_dictionary
from gateways.web import passwords
from venuesim import itch_export, journal_view
from venuesim.certification.command import certify
from venuesim.compiled import describe_build
from venuesim.configuration import Config, default_config, load
from venuesim.configuration.tape import load_tape, summarise
from venuesim.flags import (
    PATH,
    Launch,
    config_option,
    data_option,
    host_option,
    one_line_errors,
    port_base_option,
    server_options,
    writing_to,
)
from venuesim.load.command import load_command
from venuesim.report import report
from venuesim.send import send
from venuesim.serving.process import print_ports

_TAPE_SUFFIXES = ".csv", ".tsv", ".txt"


@click.group(context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.version_option(package_name="venuesim", message=f"%(prog)s, version %(version)s ({describe_build()})")
def main() -> None:
    """An exchange that you run on your own laptop or in CI."""


main.add_command(certify)
main.add_command(itch_export.itch)
main.add_command(load_command)
main.add_command(report)
main.add_command(send)


@main.command()
@server_options
def serve(**flags: Any) -> None:
    """Run an exchange. An existing data folder is resumed."""
    launch = Launch(**flags)
    with one_line_errors():
        if not launch.serve(launch.configure()):
            raise SystemExit(1)


@main.command()
@click.argument("folder", type=PATH, metavar="DIR")
def init(folder: Path) -> None:
    """Write the default market's files, commented, for editing."""
    sources = sorted(path for path in default_config().parent.iterdir() if path.is_file())
    for source in sources:
        if (folder / source.name).exists():
            raise click.ClickException(f"{folder / source.name} exists already: choose another folder")
    with writing_to(folder):
        for source in sources:
            click.echo(f"wrote {shutil.copyfile(source, folder / source.name)}")
    click.echo(f"run it with: venuesim serve --config {folder / default_config().name}")


@main.command()
@click.argument("file", type=PATH)
@config_option
def check(file: Path, config_file: Path) -> None:
    """Validate a configuration, and show its ports. Or validate a CSV file to play in a market."""
    with one_line_errors():
        if file.suffix.lower() in _TAPE_SUFFIXES and ".toml" not in file.suffixes:
            market = load(config_file).market
            click.echo(f"{file} is valid: {summarise(load_tape(file, market), market)}")
            return
        config = load(file)
    print_ports(config)
    instruments = sum(len(venue.instruments) for venue in config.market.venues.values())
    members = sum(not member.is_house for member in config.market.members.values())
    counts = f"instruments {instruments}, members {members}, logins {len(config.logins)}"
    click.echo(f"{file} is valid: {counts}")


@main.command()
@click.argument("dialect", type=click.Choice(list(EXPORTS), case_sensitive=False))
@click.option(
    "--output", "-o", type=click.File("w"), default="-", metavar="FILE", help="Instead of standard output."
)
def dictionary(dialect: str, output: TextIO) -> None:
    """Write a FIX dialect's dictionary in QuickFIX's XML format. Stock dictionaries refuse its messages."""
    output.write(write_dictionary(EXPORTS[dialect]))


@main.command("hash-password")
def hash_password() -> None:
    """Print a console user's password_hash. It asks for the password, or reads one line from a pipe."""
    if sys.stdin.isatty():
        password = click.prompt("Password", hide_input=True, confirmation_prompt=True, err=True)
    else:
        password = sys.stdin.buffer.readline().rstrip(b"\r\n").decode("utf-8-sig", "surrogateescape")
    if not (0 < len(password) <= passwords.MAX_LENGTH and password.isprintable()):
        raise click.ClickException(
            f"a password has 1 to {passwords.MAX_LENGTH} printable characters, in UTF-8"
        )
    click.echo(f'password_hash = "{passwords.hash_password(password)}"')


def _moment(_context: click.Context, _parameter: click.Parameter, value: str | None) -> datetime | None:
    if value is None:
        return None
    try:
        moment = datetime.fromisoformat(value)
    except ValueError:
        raise click.BadParameter(f"{value!r} is not a time such as 2026-12-21T14:30:00") from None
    return moment if moment.tzinfo else moment.replace(tzinfo=UTC)


@main.command()
@data_option
@click.option("--day", type=int, metavar="N", help="Which day, counted from 1.  [default: the latest]")
@click.option("--login", "logins", multiple=True, metavar="NAME", help="Only this login. Repeatable.")
@click.option(
    "--port", "ports", multiple=True, metavar="NAME", help="Only this port, such as sim-fix. Repeatable."
)
@click.option("--kind", "kinds", multiple=True, type=click.Choice(journal_view.KINDS), help="Repeatable.")
@click.option("--grep", "text", metavar="TEXT", help="Only lines with this text, in any letter case.")
@click.option(
    "--since", callback=_moment, metavar="TIME", help="As in 2026-12-21T14:30:00; UTC unless it says."
)
@click.option("--until", callback=_moment, metavar="TIME")
@click.option("--heartbeats", is_flag=True, help="Show heartbeats too.")
@click.option("--json", "as_json", is_flag=True, help="One JSON object a line.")
def journal(data: Path, day: int | None, as_json: bool, **filters: Any) -> None:
    """Print a day: messages in and out, commands, and the reason for each refusal."""
    folder = DataFolder(data)
    days = folder.days()
    if not days:
        raise click.ClickException(f"{data} holds no journal: name the server's data folder with --data")
    if day is not None and day not in days:
        raise click.ClickException(f"{data} has no day {day}: it has {days[0]} to {days[-1]}")
    show = journal_view.as_json if as_json else journal_view.as_text
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    with one_line_errors():
        for line in journal_view.read_lines(folder.file(day or days[-1]), journal_view.Filter(**filters)):
            print(show(line))
    # Here click ends quietly on a closed pipe. At exit, Python would complain.
    sys.stdout.flush()


def _connect(config: Config) -> http.client.HTTPConnection:
    if config.tls is None or not config.console_tls:
        return http.client.HTTPConnection(config.local_address, config.port_base, timeout=5)
    context = config.tls.trusting()
    return http.client.HTTPSConnection(config.local_address, config.port_base, timeout=5, context=context)


@main.command()
@config_option
@port_base_option
@host_option
def health(config_file: Path, port_base: int | None, host: str | None) -> None:
    """Exit with 0 if a server started with these settings is up."""
    with one_line_errors():
        config = load(config_file)
    config = structs.replace(config, host=host or config.host, port_base=port_base or config.port_base)
    host, port = config.local_address, config.port_base
    try:
        with closing(_connect(config)) as connection:
            connection.request("GET", "/api/health")
            status = connection.getresponse().status
    except (OSError, UnicodeError, http.client.HTTPException) as error:
        raise click.ClickException(f"no exchange answers on {host} port {port}: {error}") from None
    if status != 200:
        raise click.ClickException(f"{host} port {port} answered with status {status}")
    click.echo("ok")
