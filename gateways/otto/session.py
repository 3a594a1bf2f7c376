"""An OTTO account's inbound side: requests become commands. One that repeats an id is dropped."""

from collections.abc import Callable

from exchange.commands import CancelOrder, CancelReason, Command, Kill, MassCancel, UseName
from exchange.events import Accepted, AuctionStarted, Cancelled, CancelPending, Event
from exchange.orders.order import Order
from exchange.orders.outcome import Ending, Outcome
from exchange.orders.standing import Place
from exchange.refusal import Reason, Refusal
from exchange.rules.kill_block import blocked
from exchange.terms import Interest
from gateways.binary import Layout, Reject, Value
from gateways.otto import codes, messages, terms
from gateways.otto.reports import OttoReports
from gateways.otto.terms import Request

# The fields that name a request. The first is the one that a reject carries.
_NAMES = ("ClOrdId", "ClRequestId", "PrimaryClOrdId", "ContraClOrdId")
_NOT_OFFERED = {messages.ADD_COMPLEX: "complex instruments", messages.MODIFY_TRADE: "changes to trades"}
# A replace that fails for these leaves the order alone. One with invalid terms cancels it.
_NOT_POSSIBLE_NOW = (Reason.BLOCKED, Reason.HALTED, Reason.CLOSED, Reason.PENDING, Reason.NOT_OPEN)


class OttoSession(OttoReports):
    def on_message(self, message: bytes) -> None:
        kind = message[:1].decode("latin-1") or " "
        if (layout := messages.INBOUND.get(message[:1])) is None:
            self.reject(kind, "", Reject(codes.MESSAGE_TYPE, "OTTO has no request of this type"))
            return
        # Filled out with unprintable bytes, so that half of an id is not taken for a whole one.
        request = layout.decode(message.ljust(layout.size, b"\0"))
        names = [str(request[field]) for field in _NAMES if field in request]
        if fault := _format_fault(layout, message, request):
            self.reject(kind, names[0] if _is_printable(names[0]) else "", fault)
            return
        # A cancel has no name of its own.
        new_names = [] if layout is messages.CANCEL else names
        if repeated := [name for name in new_names if self.blotter.knows(name)]:
            self.note(f"no answer to {layout.name} {repeated[0]}: that id has been used, so it is a repeat")
            self.board.meters.count_reject(self.name, "duplicate", f"{repeated[0]} has been used")
            return
        try:
            if not all(new_names):
                raise Reject(codes.CLIENT_ORDER_ID, "a request's own id cannot be blank")
            self._act(layout, request)
        except Refusal as refusal:
            self.reject(kind, names[0], refusal)
        for name in new_names:
            if name and not self.blotter.knows(name):
                self.board.execute(UseName(self.name, name))

    def _act(self, layout: Layout, request: Request) -> None:
        if layout in _NOT_OFFERED:
            raise Reject(codes.ACTION_NOT_ALLOWED, f"{_NOT_OFFERED[layout]} are not offered")
        firm, own = str(request["FirmID"]), self.login.identifiers
        if firm not in own:
            raise Reject(codes.FIRM, f"FirmID {firm!r} is not one of this login's: {', '.join(own)}")
        _HANDLERS[layout](self, layout, firm, request)

    def _new_order(self, layout: Layout, firm: str, request: Request) -> None:
        events = self.board.attempt(terms.new_order(self, firm, request))
        answer = messages.ACCEPTED_LONG if layout is messages.NEW_LONG else messages.ACCEPTED_SHORT
        ids = {"OrderId": _order_ids(events)[0], "AuctionId": request["AuctionId"] or _auction_id(events)}
        self.say(answer, {**request, **ids})
        self.board.publish(events)

    def _new_cross(self, layout: Layout, firm: str, request: Request) -> None:
        events = self.board.attempt(terms.new_cross(self, firm, request))
        primary, contra = _order_ids(events)
        ids = {"PrimaryOrderId": primary, "ContraOrderId": contra, "AuctionId": _auction_id(events)}
        self.say(messages.CROSS_ACCEPTED, {**request, **ids})
        self.board.publish(events)

    def _replace(self, layout: Layout, firm: str, request: Request) -> None:
        order = self._open_order(firm, request["OrigClOrdId"])
        try:
            command: Command = terms.replacement(order, request)
            if int(request["Quantity"]) <= order.filled and order.place is not Place.ROUTED:
                command = CancelOrder(self.name, order.ref)
            self.board.publish(self.board.attempt(command))
        except Refusal as refusal:
            self.reject("R", request["ClOrdId"], refusal)
            if refusal.reason not in _NOT_POSSIBLE_NOW and not order.is_auction_interest:
                self.board.execute(CancelOrder(self.name, order.ref, reason=CancelReason.REPLACE_FAILED))

    def _cancel(self, layout: Layout, firm: str, request: Request) -> None:
        order = self._open_order(firm, request["ClOrdId"])
        self.board.publish(self.board.attempt(CancelOrder(self.name, order.ref)))

    def _mass_cancel(self, layout: Layout, firm: str, request: Request) -> None:
        self._check_not_killed(firm)
        if request["InstrumentType"] not in ("O", "A"):
            raise Reject(codes.INSTRUMENT_TYPE, f"InstrumentType {request['InstrumentType']!r} is not O or A")
        symbol, underlying = terms.scope(self.venue, request)
        command = MassCancel(self.name, None, firm, symbol, venue=self.venue.name, underlying=underlying)
        events = self.board.attempt(command)
        self.board.publish(events)
        cancelled = sum(isinstance(each, Cancelled) and each.order.identifier == firm for each in events)
        pending = sum(isinstance(each, CancelPending) for each in events)
        self.say(messages.MASS_CANCELED, {**request, "NumCanceled": cancelled, "NumPending": pending})

    def _kill(self, layout: Layout, firm: str, request: Request) -> None:
        if (action := request["KillAction"]) != "A":
            raise Reject(codes.KILL_ACTION, f"KillAction {action!r} is not A: only staff lift a block")
        if not self.login.may_kill:
            raise Reject(codes.NOT_PERMITTED, "this login may not use the kill switch")
        if (target := str(request["TargetFirmID"])) not in self.member.identifiers:
            raise Reject(codes.FIRM, f"TargetFirmID {target!r} does not belong to {self.login.member}")
        memo = layout.encode(request)
        self.board.execute(
            Kill(self.venue.name, (target,), Interest.ORDERS, self.login.name, None, self.name, memo)
        )

    def _subscribe(self, layout: Layout, firm: str, request: Request) -> None:
        letters = str(request["Subscription"]).replace(" ", "")
        if unknown := set(letters) - set(self.SUBSCRIPTIONS):
            raise Reject(codes.ATTRIBUTE, f"Subscription {min(unknown)!r} is not one of {self.SUBSCRIPTIONS}")
        self.subscribe(letters)
        self.say(messages.SUBSCRIBED, request)

    def _open_order(self, firm: str, name: Value) -> Order:
        self._check_not_killed(firm)
        found = self.blotter.find(str(name))
        if isinstance(found, Outcome) and found.ending is Ending.FILLED:
            raise Reject(codes.TOO_LATE, f"too late: order {name} is already filled")
        if not isinstance(found, Order) or (found.ref, found.identifier) != (name, firm):
            raise Reject(codes.ORDER_NOT_FOUND, f"{firm} has no open order {name} on this login")
        return found

    def _check_not_killed(self, firm: str) -> None:
        """Unlike FIX, OTTO refuses cancels too."""
        if firm in self.venue.blocks and self.venue.blocks[firm].covers_orders:
            raise blocked(self.venue, firm)


