"""A ticket session. Its requests come from the control API, and its messages are JSON."""

import re
from collections import deque
from itertools import chain, islice
from operator import itemgetter
from typing import Any

from msgspec import json

from exchange.commands import CancelOrder, CancelReason, Command, EnterOrder
from exchange.events import Accepted, Cancelled, CarriedOver, Event, Filled, Notice, OrderEvent
from exchange.journal.entries import Counters
from exchange.order import Order
from exchange.prices import average_price, format_price
from exchange.refusal import Refusal
from gateways.decoded import Decoded
from gateways.session import Session
from gateways.settings import Login, PortSettings
from gateways.switchboard import Switchboard

TICKET = "ticket"
_PORT = PortSettings(name=TICKET, protocol=TICKET, offset=0)
_OF_NOTICES = ("venue", "identifier", "orders_cancelled")

ORDERS_SHOWN = 200

skim = re.compile(rb'"client_id":"([^"]*)"').findall

View = dict[str, Any]


class TicketSession(Session):
    def __init__(self, board: Switchboard, member: str, identifiers: tuple[str, ...]) -> None:
        login = Login(name=member, ports=(TICKET,), member=member, identifiers=identifiers)
        super().__init__(board, _PORT, login)
        self._open: dict[str, View] = {}
        self._finished: deque[View] = deque(maxlen=ORDERS_SHOWN)

    def counters(self) -> Counters:
        return {}

    def resume(self, counters: Counters) -> None:
        """An order's last message tells all of its state, so the day's messages give the blotter."""
        self._open.clear()
        self._finished.clear()
        number = 1
        while number < self.stream.next_number:
            first, messages = self.stream.read(number)
            number = first + len(messages)
            for view in map(json.decode, messages):
                del view["type"]
                if "status" in view:
                    self._keep(view)

    @property
    def next_ref(self) -> str:
        """Named for the command that is about to enter it."""
        return f"T{self.board.floor.sequence + 1}"

    def request(self, name: str, fields: View, command: Command) -> list[Event]:
        """Carry a request out and record it, as a port records what it receives. Raises its Refusal."""
        ref = {"client_id": command.ref} if isinstance(command, EnterOrder | CancelOrder) else {}
        self.board.sequencer.record_received(self.name, [json.encode({"type": name, **ref, **fields})])
        try:
            events = self.board.attempt(command)
        except Refusal as refusal:
            self._say("Rejected", ref)
            self.note(refusal.text)
            raise
        self.board.publish(events)
        for notice in events:
            if isinstance(notice, Notice):
                self._say("KillProcessed", {name: getattr(notice, name) for name in _OF_NOTICES})
        return events

    def report(self, event: OrderEvent, index: int) -> None:
        if (view := _view(event)) is not None:
            self._say(type(event).__name__, view)
            self._keep(view)

    def request_on_order(self, name: str, fields: View, command: EnterOrder | CancelOrder) -> View:
        """Returns the order as the request left it."""
        events = self.request(name, fields, command)
        news = (each for each in reversed(events) if isinstance(each, OrderEvent))
        own = (each for each in news if (each.order.session, each.order.ref) == (self.name, command.ref))
        return next(filter(None, map(_view, own)))

    def latest_orders(self) -> list[View]:
        """The newest first. Open ones have first claim on the room, since they can still be cancelled."""
        candidates = chain(reversed(self._open.values()), reversed(self._finished))
        return sorted(islice(candidates, ORDERS_SHOWN), key=itemgetter("order_id"), reverse=True)

    def _say(self, name: str, fields: View) -> None:
        self.send(json.encode({"type": name, **fields}))

    def _keep(self, view: View) -> None:
        if view["status"] == "open":
            self._open[view["client_id"]] = view
        else:
            self._open.pop(view["client_id"], None)
            self._finished.append(view)


def order_terms(order: Order) -> View:
    return {
        "order_id": order.id,
        "client_id": order.ref,
        "venue": order.venue,
        "identifier": order.identifier,
        "symbol": order.symbol,
        "side": order.side,
        "quantity": order.quantity,
        "price": None if order.price is None else format_price(order.price),
        "time_in_force": order.time_in_force,
    }


def describe(message: bytes) -> Decoded:
    fields = json.decode(message)
    given = [
        (name, str(value)) for name, value in fields.items() if name != "type" and value not in (None, "")
    ]
    return Decoded(fields["type"], given)


def _view(event: OrderEvent) -> View | None:
    """The order as it stood at the event."""
    order, detail = event.order, ""
    match event:
        case Accepted():
            status, leaves, filled, notional = "open", event.quantity, 0, 0
        case Filled():
            status = "open" if event.leaves else "filled"
            detail = f"{event.quantity} at {format_price(event.price)}"
            leaves, filled, notional = event.leaves, event.filled, event.notional
        case Cancelled():
            status, detail = "expired" if event.reason is CancelReason.EXPIRED else "cancelled", event.text
            leaves, filled, notional = 0, order.filled, order.notional
        case CarriedOver():
            status, leaves, filled, notional = "open", order.leaves, order.filled, order.notional
        case _:
            return None
    return {
        **order_terms(order),
        "status": status,
        "leaves": leaves,
        "filled": filled,
        "average_price": format_price(average_price(notional, filled)) if filled else None,
        "detail": detail,
    }
