"""The kill switch and re-entry, after SR-ISE-2017-94 and SR-ISE-2019-29.

A kill is a command like any other, so what came before it has traded and nothing after it can.
"""

from exchange.commands import AllowReEntry, CancelReason, Kill
from exchange.events import Notice, NoticeKind
from exchange.floor import Floor
from exchange.refusal import Reason, Refusal
from exchange.terms import Interest


def kill(floor: Floor, command: Kill) -> None:
    venue, member = floor.venue(command.venue), _sole_member(floor, command.identifiers)
    for identifier in command.identifiers:
        # A second kill adds to the first.
        same = venue.blocks.get(identifier, command.interest) is command.interest
        venue.blocks[identifier] = command.interest if same else Interest.BOTH
        cancelled = 0
        if command.interest is not Interest.QUOTES:
            text = f"kill switch on {identifier}"
            cancelled = floor.cancel_all(venue.orders_of[identifier].values(), CancelReason.KILL, text)
        _notify(floor, NoticeKind.KILL, command, member, identifier, command.interest, cancelled)


def allow_re_entry(floor: Floor, command: AllowReEntry) -> None:
    venue, member = floor.venue(command.venue), _sole_member(floor, command.identifiers)
    for identifier in command.identifiers:
        if (interest := venue.blocks.pop(identifier, None)) is not None:
            _notify(floor, NoticeKind.RE_ENTRY, command, member, identifier, interest, 0)


def _sole_member(floor: Floor, identifiers: tuple[str, ...]) -> str:
    members = {floor.member_of(identifier) for identifier in identifiers}
    if len(members) != 1:
        raise Refusal(Reason.INVALID, "the identifiers must all be one member's")
    return members.pop()


def _notify(
    floor: Floor,
    kind: NoticeKind,
    command: Kill | AllowReEntry,
    member: str,
    identifier: str,
    interest: Interest,
    cancelled: int,
) -> None:
    notice = Notice(
        kind=kind,
        venue=command.venue,
        identifier=identifier,
        member=member,
        interest=interest,
        by=command.by,
        group=command.group,
        orders_cancelled=cancelled,
        sequence=floor.sequence,
        time_ns=floor.time_ns,
    )
    floor.events.append(notice)
    floor.notices[member].append(notice)
    clearer = floor.market.members[member].clearing_member
    if clearer is not None and clearer != member and floor.market.members[clearer].wants_kill_notices:
        floor.notices[clearer].append(notice)
