"""What the exchange does in a case: it trades, moves the away market, acts as staff, and has faults."""

from msgspec import structs

from exchange.commands import AllowReEntry, Kill, SetReferencePrices
from exchange.events import Rejected
from exchange.prices import CENT, format_price
from exchange.terms import Interest
from gateways.boe.session import BoeSession
from gateways.cboe.series import UNITS
from gateways.faults import arming, counterparty, kinds
from gateways.faults.transports import FIX
from gateways.fix.session import FixSession
from venuesim.certification import steps
from venuesim.certification.order_checks import is_for
from venuesim.certification.scene import Failure, Scene
from venuesim.certification.witness import Request, Tracked

_BY = "certification"


def fill(scene: Scene, step: steps.Fill) -> str:
    order = scene.order(step.order)
    if (live := order.target.find(scene.board)) is None:
        raise Failure(f"{step.order} is no longer open, so the exchange cannot fill it")
    wanted = step.quantity
    drawn = scene.dice.randint(*wanted) if isinstance(wanted, tuple) else wanted
    quantity = min(drawn, live.leaves) if isinstance(drawn, int) else live.leaves
    pieces = counterparty.pieces(quantity, step.pieces)

    def race(request: Request) -> None:
        if is_for(order, request):
            scene.witness.ahead_of = None
            _trade(scene, order, pieces)

    if step.racing:
        scene.witness.ahead_of = race
    else:
        _check(_trade(scene, order, pieces))
    return f"{quantity}" + (f" in {len(pieces):,} trades" if len(pieces) > 1 else "")


def _trade(scene: Scene, order: Tracked, pieces: list[int]) -> Rejected | None:
    return next(filter(None, (counterparty.fill(scene.board, order.target, each) for each in pieces)), None)


def cancel(scene: Scene, step: steps.CancelUnasked) -> str:
    target = scene.order(step.order).target
    if scene.seat.port.protocol == "sqf":
        # Even where a disconnect has taken the quote, since the client was not there to be told of that.
        _check(counterparty.purge(scene.board, scene.session.name, target))
    elif counterparty.cancel(scene.board, target) is not None:
        return "it had ended already"
    return ""


def move_market(scene: Scene, step: steps.MoveMarket) -> str:
    changes: dict[str, int | None] = {}
    for name, given in structs.asdict(step).items():
        if given is not None:
            low, high = map(scene.case.price, (given, given) if isinstance(given, str) else given)
            changes[name] = scene.dice.randrange(low, high + 1, CENT)
    _check(scene.board.execute(SetReferencePrices(scene.session.venue.name, scene.case.symbol, changes)))
    return ", ".join(format_price(price or 0) for price in changes.values())


def kill(scene: Scene, step: steps.StaffKill) -> str:
    scene.killed = scene.seat.login.identifiers[:1]
    _check(scene.board.execute(Kill(scene.session.venue.name, scene.killed, Interest.BOTH, _BY)))
    return ""


def allow_re_entry(scene: Scene, step: steps.ReEntry | None = None) -> str:
    killed, scene.killed = scene.killed or scene.seat.login.identifiers[:1], ()
    _check(scene.board.execute(AllowReEntry(scene.session.venue.name, killed, _BY)))
    return ""


def fault(scene: Scene, given: kinds.Fault) -> str:
    session = scene.session
    is_cut = given == kinds.Disconnect()
    if is_cut and session.conversation is None:
        raise Failure("the client had disconnected before the exchange could cut its connection")
    is_silent = any(isinstance(each, kinds.Silence) for each in arming.armed(session))
    loses = isinstance(given, kinds.Drop) or (isinstance(given, kinds.Gap) and given.direction == "out")
    if not is_silent and (is_cut or loses or isinstance(given, kinds.Silence)):
        scene.missed_from = _next_numbers(scene)
    elif isinstance(given, kinds.Disconnect) and scene.missed_from and scene.seat.transport is not FIX:
        scene.missed_from = {unit: first + given.after for unit, first in scene.missed_from.items()}
    arming.arm(session, given)
    return ""


def tidy(scene: Scene, is_unfinished: bool) -> None:
    """Leave nothing in the way of the next case."""
    session = scene.session
    scene.witness.ahead_of = None
    arming.clear(session)
    if scene.killed:
        allow_re_entry(scene)
    if isinstance(session, FixSession) and session.next_in == scene.lost_number:
        # As staff would for a client that cannot resend, or all that it sends would be held for ever.
        session.set_numbers(scene.witness.last_number + 1, None)
        session.note(f"gave up waiting for message {scene.lost_number}")
    if is_unfinished:
        # The client may be waiting for this cue, even on an order that no step has come to.
        unjudged = (each.order for each in scene.witness.requests if each.order and scene.asks_for(each))
        for order in [*scene.orders.values(), *unjudged]:
            counterparty.cancel(scene.board, order.target)


def _next_numbers(scene: Scene) -> dict[int, int]:
    session = scene.session
    if isinstance(session, BoeSession):
        return {unit: session.last_sent.get(unit, 0) + 1 for unit in UNITS}
    return {0: session.next_number}


def _check(rejected: Rejected | None) -> None:
    if rejected is not None:
        raise Failure(f"the exchange could not play its part: {rejected.text}")
