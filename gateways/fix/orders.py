"""The standard order desk: new, cancel, replace, status and mass cancel. Every request is answered.

Many firms take their prices over the same session, so any other message goes to a market data desk.
"""

from collections.abc import Callable
from functools import lru_cache
from typing import Final

from exchange.commands import CancelOrder, Command, EnterOrder, MassCancel, RefuseRequest, ReplaceOrder
from exchange.events import OrderEvent
from exchange.orders.order import Order
from exchange.refusal import Reason, Refusal
from exchange.sequencer import rejection
from exchange.terms import BUY, SELLS, Side
from gateways.fix import codec, terms
from gateways.fix.codec import SOH, Fields
from gateways.fix.market_data.desk import MarketDataDesk
from gateways.fix.reports import Reporter
from gateways.fix.session import ROUTES, Desk, FixSession
from gateways.fix.standard import FIX42, PARTIES
from gateways.fix.tables import section
from gateways.fix.validation import shown

MAX_ID_LENGTH: Final = 64
MAX_MEMO_BYTES: Final = 2048
# No login can have these ignored.
ESSENTIAL_TAGS = frozenset((11, 38, 40, 41, 54, 55, 530))

_PARTY_TAGS = frozenset(section(PARTIES).tags())
_REPEATED = (1, 55, 54, 40, 44, 59, 18, 110, 111)

Translate = Callable[[str, Fields, bytes], Command]


class _Form:
    """What follows from a request's tags alone. A client uses few sets of them."""

    def __init__(self, tags: tuple[int, ...], repeated: tuple[int, ...], read: frozenset[int]) -> None:
        self.tags = tags
        self.is_plain = terms.are_plain(tags, read)
        self.is_routed = not ROUTES.keys().isdisjoint(tags)
        self.has_parties = 453 in tags
        self.repeated = [(tag, b"%d=" % tag) for tag in repeated if tag in tags]


_form_of = lru_cache(maxsize=256)(_Form)


