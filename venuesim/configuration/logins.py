"""Ports, and the logins on them."""

import re
from datetime import UTC, time
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from exchange.market import Listing, Member
from exchange.terms import SelfTrade, SelfTradeLevel
from gateways.fix.orders import ESSENTIAL_TAGS
from gateways.otto.session import OttoSession
from gateways.protocols import OPTIONS, PROTOCOLS, Protocol
from gateways.settings import Login, PortSettings
from gateways.soupbin.packets import LOGIN_REQUEST
from gateways.sqf.session import SqfSession
from gateways.ticket.session import TICKET
from venuesim.configuration.members import own_identifiers
from venuesim.configuration.schema import LoginTable, PortTable
from venuesim.configuration.tables import Place, time_of_day, wanted
from venuesim.configuration.venues import is_options

# Settings that would silently do nothing without a port of a certain kind.
_ONLY_FOR = (
    (
        "FIX",
        [name for name, protocol in PROTOCOLS.items() if protocol.is_fix],
        ("fix_version", "sending_time_tolerance_s", "reset_on_logon", "daily_reset", "ignored_tags"),
    ),
    ("OTTO", ["otto"], ("otto_subscriptions",)),
    ("SQF", ["sqf"], ("sqf_subscriptions", "purge_on_disconnect")),
    ("ISE FIX or OTTO", ["fix-ise", "otto"], ("may_kill",)),
)
_USERNAME, _PASSWORD = (field.size for field in LOGIN_REQUEST.fields[:2])


def build_ports(
    place: Place, tables: dict[str, PortTable], venues: dict[str, Listing]
) -> dict[str, PortSettings]:
    ports, taken = {}, dict[int, str]()
    for name, table in tables.items():
        where = place / name
        if name == TICKET:
            raise where.error("is the name of the console's order ticket. Rename the port")
        kind = (where / "protocol").choose(table.protocol, PROTOCOLS, "protocol")
        protocol = PROTOCOLS[kind]
        if taken.setdefault(table.offset, name) != name:
            raise (where / "offset").error(f"is also port {taken[table.offset]}'s. Change one", table.offset)
        if (protocol.trades is None) != (table.venue is None):
            raise (where / "venue").error(f"a {kind} port {'needs one' if protocol.trades else 'has none'}")
        if not protocol.is_fix and table.comp_id is not None:
            raise (where / "comp_id").error("only a FIX port has one. Remove it", table.comp_id)
        venue = None if table.venue is None else (where / "venue").choose(table.venue, venues, "venue")
        if venue is not None and is_options(venues[venue]) != (protocol.trades == OPTIONS):
            raise (where / "venue").error(f"{kind} needs a venue that trades {protocol.trades}", venue)
        comp_id = table.comp_id or venue or ""
        if protocol.is_fix and not re.fullmatch(r"[!-~]{1,64}", comp_id):
            raise (where / "comp_id").error("must be 1 to 64 ASCII characters without spaces", comp_id)
        ports[name] = PortSettings(
            name=name, protocol=kind, offset=table.offset, venue=venue, comp_id=comp_id, tls=table.tls
        )
    return ports


