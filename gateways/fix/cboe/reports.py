"""Execution Reports on an order that was accepted."""

from collections.abc import Callable
from typing import Any

from exchange import nbbo
from exchange.events import (
    Accepted,
    Cancelled,
    CarriedOver,
    Filled,
    OrderEvent,
    Refilled,
    Replaced,
    Repriced,
    SelfTradePrevented,
    TradeAmended,
)
from exchange.orders.order import Order
from exchange.orders.standing import BOOK
from exchange.prices import average_price
from exchange.terms import Ref
from gateways.cboe import reasons
from gateways.cboe.fills import fill_details
from gateways.cboe.requests import OrderRequest, recall
from gateways.cboe.series import in_base
from gateways.fix import codec, timestamps
from gateways.fix.cboe.table import DICTIONARY
from gateways.fix.codec import price_value, text_field
from gateways.fix.reports import Moment, kept
from gateways.fix.session import FixSession

NOT_A_FILL = b"20=0\x0132=0\x0131=0\x01"

_REPORT = b"%b37=%d\x0111=%b\x0117=%b\x01150=%b\x0139=%b\x0138=%d\x0114=%d\x01151=%d\x016=%b\x0160=%b\x01%b%b"
_EXEC_ID_DIGITS = 9
_IN_AMENDED = frozenset((*DICTIONARY.header.tags(), *DICTIONARY.messages[b"UCC"].tags()))

# An event that gives the order's leaves, fills and notional at its own moment.
_Progress = Replaced | Filled | Repriced | Refilled | SelfTradePrevented


def lettered(letter: str, subreason: str, text: str) -> bytes:
    """Text (58), of which a client should read only the letter, and any subreason."""
    words = text_field(f"{letter}: {text or reasons.MEANINGS[letter]}")
    return words + (b"22058=%b\x01" % subreason.encode() if subreason else b"")


def encoded(ref: Ref) -> bytes:
    return str(ref).encode("latin-1")


def exec_id(moment: Moment, index: int) -> bytes:
    """Of any report but a fill: the command's number, and the event's place in it."""
    return b"%d-%d" % (moment.floor.sequence, index)


def _status(leaves: int, filled: int) -> bytes:
    return b"2" if not leaves else b"1" if filled else b"0"


def _terms(request: OrderRequest) -> bytes:
    """The echoes that a replace or an override can change."""
    terms = b"59=%b\x01" % request.time_in_force.encode()
    if request.price is not None:
        terms += b"44=%b\x01" % price_value(request.price)
    if request.stop_price is not None:
        terms += b"99=%b\x01" % price_value(request.stop_price)
    if request.expire_ns:
        terms += b"126=%b\x01" % timestamps.write(request.expire_ns)
    if request.max_floor:
        terms += b"111=%d\x01" % request.max_floor
    if request.display_range:
        terms += b"8020=%d\x01" % request.display_range
    return terms


def _resting_prices(order: Order) -> bytes:
    if order.place is not BOOK:
        return b""
    return b"9690=%b\x019691=%b\x01" % (
        price_value(order.working),
        price_value(order.shown_at or order.working),
    )


