"""A ticket session. Its requests come from the control API, and its messages are JSON."""

import re
from itertools import chain, islice
from operator import itemgetter

from msgspec import json

from exchange.commands import CancelOrder, Command, EnterOrder
from exchange.events import CancelTooLate, Event, Notice, OrderEvent
from exchange.journal.entries import Counters
from exchange.refusal import Refusal
from gateways.session import Session
from gateways.settings import Login, PortSettings
from gateways.switchboard import Switchboard
from gateways.ticket.views import FINISHED, View, at_event, whereabouts
from gateways.transcripts.decoded import Decoded

TICKET = "ticket"
_PORT = PortSettings(name=TICKET, protocol=TICKET, offset=0)
_OF_NOTICES = ("venue", "identifier", "orders_cancelled")

ORDERS_SHOWN = 200

skim = re.compile(rb'"client_id":"([^"]*)"').findall


class TicketSession(Session):
    def __init__(self, board: Switchboard, member: str, identifiers: tuple[str, ...]) -> None:
        login = Login(name=member, ports=(TICKET,), member=member, identifiers=identifiers)
        super().__init__(board, _PORT, login)
        self._open: dict[str, View] = {}
        self._finished: dict[str, View] = {}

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
            self.board.meters.count_refusal(self.name, refusal)
            raise
        self.board.publish(events)
        for notice in events:
            if isinstance(notice, Notice):
                self._say("KillProcessed", {name: getattr(notice, name) for name in _OF_NOTICES})
        return events

    def report(self, event: OrderEvent, index: int) -> None:
        if (view := at_event(event)) is not None:
            self._say(type(event).__name__, view)
            self._keep(view)
        elif isinstance(event, CancelTooLate):
            self._say("CancelTooLate", {"client_id": event.order.ref})

    def request_on_order(self, name: str, fields: View, command: EnterOrder | CancelOrder) -> View:
        """Returns the order as the request left it."""
        events = self.request(name, fields, command)
        news = (each for each in reversed(events) if isinstance(each, OrderEvent))
        own = (each for each in news if (each.order.session, each.order.ref) == (self.name, command.ref))
        return self._placed(next(filter(None, map(at_event, own))))

    def latest_orders(self) -> list[View]:
        """The newest first. Open ones have first claim on the room, since they can still be cancelled."""
        candidates = chain(reversed(self._open.values()), reversed(self._finished.values()))
        shown = map(self._placed, islice(candidates, ORDERS_SHOWN))
        return sorted(shown, key=itemgetter("order_id"), reverse=True)

    def _placed(self, view: View) -> View:
        order = self.blotter.live.get(view["client_id"])
        return view | (FINISHED if order is None else whereabouts(order))

    def _say(self, name: str, fields: View) -> None:
        self.send(json.encode({"type": name, **fields}))

    def _keep(self, view: View) -> None:
        if view["status"] == "open":
            self._open[view["client_id"]] = view
        else:
            self._open.pop(view["client_id"], None)
            self._finished[view["client_id"]] = view
            if len(self._finished) > ORDERS_SHOWN:
                del self._finished[next(iter(self._finished))]


def describe(message: bytes) -> Decoded:
    fields = json.decode(message)
    given = [
        (name, str(value)) for name, value in fields.items() if name != "type" and value not in (None, "")
    ]
    return Decoded(fields["type"], given)
