"""Copies in standard FIX, and in Pearl's."""

from exchange.events import Filled
from exchange.orders.order import Order
from exchange.terms import Peg, TimeInForce
from gateways.drop_copy.copier import Copier, entered_by, legible, plain_terms
from gateways.fix import codec, timestamps
from gateways.fix.codec import Fields, price_value
from gateways.fix.pearl import terms as pearl
from gateways.fix.pearl.reports import PearlReporter
from gateways.fix.pearl.table import DICTIONARY as PEARL
from gateways.fix.reports import Reporter, kept
from gateways.fix.session import Desk, FixSession
from gateways.fix.standard import FIX42, PARTIES
from gateways.fix.tables import section
from gateways.ouch import reports as ouch50
from gateways.ouch.v42 import reports as ouch42
from gateways.session import Session

# The two versions refuse each other's tags, and a member may trade in one and be copied in the other.
_IN_BOTH = "1 55 54 40 44 59 18 110 111"
_IN_42 = frozenset(section(f"{_IN_BOTH} 47 76 109").tags())
_IN_44 = frozenset(section(f"{_IN_BOTH} 526 528 {PARTIES}").tags())
_IMMEDIATE = {TimeInForce.IOC: b"3", TimeInForce.FOK: b"4"}
_CAPACITIES = (b"A", b"P", b"R")

_PEARL_TIMES_IN_FORCE = {each: code for code, each in pearl.TIMES_IN_FORCE.items()}
_PEARL_ROUTING = {each: code for code, each in pearl.ROUTING.items()}
_PEARL_PEGS = {Peg.MIDPOINT: b"M", Peg.PRIMARY: b"R"}
_PEARL_BODY = PEARL.messages[b"8"].members


class StandardCopier(Copier):
    def __init__(self, session: FixSession) -> None:
        super().__init__(session)
        self.reporter = Reporter(session, self)
        self._is_42 = session.begin_string == FIX42

    def memo(self, order: Order, origin: Session, fill: Filled | None) -> bytes:
        if isinstance(origin, FixSession):
            pairs = kept(order.memo, _IN_42 if self._is_42 else _IN_44)
        else:
            pairs = list(self._foreign(order, origin).items())
        if not self._is_42:
            pairs.append((797, b"Y"))
        elif fill is not None:
            # FIX 4.2 has no tag for a trade's id, and ComplianceID comes nearest.
            pairs.append((376, b"%d" % fill.match_id))
        return self.header(order, entered_by(origin)) + codec.join(pairs)

    def _foreign(self, order: Order, origin: Session) -> Fields:
        fields = _equity_terms(order) | {59: _IMMEDIATE.get(order.time_in_force, b"0")}
        if order.terms.hidden:
            fields[111] = b"0"
        if order.terms.post_only:
            fields[18] = b"6"
        capacity, label = _from_ouch(order, origin)
        if capacity in _CAPACITIES:
            fields[47 if self._is_42 else 528] = capacity
        if label.strip() and not self._is_42:
            fields[526] = legible(label)
        return fields


class PearlCopier(Copier):
    ignores_encrypt_method = True

    def __init__(self, session: FixSession) -> None:
        super().__init__(session)
        self.reporter = PearlReporter(session, self)

    def logon_objection(self, fields: Fields) -> str | None:
        return pearl.logon_objection(fields)

    def refuse(self, desk: Desk, fields: Fields, text: str) -> None:
        """Pearl's reject always has an environment and an id."""
        super().refuse(desk, {57: b"TEST", 11: fields[34]} | fields, text)

    def memo(self, order: Order, origin: Session, fill: Filled | None) -> bytes:
        is_fix = isinstance(origin, FixSession)
        route = {50: b"TEST"} | dict(kept(order.memo, (50, 129)) if is_fix else [])
        pairs = kept(order.memo, _PEARL_BODY) if is_fix else _on_pearl(order, origin).items()
        # Pearl calls its FIX interface FOI, and its binary one MEO.
        interface = b"FOI" if is_fix else b"MEO" if origin.port.venue else b"WEB"
        source = [
            (9687, interface + b"-" + legible(origin.login.member or "")),
            (9688, legible(origin.login.name)),
        ]
        return self.header(order, route) + codec.join([*pairs, *source])


def _equity_terms(order: Order) -> Fields:
    minimum = order.terms.minimum_quantity
    return plain_terms(order) | ({110: b"%d" % minimum} if minimum else {})


def _on_pearl(order: Order, origin: Session) -> Fields:
    terms = order.terms
    fields = _equity_terms(order) | {59: _PEARL_TIMES_IN_FORCE[order.time_in_force]}
    fields |= pearl.DEFAULTS | {9303: _PEARL_ROUTING[terms.routing], 9479: b"N" if order.hidden else b"Y"}
    if terms.peg is not None:
        letter = _PEARL_PEGS[terms.peg]
        fields |= {40: b"P", 18: letter.lower() if terms.idle_when_locked else letter}
    elif terms.intermarket_sweep:
        fields[18] = b"f"
    if terms.peg_offset:
        fields[211] = price_value(terms.peg_offset)
    if terms.post_only:
        fields[76] = b"PO"
    if terms.expires_ns:
        fields[126] = timestamps.write(terms.expires_ns)
    if (capacity := _from_ouch(order, origin)[0]) in _CAPACITIES:
        fields[528] = capacity
    return fields


def _from_ouch(order: Order, origin: Session) -> tuple[bytes, bytes]:
    """The Capacity, and OUCH 5.0's ClOrdID, which is only a label. The ticket has neither."""
    if origin.port.protocol == "ouch50":
        _, _, capacity, _, label = ouch50.MEMO.unpack_from(order.memo)
        return capacity, label
    return ouch42.MEMO.unpack(order.memo)[2] if origin.port.protocol == "ouch42" else b"", b""
