"""Whatever is asked of EDGX and BZX, in whatever order, every order is where the rules put it.

Prices here are ranks: negated for a sale, so that every order reads as a buy.
"""

from collections import Counter, defaultdict
from functools import cache
from math import inf

import pytest
from msgspec import msgpack

from exchange import commands, snapshot
from exchange.engine import Engine
from exchange.events import Accepted, BulkAnswered, Cancelled, Filled, Rejected, Replaced, Repriced
from exchange.floor import Floor
from exchange.market import Listing, Market, Parameters, Port
from exchange.terms import Side, Sliding
from exchange.venues import RULEBOOKS
from tests.support.cboe_crowd import FIRMS, MS, TICKS, CboeCrowd, valid_prices
from tests.support.options_checks import (
    check_contracts_are_conserved,
    check_sizes,
    check_trades,
    restored,
)
from tests.support.options_trading import MEMBERS, SERIES, new_york

DEFAULT_WAYS = {"EDGX": Sliding.ADJUST_ONCE, "BZX": Sliding.ONCE}
ADJUSTS = Sliding.ADJUST_ONCE, Sliding.ADJUST_REPEATEDLY, Sliding.CANCEL_BACK
ONCE = Sliding.ADJUST_ONCE, Sliding.ONCE, Sliding.ONCE_UNLESS_CROSSING
SEEDS = range(18)


def rank(order, price):
    return price if order.side is Side.BUY else -price


def way(order):
    return order.terms.sliding or DEFAULT_WAYS[order.venue]


@cache
def highest(symbol, at_most):
    """The highest valid rank that is no higher."""
    ranks = [each for price in valid_prices(symbol) for each in (price, -price)]
    return inf if at_most == inf else max(each for each in ranks if each <= at_most)


class Opposite:
    """All that stands against an order, found by looking at every order in the book."""

    def __init__(self, book, order):
        away = book.reference.away_ask if order.side is Side.BUY else book.reference.away_bid
        self.away = inf if away is None else rank(order, away)
        self.orders = [each for each in book if each.place == "book" and each.side is not order.side]
        firm = [price for each in self.orders if not each.hidden for price in (each.working, each.reserve_at)]
        self.firm = min((rank(order, price) for price in firm), default=inf)
        self.whole = min((rank(order, each.working) for each in self.orders if each.hidden), default=inf)


