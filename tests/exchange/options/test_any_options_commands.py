"""Whatever is asked of the options venues, in whatever order, the books stay sound."""

from collections import Counter
from datetime import time, timedelta

import pytest
from msgspec import structs

from exchange import commands
from exchange.commands import AwayBehaviour, Phase
from exchange.engine import Engine
from exchange.events import (
    Accepted,
    Filled,
    Rejected,
)
from exchange.floor import Floor
from exchange.market import Listing, Market, Parameters, RateLimit, RiskLimits, Schedule
from exchange.orders.standing import Place
from exchange.terms import (
    AuctionKind,
    Capacity,
    Instructions,
    Interest,
    Reserve,
    Role,
    Routing,
    SelfTrade,
    SelfTradeAction,
    Side,
    TimeInForce,
)
from exchange.venues import RULEBOOKS
from tests.support.chooser import Chooser
from tests.support.options_checks import (
    check_contracts_are_conserved,
    check_sizes,
    check_trades,
    open_orders,
    restored,
)
from tests.support.options_trading import MEMBERS, SERIES, new_york

MS = 1_000_000
SMALL = Parameters(block_minimum=5, facilitation_minimum=5, solicitation_minimum=5, qcc_minimum=5)
RISK = RiskLimits(contracts=RateLimit(60, 200), purges=RateLimit(2, 5000), venues=("ISE", "GEMX"))
MARKET = Market(
    {
        "ISE": Listing("ise", SERIES, None, SMALL),
        "GEMX": Listing("ise", SERIES, Schedule(time(7), time(9, 30), time(16)), SMALL),
    },
    MEMBERS | {name: structs.replace(MEMBERS[name], risk=RISK) for name in ("BRAVO", "MAKER")},
)
MAKERS = ["PMM", "CMM"]
FIRMS = ["ABCD", "ABCE", "WXYZ", *MAKERS]
CROSSES = [kind for kind in AuctionKind if kind not in (AuctionKind.OPENING, AuctionKind.BLOCK)]


