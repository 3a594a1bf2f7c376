"""Logins, and their seats on the ports."""

import re
from datetime import UTC, time
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from exchange.market import Listing, Member, Seat, session_name
from exchange.terms import SelfTrade, SelfTradeAction, SelfTradeLevel
from gateways.fix.orders import ESSENTIAL_TAGS
from gateways.otto.session import OttoSession
from gateways.protocols import PROTOCOLS, Protocol
from gateways.settings import Login, PortSettings
from gateways.soupbin.packets import LOGIN_REQUEST
from gateways.sqf.session import SqfSession
from venuesim.configuration import amounts
from venuesim.configuration.members import own_identifiers
from venuesim.configuration.ports import BOE, CBOE, DROP_COPIES, FEEDS, SOUPBINTCP
from venuesim.configuration.schema import LoginTable
from venuesim.configuration.tables import Place, time_of_day, wanted
from venuesim.configuration.venues import has_protection

_CBOE_ATTRIBUTES = (
    "sub_id",
    "messages_per_s",
    "max_order_size",
    "max_open_orders",
    "keep_good_till_on_disconnect",
    "may_reset_firm_risk",
    "reports_reprices",
)
# Settings that would silently do nothing without a port of a certain kind.
_ONLY_FOR = (
    (
        "FIX",
        [name for name, protocol in PROTOCOLS.items() if protocol.is_fix],
        ("fix_version", "sending_time_tolerance_s", "reset_on_logon", "daily_reset", "ignored_tags"),
    ),
    ("OTTO", ["otto"], ("otto_subscriptions",)),
    ("SQF", ["sqf"], ("sqf_subscriptions",)),
    ("SQF or BOE bulk", ["sqf", "boe-bulk"], ("purge_on_disconnect",)),
    ("ISE FIX or OTTO", ["fix-ise", "otto"], ("may_kill",)),
    ("Cboe FIX or BOE", (*CBOE, "fix-cboe-drop"), _CBOE_ATTRIBUTES[:1]),
    ("Cboe FIX or BOE", CBOE, _CBOE_ATTRIBUTES[1:]),
    ("drop copy", DROP_COPIES, ("copies",)),
)
# Cboe has two actions of its own, and lacks the others' decrement and the level of a parent.
_ONLY_ON_CBOE = {SelfTradeAction.CANCEL_SMALLEST, SelfTradeAction.DECREMENT_LARGEST}
_NOT_ON_CBOE = {SelfTradeAction.DECREMENT, SelfTradeLevel.PARENT}
_BOE_PASSWORD = 10
_USERNAME, _PASSWORD = (field.size for field in LOGIN_REQUEST.fields[:2])


def build_login(
    place: Place, name: str, table: LoginTable, ports: dict[str, PortSettings], members: dict[str, Member]
) -> Login:
    on = tuple(dict.fromkeys((place / "ports").choose(each, ports, "port") for each in table.ports))
    if not on:
        raise (place / "ports").error("is empty. List at least one port")
    protocols = [PROTOCOLS[ports[each].protocol] for each in on]
    spoken = {ports[each].protocol for each in on}
    trades = any(PROTOCOLS[each].trades and each not in FEEDS for each in spoken)
    member, identifiers = _membership(place, table, members, trades)
    _check_credentials(place, name, table.password, spoken)
    _check_settings_apply(place, table, spoken)
    if refused := sorted(table.ignored_tags & ESSENTIAL_TAGS):
        raise (place / "ignored_tags").error("is one that requests cannot do without. Remove it", refused[0])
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
        self_trade=_self_trade(place, table, [ports[each] for each in on]),
        silence_s=table.silence_s,
        stall_s=table.stall_s,
        fix_version=_fix_version(place, table, protocols),
        sending_time_tolerance_s=table.sending_time_tolerance_s,
        reset_on_logon=table.reset_on_logon,
        daily_reset=_daily_reset(place / "daily_reset", table.daily_reset),
        ignored_tags=table.ignored_tags,
        copies_orders=table.copies == "orders",
        **{key: getattr(table, key) for key in _CBOE_ATTRIBUTES},
    )


