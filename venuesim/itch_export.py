"""`venuesim itch`: a venue's day in the format of Nasdaq's daily files."""

import gzip
from collections.abc import Iterator
from contextlib import nullcontext
from pathlib import Path

import click

from exchange.journal.file import JournalError
from exchange.journal.folder import DataFolder
from exchange.journal.rerun import Rerun
from gateways.itch.publisher import Publisher
from gateways.nasdaq.attribution import Attribution

_MESSAGES_PER_WRITE = 4_096
_SYMBOLS_SHOWN = 10


@click.command()
@click.argument("output", type=click.Path(path_type=Path, dir_okay=False), metavar="FILE")
@click.option(
    "--data",
    type=click.Path(path_type=Path),
    default="venuesim-data",
    show_default=True,
    envvar="VENUESIM_DATA",
    metavar="DIR",
    help="Where the journal lives.",
)
@click.option("--venue", default="SIM", show_default=True, metavar="NAME", help="An equity venue.")
@click.option("--day", type=int, metavar="N", help="Which day, counted from 1.  [default: the latest]")
def itch(output: Path, data: Path, venue: str, day: int | None) -> None:
    """Write a day as a Nasdaq ITCH 5.0 file, with gzip if FILE ends in .gz. The server may be running."""
    folder = DataFolder(data)
    if not (days := folder.days()):
        raise click.ClickException(f"{data} holds no journal: name the server's data folder with --data")
    if day is not None and day not in days:
        raise click.ClickException(f"{data} has no day {day}: it has {days[0]} to {days[-1]}")
    if folder.keeps(output) or (output.exists() and not output.is_file()):
        raise click.ClickException(f"{output} is not a file that can be replaced: choose another name")
    try:
        count, left_out = export(folder.file(day or days[-1]), venue, output)
    except JournalError as error:
        raise click.ClickException(str(error)) from None
    except OSError as error:
        raise click.ClickException(f"cannot write {output}: {error.strerror or error}") from None
    for symbol, why in list(left_out.items())[:_SYMBOLS_SHOWN]:
        click.echo(f"left out {symbol}: {why}", err=True)
    if len(left_out) > _SYMBOLS_SHOWN:
        click.echo(f"left out {len(left_out) - _SYMBOLS_SHOWN:,} more symbols", err=True)
    click.echo(f"wrote {count:,} messages to {output}")


def export(journal: Path, venue: str, output: Path) -> tuple[int, dict[str, str]]:
    """The file appears whole or not at all. Returns its count of messages, and the symbols left out."""
    rerun = Rerun(journal)
    publisher = Publisher(venue, Attribution(lambda: rerun.floor.market).is_attributed)
    draft, count = output.with_name(f".{output.name}.draft"), 0
    try:
        with draft.open("wb") as file:
            # With no name or time in its header, the same day always gives the same file.
            packs = output.suffix.lower() == ".gz"
            with gzip.GzipFile("", "wb", 6, file, mtime=0) if packs else nullcontext(file) as records:
                for messages in _batches(rerun, publisher, venue):
                    records.write(b"".join(len(each).to_bytes(2) + each for each in messages))
                    count += len(messages)
        draft.replace(output)
    finally:
        draft.unlink(missing_ok=True)
    return count, publisher.directory.left_out


def _batches(rerun: Rerun, publisher: Publisher, venue: str) -> Iterator[list[bytes]]:
    floor = rerun.floor
    # A running server's journal grows, and the export must end.
    for command, events in rerun.steps(rerun.path.stat().st_size):
        # A venue can be added during the day, so an unknown name is judged only at the end.
        if venue in floor.venues and floor.venues[venue].rules.options:
            break
        publisher.see(floor, command, events)
        if len(publisher.tape.messages) >= _MESSAGES_PER_WRITE:
            yield publisher.tape.take()
    equities = [name for name, each in floor.venues.items() if not each.rules.options]
    if venue not in equities:
        raise click.ClickException(f"--venue {venue} is not one of the equity venues: {', '.join(equities)}")
    yield publisher.tape.take()
