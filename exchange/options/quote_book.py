"""A venue's quotes by market maker and class, and the clocks that time the quoting duty."""

from collections import defaultdict
from datetime import date

from msgspec import Struct

from exchange.books.book import Book
from exchange.commands import QuoteLimits
from exchange.orders.order import Order
from exchange.terms import BUY

Sides = dict[tuple[str, bool], Order]  # by symbol, and whether it is the bid


class Stopwatch(Struct, array_like=True):
    """Times how many series are in some state: added up over the series, and while any is."""

    count: int = 0
    since_ns: int = 0
    series_ns: int = 0
    any_ns: int = 0

    def read(self, now_ns: int) -> tuple[int, int]:
        passed_ns = max(now_ns - self.since_ns, 0) if self.count else 0
        return self.series_ns + passed_ns * self.count, self.any_ns + passed_ns

    def change(self, by: int, now_ns: int) -> None:
        self.series_ns, self.any_ns = self.read(now_ns)
        self.count, self.since_ns = self.count + by, now_ns


class QuotingTime(Struct):
    """One badge's two-sided quoting on one venue and day, while the series were open."""

    trade_date: date
    venue: str
    identifier: str
    quoting_ns: int  # while it quoted any series
    series_quoted_ns: int
    series_open_ns: int  # in the classes where it is appointed


class QuoteState(Struct):
    barred: dict[str, set[str]] = {}  # classes by identifier
    limits: dict[str, dict[str, QuoteLimits]] = {}  # by identifier and class
    sequences: dict[str, int] = {}  # by class: the order of its quotes and purges
    quoting: dict[str, Stopwatch] = {}  # by identifier
    open: dict[str, Stopwatch] = {}  # by class


class QuoteBook:
    def __init__(self) -> None:
        self.state = QuoteState()
        self._sides: defaultdict[str, defaultdict[str, Sides]] = defaultdict(lambda: defaultdict(dict))

    def in_class(self, identifier: str, underlying: str) -> Sides:
        return self._sides[underlying][identifier]

    def in_series(self, identifier: str, book: Book) -> list[Order]:
        sides, symbol = self.in_class(identifier, book.series.underlying), book.instrument.symbol
        return [sides[key] for key in ((symbol, True), (symbol, False)) if key in sides]

    def next_sequence(self, underlying: str) -> int:
        self.state.sequences[underlying] = sequence = self.state.sequences.get(underlying, 0) + 1
        return sequence

    def add(self, book: Book, side: Order, now_ns: int) -> None:
        sides = self.in_class(side.identifier, book.series.underlying)
        sides[side.symbol, side.side is BUY] = side
        if (side.symbol, side.side is not BUY) in sides and book.is_trading:
            self._time(self.state.quoting, side.identifier, +1, now_ns)

    def remove(self, book: Book, side: Order, now_ns: int) -> None:
        sides = self.in_class(side.identifier, book.series.underlying)
        del sides[side.symbol, side.side is BUY]
        if (side.symbol, side.side is not BUY) in sides and book.is_trading:
            self._time(self.state.quoting, side.identifier, -1, now_ns)

    def trading_changed(self, book: Book, now_ns: int) -> None:
        by, underlying = +1 if book.is_trading else -1, book.series.underlying
        self._time(self.state.open, underlying, by, now_ns)
        for identifier in self._sides[underlying]:
            if len(self.in_series(identifier, book)) == 2:
                self._time(self.state.quoting, identifier, by, now_ns)

    def count_open_series(self, books: list[Book], now_ns: int) -> None:
        for watch in self.state.open.values():
            watch.change(-watch.count, now_ns)
        for book in books:
            self._time(self.state.open, book.series.underlying, book.is_trading, now_ns)

    @staticmethod
    def _time(watches: dict[str, Stopwatch], name: str, by: int, now_ns: int) -> None:
        if name not in watches:
            watches[name] = Stopwatch()
        watches[name].change(by, now_ns)