class Crowd(Chooser):
    """Makes commands that mostly meet in one series. It looks at the floor to name what exists."""

    def __init__(self, seed):
        super().__init__(seed)
        # Few firms at few prices make long levels, and self-trades in them.
        self.firms = self.choice([FIRMS, ["ABCD", "PMM"]])
        self.nickels = self.choice([range(18, 23), range(20, 22)])

    def command(self, floor):
        if not floor.day_started:
            return commands.StartDay()
        self.floor, self.venue = floor, self.mostly("ISE", "GEMX")
        self.symbol, self.by = self.mostly("SPY", "IBM"), self.choice(self.firms)
        weights = {self.order: 36, self.quotes: 10, self.cross: 7, self.response: 12, self.change: 10}
        weights |= {self.away: 6, self.wait: 6, self.phase: 5, self.protection: 6, self.calendar: 1}
        return self.choices(list(weights), list(weights.values()))[0]() or self.order()

    def ref(self):
        return f"R{self.getrandbits(60)}"

    def size(self):
        return self.choice([1, 3, 5, 10, 20, self.randint(1, 60)])

    def price(self):
        return self.choice(self.nickels) * 50_000 + self.mostly(0, 10_000)

    def party(self):
        capacities = [Capacity.CUSTOMER, Capacity.FIRM, *[Capacity.MARKET_MAKER] * 2 * (self.by in MAKERS)]
        self_trade = self.choice([None, SelfTrade(self.choice(list(SelfTradeAction)[:4]))])
        sweeps = self.mostly(False, True)
        return Instructions(capacity=self.choice(capacities), self_trade=self_trade, intermarket_sweep=sweeps)

    def terms(self):
        day, ioc = TimeInForce.DAY, TimeInForce.IOC
        good_till = self.floor.clock.trade_date + timedelta(self.randint(0, 2))
        routing = self.choice([Routing.ONCE, Routing.ALWAYS])
        reserve = Reserve(self.randint(1, 4), 1, self.randint(1, 5), self.random() < 0.5)
        any_time = self.choice([day, day, day, ioc, TimeInForce.FOK, TimeInForce.GTC, TimeInForce.OPENING])
        time_in_force, more = self.choice(
            [
                *[(any_time, {})] * 4,
                *[(any_time, {"routing": routing})] * 2,
                (day, {"reserve": reserve}),
                (TimeInForce.GTC, {"reserve": reserve, "routing": routing}),
                (any_time, {"stop_price": self.price(), "routing": self.choice(list(Routing)[:3])}),
                (day, {"post_only": True, "reprice": self.random() < 0.7}),
                (ioc, {"all_or_none": True}),
                (TimeInForce.GTD, {"good_till": good_till}),
                (any_time, {"role": Role.AGENCY, "auction": AuctionKind.BLOCK}),
            ]
        )
        return (
            self.size(),
            self.mostly(self.price(), None),
            time_in_force,
            structs.replace(self.party(), **more),
        )

    def order(self):
        where = self.by, self.ref(), self.venue, self.by, self.symbol
        return commands.EnterOrder(*where, self.side(), *self.terms())

    def quotes(self):
        by, quotes = self.choice(MAKERS), []
        for _ in range(self.randint(1, 3)):
            bid, sizes = self.price(), [self.mostly(self.size(), 0) for _ in range(2)]
            ask = bid + self.randint(1, 3) * 50_000
            quotes.append(commands.Quote(self.symbol, bid, sizes[0], ask, sizes[1], self.random() < 0.5))
        terms = Instructions(self_trade=self.party().self_trade, capacity=Capacity.MARKET_MAKER)
        terms = structs.replace(terms, quoting_port=True, role=Role.QUOTE)
        return commands.EnterQuotes(by, self.venue, by, quotes, terms)

    def cross(self):
        size, price = self.size(), self.price()
        limits = price, self.choice([price, price, None, self.price()])
        sides = (commands.CrossSide(self.ref(), size, limit, self.party()) for limit in limits)
        where = self.by, self.venue, self.by, self.symbol
        return commands.EnterCross(
            *where, self.choice(CROSSES), self.side(), *sides, self.mostly(None, 0, 25)
        )

    def response(self):
        if not (auctions := list(self.floor.venues[self.venue].auctions.values())):
            return None
        auction = self.choice(auctions)
        terms = structs.replace(self.party(), role=Role.RESPONSE, auction=auction.kind, auction_id=auction.id)
        where = self.by, self.ref(), self.venue, self.by, auction.symbol
        return commands.EnterOrder(*where, self.side(), self.size(), self.price(), TimeInForce.DAY, terms)

    def change(self):
        if not (orders := list(self.floor.blotters[self.by].live.values())):
            return None
        old = self.choice(orders)
        names, kept = (self.by, old.ref, self.ref()), (old.time_in_force, old.instructions)
        return self.choice(
            [
                commands.CancelOrder(*names, self.mostly(0, self.size())),
                commands.ReplaceOrder(*names, old.side, self.size(), old.price, *kept),
                commands.ReplaceOrder(*names, old.side, old.quantity, self.price(), *kept, renumber=True),
                commands.ReplaceOrder(*names, old.side, *self.terms()),
            ]
        )

    def away(self):
        names = self.sample(["away_bid", "away_ask", "last_sale"], self.randint(0, 2))
        changes = {name: self.choice([None, self.price()]) for name in names}
        changes |= {f"{name}_size": self.size() for name in names if changes[name] and name != "last_sale"}
        return commands.SetReferencePrices(self.venue, self.symbol, changes, self.choice(list(AwayBehaviour)))

    def wait(self):
        return commands.AdvanceClock(self.choice([0, 10, 100]) * MS)

    def phase(self):
        book = self.floor.venues[self.venue].books[self.symbol]
        if book.halted or self.random() < 0.1:
            return commands.SetHalt(self.venue, self.symbol, not book.halted)
        stops = [Phase.PRE_OPEN, Phase.PRE_OPEN, Phase.OPEN, Phase.CLOSED]
        phase = self.choice(stops) if book.is_trading else self.mostly(Phase.OPEN, *stops)
        return commands.SetPhase(self.venue, self.choice([None, self.symbol]), phase)

    def protection(self):
        if blocked := sorted(self.floor.venues[self.venue].blocks):
            return commands.AllowReEntry(self.venue, (self.choice(blocked),), "staff")
        maker = self.choice(MAKERS)
        quoting = maker, self.venue, maker
        return self.choice(
            [
                commands.Kill(self.venue, (self.by,), self.choice(list(Interest)), "staff"),
                commands.MassCancel(self.by),
                commands.MassCancel(self.by, self.ref(), self.by, venue=self.venue, underlying=self.symbol),
                commands.PurgeQuotes(*quoting, self.mostly(self.symbol, None), self.random() < 0.3),
                commands.ResumeQuoting(*quoting, None),
                commands.SetQuoteLimits(*quoting, self.symbol, commands.QuoteLimits(500, 150, 20, 20, 20)),
            ]
        )

    def calendar(self):
        day = self.floor.clock.trade_date + timedelta(self.mostly(0, -1, 1, 30))
        jump = commands.SetClock(new_york(f"{day}T{self.choice(['06:00', '09:29:59', '12:00'])}"), day)
        return self.choice([commands.EndDay(), jump, commands.AdvanceClock(8 * 3_600_000 * MS)])


