"""Routes on one instrument: its book, the market around it, and halts."""

from typing import Any

from aiohttp import web
from msgspec import structs

from exchange.book import Book, Ladder, ReferencePrices
from exchange.commands import SetHalt, SetReferencePrices
from exchange.prices import format_price
from gateways.switchboard import Switchboard
from gateways.web import calls
from gateways.web.calls import Body

MAX_SIZE = 1_000_000_000

routes = web.RouteTableDef()
# Left to itself, aiohttp matches no braces, and a symbol may have them.
_INSTRUMENT = "/api/venues/{venue}/instruments/{symbol:[^/]+}"


@routes.get(_INSTRUMENT + "/book")
async def get_book(request: web.Request) -> web.Response:
    calls.staff(request)

    def read(board: Switchboard) -> dict[str, Any]:
        book = _book(request, board)
        return {"bids": _depth(book.bids), "asks": _depth(book.asks)}

    return web.json_response(await calls.in_turn(request, read))


@routes.get(_INSTRUMENT + "/market")
async def get_market(request: web.Request) -> web.Response:
    calls.staff(request)
    return web.json_response(await calls.in_turn(request, lambda board: _market(_book(request, board))))


@routes.put(_INSTRUMENT + "/market")
async def put_market(request: web.Request) -> web.Response:
    calls.staff(request)
    body = await Body.read(request, ReferencePrices.__struct_fields__)
    changes = {
        key: body.count(key, MAX_SIZE) if key.endswith("_size") else body.price(key) for key in body.values
    }
    return await _change(
        request, SetReferencePrices(request.match_info["venue"], request.match_info["symbol"], changes)
    )


@routes.post(_INSTRUMENT + "/{action:halt|resume}")
async def set_halt(request: web.Request) -> web.Response:
    calls.staff(request)
    named = request.match_info
    return await _change(request, SetHalt(named["venue"], named["symbol"], named["action"] == "halt"))


async def _change(request: web.Request, command: SetHalt | SetReferencePrices) -> web.Response:
    def change(board: Switchboard) -> dict[str, Any]:
        _book(request, board)
        calls.execute(board, command)
        return _market(_book(request, board))

    return web.json_response(await calls.in_turn(request, change))


def _book(request: web.Request, board: Switchboard) -> Book:
    return calls.venue(board, request.match_info["venue"]).book(request.match_info["symbol"])


def _depth(ladder: Ladder) -> list[dict[str, Any]]:
    return [
        {
            "price": format_price(level.price),
            "displayed": sum(order.leaves for order in level.displayed.values()),
            "hidden": sum(order.leaves for order in level.hidden.values()),
            "orders": len(level.displayed) + len(level.hidden),
        }
        for level in ladder
    ]


def _market(book: Book) -> dict[str, Any]:
    prices = {
        key: value if value is None or key.endswith("_size") else format_price(value)
        for key, value in structs.asdict(book.reference).items()
    }
    return {**prices, "halted": book.halted}