class Referee:
    """Checks each command's outcome against the last one's."""

    def __init__(self, venue, symbol):
        self.venue, self.symbol = venue, symbol
        self.seen = Counter()
        self.leaves, self.told, self.places, self.goals = {}, {}, {}, {}

    def check(self, command, events, floor):
        book = floor.venues[self.venue].books[self.symbol]
        assert len(events) == 1 or not any(isinstance(event, Rejected) for event in events)
        check_contracts_are_conserved(self.leaves, set(), events, floor)
        check_trades(events)
        self.note(events)
        self.check_fills(command, events, book)
        self.check_indexes(floor, book)
        # An order that has left the book and come back within the command starts afresh.
        fresh = {e.order.id for e in events if isinstance(e, Accepted)}
        fresh |= {e.order.id for e in events if isinstance(e, Replaced) and not self.kept_time(e, command)}
        resting = [order for order in book if order.place == "book"]
        for order in resting:
            assert self.told.get(order.id, order.price) == order.working, "its owner has not heard"
            if book.is_trading:
                self.check_place(book, order, None if order.id in fresh else self.places.get(order.id))
            else:
                assert order.working == order.shown_at == order.price
        if isinstance(command, commands.EnterOrder) and book.is_trading:
            self.check_first_cap(book, events)
        self.places = {
            each.id: (rank(each, each.working), rank(each, each.shown_at), each.leaves, each.price)
            for each in resting
            if book.is_trading
        }

    def kept_time(self, event, command):
        *_, leaves, price = self.places.get(event.order.id, (0, 0))
        return command.price == price and event.leaves <= leaves

    def note(self, events):
        for event in events:
            match event:
                case Repriced():
                    self.told[event.order.id] = event.working
                    kind = "all or none" if event.order.hidden else way(event.order).value
                    self.seen[f"{kind} {'on arrival' if event.on_arrival else 'later'}"] += 1
                case Accepted():
                    self.told.pop(event.order.id, None)
                case Replaced() if event.order.standing is None or event.order.id not in self.places:
                    self.told.pop(event.order.id, None)
                case Replaced() if event.order.working == event.order.price:
                    self.told.pop(event.order.id, None)
                case Rejected() | Cancelled():
                    self.seen[event.reason.value] += 1
                case BulkAnswered():
                    self.seen.update(
                        (e.refused.reason if e.refused else e.outcome).value for e in event.results
                    )

    def check_fills(self, command, events, book):
        """The away market only loses quotes while a command runs, so those that stand stood throughout."""
        fills = defaultdict(list)
        for fill in (event for event in events if isinstance(event, Filled)):
            order, terms = fill.order, fill.order.terms
            fills[order.id].append(fill)
            self.seen[f"{fill.source or 'plain'} fill"] += 1
            takes = not fill.resting and fill.source is None
            if rank(order, fill.price) > Opposite(book, order).away and fill.source != "routed":
                assert (takes and terms.intermarket_sweep) or not (takes or order.hidden)
                assert fill.source != "opening"
                self.seen["sweep"] += takes
            assert not (takes and terms.post_only)
            if takes and terms.bulk_port:
                spared = self.venue == "EDGX" and fill.contra.terms.capacity == "market-maker"
                assert not spared
                self.seen["bulk port takes"] += 1
        for *_, last in fills.values():
            if last.order.terms.all_or_none or last.order.time_in_force == "fok":
                assert last.leaves == 0
                was_resting = last.order.id in self.places and not isinstance(command, commands.ReplaceOrder)
                self.seen[f"all or none {'is taken' if last.resting else 'takes'}"] += was_resting

    def check_place(self, book, order, before):
        opposite, limit = Opposite(book, order), rank(order, order.price)
        working, shown = rank(order, order.working), rank(order, order.shown_at)
        assert working == highest(self.symbol, working) <= limit
        assert working < opposite.firm, "the book is locked"
        cap = order.standing and order.standing.cap
        goal = limit if cap is None else rank(order, cap)
        self.check_cap(order, goal, before)
        if order.hidden:
            bounds = opposite.away, opposite.whole, opposite.firm - 1
            assert working == highest(self.symbol, min(goal, *bounds))
            self.check_cannot_trade(order, opposite, min(goal, opposite.away))
            return
        quote = min(opposite.away, opposite.firm) if way(order) in ADJUSTS else opposite.away
        clear = min(goal, highest(self.symbol, quote - 1))
        if way(order) in ADJUSTS:
            assert working == shown
        else:
            assert working == max(shown, highest(self.symbol, min(goal, opposite.away)))
        assert way(order) is not Sliding.CANCEL_BACK or working == limit
        assert shown >= clear, "it has missed a move"
        if before is not None and not self.is_shown_afresh(order):
            assert shown >= before[1], "it has moved back"
        # Only a price that it had already may lock or cross.
        if before is None or shown != before[1]:
            assert shown < opposite.away

    def is_shown_afresh(self, order):
        """A refill of a sliding reserve is a new display."""
        return order.terms.reserve is not None and way(order) not in ADJUSTS

    def check_cap(self, order, goal, before):
        """Only an order that moves once stops short of its limit, and it is fixed where it will stop."""
        assert way(order) in ONCE or goal == rank(order, order.price)
        if way(order) in ONCE and not order.hidden and not self.is_shown_afresh(order):
            shown = rank(order, order.shown_at)
            assert shown in (goal, highest(self.symbol, goal - 1))
            assert before is None or self.goals[order.id] == goal
        self.goals[order.id] = goal

    def check_first_cap(self, book, events):
        """That is the price that it would have locked. It can be told where nothing else has moved since."""
        if [type(event) for event in events] == [Accepted, Repriced] and events[1].on_arrival:
            order = events[1].order
            if way(order) in ONCE and order is events[0].order:
                opposite = Opposite(book, order)
                quote = min(opposite.away, opposite.firm, opposite.whole if order.hidden else inf)
                assert self.goals[order.id] == highest(self.symbol, quote)

    def check_cannot_trade(self, order, opposite, reach):
        terms = order.terms
        own = (each for each in opposite.orders if each.identifier == order.identifier)
        if terms.post_only or (terms.self_trade and any(each.terms.self_trade for each in own)):
            return
        within = [each for each in opposite.orders if rank(order, each.working) <= reach]
        if terms.bulk_port:
            makers = [each for each in within if each.terms.capacity == "market-maker"]
            reach = min((rank(order, each.working) for each in makers if not each.hidden), default=reach)
            within = [each for each in within if each not in makers and rank(order, each.working) <= reach]
        wanted = order.leaves
        for each in sorted(within, key=lambda each: (rank(order, each.working), each.hidden)):
            if not each.hidden or each.leaves <= wanted:
                wanted -= min(wanted, each.leaves)
        assert wanted, "it could trade in full"

    def check_indexes(self, floor, book):
        venue, orders = floor.venues[self.venue], sorted(map(id, book))
        assert sorted(id(order) for by in FIRMS for order in venue.interest_of(by)) == orders
        assert sorted(id(order) for each in floor.blotters.values() for order in each.live.values()) == orders
        assert not book.is_trading or all(order.place != "waiting" for order in book)
        for level in (*book.bids, *book.asks):
            assert all(order.displayed > 0 for order in level.displayed)
            if self.venue == "EDGX":
                check_sizes(level)


