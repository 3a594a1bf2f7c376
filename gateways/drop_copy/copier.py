"""A copy is what the venue's FIX port would have said of the order, so that port's reporter writes it."""

import dataclasses
from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import Protocol

from exchange.commands import CancelReason
from exchange.events import Cancelled, CancelTooLate, Filled, Modified, OrderEvent, Replaced, TradeAmended
from exchange.floor import Floor
from exchange.orders.order import Order
from exchange.terms import Role
from gateways.fix import codec
from gateways.fix.codec import Fields, price_value
from gateways.fix.reports import SIDE_CODES
from gateways.fix.session import Desk, FixSession
from gateways.session import Session

_UNSUPPORTED_TYPE = 3
_SQF_ID_BYTES = 8


class Writer(Protocol):
    def report(self, event: OrderEvent, index: int) -> None: ...


class Copier(ABC):
    """It is its reporter's moment, since the command in hand may be hours old."""

    ignores_encrypt_method = False
    reporter: Writer

    def __init__(self, session: FixSession) -> None:
        self.session = session
        self.floor = session.board.floor
        self.market_ns = 0

    @abstractmethod
    def memo(self, order: Order, origin: Session, fill: Filled | None) -> bytes:
        """As the dialect's own desk would have written it, with this session's header and the drop tags."""

    def logon_objection(self, fields: Fields) -> str | None:
        return None

    def refuse(self, desk: Desk, fields: Fields, text: str) -> None:
        desk.reject_business(fields, _UNSUPPORTED_TYPE, text, fields.get(11))

    def copy(self, floor: Floor, event: OrderEvent, index: int) -> None:
        # It answers a request, and changes no order.
        if isinstance(event, CancelTooLate):
            return
        self.floor, self.market_ns = floor, floor.market_ns
        self.reporter.report(self._in_dialect(event), index)

    def header(self, order: Order, usual: Mapping[int, bytes]) -> bytes:
        """DeliverToCompID is the identifier that owns the order."""
        logon = dict(codec.pairs(self.session.logon_route))
        return codec.join({**usual, **logon, 128: order.identifier.encode()}.items())

    def _in_dialect(self, event: OrderEvent) -> OrderEvent:
        own, origin = event.order, self.session.board.sessions[event.order.session]
        fill = event.fill if isinstance(event, TradeAmended) else event if isinstance(event, Filled) else None
        order = self._dressed(own, origin, fill)
        match event:
            case Replaced():
                previous = _client_id(dataclasses.replace(own, ref=event.previous_ref), origin)
                return dataclasses.replace(event, order=order, previous_ref=previous)
            case TradeAmended():
                traded = self._dressed(event.fill.order, origin, fill)
                return dataclasses.replace(
                    event, order=order, fill=dataclasses.replace(event.fill, order=traded)
                )
            # FIX changes an order only by replacing it.
            case Modified() | Cancelled() if event.leaves:
                return Replaced(order, order.ref, event.leaves, order.filled, order.notional)
            case Modified():
                return Cancelled(order, 0, 0, CancelReason.REQUESTED, "modified to no more than had traded")
        return dataclasses.replace(event, order=order)

    def _dressed(self, order: Order, origin: Session, fill: Filled | None) -> Order:
        return dataclasses.replace(order, ref=_client_id(order, origin), memo=self.memo(order, origin, fill))


def legible(text: str | bytes) -> bytes:
    """A binary protocol's id may hold any byte, or none. FIX gets such an id in hexadecimal."""
    raw = text.encode("latin-1") if isinstance(text, str) else text
    word = raw.rstrip(b" ")
    return word if word and word.isascii() and word.decode().isprintable() else b"0x" + raw.hex().encode()


def entered_by(origin: Session) -> Fields:
    """The login and the port, for a dialect that has no tags of its own for them."""
    return {115: legible(origin.login.name), 116: legible(origin.port.name)}


def ord_type(order: Order) -> bytes:
    kinds = (b"1", b"2") if order.terms.stop_price is None else (b"3", b"4")
    return kinds[order.price is not None]


def plain_terms(order: Order) -> Fields:
    """What every dialect says alike of an order that came by another protocol."""
    fields, terms = {55: order.symbol.encode(), 54: SIDE_CODES[order.side], 40: ord_type(order)}, order.terms
    if order.price is not None:
        fields[44] = price_value(order.price)
    if terms.reserve is not None:
        fields[111] = b"%d" % terms.reserve.max_floor
    return fields


def _client_id(order: Order, origin: Session) -> str:
    if isinstance(origin, FixSession):
        return str(order.ref)
    if order.terms.role is Role.BULK:
        return legible(order.memo).decode()
    # SQF names no order. Its notifications repeat the MessageID or the QuoteID, with which the memo begins.
    return legible(origin.client_id(order) or order.memo[:_SQF_ID_BYTES]).decode()
