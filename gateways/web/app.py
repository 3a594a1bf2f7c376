"""The application: its routes, and one shape for every error."""

from collections.abc import Mapping

from aiohttp import web
from aiohttp.typedefs import Handler

from exchange.refusal import Reason, Refusal
from gateways.settings import User
from gateways.switchboard import Switchboard
from gateways.web import calls, days, instruments, kill_switch, oversight, sessions
from gateways.web.calls import ApiError

routes = web.RouteTableDef()


def make_app(board: Switchboard, users: Mapping[str, User]) -> web.Application:
    # Bodies are small, and aiohttp's faults in decompressing one would bypass our errors.
    app = web.Application(
        middlewares=[_errors_as_json],
        client_max_size=calls.MAX_BODY_BYTES,
        handler_args={"auto_decompress": False},
    )
    app[calls.BOARD], app[calls.USERS] = board, users
    for table in (
        routes,
        days.routes,
        instruments.routes,
        kill_switch.routes,
        oversight.routes,
        sessions.routes,
    ):
        app.add_routes(table)
    return app


@routes.get("/api/health")
async def health(request: web.Request) -> web.Response:
    """This port is the last to serve, so an answer means that all the others do."""
    return web.json_response({"status": "ok"})


@web.middleware
async def _errors_as_json(request: web.Request, handler: Handler) -> web.StreamResponse:
    headers = {}
    try:
        return await handler(request)
    except ApiError as error:
        status, cause = error.status, str(error)
    except Refusal as refusal:
        status, cause = 404 if refusal.reason is Reason.SYMBOL else 400, refusal.text
    except web.HTTPRequestEntityTooLarge as error:
        status, cause = error.status, f"the body is larger than {calls.MAX_BODY_BYTES} bytes"
    except web.HTTPException as error:
        status, cause = error.status, f"{error.reason}: {request.method} {request.path[:200]}"
        headers = {name: value for name, value in error.headers.items() if name == "Allow"}
    if status == 401:
        headers["WWW-Authenticate"] = 'Basic realm="venuesim", charset="UTF-8"'
    return web.json_response({"error": cause}, status=status, headers=headers)
