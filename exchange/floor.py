"""The engine's whole state, and the few moves that keep its indexes in step."""

from collections import defaultdict, deque
from collections.abc import Iterable, Mapping
from heapq import heappush
from operator import attrgetter

from exchange.audit import AuditTrail
from exchange.books.book import Book
from exchange.clock import Alarm, MarketClock, Timer
from exchange.commands import CancelReason, Purge
from exchange.events import Cancelled, CancelPending, Event, Filled, Liquidity, Notice
from exchange.market import Market, Member, port_and_login
from exchange.options.quote_book import QuotingTime
from exchange.orders.blotter import Blotter
from exchange.orders.order import Order
from exchange.orders.outcome import Ending
from exchange.orders.standing import NOWHERE, PendingCancel, Place
from exchange.refusal import Reason, Refusal
from exchange.rulebook import Rulebook
from exchange.tape import MAX_TRADES, Trade
from exchange.terms import AuctionKind, Ref, Role, SelfTradeLevel
from exchange.venue import Parties, Venue
from exchange.windows import Window

MAX_NOTICES = 10_000
MAX_QUOTING_TIMES = 10_000

# Looking a member up on its enum is slow enough to show on the order path.
_QUOTE, _ROUTED, _EXPIRED, _FILLED = Role.QUOTE, Place.ROUTED, CancelReason.EXPIRED, Ending.FILLED
_ENDINGS = Ending.CANCELLED, Ending.EXPIRED


