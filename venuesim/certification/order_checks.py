"""The client's requests, judged in the engine's words. Each step returns what it saw.

A fill's size is drawn afresh, so a client gets a later quantity right only if it has kept count.
"""

from exchange.prices import format_price, parse_price
from exchange.terms import Routing
from gateways.faults import arming
from gateways.faults.kinds import Gap, Reject
from gateways.faults.transports import FIX
from gateways.transcripts.transcript import Line
from venuesim.certification import steps
from venuesim.certification.scene import Failure, Scene, Waiting, refused
from venuesim.certification.session_checks import send_test_request
from venuesim.certification.witness import Request, Tracked, note_of

_BLOCKED = "the kill switch blocks"
_ON_CUE = "rejected, as the certification's script says"


def enter(scene: Scene, step: steps.Enter) -> Waiting[str]:
    case = scene.case
    price, kind = case.price(step.price), "quote" if scene.seat.quotes else "order"
    if step.outcome == "lost":
        return (yield from _lose(scene, step))
    if step.outcome == "rejected":
        arming.arm(scene.session, Reject(symbol=case.symbol, text=_ON_CUE))

    def is_it(request: Request) -> bool:
        if (request.kind, request.symbol, request.price) == (kind, case.symbol, price) and request.quantity:
            return not (step.again and request.refusal)
        if request.refusal == _ON_CUE and step.outcome == "rejected":
            # Some other order has used the fault up.
            arming.arm(scene.session, Reject(symbol=case.symbol, text=_ON_CUE))
        return False

    request = yield from scene.request(
        is_it, f"the client sent no {kind} {step.order} at {format_price(price)}"
    )
    if request.order is not None:
        scene.orders[step.order] = request.order
    if request.refusal not in (None, _ON_CUE):
        raise refused(request)
    _check_terms(scene, step, request)
    if step.outcome == "rejected" and request.refusal is None:
        raise Failure(f"the client sent {step.order} before the request ahead of it was answered")
    if step.outcome == "cancelled" and request.order and request.order.target.find(scene.board):
        raise Failure(f"{request} rests, and the venue's rules were to cancel it")
    return f"{request}"


def _lose(scene: Scene, step: steps.Enter) -> Waiting[str]:
    scene.witness.lines.clear()
    arming.arm(scene.session, Gap("in"))
    yield from scene.line(
        lambda line: note_of(line).endswith("lost on its way in"), f"the client did not send {step.order}"
    )
    if scene.seat.transport is FIX:
        scene.lost_number = scene.session.next_inbound
        # Its answer shows the gap.
        send_test_request(scene)
    return "a request, which was lost"


def _check_terms(scene: Scene, step: steps.Enter, request: Request) -> None:
    terms = request.terms
    if request.is_buy != (step.side == "buy"):
        raise Failure(f"the client sent {request}, and was to {step.side}")
    if isinstance(step.quantity, str):
        source = scene.order(step.of)
        counted = request.quantity if step.quantity == "filled" else source.quantity - request.quantity
        _check_count(step.of, source, counted, request)
    elif request.quantity != step.quantity:
        raise Failure(f"the client sent {request}, and the quantity was to be {step.quantity}")
    if step.max_floor and (terms.reserve is None or terms.reserve.max_floor != step.max_floor):
        raise Failure(f"the client sent {request} without a Max Floor of {step.max_floor}")
    if step.collar and terms.collar != parse_price(step.collar):
        raise Failure(f"the client sent {request} without its own collar of {step.collar}")
    if step.book_only and (terms.routing is not Routing.NEVER or terms.post_only):
        raise Failure(f"the client sent {request} that is not Book Only")


def _check_count(name: str, order: Tracked, counted: int, request: Request) -> None:
    """`counted` is how much of the order the client must believe to have traded."""
    excess = counted - order.filled
    if not excess:
        return
    if excess < 0:
        fault = f"has missed {-excess} of its fills"
    elif excess in order.fills or any(
        excess == sum(order.fills[-count:]) for count in (2, 3, len(order.fills))
    ):
        fault = f"has counted a duplicate fill twice, {excess} too many"
    else:
        fault = f"has counted {excess} too many"
    raise Failure(
        f"the client {fault}: it sent {request}, as if {name} had traded {counted} and not {order.filled}"
    )