def build_seats(
    place: Place,
    tables: dict[str, LoginTable],
    logins: dict[str, Login],
    ports: dict[str, PortSettings],
    venues: dict[str, Listing],
) -> dict[str, Seat]:
    seats, usernames = {}, dict[tuple[str, str], str]()
    for name, login in logins.items():
        on, given = [ports[each] for each in login.ports], tables[name].protection
        protected = [each for each in on if each.venue and has_protection(venues[each.venue])]
        protection = None if given is None else amounts.protection(place / name / "protection", given)
        if protection and not protected:
            raise (place / name / "protection").error(
                "applies to a venue with Limit Order Price Protection, and this login is on none. Remove it"
            )
        for port in on:
            _claim_username(place / name, login, port, usernames)
            dialect = PROTOCOLS[port.protocol].dialect
            version = dialect.begin_string(login).decode() if dialect else ""
            seats[session_name(port.name, name)] = Seat(
                login.member, version, protection if port in protected else None
            )
    return seats


def _claim_username(
    place: Place, login: Login, port: PortSettings, taken: dict[tuple[str, str], str]
) -> None:
    if PROTOCOLS[port.protocol].is_fix:
        return
    is_boe = port.protocol in BOE
    username = f"Username {login.identifiers[0]} and SessionSubID {login.sub_id}" if is_boe else login.name
    if (twin := taken.setdefault((port.name, username.upper()), login.name)) != login.name:
        raise place.error(
            f"has {username} on {port.name}, as {twin} has. Give one another sub_id"
            if is_boe
            else f"SoupBinTCP cannot tell this name from {twin}. Rename one"
        )


def _self_trade(place: Place, table: LoginTable, on: list[PortSettings]) -> SelfTrade | None:
    if table.self_trade is None:
        if table.self_trade_level is not None:
            raise (place / "self_trade_level").error(
                "does nothing without self_trade. Add that", table.self_trade_level
            )
        return None
    level = table.self_trade_level or SelfTradeLevel.IDENTIFIER
    for port in (each for each in on if each.venue):
        lacking = _NOT_ON_CBOE if port.protocol in CBOE else _ONLY_ON_CBOE
        for key, value in (("self_trade", table.self_trade), ("self_trade_level", level)):
            if value in lacking:
                offered = ", ".join(each for each in type(value) if each not in lacking)
                remedy = f"Choose from {offered}, or give that port a login of its own"
                raise (place / key).error(f"is not offered on port {port.name}. {remedy}", value)
    return SelfTrade(table.self_trade, level)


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
    # A bulk port cancels on disconnect without being asked.
    if table.keep_good_till_on_disconnect and not (table.cancel_on_disconnect or "boe-bulk" in spoken):
        raise (place / "keep_good_till_on_disconnect").error(
            "does nothing without cancel_on_disconnect. Add that"
        )


def _letters(place: Place, given: str | None, known: str) -> str | None:
    if given is not None and not set(given) <= set(known):
        raise place.error(f"must be letters from {known}, in that case", given)
    return given


def _check_credentials(place: Place, name: str, password: str | None, spoken: set[str]) -> None:
    if len(name) > _USERNAME and not spoken.isdisjoint(SOUPBINTCP):
        raise place.error(f"a SoupBinTCP username has at most {_USERNAME} characters. Shorten the name")
    for title, protocols, most in (("SoupBinTCP", SOUPBINTCP, _PASSWORD), ("BOE", BOE, _BOE_PASSWORD)):
        if not spoken.isdisjoint(protocols) and not re.fullmatch(rf"[!-~]{{1,{most}}}", password or ""):
            raise (place / "password").error(
                f"{title} needs one of 1 to {most} ASCII characters without spaces"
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
