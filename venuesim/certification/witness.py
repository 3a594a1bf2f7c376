"""What one session's client has done: its requests in the engine's words, and its wire from the journal."""

from collections import deque
from collections.abc import Callable, Collection, Iterator
from itertools import islice, takewhile

from msgspec import Struct

from exchange import commands
from exchange.commands import Command
from exchange.events import Accepted, BulkAnswered, Event, Filled, QuoteAnswered, Rejected, Replaced
from exchange.floor import Floor
from exchange.orders.order import Order
from exchange.prices import format_price
from exchange.sequencer import rejection
from exchange.terms import BUY, PLAIN, Instructions
from gateways.faults.arming import faults_of
from gateways.faults.counterparty import Target
from gateways.protocols import reading_of
from gateways.session import Session
from gateways.taps import Tap
from gateways.transcripts.transcript import Line, Transcript

KEPT = 10_000  # of requests, of lines that await a step, of orders, and of the sizes of an order's fills


class Tracked(Struct):
    """An order of the client's, through its replaces."""

    target: Target
    is_buy: bool
    price: int | None
    quantity: int
    filled: int = 0
    fills: list[int] = []


class Request(Struct):
    kind: str  # order, replace, cancel, quote or kill
    symbol: str = ""
    is_buy: bool = True
    quantity: int = 0
    price: int | None = None
    terms: Instructions = PLAIN
    order: Tracked | None = None  # that it made, or was for
    refusal: str | None = None

    def __str__(self) -> str:
        terms = f"{self.quantity} {self.symbol} at {format_price(self.price) if self.price else 'the market'}"
        return {
            "order": f"a {'buy' if self.is_buy else 'sale'} of {terms}",
            "quote": f"{'a bid' if self.is_buy else 'an offer'} of {terms if self.quantity else 0}",
            "replace": f"a replace to a total of {terms}",
        }.get(self.kind, f"a {self.kind} request")


