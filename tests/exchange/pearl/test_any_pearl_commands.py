"""Whatever a random crowd does, each command leaves a sound book, and a restored floor does the same."""

from collections import Counter, defaultdict
from copy import copy
from functools import cache

import pytest
from msgspec import msgpack

from exchange import snapshot
from exchange.commands import Phase, SetReferencePrices
from exchange.engine import Engine
from exchange.events import (
    Accepted,
    Cancelled,
    Filled,
    Modified,
    Refilled,
    Rejected,
    Replaced,
    Repriced,
    SelfTradePrevented,
)
from exchange.floor import Floor
from exchange.orders.standing import Place
from exchange.terms import AuctionKind, TimeInForce
from exchange.venues import RULEBOOKS
from tests.support.options_trading import new_york
from tests.support.pearl_checks import LOT, Picture, away_against, on_tick, sign
from tests.support.pearl_crowd import COLLAR, MS, Crowd

SEEDS = range(16)
MOST_ARRIVALS = 500


class Referee:
    """Follows one floor. It sees the book after each command, and just before each arriving order trades."""

    def __init__(self, floor, close):
        self.floor, self.book = floor, floor.venues["PEARL"].books["XYZ"]
        self.close, self.last_sale = close, None
        self.leaves, self.collars, self.shown_at = {}, {}, {}
        self.reached = Counter()

    def before(self):
        self.arrivals, self.opening = [], Picture(self.book)
        self.away = copy(self.book.reference)

    def on_arrival(self, venue, book, order):
        if book is not self.book:
            return
        picture = Picture(book)
        # A replace is one step, so the orders that followed the old price are still there.
        if self.floor.is_settling:
            picture.check_prices()
        displays = {
            each.id: (each.working, each.displayed, each.shown_at, sign(each)) for each in picture.resting
        }
        self.arrivals.append(
            (len(self.floor.events), picture, displays, copy(book.reference), order.returning)
        )
        assert len(self.arrivals) < MOST_ARRIVALS, "it never settles"

    def after(self, command, events):
        if isinstance(command, SetReferencePrices) and not (events and isinstance(events[0], Rejected)):
            self.away = copy(self.book.reference)
            if self.book.phase is Phase.OPEN:
                self.last_sale = command.changes.get("last_sale", self.last_sale)
        for number, event in enumerate(events):
            self.count_shares(event)
            self.note(event)
            if isinstance(event, Accepted | Replaced):
                self.fix_collar(event)
            elif isinstance(event, Filled):
                self.check_fill(event, [each[1:] for each in self.arrivals if each[0] <= number])
        if self.floor.day_over and not self.floor.day_started:
            self.last_sale = None
        self.check_matches(events)
        self.check_book(events)

    def count_shares(self, event):
        match event:
            case Accepted(order, quantity):
                self.leaves[order.id] = quantity
            case Replaced() | Modified():
                self.leaves[event.order.id] = event.leaves
            case Filled() | Cancelled() | SelfTradePrevented():
                self.leaves[event.order.id] -= event.quantity
                assert event.quantity > 0 <= self.leaves[event.order.id] == event.leaves
            case Refilled(order, shown):
                reserve = order.terms.reserve
                assert 0 < shown <= min(reserve.high, event.leaves)
                in_range = shown >= reserve.low and shown % LOT == 0
                assert in_range or order.terms.routing != "never" or shown == event.leaves

    def fix_collar(self, event):
        order, way = event.order, sign(event.order)
        old = next((each for each in self.opening.orders if each.id == order.id), None)
        if old and order.price == old.price and event.leaves <= old.leaves:
            return
        for_opening = order.time_in_force is TimeInForce.REGULAR_HOURS and self.book.phase is not Phase.OPEN
        width = COLLAR if for_opening or order.terms.collar <= 0 else order.terms.collar
        self.collars[order.id] = on_tick((self.last_sale or self.close) + way * width, way)
        self.shown_at.pop(order.id, None)

    def check_fill(self, fill, arrivals):
        order, way, price, prices = fill.order, sign(fill.order), fill.price, self.book.reference
        assert way * price <= way * self.collars[order.id]
        assert order.price is None or way * price <= way * order.price
        assert (prices.luld_lower or 0) <= price <= (prices.luld_upper or price)
        assert fill.source == "routed" or self.book.is_trading
        if fill.quantity >= LOT and self.book.phase is Phase.OPEN:
            self.last_sale = price
        if fill.source == "routed":
            assert price == (self.away.away_ask if way > 0 else self.away.away_bid)
            assert not self.book.short_sale_test or order.side != "sell-short"
        elif fill.source is AuctionKind.OPENING:
            assert price == (self.opening.bid + self.opening.ask) // 200 * 100
            assert not self.opening.is_restricted(order) or price > self.opening.bid
        else:
            self.check_trade(fill, *arrivals[-1])

    def check_trade(self, fill, picture, displays, prices, returning):
        order, way, price = fill.order, sign(fill.order), fill.price
        assert not picture.is_restricted(order) or price > picture.bid
        assert fill.resting or not order.terms.post_only
        if fill.resting or not order.terms.minimum_in_total:
            assert fill.quantity >= order.terms.minimum_quantity or not fill.leaves
        away = prices.away_ask if way > 0 else prices.away_bid
        if away and way * price > way * away:
            is_sweep = not fill.resting and order.terms.intermarket_sweep and not returning
            # The away market crossed this display, and a crossed market protects nobody.
            assert is_sweep or (fill.resting and displays[order.id][2] == price and fill.source is None)
            self.reached["sweep through" if is_sweep else "crossed display trades"] += 1
        if fill.resting and (order.hidden or fill.source == "reserve"):
            ahead = {
                n
                for n, (at, size, _, side) in displays.items()
                if side == way and way * at >= way * price and size
            }
            prevented = {each.order.id for each in self.floor.events if isinstance(each, SelfTradePrevented)}
            assert ahead <= prevented
        elif fill.resting:
            at, size, *rest = displays[order.id]
            assert (at, True) == (price, fill.quantity <= size)
            displays[order.id] = at, size - fill.quantity, *rest

    def check_matches(self, events):
        matches = defaultdict(list)
        for fill in (each for each in events if isinstance(each, Filled) and each.source != "routed"):
            matches[fill.match_id].append((sign(fill.order) * fill.quantity, fill.price))
        for (one, price), (other, same_price) in matches.values():
            assert (one + other, price) == (0, same_price)
        for order in (each.order for each in events if isinstance(each, Accepted)):
            assert order.time_in_force is not TimeInForce.FOK or order.filled in (0, order.quantity)

    def check_book(self, events):
        picture = Picture(self.book)
        picture.check_prices()
        picture.check_sizes()
        picture.check_nothing_could_trade()
        picture.check_rerouted()
        self.leaves = {number: left for number, left in self.leaves.items() if left}
        assert {order.id: order.leaves for order in picture.orders} == self.leaves
        live = [order for blotter in self.floor.blotters.values() for order in blotter.live.values()]
        assert sorted(map(id, live)) == sorted(map(id, picture.orders))
        if self.book.phase is Phase.OPEN and not self.book.halted:
            assert all(order.place is not Place.WAITING for order in picture.orders)
        refilled = {each.order.id for each in events if isinstance(each, Refilled)}
        for order in picture.resting:
            way, away = sign(order), away_against(self.book, order)
            assert max(way * order.working, way * order.reserve_at) <= way * self.collars[order.id]
            was = None if order.id in refilled else self.shown_at.get(order.id)
            if order.shown_at and away and way * order.shown_at >= way * away:
                assert was is not None, order
                assert way * order.shown_at <= way * was, order
            self.note_resting(order)
        self.shown_at = {order.id: order.shown_at for order in picture.resting}

    def note(self, event):
        kind = type(event).__name__
        detail = getattr(event, "reason", None) or getattr(event, "source", None)
        self.reached[f"{kind} {detail}" if detail else kind] += 1
        if isinstance(event, Repriced):
            self.reached[" ".join(event.why.split()[:4])] += 1
        if isinstance(event, Filled) and event.order.terms.peg:
            self.reached[f"{event.order.terms.peg} peg {'rests' if event.resting else 'takes'}"] += 1

    def note_resting(self, order):
        self.reached["partly routed"] += order.routed > 0
        self.reached["reserve ahead"] += sign(order) * (order.reserve_at - order.working) > 0
        self.reached["reserve behind"] += sign(order) * (order.reserve_at - order.working) < 0


