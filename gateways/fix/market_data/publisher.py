"""One venue's tap for all its subscribers. It follows only the books that someone watches."""

from collections import defaultdict
from typing import Protocol
from weakref import WeakValueDictionary

from exchange.books.book import Book
from exchange.commands import Command, EnterQuotes, SetClock, SetPhase
from exchange.events import (
    Event,
    Filled,
    HaltChanged,
    Notice,
    OrderEvent,
    PhaseChanged,
    QuoteAnswered,
    QuotesPurged,
    Replaced,
    TradeAmended,
    VenueEvent,
)
from exchange.floor import Floor
from exchange.terms import Role
from exchange.venue import Venue
from gateways.fix.market_data import entries
from gateways.fix.market_data.depth import Depth
from gateways.switchboard import Switchboard
from gateways.taps import Tap


class Viewer(Protocol):
    def update(self, book: Book) -> None:
        """A command has touched the book, and the watch holds what it changed."""


class Watch:
    def __init__(self, book: Book) -> None:
        self.instrument = book.instrument
        self.symbol = book.instrument.symbol
        self.underlying = book.instrument.series.underlying if book.instrument.series else ""
        self.depth = Depth(book)
        self.trades: list[bytes] = []  # the entries of the command in hand
        self.viewers: dict[Viewer, None] = {}


class Publisher(Tap):
    """An event only says where to look. What is displayed there is read from the floor."""

    def __init__(self, board: Switchboard, venue: str) -> None:
        self._board = board
        self._venue = venue
        self._watches: dict[str, Watch] = {}
        # Quotes go without an event each, so this says where a purge has been: by identifier and class.
        self._quoted: defaultdict[str, defaultdict[str, dict[Watch, None]]] = defaultdict(
            lambda: defaultdict(dict)
        )
        self._touched: dict[Watch, None] = {}

    def watch(self, book: Book) -> Watch:
        """A new one is not kept up until a viewer joins it."""
        return self._watches.get(book.instrument.symbol) or Watch(book)

    def join(self, watch: Watch, viewer: Viewer) -> None:
        if not self._watches:
            self._board.tap(self)
        if not watch.viewers:
            self._watches[watch.symbol] = watch
            for identifier in watch.depth.quoters:
                self._quoted[identifier][watch.underlying][watch] = None
        watch.viewers[viewer] = None

    def leave(self, watch: Watch, viewer: Viewer) -> None:
        del watch.viewers[viewer]
        if not watch.viewers:
            del self._watches[watch.symbol]
            for identifier in watch.depth.quoters:
                self._quoted[identifier][watch.underlying].pop(watch, None)
        if not self._watches:
            self._board.untap(self)

    def see(self, floor: Floor, command: Command, events: list[Event]) -> None:
        venue = floor.venues[self._venue]
        for event in events:
            if isinstance(event, OrderEvent):
                order = event.order
                if order.venue == venue.name and (watch := self._watches.get(order.symbol)) is not None:
                    self._see_order(floor, venue, watch, event)
            elif isinstance(event, VenueEvent) and event.venue == venue.name:
                self._see_venue(venue, event)
        self._see_command(venue, command, events)
        touched, self._touched = self._touched, {}
        for watch in touched:
            book = venue.books[watch.symbol]
            for viewer in watch.viewers:
                viewer.update(book)
            watch.depth.settle()
            watch.trades.clear()

    def _see_order(self, floor: Floor, venue: Venue, watch: Watch, event: OrderEvent) -> None:
        order = event.order
        self._touched[watch] = None
        # Of a trade's two sides one is the resting. A fill at the away market has none, and is not ours.
        if isinstance(event, TradeAmended):
            if event.fill.resting:
                watch.trades.append(entries.amendment(event))
            return
        if isinstance(event, Filled) and event.resting:
            watch.trades.append(entries.trade(event, floor.market_ns))
        if order.instructions is not None and order.instructions.role is Role.QUOTE:
            self._read_quote(venue, watch, order.identifier)
            return
        if isinstance(event, Replaced):
            watch.depth.put_order(order.session, event.previous_ref, None)
        watch.depth.put_order(order.session, order.ref, floor.blotters[order.session].live.get(order.ref))

    def _see_venue(self, venue: Venue, event: VenueEvent) -> None:
        match event:
            case QuotesPurged():
                self._read_class(venue, event.identifier, event.underlying)
            case Notice() if event.quotes_cancelled:
                for underlying in self._quoted[event.identifier]:
                    self._read_class(venue, event.identifier, underlying)
            case HaltChanged() if event.symbol in self._watches:
                self._touched[self._watches[event.symbol]] = None
            case PhaseChanged():
                self._review_all(venue)

    def _see_command(self, venue: Venue, command: Command, events: list[Event]) -> None:
        """These change a book without an event that names it."""
        match command:
            case EnterQuotes() if command.venue == venue.name:
                answers = (event for event in events if isinstance(event, QuoteAnswered))
                for quote, answer in zip(command.quotes, answers, strict=False):
                    if answer.refused is None and quote.symbol in self._watches:
                        self._read_quote(venue, self._watches[quote.symbol], command.identifier)
            case SetPhase() if command.venue == venue.name and command.symbol is not None:
                self._review(venue, command.symbol)
            case SetClock() if command.trade_date is not None:
                self._review_all(venue)

    def _review_all(self, venue: Venue) -> None:
        for symbol in self._watches:
            self._review(venue, symbol)

    def _review(self, venue: Venue, symbol: str) -> None:
        """When its hours change the engine walks the whole book, and takes some of it away in silence."""
        if symbol in self._watches and symbol in venue.books:
            watch = self._watches[symbol]
            self._touched[watch] = None
            watch.depth.read(venue.books[symbol])

    def _read_class(self, venue: Venue, identifier: str, underlying: str) -> None:
        for watch in list(self._quoted[identifier][underlying]):
            self._read_quote(venue, watch, identifier)

    def _read_quote(self, venue: Venue, watch: Watch, identifier: str) -> None:
        self._touched[watch] = None
        sides = venue.quotes.in_class(identifier, watch.underlying)
        bid, offer = sides.get((watch.symbol, True)), sides.get((watch.symbol, False))
        watch.depth.put_quote(identifier, True, bid)
        watch.depth.put_quote(identifier, False, offer)
        quoted = self._quoted[identifier][watch.underlying]
        if bid is None and offer is None:
            quoted.pop(watch, None)
        else:
            quoted[watch] = None


# A publisher holds its switchboard, so the id stands for as long as the entry does.
_publishers: WeakValueDictionary[tuple[int, str], Publisher] = WeakValueDictionary()


def publisher_of(board: Switchboard, venue: str) -> Publisher:
    return _publishers.setdefault((id(board), venue), Publisher(board, venue))
