"""News of the venue and its symbols: the hours, the directory, halts and the short sale test."""

from collections.abc import Container

from msgspec import Struct

from exchange.books.book import TRADING, Book
from exchange.commands import Phase
from gateways.binary import Layout
from gateways.itch import messages
from gateways.itch.tape import Tape

MAX_STOCKS = 65_535

# After RoundLotSize: odd lots allowed, common stock of no subtype, production, and nothing special.
_AN_ORDINARY_STOCK = b"N", b"C", b"Z ", b"P", b"N", b"N", b" ", b"N", 0, b"N"
_NO_REASON = b"    "


class Stock(Struct, gc=False):
    locate: int
    name: bytes
    phase: Phase
    state: bytes = b""
    short_sale_test: bool = False


class Directory:
    def __init__(self, tape: Tape) -> None:
        self.stocks: dict[str, Stock] = {}
        self.left_out: dict[str, str] = {}  # why, by symbol
        self._tape = tape
        self._phase = Phase.CLOSED

    def announce(self, code: bytes) -> None:
        self._tape.write(messages.SYSTEM_EVENT, 0, code)

    def keep_hours(self, phase: Phase) -> None:
        """System hours are those in which the venue takes orders, and market hours its regular ones."""
        was, self._phase = self._phase, phase
        if was is phase:
            return
        changes = (was, Phase.CLOSED, b"S"), (was, Phase.OPEN, b"M"), (phase, Phase.OPEN, b"Q")
        for actual, wanted, code in (*changes, (phase, Phase.CLOSED, b"E")):
            if actual is wanted:
                self.announce(code)

    def stock(self, book: Book) -> Stock | None:
        """It is listed on first use. None is a symbol that ITCH cannot carry."""
        symbol = book.instrument.symbol
        if symbol in self.stocks or symbol in self.left_out:
            return self.stocks.get(symbol)
        if len(symbol) > messages.STOCK_BYTES:
            self.left_out[symbol] = f"an ITCH symbol has at most {messages.STOCK_BYTES} characters"
            return None
        if len(self.stocks) == MAX_STOCKS:
            self.left_out[symbol] = f"ITCH can number at most {MAX_STOCKS:,} symbols in a day"
            return None
        name = symbol.encode().ljust(messages.STOCK_BYTES)
        stock = self.stocks[symbol] = Stock(len(self.stocks) + 1, name, book.phase)
        self._write(messages.STOCK_DIRECTORY, stock, b"Q", b"N", book.lot, *_AN_ORDINARY_STOCK)
        self._set_state(stock, book)
        # A test that is on before the hours begin is left over from the day before.
        self._set_test(stock, book, b"2" if self._phase is Phase.CLOSED else b"1")
        return stock

    def review(self, book: Book, phase: Phase, crossed: Container[str]) -> None:
        """Say what has changed. `crossed` has the symbols whose opening, if this is it, trades."""
        if (stock := self.stock(book)) is None:
            return
        was, stock.phase = stock.phase, phase
        self._set_state(stock, book)
        if stock.short_sale_test != book.short_sale_test:
            self._set_test(stock, book, b"1")
        opens = phase is Phase.OPEN and was is not phase and not book.halted
        if opens and book.instrument.symbol not in crossed:
            self._tape.write(messages.CROSS, stock.locate, 0, stock.name, 0, 0, b"O")

    def _set_state(self, stock: Stock, book: Book) -> None:
        held_back = self._phase in TRADING and stock.phase not in TRADING
        state = b"H" if book.halted or held_back else b"T"
        if state != stock.state:
            stock.state = state
            self._write(messages.TRADING_ACTION, stock, state, b" ", _NO_REASON)

    def _set_test(self, stock: Stock, book: Book, if_on: bytes) -> None:
        stock.short_sale_test = book.short_sale_test
        self._write(messages.REG_SHO, stock, if_on if book.short_sale_test else b"0")

    def _write(self, layout: Layout, stock: Stock, *fields: int | bytes) -> None:
        self._tape.write(layout, stock.locate, stock.name, *fields)
