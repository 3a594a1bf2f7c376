"""One venue's books and blocks."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import Protocol

from exchange.books.book import Book
from exchange.clock import MarketClock
from exchange.commands import Phase
from exchange.market import MAX_SYMBOL_LENGTH, SYMBOL, Instrument, Listing, Member, Seat
from exchange.options.auction import Auction
from exchange.options.quote_book import QuoteBook
from exchange.orders.order import Order, self_trade_cuts
from exchange.orders.roster import Roster
from exchange.refusal import Reason, Refusal
from exchange.rulebook import Rulebook, Verdict
from exchange.terms import BUY, Interest, Role, SelfTradeLevel
from exchange.ticks import OUT_OF_REACH

MAX_INSTRUMENTS = 100_000

# For each identifier, the party that it belongs to at each level.
Parties = dict[str, dict[SelfTradeLevel, str]]
ByIdentifier = defaultdict[str, Roster]
# An underlying, a group, or neither for all of an identifier's interest.
Lockout = tuple[str, int]


class Timekeeper(Protocol):
    clock: MarketClock

    @property
    def market_ns(self) -> int: ...


class Venue:
    def __init__(
        self, name: str, rules: Rulebook, parties: Parties, members: dict[str, Member], time: Timekeeper
    ) -> None:
        self.name = name
        self.listing = Listing("")
        self.members = members  # by identifier
        self.seats: dict[str, Seat] = {}
        self.time, self.clock = time, time.clock
        self.phase = Phase.OPEN
        self.rules = rules
        self.parties = parties
        self.books: dict[str, Book] = {}
        self.blocks: dict[str, Interest] = {}
        self.blocked_with: dict[str, list[str]] = {}  # the venues that an identifier's kills covered
        self.lockouts: dict[str, set[Lockout]] = {}  # by identifier: its own doing, unlike a block
        self.classes: dict[str, int] = {}  # ids by underlying
        self.symbols: dict[int, str] = {}  # by series id
        self.quotes = QuoteBook()
        self.auctions: dict[int, Auction] = {}
        self.auction_of: dict[int, Auction] = {}  # by the id of its agency or contra order
        self.orders_of: ByIdentifier = defaultdict(Roster)
        self.bulk_of: ByIdentifier = defaultdict(Roster)
        self.auction_interest_of: ByIdentifier = defaultdict(Roster)

    def roster_of(self, order: Order) -> Roster:
        if order.instructions is not None:
            if order.instructions.role is Role.BULK:
                return self.bulk_of[order.identifier]
            if order.is_auction_interest:
                return self.auction_interest_of[order.identifier]
        return self.orders_of[order.identifier]

    def interest_of(self, identifier: str) -> Iterator[Order]:
        """All that is in its sessions' blotters."""
        for index in (self.orders_of, self.bulk_of, self.auction_interest_of):
            yield from index[identifier]

    def adopt(self, listing: Listing, seats: dict[str, Seat]) -> None:
        self.listing, self.seats = listing, seats
        for symbol, instrument in listing.instruments.items():
            book = self.books.setdefault(symbol, Book(instrument, self.phase))
            if instrument.prior_close != book.instrument.prior_close:
                book.reference.prior_close = instrument.prior_close
            book.list_as(instrument)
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

    def bounded(self, book: Book, order: Order) -> int | None:
        """The worst price at which an order may trade or rest."""
        price = order.price
        for bound in (self.rules.plain if order.instructions is None else self.rules.all).bound:
            if (hold := bound(book, order, price)) is not None:
                if not hold.price:
                    return OUT_OF_REACH[order.side is BUY]
                price = hold.price
        return price

    def limit(self, book: Book, order: Order) -> int | None:
        """The worst price at which an incoming order may trade."""
        checks = self.rules.plain if order.instructions is None else self.rules.all
        limit = self.bounded(book, order) if checks.bound else order.price
        for narrow in checks.reach:
            limit = narrow(self, book, order, limit)
        return limit

    def tradable(self, book: Book, order: Order) -> int:
        """How much of an incoming order would trade. It changes nothing."""
        trial = replace(order)
        for maker, quantity, _price, verdict in self.meetings(book, trial):
            if verdict is Verdict.TRADE:
                trial.leaves -= quantity
            elif self_trade_cuts(trial, maker, quantity)[1]:
                break
        return order.leaves - trial.leaves

    def meetings(self, book: Book, taker: Order) -> Iterator[tuple[Order, int, int, Verdict]]:
        """Each resting order that the taker meets, with the quantity, the price and the rules' verdict.

        It reads the taker's leaves as it goes. The caller may change those, but not the book's queues.
        """
        for level in book.against(taker).within(self.limit(book, taker)):
            for maker, quantity in self.rules.allocate(self, book, level, taker):
                verdict = Verdict.TRADE
                if taker.instructions is not None or maker.instructions is not None:
                    verdict = self.judge(taker, maker, quantity)
                if verdict is Verdict.STOP:
                    return
                if verdict is not Verdict.PASS_OVER:
                    yield maker, quantity, level.price, verdict
                    if not taker.leaves:
                        return

    def judge(self, taker: Order, maker: Order, quantity: int) -> Verdict:
        for check in self.rules.all.on_meeting:
            if (verdict := check(self, taker, maker, quantity)) is not Verdict.TRADE:
                return verdict
        return Verdict.TRADE
