"""Routes for the kill switch, re-entry and their notices."""

from operator import attrgetter
from typing import Any

from aiohttp import web
from msgspec import structs

from exchange.commands import AllowReEntry, Kill
from exchange.events import Notice
from exchange.floor import Floor
from exchange.handlers.kill_switch import open_interest, venues_covered
from exchange.market import port_and_login
from exchange.terms import Interest
from exchange.venue import Venue
from gateways.settings import User
from gateways.switchboard import Switchboard
from gateways.web import calls
from gateways.web.calls import ApiError, Body

MAX_CALLER = 100

routes = web.RouteTableDef()
_TARGET_KEYS = ("venue", "identifier", "group", "member")


@routes.post("/api/kill-switch")
async def kill(request: web.Request) -> web.Response:
    caller = calls.user(request)
    body, interest = await _read_kill(request)

    def act(board: Switchboard) -> dict[str, Any]:
        venue, identifiers = _target(board, caller, body)
        return _carry_out(board, Kill(venue, identifiers, interest, caller.name, body.text("group")))

    return web.json_response(await calls.in_turn(request, act))


@routes.post("/api/kill-switch/preview")
async def preview(request: web.Request) -> web.Response:
    """What the same body would cancel and block now. It changes nothing."""
    caller = calls.user(request)
    body, interest = await _read_kill(request)

    def read(board: Switchboard) -> list[dict[str, Any]]:
        asked, identifiers = _target(board, caller, body)
        venues = board.floor.venues
        return [
            _preview(venues[name], identifier, interest)
            for identifier in identifiers
            for name in venues_covered(venues[asked], identifier)
        ]

    return web.json_response(await calls.in_turn(request, read))


@routes.post("/api/re-entry")
async def allow_re_entry(request: web.Request) -> web.Response:
    caller = calls.staff(request)
    body = await Body.read(request, (*_TARGET_KEYS, "caller"))
    if (who := body.text("caller")) is not None and not (0 < len(who) <= MAX_CALLER and who.isprintable()):
        raise body.wrong("caller", f"1 to {MAX_CALLER} printable characters")

    def act(board: Switchboard) -> dict[str, Any]:
        venue, identifiers = _target(board, caller, body)
        return _carry_out(board, AllowReEntry(venue, identifiers, caller.name, body.text("group"), who))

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

    return calls.table(request, [notice_view(each) for each in await calls.in_turn(request, read)])


async def _read_kill(request: web.Request) -> tuple[Body, Interest]:
    refused = {"symbol": "a kill cannot be narrowed to a symbol"}
    body = await Body.read(request, (*_TARGET_KEYS, "interest"), refused)
    return body, body.choice("interest", Interest)


def _preview(venue: Venue, identifier: str, interest: Interest) -> dict[str, Any]:
    held = open_interest(venue, identifier)
    # A routed order whose cancel is already pending goes without the kill, which does not count it.
    orders = sum(order.pending_cancel is None for order in venue.orders_of[identifier])
    return {
        "identifier": identifier,
        "venue": venue.name,
        "orders": orders if interest.covers_orders else 0,
        "quotes": held.quotes if interest.covers_quotes else 0,
        "auction_interest": held.auction_interest,
        "in_pim": held.in_pim,
    }


def _target(board: Switchboard, caller: User, body: Body) -> tuple[str, tuple[str, ...]]:
    identifier, group = body.text("identifier"), body.text("group")
    if (identifier is None) == (group is None):
        raise ApiError(400, "give either an identifier or a group")
    what = f"identifier {identifier[:40]!r}" if identifier is not None else f"group {str(group)[:40]!r}"
    owners = _owners(board.floor, caller, identifier, group)
    if (member := body.text("member")) is not None:
        owners = {name: identifiers for name, identifiers in owners.items() if name == member}
    if not owners:
        raise ApiError(404, f"there is no {what}" + ("" if member is None else f" of member {member[:40]!r}"))
    if caller.member is not None and caller.member not in owners:
        raise ApiError(403, f"{what} does not belong to {caller.member}")
    if caller.member is None and len(owners) > 1:
        raise ApiError(400, f"{' and '.join(owners)} each have a {what}: give the member too")
    return calls.venue(board, body.required("venue")).name, owners[caller.member or next(iter(owners))]


def _owners(
    floor: Floor, caller: User, identifier: str | None, group: str | None
) -> dict[str, tuple[str, ...]]:
    members = floor.market.members.items()
    if identifier is not None:
        return {name: (identifier,) for name, member in members if identifier in member.identifiers}
    # The names that another member has given its own groups are private, so they must seem not to exist.
    known = {name: floor.groups_of(name) if caller.may_see(name) else each.groups for name, each in members}
    return {name: groups[group] for name, groups in known.items() if group in groups}


def _carry_out(board: Switchboard, command: Kill | AllowReEntry) -> dict[str, Any]:
    board.publish(events := board.attempt(command))
    return {"notices": [notice_view(event) for event in events if isinstance(event, Notice)]}


def notice_view(notice: Notice) -> dict[str, Any]:
    fields = structs.asdict(notice)
    time = calls.utc(fields.pop("time_ns"))
    del fields["memo"]
    port = port_and_login(fields.pop("session"))[0] or (None if notice.automatic else "api")
    return {**fields, "port": port, "time": time}
