"""Where Pearl's reports differ from standard FIX 4.2."""

from exchange import nbbo
from exchange.events import (
    Cancelled,
    CancelPending,
    CancelTooLate,
    Filled,
    Liquidity,
    Refilled,
    Rejected,
    Repriced,
    TradeAmended,
)
from exchange.orders.order import Order
from exchange.orders.outcome import Ending, Outcome
from exchange.orders.standing import BOOK
from exchange.refusal import Reason
from exchange.terms import AuctionKind, Ref
from gateways.fix import codec, timestamps
from gateways.fix.codec import Fields, price_value, text_field
from gateways.fix.pearl.table import DICTIONARY
from gateways.fix.reports import Moment, Reporter, kept, last_fields, order_status
from gateways.fix.session import FixSession

# There is no AvgPx.
_REPORT = b"%b37=%d\x0111=%b\x0117=%d-%d\x01150=%b\x0139=%b\x0138=%d\x0114=%d\x01151=%d\x0160=%b\x01%b"
_REJECTED = b"37=0\x0117=%b\x0120=0\x01150=8\x0139=8\x0114=0\x01151=0\x0160=%b\x01103=%d\x01"
_AMENDED = b"%b20=%d\x0117=%b\x019021=%d\x0137=%d\x0111=%b\x0142=%b\x0160=%b\x01%b"
_IN_AMENDED = frozenset((*DICTIONARY.header.tags(), *DICTIONARY.messages[b"UCC"].tags()))
_IN_REJECTS = (11, 55, 54, 38, 40, 44, 59, 528, 1)
# TradeLiquidityIndicator (9730). A routed fill also names the away market, which goes by Nasdaq's MIC.
_SOURCES: dict[object, bytes] = {AuctionKind.OPENING: b"O", Liquidity.ROUTED: b"X\x01382=1\x01375=XNAS"}
_NBBO_ROLES = {nbbo.NbboRole.SETTER: b"Y", nbbo.NbboRole.JOINER: b"F", None: b"N"}

# OrdRejReason (103) and CxlRejReason (102). Whatever is not here is "see the Text".
_ORDER_REJECTS = {Reason.SYMBOL: 1, Reason.CLOSED: 2, Reason.DUPLICATE: 6}
_CANCEL_REJECTS = {Reason.TOO_LATE: 0, Reason.UNKNOWN_ORDER: 1, Reason.PENDING: 3}


def _encoded(ref: Ref) -> bytes:
    return str(ref).encode("latin-1")


def _standing(order: Order | Outcome | None) -> bytes:
    if isinstance(order, Order) and order.leaves and order.pending_cancel is not None:
        return b"6"
    return b"4" if isinstance(order, Outcome) and order.ending is Ending.EXPIRED else order_status(order)


