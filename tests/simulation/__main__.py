"""`make simulate`."""

import logging
from collections import Counter
from pathlib import Path
from secrets import randbelow
from tempfile import TemporaryDirectory

import click
import structlog

from venuesim.compiled import use_compiled


@click.command(context_settings={"show_default": True})
@click.option("--seed", type=click.IntRange(0), help="Run this one day.")
@click.option(
    "--days", type=click.IntRange(1), default=200, help="Each has a seed of its own, drawn at random."
)
@click.option("--steps", type=click.IntRange(1), default=3000, help="In each day.")
def main(seed, days, steps):
    """Simulate days of crashes and cut connections. A failure prints its seed."""
    use_compiled()
    from tests.simulation.day import Day

    structlog.configure(wrapper_class=structlog.make_filtering_bound_logger(logging.ERROR))
    first, totals = randbelow(10**9), Counter()
    seeds = range(first, first + days) if seed is None else [seed]
    for each in seeds:
        with TemporaryDirectory() as folder:
            day = Day(Path(folder), each).run(steps)
        totals += day.befell + sum((firm.heard for firm in day.firms), Counter())
    counts = ", ".join(f"{name} {totals[name]:,}" for name in ("cut", "crash", "tear", "accepted", "fill"))
    click.echo(f"Seeds {seeds[0]} to {seeds[-1]} passed: {counts}")


main(prog_name="make simulate ARGS=")
