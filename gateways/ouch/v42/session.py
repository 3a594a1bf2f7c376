"""An OUCH 4.2 account: its requests become commands, and each token is good once a day."""

import dataclasses
from collections.abc import Callable
from typing import Any

from msgspec import structs

from exchange.commands import CancelOrder, EnterOrder, ModifyOrder, ReplaceOrder, UseName
from exchange.events import OrderEvent, TradeAmended
from exchange.handlers.order_entry import admit
from exchange.journal.entries import Counters
from exchange.orders.order import Order
from exchange.orders.standing import NOWHERE
from exchange.refusal import Refusal
from exchange.terms import Instructions, TimeInForce
from gateways.binary import Layout
from gateways.ouch import codes, fields, news
from gateways.ouch.account import NOT_POSSIBLE_NOW, OuchAccount
from gateways.ouch.v42 import messages, reports, terms
from gateways.ouch.v42.reports import MEMO
from gateways.ouch.v42.terms import Terms
from gateways.soupbin.packets import ProtocolError


class Ouch42Session(OuchAccount):
    def counters(self) -> Counters:
        """None: the blotter remembers the tokens."""
        return {}

    def report(self, event: OrderEvent, index: int) -> None:
        if (report := reports.report(event)) is not None:
            layout, values = report
            self._answer(layout, reports.token(event.order.ref), *values)
        elif isinstance(event, TradeAmended):
            self.note(news.unreported(event))

    def on_message(self, message: bytes) -> None:
        try:
            layout, whole = messages.identify(messages.INBOUND, message)
        except ValueError as error:
            raise ProtocolError(str(error)) from None
        _, token, *rest = layout.unpack(whole)
        _HANDLERS[layout](self, _text(token), *rest)

    def _enter(self, token: str, *sent: Any) -> None:
        side, shares, stock, price, tif, firm, display, capacity, iso, minimum, cross, customer = sent
        if self.blotter.knows(token):
            self.note(f"no answer to Enter {token}: that token has been used, so it counts as a repeat")
            self.board.meters.count_reject(self.name, "duplicate", f"token {token} has been used")
            return
        stated = Terms(shares, price, tif, display, iso, minimum)
        try:
            terms.check_token(token)
            terms.check_handling(cross, customer)
            command = EnterOrder(
                self.name,
                token,
                self.venue.name,
                self.identifier("Firm", _text(firm)),
                _text(stock),
                fields.side(side),
                shares,
                *terms.translate(self, stated),
                _memo(stated, capacity if capacity in b"APR" else b"O"),
            )
            self.board.publish(self.board.attempt(command))
        except Refusal as refusal:
            self._reject(token, refusal)

    def _replace(self, existing: str, replacement: bytes, *sent: Any) -> None:
        token, order = _text(replacement), self.blotter.live.get(existing)
        if order is None or self.blotter.knows(token):
            why = f"order {existing} is not open" if order is None else "that token has been used"
            self.note(f"no answer to Replace {token}: {why}")
            self.board.meters.count_reject(self.name, "unknown-order" if order is None else "duplicate", why)
            return
        try:
            self.board.publish(self.board.attempt(self._replacement(order, token, Terms(*sent))))
        except Refusal as refusal:
            if refusal.reason in NOT_POSSIBLE_NOW:
                self._reject(token, refusal)
            else:
                self._cancel_for_invalid_replace(order, token, refusal)

    def _replacement(self, order: Order, token: str, stated: Terms) -> ReplaceOrder:
        terms.check_token(token)
        price, time_in_force, instructions = terms.translate(self, stated)
        lifetime_s, _, capacity, *_ = MEMO.unpack(order.memo)
        if instructions is not None and stated.time_in_force == lifetime_s:
            instructions = structs.replace(instructions, expires_ns=order.terms.expires_ns)
        self._rehearse(order, stated.shares, price, time_in_force, instructions)
        return ReplaceOrder(
            self.name,
            order.ref,
            token,
            order.side,
            stated.shares,
            price,
            time_in_force,
            instructions,
            _memo(stated, capacity),
            as_new_order=True,
            counts_prevented=True,
        )

    def _rehearse(
        self,
        order: Order,
        shares: int,
        price: int | None,
        tif: TimeInForce,
        instructions: Instructions | None,
    ) -> None:
        """The engine uses up the name of a replace that it refuses, but an invalid one's token stays free."""
        venue = self.venue
        trial = dataclasses.replace(
            order, quantity=shares, price=price, time_in_force=tif, instructions=instructions, place=NOWHERE
        )
        for check in venue.rules.on_replace:
            check(order, trial)
        admit(venue, venue.books[order.symbol], self.blotter, trial)

    def _cancel(self, token: str, shares: int) -> None:
        """A cancel that comes too late is everyday business, so it gets neither an answer nor a note."""
        if (order := self.blotter.live.get(token)) is not None:
            self._execute_or_ignore(order, CancelOrder(self.name, token, None, shares))

    def _modify(self, token: str, side: bytes, shares: int) -> None:
        if (order := self.blotter.live.get(token)) is None:
            return
        try:
            if not 0 < shares <= codes.MAX_QUANTITY:
                raise fields.bad_quantity("Shares", shares)
            marking = fields.side(side)
        except Refusal as refusal:
            self.note(f"no answer to Modify {token}: {refusal.text}")
            self.board.meters.count_refusal(self.name, refusal)
            return
        quantity = shares - order.prevented
        if quantity <= order.quantity:
            self._execute_or_ignore(order, ModifyOrder(self.name, token, marking, quantity, order.memo))
            return
        # More size costs the order its time, which makes it a replace under the same name.
        unchanged = order.price, order.time_in_force, order.instructions, order.memo
        larger = ReplaceOrder(self.name, token, token, marking, quantity, *unchanged, loses_time=True)
        self._execute_or_ignore(order, larger)

    def _trade_now(self, token: str) -> None:
        self.note(f"no answer to Trade Now {token}: OUCH 4.2 has dropped the message since 2019")
        self.board.meters.count_reject(self.name, "not-offered", "Trade Now is not offered")

    def _reject(self, token: str, why: Refusal) -> None:
        if not self.blotter.knows(token):
            self.board.execute(UseName(self.name, token))
        code = terms.reject_code(why)
        self._answer(messages.REJECTED, reports.token(token), code)
        self.note(f"rejected {token} with {code.decode()}: {why.text}")
        self.board.meters.count_refusal(self.name, why, terms.REJECT_CODES)


_HANDLERS: dict[Layout, Callable[..., None]] = {
    messages.ENTER: Ouch42Session._enter,
    messages.REPLACE: Ouch42Session._replace,
    messages.CANCEL: Ouch42Session._cancel,
    messages.MODIFY: Ouch42Session._modify,
    messages.TRADE_NOW: Ouch42Session._trade_now,
}


def _text(raw: bytes) -> str:
    return raw.rstrip(b" ").decode("latin-1")


def _memo(stated: Terms, capacity: bytes) -> bytes:
    time_in_force = min(stated.time_in_force, terms.SYSTEM_HOURS)
    return MEMO.pack(time_in_force, stated.display, capacity, stated.iso, stated.minimum)
