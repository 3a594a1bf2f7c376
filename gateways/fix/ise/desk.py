"""ISE's order desk: orders, cancels, replaces, crosses and the kill switch."""

from collections.abc import Callable

from msgspec import structs

from exchange.commands import (
    CancelOrder,
    Command,
    CrossSide,
    EnterCross,
    EnterOrder,
    Kill,
    ReplaceOrder,
    UseName,
)
from exchange.events import Notice, OrderEvent, VenueEvent
from exchange.order import Order
from exchange.refusal import Reason, Refusal
from exchange.terms import DAY, AuctionKind, Interest, Role, TimeInForce
from gateways.fix import codec
from gateways.fix.codec import Fields, text_field
from gateways.fix.ise import terms
from gateways.fix.ise.reports import IseReporter
from gateways.fix.ise.table import DICTIONARY, SIDES_GROUP
from gateways.fix.ise.terms import BusinessReject, name
from gateways.fix.session import Desk, FixSession
from gateways.fix.terms import decimal, quantity
from gateways.fix.validation import shown

_SERIES = (55, 541, 201, 202)
_REPEATED = (
    *_SERIES,
    54,
    77,
    204,
    1,
    18,
    40,
    44,
    59,
    76,
    99,
    111,
    432,
    439,
    440,
    548,
    1083,
    8020,
    9043,
    9044,
    9370,
    9373,
)
# What a replace keeps unless it says otherwise, and what it has no tag to change.
_INHERITED, _FIXED = (1, 59, 76, 111, 440), (847, 9370, 9373, 9203)
_NEW_TIMES_IN_FORCE = {DAY: (TimeInForce.GTC, TimeInForce.IOC), TimeInForce.GTC: (DAY, TimeInForce.IOC)}
_PARTY_TAGS = (1772, 1324, 1671, 1691, 1693)
_MAX_MEMO_BYTES = 2048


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

    def report(self, event: OrderEvent, index: int) -> None:
        self._reporter.report(event, index)

    def hear(self, event: VenueEvent) -> None:
        if isinstance(event, Notice) and event.interest.covers_orders and self.session.is_told_of(event):
            self._reporter.kill_notice(event)

    def on_message(self, fields: Fields, message: bytes) -> None:
        if (handler := self._handlers.get(fields[35])) is None:
            self.refuse_type(fields)
            return
        try:
            terms.require(fields, DICTIONARY.messages[fields[35]].required)
            handler(fields, message)
        except BusinessReject as reject:
            self.reject_business(
                fields, reject.reason, reject.text, fields.get(548) or fields.get(11) or fields.get(1770)
            )

    def _new(self, fields: Fields, message: bytes) -> None:
        terms.require_what_depends(fields)
        session, symbol = self.session, terms.symbol(self.session.venue, fields)

        def translate() -> Command:
            terms.check_fields(session, fields)
            return EnterOrder(
                session.name,
                _ref(fields),
                session.venue.name,
                self._firm(fields),
                symbol,
                terms.SIDES[fields[54]],
                quantity(fields),
                terms.price(fields, 44, (b"2", b"4")),
                terms.TIMES_IN_FORCE[fields.get(59, b"0")],
                terms.instructions(session, fields),
                self._memo(fields),
            )

        if refusal := self._attempt([fields], translate):
            self._reporter.reject_order(fields, refusal)

    def _amend(self, fields: Fields, message: bytes) -> None:
        session, original = self.session, fields[41].decode("latin-1")
        if not fields.keys().isdisjoint(_SERIES):
            terms.require(fields, _SERIES, "with the rest of the series")

        def translate() -> Command:
            order = session.blotter.open_order(original)
            if 55 in fields and not _names_series(session, fields, order):
                raise Refusal(Reason.SYMBOL, f"the series named is not the order's, {order.symbol}")
            if 50 in fields and self._firm(fields) != order.identifier:
                raise Refusal(Reason.NOT_PERMITTED, f"the order belongs to {order.identifier}")
            if fields[35] == b"G":
                return self._replacement(order, fields)
            terms.check_lengths({11: fields[11]})
            return CancelOrder(session.name, order.ref, _ref(fields))

        if refusal := self._attempt([fields], translate):
            self._reporter.reject_cancel(
                session.route(fields), fields, session.blotter.find(original), refusal
            )

    def _replacement(self, order: Order, given: Fields) -> Command:
        old, was = dict(codec.pairs(order.memo)), order.terms
        if was.role in (Role.AGENCY, Role.CONTRA):
            raise Refusal(Reason.NOT_PERMITTED, "a cross or a Block order cannot be replaced")
        fields = {tag: old[tag] for tag in _INHERITED if tag in old} | {
            tag: given[tag] for tag in given.keys() - _FIXED
        }
        fields |= {tag: old[tag] for tag in _FIXED if tag in old}
        terms.require_what_depends(fields)
        terms.check_fields(self.session, fields)
        now = terms.instructions(self.session, fields)
        now = structs.replace(
            now, post_only=was.post_only, reprice=was.reprice, routing=was.routing, self_trade=was.self_trade
        )
        time_in_force = terms.TIMES_IN_FORCE[fields.get(59, b"0")]
        if fields[54] != old[54]:
            raise Refusal(Reason.SIDE, f"{name(54)} cannot change")
        if now.capacity is not was.capacity:
            raise Refusal(Reason.CAPACITY, f"{name(204)} cannot change")
        if now.all_or_none != was.all_or_none or fields.get(37, b"%d" % order.id) != b"%d" % order.id:
            raise Refusal(Reason.INVALID, f"neither all-or-none nor {name(37)} can change")
        if time_in_force not in (order.time_in_force, *_NEW_TIMES_IN_FORCE.get(order.time_in_force, ())):
            raise Refusal(
                Reason.TIME_IN_FORCE,
                f"{name(59)} cannot change from {order.time_in_force} to {time_in_force}",
            )
        if 0 < quantity(fields) <= order.filled:
            return CancelOrder(order.session, order.ref, _ref(fields))
        terms_now = (
            quantity(fields),
            terms.price(fields, 44, (b"2", b"4")),
            time_in_force,
            now,
            self._memo(fields),
        )
        return ReplaceOrder(order.session, order.ref, _ref(fields), order.side, *terms_now)

    def _cross(self, fields: Fields, message: bytes) -> None:
        session, sides = self.session, self._sides(fields, message)
        symbol = terms.symbol(session.venue, fields)

        def translate() -> Command:
            for side in sides:
                terms.check_fields(session, side)
            kind = terms.AUCTIONS[fields[9373]]
            _check_cross(kind, *sides)
            limit = decimal(fields[44], name(44))
            step_up = {b"1": None, b"2": decimal(fields.get(9044, b"0"), name(9044))}.get(
                fields.get(9043, b""), limit
            )
            agency, contra = self._cross_side(sides[0], limit), self._cross_side(sides[1], step_up)
            where = session.name, session.venue.name, self._firm(fields), symbol
            percent = int(fields[9204]) if 9204 in fields else None
            return EnterCross(*where, kind, terms.SIDES[sides[0][54]], agency, contra, percent)

        if refusal := self._attempt(sides, translate):
            for index, side in enumerate(sides):
                self._reporter.reject_order(side, refusal, index)

    def _sides(self, fields: Fields, message: bytes) -> list[Fields]:
        """The agency side and the contra, each with all that the cross says for both."""
        if int(fields[552]) != 2:
            raise BusinessReject(0, f"{name(552)} must be 2")
        own = [pair for pair in self.session.reader.pairs(message) if pair[0] in SIDES_GROUP.members]
        second = next(at for at, (tag, _) in enumerate(own) if at and tag == own[0][0])
        shared = {tag: value for tag, value in fields.items() if tag not in SIDES_GROUP.members}
        sides = [shared | dict(own[:second]), shared | dict(own[second:])]
        for side in sides:
            terms.require(side, SIDES_GROUP.required, "on each side")
            terms.require_what_depends(side)
        return sides

    def _cross_side(self, side: Fields, limit: int | None) -> CrossSide:
        party = structs.replace(
            terms.party(self.session, side), exposure=terms.exposure(side, is_block=False)
        )
        return CrossSide(_ref(side), quantity(side), limit, party, self._memo(side))

    def _kill(self, fields: Fields, message: bytes) -> None:
        session = self.session
        if (fields[1772].lstrip(b"0"), fields.get(1671, b"").lstrip(b"0")) not in (
            (b"1", b"1"),
            (b"1", b"2"),
        ):
            raise BusinessReject(0, f"{name(1772)} must be 1, and {name(1671)} 1 or 2")
        parties = [pair for pair in session.reader.pairs(message) if pair[0] in _PARTY_TAGS]
        if sum(tag == 1693 for tag, _ in parties) != int(fields[1671]):
            raise BusinessReject(terms.TAG_MISSING, f"{name(1693)} is required for each party")
        repeated = codec.join([(1770, fields[1770]), *parties])
        target = fields[1691].decode("latin-1")
        if objection := self._kill_objection(fields, target):
            refused = b"%b%b1883=2\x011881=99\x011882=2\x01" % (text_field(objection), repeated)
            session.send_message(b"UDB", session.route(fields) + refused)
            session.note(f"refused a kill: {objection}")
            return
        session.send_message(b"UDB", session.route(fields) + repeated + b"1883=0\x011882=0\x01")
        session.board.execute(
            Kill(session.venue.name, (target,), Interest.ORDERS, session.login.name, None, session.name)
        )

    def _kill_objection(self, fields: Fields, target: str) -> str | None:
        if not self.session.login.may_kill:
            return "this login may not use the kill switch"
        if fields[1324] != b"D":
            return f"{name(1324)} must be D: only staff lift a block"
        if int(fields[1671]) != 1 or fields[1693] != b"59":
            return f"a kill names one firm, with {name(1693)} 59: blocking a port is not offered"
        if target not in self.session.member.identifiers:
            return f"{name(1691)} {shown(fields[1691])} does not belong to {self.session.login.member}"
        return None

    def _attempt(self, named: list[Fields], translate: Callable[[], Command]) -> Refusal | None:
        """Carry a request out, or return its refusal. ISE silently drops one that repeats a ClOrdID."""
        session = self.session
        if repeated := [_ref(each) for each in named if session.blotter.knows(_ref(each))]:
            session.note(
                f"no answer to ClOrdID {repeated[0]}: it has been used today, so it counts as a repeat"
            )
            return None
        try:
            session.board.publish(session.board.attempt(translate()))
        except Refusal as refusal:
            # As a command, which also gives the reject a number for its ExecID.
            for each in named:
                session.board.execute(UseName(session.name, _ref(each)))
            return refusal
        return None

    def _firm(self, fields: Fields) -> str:
        return self.session.identifier(name(50), fields.get(50, b"").decode("latin-1"))

    def _memo(self, fields: Fields) -> bytes:
        memo = self.session.route(fields) + codec.join(
            (tag, fields[tag]) for tag in _REPEATED if tag in fields
        )
        if len(memo) > _MAX_MEMO_BYTES:
            raise Refusal(
                Reason.INVALID, f"the fields that reports repeat come to more than {_MAX_MEMO_BYTES} bytes"
            )
        return memo + b"167=OPT\x01"


def _ref(fields: Fields) -> str:
    """One that is too long is refused, so no more of it need be kept."""
    return fields[11][:64].decode("latin-1")


def _names_series(session: FixSession, fields: Fields, order: Order) -> bool:
    try:
        return terms.symbol(session.venue, fields) == order.symbol
    except BusinessReject:
        return False


def _check_cross(kind: AuctionKind, agency: Fields, contra: Fields) -> None:
    if kind is AuctionKind.BLOCK:
        raise Refusal(Reason.AUCTION, "a Block order has one side: send it as a New Order Single")
    if agency[40] != b"2":
        raise Refusal(Reason.PRICE, f"a cross needs {name(40)} 2")
    if agency[54] == contra[54]:
        raise Refusal(Reason.SIDE, f"both sides have the same {name(54)}")
    if agency.get(59, b"0") not in (b"0", b"3", b"4"):
        raise Refusal(Reason.TIME_IN_FORCE, f"a cross never rests, so {name(59)} must be 0, 3 or 4")
    if agency.get(9043) == b"1" and 9044 in agency:
        raise Refusal(Reason.PRICE, f"{name(9044)} does not go with {name(9043)} 1")
