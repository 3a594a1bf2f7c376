"""The order, bulk and purge ports: which requests each takes, and how it answers them."""

from collections.abc import Callable
from typing import ClassVar

from exchange.commands import CancelOrder, CancelReason
from exchange.events import OrderEvent, Purged, VenueEvent
from exchange.refusal import Reason, Refusal
from exchange.terms import GOOD_TILL, Role
from gateways.boe import messages, orders, reports
from gateways.boe.layout import Message, Values
from gateways.boe.orders import Fields
from gateways.boe.quotes import Quoting
from gateways.boe.session import BoeSession
from gateways.cboe import purge
from gateways.cboe.port import Port
from gateways.cboe.reasons import ADMIN, LetteredRefusal, refusal_letters
from gateways.cboe.requests import PurgeRequest, choose, quoted, recall
from gateways.cboe.series import UNITS
from gateways.settings import Login, PortSettings
from gateways.switchboard import Switchboard

_ORDERS = messages.NEW_ORDER, messages.CANCEL_ORDER, messages.MODIFY_ORDER, messages.RESET_RISK
_QUOTES = messages.QUOTE_UPDATE, messages.QUOTE_UPDATE_SHORT
# A client can take risk off before it knows what it has missed.
_DURING_REPLAY = messages.CANCEL_ORDER, messages.PURGE_ORDERS
# The letter for a request that came to the wrong port, where that is not ADMIN.
_WRONG_PORT = {**dict.fromkeys(_QUOTES, "F"), messages.RESET_RISK: "D"}
_RESET_RESULTS = {Reason.NOT_PERMITTED: "D", Reason.SYMBOL: "U"}
_CANCELS_ORIGINAL = {"": False, "N": False, "Y": True}
_BULK = Role.BULK


class PortSession(BoeSession):
    TITLE: ClassVar[str]
    TAKES: ClassVar[tuple[Message, ...]]

    def __init__(self, board: Switchboard, port: PortSettings, login: Login) -> None:
        super().__init__(board, port, login)
        self._desk = Port(
            self, is_bulk=_QUOTES[0] in self.TAKES, is_purge=messages.PURGE_ORDERS in self.TAKES
        )

    def on_request(self, layout: Message, message: bytes) -> None:
        try:
            self._check_taken(layout)
            self._carry_out(layout, message)
        except Refusal as refusal:
            self._refuse(layout, message, refusal)

    def report(self, event: OrderEvent, index: int) -> None:
        reports.report(self, event)

    def hear(self, event: VenueEvent) -> None:
        for notice in purge.notices(self, event) if isinstance(event, Purged) else ():
            values: Values = {
                **_counted(notice.request, notice.unit, notice.count),
                "ClearingFirm": notice.request.efid,
                "RiskRoot": notice.request.root,
                "MassCancelLockOut": "Y" if notice.locked_out else "N",
            }
            self.say(messages.PURGE_NOTIFICATION, values)

    def _check_taken(self, layout: Message) -> None:
        if layout in messages.NOT_OFFERED:
            raise Refusal(Reason.NOT_OFFERED, f"{layout.name} is not offered")
        if layout not in self.TAKES:
            text = f"{self.TITLE} does not take {layout.name}"
            raise LetteredRefusal(Reason.NOT_PERMITTED, text, _WRONG_PORT.get(layout, ADMIN))
        if self.is_replaying and layout not in _DURING_REPLAY:
            raise LetteredRefusal(Reason.PENDING, f"{layout.name} came before Replay Complete", "y")

    def _carry_out(self, layout: Message, message: bytes) -> None:
        fields = _read(layout, message)
        orders.check_offered(fields)
        _HANDLERS[layout](self, fields)

    def _refuse(self, layout: Message, message: bytes, refusal: Refusal) -> None:
        """The reject repeats as much of the request as can be read."""
        try:
            fields = _read(layout, message)
        except Refusal:
            fields = layout.head(message)
        letter, subreason = refusal_letters(refusal)
        if layout is messages.RESET_RISK and not isinstance(refusal, LetteredRefusal):
            letter = _RESET_RESULTS.get(refusal.reason, "E")
        values = {"ClOrdID": fields.get("OrigClOrdID", ""), **fields, "Subreason": subreason}
        self.say_no(messages.REJECTS[layout], values, letter, refusal.text)
        self.board.meters.count_refusal(self.name, refusal)
        if fields.get("CancelOrigOnReject") == "Y":
            self._desk.cancel_original(fields["OrigClOrdID"])

    def _enter(self, fields: Fields) -> None:
        self._desk.enter(orders.order_request(fields))

    def _modify(self, fields: Fields) -> None:
        choose("CancelOrigOnReject", fields.get("CancelOrigOnReject", ""), _CANCELS_ORIGINAL)
        if given := fields.get("ExecInst"):
            was = recall(self._desk.open_order(fields["OrigClOrdID"])).exec_inst
            if given != was:
                raise Refusal(Reason.INVALID, f"ExecInst {quoted(given)} is not the order's, {quoted(was)}")
        self._desk.modify(orders.modify_request(fields))

    def _cancel(self, fields: Fields) -> None:
        if not (name := fields["OrigClOrdID"]):
            self._purge(fields)
            return
        for field in ("MassCancelInst", "MassCancelID", "RiskRoot"):
            if fields.get(field):
                raise Refusal(Reason.INVALID, f"{field} is for a mass cancel, which has no OrigClOrdID")
        if (firm := fields.get("ClearingFirm")) and firm != (own := self._desk.open_order(name).identifier):
            raise Refusal(Reason.INVALID, f"ClearingFirm {quoted(firm)} is not the order's, {quoted(own)}")
        self._desk.cancel(name)

    def _purge(self, fields: Fields) -> None:
        request = orders.purge_request(fields)
        for unit, count in self._desk.purge(request):
            self.say(messages.MASS_CANCEL_ACKNOWLEDGMENT, _counted(request, unit, count))

    def _reset_risk(self, fields: Fields) -> None:
        letters, unit = fields["RiskReset"], fields["TargetMatchingUnit"]
        try:
            efid = self.identifier("ClearingFirm", fields["ClearingFirm"])
        except Refusal as refusal:
            raise LetteredRefusal(refusal.reason, refusal.text, "c") from None
        # A root lives on one unit, so its reset ignores the field.
        if unit and letters.strip("ST"):
            why = (
                "a lockout covers every unit, so send 0" if unit in UNITS else f"there are {len(UNITS)} units"
            )
            raise LetteredRefusal(Reason.INVALID, f"TargetMatchingUnit {unit}: {why}", "M")
        ignored = self._desk.reset_risk(letters, efid, fields["RiskRoot"], fields["CustomGroupID"])
        values: Values = {"RiskStatusID": fields["RiskStatusID"], "RiskResetResult": " " if ignored else "Y"}
        self.say(messages.RESET_RISK_ACKNOWLEDGMENT, values)


