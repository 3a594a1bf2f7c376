"""Members, and the users who act for them."""

import re
from functools import lru_cache

from exchange.market import EVERY_CLASS, Listing, Member, Protection, RateLimit, RiskLimits
from gateways.settings import User
from gateways.web import passwords
from venuesim.configuration import amounts
from venuesim.configuration.schema import DEFAULT_WINDOW_MS, MemberTable, RiskTable, UserTable
from venuesim.configuration.tables import Place, read_table
from venuesim.configuration.venues import classes_of, is_options

_IDENTIFIER = re.compile(r"[A-Z0-9]{1,4}")


def build_members(
    place: Place, tables: dict[str, MemberTable], venues: dict[str, Listing]
) -> dict[str, Member]:
    members, owners = {}, dict[str, str]()
    options = [name for name, listing in venues.items() if is_options(listing)]
    classes = classes_of(each for name in options for each in venues[name].instruments.values())
    for name, table in tables.items():
        where = place / name
        for identifier in table.identifiers:
            if not _IDENTIFIER.fullmatch(identifier):
                raise (where / "identifiers").error("must be 1 to 4 capital letters or digits", identifier)
            if identifier in owners:
                raise (where / "identifiers").error(
                    f"already belongs to {owners[identifier]}. Remove one", identifier
                )
            owners[identifier] = name
        groups = {}
        for group, listed in table.groups.items():
            if not listed:
                raise (where / "groups" / group).error("is empty. List at least one identifier")
            groups[group] = own_identifiers(where / "groups" / group, listed, name, table.identifiers)
        clearer = table.clearing_member
        clearer = None if clearer is None else (where / "clearing_member").choose(clearer, tables, "member")
        appointed_in, primary_in = _appointments(where, table, classes)
        members[name] = Member(
            table.identifiers,
            groups,
            table.parent,
            clearer,
            table.kill_notices,
            _kill_venues(where / "kill_venues", name, table, options),
            appointed_in,
            primary_in,
            None if table.risk is None else _risk(where / "risk", table.risk, options),
            _protections(where, name, table),
        )
    _check_one_primary(place, members)
    return members


def _check_one_primary(place: Place, members: dict[str, Member]) -> None:
    primaries: dict[str, str] = {}
    for name, member in members.items():
        for underlying in member.primary_in:
            if (first := primaries.setdefault(underlying, name)) != name:
                complaint = f"has {first} as its Primary Market Maker already. A class has one"
                raise (place / name / "primary_in").error(complaint, underlying)


def _protections(place: Place, member: str, table: MemberTable) -> dict[str, Protection]:
    protections = {}
    if table.protection is not None:
        if not table.identifiers:
            raise (place / "protection").error("does nothing without identifiers. Add one, or remove this")
        usual = amounts.protection(place / "protection", table.protection)
        protections = dict.fromkeys(table.identifiers, usual)
    where, own = place / "identifier_protections", table.identifier_protections
    for identifier, key in where.choose_keys(own, table.identifiers, f"identifier of {member}").items():
        protections[identifier] = amounts.protection(where / key, own[key])
    return protections


def _kill_venues(
    place: Place, member: str, table: MemberTable, options: list[str]
) -> dict[str, tuple[str, ...]]:
    return {
        own_identifiers(place, (identifier,), member, table.identifiers)[0]: _venues(
            place / identifier, names, options
        )
        for identifier, names in table.kill_venues.items()
    }


def _venues(place: Place, names: tuple[str, ...], options: list[str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(place.choose(name, options, "options venue") for name in names))


def _appointments(place: Place, table: MemberTable, classes: dict[str, None]) -> tuple[tuple[str, ...], ...]:
    known = {EVERY_CLASS: None, **classes}
    appointed = tuple(
        (place / "appointed_in").choose(each, known, "options class") for each in table.appointed_in
    )
    own = classes if EVERY_CLASS in appointed else appointed
    return appointed, tuple(
        (place / "primary_in").choose(each, own, "class in appointed_in") for each in table.primary_in
    )


def _risk(place: Place, values: object, options: list[str]) -> RiskLimits:
    table = read_table(place, values, RiskTable)
    for key in ("orders", "contracts", "purges"):
        if getattr(table, key) is None and getattr(table, f"{key}_window_ms") != DEFAULT_WINDOW_MS:
            raise (place / f"{key}_window_ms").error(f"does nothing without {key}. Add that")
    rates = (
        (table.orders, table.orders_window_ms),
        (table.contracts, table.contracts_window_ms),
        (table.purges, table.purges_window_ms),
    )
    orders, contracts, purges = (
        None if limit is None else RateLimit(limit, window_ms) for limit, window_ms in rates
    )
    if not (orders or contracts or purges):
        raise place.error("sets no limit. Add orders, contracts or purges")
    cancels = (place / "action").choose(table.action, ("cancel", "block"), "action") == "cancel"
    return RiskLimits(orders, contracts, purges, cancels, _venues(place / "venues", table.venues, options))


def own_identifiers(
    place: Place, listed: tuple[str, ...], member: str, own: tuple[str, ...]
) -> tuple[str, ...]:
    known = _indexed(own)
    return tuple(dict.fromkeys(place.choose(each, known, f"identifier of {member}") for each in listed))


@lru_cache(maxsize=64)
def _indexed(identifiers: tuple[str, ...]) -> dict[str, None]:
    """Once for a member, and not once for each of its logins."""
    return dict.fromkeys(identifiers)


def build_user(place: Place, name: str, table: UserTable, members: dict[str, Member]) -> User:
    if table.staff == (table.member is not None):
        raise place.error('needs either member = "NAME" or staff = true, and not both')
    member = None if table.member is None else (place / "member").choose(table.member, members, "member")
    if table.password_hash is None:
        if table.password is None:
            remedy = "Add it, or a password_hash from venuesim hash-password"
            raise (place / "password").error(f"is missing. {remedy}")
        if passwords.HASH.fullmatch(table.password):
            raise (place / "password").error("is a hash. Name the key password_hash")
        return User(name=name, password=table.password, member=member)
    if table.password is not None:
        raise place.error("has both a password and a password_hash. Remove one")
    if not passwords.HASH.fullmatch(table.password_hash):
        raise (place / "password_hash").error("must be a line that venuesim hash-password printed")
    return User(name=name, password=table.password_hash, is_hashed=True, member=member)
