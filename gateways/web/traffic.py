"""Routes on what each login has sent and read, and whose limit it hit."""

import asyncio
from collections.abc import Callable

from aiohttp import web
from msgspec import json

from gateways.meters import views
from gateways.meters.meter import Meter
from gateways.meters.views import Json
from gateways.session import Session
from gateways.settings import User
from gateways.switchboard import Switchboard
from gateways.web import calls, sessions

MAX_HISTORIES = 100
REPORTED_HISTORIES = 20

# Makes the report's page from the answer of GET /api/traffic.
REPORTER = web.AppKey[Callable[[Json], str]]("reporter")

Lags = dict[str, tuple[int, float]]

routes = web.RouteTableDef()


@routes.get("/api/traffic")
async def get_traffic(request: web.Request) -> web.Response:
    return _answer(await _traffic(request, 0))


@routes.get("/api/traffic/report")
async def get_report(request: web.Request) -> web.Response:
    page = await asyncio.to_thread(request.app[REPORTER], await _traffic(request, REPORTED_HISTORIES))
    headers = {"Content-Disposition": 'attachment; filename="traffic.html"'}
    return web.Response(text=page, content_type="text/html", headers=headers)


@routes.delete("/api/traffic")
async def clear_traffic(request: web.Request) -> web.Response:
    caller, (board, _) = calls.user(request), await measured(request)
    if caller.is_staff:
        board.meters.forget_all()
    for session, _ in seen_by(caller, board):
        board.meters.forget(session.name)
    return _answer({})


@routes.get(sessions.SESSION + "/traffic")
async def get_login(request: web.Request) -> web.Response:
    board, lags = await measured(request)
    session = sessions.find_session(request, board)
    return _answer(_login(session, board.meters.logins.get(session.name) or Meter(), lags, True))


async def measured(request: web.Request) -> tuple[Switchboard, Lags]:
    """Between turns, so that the reading counts as nobody's time in the queue."""
    board = await calls.in_turn(request, lambda board: board)
    return board, board.measure()


def seen_by(caller: User, board: Switchboard) -> list[tuple[Session, Meter]]:
    """The caller's sessions whose clients have sent anything."""
    pairs = (
        (board.sessions.get(name), meter) for name, meter in board.meters.logins.items() if meter.has_spoken
    )
    return [(each, meter) for each, meter in pairs if each is not None and caller.may_see(each.login.member)]


async def _traffic(request: web.Request, histories: int) -> Json:
    caller, words = calls.user(request), request.query.get("search", "").lower().split()
    histories = calls.number(request, "history", histories, 0, MAX_HISTORIES)
    limit = calls.number(request, "limit", calls.MAX_ROWS, 1, calls.MAX_ROWS)
    board, lags = await measured(request)
    found = [pair for pair in seen_by(caller, board) if all(each in _names(pair[0]) for each in words)]
    found.sort(key=lambda pair: (-pair[1].messages, pair[0].name))
    exchange = views.exchange(board.meters)
    if histories:
        exchange["history"] = views.exchange_history(board.meters, with_counts=caller.is_staff)
    return {
        "time": calls.utc(board.clock.time_ns()),
        "sampled": calls.utc(board.meters.sampled_ns),
        "exchange": exchange,
        "login_count": len(found),
        "logins": [_login(*pair, lags, at < histories) for at, pair in enumerate(found[:limit])],
    }


def _names(session: Session) -> str:
    return f"{session.name} {session.login.member or ''}".lower()


def _login(session: Session, meter: Meter, lags: Lags, with_history: bool) -> Json:
    return {
        "port": session.port.name,
        "login": session.login.name,
        "member": session.login.member,
        "connected": session.conversation is not None,
        **views.login(session.board.meters, meter, lags.get(session.name, (0, 0.0))),
        **({"history": views.login_history(meter)} if with_history else {}),
    }


def _answer(value: Json) -> web.Response:
    """Trading waits for this, and a history is long: msgspec is many times quicker than aiohttp's encoder."""
    return web.Response(body=json.encode(value), content_type="application/json")
