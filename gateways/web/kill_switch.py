"""Routes for the kill switch, re-entry and their notices."""

from datetime import UTC, datetime
from operator import attrgetter
from typing import Any

from aiohttp import web
from msgspec import structs

from exchange.commands import AllowReEntry, Kill
from exchange.events import Notice
from exchange.market import Market, port_and_login
from exchange.terms import Interest
from gateways.settings import User
from gateways.switchboard import Switchboard
from gateways.web import calls
from gateways.web.calls import ApiError, Body

routes = web.RouteTableDef()
_TARGET_KEYS = ("venue", "identifier", "group", "member")


@routes.post("/api/kill-switch")
async def kill(request: web.Request) -> web.Response:
    caller = calls.user(request)
    refused = {"symbol": "a kill cannot be narrowed to a symbol"}
    body = await Body.read(request, (*_TARGET_KEYS, "interest"), refused)
    interest = body.choice("interest", Interest)

    def act(board: Switchboard) -> dict[str, Any]:
        venue, identifiers = _target(board, caller, body)
        return _carry_out(board, Kill(venue, identifiers, interest, caller.name, body.text("group")))

    return web.json_response(await calls.in_turn(request, act))


@routes.post("/api/re-entry")
async def allow_re_entry(request: web.Request) -> web.Response:
    caller = calls.staff(request)
    body = await Body.read(request, _TARGET_KEYS)

    def act(board: Switchboard) -> dict[str, Any]:
        venue, identifiers = _target(board, caller, body)
        return _carry_out(board, AllowReEntry(venue, identifiers, caller.name, body.text("group")))

    return web.json_response(await calls.in_turn(request, act))


@routes.get("/api/notices")
async def notices(request: web.Request) -> web.Response:
    caller = calls.user(request)

    def read(board: Switchboard) -> list[Notice]:
        by_member = board.floor.notices
        if caller.member is not None:
            return list(by_member.get(caller.member, ()))
        own = (notice for member, told in by_member.items() for notice in told if notice.member == member)
        return sorted(own, key=attrgetter("sequence"))

    return web.json_response([notice_view(each) for each in await calls.in_turn(request, read)])


def _target(board: Switchboard, caller: User, body: Body) -> tuple[str, tuple[str, ...]]:
    identifier, group = body.text("identifier"), body.text("group")
    if (identifier is None) == (group is None):
        raise ApiError(400, "give either an identifier or a group")
    what = f"identifier {identifier[:40]!r}" if identifier is not None else f"group {str(group)[:40]!r}"
    owners = _owners(board.floor.market, identifier, group)
    if (member := body.text("member")) is not None:
        owners = {name: identifiers for name, identifiers in owners.items() if name == member}
    if not owners:
        raise ApiError(404, f"there is no {what}" + ("" if member is None else f" of member {member[:40]!r}"))
    if caller.member is not None and caller.member not in owners:
        raise ApiError(403, f"{what} does not belong to {caller.member}")
    if caller.member is None and len(owners) > 1:
        raise ApiError(400, f"{' and '.join(owners)} each have a {what}: give the member too")
    return calls.venue(board, body.required("venue")).name, owners[caller.member or next(iter(owners))]


def _owners(market: Market, identifier: str | None, group: str | None) -> dict[str, tuple[str, ...]]:
    members = market.members.items()
    if identifier is not None:
        return {name: (identifier,) for name, member in members if identifier in member.identifiers}
    return {name: member.groups[group] for name, member in members if group in member.groups}


def _carry_out(board: Switchboard, command: Kill | AllowReEntry) -> dict[str, Any]:
    board.publish(events := board.attempt(command))
    return {"notices": [notice_view(event) for event in events if isinstance(event, Notice)]}


def notice_view(notice: Notice) -> dict[str, Any]:
    fields = structs.asdict(notice)
    time = datetime.fromtimestamp(fields.pop("time_ns") / 1e9, UTC)
    del fields["memo"]
    port = port_and_login(fields.pop("session"))[0] or (None if notice.automatic else "api")
    return {**fields, "port": port, "time": time.isoformat(timespec="microseconds")}
