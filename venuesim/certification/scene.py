"""One case as it is played: its orders by name, what the client has missed, and how a step waits."""

import re
from collections.abc import Callable, Generator
from random import Random
from typing import TypeVar

from gateways.transcripts.transcript import Line
from venuesim.certification.suite import Case, Seat
from venuesim.certification.witness import Request, Tracked, Witness, note_of

T = TypeVar("T")
# A step yields for as long as it has to wait, and then returns what it saw.
Waiting = Generator[None, None, T]

_REUSED_ID = re.compile(r"has been used|already been used|already has the id|counts as a repeat")
_DISCONNECTED = re.compile(r"\S+ disconnected: (?!fault: )(.*)")


class Failure(Exception):
    """The client did wrong. The text names its fault."""


class Missing(Failure):
    """The client did nothing of the kind, which an optional step allows."""


class Inconclusive(Exception):
    """The wire proves nothing either way."""


class Scene:
    def __init__(
        self, case: Case, seat: Seat, witness: Witness, dice: Random, later: set[tuple[str, int]]
    ) -> None:
        """`later` has the symbol and the price with which each of the cases to come begins."""
        self.case, self.seat, self.witness, self.dice = case, seat, witness, dice
        self.session, self.board = witness.session, witness.session.board
        self.orders: dict[str, Tracked] = {}
        # Our first number that the client cannot have had: on BOE for each unit, and elsewhere under 0.
        self.missed_from: dict[int, int] | None = None
        self.lost_number: int | None = None  # of the client's FIX message that we have yet to get
        self.killed: tuple[str, ...] = ()
        self.is_first_step = True
        # The orders of the case before, if that failed: a client that still sends them is only behind.
        self.unfinished: set[tuple[str, int]] = set()
        self._later = later - {(case.symbol, price) for price in case.prices}
        self.begin_step(0)

    def begin_step(self, patience_s: float, is_optional: bool = False) -> None:
        self.is_optional = is_optional
        self._since_s, self._since_ns = self.board.now_s, self.board.sequencer.time_ns
        self._patience_s, self._instead = patience_s, ""

    def allow(self, more_s: float) -> None:
        self._patience_s += more_s

    @property
    def has_moved_on(self) -> bool:
        return any(self._is_of_a_later_case(each) or self._skips_step(each) for each in self.witness.requests)

    def asks_for(self, request: Request) -> bool:
        return request.symbol == self.case.symbol and request.price in self.case.prices

    def order(self, name: str) -> Tracked:
        if name not in self.orders:
            raise Failure(f"order {name} was never entered")
        return self.orders[name]

    def wait(self, look: Callable[[], T | None], complaint: str) -> Waiting[T]:
        """The complaint says what the client has failed to do, if nothing is found."""
        while (found := look()) is None:
            if self.has_moved_on:
                raise Missing(f"{complaint}, and went on without that{self._clue()}")
            if self.board.now_s - self._since_s > self._patience_s:
                raise Missing(f"{complaint} within {self._patience_s:g} s{self._clue()}")
            yield
        return found

    def line(self, wanted: Callable[[Line], bool], complaint: str) -> Waiting[Line]:
        def look() -> Line | None:
            while self.witness.lines:
                self._remember(line := self.witness.lines.popleft())
                if wanted(line):
                    return line
            return None

        return self.wait(look, complaint)

    def request(self, wanted: Callable[[Request], bool], complaint: str) -> Waiting[Request]:
        def look() -> Request | None:
            requests = self.witness.requests
            while requests and not self._is_of_a_later_case(requests[0]):
                if wanted(request := requests[0]):
                    return requests.popleft()
                if self._skips_step(request):
                    break
                requests.popleft()
                self._check_not_twice(request)
                if self.is_first_step and (request.symbol, request.price) in self.unfinished:
                    self._since_s = self.board.now_s
                self._instead = f"it sent {request} instead" if request.quantity else self._instead
            return None

        return self.wait(look, complaint)

    def _is_of_a_later_case(self, request: Request) -> bool:
        is_entry = request.kind in ("order", "quote") and request.quantity > 0
        return is_entry and (request.symbol, request.price) in self._later

    def _skips_step(self, request: Request) -> bool:
        """Any other request of this case shows that the client has passed an optional step over."""
        orders = self.orders.values()
        return self.is_optional and (self.asks_for(request) or any(request.order is each for each in orders))

    def _check_not_twice(self, request: Request) -> None:
        if request.kind == "order" and request.refusal is None and request.symbol == self.case.symbol:
            for name, order in self.orders.items():
                if request.price == order.price:
                    raise Failure(
                        f"the client entered {name} twice: the exchange has accepted {request} again"
                    )

    def _remember(self, line: Line) -> None:
        if line.reason:
            reused = "it reused an order id, and " if _REUSED_ID.search(line.reason) else ""
            self._instead = f"{reused}the exchange refused a message: {line.reason}"
        elif line.kind == "note" and (ended := _DISCONNECTED.fullmatch(note_of(line))):
            self._instead = f"its connection ended: {ended[1]}"

    def _clue(self) -> str:
        """A request that its gateway refuses never reaches the engine, so the wire has the only trace."""
        for line in self.witness.lines:
            if line.time_ns >= self._since_ns:
                self._remember(line)
        return f"; {self._instead}" if self._instead else ""


def refused(request: Request) -> Failure:
    assert request.refusal is not None
    reused = "the client reused an order id: " if _REUSED_ID.search(request.refusal) else ""
    return Failure(f"{reused}the exchange refused {request}: {request.refusal}")
