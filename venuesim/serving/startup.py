"""From a data folder and a configuration to a switchboard that is ready for its first turn."""

from collections.abc import Callable
from functools import partial

import structlog

from exchange.commands import AmendMarket
from exchange.floor import Floor
from exchange.journal.day import Day
from exchange.journal.file import JournalError
from exchange.journal.folder import DataFolder
from exchange.journal.recovery import resume
from exchange.market import Market, unsafe_changes
from exchange.venues import RULEBOOKS
from gateways.faults.cues import Prompter
from gateways.house.session import HouseSession
from gateways.protocols import PROTOCOLS, FixDictionaries, Gateway
from gateways.switchboard import Clock, Switchboard
from gateways.ticket.session import TicketSession
from venuesim.configuration import Config

log = structlog.get_logger()

_DIFFERENCES_SHOWN = 10


class StartError(Exception):
    """The server cannot start. The text is for the user."""


def open_day(folder: DataFolder, market: Market, time_ns: int, fresh: bool) -> Day:
    if fresh and (archive := folder.archive(time_ns)):
        log.info("archived the old data", to=str(archive))
    if not (days := folder.days()):
        return Day.open(folder, 1, Floor(market, RULEBOOKS), time_ns)
    remedy = "start with --fresh, which archives the old data"
    try:
        day = resume(folder, days[-1])
    except (JournalError, OSError) as error:
        raise StartError(f"{error}. The file is untouched; to begin again, {remedy}") from error
    floor = day.engine.floor
    if changes := list(unsafe_changes(floor.market, market)):
        more = [f"and {len(changes) - _DIFFERENCES_SHOWN} more"] if len(changes) > _DIFFERENCES_SHOWN else []
        listed = "; ".join(changes[:_DIFFERENCES_SHOWN] + more)
        raise StartError(
            f"the configuration differs from that of {folder.path}: {listed}. Undo that, or {remedy}"
        )
    orders = sum(len(blotter.live) for blotter in floor.blotters.values())
    log.info("resumed", day=day.number, commands=floor.sequence, open_orders=orders)
    # The server went down between the end of one day and the opening of the next.
    return day.next(time_ns) if floor.day_over else day


def open_switchboard(
    day: Day, config: Config, dictionaries: FixDictionaries, clock: Clock, wake: Callable[[], object]
) -> tuple[Switchboard, dict[str, Gateway]]:
    board = Switchboard(day, clock, wake)
    gateways = {
        name: PROTOCOLS[port.protocol].open(board, port, config.logins_on(port), dictionaries)
        for name, port in config.ports.items()
    }
    if config.market != board.floor.market:
        board.submit(partial(board.execute, AmendMarket(config.market)))
    sessions = [each for gateway in gateways.values() for each in gateway.sessions]
    cued = {session: config.cues[session.name] for session in sessions if session.name in config.cues}
    board.broadcasts.append(Prompter(board, cued))
    tickets = (
        TicketSession(board, name, member.identifiers)
        for name, member in config.market.members.items()
        if member.identifiers and not member.is_house
    )
    house = HouseSession(board, config.liquidity, config.tape)
    board.submit(partial(board.open_sessions, [*sessions, *tickets, house]))
    return board, gateways
