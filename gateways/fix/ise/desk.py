"""ISE's order desk: orders, cancels, replaces, crosses and the kill switch."""

from collections.abc import Callable

from exchange.commands import CancelOrder, Command, EnterOrder, UseName
from exchange.events import Notice, OrderEvent, VenueEvent
from exchange.refusal import Reason, Refusal
from gateways.fix.codec import Fields
from gateways.fix.ise import cross, kill, terms
from gateways.fix.ise.replace import replacement
from gateways.fix.ise.reports import IseReporter
from gateways.fix.ise.table import DICTIONARY, SERIES_TAGS
from gateways.fix.ise.terms import BusinessReject, ref
from gateways.fix.session import Desk, FixSession
from gateways.fix.terms import quantity


class IseDesk(Desk):
    def __init__(self, session: FixSession) -> None:
        super().__init__(session)
        self._reporter = IseReporter(session)
        self._handlers: dict[bytes, Callable[[Fields, bytes], None]] = {
            b"D": self._new,
            b"F": self._amend,
            b"G": self._amend,
            b"s": self._cross,
            b"UDA": self._kill,
        }
        self._heeded = {kind: terms.heeded_tags(session.login, kind) for kind in self._handlers}

    def report(self, event: OrderEvent, index: int) -> None:
        self._reporter.report(event, index)

    def hear(self, event: VenueEvent) -> None:
        if isinstance(event, Notice) and event.interest.covers_orders and self.session.is_told_of(event):
            self.session.send_admin(b"UDC", kill.notice(event, self._reporter.now()))

    def on_message(self, fields: Fields, message: bytes) -> None:
        kind = fields[35]
        try:
            if (handler := self._handlers.get(kind)) is None:
                text = f"this port does not take MsgType {kind.decode('latin-1')}"
                raise BusinessReject(terms.UNSUPPORTED_TYPE, text)
            fields = terms.only(self._heeded[kind], fields)
            terms.require(fields, DICTIONARY.messages[kind].required)
            handler(fields, message)
        except BusinessReject as reject:
            name = fields.get(548) or fields.get(11) or fields.get(1770)
            self.reject_business(fields, reject.reason, reject.text, name)

    def _new(self, fields: Fields, message: bytes) -> None:
        terms.require_for_order(fields)
        session, symbol = self.session, terms.symbol(self.session.venue, fields)

        def translate() -> Command:
            terms.check_fields(session, fields)
            return EnterOrder(
                session.name,
                ref(fields),
                session.venue.name,
                terms.firm(session, fields),
                symbol,
                terms.SIDES[fields[54]],
                quantity(fields),
                terms.limit_price(fields),
                terms.time_in_force(fields),
                terms.instructions(session, fields),
                terms.memo(session, fields),
            )

        if refusal := self._attempt([fields], translate):
            self._reporter.reject_order(fields, refusal)

    def _amend(self, fields: Fields, message: bytes) -> None:
        session, original = self.session, fields[41].decode("latin-1")
        if not fields.keys().isdisjoint(SERIES_TAGS):
            terms.require(fields, SERIES_TAGS, "with the rest of the series")

        def translate() -> Command:
            order = session.blotter.open_order(original)
            if 55 in fields and not terms.names_series(session.venue, fields, order.symbol):
                raise Refusal(Reason.SYMBOL, f"the series named is not the order's, {order.symbol}")
            if 50 in fields and terms.firm(session, fields) != order.identifier:
                raise Refusal(Reason.NOT_PERMITTED, f"the order belongs to {order.identifier}")
            if fields[35] == b"G":
                return replacement(session, order, fields)
            terms.check_lengths(fields)
            return CancelOrder(session.name, order.ref, ref(fields))

        if refusal := self._attempt([fields], translate):
            order = session.blotter.find(original)
            self._reporter.reject_cancel(session.route(fields), fields, order, refusal)

    def _cross(self, fields: Fields, message: bytes) -> None:
        session = self.session
        sides = [terms.only(self._heeded[b"s"], side) for side in cross.sides(session, fields, message)]
        for side in sides:
            cross.require_for_side(side)
        symbol = terms.symbol(session.venue, fields)
        if refusal := self._attempt(sides, lambda: cross.command(session, symbol, *sides)):
            for index, side in enumerate(sides):
                self._reporter.reject_order(side, refusal, index)

    def _kill(self, fields: Fields, message: bytes) -> None:
        kill.answer(self.session, fields, message)

    def _attempt(self, requests: list[Fields], translate: Callable[[], Command]) -> Refusal | None:
        """Carry a request out, or return its refusal. ISE silently drops one that repeats a ClOrdID."""
        session = self.session
        for request in requests:
            if session.blotter.knows(ref(request)) and len(request[11]) <= terms.LONGEST[11]:
                session.note(f"no answer to ClOrdID {ref(request)}: it has been used today")
                session.board.meters.count_reject(
                    session.name, "duplicate", f"ClOrdID {ref(request)} is used"
                )
                return None
        try:
            events = session.board.attempt(translate())
        except Refusal as refusal:
            # As a command, which also gives the reject a number for its ExecID.
            for request in requests:
                session.board.execute(UseName(session.name, ref(request)))
            return refusal
        session.board.publish(events)
        return None
