"""Execution Reports and rejects, as each FIX version wants them."""

from collections.abc import Callable, Container
from typing import Any, Protocol

from mypy_extensions import mypyc_attr

from exchange.commands import CancelReason
from exchange.events import (
    Accepted,
    Cancelled,
    Filled,
    OrderEvent,
    Rejected,
    Replaced,
    SelfTradePrevented,
    TradeAmended,
)
from exchange.floor import Floor
from exchange.orders.order import Order
from exchange.orders.outcome import Ending, Outcome
from exchange.prices import average_price
from exchange.refusal import Reason
from gateways.fix import codec, timestamps
from gateways.fix.codec import Fields, Pairs, price_value, text_field
from gateways.fix.session import FixSession
from gateways.fix.standard import FIX42
from gateways.fix.terms import SIDES

SIDE_CODES = {side: code for code, side in SIDES.items()}
_ENDINGS = {Ending.FILLED: b"2", Ending.CANCELLED: b"4", Ending.EXPIRED: b"C"}

# OrdRejReason (103) and CxlRejReason (102). Whatever is not here is "other": see the Text.
_ORDER_REJECTS_42 = {Reason.SYMBOL: 1, Reason.HALTED: 2, Reason.LIMIT_REACHED: 3, Reason.DUPLICATE: 6}
_ORDER_REJECTS_44 = _ORDER_REJECTS_42 | {
    Reason.NOT_OFFERED: 11,
    Reason.QUANTITY: 13,
    Reason.MINIMUM_QUANTITY: 13,
}
_CANCEL_REJECTS_42 = {Reason.TOO_LATE: 0, Reason.UNKNOWN_ORDER: 1}
_CANCEL_REJECTS_44 = _CANCEL_REJECTS_42 | {Reason.DUPLICATE: 6}

_TRANSACT_TIME = timestamps.Stamp()
_EXPIRED = CancelReason.EXPIRED
_NO_ORDER = b"NONE"
_IN_REJECTS = (11, 1, 55, 54, 38, 44)


def _status(leaves: int, filled: int) -> bytes:
    return b"2" if not leaves else b"1" if filled else b"0"


def order_status(order: Order | Outcome | None) -> bytes:
    if order is None:
        return b"8"
    return _ENDINGS[order.ending] if isinstance(order, Outcome) else _status(order.leaves, order.filled)


def kept(memo: bytes, tags: Container[int]) -> Pairs:
    return [pair for pair in codec.pairs(memo) if pair[0] in tags]


def fill_type(fill: Filled) -> bytes:
    return b"1" if fill.leaves else b"2"


def last_fields(event: TradeAmended) -> bytes:
    quantity, price = (
        (event.quantity, event.price) if event.quantity else (event.old_quantity, event.old_price)
    )
    return b"32=%d\x0131=%b\x01" % (quantity, price_value(price))


def _average(notional: int, filled: int) -> bytes:
    return price_value(average_price(notional, filled)) if filled else b"0"


def _text(ref: int | str) -> bytes:
    return ref.encode("latin-1") if isinstance(ref, str) else b"%d" % ref


class Moment(Protocol):
    """The command in hand: the switchboard's latest, or an earlier one that a drop copy has reached."""

    @property
    def floor(self) -> Floor: ...

    @property
    def market_ns(self) -> int: ...