def image(floor):
    return msgpack.decode(msgpack.encode(snapshot.capture(floor)), type=snapshot.FloorImage)


@cache
def play(seed, length=400):
    """Returns how often each feature came up, having checked each command."""
    crowd, rules = Crowd(seed), RULEBOOKS["pearl"]
    engine, twin = Engine(Floor(crowd.market, RULEBOOKS)), Engine(Floor(crowd.market, RULEBOOKS))
    referee, now_ns = Referee(engine.floor, crowd.close), new_york("2026-12-21T10:00")
    with pytest.MonkeyPatch.context() as patch:
        for checks in (rules.all, rules.plain):
            patch.setattr(checks, "on_arrival", (referee.on_arrival, *checks.on_arrival))
        for _ in range(length):
            command = crowd.command(engine.floor)
            now_ns += crowd.randint(0, 2) * MS
            if crowd.chance(5):
                assert image(twin.floor) == image(engine.floor)
                twin = Engine(snapshot.restore(image(twin.floor)))
            referee.before()
            events = engine.apply(command, now_ns)
            referee.after(command, events)
            assert twin.apply(command, now_ns) == events
    return +referee.reached


@pytest.mark.parametrize("seed", SEEDS)
def test_any_commands_keep_every_rule_and_a_restored_floor_repeats_them(seed):
    assert play(seed)["Filled"]


def test_the_crowd_reaches_every_feature():
    features = (
        "Filled reserve, Filled routed, Filled opening, Refilled, SelfTradePrevented, Replaced, Modified, "
        "CancelPending, Cancelled collar, Cancelled cancel-back, Cancelled post-only, Cancelled kill, "
        "Cancelled expired, Rejected price-protection, Rejected halted, Rejected duplicate, "
        "midpoint peg rests, midpoint peg takes, primary peg rests, primary peg takes, "
        "idle: the market gives, slid by the away, held at the upper, held at the lower, "
        "the short sale test, sweep through, crossed display trades, partly routed, reserve ahead, "
        "reserve behind"
    )
    reached = sum(map(play, SEEDS), Counter())

    assert [feature for feature in features.split(", ") if reached[feature] < 3] == []