class Floor:
    def __init__(
        self, market: Market, rulebooks: Mapping[str, Rulebook], clock: MarketClock | None = None
    ) -> None:
        self.rulebooks = rulebooks
        self.venues: dict[str, Venue] = {}
        self.blotters: defaultdict[str, Blotter] = defaultdict(Blotter)
        self.notices: defaultdict[str, deque[Notice]] = defaultdict(lambda: deque(maxlen=MAX_NOTICES))
        # What members have set for themselves, over the configuration.
        self.groups: dict[str, dict[str, tuple[str, ...]]] = {}
        self.kill_notices: dict[str, bool] = {}
        self.audit = AuditTrail()
        self.tape: deque[Trade] = deque(maxlen=MAX_TRADES)
        self.house: set[str] = set()  # its identifiers, whose trades with each other stay off the tape
        self.quoting_times: deque[QuotingTime] = deque(maxlen=MAX_QUOTING_TIMES)  # of earlier days
        self.windows: defaultdict[str, Window] = defaultdict(Window)  # the risk rules' counts
        self.clock = clock or MarketClock()
        self.last_order_id = 0
        self.last_match_id = 0
        self.last_auction_id = 0
        self.last_stamp = 0
        self.day_started = False
        self.day_over = False
        # The command in hand: its number, its time, and what it has caused so far.
        self.sequence = 0
        self.time_ns = 0
        self.steady_ns = 0
        self.cross_id = 0
        self.events: list[Event] = []
        self.watched = 0  # how many of those the rules have seen
        # Waiting orders that it has set free, which arrive in turn once it is done.
        self.arrivals: deque[Order] = deque()
        # Books whose followers it may have moved, and whether a rule must hear of its trades.
        self.stirred: dict[Book, Venue] = {}
        self.unsettled = False
        self.is_settling = False  # the command's own orders are done
        self._parties: Parties = {}
        self._members: dict[str, Member] = {}
        self.market = Market({}, {})
        self.adopt(market)

    def adopt(self, market: Market) -> None:
        """Take on a market that holds at least all that the present one does."""
        for name, member in market.members.items():
            for identifier in member.identifiers:
                self._members[identifier] = member
                self._parties[identifier] = {
                    SelfTradeLevel.IDENTIFIER: identifier,
                    SelfTradeLevel.MEMBER: name,
                    SelfTradeLevel.PARENT: member.parent or name,
                }
        self.house = {identifier for identifier, member in self._members.items() if member.is_house}
        for name, listing in market.venues.items():
            if name not in self.venues:
                rules = self.rulebooks[listing.rules]
                self.venues[name] = Venue(name, rules, self._parties, self._members, self)
            self.venues[name].adopt(listing, market.sessions)
        self.market = market

    @property
    def market_ns(self) -> int:
        return self.steady_ns - self.clock.skipped_ns + self.clock.offset_ns

    def venue(self, name: str) -> Venue:
        if name not in self.venues:
            raise Refusal(Reason.INVALID, f"there is no venue {name}; there is {', '.join(self.venues)}")
        return self.venues[name]

    def member_of(self, identifier: str) -> str:
        if identifier not in self._parties:
            raise Refusal(Reason.INVALID, f"no member has the identifier {identifier}")
        return self._parties[identifier][SelfTradeLevel.MEMBER]

    def groups_of(self, member: str) -> dict[str, tuple[str, ...]]:
        return self.groups.get(member, {}) | self.market.members[member].groups

    def wants_kill_notices(self, member: str) -> bool:
        return self.kill_notices.get(member, self.market.members[member].wants_kill_notices)

    def reuses_names(self, session: str) -> bool:
        port = self.market.ports.get(port_and_login(session)[0])
        return port is not None and port.venue is not None and self.venues[port.venue].rules.reuses_names

    def next_stamp(self) -> int:
        self.last_stamp += 1
        return self.last_stamp

    def set_timer(self, in_ns: int, alarm: Alarm, venue: str, symbol: str = "", subject: int = 0) -> None:
        self.clock.timers_set += 1
        heappush(
            self.clock.timers,
            Timer(self.steady_ns + in_ns, self.clock.timers_set, alarm, venue, symbol, subject),
        )

    def hold(self, venue: Venue, book: Book, order: Order, place: Place, working: int = 0) -> None:
        """Keep an order open."""
        order.place, order.working = place, working
        book.add(order)
        terms = order.instructions
        if terms is not None and terms.role is _QUOTE:
            venue.quotes.add(book, order, self.steady_ns)
            return
        venue.roster_of(order).add(order)
        self.blotters[order.session].live[order.ref] = order

    def lift(self, order: Order) -> None:
        """Take an open order from wherever it is kept."""
        venue = self.venues[order.venue]
        book = venue.books[order.symbol]
        book.remove(order)
        order.place = NOWHERE
        terms = order.instructions
        if terms is not None and terms.role is _QUOTE:
            venue.quotes.remove(book, order, self.steady_ns)
            return
        venue.roster_of(order).remove(order)
        del self.blotters[order.session].live[order.ref]

    def substitute(self, old: Order, new: Order) -> None:
        """Give an order's place in the queue to its replacement, which has the same id."""
        venue = self.venues[old.venue]
        book = venue.books[old.symbol]
        venue.roster_of(old).remove(old)
        del self.blotters[old.session].live[old.ref]
        self.hold(venue, book, new, old.place, old.working)
        book.hand_over(old, new)
        old.place = NOWHERE

    def set_free(self, order: Order) -> None:
        """Let an open order arrive afresh. Until it does it is still open, so a kill finds it."""
        self.set_aside(order, Place.WAITING)
        self.arrivals.append(order)

    def set_aside(self, order: Order, place: Place) -> None:
        """Keep an order open outside the book."""
        venue = self.venues[order.venue]
        if order.place is not NOWHERE:
            self.lift(order)
        self.hold(venue, venue.books[order.symbol], order, place)

    def trade(
        self, maker: Order, taker: Order, quantity: int, price: int, auction: AuctionKind, auction_id: int = 0
    ) -> None:
        """Trade two open orders outside the matching loop."""
        self.last_match_id += 1
        self.venues[maker.venue].books[maker.symbol].trades.append((self.market_ns, price, quantity))
        made = self.fill(maker, taker, quantity, price, True, auction, auction_id)
        self.record(made, self.fill(taker, maker, quantity, price, False, auction, auction_id))
        for order in (maker, taker):
            if not order.leaves:
                self.lift(order)

    def record(self, resting: Filled | None, incoming: Filled) -> None:
        """Put the trade that has just been made on the tape."""
        if any(fill and fill.order.identifier not in self.house for fill in (resting, incoming)):
            self.tape.append(Trade(self.sequence, len(self.events), self.market_ns, resting, incoming))

    def fill(
        self,
        order: Order,
        contra: Order | None,
        quantity: int,
        price: int,
        resting: bool,
        source: Liquidity | AuctionKind | None = None,
        auction_id: int = 0,
    ) -> Filled:
        """One side of the latest match. It leaves a spent order where it is."""
        if order.instructions is not None and order.instructions.reserve is not None and contra is not None:
            from_display = self.draw_on(order, quantity, price if resting and source is None else None)
            source = source or (Liquidity.RESERVE if resting and not from_display else None)
        order.leaves -= quantity
        order.filled += quantity
        order.notional += quantity * price
        fill = Filled(
            order,
            quantity,
            price,
            self.last_match_id,
            resting,
            order.leaves,
            order.filled,
            order.notional,
            self.cross_id,
            source,
            auction_id,
            contra,
        )
        self.events.append(fill)
        if contra is None:
            self.record(None, fill)
        if not order.leaves:
            self.blotters[order.session].close(order, _FILLED)
        return fill

    def draw_on(self, order: Order, quantity: int, level: int | None) -> bool:
        """Take from a reserve order's display first, unless its reserve alone stands at that level."""
        self.unsettled = True
        if not order.shown or level not in (None, order.working):
            return False
        order.shown = max(order.shown - quantity, 0)
        return True

    def cancel(
        self,
        order: Order,
        reason: CancelReason,
        text: str = "",
        request: Ref | None = None,
        purge: Purge | None = None,
    ) -> None:
        """Cancel all that is left of an order. One with shares away leaves the book, and waits for them."""
        if order.routed:
            if order.place is not _ROUTED:
                self.set_aside(order, _ROUTED)
            if order.pending_cancel is None:
                order.pending_cancel = PendingCancel(reason, text, request)
                self.events.append(CancelPending(order, order.pending_cancel.requested, request))
                if request is not None:
                    self.blotters[order.session].rename(request, order.ref)
            return
        if order.place is not NOWHERE:
            self.lift(order)
        self.events.append(Cancelled(order, order.leaves, 0, reason, text, request, purge))
        order.leaves = 0
        ending = _ENDINGS[reason is _EXPIRED]
        self.blotters[order.session].close(order, ending, request)

    def cancel_all(
        self, orders: Iterable[Order], reason: CancelReason, text: str, purge: Purge | None = None
    ) -> None:
        """Cancel in order of entry, which unlike the order of an index is the same after a restart."""
        for order in sorted(orders, key=attrgetter("id")):
            self.cancel(order, reason, text, None, purge)