@mypyc_attr(allow_interpreted_subclasses=True)
class Reporter:
    """An order's memo is its route back and the fields that every report repeats."""

    def __init__(self, session: FixSession, moment: Moment | None = None) -> None:
        self.session = session
        self.moment: Moment = moment or session.board
        self._past = moment  # `moment` again: compiled, a call through a Protocol is slow
        self._is_42 = session.begin_string == FIX42
        # In 4.2 every report has an ExecTransType, and all but a status have a last size and price.
        self.not_a_fill = b"20=0\x0132=0\x0131=0\x01" if self._is_42 else b""
        self.index = 0
        # For the rarer events, to which a dialect adds.
        self.writers: dict[type[OrderEvent], Callable[[Any], None]] = {
            Replaced: self._replaced,
            SelfTradePrevented: self._prevented,
            TradeAmended: self.amended,
        }

    def report(self, event: OrderEvent, index: int) -> None:
        self.index = index
        if isinstance(event, Accepted):
            self._accepted(event)
        elif isinstance(event, Cancelled):
            self._cancelled(event)
        elif isinstance(event, Filled):
            self._filled(event)
        elif (writer := self.writers.get(type(event))) is not None:
            writer(event)

    def fill_details(self, event: Filled) -> bytes:
        return b"" if self._is_42 else b"527=%d\x01851=%d\x01" % (event.match_id, 1 if event.resting else 2)

    def cancel_details(self, event: Cancelled) -> tuple[bytes, bytes]:
        """The ExecType, and the fields that say why and at whose request."""
        original = b"" if event.request_ref is None else b"41=%b\x01" % _text(event.order.ref)
        return b"C" if event.reason is _EXPIRED else b"4", text_field(event.text) + original

    def amended(self, event: TradeAmended) -> None:
        """A bust repeats the size and price that it voids, and a correction has the new ones."""
        if self._is_42:
            kind, extra = fill_type(event.fill), b"20=2\x01" if event.quantity else b"20=1\x01"
        else:
            kind, extra = b"G" if event.quantity else b"H", b""
        extra += self.reference(event) + last_fields(event) + self.fill_details(event.fill)
        self.send(event.order, event.order.ref, kind, *self.state(event), extra)

    def reference(self, event: TradeAmended) -> bytes:
        """ExecRefID, which names the fill or else its latest correction."""
        if event.previous_sequence:
            return b"19=%d-%d\x01" % (event.previous_sequence, self.index)
        return b"19=%d-%d\x01" % (event.fill_sequence, event.fill_index)

    def state(self, event: TradeAmended) -> tuple[bytes, int, int, int, int]:
        """The order's status, quantity, fills, leaves and notional."""
        now, leaves = (event.order, event.order.leaves) if event.outcome is None else (event.outcome, 0)
        return order_status(now), now.quantity, now.filled, leaves, now.notional

    def order_rejected(self, request: Fields, rejected: Rejected) -> None:
        codes, other = (_ORDER_REJECTS_42, 0) if self._is_42 else (_ORDER_REJECTS_44, 99)
        extra = b"103=%d\x01%b%b" % (
            codes.get(rejected.reason, other),
            self.not_a_fill,
            text_field(rejected.text),
        )
        self.index = 0
        self.without_order(request, _IN_REJECTS, self.exec_id(), b"8", extra)
        self.session.note(f"rejected order {request[11].decode('latin-1')}: {rejected.text}")
        self.session.board.meters.count_refusal(self.session.name, rejected)

    def cancel_rejected(self, request: Fields, order: Order | Outcome | None, rejected: Rejected) -> None:
        codes, other = (_CANCEL_REJECTS_42, 2) if self._is_42 else (_CANCEL_REJECTS_44, 99)
        body = b"37=%b\x0111=%b\x0141=%b\x0139=%b\x01434=%d\x01102=%d\x01" % (
            _NO_ORDER if order is None else b"%d" % order.id,
            request[11],
            request[41],
            order_status(order),
            1 if request[35] == b"F" else 2,
            codes.get(rejected.reason, other),
        )
        self.session.send_message(b"9", self.session.route(request) + body + text_field(rejected.text))
        self.session.board.meters.count_refusal(self.session.name, rejected)
        # Losing the race to a fill is everyday business.
        if rejected.reason is not Reason.TOO_LATE:
            self.session.note(f"rejected request {request[11].decode('latin-1')}: {rejected.text}")

    def mass_cancel_answered(self, request: Fields, count: int, rejected: Rejected | None) -> None:
        sequence = self.moment.floor.sequence
        body = codec.join((tag, request[tag]) for tag in (11, 530, 55, 54) if tag in request)
        body += b"37=MC%d\x0160=%b\x01" % (sequence, self.now())
        if rejected is None:
            body += b"531=%b\x01533=%d\x01" % (request[530], count)
        else:
            body += b"531=0\x01532=%d\x01%b" % (rejected.reason is Reason.SYMBOL, text_field(rejected.text))
        self.session.send_message(b"r", self.session.route(request) + body)
        if rejected is not None:
            self.session.note(f"rejected mass cancel {request[11].decode('latin-1')}: {rejected.text}")
            self.session.board.meters.count_refusal(self.session.name, rejected)

    def status(self, request: Fields, order: Order | Outcome | None) -> None:
        """FIX gives a status report the ExecID 0."""
        status = order_status(order)
        exec_type, extra = (status, b"20=3\x01") if self._is_42 else (b"I", b"")
        if 790 in request and not self._is_42:
            extra += b"790=%b\x01" % request[790]
        if order is None:
            text = text_field(f"this session has no order {request[11].decode('latin-1')}")
            self.without_order(request, _IN_REJECTS, b"0", exec_type, b"%b103=5\x01%b" % (extra, text))
            return
        if isinstance(order, Order):
            memo, ref, leaves = order.memo, _text(order.ref), order.leaves
        else:
            names = codec.join([(55, order.symbol.encode()), (54, SIDE_CODES[order.side])])
            memo, ref, leaves = self.session.route(request) + names, request[11], 0
        head = b"%b37=%d\x0111=%b\x0117=0\x01150=%b\x0139=%b\x01" % (memo, order.id, ref, exec_type, status)
        self._finish(head, order.quantity, order.filled, leaves, order.notional, extra)

    def _accepted(self, event: Accepted) -> None:
        self.send(
            event.order, event.order.ref, b"0", b"0", event.quantity, 0, event.quantity, 0, self.not_a_fill
        )

    def _replaced(self, event: Replaced) -> None:
        order, leaves, filled = event.order, event.leaves, event.filled
        status = b"5" if self._is_42 and not filled else _status(leaves, filled)
        extra = b"41=%b\x01%b" % (_text(event.previous_ref), self.not_a_fill)
        self.send(order, order.ref, b"5", status, filled + leaves, filled, leaves, event.notional, extra)

    def _filled(self, event: Filled) -> None:
        order, leaves, filled = event.order, event.leaves, event.filled
        status = b"1" if leaves else b"2"
        extra = b"32=%d\x0131=%b\x01" % (event.quantity, price_value(event.price))
        exec_type, extra = (status, extra + b"20=0\x01") if self._is_42 else (b"F", extra)
        extra += self.fill_details(event)
        self.send(order, order.ref, exec_type, status, filled + leaves, filled, leaves, event.notional, extra)

    def _cancelled(self, event: Cancelled) -> None:
        order = event.order
        code, details = self.cancel_details(event)
        extra = self.not_a_fill + details
        ref = event.request_ref or order.ref
        self.send(order, ref, code, code, order.quantity, order.filled, 0, order.notional, extra)

    def _prevented(self, event: SelfTradePrevented) -> None:
        order, leaves, filled = event.order, event.leaves, event.filled
        extra = self.not_a_fill + text_field(f"self-trade prevention took off {event.quantity}")
        if leaves:
            status, extra = _status(leaves, filled), extra + b"378=5\x01"
            self.send(order, order.ref, b"D", status, filled + leaves, filled, leaves, event.notional, extra)
        else:
            self.send(order, order.ref, b"4", b"4", order.quantity, filled, 0, event.notional, extra)

    def send(
        self,
        order: Order,
        ref: int | str,
        exec_type: bytes,
        status: bytes,
        quantity: int,
        filled: int,
        leaves: int,
        notional: int,
        extra: bytes,
    ) -> None:
        names = b"%b37=%d\x0111=%b\x0117=%b\x01150=%b\x0139=%b\x01" % (
            order.memo,
            order.id,
            _text(ref),
            self.exec_id(),
            exec_type,
            status,
        )
        self._finish(names, quantity, filled, leaves, notional, extra)

    def _finish(
        self, head: bytes, quantity: int, filled: int, leaves: int, notional: int, extra: bytes
    ) -> None:
        report = b"%b38=%d\x0114=%d\x01151=%d\x016=%b\x0160=%b\x01%b" % (
            head,
            quantity,
            filled,
            leaves,
            _average(notional, filled),
            self.now(),
            extra,
        )
        self.session.send_message(b"8", report)

    def without_order(
        self, request: Fields, tags: tuple[int, ...], exec_id: bytes, exec_type: bytes, extra: bytes
    ) -> None:
        repeated = codec.join((tag, request[tag]) for tag in tags if tag in request)
        state = b"37=%b\x0117=%b\x01150=%b\x0139=8\x0114=0\x01151=0\x016=0\x01" % (
            _NO_ORDER,
            exec_id,
            exec_type,
        )
        self.session.send_message(
            b"8", b"%b%b%b60=%b\x01%b" % (self.session.route(request), repeated, state, self.now(), extra)
        )

    def exec_id(self) -> bytes:
        """The command's number and the event's place in it, which no other report has, on any day."""
        floor = self.session.board.floor if self._past is None else self._past.floor
        return b"%d-%d" % (floor.sequence, self.index)

    def now(self) -> bytes:
        return _TRANSACT_TIME.at(self.session.board.market_ns if self._past is None else self._past.market_ns)
