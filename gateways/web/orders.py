"""Routes on open orders, from every port."""

from collections.abc import Iterable
from heapq import nlargest
from itertools import chain, islice
from operator import attrgetter

from aiohttp import web

from exchange.market import port_and_login
from exchange.orders.order import Order
from exchange.terms import Role
from gateways.house.session import HOUSE_SESSION
from gateways.switchboard import Switchboard
from gateways.ticket.session import ORDERS_SHOWN
from gateways.ticket.views import View, order_terms, whereabouts
from gateways.web import calls
from gateways.web.instruments import INSTRUMENT, find_book

SHOWN_OF_A_SIDE = 100

routes = web.RouteTableDef()


@routes.get("/api/orders")
async def open_orders(request: web.Request) -> web.Response:
    """The house's are left out: they are always the newest, and would take every row."""
    caller = calls.user(request)

    def read(board: Switchboard) -> list[View]:
        clients = (each for name, each in board.sessions.items() if name != HOUSE_SESSION)
        own = (each.blotter.live for each in clients if caller.may_see(each.login.member))
        latest = (order for live in own for order in islice(reversed(live.values()), ORDERS_SHOWN))
        return [_view(board, order) for order in nlargest(ORDERS_SHOWN, latest, key=attrgetter("id"))]

    return calls.table(request, await calls.in_turn(request, read))


@routes.get(INSTRUMENT + "/orders")
async def instruments_orders(request: web.Request) -> web.Response:
    """Bids and then offers, best first; then stops, and orders outside the book."""
    caller = calls.user(request)

    def read(board: Switchboard) -> list[View]:
        book = find_book(request, board)
        own = None if caller.member is None else set(board.floor.market.members[caller.member].identifiers)
        lists: list[Iterable[Order]] = [*map(chain.from_iterable, book.ladders), book.held.values()]
        seen = ((order for order in orders if own is None or order.identifier in own) for orders in lists)
        return [_view(board, order) for orders in seen for order in islice(orders, SHOWN_OF_A_SIDE)]

    return calls.table(request, await calls.in_turn(request, read))


def _view(board: Switchboard, order: Order) -> View:
    port, login = port_and_login(order.session)
    is_quote = order.terms.role in (Role.QUOTE, Role.BULK)
    return {
        "port": port,
        "login": login,
        "kind": Role.QUOTE if is_quote else order.terms.role,
        **order_terms(order),
        "client_id": None if is_quote else board.sessions[order.session].client_id(order),
        "leaves": order.leaves,
        "filled": order.filled,
        **whereabouts(order),
    }
