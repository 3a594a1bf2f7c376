"""Routes on what was said: a session's messages, one order's life, and failed logons."""

import asyncio
import time
from collections.abc import AsyncIterator, Iterator
from operator import attrgetter
from typing import Any, TypeVar

from aiohttp import web

from exchange.market import port_and_login
from gateways.protocols import reading_of
from gateways.switchboard import Switchboard
from gateways.transcript import Line, Transcript
from gateways.web import calls
from gateways.web.calls import ApiError
from gateways.web.sessions import SESSION, find_session

MAX_LINES = 1000
# A search looks at this many lines in one call, and says where to go on from.
MAX_SEARCHED = 20_000
# Reading shares the loop with trading, so it gives way this often.
_SLICE_S = 0.002

T = TypeVar("T")

routes = web.RouteTableDef()


@routes.get(SESSION + "/messages")
async def messages(request: web.Request) -> web.Response:
    query = request.query
    limit = calls.number(request, "limit", 100, 1, MAX_LINES)
    after, before = (
        calls.number(request, key, default, 0, 10**18) for key, default in (("after", -1), ("before", 10**18))
    )
    text, found, searched, more = query.get("search", ""), list[Line](), 0, None
    with_heartbeats, only_refusals = query.get("heartbeats") == "true", query.get("refusals") == "true"
    newest = None
    async for line in _politely((await _transcript(request)).newest_first(before)):
        newest = line.id if newest is None else newest
        if line.id <= after:
            break
        if len(found) == limit or searched == MAX_SEARCHED:
            more = line.id + 1
            break
        searched += 1
        if (
            (with_heartbeats or not line.is_heartbeat)
            and (line.reason or not only_refusals)
            and line.mentions(text)
        ):
            found.append(line)
    if calls.wants_csv(request):
        return calls.table(request, [_view(line) for line in found])
    return web.json_response({"messages": [_view(line) for line in found], "newest": newest, "before": more})


@routes.get(SESSION + "/order")
async def order_life(request: web.Request) -> web.Response:
    transcript = await _transcript(request)
    if not 0 < len(name := request.query.get("name", "")) <= 200:
        raise ApiError(400, "give the client's name for the order in the query, as in ?name=A17")
    lines = [line async for line in _politely(transcript.life(name)) if line is not None]
    return calls.table(request, [_view(line) for line in sorted(lines, key=attrgetter("id"))])


@routes.get("/api/failed-logons")
async def failed_logons(request: web.Request) -> web.Response:
    """One that named no known login belongs to no member, so only staff see it."""
    caller = calls.user(request)

    def read(board: Switchboard) -> list[dict[str, Any]]:
        views = []
        for time_ns, name, peer, cause in reversed(board.failed_logons):
            if caller.is_staff or (
                name in board.sessions and caller.may_see(board.sessions[name].login.member)
            ):
                port, login = port_and_login(name)
                views.append(
                    {
                        "time": calls.utc(time_ns),
                        "port": port,
                        "login": login or None,
                        "peer": peer,
                        "cause": cause,
                    }
                )
        return views

    return calls.table(request, await calls.in_turn(request, read))


async def _transcript(request: web.Request) -> Transcript:
    def read(board: Switchboard) -> tuple[Any, ...]:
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
