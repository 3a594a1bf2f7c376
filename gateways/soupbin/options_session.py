"""What OTTO and SQF sessions share: the day's system events, the directory, halts and subscriptions."""

from abc import abstractmethod
from itertools import islice
from typing import ClassVar

from exchange.books.book import Book
from exchange.commands import Phase
from exchange.events import AuctionStarted, HaltChanged, PhaseChanged, VenueEvent
from exchange.journal.entries import Counters
from exchange.terms import BUY, Exposure
from gateways.binary import Value
from gateways.nasdaq.options import CAPACITY_LETTERS
from gateways.soupbin.session import SoupSession

# How far the client has been told that the day has come. The journal keeps these numbers.
_NOT_BEGUN, _PRE_OPEN, _OPEN, _CLOSED = range(4)
_STAGES = {Phase.PRE_OPEN: _PRE_OPEN, Phase.OPEN: _OPEN, Phase.CLOSED: _CLOSED}


class OptionsSession(SoupSession):
    # The event codes that lead into pre-open, the open and the close.
    STAGE_CODES: ClassVar[tuple[str, str, str]]
    SUBSCRIPTIONS: ClassVar[str]

    subscriptions: str
    _chosen: int | None  # the subscriptions as bits, once the client has chosen
    _stage: int
    _listed: int

    @abstractmethod
    def default_subscriptions(self) -> str | None: ...

    @abstractmethod
    def system_event(self, code: str) -> None: ...

    @abstractmethod
    def list_series(self, books: list[Book], first_of_day: bool) -> None: ...

    @abstractmethod
    def trading_action(self, book: Book, halted: bool) -> None: ...

    def counters(self) -> Counters:
        counters = {"stage": self._stage, "listed": self._listed}
        return counters if self._chosen is None else {**counters, "subscribed": self._chosen}

    def subscribe(self, letters: str) -> None:
        """The letters replace the set in force, for the rest of the day."""
        self.subscriptions = letters
        self._chosen = sum(1 << bit for bit, letter in enumerate(self.SUBSCRIPTIONS) if letter in letters)
        self.board.touch(self)

    def resume(self, counters: Counters) -> None:
        self._stage, self._listed = counters.get("stage", _NOT_BEGUN), counters.get("listed", 0)
        self._chosen = counters.get("subscribed")
        self.subscriptions = self._subscriptions_in_force()
        first_of_day = self.next_number == 1
        if first_of_day:
            self.system_event("O")
        # A venue's books keep the order in which they were listed.
        new = list(islice(self.venue.books.values(), self._listed, None))
        self._listed += len(new)
        self.list_series(new, first_of_day)
        for book in new:
            if book.halted:
                self.trading_action(book, True)
        self._reach(self.venue.phase)
        self.board.touch(self)

    def tradable(self, book: Book) -> str:
        return "Y" if book.series.expiry >= self.venue.clock.trade_date else "N"

    def hear(self, event: VenueEvent) -> None:
        if isinstance(event, PhaseChanged):
            self._reach(event.phase)
        elif isinstance(event, HaltChanged):
            self.trading_action(self.venue.books[event.symbol], event.halted)

    def end_day(self) -> None:
        self.system_event("E")
        self.system_event("C")
        super().end_day()

    def _subscriptions_in_force(self) -> str:
        if (chosen := self._chosen) is not None:
            return "".join(letter for bit, letter in enumerate(self.SUBSCRIPTIONS) if chosen >> bit & 1)
        default = self.default_subscriptions()
        return self.SUBSCRIPTIONS if default is None else default

    def _reach(self, phase: Phase) -> None:
        stage = _STAGES[phase]
        was_shut = self._stage in (_NOT_BEGUN, _CLOSED)
        if stage == self._stage or (stage == _CLOSED and was_shut):
            return
        codes = self.STAGE_CODES[stage - 1]
        # A venue that opens without a pre-open has also begun to accept orders.
        if stage == _OPEN and was_shut:
            codes = self.STAGE_CODES[0] + codes
        for code in codes:
            self.system_event(code)
        self._stage = stage


def exposed(event: AuctionStarted, sides: str, price_unit: int) -> dict[str, Value]:
    """What an announcement tells of the agency order. `sides` has the letters for buy, sell and hidden."""
    if (order := event.agency) is None:
        return {}
    shown = order.terms.exposure or Exposure()
    return {
        "OrderType": "L" if shown.price else "N",
        "Side": sides[order.side is not BUY if shown.side else 2],
        "Price": (order.price or 0) // price_unit if shown.price else 0,
        "Quantity": order.quantity if shown.quantity else 0,
        "ExecFlag": "1" if order.terms.all_or_none else "0",
        "Capacity": CAPACITY_LETTERS[order.terms.capacity],
        "FirmID": order.identifier if shown.identifier else "",
        "OCCAccount": shown.give_up,
        "CMTA": shown.clearing_firm,
    }
