"""A connection's subscriptions, under the client's ids for them."""

from collections import Counter
from collections.abc import Callable

from exchange.books.book import Book
from gateways.fix.codec import Fields
from gateways.fix.market_data import requests, securities
from gateways.fix.market_data.limits import (
    DUPLICATE_ID,
    MAX_SUBSCRIPTIONS,
    MAX_SUBSCRIPTIONS_TO_ONE,
    OVER_LIMIT,
    UNKNOWN_SYMBOL,
    Allowance,
    Declined,
)
from gateways.fix.market_data.publisher import Watch, publisher_of
from gateways.fix.market_data.views import View
from gateways.fix.session import FixSession
from gateways.fix.validation import shown

# The tag of a request's id, and its value.
Name = tuple[int, bytes]


class Subscriptions:
    def __init__(self, session: FixSession, allowance: Allowance) -> None:
        assert session.port.venue is not None
        self._session = session
        self._allowance = allowance
        self._publisher = publisher_of(session.board, session.port.venue)
        self._views: dict[Name, list[View]] = {}
        self._to_symbol: Counter[str] = Counter()
        self._total = 0

    def open(
        self, name: Name, instruments: list[Fields], view_of: Callable[[Watch], View], lasts: bool
    ) -> None:
        """Show every instrument, or decline the whole request."""
        if name in self._views:
            raise Declined(f"{_in_words(name)} is that of a live subscription", DUPLICATE_ID)
        books = self._books(instruments)
        if lasts:
            self._check_room(books)
        watches = list(map(self._publisher.watch, books))
        self._allowance.spend(sum(watch.depth.orders for watch in watches if not watch.viewers))
        views = list(map(view_of, watches))
        for view, book in zip(views, books, strict=True):
            self._show(view, book)
        if lasts:
            self._views[name] = views
            self._total += len(views)
            for view in views:
                self._to_symbol[view.watch.symbol] += 1
                self._publisher.join(view.watch, view)

    def close(self, name: Name) -> None:
        if name not in self._views:
            raise Declined(f"{_in_words(name)} is not that of a live subscription")
        for view in self._views.pop(name):
            symbol = view.watch.symbol
            self._publisher.leave(view.watch, view)
            self._total -= 1
            self._to_symbol[symbol] -= 1
            if not self._to_symbol[symbol]:
                del self._to_symbol[symbol]

    def close_all(self) -> None:
        for name in list(self._views):
            self.close(name)

    def show_again(self) -> None:
        if self._views:
            self._allowance.check()
        venue = self._session.venue
        for views in self._views.values():
            for view in views:
                self._show(view, venue.books.get(view.watch.symbol) or Book(view.watch.instrument))

    def _show(self, view: View, book: Book) -> None:
        self._allowance.spend(view.size)
        view.show(book)

    def _books(self, instruments: list[Fields]) -> list[Book]:
        venue = self._session.venue
        books: dict[str, Book] = {}
        for criteria in instruments:
            if not (found := securities.tradable(venue, criteria, self._allowance)):
                raise Declined(
                    f"{venue.name} lists nothing with {requests.in_words(criteria)}", UNKNOWN_SYMBOL
                )
            books |= {book.instrument.symbol: book for book in found}
        return list(books.values())

    def _check_room(self, books: list[Book]) -> None:
        if self._total + len(books) > MAX_SUBSCRIPTIONS:
            text = f"this session has {self._total:,} subscriptions and asks for {len(books):,} more"
            raise Declined(f"{text}: the limit is {MAX_SUBSCRIPTIONS:,}", OVER_LIMIT)
        for symbol in (book.instrument.symbol for book in books):
            if self._to_symbol[symbol] >= MAX_SUBSCRIPTIONS_TO_ONE:
                text = f"this session already has {MAX_SUBSCRIPTIONS_TO_ONE} subscriptions to {symbol}"
                raise Declined(text, OVER_LIMIT)


def _in_words(name: Name) -> str:
    tag, value = name
    return f"{requests.name(tag)} {shown(value)}"
