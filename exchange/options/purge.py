"""Cboe's purge, and the risk reset that lifts its lockout."""

from collections.abc import Iterable

from exchange.commands import CancelReason, Purge, ResetRisk
from exchange.events import Purged
from exchange.floor import Floor
from exchange.orders.order import Order
from exchange.refusal import Reason, Refusal
from exchange.terms import GOOD_TILL
from exchange.venue import Venue


def purge(floor: Floor, command: Purge) -> None:
    venue, underlying, groups = floor.venues[command.venue], command.underlying, command.groups
    _check_scope(venue, underlying, bool(groups))
    reachable: Iterable[Order] = floor.blotters[command.session].live.values()
    if command.across_sessions:
        reachable = (
            order for identifier in set(command.identifiers) for order in venue.interest_of(identifier)
        )
    chosen = [
        order
        for order in reachable
        if order.identifier in command.identifiers
        and underlying in (None, venue.books[order.symbol].series.underlying)
        and (not groups or order.terms.cancel_group in groups)
        and not (command.keeps_good_till and order.time_in_force in GOOD_TILL)
    ]
    if command.locks_out:
        scopes = {("", group) for group in groups} or {(underlying or "", 0)}
        for identifier in command.identifiers:
            venue.lockouts.setdefault(identifier, set()).update(scopes)
    floor.cancel_all(
        chosen, CancelReason.PURGE, "purge" if command.across_sessions else "mass cancel", command
    )
    cancelled = sorted((order for order in chosen if not order.leaves), key=lambda order: order.id)
    floor.events.append(Purged(venue.name, command, cancelled))


def reset_risk(floor: Floor, command: ResetRisk) -> None:
    venue = floor.venues[command.venue]
    _check_scope(venue, command.underlying, bool(command.group))
    lockouts = venue.lockouts.get(command.identifier, set())
    lockouts.discard((command.underlying or "", command.group or 0))
    if not lockouts:
        venue.lockouts.pop(command.identifier, None)


def _check_scope(venue: Venue, underlying: str | None, has_groups: bool) -> None:
    if underlying is not None and underlying not in venue.classes:
        raise Refusal(Reason.SYMBOL, f"{venue.name} lists no options on {underlying[:40]!a}")
    if underlying is not None and has_groups:
        raise Refusal(Reason.INVALID, "name a class or groups, and not both")