def replace(scene: Scene, step: steps.Replace) -> Waiting[str]:
    order = scene.order(step.order)
    size, live = order.quantity, order.target.find(scene.board)
    price = scene.case.price(step.price) if step.price else order.price
    if step.to_working_price:
        if live is None or live.working == order.price:
            raise Failure(f"{step.order} has not been moved from its own price")
        price = live.working
    request = yield from _amendment(scene, step.order, "replace")
    if request.refusal is not None:
        raise refused(request)
    if request.price != price:
        where = ", where the exchange had put it" if step.to_working_price else ""
        raise Failure(f"the client sent {request}, and the price was to be {format_price(price or 0)}{where}")
    if scene.seat.quotes:
        # A quote has only an open size, and takes the place of the last.
        wanted = step.quantity or step.open
        if wanted == "unfilled":
            _check_count(step.order, order, size - request.quantity, request)
            wanted = request.quantity
        if (new := request.order) is not None:
            new.quantity, new.filled = new.quantity + order.filled, new.filled + order.filled
            new.fills, scene.orders[step.order] = order.fills + new.fills, new
    elif isinstance(step.open, int):
        _check_count(step.order, order, request.quantity - step.open, request)
        wanted = request.quantity
    else:
        wanted = step.quantity or size
    if request.quantity != wanted:
        raise Failure(f"the client sent {request}, and the quantity was to be {wanted}")
    return f"{request}" + (f", with {order.filled} filled" if order.filled else "")


def cancel(scene: Scene, step: steps.Cancel) -> Waiting[str]:
    order = scene.order(step.order)
    request = yield from _amendment(scene, step.order, "cancel")
    if request.refusal is not None and order.target.find(scene.board) is not None:
        raise refused(request)
    return f"{request}" + (f", which was refused: {request.refusal}" if request.refusal else "")


def _amendment(scene: Scene, name: str, kind: str) -> Waiting[Request]:
    order = scene.order(name)

    def is_it(request: Request) -> bool:
        if request.kind == "quote":
            return is_for(order, request) and bool(request.quantity) == (kind == "replace")
        named = next((each for each, other in scene.orders.items() if other is request.order), None)
        if (named, request.kind) == (name, kind):
            return True
        if named is not None and request.kind != "order" and not scene.is_optional:
            raise Failure(f"the client sent {request} for {named}, and was to {kind} {name}")
        return False

    return scene.request(is_it, f"the client did not {kind} {name}")


def is_for(order: Tracked, request: Request) -> bool:
    if request.kind == "quote":
        return (request.symbol, request.is_buy) == (order.target.symbol, order.is_buy)
    return request.order is order


def send_kill(scene: Scene, step: steps.SendKill) -> Waiting[str]:
    request = yield from scene.request(
        lambda each: each.kind == "kill", "the client sent no kill switch request"
    )
    scene.killed, own = tuple(request.symbol.split()), scene.seat.login.identifiers[0]
    if own not in scene.killed:
        raise Failure(f"the client killed {request.symbol}, and was to kill {own}")
    return f"a kill of {own}"


def stay_out(scene: Scene, step: steps.StayOut) -> Waiting[str]:
    def is_blocked(line: Line) -> bool:
        return line.kind != "in" and _BLOCKED in (line.reason or note_of(line))

    until_s, witness = scene.board.now_s + step.seconds, scene.witness
    while scene.board.now_s < until_s:
        if any(map(is_blocked, witness.lines)) or any(
            _BLOCKED in (each.refusal or "") for each in witness.requests
        ):
            raise Failure("the client tried to trade while killed: it must wait to be told of re-entry")
        witness.lines.clear()
        yield
    return f"nothing that the kill blocks, for {step.seconds:g} s"
