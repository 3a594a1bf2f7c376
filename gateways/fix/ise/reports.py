"""Where ISE's reports differ from standard FIX 4.2."""

import dataclasses

from exchange.commands import CancelReason
from exchange.events import (
    Cancelled,
    CancelPending,
    CancelTooLate,
    CarriedOver,
    Filled,
    Liquidity,
    SelfTradePrevented,
    TradeAmended,
)
from exchange.orders.order import Order
from exchange.orders.outcome import Ending, Outcome
from exchange.refusal import Reason, Refusal
from exchange.terms import Ref, TimeInForce
from gateways.fix import codec
from gateways.fix.codec import Fields, text_field
from gateways.fix.ise.table import DICTIONARY
from gateways.fix.reports import Moment, Reporter, fill_type, kept, last_fields, order_status
from gateways.fix.session import FixSession
from gateways.nasdaq.options import liquidity

_KILLED = "KILLSWITCH TRIGGERED"
# The simulated away market goes by Cboe's letter.
_AWAY_MARKET = b"C"
_SIDES_OF_A_TRADE = 2
_IN_REJECTS = (11, 55, 201, 202, 54, 38, 77, 204, 548)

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


def _worded(words: str, why: Refusal) -> bytes:
    if words == _KILLED:
        return text_field(words)
    return text_field(f"{words}: {why.text}" if words else why.text)


def _encoded(ref: Ref) -> bytes:
    return str(ref).encode("latin-1")


def _original(order: Order) -> bytes:
    """Every cancel has it, so an unsolicited one has the order's id in both 11 and 41."""
    return b"41=%b\x01" % _encoded(order.ref)


def _standing(order: Order | Outcome | None) -> bytes:
    if isinstance(order, Order) and order.pending_cancel is not None:
        return b"6"
    if isinstance(order, Outcome) and order.ending is Ending.EXPIRED:
        return b"3"
    return order_status(order)


class IseReporter(Reporter):
    def __init__(self, session: FixSession, moment: Moment | None = None) -> None:
        super().__init__(session, moment)
        self.writers |= {
            CarriedOver: self._carried_over,
            CancelPending: self._pending,
            CancelTooLate: self._too_late,
            SelfTradePrevented: self._self_trade_prevented,
        }

    def fill_details(self, event: Filled) -> bytes:
        away = b"30=%b\x01" % _AWAY_MARKET if event.source is Liquidity.ROUTED else b""
        return b"9730=%d\x01%b" % (liquidity(event), away)

    def cancel_details(self, event: Cancelled) -> tuple[bytes, bytes]:
        good_till = event.order.time_in_force in (TimeInForce.GTC, TimeInForce.GTD)
        done_for_day = event.reason is CancelReason.EXPIRED and not good_till
        text = _KILLED if event.reason is CancelReason.KILL else event.text
        return b"3" if done_for_day else b"4", _original(event.order) + text_field(text)

    def amended(self, event: TradeAmended) -> None:
        """ISE has no correction: it busts the execution, and books it again."""
        order, kind, index = event.order, fill_type(event.fill), self.index
        status, quantity, filled, leaves, notional = self.state(event)
        status = b"3" if status == b"C" else status
        details = self.reference(event) + self.fill_details(event.fill)
        # The new booking keeps the event's own ExecID, by which the next amendment will name it.
        self.index += _SIDES_OF_A_TRADE if event.quantity else 0
        voided = last_fields(dataclasses.replace(event, quantity=0))
        self.send(order, order.ref, kind, status, quantity, 0, leaves, 0, b"20=1\x01" + voided + details)
        if event.quantity:
            self.index, booked = index, b"20=0\x01" + last_fields(event) + details
            self.send(order, order.ref, kind, status, quantity, filled, leaves, notional, booked)

    def reject_order(self, request: Fields, why: Refusal, index: int = 0) -> None:
        code, words = _ORDER_REJECTS.get(why.reason, (0, ""))
        extra = b"167=OPT\x01103=%d\x01%b%b" % (code, self.not_a_fill, _worded(words, why))
        self.index = index
        self.without_order(request, _IN_REJECTS, self.exec_id(), b"8", extra)
        self.session.note(f"rejected order {request[11].decode('latin-1')}: {why.text}")
        self.session.board.meters.count_refusal(self.session.name, why)

    def reject_cancel(
        self, route: bytes, request: Fields, order: Order | Outcome | None, why: Refusal
    ) -> None:
        is_replace = request[35] == b"G"
        code, words = _CANCEL_REJECTS.get(why.reason, (2, ""))
        if why.reason is Reason.TOO_LATE and isinstance(order, Outcome) and order.ending is not Ending.FILLED:
            code, words = 2, "TARGET CANCELLED"
        elif why.reason is Reason.SYMBOL and is_replace:
            words = "DON'T REPLACE SYMBOL"
        ids = [(37, b"Unknown" if order is None else b"%d" % order.id), (11, request[11]), (41, request[41])]
        answer = b"39=%b\x01434=%d\x01102=%d\x01" % (_standing(order), 2 if is_replace else 1, code)
        self.session.send_message(b"9", route + codec.join(ids) + answer + _worded(words, why))
        self.session.note(f"rejected request {request[11].decode('latin-1')}: {why.text}")
        self.session.board.meters.count_refusal(self.session.name, why)

    def _carried_over(self, event: CarriedOver) -> None:
        order = event.order
        day = b"378=1\x01424=%d\x01425=0\x01426=0\x01" % order.leaves
        self._as_it_stands(order, order.ref, b"D", order_status(order), day)

    def _pending(self, event: CancelPending) -> None:
        if event.request_ref is not None:
            self._as_it_stands(event.order, event.request_ref, b"6", b"6", _original(event.order))

    def _too_late(self, event: CancelTooLate) -> None:
        if event.request_ref is None:
            return
        order = event.order
        route = codec.join(kept(order.memo, DICTIONARY.header.members))
        request = {35: b"F", 11: _encoded(event.request_ref), 41: _encoded(order.ref)}
        self.reject_cancel(
            route, request, order, Refusal(Reason.TOO_LATE, "the away market filled the order")
        )

    def _self_trade_prevented(self, event: SelfTradePrevented) -> None:
        """ISE has no ExecRestatementReason for a smaller size."""
        order, leaves, filled = event.order, event.leaves, event.filled
        extra = self.not_a_fill + text_field(f"self-trade prevention took off {event.quantity}")
        if leaves:
            status = b"1" if filled else b"0"
            self.send(order, order.ref, b"D", status, filled + leaves, filled, leaves, event.notional, extra)
        else:
            extra += _original(order)
            self.send(order, order.ref, b"4", b"4", order.quantity, filled, 0, event.notional, extra)

    def _as_it_stands(self, order: Order, ref: Ref, exec_type: bytes, status: bytes, extra: bytes) -> None:
        state = order.quantity, order.filled, order.leaves, order.notional
        self.send(order, ref, exec_type, status, *state, self.not_a_fill + extra)
