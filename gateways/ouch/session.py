"""An OUCH account: its requests become commands, and its UserRefNums only rise."""

from collections.abc import Callable

from exchange.commands import CancelOrder, EnterOrder, MassCancel, ModifyOrder, ReplaceOrder, SetOrderEntry
from exchange.events import OrderEvent, Rejected, Repriced, TradeAmended
from exchange.journal.entries import Counters
from exchange.orders.order import Order
from exchange.refusal import Refusal
from exchange.terms import TimeInForce
from gateways.binary import Layout, Reject
from gateways.nasdaq.eastern import since_midnight_ns
from gateways.ouch import codes, fields, messages, news, reports, terms
from gateways.ouch.account import NOT_POSSIBLE_NOW, OuchAccount
from gateways.ouch.messages import NO_OPTIONS, Options
from gateways.ouch.reports import CHANNEL_SHIFT, MEMO, channel_appendage
from gateways.settings import Login, PortSettings
from gateways.soupbin.packets import ProtocolError
from gateways.switchboard import Switchboard

_READ_ENTER = messages.ENTER.unpack
_ENTER_SIZE = messages.ENTER.size
_READ_CANCEL = messages.CANCEL.unpack
_CANCEL_SIZE = messages.CANCEL.size
_NO_CL_ORD_ID = b" " * 14