class OrderSession(PortSession):
    TITLE = "an order port"
    TAKES = _ORDERS


class PurgeSession(PortSession):
    TITLE = "a purge port"
    TAKES = (messages.PURGE_ORDERS,)


class BulkSession(PortSession):
    TITLE = "a bulk port"
    TAKES = (*_QUOTES, *_ORDERS)

    def __init__(self, board: Switchboard, port: PortSettings, login: Login) -> None:
        super().__init__(board, port, login)
        self._quoting = Quoting(self)

    @property
    def cancels_on_disconnect(self) -> bool:
        return self.login.purge_on_disconnect

    def detach(self) -> None:
        super().detach()
        login = self.login
        if login.cancel_on_disconnect and not login.purge_on_disconnect:
            # The orders go and the quotes stay, which no mass cancel does.
            kept = GOOD_TILL if login.keep_good_till_on_disconnect else frozenset()
            for order in sorted(self.blotter.live.values(), key=lambda order: order.id):
                if order.terms.role is not _BULK and order.time_in_force not in kept:
                    self.board.execute(CancelOrder(self.name, order.ref, reason=CancelReason.DISCONNECT))

    def report(self, event: OrderEvent, index: int) -> None:
        if event.order.terms.role is _BULK:
            self._quoting.report(event)
        else:
            reports.report(self, event)

    def _carry_out(self, layout: Message, message: bytes) -> None:
        if layout in _QUOTES:
            self._quoting.update(layout, message)
        else:
            super()._carry_out(layout, message)


_HANDLERS: dict[Message, Callable[[PortSession, Fields], None]] = {
    messages.NEW_ORDER: PortSession._enter,
    messages.MODIFY_ORDER: PortSession._modify,
    messages.CANCEL_ORDER: PortSession._cancel,
    messages.PURGE_ORDERS: PortSession._purge,
    messages.RESET_RISK: PortSession._reset_risk,
}


def _read(layout: Message, message: bytes) -> Fields:
    if layout is not messages.PURGE_ORDERS:
        return layout.read(message)
    values, groups = messages.read_purge(message)
    return {**values, "CustomGroupIDs": tuple(groups)}


def _counted(request: PurgeRequest, unit: int, count: int) -> Values:
    return {"MassCancelID": request.id, "CancelledOrderCount": count, "SourceMatchingUnit": unit}
