"""Routes for the order ticket, its blotter and its kill."""

from typing import Any

from aiohttp import web

from exchange.commands import CancelOrder, EnterOrder, Kill
from exchange.events import Notice
from exchange.market import session_name
from exchange.terms import Interest, Side
from gateways.switchboard import Switchboard
from gateways.ticket.session import TICKET, TicketSession
from gateways.ticket.views import View
from gateways.web import calls, ticket_terms
from gateways.web.calls import ApiError, Body
from gateways.web.kill_switch import notice_view

_MAX_SYMBOL = 40

_KEYS = ("venue", "identifier", "symbol", "side", "quantity", "price", "time_in_force", *ticket_terms.KEYS)

routes = web.RouteTableDef()


@routes.post("/api/ticket/orders")
async def enter_order(request: web.Request) -> web.Response:
    body = await Body.read(request, _KEYS)

    def act(board: Switchboard) -> View:
        session, venue = _session(request, board), calls.venue(board, body.required("venue"))
        side, symbol = body.choice("side", Side), _symbol(body)
        if (quantity := body.count("quantity", calls.MAX_SIZE)) is None:
            raise ApiError(400, "quantity is missing")
        ref, identifier, price = session.next_ref, _identifier(session, body), body.price("price")
        if venue.rules.options and side not in (Side.BUY, Side.SELL):
            raise body.wrong("side", f"buy or sell on {venue.name}")
        terms = ticket_terms.read_terms(venue, body)
        command = EnterOrder(session.name, ref, venue.name, identifier, symbol, side, quantity, price, *terms)
        return session.request_on_order("NewOrder", _asked(request, body), command)

    return web.json_response(await calls.in_turn(request, act))


@routes.delete("/api/ticket/orders/{client_id}")
async def cancel_order(request: web.Request) -> web.Response:
    def act(board: Switchboard) -> View:
        session, ref = _session(request, board), request.match_info["client_id"]
        if not session.blotter.knows(ref):
            raise ApiError(404, f"the ticket of {session.login.name} has no order {ref[:40]!r}")
        asked = {"user": calls.user(request).name}
        return session.request_on_order("Cancel", asked, CancelOrder(session.name, ref))

    return web.json_response(await calls.in_turn(request, act))


@routes.get("/api/ticket/orders")
async def blotter(request: web.Request) -> web.Response:
    orders = await calls.in_turn(request, lambda board: _session(request, board).latest_orders())
    return calls.table(request, orders)


@routes.post("/api/ticket/kill")
async def port_kill(request: web.Request) -> web.Response:
    """As FIX and OTTO have it: one identifier, and its orders alone."""
    body = await Body.read(request, ("venue", "identifier"))
    body.required("identifier")

    def act(board: Switchboard) -> dict[str, Any]:
        session, venue = _session(request, board), calls.venue(board, body.required("venue"))
        by = calls.user(request).name
        command = Kill(venue.name, (_identifier(session, body),), Interest.ORDERS, by, None, session.name)
        events = session.request("Kill", _asked(request, body), command)
        return {"notices": [notice_view(each) for each in events if isinstance(each, Notice)]}

    return web.json_response(await calls.in_turn(request, act))


def _session(request: web.Request, board: Switchboard) -> TicketSession:
    caller = calls.user(request)
    session = board.sessions.get(session_name(TICKET, caller.member or ""))
    if not isinstance(session, TicketSession):
        raise ApiError(403, f"the ticket is for a member with an identifier, and {caller.name} has none")
    return session


def _identifier(session: TicketSession, body: Body) -> str:
    own, given = session.login.identifiers, body.text("identifier")
    if given is not None and given not in own:
        raise ApiError(403, f"identifier {given[:40]!r} does not belong to {session.login.name}")
    return given or own[0]


def _symbol(body: Body) -> str:
    """Only what the journal can hold. The venue judges the rest, so its refusal is among the messages."""
    symbol = body.required("symbol")
    if not (0 < len(symbol) <= _MAX_SYMBOL and symbol.isascii() and symbol.isprintable()):
        raise body.wrong("symbol", f"1 to {_MAX_SYMBOL} printable ASCII characters")
    return symbol


def _asked(request: web.Request, body: Body) -> View:
    return {"user": calls.user(request).name, **body.values}
