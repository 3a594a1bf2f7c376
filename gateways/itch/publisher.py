"""One venue's day as ITCH messages. They depend on the journal alone, whenever and however it is read."""

from exchange import commands
from exchange.books.book import Book
from exchange.commands import CancelOrder, Command, EnterOrder, Phase
from exchange.events import (
    Accepted,
    Cancelled,
    Event,
    Filled,
    Liquidity,
    OrderEvent,
    PhaseChanged,
    SelfTradePrevented,
    TradeAmended,
)
from exchange.floor import Floor
from exchange.orders.standing import BOOK
from exchange.rules import routing
from exchange.terms import AuctionKind
from exchange.venue import Venue
from gateways.itch.directory import Directory, Stock
from gateways.itch.displays import Displays, IsAttributed
from gateways.itch.prints import Prints
from gateways.itch.tape import Tape

_OF_A_SYMBOL = commands.SetReferencePrices, commands.SetPhase, commands.SetHalt


class Publisher:
    """A `Tap`."""

    def __init__(self, venue: str, is_attributed: IsAttributed) -> None:
        self.is_live = False
        self.gap: str | None = None
        self.tape = Tape()
        self.directory = Directory(self.tape)
        self._venue = venue
        self._displays = Displays(self.tape, is_attributed)
        self._prints = Prints(self.tape)
        self._is_open = False
        self._time_ns = 0

    def begin(self, floor: Floor) -> None:
        """It opens later, with the day's first command."""

    def caught_up(self, floor: Floor, gap: str | None) -> None:
        self.is_live, self.gap = True, gap

    def open(self, floor: Floor, market_ns: int) -> None:
        """Begin with the venue as it stands."""
        venue, directory = floor.venues[self._venue], self.directory
        self._is_open = True
        self.tape.set_time(market_ns)
        directory.announce(b"O")
        listed = [(book, stock) for book in venue.books.values() if (stock := directory.stock(book))]
        directory.keep_hours(venue.phase)
        for book, stock in listed:
            directory.review(book, book.phase, ())
            for order in book:
                if order.place is BOOK and order.displayed:
                    self._displays.add(order, stock, order.id, order.displayed, order.shown_at)

    def see(self, floor: Floor, command: Command, events: list[Event]) -> None:
        if not self._is_open:
            if floor.day_started and self._venue in floor.venues:
                self.open(floor, floor.market_ns)
            return
        # Only the commands of the last branch can move the market's clock against the real one.
        if floor.time_ns != self._time_ns:
            self._time_ns = floor.time_ns
            self.tape.set_time(floor.market_ns)
        kind = type(command)
        if kind is EnterOrder and type(event := events[0]) is Accepted:
            # The short path: a plain order that meets only plain ones, and rests at its limit if at all.
            order = event.order
            if order.venue != self._venue:
                return
            stock = self.directory.stocks.get(order.symbol)
            is_plain = order.instructions is None and order.standing is None
            if stock is None or not is_plain or (len(events) > 1 and not self._trade_plainly(events, stock)):
                self._follow(floor.venues[self._venue], events, set())
            elif order.place is BOOK:
                self._displays.add(order, stock, order.id, order.leaves, order.working)
        elif (
            kind is CancelOrder
            and len(events) == 1
            and type(event := events[0]) is Cancelled
            and not event.leaves
        ):
            self._displays.remove(event.order)
        else:
            self.tape.set_time(floor.market_ns)
            self._see_any(floor.venues[self._venue], command, events)

    def _trade_plainly(self, events: list[Event], stock: Stock) -> bool:
        """False, with nothing written, unless all that follows the acceptance is fills of plain orders."""
        fills = [each for each in events if type(each) is Filled and each.order.instructions is None]
        if len(fills) != len(events) - 1:
            return False
        for fill in fills[::2]:
            self._displays.execute(fill, stock)
        return True

    def _see_any(self, venue: Venue, command: Command, events: list[Event]) -> None:
        directory, crossed = self.directory, self._prints.count_openings(venue.name, events)
        if isinstance(command, commands.AmendMarket):
            for symbol in venue.listing.instruments:
                directory.stock(venue.books[symbol])
        elif isinstance(command, commands.EndDay):
            directory.keep_hours(Phase.CLOSED)
        elif (
            isinstance(command, _OF_A_SYMBOL)
            and command.venue == venue.name
            and command.symbol in venue.books
        ):
            book = venue.books[command.symbol]
            self._review(book, book.phase, crossed)
        self._follow(venue, events, crossed)
        if isinstance(command, commands.EndDay):
            directory.announce(b"C")
            self._is_open = False

    def _follow(self, venue: Venue, events: list[Event], crossed: set[str]) -> None:
        for event in events:
            if isinstance(event, OrderEvent):
                order = event.order
                if order.venue == venue.name and (stock := self.directory.stock(venue.books[order.symbol])):
                    self._on_order(event, stock)
            elif isinstance(event, PhaseChanged) and event.venue == venue.name:
                self.directory.keep_hours(event.phase)
                # In the feed's own order, which no restart can change.
                for symbol in self.directory.stocks:
                    self._review(venue.books[symbol], event.phase, crossed)
        self._displays.settle()

    def _review(self, book: Book, phase: Phase, crossed: set[str]) -> None:
        stock = self.directory.stock(book)
        if stock is not None and stock.phase is not phase:
            # An order with shares away leaves the book without an event when staff turn the day back.
            for order in routing.routed(book):
                self._displays.touch(order, stock)
        self.directory.review(book, phase, crossed)

    def _on_order(self, event: OrderEvent, stock: Stock) -> None:
        if isinstance(event, TradeAmended):
            if event.fill.resting:
                self._prints.amended(stock, event)
            return
        if isinstance(event, Cancelled | SelfTradePrevented) and not event.leaves:
            self._displays.remove(event.order)
            return
        if isinstance(event, Filled) and event.resting:
            self._on_trade(event, stock)
        self._displays.note(event, stock)

    def _on_trade(self, fill: Filled, stock: Stock) -> None:
        assert fill.contra is not None
        self._displays.withdraw(fill.contra)
        if fill.source is AuctionKind.OPENING:
            self._prints.opening(stock, fill)
        elif fill.source is Liquidity.RESERVE or fill.order.hidden:
            self._prints.hidden(stock, fill.quantity, fill.price, fill.match_id)
        else:
            self._displays.execute(fill, stock)