_HANDLERS: dict[Layout, Callable[[OttoSession, Layout, str, Request], None]] = {
    messages.NEW_LONG: OttoSession._new_order,
    messages.NEW_SHORT: OttoSession._new_order,
    messages.NEW_CROSS: OttoSession._new_cross,
    messages.REPLACE: OttoSession._replace,
    messages.CANCEL: OttoSession._cancel,
    messages.MASS_CANCEL: OttoSession._mass_cancel,
    messages.KILL_REQUEST: OttoSession._kill,
    messages.SUBSCRIBE: OttoSession._subscribe,
}


def _format_fault(layout: Layout, message: bytes, request: Request) -> Reject | None:
    entries = (int(request.get(count, 0)) * each for count, each in messages.ENTRY_BYTES.items())
    if len(message) != (size := layout.size + sum(entries)):
        return Reject(codes.FORMAT, f"{layout.name} has {len(message)} bytes and should have {size}")
    for name, value in request.items():
        if isinstance(value, str) and not _is_printable(value):
            return Reject(codes.FORMAT, f"{name} {value!r} is not printable ASCII")
    return None


def _is_printable(value: str) -> bool:
    return value.isascii() and value.isprintable()


def _order_ids(events: list[Event]) -> list[int]:
    return [event.order.id for event in events if isinstance(event, Accepted)]


def _auction_id(events: list[Event]) -> int:
    return next((event.auction_id for event in events if isinstance(event, AuctionStarted)), 0)
