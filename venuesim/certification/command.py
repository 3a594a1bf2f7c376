"""`venuesim certify`."""

import math
from pathlib import Path
from typing import Any

import click
from click.core import ParameterSource

from gateways.certification import Verdict
from venuesim.certification import reports, script
from venuesim.certification.loading import load_suite
from venuesim.certification.running import Run
from venuesim.certification.suite import make_plan
from venuesim.flags import PATH, Launch, one_line_errors, server_options

MAX_REPEATS = 100
MAX_SECONDS = 86_400


def _seconds(_context: click.Context, _parameter: click.Parameter, value: float) -> float:
    if math.isnan(value) or not 0 < value <= MAX_SECONDS:
        raise click.BadParameter(f"{value:g} is not a number of seconds above 0 and at most {MAX_SECONDS}")
    return value


@click.command(context_settings={"default_map": {"log_level": "warning"}})
@click.argument("suite")
@click.option("--login", required=True, metavar="NAME", help="The login to judge.")
@click.option("--report", type=PATH, metavar="DIR", help="Where junit.xml and report.html go.  [required]")
@click.option(
    "--timeout",
    default=600.0,
    callback=_seconds,
    metavar="S",
    help="The limit of the whole run.  [default: 600]",
)
@click.option(
    "--patience", default=30.0, callback=_seconds, metavar="S", help="The limit of each step.  [default: 30]"
)
@click.option("--reference-client", is_flag=True, help="Have venuesim's own client take the suite.")
@click.option("--case", "cases", multiple=True, metavar="NAME", help="Only this case. Repeatable.")
@click.option(
    "--repeat", type=click.IntRange(1, MAX_REPEATS), default=1, metavar="N", help="Play the cases N times."
)
@click.option("--script", "only_script", is_flag=True, help="Print what the client must do, and stop.")
@server_options
def certify(
    suite: str,
    login: str,
    report: Path | None,
    timeout: float,
    patience: float,
    reference_client: bool,
    cases: tuple[str, ...],
    repeat: int,
    only_script: bool,
    **flags: Any,
) -> None:
    """Judge a login's client against a suite. Exits with 0 only on a pass.

    SUITE is a file, or sim-fix, sim-ouch, pearl-fix, ise-fix, ise-otto, ise-sqf, edgx-fix or edgx-boe.
    Without --data the exchange starts from nothing, and keeps its journal in the report's folder.
    """
    launch = Launch(**flags)
    with one_line_errors():
        plan = make_plan(load_suite(suite), launch.configure(), login, cases, repeat)
        if only_script:
            click.echo("\n".join(script.lines(plan)))
            return
        if report is None:
            raise click.UsageError("Missing option '--report'.")
        _clear(report)
        if click.get_current_context().get_parameter_source("data") is ParameterSource.DEFAULT:
            launch.data, launch.fresh = report / "data", True
        run = Run(plan, timeout, patience, reference_client)
        stopped_cleanly = launch.serve(plan.config, run.accompany)
    if run.judge is None:
        raise SystemExit(1)
    run.judge.abandon("the run was interrupted" if stopped_cleanly else "the exchange stopped: see its log")
    progress = run.judge.progress
    try:
        reports.write(
            report, progress, run.judge.evidence, "reference" if reference_client else "the firm's own"
        )
    except OSError as error:
        raise click.ClickException(f"cannot write the reports to {report}: {error.strerror}") from None
    run.terminal.conclude(progress)
    run.terminal.say(f"The reports are {report / 'report.html'} and {report / 'junit.xml'}")
    raise SystemExit(0 if progress.verdict is Verdict.PASSED and stopped_cleanly else 1)


def _clear(folder: Path) -> None:
    """A run that dies must not leave an earlier one's verdict to be read as its own."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name in ("junit.xml", "report.html"):
            (folder / name).unlink(missing_ok=True)
    except OSError as error:
        raise click.ClickException(f"cannot write the reports to {folder}: {error.strerror}") from None
