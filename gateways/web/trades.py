"""Routes on the day's trades: the list, busts and corrections."""

from itertools import islice

from aiohttp import web

from exchange.commands import AmendTrade
from exchange.handlers.amendments import find_trade
from exchange.orders.order import Order
from exchange.prices import format_price
from exchange.refusal import Refusal
from exchange.tape import MAX_TRADES, Trade
from exchange.terms import BUY
from gateways.settings import User
from gateways.switchboard import Switchboard
from gateways.ticket.session import TICKET
from gateways.ticket.views import View
from gateways.web import calls
from gateways.web.calls import MAX_ROWS, MAX_SIZE, ApiError, Body

TRADES = "/api/venues/{venue}/trades"
# Standard FIX takes a bust out of CumQty. On the venues' own protocols an order's totals stay as reported.
_RECOUNTING = ("fix", TICKET)

routes = web.RouteTableDef()


@routes.get(TRADES)
async def list_trades(request: web.Request) -> web.Response:
    caller, symbol = calls.user(request), request.query.get("symbol")
    most = min(calls.number(request, "last", MAX_TRADES, 1, MAX_ROWS), MAX_TRADES)

    def read(board: Switchboard) -> list[View]:
        venue = calls.venue(board, request.match_info["venue"]).name

        def is_wanted(trade: Trade) -> bool:
            order = trade.incoming.order
            is_there = order.venue == venue and symbol in (None, order.symbol)
            return is_there and bool(_sides_seen(board, caller, trade))

        latest = islice(filter(is_wanted, reversed(board.floor.tape)), most)
        return [_view(board, caller, trade) for trade in latest][::-1]

    return calls.table(request, await calls.in_turn(request, read))


@routes.post(TRADES + "/{trade_id}/bust")
async def bust(request: web.Request) -> web.Response:
    calls.staff(request)
    return await _amend(request, 0, None)


@routes.post(TRADES + "/{trade_id}/correct")
async def correct(request: web.Request) -> web.Response:
    calls.staff(request)
    body = await Body.read(request, ("price", "quantity"))
    quantity, price = body.count("quantity", MAX_SIZE), body.price("price")
    if quantity is None and price is None:
        raise ApiError(400, "a correction needs a price, a quantity or both")
    return await _amend(request, quantity, price)


def amendment(
    board: Switchboard, venue: str, trade_id: int, quantity: int | None, price: int | None, by: str
) -> AmendTrade:
    sessions = (board.sessions[fill.order.session] for fill in find_trade(board.floor, venue, trade_id).fills)
    recounted = tuple(each.name for each in sessions if each.port.protocol in _RECOUNTING)
    return AmendTrade(venue, trade_id, quantity, price, by, recounted)


async def _amend(request: web.Request, quantity: int | None, price: int | None) -> web.Response:
    caller, given = calls.user(request), request.match_info["trade_id"]
    if not (given.isascii() and given.isdigit() and len(given) < 19):
        raise ApiError(404, f"there is no trade {given[:40]!r}: a trade's id is a number")

    def act(board: Switchboard) -> View:
        venue = calls.venue(board, request.match_info["venue"]).name
        try:
            trade = find_trade(board.floor, venue, int(given))
        except Refusal as unknown:
            raise ApiError(404, unknown.text) from None
        board.publish(board.attempt(amendment(board, venue, int(given), quantity, price, caller.name)))
        return _view(board, caller, trade)

    return web.json_response(await calls.in_turn(request, act))


def _sides_seen(board: Switchboard, caller: User, trade: Trade) -> list[Order]:
    return [
        fill.order for fill in trade.fills if caller.may_see(board.floor.member_of(fill.order.identifier))
    ]


def _view(board: Switchboard, caller: User, trade: Trade) -> View:
    first = trade.incoming
    view: View = {
        "trade_id": first.match_id,
        "time": calls.utc(trade.time_ns),
        "symbol": first.order.symbol,
        "status": "traded" if trade.amendment is None else "corrected" if trade.quantity else "busted",
        "quantity": trade.quantity,
        "price": format_price(trade.price),
        "original_quantity": first.quantity,
        "original_price": format_price(first.price),
        "away": trade.resting is None,
    }
    seen = {order.side is BUY: order for order in _sides_seen(board, caller, trade)}
    for name, order in (("buyer", seen.get(True)), ("seller", seen.get(False))):
        view[name] = order and order.identifier
        view[f"{name}_session"] = order and order.session
        view[f"{name}_order_id"] = order and order.id
    return view
