"""Routes on logins' sessions: who is connected, their sequence numbers, and disconnecting one."""

from typing import Any

from aiohttp import web

from exchange.market import session_name
from gateways.session import Session
from gateways.switchboard import Switchboard
from gateways.ticket.session import TICKET
from gateways.web import calls
from gateways.web.calls import ApiError, Body

MAX_SEQUENCE_NUMBER = 10**15

routes = web.RouteTableDef()
SESSION = "/api/sessions/{port}/{login}"


@routes.get("/api/sessions")
async def list_sessions(request: web.Request) -> web.Response:
    caller = calls.user(request)

    def read(board: Switchboard) -> list[dict[str, Any]]:
        return [
            _view(each)
            for each in board.sessions.values()
            if caller.may_see(each.login.member) and each.port.name != TICKET
        ]

    return web.json_response(await calls.in_turn(request, read))


@routes.get(SESSION)
async def get_session(request: web.Request) -> web.Response:
    return web.json_response(await calls.in_turn(request, lambda board: _view(find_session(request, board))))


@routes.put(SESSION)
async def set_numbers(request: web.Request) -> web.Response:
    caller = calls.staff(request)
    body = await Body.read(request, ("next_inbound", "next_outbound"))
    inbound, outbound = (body.count(key, MAX_SEQUENCE_NUMBER) for key in ("next_inbound", "next_outbound"))
    if inbound is None and outbound is None:
        raise ApiError(400, "give next_inbound, next_outbound or both")

    def act(board: Switchboard) -> dict[str, Any]:
        session = find_session(request, board)
        # What this turn has sent must be on disk before its numbers change their meaning.
        board.commit()
        session.set_numbers(inbound, outbound)
        numbers = f"in {session.next_inbound}, out {session.next_number}"
        session.note(f"{caller.name} set the next numbers: {numbers}")
        return _view(session)

    return web.json_response(await calls.in_turn(request, act))


@routes.post(SESSION + "/disconnect")
async def disconnect(request: web.Request) -> web.Response:
    calls.staff(request)

    def act(board: Switchboard) -> dict[str, Any]:
        session = find_session(request, board)
        if session.conversation is not None:
            session.conversation.dismiss("staff ended the connection")
        return _view(session)

    return web.json_response(await calls.in_turn(request, act))


def find_session(request: web.Request, board: Switchboard) -> Session:
    caller = calls.user(request)
    port, login = request.match_info["port"], request.match_info["login"]
    session = board.sessions.get(session_name(port, login))
    if session is None:
        raise ApiError(404, f"there is no login {login[:40]!r} on a port {port[:40]!r}; see /api/sessions")
    if not caller.may_see(session.login.member):
        raise ApiError(403, f"{login} does not belong to {caller.member}")
    return session


def _view(session: Session) -> dict[str, Any]:
    return {
        "port": session.port.name,
        "login": session.login.name,
        "protocol": session.port.protocol,
        "venue": session.port.venue,
        "member": session.login.member,
        "connected": session.conversation is not None,
        "next_inbound": session.next_inbound,
        "next_outbound": session.next_number,
        "open_orders": len(session.blotter.live),
    }