def check_no_trade_through(events, floor):
    """The away market only loses quotes while a command runs, so those that stand now stood throughout."""
    for fill in (event for event in events if isinstance(event, Filled)):
        order = fill.order
        away = floor.venues[order.venue].books[order.symbol].reference
        takes = not fill.resting and fill.source in (None, AuctionKind.BLOCK)
        if fill.source is AuctionKind.OPENING or (takes and not order.terms.intermarket_sweep):
            if order.side is Side.BUY:
                assert away.away_ask is None or fill.price <= away.away_ask
            else:
                assert away.away_bid is None or fill.price >= away.away_bid


def check_whole_or_nothing(events):
    for order in (event.order for event in events if isinstance(event, Accepted)):
        if order.time_in_force is TimeInForce.FOK or order.terms.all_or_none:
            assert order.filled in (0, order.quantity)


def check_book(book):
    bids, asks = ([level.price for level in ladder] for ladder in (book.bids, book.asks))
    if book.is_trading:
        assert not (bids and asks) or max(bids) < min(asks)
        assert all(order.place is not Place.WAITING for order in book)
    for level in (*book.bids, *book.asks):
        assert level.displayed
        assert all(order.displayed > 0 and order.working == level.price for order in level)


def check_indexes(floor):
    for venue in floor.venues.values():
        orders = [order for book in venue.books.values() for order in book]
        indexes = [*venue.orders_of.values(), *venue.auction_interest_of.values()]
        indexes += (venue.quotes.in_class(by, name).values() for by in MAKERS for name in SERIES)
        indexed = [order for index in indexes for order in index]
        assert sorted(map(id, indexed)) == sorted(map(id, orders))
        waiting = {order.id for order in orders if order.place is Place.AUCTION}
        sides = {n for each in venue.auctions.values() for n in (each.agency_id, each.contra_id) if n}
        responses = {n for each in venue.auctions.values() for n in each.response_ids}
        assert set(venue.auction_of) == sides <= waiting <= sides | responses
        for by in MAKERS:
            quoted = Counter(
                each.symbol for each in orders if (each.identifier, each.terms.role) == (by, Role.QUOTE)
            )
            timed = sum(count == 2 and venue.books[symbol].is_trading for symbol, count in quoted.items())
            assert timed == (venue.quotes.state.quoting[by].count if by in venue.quotes.state.quoting else 0)
        for book in venue.books.values():
            check_book(book)
            for level in (*book.bids, *book.asks):
                check_sizes(level)
    live = [order for blotter in floor.blotters.values() for order in blotter.live.values()]
    orders = [order for order in open_orders(floor) if order.terms.role is not Role.QUOTE]
    assert sorted(map(id, live)) == sorted(map(id, orders))


def play(seed, length=400):
    """Returns every event, having checked each command's."""
    crowd, leaves, quotes, history = Crowd(seed), {}, set(), []
    engine, twin = Engine(Floor(MARKET, RULEBOOKS)), Engine(Floor(MARKET, RULEBOOKS))
    now_ns = new_york("2026-12-21T10:00")
    for _ in range(length):
        command = crowd.command(engine.floor)
        now_ns += crowd.randint(0, 3) * MS
        if crowd.random() < 0.05:
            twin = Engine(restored(twin.floor))
        events = engine.apply(command, now_ns)
        assert twin.apply(command, now_ns) == events
        assert len(events) == 1 or not any(isinstance(event, Rejected) for event in events)
        check_contracts_are_conserved(leaves, quotes, events, engine.floor)
        check_trades(events)
        check_no_trade_through(events, engine.floor)
        check_whole_or_nothing(events)
        check_indexes(engine.floor)
        history += events
    return history


@pytest.mark.parametrize("seed", range(40))
def test_any_commands_leave_sound_books_that_a_restored_floor_repeats(seed):
    assert any(isinstance(event, Accepted) for event in play(seed))


def test_the_crowd_reaches_every_way_to_trade():
    sources = {event.source for seed in range(15) for event in play(seed) if isinstance(event, Filled)}

    assert sources == {None, "reserve", "routed", *AuctionKind}
