"""One venue's books and blocks."""

from collections import defaultdict
from collections.abc import Iterator

from exchange.book import Book
from exchange.market import MAX_SYMBOL_LENGTH, SYMBOL, Instrument
from exchange.order import Order
from exchange.refusal import Reason, Refusal
from exchange.rulebook import Rulebook, Verdict
from exchange.terms import Interest, SelfTradeLevel

MAX_INSTRUMENTS = 100_000

# For each identifier, the party that it belongs to at each level.
Parties = dict[str, dict[SelfTradeLevel, str]]


class Venue:
    def __init__(self, name: str, rules: Rulebook, parties: Parties) -> None:
        self.name = name
        self.rules = rules
        self.parties = parties
        self.books: dict[str, Book] = {}
        self.blocks: dict[str, Interest] = {}
        # By identifier, so that a kill costs what it cancels and not what rests.
        self.orders_of: defaultdict[str, dict[int, Order]] = defaultdict(dict)

    def book(self, symbol: str) -> Book:
        """The symbol's book. A new one is not listed until the caller keeps it."""
        if (book := self.books.get(symbol)) is not None:
            return book
        if not self.rules.lists_on_first_use:
            raise Refusal(Reason.SYMBOL, f"{self.name} does not list {symbol}")
        if not SYMBOL.fullmatch(symbol):
            rule = f"1 to {MAX_SYMBOL_LENGTH} ASCII characters without spaces"
            raise Refusal(Reason.SYMBOL, f"symbol {symbol[:40]!a} is not {rule}")
        if len(self.books) >= MAX_INSTRUMENTS:
            text = f"cannot list {symbol}: {self.name} already lists {MAX_INSTRUMENTS:,} instruments"
            raise Refusal(Reason.SYMBOL, text)
        return Book(Instrument(symbol))

    def meetings(self, book: Book, taker: Order) -> Iterator[tuple[Order, int, int, Verdict]]:
        """Each resting order that the taker meets, with the quantity, the price and the rules' verdict.

        It reads the taker's leaves as it goes. The caller may change those, but not the book's queues.
        """
        for level in book.against(taker).within(taker.price):
            for maker, quantity in self.rules.allocate(level, taker):
                verdict = Verdict.TRADE
                if taker.instructions is not None or maker.instructions is not None:
                    verdict = self._judge(taker, maker, quantity)
                if verdict is Verdict.STOP:
                    return
                if verdict is not Verdict.PASS_OVER:
                    yield maker, quantity, level.price, verdict
                    if not taker.leaves:
                        return

    def _judge(self, taker: Order, maker: Order, quantity: int) -> Verdict:
        for check in self.rules.all.on_meeting:
            if (verdict := check(self, taker, maker, quantity)) is not Verdict.TRADE:
                return verdict
        return Verdict.TRADE