def build_login(
    place: Place, name: str, table: LoginTable, ports: dict[str, PortSettings], members: dict[str, Member]
) -> Login:
    on = tuple(dict.fromkeys((place / "ports").choose(each, ports, "port") for each in table.ports))
    if not on:
        raise (place / "ports").error("is empty. List at least one port")
    protocols = [PROTOCOLS[ports[each].protocol] for each in on]
    member, identifiers = _membership(place, table, members, any(each.trades for each in protocols))
    if not all(each.is_fix for each in protocols):
        _check_soup_credentials(place, name, table.password)
    _check_settings_apply(place, table, {ports[each].protocol for each in on})
    if table.self_trade is None and table.self_trade_level is not None:
        raise (place / "self_trade_level").error(
            "does nothing without self_trade. Add that", table.self_trade_level
        )
    if refused := sorted(table.ignored_tags & ESSENTIAL_TAGS):
        raise (place / "ignored_tags").error("is one that requests cannot do without. Remove it", refused[0])
    level = table.self_trade_level or SelfTradeLevel.IDENTIFIER
    return Login(
        name=name,
        ports=on,
        member=member,
        identifiers=identifiers,
        password=table.password,
        cancel_on_disconnect=table.cancel_on_disconnect,
        purge_on_disconnect=table.purge_on_disconnect,
        may_kill=table.may_kill,
        otto_subscriptions=_letters(
            place / "otto_subscriptions", table.otto_subscriptions, OttoSession.SUBSCRIPTIONS
        ),
        sqf_subscriptions=_letters(
            place / "sqf_subscriptions", table.sqf_subscriptions, SqfSession.SUBSCRIPTIONS
        ),
        self_trade=None if table.self_trade is None else SelfTrade(table.self_trade, level),
        silence_s=table.silence_s,
        stall_s=table.stall_s,
        fix_version=_fix_version(place, table, protocols),
        sending_time_tolerance_s=table.sending_time_tolerance_s,
        reset_on_logon=table.reset_on_logon,
        daily_reset=_daily_reset(place / "daily_reset", table.daily_reset),
        ignored_tags=table.ignored_tags,
    )


def _membership(
    place: Place, table: LoginTable, members: dict[str, Member], trades: bool
) -> tuple[str | None, tuple[str, ...]]:
    if table.member is None:
        if trades or table.identifiers:
            raise (place / "member").error("is missing. A login that trades needs one")
        return None, ()
    member = (place / "member").choose(table.member, members, "member")
    own = members[member].identifiers
    if trades and not own:
        raise (place / "member").error(
            f"has no identifier to trade under. Add one to members.{member}", member
        )
    return member, own_identifiers(place / "identifiers", table.identifiers, member, own) or own


def _check_settings_apply(place: Place, table: LoginTable, spoken: set[str]) -> None:
    unset = LoginTable(())
    for title, protocols, keys in _ONLY_FOR:
        for key in keys:
            if spoken.isdisjoint(protocols) and getattr(table, key) != getattr(unset, key):
                raise (place / key).error(
                    f"applies to {title}, and this login has no {title} port. Remove it"
                )


def _letters(place: Place, given: str | None, known: str) -> str | None:
    if given is not None and not set(given) <= set(known):
        raise place.error(f"must be letters from {known}, in that case", given)
    return given


def _check_soup_credentials(place: Place, name: str, password: str | None) -> None:
    if len(name) > _USERNAME:
        raise place.error(f"a SoupBinTCP username has at most {_USERNAME} characters. Shorten the name")
    if password is None or not re.fullmatch(rf"[!-~]{{1,{_PASSWORD}}}", password):
        raise (place / "password").error(
            f"SoupBinTCP needs one of 1 to {_PASSWORD} ASCII characters without spaces"
        )


def _fix_version(place: Place, table: LoginTable, protocols: list[Protocol]) -> str | None:
    if not any(each.dialect and each.dialect.is_standard for each in protocols):
        if table.fix_version is not None:
            raise (place / "fix_version").error(
                "is not for this login's ports, which have one version. Remove it"
            )
        return None
    if table.fix_version is None:
        raise (place / "fix_version").error(f"is missing. Add it, as {wanted(LoginTable, 'fix_version')}")
    version = str(table.fix_version).upper().removeprefix("FIX.")
    if version not in ("4.2", "4.4"):
        raise (place / "fix_version").error(f"must be {wanted(LoginTable, 'fix_version')}", table.fix_version)
    return version


def _daily_reset(place: Place, value: object) -> time | None:
    if value is None:
        return None
    clock, _, zone = str(value).strip().partition(" ")
    try:
        at = time_of_day(clock if isinstance(value, time | str) else "")
        if at.tzinfo is not None and zone:
            raise ValueError("two zones")
        return at.replace(tzinfo=ZoneInfo(zone.strip()) if zone else at.tzinfo or UTC, microsecond=0)
    except (ValueError, OSError, ZoneInfoNotFoundError):
        raise place.error(f"must be {wanted(LoginTable, 'daily_reset')}", value) from None
