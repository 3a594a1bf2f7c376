"""Routes on what was said: a session's messages, one order's life, and failed logons."""

import asyncio
import time
from collections.abc import AsyncIterator, Callable, Iterator
from typing import Any, TypeVar

from aiohttp import web

from exchange.journal.day import Day
from exchange.market import port_and_login
from gateways.protocols import reading_of
from gateways.switchboard import Switchboard
from gateways.transcripts.reading import Reading
from gateways.transcripts.transcript import Line, Transcript
from gateways.web import calls
from gateways.web.calls import ApiError
from gateways.web.sessions import SESSION, find_session

MAX_LINES = 1000
# A search looks at this many lines in one call, and says where to go on from.
MAX_SEARCHED = 20_000
# A block of quotes counts as many lines.
_FIELDS_A_LINE = 40
_MAX_ID = 10**18
# Reading shares the loop with trading, so it gives way this often.
_SLICE_S = 0.002

T = TypeVar("T")

routes = web.RouteTableDef()


@routes.get(SESSION + "/messages")
async def messages(request: web.Request) -> web.Response:
    limit = calls.number(request, "limit", 100, 1, MAX_LINES)
    after = calls.number(request, "after", -1, 0, _MAX_ID)
    before = calls.number(request, "before", _MAX_ID, 0, _MAX_ID)
    is_wanted, as_csv = _filter(request), calls.wants_csv(request)

    found: list[dict[str, Any]] = []
    newest, go_on_before, searched = None, None, 0
    async for line in _politely((await _transcript(request)).newest_first(before)):
        newest = line.id if newest is None else newest
        if line.id <= after:
            break
        if len(found) == limit or searched >= MAX_SEARCHED:
            go_on_before = line.id + 1
            break
        searched += 1 + len(line.fields) // _FIELDS_A_LINE
        if is_wanted(line):
            found.append(_view(line))
    if as_csv:
        return calls.table(request, found)
    return web.json_response({"messages": found, "newest": newest, "before": go_on_before})


@routes.get(SESSION + "/order")
async def order_life(request: web.Request) -> web.Response:
    transcript = await _transcript(request)
    if not 0 < len(name := request.query.get("name", "")) <= 200:
        raise ApiError(400, "give the client's name for the order in the query, as in ?name=A17")
    lines = [_view(line) async for line in _politely(transcript.life(name)) if line is not None]
    return calls.table(request, lines)


@routes.get("/api/failed-logons")
async def failed_logons(request: web.Request) -> web.Response:
    """One that named no known login belongs to no member, so only staff see it."""
    caller = calls.user(request)

    def read(board: Switchboard) -> list[dict[str, Any]]:
        members = {name: session.login.member for name, session in board.sessions.items()}
        return [
            _failure(time_ns, name, peer, cause)
            for time_ns, name, peer, cause in reversed(board.failed_logons)
            if caller.is_staff or (name in members and caller.may_see(members[name]))
        ]

    return calls.table(request, await calls.in_turn(request, read))


def _filter(request: web.Request) -> Callable[[Line], bool]:
    text = request.query.get("search")
    with_heartbeats, only_refusals = _flag(request, "heartbeats"), _flag(request, "refusals")
    return lambda line: (
        (with_heartbeats or not line.is_heartbeat)
        and (line.reason is not None or not only_refusals)
        and (not text or line.mentions(text))
    )


def _flag(request: web.Request, key: str) -> bool:
    if (given := request.query.get(key, "false")) not in ("true", "false"):
        raise ApiError(400, f"{key} is {given[:40]!r}, and must be true or false")
    return given == "true"


async def _transcript(request: web.Request) -> Transcript:
    def read(board: Switchboard) -> tuple[Day, str, Reading]:
        session = find_session(request, board)
        return board.day, session.name, reading_of(session.port.protocol)

    # Made once the turn is written, so that it has all that came before the call.
    return Transcript(*await calls.in_turn(request, read))


async def _politely(items: Iterator[T]) -> AsyncIterator[T]:
    started_s = time.perf_counter()
    for item in items:
        yield item
        if time.perf_counter() - started_s > _SLICE_S:
            await asyncio.sleep(0)
            started_s = time.perf_counter()


def _failure(time_ns: int, name: str, peer: str, cause: str) -> dict[str, Any]:
    port, login = port_and_login(name)
    return {"time": calls.utc(time_ns), "port": port, "login": login or None, "peer": peer, "cause": cause}


def _view(line: Line) -> dict[str, Any]:
    return {
        "id": line.id,
        "time": calls.utc(line.time_ns),
        "kind": line.kind,
        "number": line.number,
        "name": line.name,
        "fields": line.fields,
        "reason": line.reason,
        "order": line.order,
    }