class CboeReporter:
    def __init__(self, session: FixSession, moment: Moment | None = None) -> None:
        """With a moment it serves a drop copy, which hears of each cancel whatever a purge asks for."""
        self._session = session
        self._moment = moment or session.board
        self._is_copy = moment is not None
        self._index = 0
        self._writers: dict[type[OrderEvent], Callable[[Any], None]] = {
            Accepted: self._accepted,
            Replaced: self._replaced,
            Filled: self._filled,
            Cancelled: self._cancelled,
            Repriced: self._repriced,
            Refilled: self._refilled,
            SelfTradePrevented: self._prevented,
            CarriedOver: self._carried_over,
            TradeAmended: self._amended,
        }

    def report(self, event: OrderEvent, index: int) -> None:
        self._index = index
        if (writer := self._writers.get(type(event))) is not None:
            writer(event)

    def _accepted(self, event: Accepted) -> None:
        order = event.order
        extra = NOT_A_FILL + _resting_prices(order)
        if order.place is BOOK:
            role = nbbo.role(self._moment.floor.venues[order.venue].books[order.symbol], order)
            extra += b"9730=AS\x01" if role is nbbo.NbboRole.SETTER else b"9730=A\x01"
        self._send(order, b"0", b"0", (event.quantity, 0, event.quantity, 0), extra)

    def _replaced(self, event: Replaced) -> None:
        extra = b"41=%b\x01%b%b" % (encoded(event.previous_ref), NOT_A_FILL, _resting_prices(event.order))
        self._progress(event, b"5", extra, status=None if event.filled else b"5")

    def _filled(self, event: Filled) -> None:
        venue = self._moment.floor.venues[event.order.venue]
        fill = fill_details(venue, event)
        details = {
            9730: fill.liquidity,
            382: "1",
            375: fill.contra_broker,
            337: fill.contra_trader,
            75: f"{venue.clock.trade_date:%Y%m%d}",
            9882: fill.fee_code,
            5937: fill.marketing_fee_code,
            7694: fill.contra_capacity,
        }
        extra = b"20=0\x0132=%d\x0131=%b\x01" % (event.quantity, price_value(event.price))
        extra += codec.join([(tag, value.encode()) for tag, value in details.items() if value])
        fill_id = in_base(fill.exec_id, 36, _EXEC_ID_DIGITS).encode()
        self._progress(event, _status(event.leaves, event.filled), extra, fill_id=fill_id)

    def _cancelled(self, event: Cancelled) -> None:
        if event.purge is not None and not (event.purge.reports_each or self._is_copy):
            return
        extra = NOT_A_FILL + lettered(*reasons.cancel_letters(event), event.text)
        order, request = event.order, event.request_ref
        if request is not None:
            extra += b"41=%b\x01" % encoded(order.ref)
        self._send(order, b"4", b"4", (order.quantity, order.filled, 0, order.notional), extra, request)

    def _repriced(self, event: Repriced) -> None:
        if not event.on_arrival and self._session.login.reports_reprices:
            self._progress(event, b"D", b"%b378=6\x019690=%b\x01" % (NOT_A_FILL, price_value(event.working)))

    def _refilled(self, event: Refilled) -> None:
        why = lettered("r", "", f"the reserve now shows {event.shown}")
        self._progress(event, b"D", b"%b378=4\x01198=%d\x01%b" % (NOT_A_FILL, event.display_id, why))

    def _prevented(self, event: SelfTradePrevented) -> None:
        order = event.order
        extra = b"20=0\x0132=%d\x0131=%b\x01" % (event.trade_quantity, price_value(event.trade_price))
        if event.contra is not None:
            extra += b"198=%d\x01" % event.contra.id
        extra += lettered(reasons.SELF_MATCH, "", f"match prevention took off {event.quantity}")
        if event.leaves:
            self._progress(event, b"D", extra + b"378=5\x01")
        else:
            state = event.filled + event.quantity, event.filled, 0, event.notional
            self._send(order, b"4", b"4", state, extra)

    def _carried_over(self, event: CarriedOver) -> None:
        order = event.order
        extra = b"20=3\x0132=0\x0131=0\x01378=1\x01424=%d\x01425=0\x01426=0\x01" % order.leaves
        state = order.quantity, order.filled, order.leaves, order.notional
        self._send(order, b"D", _status(order.leaves, order.filled), state, extra)

    def _amended(self, event: TradeAmended) -> None:
        """LastShares and LastPx are the fill's, as first reported."""
        fill, order = event.fill, event.fill.order
        details = fill_details(self._moment.floor.venues[order.venue], fill)
        fields = {
            20: b"2" if event.quantity else b"1",
            17: exec_id(self._moment, self._index),
            19: in_base(details.exec_id, 36, _EXEC_ID_DIGITS).encode(),
            11: encoded(order.ref),
            37: b"%d" % order.id,
            32: b"%d" % fill.quantity,
            31: price_value(fill.price),
            9730: details.liquidity.encode(),
            42: timestamps.write(event.fill_ns),
            60: timestamps.write(self._moment.market_ns),
        }
        if event.quantity:
            fields |= {9620: price_value(event.price), 6655: b"%d" % event.quantity}
        self._session.send_message(
            b"UCC", codec.join([*kept(recall(order).wire, _IN_AMENDED), *fields.items()])
        )

    def _progress(
        self,
        event: _Progress,
        exec_type: bytes,
        extra: bytes,
        status: bytes | None = None,
        fill_id: bytes = b"",
    ) -> None:
        leaves, filled = event.leaves, event.filled
        state = filled + leaves, filled, leaves, event.notional
        self._send(event.order, exec_type, status or _status(leaves, filled), state, extra, fill_id=fill_id)

    def _send(
        self,
        order: Order,
        exec_type: bytes,
        status: bytes,
        state: tuple[int, int, int, int],
        extra: bytes,
        ref: Ref | None = None,
        fill_id: bytes = b"",
    ) -> None:
        request = recall(order)
        total, filled, leaves, notional = state
        report = _REPORT % (
            request.wire,
            order.id,
            encoded(ref or order.ref),
            fill_id or exec_id(self._moment, self._index),
            exec_type,
            status,
            request.order_qty(total),
            filled,
            leaves,
            price_value(average_price(notional, filled)) if filled else b"0",
            timestamps.write(self._moment.market_ns),
            _terms(request),
            extra,
        )
        self._session.send_message(b"8", report)
