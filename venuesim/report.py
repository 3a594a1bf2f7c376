"""`venuesim report`: what each login did on a running exchange, as a page and as JSON."""

import json
import time
from pathlib import Path
from urllib.parse import urlencode

import click

from gateways.web.traffic import MAX_HISTORIES, REPORTED_HISTORIES
from venuesim.clients import ClientError, ConfigError, Exchange
from venuesim.clients.control import ControlApi
from venuesim.flags import PATH, whereabouts, writing_to
from venuesim.pages import page
from venuesim.pages.traffic import render

SAMPLE_PATIENCE_S = 3
VERDICTS_SHOWN = 10


@click.command()
@click.option(
    "--output",
    "-o",
    "folder",
    type=PATH,
    default=".",
    metavar="DIR",
    help="Where to write traffic.html and traffic.json.  [default: here]",
)
@click.option(
    "--search", default="", metavar="TEXT", help="Only logins with these words in a name, port or member."
)
@click.option(
    "--history",
    type=click.IntRange(1, MAX_HISTORIES),
    default=REPORTED_HISTORIES,
    show_default=True,
    metavar="N",
    help="Plot this many of the busiest logins.",
)
@click.option("--user", metavar="NAME", help="A console user.  [default: the first of the staff]")
@click.option("--password", envvar="VENUESIM_PASSWORD", help="[default: the configuration's]")
@whereabouts
def report(
    folder: Path,
    search: str,
    history: int,
    user: str | None,
    password: str | None,
    config: Path | None,
    port_base: int | None,
    host: str | None,
) -> None:
    """Ask a running exchange what each login did, and whose limit it hit. Writes HTML and JSON."""
    try:
        api = Exchange(config, host=host, port_base=port_base).api(user, password)
        _wait_for_sample(api)
        traffic = api.call("GET", "/api/traffic?" + urlencode({"search": search, "history": history}))
    except (ClientError, ConfigError, ValueError) as error:
        raise click.ClickException(page.printable(str(error))) from None
    files = {folder / "traffic.html": render(traffic), folder / "traffic.json": json.dumps(traffic) + "\n"}
    with writing_to(folder):
        for path, text in files.items():
            path.write_text(text, encoding="utf-8")
    for each in traffic["logins"][:VERDICTS_SHOWN]:
        click.echo(page.printable(f"{each['login']} on {each['port']}: {each['verdict']}"))
    click.echo(f"wrote {' and '.join(map(str, files))}: logins {traffic['login_count']:,}")


def _wait_for_sample(api: ControlApi) -> None:
    """So that the plots and the verdicts take in a run that ended just now."""
    deadline_s = time.monotonic() + SAMPLE_PATIENCE_S
    asked = api.call("GET", "/api/traffic?limit=1")["time"]
    while api.call("GET", "/api/traffic?limit=1")["sampled"] < asked and time.monotonic() < deadline_s:
        time.sleep(0.2)
