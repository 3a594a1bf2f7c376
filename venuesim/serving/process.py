"""`venuesim serve`: the process around a server."""

import asyncio
import gc
import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from itertools import groupby
from operator import attrgetter
from pathlib import Path
from time import time_ns

import structlog
from rich.console import Console
from rich.table import Table

from exchange.journal.file import JournalError
from exchange.journal.folder import DataFolder
from gateways.protocols import PROTOCOLS, FixDictionaries
from gateways.settings import Login, PortSettings
from venuesim.configuration import Config
from venuesim.configuration.ports import BOE, CBOE
from venuesim.configuration.ranges import THROUGH
from venuesim.configuration.tape import summarise
from venuesim.serving.listening import CONTROL, allow_many_files, listen
from venuesim.serving.server import Companion, Server
from venuesim.serving.startup import open_day

log = structlog.get_logger()

_NAMES_SHOWN = 12


def serve(
    config: Config,
    dictionaries: FixDictionaries,
    data: Path,
    fresh: bool,
    allow_default_passwords: bool,
    companion: Companion | None = None,
) -> bool:
    """True after a clean stop. A failure to start is raised; one while trading is logged.

    A companion says for itself which ports matter.
    """
    allow_many_files()
    with ExitStack() as closing:
        folder = DataFolder(data, config.fsync)
        folder.lock()
        closing.callback(folder.unlock)
        sockets = listen(config, allow_default_passwords, closing)
        day = open_day(folder, config.market, time_ns(), fresh)

        def on_ready() -> None:
            if companion is None:
                print_ports(config)
            print(f"The console is at {config.console_url}", flush=True)
            if config.tape is not None:
                log.info(f"playing {config.tape.name}: {summarise(config.tape, config.market)}")
            log.info("ready", host=config.host, port_base=config.port_base, data=str(data))
            # The collector need never look at what start-up made, nor often at the rest.
            gc.freeze()
            gc.set_threshold(50_000, 20, 100)

        async def run() -> None:
            server = Server(day, config, dictionaries)
            for number in (signal.SIGINT, signal.SIGTERM):
                signal.signal(number, lambda *_: server.stop())
            await server.run(sockets, on_ready, companion)

        try:
            with asyncio.Runner(loop_factory=_loop_factory()) as runner:
                runner.run(run())
        except JournalError as error:
            log.error(
                f"trading stopped: {error}. Nothing unrecorded was sent; mend that and start again to resume"
            )
            return False
        except Exception:
            log.exception("trading stopped on a fault in venuesim. Nothing unrecorded was sent")
            return False
    log.info("stopped")
    return True


def print_ports(config: Config) -> None:
    table = Table("Port", "Name", "Protocol", "Venue", "CompID", "Logins", box=None, pad_edge=False)
    for column in table.columns[:-1]:
        column.no_wrap = True
    scheme = "HTTPS" if config.console_tls else "HTTP"
    table.add_row(str(config.port_base), CONTROL, scheme, "", "", _some(list(config.users)))
    for venue, ports in groupby(sorted(config.ports.values(), key=attrgetter("offset")), attrgetter("venue")):
        table.add_row()
        above = None
        for port in ports:
            protocol = PROTOCOLS[port.protocol]
            logins = list(_logins_shown(config, port))
            table.add_row(
                str(config.port_base + port.offset),
                port.name,
                protocol.title + (" over TLS" if port.tls else ""),
                venue,
                port.comp_id if protocol.is_fix else "",
                "the same" if logins and logins == above else _some(logins),
            )
            above = logins
    width = None if sys.stdout.isatty() else 160
    Console(markup=False, emoji=False, highlight=False, width=width).print(table)


def _logins_shown(config: Config, port: PortSettings) -> Iterator[str]:
    for _, group in groupby(config.logins_on(port), lambda login: config.ranges.get(login.name, login.name)):
        first, *rest = (_logs_in_as(login, port) for login in group)
        yield f"{first.partition(' ')[0]}{THROUGH}{rest[-1]}" if rest else first


def _logs_in_as(login: Login, port: PortSettings) -> str:
    dialect = PROTOCOLS[port.protocol].dialect
    if dialect and dialect.is_standard:
        return f"{login.name} ({login.fix_version})"
    name = login.identifiers[0] if port.protocol in BOE else login.name
    return f"{name}/{login.sub_id}" if port.protocol in CBOE else name


def _some(names: list[str]) -> str:
    more = len(names) - _NAMES_SHOWN
    return ", ".join(names[:_NAMES_SHOWN]) + (f" and {more} more" if more > 0 else "")


def _loop_factory() -> Callable[[], asyncio.AbstractEventLoop]:
    try:
        import uvloop
    except ImportError:
        return asyncio.new_event_loop
    return uvloop.new_event_loop
