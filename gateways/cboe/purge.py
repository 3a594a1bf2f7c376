"""MassCancelInst and its filters, the acknowledgements that it asks for, and RiskReset."""

from collections import Counter
from collections.abc import Iterable

from msgspec import Struct, msgpack, structs

from exchange.commands import Purge, ResetRisk
from exchange.events import Purged
from exchange.orders.order import Order
from exchange.refusal import Reason, Refusal
from exchange.venue import Venue
from gateways.cboe import terms
from gateways.cboe.requests import MAX_ID_LENGTH, Naming, PurgeRequest, choose, one_of, pack, quoted
from gateways.cboe.series import UNITS, check_root, matching_unit, unit_of_class
from gateways.session import Session

MAX_GROUPS = 10
_DEFAULTS = "AMNBC"
_FILTERS = {"A": False, "F": True}
_STYLES, _PURGE_STYLES = one_of(*"MSB"), one_of(*"MSBAI")
_LOCKOUTS = {"N": False, "L": True}
_COVERS_SIMPLE_ORDERS = {"B": True, "S": True, "C": False}
_KEEPS_GOOD_TILL = {"C": False, "P": True}
_RESETS = one_of(*"SFCGTE")

_unpack = msgpack.Decoder(PurgeRequest).decode


class PurgeNotice(Struct):
    """What style A tells an order port of its own orders on one matching unit."""

    request: PurgeRequest
    unit: int
    count: int
    locked_out: bool


def purges(session: Session, request: PurgeRequest, name: Naming, purge_port: bool) -> list[Purge]:
    """One command, but one for each class of a matching unit, and none for complex orders alone.

    The request is left with only the EFID that it filters by.
    """
    field, given = name("MassCancelInst"), request.instruction
    if not 0 < len(given) <= len(_DEFAULTS):
        raise Refusal(Reason.INVALID, f"{field} {quoted(given)} is not 1 to {len(_DEFAULTS)} characters")
    firm, style, lockout, instruments, good_till = [*given, *_DEFAULTS[len(given) :]]
    by_efid = choose(f"{field} character 1", firm, _FILTERS)
    choose(f"{field} character 2", style, _PURGE_STYLES if purge_port else _STYLES)
    locks_out = choose(f"{field} character 3", lockout, _LOCKOUTS)
    covers_simple_orders = choose(f"{field} character 4", instruments, _COVERS_SIMPLE_ORDERS)
    keeps_good_till = choose(f"{field} character 5", good_till, _KEEPS_GOOD_TILL)
    if by_efid and not request.efid:
        raise Refusal(Reason.INVALID, f"{field} {given} needs {name('ClearingFirm')}")
    request.efid = session.identifier(name("ClearingFirm"), request.efid) if by_efid else ""
    if locks_out and not by_efid:
        raise Refusal(Reason.INVALID, f"{field} {given}: a lockout needs the filter F")
    if locks_out and (request.unit or not covers_simple_orders):
        scope = f"a {name('MatchingUnit')}" if request.unit else "complex orders"
        raise Refusal(Reason.NOT_OFFERED, f"{field} {given}: a lockout of {scope} is not offered")
    _check_id(request, name, purge_port)
    _check_filters(session, request, name, purge_port)
    command = Purge(
        session.name,
        session.venue.name,
        (request.efid,) if by_efid else session.login.identifiers,
        across_sessions=purge_port,
        underlying=request.root or None,
        groups=request.groups,
        keeps_good_till=keeps_good_till,
        locks_out=locks_out,
        reports_each=style in "MB",
        notifies=style == "A",
        memo=pack(request),
    )
    if not covers_simple_orders:
        return []
    if not request.unit:
        return [command]
    roots = (root for root, number in session.venue.classes.items() if unit_of_class(number) == request.unit)
    return [structs.replace(command, underlying=root) for root in roots]


def _check_id(request: PurgeRequest, name: Naming, purge_port: bool) -> None:
    field, given = name("MassCancelID"), request.id
    if len(given) > MAX_ID_LENGTH or given.endswith(" "):
        text = f"{field} {quoted(given)} is longer than {MAX_ID_LENGTH} characters, or ends in a space"
    elif not given and request.style != "M":
        text = f"{field} is required with acknowledgement style {request.style}"
    elif given and request.style == "M" and not purge_port:
        text = f"{field} {quoted(given)} does not go with acknowledgement style M on an order port"
    else:
        return
    raise Refusal(Reason.INVALID, text)


def _check_filters(session: Session, request: PurgeRequest, name: Naming, purge_port: bool) -> None:
    for field, given in (("CustomGroupID", request.groups), ("MatchingUnit", request.unit)):
        if given and not purge_port:
            raise Refusal(Reason.INVALID, f"{name(field)} is a filter of the purge port alone")
        if given and request.root:
            raise Refusal(Reason.INVALID, f"{name(field)} does not go with {name('RiskRoot')}")
    if len(request.groups) > MAX_GROUPS:
        raise Refusal(
            Reason.INVALID, f"{name('CustomGroupIDCnt')} {len(request.groups)} is above {MAX_GROUPS}"
        )
    for group in request.groups:
        terms.check_custom_group(group, name)
    if request.unit:
        check_unit(request.unit, name)
    if request.root:
        check_root(session.venue, request.root, name)
    terms.check_routing_firm(session, request.routing_firm, name)


def check_unit(unit: int, name: Naming) -> None:
    if unit not in UNITS:
        raise Refusal(Reason.INVALID, f"{name('MatchingUnit')} {unit} is not from 1 to {UNITS[-1]}")


def summaries(venue: Venue, request: PurgeRequest, cancelled: list[Order]) -> list[tuple[int, int]]:
    """The unit and the count of each acknowledgement that the requester gets. The total's unit is 0."""
    if request.style == "M":
        return []
    counts = _by_unit(venue, cancelled) if request.style == "I" else {}
    return [*counts.items(), (0, len(cancelled))]


def notices(session: Session, event: Purged) -> list[PurgeNotice]:
    """For a session that has heard of a purge."""
    if not event.request.notifies or set(event.request.identifiers).isdisjoint(session.member.identifiers):
        return []
    own = _by_unit(session.venue, (order for order in event.cancelled if order.session == session.name))
    request = _unpack(event.request.memo)
    return [PurgeNotice(request, unit, count, event.request.locks_out) for unit, count in own.items()]


def _by_unit(venue: Venue, orders: Iterable[Order]) -> dict[int, int]:
    counts = Counter(matching_unit(venue.books[order.symbol].series) for order in orders)
    return dict(sorted(counts.items()))


def resets(session: Session, letters: str, efid: str, root: str, group: int, name: Naming) -> list[ResetRisk]:
    """Nothing here locks out an EFID group, so G has nothing to lift. NOT_PERMITTED is BOE's result D."""
    field, venue = name("RiskReset"), session.venue
    for letter in letters or [""]:
        choose(field, letter, _RESETS)
    asked, reset, commands = set(letters), ResetRisk(session.name, venue.name, efid), []
    if asked & {"F", "G"} and not session.login.may_reset_firm_risk:
        text = f"{field} {quoted(letters)}: F and G need may_reset_firm_risk; E lifts a lockout"
        raise Refusal(Reason.NOT_PERMITTED, text)
    if asked & {"F", "E"}:
        commands.append(reset)
    if asked & {"S", "T"}:
        check_root(venue, root, name)
        commands.append(structs.replace(reset, underlying=root))
    if "C" in asked:
        terms.check_custom_group(group, name)
        commands.append(structs.replace(reset, group=group))
    return commands
