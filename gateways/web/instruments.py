"""Routes on instruments: what is listed, a book, the market around it, its phase and halts."""

from itertools import islice
from typing import Any

from aiohttp import web
from msgspec import structs

from exchange.book import Book, Ladder, Level, ReferencePrices
from exchange.commands import AwayBehaviour, Phase, SetHalt, SetPhase, SetReferencePrices
from exchange.prices import format_price
from exchange.venue import MAX_INSTRUMENTS
from gateways.switchboard import Switchboard
from gateways.web import calls
from gateways.web.calls import Body

MAX_SIZE = 1_000_000_000
MAX_LEVELS = 1000

routes = web.RouteTableDef()
# Left to itself, aiohttp matches no braces, and a symbol may have them.
_INSTRUMENT = "/api/venues/{venue}/instruments/{symbol:[^/]+}"


@routes.get("/api/venues/{venue}/instruments")
async def list_instruments(request: web.Request) -> web.Response:
    wanted = request.query.get("search", "").upper()
    most = calls.number(request, "limit", MAX_INSTRUMENTS, 1, MAX_INSTRUMENTS)

    def read(board: Switchboard) -> list[dict[str, Any]]:
        books = calls.venue(board, request.match_info["venue"]).books.items()
        return [*map(_listing, islice((book for symbol, book in books if wanted in symbol.upper()), most))]

    return web.json_response(await calls.in_turn(request, read))


@routes.get(_INSTRUMENT + "/book")
async def get_book(request: web.Request) -> web.Response:
    calls.staff(request)

    def read(board: Switchboard) -> dict[str, Any]:
        book = _book(request, board)
        return {"bids": [*map(_level, book.bids)], "asks": [*map(_level, book.asks)]}

    return web.json_response(await calls.in_turn(request, read))


@routes.get(_INSTRUMENT + "/depth")
async def get_depth(request: web.Request) -> web.Response:
    """The top of the book and its last trades. Only staff see hidden size, or a wholly hidden price."""
    is_staff, most = calls.user(request).is_staff, calls.number(request, "levels", 20, 1, MAX_LEVELS)

    def side(ladder: Ladder) -> list[dict[str, Any]]:
        if is_staff:
            return [*map(_level, islice(ladder, most))]
        return [*map(_public_level, islice((level for level in ladder if level.displayed), most))]

    def read(board: Switchboard) -> dict[str, Any]:
        book = _book(request, board)
        trades = [
            {"time": calls.utc(ns), "price": format_price(price), "quantity": size}
            for ns, price, size in reversed(book.trades)
        ]
        market = {key: value for key, value in _market(book).items() if key != "away_behaviour"}
        return {"bids": side(book.bids), "asks": side(book.asks), "trades": trades, "market": market}

    return web.json_response(await calls.in_turn(request, read))


@routes.get(_INSTRUMENT + "/market")
async def get_market(request: web.Request) -> web.Response:
    calls.staff(request)
    return web.json_response(await calls.in_turn(request, lambda board: _market(_book(request, board))))


@routes.put(_INSTRUMENT + "/market")
async def put_market(request: web.Request) -> web.Response:
    calls.staff(request)
    body = await Body.read(request, (*ReferencePrices.__struct_fields__, "away_behaviour"))
    behaviour = None
    if "away_behaviour" in body.values:
        # Clearing it returns to the default.
        is_null = body.values["away_behaviour"] is None
        behaviour = AwayBehaviour.FILL if is_null else body.choice("away_behaviour", AwayBehaviour)
    changes = {
        key: body.count(key, MAX_SIZE) if key.endswith("_size") else body.price(key)
        for key in body.values
        if key != "away_behaviour"
    }
    return await _change(request, SetReferencePrices(*_named(request), changes, behaviour))


@routes.post(_INSTRUMENT + "/halt")
async def halt(request: web.Request) -> web.Response:
    calls.staff(request)
    return await _change(request, SetHalt(*_named(request), True))


@routes.post(_INSTRUMENT + "/resume")
async def resume(request: web.Request) -> web.Response:
    calls.staff(request)
    return await _change(request, SetHalt(*_named(request), False))


@routes.put(_INSTRUMENT + "/phase")
async def set_phase(request: web.Request) -> web.Response:
    calls.staff(request)
    phase = (await Body.read(request, ("phase",))).choice("phase", Phase)
    return await _change(request, SetPhase(*_named(request), phase))


async def _change(request: web.Request, command: SetHalt | SetPhase | SetReferencePrices) -> web.Response:
    def change(board: Switchboard) -> dict[str, Any]:
        _book(request, board)
        board.publish(board.attempt(command))
        return _market(_book(request, board))

    return web.json_response(await calls.in_turn(request, change))


def _named(request: web.Request) -> tuple[str, str]:
    return request.match_info["venue"], request.match_info["symbol"]


def _book(request: web.Request, board: Switchboard) -> Book:
    venue, symbol = _named(request)
    return calls.venue(board, venue).book(symbol)


def _public_level(level: Level) -> dict[str, Any]:
    orders = level.displayed.values()
    displayed = sum(order.displayed for order in orders)
    return {"price": format_price(level.price), "displayed": displayed, "orders": len(orders)}


def _level(level: Level) -> dict[str, Any]:
    orders = list(level)
    displayed = sum(order.displayed for order in orders)
    hidden = sum(order.leaves for order in orders) - displayed
    return {
        "price": format_price(level.price),
        "displayed": displayed,
        "hidden": hidden,
        "orders": len(orders),
    }


def _market(book: Book) -> dict[str, Any]:
    prices = {
        key: value if value is None or key.endswith("_size") else format_price(value)
        for key, value in structs.asdict(book.reference).items()
    }
    return {**prices, "away_behaviour": book.away_behaviour, "phase": book.phase, "halted": book.halted}


def _listing(book: Book) -> dict[str, Any]:
    state = {"symbol": book.instrument.symbol, "phase": book.phase, "halted": book.halted}
    if (series := book.instrument.series) is None:
        return {**state, "round_lot": book.instrument.round_lot}
    return {
        **state,
        "id": series.id,
        "underlying": series.underlying,
        "class_id": series.class_id,
        "expiry": series.expiry.isoformat(),
        "type": "call" if series.is_call else "put",
        "strike": format_price(series.strike),
        "ticks": series.ticks,
    }
