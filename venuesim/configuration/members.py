"""Members, and the users who act for them."""

import re
from functools import lru_cache

from exchange.market import Member
from gateways.settings import User
from venuesim.configuration.schema import MemberTable, UserTable
from venuesim.configuration.tables import Place

_IDENTIFIER = re.compile(r"[A-Z0-9]{1,4}")


def build_members(place: Place, tables: dict[str, MemberTable]) -> dict[str, Member]:
    members, owners = {}, dict[str, str]()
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
        members[name] = Member(table.identifiers, groups, table.parent, clearer, table.kill_notices)
    return members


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
    return User(name=name, password=table.password, member=member)
