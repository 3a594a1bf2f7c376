"""Where ISE's reports differ from standard FIX 4.2."""

from exchange.commands import CancelReason
from exchange.events import (
    Cancelled,
    CancelPending,
    CancelTooLate,
    CarriedOver,
    Filled,
    Liquidity,
    Notice,
    NoticeKind,
    Rejected,
)
from exchange.order import Ending, Order, Outcome
from exchange.refusal import Reason, Refusal
from gateways.fix import codec
from gateways.fix.codec import Fields, text_field
from gateways.fix.reports import Reporter, order_status
from gateways.fix.session import FixSession
from gateways.nasdaq_options import liquidity

_KILLED = "KILLSWITCH TRIGGERED"
# The simulated away market goes by Cboe's letter.
_AWAY_MARKET = b"C"

# OrdRejReason (103) or CxlRejReason (102), and the words that Nasdaq's sister markets use.
_ORDER_REJECTS = {
    Reason.BLOCKED: (0, _KILLED),
    Reason.CLOSED: (2, "NOT OPEN FOR TRADING"),
    Reason.HALTED: (2, "NOT OPEN FOR TRADING"),
    Reason.EXPIRED: (1, "UNKNOWN SYMBOL"),
    Reason.LIMIT_REACHED: (3, "UNACCEPTABLE VOLUME"),
    Reason.NOT_OFFERED: (11, "FEATURE NOT SUPPORTED"),
    Reason.NOT_OPEN: (0, "INVALID TIME FOR ACCEPTANCE"),
    Reason.PRICE: (0, "INVALID LIMIT PRICE"),
    Reason.QUANTITY: (13, "INVALID VOLUME"),
}
_CANCEL_REJECTS = {
    Reason.BLOCKED: (2, _KILLED),
    Reason.CAPACITY: (2, "CANCEL ORIGIN MISMATCH"),
    Reason.PENDING: (3, "TARGET CANCEL PENDING"),
    Reason.QUANTITY: (2, "CANCEL BAD LEAVES VOLUME"),
    Reason.SIDE: (2, "CANCEL BUY SELL MISMATCH"),
    Reason.SYMBOL: (2, "CANCEL SYMBOL MISMATCH"),
    Reason.TIME_IN_FORCE: (2, "CANCEL TIF MISMATCH"),
    Reason.TOO_LATE: (0, "TARGET FILLED"),
    Reason.UNKNOWN_ORDER: (1, "TARGET NOT FOUND"),
}


def _worded(words: str, why: Refusal | Rejected) -> bytes:
    return text_field(words if words == _KILLED else f"{words}: {why.text}" if words else why.text)


class IseReporter(Reporter):
    def __init__(self, session: FixSession) -> None:
        super().__init__(session)
        self.writers |= {
            CarriedOver: self._carried_over,
            CancelPending: self._pending,
            CancelTooLate: self._too_late,
        }

    def fill_details(self, event: Filled) -> bytes:
        away = b"30=%b\x01" % _AWAY_MARKET if event.source is Liquidity.ROUTED else b""
        return b"9730=%d\x01%b" % (liquidity(event), away)

    def cancel_details(self, event: Cancelled) -> tuple[bytes, bytes]:
        done_for_day = event.reason is CancelReason.EXPIRED and event.order.terms.good_till is None
        # An unsolicited cancel has the order's id in both 11 and 41.
        original = b"41=%b\x01" % str(event.order.ref).encode("latin-1")
        return b"3" if done_for_day else b"4", original + text_field(
            _KILLED if event.reason is CancelReason.KILL else event.text
        )

    def reject_order(self, request: Fields, why: Refusal | Rejected, index: int = 0) -> None:
        code, words = _ORDER_REJECTS.get(why.reason, (0, ""))
        extra = b"167=OPT\x01103=%d\x01%b%b" % (code, self.not_a_fill, _worded(words, why))
        self.index = index
        self.without_order(request, (11, 55, 201, 202, 54, 38, 77, 204, 548), self.exec_id(), b"8", extra)
        self.session.note(f"rejected order {request[11].decode('latin-1')}: {why.text}")

    def reject_cancel(
        self, route: bytes, request: Fields, order: Order | Outcome | None, why: Refusal | Rejected
    ) -> None:
        code, words = _CANCEL_REJECTS.get(why.reason, (2, ""))
        if why.reason is Reason.TOO_LATE and isinstance(order, Outcome) and order.ending is not Ending.FILLED:
            code, words = 2, "TARGET CANCELLED"
        status = (
            b"6"
            if isinstance(order, Order) and order.pending_cancel
            else order_status(order).replace(b"C", b"3")
        )
        ids = [(37, b"Unknown" if order is None else b"%d" % order.id), (11, request[11]), (41, request[41])]
        answer = b"39=%b\x01434=%d\x01102=%d\x01" % (status, 1 if request[35] == b"F" else 2, code)
        self.session.send_message(b"9", route + codec.join(ids) + answer + _worded(words, why))
        self.session.note(f"rejected request {request[11].decode('latin-1')}: {why.text}")

    def kill_notice(self, notice: Notice) -> None:
        action = b"R" if notice.kind is NoticeKind.RE_ENTRY else b"D"
        party = [
            (1772, b"1"),
            (1324, action),
            (1671, b"1"),
            (1691, notice.identifier.encode()),
            (1693, b"59"),
        ]
        self.session.send_admin(b"UDC", codec.join([(60, self.now()), *party]))

    def _carried_over(self, event: CarriedOver) -> None:
        self._as_it_stands(event.order, event.order.ref, b"D", order_status(event.order), b"378=1\x01")

    def _pending(self, event: CancelPending) -> None:
        if event.request_ref is not None:
            original = b"41=%b\x01" % str(event.order.ref).encode("latin-1")
            self._as_it_stands(event.order, event.request_ref, b"6", b"6", original)

    def _too_late(self, event: CancelTooLate) -> None:
        names = (str(each).encode("latin-1") for each in (event.request_ref, event.order.ref))
        request = {35: b"F", **dict(zip((11, 41), names, strict=True))}
        why = Refusal(Reason.TOO_LATE, "the away market filled the order")
        self.reject_cancel(self.session.logon_route, request, event.order, why)

    def _as_it_stands(
        self, order: Order, ref: int | str, exec_type: bytes, status: bytes, extra: bytes
    ) -> None:
        state = order.quantity, order.filled, order.leaves, order.notional
        self.send(order, ref, exec_type, status, *state, self.not_a_fill + extra)
