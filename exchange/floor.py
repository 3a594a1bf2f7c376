"""The engine's whole state, and the few moves that keep its indexes in step."""

from collections import defaultdict, deque
from collections.abc import Iterable
from operator import attrgetter

from exchange.blotter import Blotter
from exchange.book import Book
from exchange.commands import CancelReason
from exchange.events import Cancelled, Event, Notice
from exchange.market import Market
from exchange.order import Ending, Order
from exchange.refusal import Reason, Refusal
from exchange.terms import BUY, Ref, SelfTradeLevel
from exchange.venue import Parties, Venue
from exchange.venues import RULEBOOKS

MAX_NOTICES = 10_000


class Floor:
    def __init__(self, market: Market) -> None:
        self.venues: dict[str, Venue] = {}
        self.blotters: defaultdict[str, Blotter] = defaultdict(Blotter)
        self.notices: defaultdict[str, deque[Notice]] = defaultdict(lambda: deque(maxlen=MAX_NOTICES))
        self.last_order_id = 0
        self.last_match_id = 0
        self.day_over = False
        # The command in hand: its number, its time, and what it has caused so far.
        self.sequence = 0
        self.time_ns = 0
        self.events: list[Event] = []
        self._parties: Parties = {}
        self.market = Market({}, {})
        self.adopt(market)

    def adopt(self, market: Market) -> None:
        """Take on a market that holds at least all that the present one does."""
        for name, member in market.members.items():
            for identifier in member.identifiers:
                self._parties[identifier] = {
                    SelfTradeLevel.IDENTIFIER: identifier,
                    SelfTradeLevel.MEMBER: name,
                    SelfTradeLevel.PARENT: member.parent or name,
                }
        for name, listing in market.venues.items():
            venue = self.venues.setdefault(name, Venue(name, RULEBOOKS[listing.rules], self._parties))
            for symbol, instrument in listing.instruments.items():
                book = venue.books.setdefault(symbol, Book(instrument))
                if instrument.prior_close != book.instrument.prior_close:
                    book.reference.prior_close = instrument.prior_close
                book.instrument = instrument
        self.market = market

    def venue(self, name: str) -> Venue:
        if name not in self.venues:
            raise Refusal(Reason.INVALID, f"there is no venue {name}; there is {', '.join(self.venues)}")
        return self.venues[name]

    def member_of(self, identifier: str) -> str:
        if identifier not in self._parties:
            raise Refusal(Reason.INVALID, f"no member has the identifier {identifier}")
        return self._parties[identifier][SelfTradeLevel.MEMBER]

    def rest(self, venue: Venue, book: Book, order: Order) -> None:
        (book.bids if order.side is BUY else book.asks).add(order)
        venue.orders_of[order.identifier][order.id] = order
        self.blotters[order.session].live[order.ref] = order

    def lift(self, order: Order) -> None:
        """Take a resting order out of the book."""
        venue = self.venues[order.venue]
        book = venue.books[order.symbol]
        (book.bids if order.side is BUY else book.asks).remove(order)
        del venue.orders_of[order.identifier][order.id]
        del self.blotters[order.session].live[order.ref]

    def substitute(self, old: Order, new: Order) -> None:
        """Give a resting order's place in the queue to its replacement, which has the same id and price."""
        venue, live = self.venues[old.venue], self.blotters[old.session].live
        del live[old.ref]
        self.rest(venue, venue.books[old.symbol], new)

    def cancel(self, order: Order, reason: CancelReason, text: str = "", request: Ref | None = None) -> None:
        """Cancel all that is left of an order, resting or incoming."""
        blotter = self.blotters[order.session]
        if order.ref in blotter.live:
            self.lift(order)
        self.events.append(Cancelled(order, order.leaves, 0, reason, text, request))
        order.leaves = 0
        blotter.close(order, Ending.EXPIRED if reason is CancelReason.EXPIRED else Ending.CANCELLED, request)

    def cancel_all(self, orders: Iterable[Order], reason: CancelReason, text: str) -> int:
        """Cancel in order of entry, which unlike the order of an index is the same after a restart."""
        chosen = sorted(orders, key=attrgetter("id"))
        for order in chosen:
            self.cancel(order, reason, text)
        return len(chosen)
