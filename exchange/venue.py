"""One venue's books and blocks."""

from collections import defaultdict
from collections.abc import Iterator

from exchange.book import Book
from exchange.clock import MarketClock
from exchange.commands import Phase
from exchange.market import MAX_SYMBOL_LENGTH, SYMBOL, Instrument, Listing, Member
from exchange.options.auction import Auction
from exchange.options.quote_book import QuoteBook
from exchange.order import Order
from exchange.refusal import Reason, Refusal
from exchange.rulebook import Rulebook, Verdict
from exchange.terms import Interest, SelfTradeLevel

MAX_INSTRUMENTS = 100_000

# For each identifier, the party that it belongs to at each level.
Parties = dict[str, dict[SelfTradeLevel, str]]


class Venue:
    def __init__(
        self, name: str, rules: Rulebook, parties: Parties, members: dict[str, Member], clock: MarketClock
    ) -> None:
        self.name = name
        self.listing = Listing("")
        self.members = members  # by identifier
        self.clock = clock
        self.phase = Phase.OPEN
        self.rules = rules
        self.parties = parties
        self.books: dict[str, Book] = {}
        self.blocks: dict[str, Interest] = {}
        self.blocked_with: dict[str, list[str]] = {}  # the venues that an identifier's kills covered
        self.classes: dict[str, int] = {}  # ids by underlying
        self.symbols: dict[int, str] = {}  # by series id
        self.quotes = QuoteBook()
        self.auctions: dict[int, Auction] = {}
        self.auction_of: dict[int, Auction] = {}  # by the id of its agency or contra order
        # By identifier, so that a kill costs what it cancels and not what rests.
        self.orders_of: defaultdict[str, dict[int, Order]] = defaultdict(dict)
        self.auction_interest_of: defaultdict[str, dict[int, Order]] = defaultdict(dict)

    def adopt(self, listing: Listing) -> None:
        self.listing = listing
        for symbol, instrument in listing.instruments.items():
            book = self.books.setdefault(symbol, Book(instrument, self.phase))
            if instrument.prior_close != book.instrument.prior_close:
                book.reference.prior_close = instrument.prior_close
            book.instrument = instrument
            if (series := instrument.series) is not None:
                self.classes[series.underlying], self.symbols[series.id] = series.class_id, symbol

    def appointments(self, identifier: str) -> list[str]:
        return [name for name in self.classes if self.members[identifier].is_appointed(name)]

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
        limit = taker.price
        for narrow in (self.rules.plain if taker.instructions is None else self.rules.all).reach:
            limit = narrow(book, taker, limit)
        for level in book.against(taker).within(limit):
            for maker, quantity in self.rules.allocate(self, book, level, taker):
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
