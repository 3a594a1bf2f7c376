"""Cboe's order desk, and that of its purge port."""

from collections.abc import Callable

from exchange.events import CancelTooLate, OrderEvent, Purged, VenueEvent
from exchange.orders.order import Order
from exchange.refusal import Reason, Refusal
from gateways.cboe.port import Port
from gateways.cboe.purge import notices
from gateways.cboe.reasons import LetteredRefusal
from gateways.cboe.requests import OrderRequest, check_id, recall
from gateways.cboe.routing import is_bzx
from gateways.cboe.series import book_named
from gateways.fix import logon
from gateways.fix.cboe import answers, requests
from gateways.fix.cboe.reports import CboeReporter, encoded
from gateways.fix.cboe.requests import name, text
from gateways.fix.cboe.table import DICTIONARY
from gateways.fix.codec import Fields
from gateways.fix.session import Desk, FixSession
from gateways.fix.validation import Fault, RejectReason, shown
from gateways.settings import Login

_ENVIRONMENTS = (b"TEST", b"PROD")
_OSI_TAGS = (200, 205, 201, 202)
_MAX_CROSS_REJECTS = 20

_named = DICTIONARY.name


class CboeDesk(Desk):
    judges_time_of = (b"D",)
    is_purge_port = False

    def __init__(self, session: FixSession) -> None:
        super().__init__(session)
        self._port = Port(session, name, is_purge=self.is_purge_port)
        self._reporter = CboeReporter(session)
        self._sub_ids = {50: session.login.sub_id.encode(), 57: _ENVIRONMENTS[0]}  # until a Logon
        self._handlers: dict[bytes, Callable[[Fields, bytes], None]] = {
            b"D": self._new,
            b"F": self._amend,
            b"G": self._amend,
            b"s": self._refuse_cross,
            b"AB": self._refuse_complex,
        }
        self._unheeded = {kind: self._unheeded_tags(kind) for kind in (b"D", b"F", b"G")}

    def logon_objection(self, fields: Fields) -> str | None:
        if objection := sub_id_objection(self.session.login, fields):
            return objection
        self._sub_ids = {tag: fields[tag] for tag in (50, 57)}
        return None

    def report(self, event: OrderEvent, index: int) -> None:
        if isinstance(event, CancelTooLate):
            answers.reject_late_cancel(self.session, event)
        else:
            self._reporter.report(event, index)

    def hear(self, event: VenueEvent) -> None:
        if isinstance(event, Purged):
            for notice in notices(self.session, event):
                answers.notify(self.session, self._sub_ids, notice)

    def on_message(self, fields: Fields, message: bytes) -> None:
        kind = fields[35]
        if unheeded := fields.keys() & self._unheeded.get(kind, ()):
            fields = {tag: value for tag, value in fields.items() if tag not in unheeded}
        try:
            self._check_sub_ids(fields)
            self._handlers.get(kind, self._refuse_type)(fields, message)
        except Fault as fault:
            self.session.reject(fields, fault)

    def _unheeded_tags(self, kind: bytes) -> frozenset[int]:
        """The dialect's tags that this request does not list, which nothing has checked, and the login's."""
        parts = DICTIONARY.header, DICTIONARY.messages[kind]
        listed = {tag for part in parts for tag in part.tags()}
        needed = {50, 57, *(tag for part in parts for tag in part.required_tags())}
        return frozenset((DICTIONARY.fields.keys() - listed) | (self.session.login.ignored_tags - needed))

    def _check_sub_ids(self, fields: Fields) -> None:
        for tag, value in self._sub_ids.items():
            if _required(fields, tag) != value:
                words = f"{_named(tag)} is {shown(fields[tag])}, and the Logon's was {shown(value)}"
                raise Fault(RejectReason.COMP_ID, tag, words)

    def _new(self, fields: Fields, message: bytes) -> None:
        if stale := self._why_stale(fields):
            answers.reject_order(self.session, fields, Refusal(Reason.INVALID, stale), answers.STALE)
            return
        try:
            self._check_takes_orders()
            self._port.enter(requests.new_order(fields))
        except Refusal as refusal:
            answers.reject_order(self.session, fields, refusal)

    def _why_stale(self, fields: Fields) -> str | None:
        for tag in (43, 97):
            if fields.get(tag) == b"Y":
                return f"{_named(tag)} is Y, and an order is never taken as a resend"
        return logon.clock_objection(self.session, fields)

    def _amend(self, fields: Fields, message: bytes) -> None:
        if 7700 in fields:
            self._mass_cancel(fields, message)
            return
        session, is_replace = self.session, fields[35] == b"G"
        _required(fields, 11)
        if 41 not in fields and 37 not in fields:
            raise Fault(RejectReason.REQUIRED_TAG_MISSING, 41, f"{_named(41)} or {_named(37)} is required")
        if fields.get(97) == b"Y" and session.blotter.knows(text(fields, 11)):
            session.note(f"no answer to ClOrdID {text(fields, 11)}: it is a PossResend, and has been seen")
            session.board.meters.count_reject(
                session.name, "duplicate", f"ClOrdID {text(fields, 11)} is used"
            )
            return
        original = text(fields, 41)
        try:
            self._check_takes_orders()
            original = self._original(fields)
            if is_replace:
                self._port.modify(requests.modify(fields, original))
            else:
                self._check_cancel(fields, self._port.open_order(original))
                self._port.cancel(original, text(fields, 11))
        except Refusal as refusal:
            named = {41: encoded(original)} if original else {}
            answers.reject_cancel(session, fields | named, session.blotter.find(original), refusal)
            if fields.get(9619) == b"Y":
                self._port.cancel_original(original)

    def _original(self, fields: Fields) -> str:
        """The ClOrdID of the order that a request names, by that or by its OrderID."""
        if 37 not in fields:
            return text(fields, 41)
        given = fields[37]
        if 41 in fields:
            order = self._port.open_order(text(fields, 41))
            if given != b"%d" % order.id:
                raise Refusal(Reason.INVALID, f"{_named(37)} {shown(given)} is not the order's, {order.id}")
            return str(order.ref)
        session, number = self.session, int(given) if given.isdigit() and len(given) < 20 else 0
        for efid in session.member.identifiers:
            found = session.venue.orders_of[efid].find(number)
            if found is not None and found.session == session.name:
                return str(found.ref)
        raise Refusal(
            Reason.UNKNOWN_ORDER, f"this session has no open order with {_named(37)} {shown(given)}"
        )

    def _check_cancel(self, fields: Fields, order: Order) -> None:
        """A cancel need not describe its order, but what it does say must be true."""
        was = recall(order)
        if 38 in fields and requests.contracts(fields, 38) != (size := was.order_qty(order.quantity)):
            raise Refusal(Reason.INVALID, f"{_named(38)} {shown(fields[38])} is not the order's, {size}")
        for tag, own in ((54, was.side), (115, was.efid)):
            if text(fields, tag, own) != own:
                raise Refusal(Reason.INVALID, f"{_named(tag)} {shown(fields[tag])} is not the order's, {own}")
        if 55 in fields and not self._names_series(fields, order):
            raise Refusal(Reason.INVALID, f"the series named is not the order's, {order.symbol}")

    def _names_series(self, fields: Fields, order: Order) -> bool:
        venue, symbol = self.session.venue, text(fields, 55)
        book = venue.books[order.symbol]
        if fields.keys().isdisjoint(_OSI_TAGS) and symbol == book.series.underlying:
            return True
        osi = requests.maturity(fields), requests.price(fields, 202), text(fields, 201)
        return book_named(venue, OrderRequest("", symbol, "", 0, "", *osi), name) is book

    def _mass_cancel(self, fields: Fields, message: bytes) -> None:
        session = self.session
        try:
            if not self.is_purge_port:
                check_id(_named(11), _required(fields, 11).decode("latin-1"))
            summaries = self._port.purge(requests.purge(fields, session.reader.pairs(message)))
        except Refusal as refusal:
            answers.reject_cancel(session, fields, None, refusal)
            return
        for unit, count in summaries:
            answers.summarize(session, fields, unit, count)

    def _check_takes_orders(self) -> None:
        if self.is_purge_port:
            raise Refusal(Reason.NOT_PERMITTED, f"a purge port takes only 35=F with {_named(7700)}")

    def _refuse_complex(self, fields: Fields, message: bytes) -> None:
        _required(fields, 11)
        answers.reject_order(self.session, fields, _not_offered("complex orders"))

    def _refuse_cross(self, fields: Fields, message: bytes) -> None:
        """Each of its orders is rejected. BZX has no such message."""
        names = [value for tag, value in self.session.reader.pairs(message) if tag == 11]
        if is_bzx(self.session.venue) or not 0 < len(names) <= _MAX_CROSS_REJECTS:
            self._refuse_type(fields, message)
        cross = {tag: value for tag, value in fields.items() if tag not in (1, 47, 54, 77, 439, 440)}
        for each in names:
            answers.reject_order(self.session, cross | {11: each}, _not_offered("crosses"))

    def _refuse_type(self, fields: Fields, message: bytes) -> None:
        raise Fault(
            RejectReason.INVALID_MSG_TYPE, None, f"this port does not take MsgType {shown(fields[35])}"
        )


class CboePurgeDesk(CboeDesk):
    is_purge_port = True


def sub_id_objection(login: Login, logon_fields: Fields) -> str | None:
    if text(logon_fields, 50) != login.sub_id:
        return f"{_named(50)} is {shown(logon_fields.get(50, b''))}, not {login.sub_id!r}"
    if logon_fields.get(57) not in _ENVIRONMENTS:
        return f"{_named(57)} is {shown(logon_fields.get(57, b''))}, not 'TEST' or 'PROD'"
    return None


def _required(fields: Fields, tag: int) -> bytes:
    if tag not in fields:
        raise Fault(RejectReason.REQUIRED_TAG_MISSING, tag, f"{_named(tag)} is required")
    return fields[tag]


def _not_offered(what: str) -> Refusal:
    return LetteredRefusal(Reason.NOT_OFFERED, f"{what} are not offered", "Z")
