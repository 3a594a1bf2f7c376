"""Routes on instruments: what is listed, a book, the market around it, its phase and halts."""

from itertools import islice
from typing import Any

from aiohttp import web
from msgspec import structs

from exchange import nbbo
from exchange.books.book import Book, Ladder
from exchange.commands import AwayBehaviour, Phase, SetHalt, SetPhase, SetReferencePrices
from exchange.market import ReferencePrices
from exchange.prices import format_price
from exchange.rules import last_sale
from exchange.venue import MAX_INSTRUMENTS
from gateways.switchboard import Switchboard
from gateways.ticket.views import price_or_none
from gateways.web import calls
from gateways.web.calls import ApiError, Body
from gateways.web.levels import ranked, shown

MAX_LEVELS = 1000
_PRICES = ReferencePrices.__struct_fields__

routes = web.RouteTableDef()
# Left to itself, aiohttp matches no braces, and a symbol may have them.
INSTRUMENT = "/api/venues/{venue}/instruments/{symbol:[^/]+}"


@routes.get("/api/venues/{venue}/instruments")
async def list_instruments(request: web.Request) -> web.Response:
    wanted = request.query.get("search", "").upper()
    most = calls.number(request, "limit", MAX_INSTRUMENTS, 1, MAX_INSTRUMENTS)

    def read(board: Switchboard) -> list[dict[str, Any]]:
        books = calls.venue(board, request.match_info["venue"]).books.items()
        return [*map(_listing, islice((book for symbol, book in books if wanted in symbol.upper()), most))]

    return web.json_response(await calls.in_turn(request, read))


@routes.get(INSTRUMENT + "/book")
async def get_book(request: web.Request) -> web.Response:
    calls.staff(request)

    def read(board: Switchboard) -> dict[str, Any]:
        book = find_book(request, board)
        return {"bids": [*ranked(book.bids)], "asks": [*ranked(book.asks)]}

    return web.json_response(await calls.in_turn(request, read))


@routes.get(INSTRUMENT + "/depth")
async def get_depth(request: web.Request) -> web.Response:
    """The top of the book and its last trades. Only staff see what is hidden, and the prices that rank."""
    is_staff, most = calls.user(request).is_staff, calls.number(request, "levels", 20, 1, MAX_LEVELS)

    def side(ladder: Ladder) -> list[dict[str, Any]]:
        return [*islice(ranked(ladder) if is_staff else shown(ladder), most)]

    def read(board: Switchboard) -> dict[str, Any]:
        book = find_book(request, board)
        trades = [
            {"time": calls.utc(ns), "price": format_price(price), "quantity": size}
            for ns, price, size in reversed(book.trades)
        ]
        market = {key: value for key, value in _market(request, board).items() if key != "away_behaviour"}
        return {"bids": side(book.bids), "asks": side(book.asks), "trades": trades, "market": market}

    return web.json_response(await calls.in_turn(request, read))


@routes.get(INSTRUMENT + "/market")
async def get_market(request: web.Request) -> web.Response:
    calls.staff(request)
    return web.json_response(await calls.in_turn(request, lambda board: _market(request, board)))


@routes.put(INSTRUMENT + "/market")
async def put_market(request: web.Request) -> web.Response:
    calls.staff(request)
    body = await Body.read(request, (*_PRICES, "away_behaviour", "short_sale_test"))
    changes = {
        key: body.count(key, calls.MAX_SIZE) if key.endswith("_size") else body.price(key)
        for key in body.values
        if key in _PRICES
    }
    command = SetReferencePrices(*_named(request), changes)
    # Clearing either returns to the default.
    if "away_behaviour" in body.values:
        command.away_behaviour = body.optional_choice("away_behaviour", AwayBehaviour) or AwayBehaviour.FILL
    if "short_sale_test" in body.values:
        command.short_sale_test = bool(body.flag("short_sale_test"))
    return await _change(request, command)


@routes.post(INSTRUMENT + "/halt")
async def halt(request: web.Request) -> web.Response:
    calls.staff(request)
    return await _change(request, SetHalt(*_named(request), True))


@routes.post(INSTRUMENT + "/resume")
async def resume(request: web.Request) -> web.Response:
    calls.staff(request)
    return await _change(request, SetHalt(*_named(request), False))


@routes.put(INSTRUMENT + "/phase")
async def set_phase(request: web.Request) -> web.Response:
    calls.staff(request)
    phase = (await Body.read(request, ("phase",))).choice("phase", Phase)
    return await _change(request, SetPhase(*_named(request), phase))


async def _change(request: web.Request, command: SetHalt | SetPhase | SetReferencePrices) -> web.Response:
    def change(board: Switchboard) -> dict[str, Any]:
        is_series = find_book(request, board).instrument.series is not None
        if is_series and isinstance(command, SetReferencePrices) and command.short_sale_test:
            raise ApiError(400, f"short_sale_test is for equities, and {command.venue} trades options")
        board.publish(board.attempt(command))
        return _market(request, board)

    return web.json_response(await calls.in_turn(request, change))


def _named(request: web.Request) -> tuple[str, str]:
    return request.match_info["venue"], request.match_info["symbol"]


def find_book(request: web.Request, board: Switchboard) -> Book:
    venue, symbol = _named(request)
    return calls.venue(board, venue).book(symbol)


def _market(request: web.Request, board: Switchboard) -> dict[str, Any]:
    venue, book = calls.venue(board, request.match_info["venue"]), find_book(request, board)
    prices = {
        key: value if key.endswith("_size") else price_or_none(value)
        for key, value in structs.asdict(book.reference).items()
    }
    has_collar = "collar" in venue.rules.honours
    reference, source = (last_sale.reference(book) if has_collar else None) or (None, None)
    return {
        **prices,
        "short_sale_test": book.short_sale_test,
        "away_behaviour": book.away_behaviour,
        "phase": book.phase,
        "halted": book.halted,
        "protected_bid": price_or_none(nbbo.protected(book, True)),
        "protected_ask": price_or_none(nbbo.protected(book, False)),
        "reference_price": price_or_none(reference),
        "reference_source": source,
    }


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
