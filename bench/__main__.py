"""`python -m bench`. A benchmark is a function that prints its figures and returns the targets missed."""

import signal
import sys
from collections.abc import Callable
from pathlib import Path

import click

from bench import (
    ROOT,
    BenchError,
    Options,
    console,
    crashes,
    feed,
    flood,
    gui_kill,
    idle,
    kill,
    logins,
    long_run,
    memory,
    order_path,
    pegs,
    quotes,
    servers,
)

BENCHMARKS: dict[str, Callable[[Options], list[str]]] = {
    "order-path": order_path.run,
    "logins": logins.run,
    "flood": flood.run,
    "memory": memory.run,
    "long-run": long_run.run,
    "crashes": crashes.run,
    "kill": kill.run,
    "gui-kill": gui_kill.run,
    "console": console.run,
    "pegs": pegs.run,
    "quotes": quotes.run,
    "feed": feed.run,
    "idle": idle.run,
}

_COUNT = click.IntRange(1)


@click.command(context_settings={"help_option_names": ["-h", "--help"], "show_default": True})
@click.argument("names", nargs=-1, type=click.Choice(list(BENCHMARKS)))
@click.option("--requests", type=_COUNT, default=200_000, help="Requests, or quotes, in each run.")
@click.option(
    "--orders",
    type=click.IntRange(100, 2_000_000),
    default=1_000_000,
    help="The largest book for kills. Pegs and memory use a tenth of it.",
)
@click.option("--messages", type=click.IntRange(10_000), default=5_000_000, help="Requests in the long run.")
@click.option("--kills", type=_COUNT, default=100, help="How often the server is crashed under load.")
@click.option("--pings", type=_COUNT, default=5_000, help="Round trips timed in each run.")
@click.option("--runs", type=_COUNT, default=3, help="Each figure is the median of this many runs.")
@click.option(
    "--reference",
    type=click.Path(path_type=Path),
    default=ROOT.parent / "shared" / "bench",
    help="The folder of the reference driver and the baseline.",
)
def main(names: tuple[str, ...], reference: Path, **sizes: int) -> None:
    """Run the named benchmarks, or all. Exits with 1 if a target is missed."""
    # Servers are stopped on the way out, which the default action would skip.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))
    options = Options(reference=reference, **sizes)
    click.echo(servers.build())
    try:
        missed = [each for name in names or BENCHMARKS for each in BENCHMARKS[name](options)]
    except BenchError as error:
        raise click.ClickException(str(error)) from None
    for each in missed:
        click.echo(f"MISSED: {each}")
    sys.exit(bool(missed))


if __name__ == "__main__":
    main()
