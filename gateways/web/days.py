"""Routes on time: the market's clock, a venue's phase, the next day, and starting again."""

from datetime import datetime
from typing import Any

from aiohttp import web

from exchange.clock import MILLISECOND_NS, NEW_YORK, in_new_york
from exchange.commands import AdvanceClock, Command, Phase, SetClock, SetPhase
from gateways.switchboard import Switchboard
from gateways.web import calls
from gateways.web.calls import ApiError, Body

MAX_ADVANCE_MS = 7 * 86_400_000

routes = web.RouteTableDef()


@routes.get("/api/clock")
async def get_clock(request: web.Request) -> web.Response:
    return web.json_response(await calls.in_turn(request, _clock))


@routes.put("/api/clock")
async def set_clock(request: web.Request) -> web.Response:
    calls.staff(request)
    body = await Body.read(request, ("time", "trade_date"))
    market_ns, trade_date = body.moment_ns("time"), body.day("trade_date")
    if market_ns is None and trade_date is None:
        raise ApiError(400, "give time, trade_date or both")
    if market_ns is not None:
        trade_date = trade_date or in_new_york(market_ns).date()
    return await _change_clock(request, SetClock(market_ns, trade_date))


@routes.post("/api/clock/advance")
async def advance_clock(request: web.Request) -> web.Response:
    calls.staff(request)
    body = await Body.read(request, ("milliseconds",))
    if (milliseconds := body.count("milliseconds", MAX_ADVANCE_MS)) is None:
        raise ApiError(400, "milliseconds is missing")
    return await _change_clock(request, AdvanceClock(milliseconds * MILLISECOND_NS))


@routes.put("/api/venues/{venue}/phase")
async def set_phase(request: web.Request) -> web.Response:
    calls.staff(request)
    phase = (await Body.read(request, ("phase",))).choice("phase", Phase)

    def act(board: Switchboard) -> dict[str, Any]:
        venue = calls.venue(board, request.match_info["venue"])
        board.publish(board.attempt(SetPhase(venue.name, None, phase)))
        return {"phase": venue.phase}

    return web.json_response(await calls.in_turn(request, act))


@routes.post("/api/next-day")
async def next_day(request: web.Request) -> web.Response:
    calls.staff(request)
    return web.json_response({"day": await calls.in_turn(request, Switchboard.next_day)})


@routes.post("/api/reset")
async def reset(request: web.Request) -> web.Response:
    calls.staff(request)
    return web.json_response({"day": await calls.in_turn(request, Switchboard.reset)})


async def _change_clock(request: web.Request, command: Command) -> web.Response:
    def act(board: Switchboard) -> dict[str, Any]:
        board.execute(command)
        return _clock(board)

    return web.json_response(await calls.in_turn(request, act))


def _clock(board: Switchboard) -> dict[str, Any]:
    now = datetime.fromtimestamp(board.market_ns / 1e9, NEW_YORK).isoformat(timespec="milliseconds")
    phases = {name: venue.phase for name, venue in board.floor.venues.items()}
    return {
        "time": now,
        "trade_date": board.floor.clock.trade_date.isoformat(),
        "day": board.day.number,
        "opened": calls.utc(board.day.opened_ns),
        "phases": phases,
    }
