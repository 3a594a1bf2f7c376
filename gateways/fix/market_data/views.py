"""What one request shows of one instrument: first as it stands, and then as it changes."""

from abc import ABC, abstractmethod

from exchange.books.book import Book
from exchange.commands import Phase
from gateways.fix import codec
from gateways.fix.market_data import entries, securities
from gateways.fix.market_data.depth import NOTHING
from gateways.fix.market_data.limits import MAX_ENTRIES, MAX_LEVELS
from gateways.fix.market_data.publisher import Watch
from gateways.fix.market_data.requests import Wanted
from gateways.fix.session import FixSession
from gateways.fix.standard import FIX42

_CUT_SHORT = codec.text_field(f"a snapshot ends at {MAX_LEVELS} levels, and this side has more")

# SecurityTradingStatus (326).
_HALTED, _RESUMED, _READY, _NOT_AVAILABLE, _PRE_OPEN = 2, 3, 17, 18, 21


class View(ABC):
    def __init__(self, session: FixSession, head: bytes, watch: Watch) -> None:
        """The head begins each message: the way back to whoever asked, and the request's id."""
        self.watch = watch
        self._session = session
        self._head = head
        self._instrument = securities.identity(watch.instrument, session.begin_string)

    @property
    def size(self) -> int:
        """About how many entries it takes to show."""
        return 1

    @abstractmethod
    def show(self, book: Book) -> None:
        """Send all of it."""

    @abstractmethod
    def update(self, book: Book) -> None:
        """Send what the command in hand has changed, if anything."""


class _BookView(View):
    def __init__(self, session: FixSession, head: bytes, watch: Watch, wanted: Wanted) -> None:
        super().__init__(session, head, watch)
        sides = {entries.BID: watch.depth.bids, entries.OFFER: watch.depth.offers}
        self._sides = [side for kind, side in sides.items() if kind in wanted.kinds]
        self._has_trades = entries.TRADE in wanted.kinds
        self._levels = wanted.levels
        self._edges = [side.edge(wanted.levels) for side in self._sides]

    @property
    def size(self) -> int:
        return 1 + sum(min(len(side), self._levels or len(side)) for side in self._sides)

    def _send_snapshot(self, book: Book, note_if_cut: bytes = b"") -> None:
        found = []
        for side in self._sides:
            best = side.best(min(self._levels or MAX_LEVELS, MAX_LEVELS))
            found += [entries.level(side.is_bid, *each) for each in best]
            if len(side) > MAX_LEVELS:
                found[-1] += note_if_cut
        found += entries.last_trade(book) if self._has_trades else []
        self._session.send_message(b"W", self._head + self._instrument + entries.group(found))

    def _changes(self) -> list[bytes]:
        """Deletes come first, so that a client never holds more levels than it asked for."""
        deletes: list[bytes] = []
        others: list[bytes] = []
        for at, side in enumerate(self._sides):
            old_edge, self._edges[at] = self._edges[at], side.edge(self._levels)
            for price, old, new in side.changes(old_edge, self._edges[at]):
                entry = entries.level_change(self.watch.symbol, side.is_bid, price, old, new)
                (deletes if new == NOTHING else others).append(entry)
        return deletes + others


class Increments(_BookView):
    def show(self, book: Book) -> None:
        """The levels that a snapshot cannot hold follow it as new ones."""
        self._send_snapshot(book)
        self._send(
            [
                entries.level_change(self.watch.symbol, side.is_bid, price, NOTHING, shown)
                for side in self._sides
                for price, shown in side.best(self._levels)[MAX_LEVELS:]
            ]
        )

    def update(self, book: Book) -> None:
        self._send(self.watch.trades + self._changes() if self._has_trades else self._changes())

    def _send(self, found: list[bytes]) -> None:
        for at in range(0, len(found), MAX_ENTRIES):
            self._session.send_message(b"X", self._head + entries.group(found[at : at + MAX_ENTRIES]))


class Snapshots(_BookView):
    """A full refresh costs as much as it holds, so it waits for the commands that are already queued."""

    def __init__(self, session: FixSession, head: bytes, watch: Watch, wanted: Wanted) -> None:
        super().__init__(session, head, watch, Wanted(wanted.kinds, wanted.levels or MAX_LEVELS))
        self._note_if_cut = b"" if wanted.levels else _CUT_SHORT
        self._is_due = False

    def show(self, book: Book) -> None:
        self._send_snapshot(book, self._note_if_cut)

    def update(self, book: Book) -> None:
        if (self._changes() or (self._has_trades and self.watch.trades)) and not self._is_due:
            self._is_due = True
            self._session.board.submit(self._refresh)

    def _refresh(self) -> None:
        self._is_due = False
        if self in self.watch.viewers:
            self.show(self._session.venue.books[self.watch.symbol])


class Status(View):
    _told: tuple[bool, Phase]

    def show(self, book: Book) -> None:
        self._send(book, b"N", _READY)

    def update(self, book: Book) -> None:
        if (book.halted, book.phase) != self._told:
            was_halted, _ = self._told
            self._send(book, b"Y", _RESUMED if was_halted else _READY)

    def _send(self, book: Book, unsolicited: bytes, if_trading: int) -> None:
        self._told = book.halted, book.phase
        if book.is_trading:
            status = if_trading
        elif book.halted:
            status = _HALTED
        elif book.phase is Phase.PRE_OPEN and self._session.begin_string != FIX42:
            status = _PRE_OPEN
        else:
            status = _NOT_AVAILABLE
        body = b"336=%b\x01325=%b\x01326=%d\x01" % (book.phase.upper().encode(), unsolicited, status)
        self._session.send_message(b"f", self._head + self._instrument + body)
