"""The faults that each protocol can have, for those who choose one by name: staff, and a configuration."""

from collections.abc import Mapping
from typing import get_args

from msgspec import Struct, structs

from exchange.refusal import Reason, Refusal
from gateways.faults import arming, rates, reading
from gateways.faults.kinds import (
    Answer,
    CancelStorm,
    Delay,
    Duplicate,
    Fault,
    FillInPieces,
    FillStorm,
    Gap,
    MarketDataBurst,
    RateLimit,
    Reject,
    Silence,
    Storm,
    Throttle,
)
from gateways.faults.outbox import FaultyOutbox
from gateways.faults.transports import BOE, FIX, SOUP
from gateways.protocols import PROTOCOLS
from gateways.session import Session

KINDS: dict[str, type[Fault]] = reading.by_name(get_args(Fault))
KEYS = ("fault", *dict.fromkeys(key for kind in KINDS.values() for key in kind.__struct_fields__))


class Offer(Struct):
    fault: str
    keys: list[str]
    directions: list[str]  # of a gap
    answers: list[str] = []  # of a rate limit, with its usual one first


def read_fault(values: Mapping[str, object]) -> Fault:
    return reading.read(values, "fault", KINDS)


def takes_orders(protocol: str) -> bool:
    return not (_only_listens(protocol) or protocol.endswith(("-md", "-echo", "-purge")))


def why_not(fault: Fault, protocol: str) -> str | None:
    """Besides what its session layer rules out, a fault that could never strike."""
    title, name = PROTOCOLS[protocol].title, reading.name_of(type(fault))
    if isinstance(fault, Reject | FillInPieces | FillStorm | CancelStorm) and not takes_orders(protocol):
        return f"{name} is not offered: {title} takes no orders"
    if isinstance(fault, FillInPieces) and protocol == "sqf":
        return f"{name} is not offered: it is for orders that rest, and {title} has only quotes and sweeps"
    is_inbound_gap = isinstance(fault, Gap) and fault.direction == "in"
    if _only_listens(protocol) and (is_inbound_gap or isinstance(fault, Throttle | RateLimit)):
        return f"{'an inbound gap' if is_inbound_gap else name} is not offered: {title} takes no requests"
    if isinstance(fault, MarketDataBurst) and protocol not in ("itch50", "fix-md"):
        return f"{name} is not offered: it is for ITCH and FIX market data ports, and this is {title}"
    if isinstance(fault, RateLimit) and rates.answer_of(fault, protocol) == "reject":
        others = 'give the answer "pause" or "disconnect"'
        if protocol in rates.CBOE_ORDER_PORTS:
            return f"{title} rejects by its own rate limit: set the login's messages_per_s, or {others}"
        if not takes_orders(protocol):
            return f"{title} takes no orders, so a rate limit has none to reject: {others}"
    try:
        arming.check(fault, FIX if PROTOCOLS[protocol].is_fix else BOE if "boe" in protocol else SOUP)
    except Refusal as refusal:
        return refusal.text
    return None


def offers(protocol: str) -> list[Offer]:
    found = []
    for name, kind in KINDS.items():
        keys = list(kind.__struct_fields__)
        if kind is Gap:
            ways = [gap.direction for gap in (Gap("out"), Gap("in")) if not why_not(gap, protocol)]
            found += [Offer(name, keys, list(ways))] if ways else []
        elif kind is RateLimit:
            every = dict.fromkeys([rates.answer_of(RateLimit(1), protocol), *get_args(Answer)])
            answers = [each for each in every if not why_not(RateLimit(1, each), protocol)]
            found += [Offer(name, keys, [], list(answers))] if answers else []
        elif not why_not(_least(kind), protocol):
            if kind is Duplicate and why_not(Duplicate(as_new=True), protocol):
                keys.remove("as_new")
            found.append(Offer(name, keys, []))
    return found


def arm(session: Session, fault: Fault) -> None:
    if cause := why_not(fault, session.port.protocol):
        raise Refusal(Reason.NOT_OFFERED, cause)
    if isinstance(fault, Storm) and fault.symbol is not None:
        # It would wait for ever for a symbol that the venue cannot list.
        session.venue.book(fault.symbol)
    arming.arm(session, fault)


def lift(session: Session, kind: type[Fault]) -> None:
    """Take away one fault, and leave the others as they stand."""
    if not any(isinstance(each, kind) for each in arming.armed(session)):
        return
    faults = arming.faults_of(session)
    session.note(f"fault: {reading.name_of(kind)} is lifted")
    del faults.armed[kind]
    if session.conversation is not None and isinstance(outbox := session.conversation.outbox, FaultyOutbox):
        if kind is Silence:
            outbox.silent_until_s = 0
        outbox.release(everything=Delay not in faults.armed)
    faults.retire_if_spent()


def _least(kind: type[Fault]) -> Fault:
    """Each key that it needs is a number."""
    needed = {field.name: 1 for field in structs.fields(kind) if field.required}
    return read_fault({"fault": reading.name_of(kind), **needed})


def _only_listens(protocol: str) -> bool:
    return protocol == "itch50" or protocol.endswith("-drop")
