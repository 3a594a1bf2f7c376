"""`make fuzz`: each target in turn, in a process of its own."""

import os
import re
import shlex
import subprocess
import sys
import time
from importlib.util import find_spec
from pathlib import Path

import click

from tests.fuzz import TARGETS

ROOT = Path(__file__).parents[2]


@click.command()
@click.argument("targets", nargs=-1, type=click.Choice(list(TARGETS)))
@click.option("--seconds", type=click.IntRange(1), default=60, show_default=True, help="For each target.")
@click.option("--runs", type=click.IntRange(1), help="Stop a target after this many inputs.")
@click.option("--seed", type=click.IntRange(1), help="Of the mutations. Random if left out.")
@click.option("--hang-s", type=click.IntRange(1), default=30, show_default=True, help="For one input.")
@click.option("--keep", type=Path, default=".fuzz", show_default=True, help="Corpora, logs and findings.")
@click.option("--replay", type=click.Path(exists=True, dir_okay=False), help="Run this one saved input.")
def main(targets, seconds, runs, seed, hang_s, keep, replay):
    """Fuzz the named parsers, or all of them."""
    if replay:
        if len(targets) != 1:
            raise click.UsageError("name the one target that the input is for")
        arguments = "replay", targets[0], Path(replay).resolve(), hang_s
        sys.exit(_worker(*arguments, pure=True) or _worker(*arguments))
    if find_spec("atheris") is None:
        raise click.ClickException("atheris is not installed; it needs x86-64 Linux and Python 3.11 to 3.13")
    flags = f"-max_total_time={seconds}", f"-runs={runs or -1}", f"-seed={seed or 0}", f"-timeout={hang_s}"
    passed = [_fuzz(name, keep.resolve() / name, flags, hang_s) for name in targets or TARGETS]
    sys.exit(not all(passed))


def _fuzz(name, folder, flags, hang_s):
    folder.mkdir(parents=True, exist_ok=True)
    log, started_s, cpu_s = folder / "log", time.monotonic(), os.times().children_user
    with log.open("w") as output:
        # Compiled modules have no bytecode to instrument. But they check types, so they get the corpus.
        status = _worker("fuzz", name, folder, *flags, pure=True, output=output)
        status = status or _worker("replay", name, folder / "corpus", hang_s, output=output)
    spent = f"{time.monotonic() - started_s:.0f} s, {os.times().children_user - cpu_s:.0f} s of CPU"
    text = log.read_text(errors="replace")
    inputs, edges = _last(r"executed_units: (\d+)", text), _last(r" cov: (\d+)", text)
    click.echo(f"{name:<8} {spent}, {inputs:,} inputs, {edges:,} edges: {'FAILED' if status else 'ok'}")
    if status:
        click.echo("\n".join(line[:200] for line in text.splitlines()[-60:] if not line.startswith("#")))
        for saved in re.findall(r"(?:Test unit written to|# replaying) (.+)", text)[-1:]:
            click.echo(f'Replay it: make fuzz ARGS="{name} --replay {shlex.quote(saved)}"')
    return not status


def _worker(*arguments, pure=False, output=None):
    settings = os.environ | {"PYTHONHASHSEED": "0"} | ({"VENUESIM_PURE": "1"} if pure else {})
    command = [sys.executable, "-m", "tests.fuzz.worker", *map(str, arguments)]
    streams = {"stdin": subprocess.DEVNULL, "stdout": output, "stderr": output}
    return subprocess.run(command, cwd=ROOT, env=settings, **streams).returncode


def _last(pattern, text):
    return int(["0", *re.findall(pattern, text)][-1])


main(prog_name="make fuzz ARGS=")
