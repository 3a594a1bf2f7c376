"""Routes for looking back: blocks and lockouts, the audit trail, and market makers' quoting time."""

from typing import Any

from aiohttp import web

from exchange.audit import AuditRecord, Removal
from exchange.market import port_and_login
from exchange.options import quoting_time
from exchange.options.quote_book import QuotingTime
from exchange.prices import format_price
from exchange.terms import Role
from gateways.switchboard import Switchboard
from gateways.web import calls
from gateways.web.calls import ApiError
from gateways.web.kill_switch import notice_view

routes = web.RouteTableDef()


@routes.get("/api/blocks")
async def blocks(request: web.Request) -> web.Response:
    caller = calls.user(request)

    def read(board: Switchboard) -> list[dict[str, Any]]:
        return [
            {"venue": name, "identifier": identifier, "member": member, "interest": interest}
            for name, venue in board.floor.venues.items()
            for identifier, interest in venue.blocks.items()
            if caller.may_see(member := board.floor.member_of(identifier))
        ]

    return calls.table(request, await calls.in_turn(request, read))


@routes.get("/api/lockouts")
async def lockouts(request: web.Request) -> web.Response:
    caller = calls.user(request)

    def read(board: Switchboard) -> list[dict[str, Any]]:
        return [
            {
                "venue": name,
                "identifier": identifier,
                "member": member,
                "underlying": underlying or None,
                "group": group or None,
            }
            for name, venue in board.floor.venues.items()
            for identifier, scopes in venue.lockouts.items()
            if caller.may_see(member := board.floor.member_of(identifier))
            for underlying, group in sorted(scopes)
        ]

    return calls.table(request, await calls.in_turn(request, read))


@routes.get("/api/audit")
async def audit_trail(request: web.Request) -> web.Response:
    caller = calls.user(request)

    def read(board: Switchboard) -> list[dict[str, Any]]:
        return [_record(each) for each in board.floor.audit.records if caller.may_see(each.notice.member)]

    return calls.table(request, await calls.in_turn(request, read))


@routes.get("/api/audit/{number}")
async def audit_record(request: web.Request) -> web.Response:
    caller, number = calls.user(request), request.match_info["number"]

    def read(board: Switchboard) -> AuditRecord:
        record = next((each for each in board.floor.audit.records if str(each.number) == number), None)
        if record is None:
            raise ApiError(404, f"the audit trail has no record {number[:40]!r}")
        if not caller.may_see(record.notice.member):
            raise ApiError(403, f"record {number} does not concern {caller.member}")
        return record

    record = await calls.in_turn(request, read)
    cancelled = None if record.has_lost_its_list else [_removal(each) for each in record.removals()]
    return web.json_response({**_record(record), "cancelled": cancelled})


@routes.get("/api/quoting-time")
async def quoting_times(request: web.Request) -> web.Response:
    caller = calls.user(request)

    def read(board: Switchboard) -> list[dict[str, Any]]:
        floor = board.floor
        today = quoting_time.today(floor, board.sequencer.time_ns + floor.clock.skipped_ns)
        # Only a quoting port's quotes are timed, so elsewhere every badge would seem never to quote.
        timed = {name for name, venue in floor.venues.items() if "quoting_port" in venue.rules.honours}
        return [
            _quoting(each)
            for each in (*floor.quoting_times, *today)
            if each.venue in timed and caller.may_see(floor.member_of(each.identifier))
        ]

    return calls.table(request, await calls.in_turn(request, read))


def _record(record: AuditRecord) -> dict[str, Any]:
    return {"number": record.number, **notice_view(record.notice)}


def _removal(removal: Removal) -> dict[str, Any]:
    port, login = port_and_login(removal.session)
    is_bulk = removal.role is Role.BULK
    return {
        "kind": Role.QUOTE if is_bulk else removal.role,
        "order_id": removal.order_id,
        "port": port,
        "login": login,
        "client_id": removal.ref if isinstance(removal.ref, str) and not is_bulk else None,
        "symbol": removal.symbol,
        "side": removal.side,
        "quantity": removal.quantity,
        "price": None if removal.price is None else format_price(removal.price),
        "routed": removal.routed,
    }


def _quoting(time: QuotingTime) -> dict[str, Any]:
    share = time.series_quoted_ns / time.series_open_ns if time.series_open_ns else 0
    return {
        "trade_date": time.trade_date.isoformat(),
        "venue": time.venue,
        "identifier": time.identifier,
        "quoting_s": round(time.quoting_ns / 1e9, 3),
        "series_quoted_s": round(time.series_quoted_ns / 1e9, 3),
        "series_open_s": round(time.series_open_ns / 1e9, 3),
        "percent": round(100 * share, 2),
    }