class OuchSession(OuchAccount):
    def __init__(self, board: Switchboard, port: PortSettings, login: Login) -> None:
        super().__init__(board, port, login)
        assert port.venue is not None
        self._venue, self._times_in_force = port.venue, frozenset[TimeInForce]()
        self._firm, self._has_defaults = login.identifiers[0], login.self_trade is not None
        self._last_used: dict[int, int] = {}  # UserRefNum by UserRefIdx
        handlers: dict[Layout, Callable[[bytes], None]] = {
            messages.ENTER: self._enter,
            messages.REPLACE: self._replace,
            messages.CANCEL: self._cancel,
            messages.MODIFY: self._modify,
            messages.MASS_CANCEL: self._mass_cancel,
            messages.DISABLE: self._set_order_entry,
            messages.ENABLE: self._set_order_entry,
            messages.QUERY: self._query,
        }
        self._handlers = {layout.kind: (layout, handler) for layout, handler in handlers.items()}

    def counters(self) -> Counters:
        return {str(channel): number for channel, number in self._last_used.items()}

    def resume(self, counters: Counters) -> None:
        # Only now, because a venue that is new in the configuration joins the floor in the first turn.
        self._times_in_force = self.venue.rules.times_in_force
        self._last_used = {int(channel): number for channel, number in counters.items()}
        super().resume(counters)

    def client_id(self, order: Order) -> str:
        channel, number = divmod(int(order.ref), 1 << CHANNEL_SHIFT)
        return f"{channel}:{number}" if channel else str(number)

    def report(self, event: OrderEvent, index: int) -> None:
        now = since_midnight_ns(self.board.market_ns)
        if (only := reports.one_message(event, now)) is not None:
            self.send_sequenced(only)
        elif isinstance(event, Repriced):
            for message in reports.repriced(event, now):
                self.send_sequenced(message)
        elif isinstance(event, TradeAmended):
            if event.quantity:
                self.note(news.unreported(event))
            else:
                self.send_sequenced(reports.broken(event.fill, now))

    def on_message(self, message: bytes) -> None:
        kind = message[:1]
        if kind == b"O" and len(message) >= _ENTER_SIZE:
            self._enter(message)
        elif kind == b"X" and len(message) >= _CANCEL_SIZE:
            self._cancel(message)
        else:
            self._on_rarer(kind, message)

    def _on_rarer(self, kind: bytes, message: bytes) -> None:
        if (known := self._handlers.get(kind)) is None:
            raise ProtocolError(f"OUCH 5.0 has no inbound message of type {kind!r}")
        layout, handler = known
        if len(message) < layout.size:
            raise ProtocolError(f"{layout.name} has {len(message)} bytes and needs at least {layout.size}")
        handler(message)

    def _enter(self, message: bytes) -> None:
        _, number, side, quantity, symbol, price, tif, display, capacity, iso, cross, cl_ord_id = _READ_ENTER(
            message
        )
        options: Options = {}
        fault, channel, appendage = None, 0, message[_ENTER_SIZE:]
        if appendage != NO_OPTIONS:
            options, fault = _options(messages.ENTER, message)
            channel, options = int(options.get("UserRefIdx", 0)), terms.without_defaults(options)
            appendage = messages.write_appendage(options)
        if not self._use(channel, number):
            return
        try:
            if fault:
                raise fault
            if not 0 < quantity <= codes.MAX_QUANTITY:
                raise fields.bad_quantity("Quantity", quantity)
            name, direction, time_in_force, plain = terms.entry(
                symbol, side, tif, display, capacity, iso, cross, self._times_in_force
            )
            command = EnterOrder(
                self.name,
                channel << CHANNEL_SHIFT | number,
                self._venue,
                self.identifier("Firm", str(options["Firm"])) if "Firm" in options else self._firm,
                name,
                direction,
                quantity,
                fields.price(price),
                time_in_force,
                None
                if plain and not options and not self._has_defaults
                else terms.instructions(self, name, time_in_force, display, iso, options),
                reports.memo(tif, display, capacity, iso, cl_ord_id, appendage),
            )
        except Refusal as refusal:
            self._reject(channel, number, cl_ord_id, refusal)
            return
        if rejected := self.board.execute(command):
            self._reject(channel, number, cl_ord_id, rejected)

    def _replace(self, message: bytes) -> None:
        _, original, number, *_, cl_ord_id = messages.REPLACE.unpack(message)
        options, fault = _options(messages.REPLACE, message)
        channel = int(options.get("UserRefIdx", 0))
        order = self.blotter.live.get(channel << CHANNEL_SHIFT | original)
        if order is None or number <= self._last_used.get(channel, 0):
            why = f"order {original} is not open" if order is None else "that number has been used"
            self.note(f"no answer to Replace {number}: {why}")
            self.board.meters.count_reject(self.name, "unknown-order" if order is None else "duplicate", why)
            return
        refusal: Refusal | Rejected | None
        try:
            refusal = fault or self.board.execute(self._replacement(order, channel, message, options))
        except Refusal as invalid:
            refusal = invalid
        if refusal is None:
            self._use(channel, number)
        elif refusal.reason in NOT_POSSIBLE_NOW:
            self._use(channel, number)
            self._reject(channel, number, cl_ord_id, refusal)
        else:
            self._cancel_for_invalid_replace(order, number, refusal)

    def _replacement(self, order: Order, channel: int, message: bytes, changes: Options) -> ReplaceOrder:
        _, _, number, quantity, price, tif, display, iso, cl_ord_id = messages.REPLACE.unpack(message)
        if not 0 < quantity <= codes.MAX_QUANTITY:
            raise fields.bad_quantity("Quantity", quantity)
        time_in_force = terms.check_order(tif, display, iso, self._times_in_force)
        side = fields.side(str(changes.pop("Side")).encode("latin-1")) if "Side" in changes else order.side
        before = reports.memo_options(order)
        options = terms.without_defaults(before | changes)
        instructions = terms.instructions(self, order.symbol, time_in_force, display, iso, options)
        capacity = MEMO.unpack_from(order.memo)[2]
        return ReplaceOrder(
            self.name,
            order.ref,
            channel << CHANNEL_SHIFT | number,
            side,
            quantity,
            fields.price(price),
            time_in_force,
            terms.carry_over(order, before, options, instructions),
            reports.memo(tif, display, capacity, iso, cl_ord_id, messages.write_appendage(options)),
            as_new_order=True,
            counts_prevented=True,
        )

    def _cancel(self, message: bytes) -> None:
        _, number, quantity = _READ_CANCEL(message)
        if len(message) == _CANCEL_SIZE:
            order = self.blotter.live.get(number)
        else:
            order, _ = self._open_order(messages.CANCEL, message, number)
        if order is not None:
            self._execute_or_ignore(order, CancelOrder(self.name, order.ref, None, quantity))

    def _modify(self, message: bytes) -> None:
        _, number, side, quantity = messages.MODIFY.unpack(message)
        order, changes = self._open_order(messages.MODIFY, message, number)
        if order is None:
            return
        if side not in codes.SIDES or changes.get("SharesLocated", "N") not in ("Y", "N"):
            self.note(f"no answer to Modify {number}: its Side or SharesLocated is not one of OUCH's")
            self.board.meters.count_reject(
                self.name, "invalid", f"Modify {number}: bad Side or SharesLocated"
            )
            return
        options = terms.without_defaults(reports.memo_options(order) | changes)
        memo = order.memo[: MEMO.size] + messages.write_appendage(options)
        self._execute_or_ignore(order, ModifyOrder(self.name, order.ref, codes.SIDES[side], quantity, memo))

    def _mass_cancel(self, message: bytes) -> None:
        _, number, firm, symbol = messages.MASS_CANCEL.unpack(message)
        if (admitted := self._admit(messages.MASS_CANCEL, message, number, firm)) is None:
            return
        identifier, options = admitted
        side = str(options.get("Side", "")).encode("latin-1")
        try:
            sides = (fields.side(side),) if side else ()
        except Refusal as refusal:
            self._reject(int(options.get("UserRefIdx", 0)), number, _NO_CL_ORD_ID, refusal)
            return
        self._answer(
            messages.MASS_CANCEL_RESPONSE, number, firm, symbol, appendage=messages.write_appendage(options)
        )
        group = int(options["GroupID"]) if "GroupID" in options else None
        name = symbol.rstrip(b" ").decode("latin-1") or None
        self.board.execute(MassCancel(self.name, None, identifier, name, sides, group))

    def _set_order_entry(self, message: bytes) -> None:
        layout = messages.INBOUND[message[:1]]
        _, number, firm = layout.unpack(message)
        if (admitted := self._admit(layout, message, number, firm)) is None:
            return
        identifier, options = admitted
        enabled = layout is messages.ENABLE
        self.board.execute(SetOrderEntry(self.name, identifier, enabled))
        response = messages.ENABLE_RESPONSE if enabled else messages.DISABLE_RESPONSE
        self._answer(response, number, firm, appendage=messages.write_appendage(options))

    def _query(self, message: bytes) -> None:
        channel = int(_optional_options(messages.QUERY, message).get("UserRefIdx", 0))
        next_number = min(self._last_used.get(channel, 0) + 1, reports.NUMBER_MASK)
        self._answer(messages.QUERY_RESPONSE, next_number, appendage=channel_appendage(channel))

    def _use(self, channel: int, number: int) -> bool:
        """Use up a new number. An old one marks a retransmission, which gets no answer."""
        last = self._last_used.get(channel, 0)
        if number <= last:
            self.note(f"no answer to UserRefNum {number}: it is not above {last}, so it counts as a repeat")
            self.board.meters.count_reject(self.name, "duplicate", f"UserRefNum {number} is not above {last}")
            return False
        self._last_used[channel] = number
        return True

    def _admit(self, layout: Layout, message: bytes, number: int, firm: bytes) -> tuple[str, Options] | None:
        """The identifier and options of a request about a whole firm, unless it is a repeat or refused."""
        options, fault = _options(layout, message)
        channel = int(options.get("UserRefIdx", 0))
        if not self._use(channel, number):
            return None
        try:
            if fault:
                raise fault
            return self.identifier("Firm", firm.rstrip(b" ").decode("latin-1")), options
        except Refusal as refusal:
            self._reject(channel, number, _NO_CL_ORD_ID, refusal)
            return None

    def _open_order(self, layout: Layout, message: bytes, number: int) -> tuple[Order | None, Options]:
        """A cancel that comes too late is everyday business, so it gets neither an answer nor a note."""
        options = _optional_options(layout, message)
        return self.blotter.live.get(int(options.get("UserRefIdx", 0)) << CHANNEL_SHIFT | number), options

    def _reject(self, channel: int, number: int, cl_ord_id: bytes, why: Refusal | Rejected) -> None:
        code = why.code if isinstance(why, Reject) else codes.REJECT_CODES.get(why.reason, codes.OTHER)
        self._answer(messages.REJECTED, number, code, cl_ord_id, appendage=channel_appendage(channel))
        self.note(f"rejected UserRefNum {number} with 0x{code:04X}: {why.text}")
        self.board.meters.count_refusal(self.name, why, codes.REJECT_CODES)


def _options(layout: Layout, message: bytes) -> tuple[Options, Refusal | None]:
    """The options and any fault in them, side by side: a reject must go to the channel that they name."""
    options: Options = {}
    try:
        options = terms.read_options(layout, message)
        terms.check_allowed(layout, options)
    except Refusal as fault:
        return options or {"UserRefIdx": messages.find_channel(message[layout.size :])}, fault
    return options, None


def _optional_options(layout: Layout, message: bytes) -> Options:
    """For the messages that OUCH has no way to reject."""
    if len(message) == layout.size:
        return {}
    options, fault = _options(layout, message)
    if fault:
        raise ProtocolError(f"{layout.name}: {fault.text}")
    return options
