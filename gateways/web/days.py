"""Routes on time: the market's clock, a venue's phase, the next day, and starting again."""

from contextlib import suppress
from datetime import date, datetime
from typing import Any

from aiohttp import web

from exchange.clock import MILLISECOND_NS, NEW_YORK
from exchange.commands import AdvanceClock, Command, Phase, SetClock, SetPhase
from gateways.switchboard import Switchboard
from gateways.web import calls
from gateways.web.calls import ApiError, Body

MAX_ADVANCE_MS = 7 * 86_400_000
# OTTO and SQF count years from 2000.
_YEARS = range(2000, 2100)
_IN_YEARS = f"in a year from {_YEARS[0]} to {_YEARS[-1]}"

routes = web.RouteTableDef()


@routes.get("/api/clock")
async def get_clock(request: web.Request) -> web.Response:
    return web.json_response(await calls.in_turn(request, _clock))


@routes.put("/api/clock")
async def set_clock(request: web.Request) -> web.Response:
    calls.staff(request)
    body = await Body.read(request, ("time", "trade_date"))
    moment, trade_date = _moment(body), _trade_date(body)
    if moment is None and trade_date is None:
        raise ApiError(400, "give time, trade_date or both")
    market_ns = None
    if moment is not None:
        market_ns, trade_date = round(moment.timestamp() * 1_000_000) * 1000, trade_date or moment.date()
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


def _moment(body: Body) -> datetime | None:
    """In New York, which is also where it is taken to be unless it says otherwise."""
    if (text := body.text("time")) is None:
        return None
    with suppress(ValueError, OverflowError):
        given = datetime.fromisoformat(text)
        moment = given.astimezone(NEW_YORK) if given.tzinfo else given.replace(tzinfo=NEW_YORK)
        if moment.year in _YEARS:
            return moment
    raise body.wrong("time", f'written as "2026-12-21T09:29:00", {_IN_YEARS}')


def _trade_date(body: Body) -> date | None:
    if (text := body.text("trade_date")) is None:
        return None
    with suppress(ValueError):
        if (day := date.fromisoformat(text)).year in _YEARS:
            return day
    raise body.wrong("trade_date", f'written as "2026-12-21", {_IN_YEARS}')
