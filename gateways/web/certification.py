"""The route on a certification that is being run."""

from typing import Any

import msgspec
from aiohttp import web

from gateways.certification import Progress
from gateways.settings import User
from gateways.switchboard import Switchboard
from gateways.web import calls

routes = web.RouteTableDef()


@routes.get("/api/certification")
async def get_progress(request: web.Request) -> web.Response:
    caller = calls.user(request)

    def read(board: Switchboard) -> dict[str, Any] | None:
        if (progress := seen_by(caller, board)) is None:
            return None
        view: dict[str, Any] = msgspec.to_builtins(progress)
        view["started"] = calls.utc(view.pop("started_ns"))
        return view

    return web.json_response(await calls.in_turn(request, read))


def seen_by(user: User, board: Switchboard) -> Progress | None:
    """To other members there seems to be none."""
    progress = board.certification
    return progress if progress is not None and user.may_see(progress.member) else None