def image(floor):
    return msgpack.decode(msgpack.encode(snapshot.capture(floor)))


@cache
def play(venue, seed, length=300):
    """Counts what happened. Re-ranking that did not end would hang it."""
    symbol = list(TICKS)[seed % 3]
    listing = Listing(venue.lower(), {symbol: SERIES[symbol]}, None, Parameters(cancel_on_halt=seed % 2 == 0))
    market = Market({venue: listing}, MEMBERS, {by: Port("", venue) for by in FIRMS})
    crowd, referee = CboeCrowd(seed).begin(venue, symbol), Referee(venue, symbol)
    engine, twin = Engine(Floor(market, RULEBOOKS)), Engine(Floor(market, RULEBOOKS))
    now_ns = new_york("2026-12-21T10:00")
    for _ in range(length):
        command = crowd.command(engine.floor)
        now_ns += crowd.randint(0, 3) * MS
        if crowd.random() < 0.05:
            twin = Engine(restored(twin.floor))
        events = engine.apply(command, now_ns)
        assert twin.apply(command, now_ns) == events
        referee.check(command, events, engine.floor)
    assert image(twin.floor) == image(engine.floor)
    return referee.seen


@pytest.mark.parametrize("seed", SEEDS)
def test_any_commands_leave_every_order_in_its_place_and_a_restored_floor_repeats_them(venue, seed):
    assert play(venue, seed)["plain fill"]


def test_the_crowd_reaches_every_feature(venue):
    moving = {"EDGX": ["all or none"], "BZX": ["once", "repeatedly"]}[venue]
    moving += ["adjust-once", "adjust-repeatedly"]
    wanted = {f"{kind} {when}" for kind in moving for when in ("on arrival", "later")}
    wanted |= {f"{source} fill" for source in ("plain", "reserve", "routed", "opening")}
    wanted |= {"new", "changed", "reduced", "deleted", "fat-finger", "bulk port takes", "sweep", "duplicate"}
    wanted |= {"cancel-back", "post-only", "purge", "locked-out", "kill", "blocked", "halted", "expired"}
    wanted |= {"all or none takes", "all or none is taken"} if venue == "EDGX" else set()

    assert wanted - set(sum((play(venue, seed) for seed in SEEDS), Counter())) == set()
