"""A ticket session. Its requests come from the control API, and its messages are JSON."""

from typing import Any

from msgspec import json

from exchange.commands import CancelOrder, CancelReason, Command, EnterOrder
from exchange.events import Accepted, Cancelled, CarriedOver, Event, Filled, OrderEvent
from exchange.journal.entries import Counters
from exchange.order import Order
from exchange.prices import format_price
from exchange.refusal import Refusal
from gateways.decoded import Decoded
from gateways.session import Session
from gateways.settings import Login, PortSettings
from gateways.switchboard import Switchboard

TICKET = "ticket"
_PORT = PortSettings(name=TICKET, protocol=TICKET, offset=0)

View = dict[str, Any]


class TicketSession(Session):
    def __init__(self, board: Switchboard, member: str, identifiers: tuple[str, ...]) -> None:
        super().__init__(
            board, _PORT, Login(name=member, ports=(TICKET,), member=member, identifiers=identifiers)
        )

    def counters(self) -> Counters:
        return {}

    def resume(self, counters: Counters) -> None:
        pass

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
            self.send(json.encode({"type": "Rejected", **ref}))
            self.note(refusal.text)
            raise
        self.board.publish(events)
        return events

    def report(self, event: OrderEvent, index: int) -> None:
        if (view := self.view(event)) is not None:
            self.send(json.encode({"type": type(event).__name__, **view}))

    def view(self, event: OrderEvent) -> View | None:
        """The order as it stood at the event, so that its last message tells all of its state."""
        order, detail = event.order, ""
        if isinstance(event, Accepted):
            status, leaves, filled, notional = "open", event.quantity, 0, 0
        elif isinstance(event, Filled):
            status, leaves, filled, notional = (
                "open" if event.leaves else "filled",
                event.leaves,
                event.filled,
                event.notional,
            )
            detail = f"{event.quantity} at {format_price(event.price)}"
        elif isinstance(event, Cancelled):
            status = "expired" if event.reason is CancelReason.EXPIRED else "cancelled"
            leaves, filled, notional, detail = 0, order.filled, order.notional, event.text
        elif isinstance(event, CarriedOver):
            status, leaves, filled, notional = "open", order.leaves, order.filled, order.notional
        else:
            return None
        return {
            **order_terms(order),
            "status": status,
            "leaves": leaves,
            "filled": filled,
            "average_price": format_price((2 * notional + filled) // (2 * filled)) if filled else None,
            "detail": detail,
        }

    def latest_orders(self, most: int) -> list[View]:
        """The newest first, each as its last message left it. It reads only what is on disk."""
        orders: dict[str, View] = {}
        number = max(self.stream.next_number - 10 * most, 1)
        while number < self.stream.next_number and self.stream.is_readable(number):
            first, messages = self.stream.read(number)
            number = first + len(messages)
            for view in map(json.decode, messages):
                if view.pop("type") != "Rejected":
                    orders[view["client_id"]] = view
        return sorted(orders.values(), key=lambda view: -view["order_id"])[:most]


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
    return Decoded(
        fields.pop("type"), [(name, str(value)) for name, value in fields.items() if value not in (None, "")]
    )
