"""Routes on faults on cue: what is armed, arming one, and lifting them."""

from collections.abc import Callable
from typing import Any

import msgspec
from aiohttp import web

from gateways.faults import arming, menu
from gateways.faults.transports import transport_of
from gateways.session import Session
from gateways.switchboard import Switchboard
from gateways.web import calls
from gateways.web.calls import ApiError, Body
from gateways.web.sessions import SESSION, find_session

routes = web.RouteTableDef()


@routes.get("/api/faults")
async def list_faults(request: web.Request) -> web.Response:
    calls.staff(request)

    def read(board: Switchboard) -> list[dict[str, Any]]:
        return [
            {"port": session.port.name, "login": session.login.name, **msgspec.to_builtins(fault)}
            for session in board.sessions.values()
            for fault in arming.armed(session)
        ]

    return web.json_response(await calls.in_turn(request, read))


@routes.get(SESSION + "/faults")
async def get_faults(request: web.Request) -> web.Response:
    calls.staff(request)
    return await _answer(request, lambda _: None)


@routes.post(SESSION + "/faults")
async def arm_fault(request: web.Request) -> web.Response:
    calls.staff(request)
    fault = menu.read_fault((await Body.read(request, menu.KEYS)).values)

    def arm(session: Session) -> None:
        # A gap changes the numbers, so what this turn has sent must be on disk first.
        session.board.commit()
        menu.arm(session, fault)

    return await _answer(request, arm)


@routes.delete(SESSION + "/faults")
async def lift_faults(request: web.Request) -> web.Response:
    calls.staff(request)
    if (name := request.query.get("fault")) is None:
        return await _answer(request, arming.clear)
    if name not in menu.KINDS:
        raise ApiError(400, f"fault is {name[:40]!r}, and must be one of {', '.join(menu.KINDS)}")
    return await _answer(request, lambda session: menu.lift(session, menu.KINDS[name]))


async def _answer(request: web.Request, change: Callable[[Session], None]) -> web.Response:
    def act(board: Switchboard) -> dict[str, Any]:
        session = find_session(request, board)
        transport_of(session)  # refuses the ticket, which has no connection
        change(session)
        return {"armed": arming.armed(session), "offered": menu.offers(session.port.protocol)}

    return web.json_response(msgspec.to_builtins(await calls.in_turn(request, act)))