class OrderDesk(Desk):
    def __init__(self, session: FixSession) -> None:
        super().__init__(session)
        assert session.port.venue is not None
        self._venue = session.port.venue
        self._login = session.login
        self._has_defaults = session.login.self_trade is not None
        self._reporter = Reporter(session)
        self._market_data = MarketDataDesk(session)
        self._is_42 = session.begin_string == FIX42
        # Each version has its own tags for these, and refuses the other's in a report.
        self._repeated = (*_REPEATED, *((47, 76, 109) if self._is_42 else (526, 528)))
        # OnBehalfOfCompID stays, so that an answer is routed back even where it names no identifier.
        self._ignored = session.login.ignored_tags - {115}
        self._ignores_any = bool(self._ignored)
        self._translators: dict[bytes, Translate] = {b"D": self._new, b"F": self._cancel, b"G": self._replace}
        if not self._is_42:
            self._translators[b"q"] = self._mass_cancel
        dictionary = session.dictionary
        envelope = {*dictionary.header.tags(), *dictionary.trailer.tags()}
        self._read = {
            kind: frozenset((*envelope, *dictionary.messages[kind].tags())) for kind in self._translators
        }
        self._forms: dict[bytes, _Form] = {}  # the last of each MsgType

    def report(self, event: OrderEvent, index: int) -> None:
        self._reporter.report(event, index)

    def on_leave(self) -> None:
        self._market_data.on_leave()

    def on_resend(self) -> None:
        self._market_data.on_resend()

    def on_message(self, fields: Fields, message: bytes) -> None:
        session, kind = self.session, fields[35]
        translate = self._translators.get(kind)
        if translate is None and kind != b"H":
            self._market_data.on_message(fields, message)
            return
        ref = fields[11].decode("latin-1")
        if translate is None or ((97 in fields or 43 in fields) and self._was_answered(ref, fields)):
            self._reporter.status(fields, session.blotter.find(ref))
            return
        try:
            if len(ref) > MAX_ID_LENGTH:
                raise Refusal(Reason.INVALID, f"ClOrdID (11) is longer than {MAX_ID_LENGTH} characters")
            heeded = self._heeded(fields) if self._ignores_any else fields
            command = self._new(ref, heeded, message) if kind == b"D" else translate(ref, heeded, message)
        except Refusal as refusal:
            command = RefuseRequest(session.name, ref[: MAX_ID_LENGTH + 1], refusal.reason, refusal.text)
        events = session.board.sequencer.apply(command)
        rejected = rejection(events)
        if kind == b"q":
            self._reporter.mass_cancel_answered(fields, len(events), rejected)
        elif rejected and kind == b"D":
            self._reporter.order_rejected(fields, rejected)
        elif rejected:
            self._reporter.cancel_rejected(
                fields, session.blotter.find(fields[41].decode("latin-1")), rejected
            )
        session.board.publish(events)

    def _was_answered(self, ref: str, fields: Fields) -> bool:
        """A copy of a request that took effect gets the order's status. One that did not is refused again."""
        return (
            b"Y" in (fields.get(97), fields.get(43))
            and self.session.blotter.find(ref) is not None
            and fields[35] != b"q"
        )

    def _heeded(self, fields: Fields) -> Fields:
        return {tag: value for tag, value in fields.items() if tag not in self._ignored}

    def _new(self, ref: str, fields: Fields, message: bytes) -> Command:
        price = terms.price(fields)
        time_in_force = terms.time_in_force(fields)
        form = self._form(b"D", fields)
        return EnterOrder(
            self.session.name,
            ref,
            self._venue,
            terms.identifier(self._login, fields),
            fields[55].decode("latin-1"),
            terms.side(fields),
            terms.quantity(fields),
            price,
            time_in_force,
            None if form.is_plain and not self._has_defaults else terms.instructions(self._login, fields),
            self._memo(form, fields, message),
        )

    def _cancel(self, ref: str, fields: Fields, message: bytes) -> Command:
        """Whatever else a cancel repeats of its order, it asks for one thing, so no other tag refuses it."""
        return CancelOrder(self.session.name, self._named_order(fields).ref, ref)

    def _replace(self, ref: str, fields: Fields, message: bytes) -> Command:
        order = self._named_order(fields)
        price = terms.price(fields)
        time_in_force = terms.time_in_force(fields)
        form = self._form(b"G", fields)
        if 115 in fields and terms.identifier(self._login, fields) != order.identifier:
            raise Refusal(Reason.INVALID, f"OnBehalfOfCompID (115) cannot change from {order.identifier}")
        return ReplaceOrder(
            self.session.name,
            order.ref,
            ref,
            terms.side(fields),
            terms.quantity(fields),
            price,
            time_in_force,
            terms.instructions(self._login, fields, order.terms.reserve is not None),
            self._memo(form, fields, message),
        )

    def _mass_cancel(self, ref: str, fields: Fields, message: bytes) -> Command:
        scope, symbol = fields[530], None
        if scope not in (b"1", b"7"):
            text = (
                f"MassCancelRequestType (530) {shown(scope)} is not offered: use 1 for a symbol or 7 for all"
            )
            raise Refusal(Reason.NOT_OFFERED, text)
        terms.check_tags(fields, self._read[b"q"])
        if scope == b"1":
            if 55 not in fields:
                raise Refusal(Reason.SYMBOL, "MassCancelRequestType (530) 1 needs a Symbol (55)")
            symbol = fields[55].decode("latin-1")
        sides = (terms.side(fields),) if 54 in fields else ()
        identifier = terms.identifier(self._login, fields) if 115 in fields else None
        return MassCancel(self.session.name, ref, identifier, symbol, SELLS if Side.SELL in sides else sides)

    def _named_order(self, fields: Fields) -> Order:
        order = self.session.blotter.open_order(fields[41].decode("latin-1"))
        if fields[55] != order.symbol.encode():
            raise Refusal(
                Reason.SYMBOL, f"Symbol (55) is {shown(fields[55])}, and the order's is {order.symbol}"
            )
        if (terms.side(fields) is BUY) != (order.side is BUY):
            raise Refusal(Reason.SIDE, f"Side (54) is {shown(fields[54])}, and the order is a {order.side}")
        if 37 in fields and fields[37] != b"%d" % order.id:
            raise Refusal(
                Reason.INVALID, f"OrderID (37) is {shown(fields[37])}, and the order's is {order.id}"
            )
        return order

    def _form(self, kind: bytes, fields: Fields) -> _Form:
        """Refuses a tag that we do not read."""
        form, tags = self._forms.get(kind), self.session.reader.tags(fields)
        if form is None or (tags is not form.tags and tags != form.tags):
            form = self._forms[kind] = _form_of(tags, self._repeated, self._read[kind])
        if not form.is_plain:
            terms.check_tags(fields, self._read[kind])
        return form

    def _memo(self, form: _Form, fields: Fields, message: bytes) -> bytes:
        parts = [self.session.route(fields) if form.is_routed else self.session.logon_route]
        for tag, prefix in form.repeated:
            parts.append(prefix)
            parts.append(fields[tag])
            parts.append(SOH)
        memo = b"".join(parts)
        if form.has_parties and not self._is_42:
            memo += codec.join(pair for pair in self.session.reader.pairs(message) if pair[0] in _PARTY_TAGS)
        if len(memo) > MAX_MEMO_BYTES:
            raise Refusal(
                Reason.INVALID, f"the fields that reports repeat come to more than {MAX_MEMO_BYTES} bytes"
            )
        return memo
