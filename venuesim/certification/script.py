"""Each step in words. A client that follows them needs nothing else: every cue is on its own wire."""

from collections.abc import Iterator

from exchange.prices import format_price
from gateways.faults import kinds, rates
from gateways.faults.arming import describe
from gateways.faults.transports import FIX, SOUP
from gateways.protocols import PROTOCOLS
from venuesim.certification import steps
from venuesim.certification.steps import ClientStep, Step
from venuesim.certification.suite import REAL_SETTINGS, Case, Plan, Seat

_RULES = (
    "Take the cases in order. Send each request once the last has been answered, and its own cue has come.",
    "If the connection ends, log on again at once, keep your sequence numbers, and recover what you missed.",
    "An order is known by its symbol and price, and is a limit order for the day. Others are ignored.",
)
_SQF_RULE = "After a purge or a disconnect, re-enter before you quote, or mark the quote R."
_FIX_RULE = "Use a HeartBtInt of a few seconds: the heartbeat case takes that long."
_OUTCOMES = {
    "accepted": "",
    "cancelled": " The venue's own rules will cancel it.",
    "rejected": " The exchange will reject it.",
    "lost": " It will be lost on the way, so expect no answer.",
}


def preamble(plan: Plan) -> list[str]:
    config, seat = plan.config, plan.seat(plan.suite.port)
    settings = REAL_SETTINGS[seat.port.protocol].items()
    real = ", ".join(f"{key} = {str(value).lower()}" for key, value in settings if value is not None)
    target = f", TargetCompID {seat.port.comp_id}" if seat.transport is FIX else ""
    where = f"{config.local_address} port {config.port_base + seat.port.offset}"
    return [
        f"Connect {plan.login.name} to {where}: {PROTOCOLS[seat.port.protocol].title}{target}.",
        f"The venue's real settings apply: {real}.",
        *_RULES,
        *([_FIX_RULE] if seat.transport is FIX else [_SQF_RULE] if seat.port.protocol == "sqf" else []),
    ]