class PearlReporter(Reporter):
    def __init__(self, session: FixSession, moment: Moment | None = None) -> None:
        super().__init__(session, moment)
        self.not_a_fill = b"20=0\x01"
        self.writers |= {
            Repriced: self._repriced,
            Refilled: self._refilled,
            CancelPending: self._pending,
            CancelTooLate: self._too_late,
        }

    def fill_details(self, event: Filled) -> bytes:
        liquidity = _SOURCES.get(event.source) or (b"A" if event.resting else b"R")
        return b"1003=%d\x019730=%b\x01" % (event.match_id, liquidity)

    def cancel_details(self, event: Cancelled) -> tuple[bytes, bytes]:
        """An order that expires is cancelled like any other."""
        return b"4", super().cancel_details(event)[1]

    def amended(self, event: TradeAmended) -> None:
        order = event.fill.order
        message = _AMENDED % (
            codec.join(kept(order.memo + self.fill_details(event.fill), _IN_AMENDED)),
            2 if event.quantity else 1,
            self.exec_id(),
            event.amendment,
            order.id,
            _encoded(order.ref),
            timestamps.write(event.fill_ns),
            self.now(),
            last_fields(event),
        )
        self.session.send_message(b"UCC", message)

    def order_rejected(self, request: Fields, rejected: Rejected) -> None:
        self.index = 0
        repeated = codec.join((tag, request[tag]) for tag in _IN_REJECTS if tag in request)
        state = _REJECTED % (self.exec_id(), self.now(), _ORDER_REJECTS.get(rejected.reason, 0))
        self.session.send_message(
            b"8", self.session.route(request) + repeated + state + text_field(rejected.text)
        )
        self.session.note(f"rejected order {request[11].decode('latin-1')}: {rejected.text}")
        self.session.board.meters.count_refusal(self.session.name, rejected)

    def cancel_rejected(self, request: Fields, order: Order | Outcome | None, rejected: Rejected) -> None:
        self._refuse(self.session.route(request), request, order, rejected)

    def send(
        self,
        order: Order,
        ref: Ref,
        exec_type: bytes,
        status: bytes,
        quantity: int,
        filled: int,
        leaves: int,
        notional: int,
        extra: bytes,
    ) -> None:
        # An arriving reserve order draws its display, and no replenishment tells of that.
        if order.shown and exec_type in (b"0", b"5") and order.place is BOOK and order.leaves == leaves:
            extra += b"1138=%d\x01" % order.displayed
        moment = self.moment
        # The ExecID and the time are spelt out: two more calls would show in the order rate.
        report = _REPORT % (
            order.memo,
            order.id,
            str(ref).encode("latin-1"),
            moment.floor.sequence,
            self.index,
            exec_type,
            status,
            quantity,
            filled,
            leaves,
            timestamps.write(moment.market_ns),
            extra,
        )
        self.session.send_message(b"8", report)

    def _repriced(self, event: Repriced) -> None:
        order = event.order
        role = nbbo.role(self.moment.floor.venues[order.venue].books[order.symbol], order)
        working = b"9690=%b\x01" % price_value(event.working) if event.working else b""
        self._restate(
            event, b"378=3\x01%b9484=%b\x01%b" % (working, _NBBO_ROLES[role], text_field(event.why))
        )

    def _refilled(self, event: Refilled) -> None:
        self._restate(event, b"378=6\x011138=%d\x01198=%d\x01" % (event.shown, event.display_id))

    def _restate(self, event: Repriced | Refilled, details: bytes) -> None:
        order, filled, leaves = event.order, event.filled, event.leaves
        status, extra = b"1" if filled else b"0", self.not_a_fill + details
        self.send(order, order.ref, b"D", status, filled + leaves, filled, leaves, event.notional, extra)

    def _pending(self, event: CancelPending) -> None:
        if event.request_ref is not None:
            order = event.order
            state = order.quantity, order.filled, order.leaves, order.notional
            extra = b"%b41=%b\x01" % (self.not_a_fill, _encoded(order.ref))
            self.send(order, event.request_ref, b"6", b"6", *state, extra)

    def _too_late(self, event: CancelTooLate) -> None:
        if event.request_ref is not None:
            order, header = event.order, self.session.dictionary.header.members
            route = codec.join(kept(order.memo, header))
            request = {35: b"F", 11: _encoded(event.request_ref), 41: _encoded(order.ref)}
            self._refuse(route, request, order, Rejected(Reason.TOO_LATE, "the away market filled the order"))

    def _refuse(self, route: bytes, request: Fields, order: Order | Outcome | None, why: Rejected) -> None:
        names = codec.join((tag, request[tag]) for tag in (11, 41) if tag in request)
        answer = b"37=%d\x0139=%b\x01434=%d\x01102=%d\x01" % (
            order.id if order else 0,
            _standing(order),
            1 if request[35] == b"F" else 2,
            _CANCEL_REJECTS.get(why.reason, 2),
        )
        self.session.send_message(b"9", route + names + answer + text_field(why.text))
        self.session.board.meters.count_refusal(self.session.name, why)
        # Losing the race to a fill is everyday business.
        if why.reason is not Reason.TOO_LATE:
            self.session.note(f"rejected request {request[11].decode('latin-1')}: {why.text}")
