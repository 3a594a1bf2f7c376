"""The application: its routes, and one shape for every error."""

from collections.abc import Collection, Mapping
from pathlib import Path

from aiohttp import web
from aiohttp.typedefs import Handler

from exchange.refusal import Reason, Refusal
from gateways.settings import User
from gateways.switchboard import Switchboard
from gateways.web import (
    calls,
    certification,
    days,
    faults,
    guard,
    instruments,
    kill_switch,
    members,
    messages,
    metrics,
    openapi,
    orders,
    oversight,
    sessions,
    sign_in,
    ticket,
    trades,
    traffic,
)
from gateways.web.calls import ApiError
from gateways.web.outage import Outage

CONSOLE = Path(__file__).with_name("console")
MAX_CAUSE = 400
OUTAGE = web.AppKey("outage", Outage)

routes = web.RouteTableDef()

_ROUTED = (
    sign_in,
    openapi,
    certification,
    days,
    faults,
    instruments,
    kill_switch,
    members,
    messages,
    metrics,
    orders,
    oversight,
    sessions,
    ticket,
    trades,
    traffic,
)
_TYPES = {
    ".html": "text/html; charset=utf-8",
    ".js": "text/javascript; charset=utf-8",
    ".css": "text/css; charset=utf-8",
    ".svg": "image/svg+xml",
}


def make_app(board: Switchboard, users: Mapping[str, User], hosts: Collection[str] = ()) -> web.Application:
    """`hosts` are the names and addresses, besides loopback's, by which it may be called."""
    outage = Outage()
    # Bodies are small, and aiohttp's faults in decompressing one would bypass our errors.
    app = web.Application(
        middlewares=[_errors_as_json, outage.watch, guard.refuse_other_sites, sign_in.identify],
        client_max_size=calls.MAX_BODY_BYTES,
        handler_args={"auto_decompress": False},
    )
    app[calls.BOARD], app[sign_in.DOORMAN] = board, sign_in.Doorman(users)
    app[guard.HOSTS], app[OUTAGE] = {host.lower() for host in hosts}, outage
    app.on_response_prepare.append(guard.add_headers)
    app.add_routes(routes)
    for module in _ROUTED:
        app.add_routes(module.routes)
    return app


@routes.get("/")
@routes.get("/console/{file:[a-z-]+[.](?:js|css|svg)}")
async def console(request: web.Request) -> web.FileResponse:
    file = CONSOLE / request.match_info.get("file", "index.html")
    # A browser runs a module only under its proper type, which some systems' tables lack.
    return web.FileResponse(file, headers={"Content-Type": _TYPES[file.suffix]})


@routes.get("/api/health")
async def health(request: web.Request) -> web.Response:
    """This port is the last to serve, so an answer means that all the others do."""
    return web.json_response({"status": "ok"})


@web.middleware
async def _errors_as_json(request: web.Request, handler: Handler) -> web.StreamResponse:
    headers: dict[str, str] = {}
    try:
        calls.check_unicode("the URL", request.raw_path)
        return await handler(request)
    except ApiError as error:
        status, cause, headers = error.status, str(error), error.headers
    except Refusal as refusal:
        status, cause = 404 if refusal.reason is Reason.SYMBOL else 400, refusal.text
    except web.HTTPRequestEntityTooLarge as error:
        status, cause = error.status, f"the body is larger than {calls.MAX_BODY_BYTES} bytes"
    except web.HTTPException as error:
        status, cause = error.status, f"{error.reason}: {request.method} {request.path}"
        headers = {name: value for name, value in error.headers.items() if name == "Allow"}
    # A challenge would make a browser put its own box over the console's sign-in form.
    if status == 401 and "X-Requested-With" not in request.headers:
        headers["WWW-Authenticate"] = 'Basic realm="venuesim", charset="UTF-8"'
    return web.json_response({"error": cause[:MAX_CAUSE]}, status=status, headers=headers)
