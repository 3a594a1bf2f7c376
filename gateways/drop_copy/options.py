"""Copies in ISE's FIX, and in Cboe's."""

from msgspec import structs

from exchange.events import Filled
from exchange.options.series import Series
from exchange.orders.order import Order
from exchange.terms import Role
from gateways.cboe import terms as cboe
from gateways.cboe.fills import capacity_letter
from gateways.cboe.requests import OrderRequest, pack, recall
from gateways.cboe.series import in_base
from gateways.drop_copy.copier import Copier, entered_by, legible, ord_type, plain_terms
from gateways.fix import codec
from gateways.fix.cboe import desk as cboe_desk
from gateways.fix.cboe.reports import CboeReporter
from gateways.fix.cboe.table import ECHOED_TAGS
from gateways.fix.codec import Fields, price_value
from gateways.fix.ise import terms as ise
from gateways.fix.ise.reports import IseReporter
from gateways.fix.ise.table import DICTIONARY as ISE
from gateways.fix.reports import SIDE_CODES, kept
from gateways.fix.session import Desk, FixSession
from gateways.fix.validation import Fault, RejectReason
from gateways.nasdaq.options import cross_and_match_ids
from gateways.otto import messages as otto
from gateways.session import Session
from gateways.ticket.session import TicketSession

_ISE_TIMES_IN_FORCE = {each: code for code, each in ise.TIMES_IN_FORCE.items()}
_ISE_CAPACITIES = {each: code for code, each in ise.CAPACITIES.items()}
_ISE_BODY = ISE.messages[b"8"].members
_FROM_OTTO = {1: "CustAcct", 76: "OCCAccount", 439: "CMTA", 440: "ClearingAccount"}

_CBOE_TIMES_IN_FORCE = {each: code for code, each in cboe.TIMES_IN_FORCE.items()}
_MODIFY_SEQUENCE_DIGITS = 2


class IseCopier(Copier):
    def __init__(self, session: FixSession) -> None:
        super().__init__(session)
        self.reporter = IseReporter(session, self)

    def memo(self, order: Order, origin: Session, fill: Filled | None) -> bytes:
        if isinstance(origin, FixSession):
            fields = dict(kept(order.memo, _ISE_BODY))
        else:
            fields = _on_ise(order, self.floor.venues[order.venue].books[order.symbol].series)
        if origin.port.protocol == "otto":
            fields |= _from_otto(order)
        if fill is not None:
            fields[527] = b"%d" % cross_and_match_ids(fill)[1]
        return self.header(order, entered_by(origin)) + codec.join(fields.items())


class CboeCopier(Copier):
    def __init__(self, session: FixSession) -> None:
        super().__init__(session)
        self.reporter = CboeReporter(session, self)

    def logon_objection(self, fields: Fields) -> str | None:
        return cboe_desk.sub_id_objection(self.session.login, fields)

    def refuse(self, desk: Desk, fields: Fields, text: str) -> None:
        """Cboe has no Business Message Reject."""
        self.session.reject(fields, Fault(RejectReason.INVALID_MSG_TYPE, None, text))

    def memo(self, order: Order, origin: Session, fill: Filled | None) -> bytes:
        has_request = order.terms.role is not Role.BULK and not isinstance(origin, TicketSession)
        request = recall(order) if has_request else _as_request(order)
        fields, series = _echoes(request), self.floor.venues[order.venue].books[order.symbol].series
        if isinstance(origin, FixSession):
            fields |= kept(request.wire, ECHOED_TAGS)
        # By its OSI name, even where the order used Cboe's own symbol.
        fields |= _option(series) | {200: f"{series.expiry:%Y%m}".encode(), 205: b"%02d" % series.expiry.day}
        fields[9617] = in_base(request.modifies, 36, _MODIFY_SEQUENCE_DIGITS).encode()
        fields[9688] = legible(origin.login.name)
        if not isinstance(origin, TicketSession):
            fields[9689] = origin.login.sub_id.encode()
        header = self.header(order, {50: b"TEST", 57: self.session.login.sub_id.encode()})
        return pack(structs.replace(request, wire=header + codec.join(fields.items())))


def _option(series: Series) -> Fields:
    put_or_call = b"1" if series.is_call else b"0"
    return {55: series.underlying.encode(), 167: b"OPT", 201: put_or_call, 202: price_value(series.strike)}


def _on_ise(order: Order, series: Series) -> Fields:
    """OpenClose is required, and only OTTO states it."""
    terms = order.terms
    assert terms.capacity is not None
    fields = plain_terms(order) | _option(series) | {541: f"{series.expiry:%Y%m%d}".encode(), 77: b"O"}
    fields |= {59: _ISE_TIMES_IN_FORCE[order.time_in_force], 204: _ISE_CAPACITIES[terms.capacity]}
    if terms.all_or_none or terms.intermarket_sweep:
        fields[18] = b"G" if terms.all_or_none else b"f"
    if terms.stop_price is not None:
        fields[99] = price_value(terms.stop_price)
    if terms.good_till is not None:
        fields[432] = f"{terms.good_till:%Y%m%d}".encode()
    return fields


def _from_otto(order: Order) -> Fields:
    memo = otto.MEMO.decode(order.memo)
    fields = {tag: legible(str(memo[name])) for tag, name in _FROM_OTTO.items() if memo[name]}
    # OTTO gives an order a new id at each replace, and FIX keeps the first.
    ids = {198: b"%d" % (order.revision or order.id)}
    return fields | ids | {77: b"O" if int(memo["PositionEffectMask"]) & 1 else b"C"}


def _as_request(order: Order) -> OrderRequest:
    """Of a quote, or of an order from the ticket."""
    terms = order.terms
    return OrderRequest(
        str(order.ref),
        order.symbol,
        SIDE_CODES[order.side].decode(),
        order.quantity,
        capacity_letter(order),
        price=order.price,
        ord_type=ord_type(order).decode(),
        time_in_force=_CBOE_TIMES_IN_FORCE[order.time_in_force],
        exec_inst="G" if terms.all_or_none else "f" if terms.intermarket_sweep else "",
        stop_price=terms.stop_price,
        expire_ns=terms.expires_ns,
        max_floor=terms.reserve.max_floor if terms.reserve else 0,
    )


def _echoes(request: OrderRequest) -> Fields:
    stated = {
        1: request.account,
        18: request.exec_inst,
        47: request.capacity,
        54: request.side,
        77: request.open_close,
        439: str(request.cmta_number or ""),
        440: request.clearing_account,
        7933: request.routing_firm,
        9324: request.clearing_optional_data,
    }
    return {tag: legible(value) for tag, value in stated.items() if value}
