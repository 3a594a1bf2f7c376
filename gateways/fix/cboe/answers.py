"""The messages that report on no order: rejects, and what follows a mass cancel."""

from exchange.commands import UseName
from exchange.events import CancelTooLate
from exchange.orders.order import Order
from exchange.orders.outcome import Ending, Outcome
from exchange.refusal import Reason, Refusal
from gateways.cboe.purge import PurgeNotice
from gateways.cboe.reasons import refusal_letters
from gateways.cboe.requests import recall
from gateways.fix import codec, timestamps
from gateways.fix.cboe.reports import NOT_A_FILL, encoded, exec_id, lettered
from gateways.fix.cboe.requests import route, text
from gateways.fix.cboe.table import DICTIONARY, ECHOED_TAGS
from gateways.fix.codec import Fields
from gateways.fix.reports import order_status
from gateways.fix.session import FixSession

STALE = 8

# OrdRejReason (103) and CxlRejReason (102). Whatever is not here is "see the Text".
_ORDER_REJECTS = {
    Reason.SYMBOL: 1,
    Reason.EXPIRED: 1,
    Reason.CLOSED: 2,
    Reason.NOT_OPEN: 2,
    Reason.LIMIT_REACHED: 3,
    Reason.RATE_LIMIT: 3,
    Reason.QUANTITY: 3,
    Reason.DUPLICATE: 6,
}
_CANCEL_REJECTS = {Reason.TOO_LATE: 0, Reason.UNKNOWN_ORDER: 1, Reason.PENDING: 3}
_RISK = (Reason.LOCKED_OUT, Reason.CLASS_LOCKED_OUT)
_IN_ORDER_REJECTS = (11, *ECHOED_TAGS, 38, 44, 59, 99, 111, 126, 1462, 8020, 548, 549, 550)
_LONGEST_NAME = 64


def _repeated(request: Fields, tags: tuple[int, ...]) -> bytes:
    """Not a value that the dictionary refuses: the client's engine would reject the reject."""
    given = ((DICTIONARY.fields[tag], request[tag]) for tag in tags if tag in request)
    return codec.join(
        (each.tag, value) for each, value in given if each.has_format(value) and each.allows(value)
    )


def reject_order(session: FixSession, request: Fields, why: Refusal, code: int | None = None) -> None:
    name = text(request, 11)[:_LONGEST_NAME]
    # As a command, which gives the reject a number for its ExecID.
    session.board.execute(UseName(session.name, name))
    body = b"37=NONE\x0117=%b\x01150=8\x0139=8\x0114=0\x01151=0\x016=0\x0160=%b\x01%b103=%d\x01%b" % (
        exec_id(session.board, 0),
        timestamps.write(session.board.market_ns),
        NOT_A_FILL,
        code or _ORDER_REJECTS.get(why.reason, 0),
        lettered(*refusal_letters(why), why.text),
    )
    session.send_message(b"8", route(request) + _repeated(request, _IN_ORDER_REJECTS) + body)
    session.note(f"rejected order {name}: {why.text}")
    session.board.meters.count_refusal(session.name, why)


def reject_cancel(session: FixSession, request: Fields, order: Order | Outcome | None, why: Refusal) -> None:
    """Of a cancel, a replace or a mass cancel."""
    is_mass_cancel = 7700 in request
    code = 2 if is_mass_cancel else _CANCEL_REJECTS.get(why.reason, 2)
    body = b"37=%b\x0139=%b\x01434=%d\x01%b%b" % (
        b"NONE" if order is None or code == 1 else b"%d" % order.id,
        _standing(order),
        2 if request[35] == b"G" else 1,
        b"" if why.reason in _RISK else b"102=%d\x01" % code,
        lettered(refusal_letters(why)[0], "", why.text),
    )
    tags = (11, 7695) if is_mass_cancel else (11, 41, 1)
    session.send_message(b"9", route(request) + _repeated(request, tags) + body)
    session.board.meters.count_refusal(session.name, why)
    # Losing the race to a fill is everyday business.
    if why.reason is not Reason.TOO_LATE:
        session.note(f"rejected request {text(request, 11) or text(request, 7695)}: {why.text}")


def reject_late_cancel(session: FixSession, event: CancelTooLate) -> None:
    if event.request_ref is None:
        return
    order = event.order
    back = dict(codec.pairs(recall(order).wire))
    request = {asked: back[tag] for tag, asked in ((50, 57), (57, 50), (128, 115), (129, 116)) if tag in back}
    request |= {35: b"F", 11: encoded(event.request_ref), 41: encoded(order.ref)}
    reject_cancel(session, request, order, Refusal(Reason.TOO_LATE, "the away market filled the order"))


def _standing(order: Order | Outcome | None) -> bytes:
    if isinstance(order, Order) and order.leaves and order.pending_cancel is not None:
        return b"6"
    if isinstance(order, Outcome) and order.ending is Ending.EXPIRED:
        return b"4"
    return order_status(order)


def summarize(session: FixSession, request: Fields, unit: int, count: int) -> None:
    body = b"150=M\x0120=3\x017695=%b\x017696=%d\x01" % (request[7695], count)
    session.send_message(b"8", route(request) + body + (b"25017=%d\x01" % unit if unit else b""))


def notify(session: FixSession, sub_ids: Fields, notice: PurgeNotice) -> None:
    request = notice.request
    fields = {
        128: request.efid,
        150: "P",
        20: "3",
        7695: request.id,
        7696: str(notice.count),
        60: timestamps.write(session.board.market_ns).decode(),
        25017: str(notice.unit),
        7697: "Y" if notice.locked_out else "N",
        55: request.root,
    }
    body = codec.join((tag, value.encode("latin-1")) for tag, value in fields.items() if value)
    session.send_message(b"8", route(sub_ids) + body)
