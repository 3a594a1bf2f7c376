"""Routes on what a member has and sets: identifiers, groups, and a clearing member's notices."""

from typing import Any

from aiohttp import web

from exchange.commands import DefineGroup, SetKillNotices
from exchange.handlers.kill_switch import open_interest, venues_covered
from gateways.house.session import HOUSE_SESSION, HouseSession
from gateways.switchboard import Switchboard
from gateways.web import calls
from gateways.web.calls import ApiError, Body

routes = web.RouteTableDef()


@routes.get("/api/identifiers")
async def identifiers(request: web.Request) -> web.Response:
    caller = calls.user(request)

    def read(board: Switchboard) -> list[dict[str, Any]]:
        return [
            {"identifier": identifier, "member": name, "venues": _standing(board, identifier)}
            for name, member in board.floor.market.members.items()
            if caller.may_see(name) and (not member.is_house or _is_house_open(board))
            for identifier in member.identifiers
        ]

    return web.json_response(await calls.in_turn(request, read))


@routes.get("/api/groups")
async def groups(request: web.Request) -> web.Response:
    caller = calls.user(request)

    def read(board: Switchboard) -> list[dict[str, Any]]:
        seen = filter(caller.may_see, board.floor.market.members)
        return [group for member in seen for group in _groups(board, member)]

    return web.json_response(await calls.in_turn(request, read))


@routes.put("/api/groups")
async def define_group(request: web.Request) -> web.Response:
    body = await Body.read(request, ("name", "identifiers", "member"))
    listed = body.values.get("identifiers")
    if not (isinstance(listed, list) and listed and all(isinstance(each, str) for each in listed)):
        raise ApiError(400, 'identifiers must be a list of at least one, such as ["ABCD"]')
    distinct = tuple(dict.fromkeys(listed))
    return await _change_group(request, body.text("member"), body.required("name"), distinct)


@routes.delete("/api/groups")
async def delete_group(request: web.Request) -> web.Response:
    if "name" not in request.query:
        raise ApiError(400, "name the group in the query, as in /api/groups?name=DESK1")
    return await _change_group(request, request.query.get("member"), request.query["name"], ())


@routes.put("/api/notices/subscription")
async def subscribe(request: web.Request) -> web.Response:
    body = await Body.read(request, ("enabled", "member"))
    if not isinstance(enabled := body.values.get("enabled"), bool):
        raise ApiError(400, "enabled must be true or false")

    def act(board: Switchboard) -> dict[str, Any]:
        member = _member(request, board, body.text("member"))
        if all(each.clearing_member != member for each in board.floor.market.members.values()):
            raise ApiError(403, f"only a clearing member can ask for notices, and {member} clears for no one")
        board.execute(SetKillNotices(member, enabled))
        return {"enabled": enabled}

    return web.json_response(await calls.in_turn(request, act))


async def _change_group(
    request: web.Request, named: str | None, name: str, listed: tuple[str, ...]
) -> web.Response:
    """Listing no identifiers deletes it."""

    def act(board: Switchboard) -> list[dict[str, Any]]:
        member = _member(request, board, named)
        own = board.floor.market.members[member].identifiers
        if strangers := [each for each in listed if each not in own]:
            raise ApiError(403, f"identifier {strangers[0][:40]!r} does not belong to {member}")
        if not listed and name not in board.floor.groups_of(member):
            raise ApiError(404, f"{member} has no group {name[:80]!r}")
        if not name.isprintable():
            raise ApiError(400, "a group's name must be printable")
        board.attempt(DefineGroup(member, name, listed))
        return _groups(board, member)

    return web.json_response(await calls.in_turn(request, act))


def _member(request: web.Request, board: Switchboard, named: str | None) -> str:
    """The caller's own, or the one for whom staff act."""
    caller = calls.user(request)
    member = named or caller.member
    if member is None:
        raise ApiError(400, "staff must give the member")
    if not caller.may_see(member):
        raise ApiError(403, f"{caller.name} cannot act for {member[:40]!r}")
    if member not in board.floor.market.members:
        raise ApiError(404, f"there is no member {member[:40]!r}")
    return member


def _is_house_open(board: Switchboard) -> bool:
    house = board.sessions[HOUSE_SESSION]
    return isinstance(house, HouseSession) and house.is_open


def _groups(board: Switchboard, member: str) -> list[dict[str, Any]]:
    configured = board.floor.market.members[member].groups
    return [
        {"name": name, "member": member, "identifiers": listed, "configured": name in configured}
        for name, listed in board.floor.groups_of(member).items()
    ]


def _standing(board: Switchboard, identifier: str) -> dict[str, Any]:
    standing = {}
    for name, venue in board.floor.venues.items():
        held = open_interest(venue, identifier)
        standing[name] = {
            "blocked": venue.blocks.get(identifier),
            "orders": held.orders + held.auction_interest + held.in_pim,
            "quotes": held.quotes,
            "kill_covers": venues_covered(venue, identifier),
        }
    return standing
