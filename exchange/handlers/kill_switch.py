"""The kill switch and re-entry, after SR-ISE-2017-94 and SR-ISE-2019-29.

A kill is a command like any other, so what came before it has traded and nothing after it can.
"""

from collections.abc import Sequence
from operator import attrgetter

from msgspec import Struct, structs

from exchange.audit import Removal, removals
from exchange.commands import AllowReEntry, CancelReason, Kill
from exchange.events import Notice, NoticeKind
from exchange.floor import Floor
from exchange.market import RiskLimits
from exchange.refusal import Reason, Refusal
from exchange.terms import Interest
from exchange.venue import Venue


class OpenInterest(Struct):
    """What an identifier has open on one venue, by how a kill treats it."""

    orders: int  # go with a kill of orders
    quotes: int  # go with a kill of quotes
    auction_interest: int  # goes with any kill
    in_pim: int  # stays


def open_interest(venue: Venue, identifier: str) -> OpenInterest:
    in_auctions = venue.auction_interest_of[identifier]
    in_pim = sum(order.is_in_pim for order in in_auctions)
    quoted = {symbol for name in venue.classes for symbol, _ in venue.quotes.in_class(identifier, name)}
    quoted |= {side.symbol for side in venue.bulk_of[identifier]}
    return OpenInterest(len(venue.orders_of[identifier]), len(quoted), len(in_auctions) - in_pim, in_pim)


def venues_covered(asked: Venue, identifier: str) -> tuple[str, ...]:
    together = asked.members[identifier].kill_venues.get(identifier, ())
    return together if asked.name in together else (asked.name,)


def kill(floor: Floor, command: Kill) -> None:
    asked = floor.venue(command.venue)
    _check_one_member(floor, command.identifiers)
    for identifier in command.identifiers:
        notice = _notice(floor, NoticeKind.KILL, identifier, command.interest, command.by, command.group)
        notice.session, notice.memo = command.session, command.memo
        _kill(floor, venues_covered(asked, identifier), notice)


def trip(
    floor: Floor,
    venues: Sequence[str],
    identifiers: Sequence[str],
    interest: Interest,
    why: str,
    cancels: bool,
) -> None:
    """A kill by a risk limit."""
    for identifier in identifiers:
        notice = _notice(floor, NoticeKind.KILL, identifier, interest, f"risk limit: {why}", None)
        notice.automatic, notice.cancels = True, cancels
        _kill(floor, venues, notice)


def allow_re_entry(floor: Floor, command: AllowReEntry) -> None:
    asked = floor.venue(command.venue)
    _check_one_member(floor, command.identifiers)
    for identifier in command.identifiers:
        for name in asked.blocked_with.get(identifier, ()):
            venue = floor.venues[name]
            venue.blocked_with.pop(identifier, None)
            if (interest := venue.blocks.pop(identifier, None)) is None:
                continue
            if interest.covers_quotes:
                venue.quotes.state.barred.pop(identifier, None)
            _forget_counts(floor, name, identifier, interest)
            notice = _notice(floor, NoticeKind.RE_ENTRY, identifier, interest, command.by, command.group)
            notice.venue, notice.caller = name, command.caller
            _tell(floor, notice, [])


def _kill(floor: Floor, venues: Sequence[str], notice: Notice) -> None:
    identifier, interest = notice.identifier, notice.interest
    for name in venues:
        venue = floor.venues[name]
        # A second kill adds to the first.
        same = venue.blocks.get(identifier, interest) is interest
        venue.blocks[identifier] = interest if same else Interest.BOTH
        venue.blocked_with[identifier] = list(
            dict.fromkeys([*venue.blocked_with.get(identifier, ()), *venues])
        )
        orders, quotes = _cancel(floor, venue, identifier, interest) if notice.cancels else ([], [])
        quoted = len({side.symbol for side in quotes})
        here = structs.replace(notice, venue=name, orders_cancelled=len(orders), quotes_cancelled=quoted)
        _tell(floor, here, orders + quotes)


def _cancel(
    floor: Floor, venue: Venue, identifier: str, interest: Interest
) -> tuple[list[Removal], list[Removal]]:
    orders = [order for order in venue.auction_interest_of[identifier] if not order.is_in_pim]
    if interest.covers_orders:
        # A routed order whose cancel is already pending is not this kill's doing.
        orders += [order for order in venue.orders_of[identifier] if order.pending_cancel is None]
    orders.sort(key=attrgetter("id"))
    classes = venue.classes if interest.covers_quotes else ()
    quotes = [side for name in classes for side in venue.quotes.in_class(identifier, name).values()]
    bulk = list(venue.bulk_of[identifier]) if interest.covers_quotes else []
    removed = removals(orders), removals(sorted(quotes + bulk, key=attrgetter("id")))
    floor.cancel_all(orders + bulk, CancelReason.KILL, f"kill switch on {identifier}")
    for side in quotes:
        floor.lift(side)
    for name in classes:
        venue.quotes.next_sequence(name)
    return removed


def _forget_counts(floor: Floor, venue: str, identifier: str, interest: Interest) -> None:
    """Or the first order after re-entry would trip the same limit again."""
    member = floor.member_of(identifier)
    counts = [f"orders {member}", f"contracts {member}"] if interest.covers_orders else []
    counts += [f"purges {identifier}"] if interest.covers_quotes else []
    if (risk := floor.market.members[member].risk) is not None:
        for name in counts:
            floor.windows.pop(risk_window(name, risk, venue)[0], None)


def risk_window(name: str, risk: RiskLimits, venue: str) -> tuple[str, tuple[str, ...]]:
    """Where a count of this name is kept, and the venues that share it."""
    venues = risk.venues if venue in risk.venues else (venue,)
    return f"{name} {' '.join(venues)}", venues


def _check_one_member(floor: Floor, identifiers: tuple[str, ...]) -> None:
    if len({floor.member_of(identifier) for identifier in identifiers}) != 1:
        raise Refusal(Reason.INVALID, "the identifiers must all be one member's")


def _notice(
    floor: Floor, kind: NoticeKind, identifier: str, interest: Interest, by: str, group: str | None
) -> Notice:
    return Notice(
        venue="",
        kind=kind,
        identifier=identifier,
        member=floor.member_of(identifier),
        interest=interest,
        by=by,
        group=group,
        orders_cancelled=0,
        sequence=floor.sequence,
        time_ns=floor.market_ns,
    )


def _tell(floor: Floor, notice: Notice, removed: list[Removal]) -> None:
    floor.events.append(notice)
    floor.audit.add(notice, removed)
    floor.notices[notice.member].append(notice)
    clearer = floor.market.members[notice.member].clearing_member
    if clearer is not None and clearer != notice.member and floor.wants_kill_notices(clearer):
        floor.notices[clearer].append(notice)