def lines(plan: Plan) -> Iterator[str]:
    yield f"{plan.suite.name}: {plan.suite.title}"
    yield from preamble(plan)
    for case in dict.fromkeys(plan.cases):
        excuse = plan.excuse(case)
        yield f"\n{case.name}: {case.title}" + (" (optional)" if case.optional else "")
        if excuse:
            yield f"  Skipped: {excuse}."
        for number, step in enumerate(() if excuse else case.steps, 1):
            yield f"  {number}. {actor(step):<8}  {words(plan, case, step)}"
    if (rounds := len(plan.cases) // len(set(plan.cases))) > 1:
        yield f"\nDo all of that {rounds} times."


def actor(step: Step) -> str:
    return "client" if isinstance(step, ClientStep) else "exchange"


def words(plan: Plan, case: Case, step: Step) -> str:
    seat = plan.seat(case.port)
    if isinstance(step, steps.ExchangeStep):
        return _deed(case, seat, step)
    if not isinstance(step, ClientStep):
        return _fault(seat, step)
    if isinstance(step, steps.Enter | steps.Replace | steps.Cancel):
        text = _cue(seat, step) + _request(case, seat, step)
    else:
        text = _duty(seat, step)
    if isinstance(step, steps.LogOn) and case.port != plan.suite.port:
        text = f"log on to {case.port} too, at port {plan.config.port_base + seat.port.offset}."
    text = text[0].upper() + text[1:]
    return " ".join(filter(None, ["Optional:" * step.optional, text, step.note]))


def _duty(seat: Seat, step: ClientStep) -> str:
    if isinstance(step, steps.StayOut):
        return "send no order or quote while the kill switch blocks you."
    return {
        steps.LogOn: "log on, and recover whatever you have missed.",
        steps.LogOut: "log out.",
        steps.Heartbeat: "stay idle, and send heartbeats when they are due.",
        steps.AnswerTest: "answer the exchange's TestRequest with a Heartbeat that repeats its TestReqID.",
        steps.AskResend: "notice the gap, and send a ResendRequest for it.",
        steps.Resend: "answer the ResendRequest: resend with PossDupFlag, or fill the gap.",
        steps.SendKill: f"send a kill switch request for {seat.login.identifiers[0]}.",
    }[type(step)]


def _cue(seat: Seat, step: steps.Enter | steps.Replace | steps.Cancel) -> str:
    name = step.of if isinstance(step, steps.Enter) else step.order
    ended = "purged by a notification (NU)" if seat.port.protocol == "sqf" else "cancelled"
    return {
        None: "",
        "fill": f"once {name} has a fill, ",
        "end": f"once {name} is reported {ended} or wholly filled, ",
        "move": f"once {name} is reported at another price than its own, ",
        "re-entry": "once you are told of re-entry, ",
    }[step.after]


def _request(case: Case, seat: Seat, step: steps.Enter | steps.Replace | steps.Cancel) -> str:
    if isinstance(step, steps.Cancel):
        return f"withdraw {step.order} with a size of 0." if seat.quotes else f"cancel {step.order}."
    if isinstance(step, steps.Enter):
        return _entry(case, seat, step)
    price = f" at {format_price(case.price(step.price))}" if step.price else ""
    price = " at the price where the exchange has put it" if step.to_working_price else price
    size = "what is unfilled" if step.open == "unfilled" else step.open or step.quantity
    if seat.quotes:
        return f"quote {step.order} again{price}, for {size}."
    if step.quantity:
        return f"replace {step.order}{price}, to a total quantity of {size}."
    return f"replace {step.order}{price}, so that {size} stays open: the total includes its fills."


def _entry(case: Case, seat: Seat, step: steps.Enter) -> str:
    sizes: dict[int | str, str] = {
        "filled": f"for the total of {step.of}'s fills",
        "unfilled": f"for what {step.of} left unfilled",
    }
    size = "" if step.quantity in sizes else f"{step.quantity} "
    verb = {"buy": "bid for", "sell": "offer"}[step.side] if seat.quotes else step.side
    terms = [
        f"{verb} {size}{case.symbol} at {format_price(case.price(step.price))}",
        sizes.get(step.quantity),
        f"with Max Floor {step.max_floor}" if step.max_floor else "",
        f"with its own collar of {step.collar}" if step.collar else "",
        "Book Only" if step.book_only else "",
    ]
    text = f"{', '.join(filter(None, terms))} ({step.order}).{_OUTCOMES[step.outcome]}"
    return f"unless your recovery has had {step.order} accepted, {text}" if step.again else text


def _deed(case: Case, seat: Seat, step: steps.ExchangeStep) -> str:
    if isinstance(step, steps.Fill):
        size = "part" if isinstance(step.quantity, tuple) else step.quantity
        pieces = f", in up to {step.pieces:,} trades" if step.pieces > 1 else ""
        when = ", just ahead of your next request for it" if step.racing else ""
        return f"Fills {size} of {step.order}{pieces}{when}."
    if isinstance(step, steps.CancelUnasked):
        return (
            "Purges your quotes." if seat.port.protocol == "sqf" else f"Cancels what is left of {step.order}."
        )
    if isinstance(step, steps.MoveMarket):
        given = ((name.replace("_", " "), getattr(step, name)) for name in step.__struct_fields__)
        moves = (
            f"the {name}" + (f" to {format_price(case.price(value))}" if isinstance(value, str) else "")
            for name, value in given
            if value
        )
        return f"Moves {' and '.join(moves)} in {case.symbol}."
    who = seat.login.identifiers[0]
    return f"Staff kill {who}." if isinstance(step, steps.StaffKill) else f"Staff allow {who} re-entry."


def _fault(seat: Seat, fault: kinds.Fault) -> str:
    match fault:
        case kinds.Silence():
            return "Stops sending."
        case kinds.Disconnect(after=0):
            return "Cuts the connection."
        case kinds.Disconnect():
            return f"Will cut the connection again after {fault.after} more reports."
        case kinds.Drop():
            return f"Loses its next {fault.count} reports." if fault.count > 1 else "Loses its next report."
        case kinds.Gap(direction="out"):
            return f"Skips {fault.count:,} sequence numbers."
        case kinds.Duplicate() if seat.transport is FIX:
            return f"Will send its next report again, with {'PossResend' if fault.as_new else 'PossDupFlag'}."
        case kinds.Duplicate():
            told = "as Login Accepted will say" if seat.transport is SOUP else "under the same numbers"
            return f"Will start the next replay {fault.count} early, {told}."
        case kinds.RateLimit():
            answer = rates.answer_of(fault, seat.port.protocol)
            return f"Limits you to {fault.per_s:,} requests a second, and will {answer} beyond that."
        case kinds.FillStorm():
            return f"Sends up to {fault.count:,} fills, {fault.per_s:,} a second."
        case kinds.CancelStorm():
            return f"Cancels up to {fault.count:,} of your orders, {fault.per_s:,} a second."
    return f"Sets the fault: {describe(fault)}."