class Witness(Tap):
    def __init__(self, session: Session, symbols: Collection[str], stirred: Callable[[], object]) -> None:
        self.session = session
        self.requests: deque[Request] = deque(maxlen=KEPT)
        self.lines: deque[Line] = deque(maxlen=KEPT)  # the client's, the notes, and our refusals
        self.has_logged_on = False
        # On FIX: the HeartBtInt of its last Logon, and the highest number that it has sent since.
        self.heartbeat_s = self.last_number = 0
        self.ahead_of: Callable[[Request], object] | None = None  # told of each request before the engine is
        self._symbols, self._stirred = symbols, stirred
        self._orders: dict[int, Tracked] = {}  # by id
        self._asked: list[Request] = []
        self._last_line = -1
        self._last_line = max((line.id for line in self._new_lines(1)), default=-1)
        faults_of(session).watcher = self
        session.board.tap(self)

    def leave(self) -> None:
        self.session.board.untap(self)
        faults = faults_of(self.session)
        faults.watcher = None
        faults.clear()

    def stir(self) -> None:
        self.has_logged_on |= self.is_connected
        self._stirred()

    @property
    def is_connected(self) -> bool:
        return self.session.conversation is not None and self.session.conversation.logged_in

    def read_wire(self) -> list[Line]:
        """The lines that the journal has gained."""
        lines = self._new_lines()[::-1]
        if lines:
            self._last_line = lines[-1].id
        self.lines += (line for line in lines if line.kind != "out" or line.reason)
        for line in lines:
            if line.kind == "in" and line.name == "Logon":
                self.heartbeat_s, self.last_number = number_of(line, "HeartBtInt"), 0
            if line.kind == "in":
                self.last_number = max(self.last_number, number_of(line, "MsgSeqNum"))
        self.has_logged_on |= self.is_connected
        return lines

    def before(self, command: Command) -> None:
        asked = list(self._requests_in(command))
        for request in asked:
            if self.ahead_of is not None:
                self.ahead_of(request)
        self._asked = asked

    def see(self, floor: Floor, command: Command, events: list[Event]) -> None:
        asked, self._asked = self._asked, []
        for request, outcome in zip(asked, _outcomes(asked, events), strict=False):
            if isinstance(outcome, Rejected):
                request.refusal = outcome.text
            elif outcome is not None and (request.kind != "quote" or request.quantity):
                self._follow(request, outcome)
            if request.kind == "kill" or request.symbol in self._symbols:
                self.requests.append(request)
        for event in events:
            if isinstance(event, Filled) and (order := self._orders.get(event.order.id)) is not None:
                order.filled += event.quantity
                order.fills += [event.quantity] * (len(order.fills) < KEPT)

    def _new_lines(self, most: int | None = None) -> list[Line]:
        session = self.session
        transcript = Transcript(session.board.day, session.name, reading_of(session.port.protocol))
        newest = takewhile(lambda line: line.id > self._last_line, transcript.newest_first())
        return list(islice(newest, most))

    def _follow(self, request: Request, order: Order) -> None:
        if request.symbol not in self._symbols:
            return
        tracked = request.order or Tracked(Target.of(order), request.is_buy, None, 0)
        tracked.target, tracked.price, tracked.quantity = Target.of(order), request.price, request.quantity
        request.order = self._orders[order.id] = tracked
        if len(self._orders) > KEPT:
            board = self.session.board
            still_open = [each for each in self._orders.items() if each[1].target.find(board)]
            self._orders = dict(still_open[: KEPT // 4] + still_open[-KEPT // 4 :])

    def _requests_in(self, command: Command) -> Iterator[Request]:
        match command:
            case commands.EnterOrder():
                terms = command.quantity, command.price, command.instructions or PLAIN
                yield Request("order", command.symbol, command.side is BUY, *terms)
            case commands.ReplaceOrder() | commands.CancelOrder():
                if (order := self.session.blotter.live.get(command.ref)) is not None:
                    yield _amendment(command, order, self._orders.get(order.id))
            case commands.EnterQuotes():
                for quote in command.quotes:
                    yield Request("quote", quote.symbol, True, quote.bid_size, quote.bid)
                    yield Request("quote", quote.symbol, False, quote.ask_size, quote.ask)
            case commands.EnterBulk():
                for each in command.entries:
                    size = each.size if each.price else 0
                    yield Request(
                        "quote", each.symbol, each.side is BUY, size, each.price, command.instructions
                    )
            case commands.Kill():
                yield Request("kill", " ".join(command.identifiers))


def _amendment(
    command: commands.ReplaceOrder | commands.CancelOrder, order: Order, tracked: Tracked | None
) -> Request:
    named = order.symbol, order.side is BUY
    if isinstance(command, commands.ReplaceOrder):
        return Request("replace", *named, command.quantity, command.price, order=tracked)
    if command.down_to:
        return Request("replace", *named, command.down_to, order.price, order=tracked)
    return Request("cancel", *named, order=tracked)


def _outcomes(asked: list[Request], events: list[Event]) -> Iterator[Order | Rejected | None]:
    """For each request in turn: the order that it made or changed, or its refusal."""
    if (rejected := rejection(events)) is not None:
        yield from [rejected] * len(asked)
    for event in events:
        if isinstance(event, QuoteAnswered):
            yield from (event.refused or event.bid, event.refused or event.ask)
        elif isinstance(event, BulkAnswered):
            yield from (result.refused or result.order for result in event.results)
        elif isinstance(event, Accepted | Replaced):
            yield event.order
    yield from [None] * len(asked)


def note_of(line: Line) -> str:
    return line.fields[0][1] if line.kind == "note" else ""


def value_of(line: Line, field: str) -> str:
    """Without the meaning that the viewer adds. Empty if the message lacks it."""
    return next((value.partition(" (")[0] for name, value in line.fields if name == field), "")


def number_of(line: Line, field: str) -> int:
    digits = value_of(line, field).strip(" \0")
    return int(digits) if digits.isascii() and digits.isdigit() and len(digits) <= 20 else 0
