"""Random commands for EDGX or BZX, which meet in one series around the $3 tick boundary."""

from datetime import timedelta

from msgspec import structs

from exchange import commands
from exchange.commands import AwayBehaviour, Phase
from exchange.terms import (
    Capacity,
    Instructions,
    Interest,
    Reserve,
    Role,
    Routing,
    SelfTrade,
    SelfTradeAction,
    Sliding,
    TimeInForce,
)
from tests.support.chooser import Chooser

CENT, MS = 10_000, 1_000_000
# In cents, under $3 and from $3.
TICKS = {"SPY": (1, 1), "AAPL": (1, 5), "IBM": (5, 10)}
MAKERS = ["PMM", "CMM"]
FIRMS = ["ABCD", "WXYZ", *MAKERS]
ACTIONS = [each for each in SelfTradeAction if each is not SelfTradeAction.DECREMENT]
DAY, IOC, GTC = TimeInForce.DAY, TimeInForce.IOC, TimeInForce.GTC


def valid_prices(symbol):
    fine, coarse = TICKS[symbol]
    return [cents * CENT for cents in (*range(fine, 300, fine), *range(300, 500, coarse))]


class CboeCrowd(Chooser):
    """It looks at the floor to name what exists."""

    def begin(self, venue, symbol):
        self.venue, self.symbol = venue, symbol
        valid, width = valid_prices(symbol), self.choice([2, 4])
        # Sometimes among the lowest prices, below which an order has nowhere to go.
        middle = self.mostly(valid.index(300 * CENT), width)
        self.prices = valid[middle - width : middle + width + 1]
        return self

    def command(self, floor):
        if not floor.day_started:
            return commands.StartDay()
        self.floor, self.by = floor, self.choice(FIRMS)
        self.book = floor.venues[self.venue].books[self.symbol]
        weights = {self.order: 40, self.bulk: 12, self.change: 18, self.away: 18, self.wait: 4}
        weights |= {self.phase: 2 if self.book.is_trading else 20, self.protection: 4}
        return self.choices(list(weights), list(weights.values()))[0]() or self.order()

    def ref(self):
        """Few enough to be used again."""
        return f"R{self.randrange(60)}"

    def size(self):
        return self.choice([1, 3, 5, 10, self.randint(1, 40)])

    def price(self):
        return self.choice(self.prices)

    def party(self):
        capacities = [Capacity.CUSTOMER, Capacity.FIRM, *[Capacity.MARKET_MAKER] * 4 * (self.by in MAKERS)]
        ways = [None, Sliding.ADJUST_ONCE, Sliding.ADJUST_REPEATEDLY] * 2 + [Sliding.CANCEL_BACK]
        if self.venue == "BZX":
            ways += [Sliding.REPEATEDLY, Sliding.REPEATEDLY, Sliding.ONCE_UNLESS_CROSSING]
        return Instructions(
            capacity=self.choice(capacities),
            self_trade=self.choice([None, None, SelfTrade(self.choice(ACTIONS))]),
            sliding=self.choice(ways),
            cancel_group=self.randrange(3),
        )

    def order(self):
        any_time = self.choice([DAY] * 5 + [GTC, GTC, IOC, TimeInForce.FOK, TimeInForce.OPENING])
        routing, today = self.choice(list(Routing)), self.floor.clock.trade_date
        reserve = Reserve(self.randint(1, 2), 1, self.randint(1, 4))
        whole = {"all_or_none": self.venue == "EDGX"}
        until = {"good_till": today + timedelta(1), "expires_ns": self.floor.market_ns + 200 * MS}
        time_in_force, more = self.choice(
            [
                *[(any_time, {}), (any_time, whole), (DAY, {"post_only": True})] * 3,
                (any_time, {"routing": routing}),
                (any_time, {"intermarket_sweep": True, **self.mostly({}, whole)}),
                (
                    any_time,
                    {"reserve": reserve, **self.mostly({}, {"routing": routing}, {"post_only": True})},
                ),
                (any_time, {"stop_price": self.price(), **self.mostly({}, whole, {"routing": routing})}),
                (any_time, {"bulk_port": True, **self.mostly({}, whole)}),
                (DAY, {"post_only": True, **whole}),
                (IOC, {"minimum_quantity": 3, "minimum_in_total": True}),
                (TimeInForce.GTD, until),
            ]
        )
        where = self.by, self.ref(), self.venue, self.by, self.symbol
        terms = self.size(), self.mostly(self.price(), self.price(), None), time_in_force
        return commands.EnterOrder(*where, self.side(), *terms, structs.replace(self.party(), **more))

    def bulk(self):
        by = self.choice(MAKERS)
        entries = [
            commands.BulkEntry(self.symbol, self.side(), self.price(), self.mostly(self.size(), 0))
            for _ in range(self.randint(1, 3))
        ]
        terms = Instructions(
            capacity=Capacity.MARKET_MAKER,
            role=Role.BULK,
            bulk_port=True,
            post_only=self.mostly(False, True),
            sliding=self.mostly(None, Sliding.CANCEL_BACK),
            self_trade=self.mostly(None, SelfTrade(self.choice(ACTIONS[:3]))),
        )
        return commands.EnterBulk(by, self.venue, by, entries, self.mostly(DAY, IOC), terms)

    def change(self):
        orders = [each for each in self.book if each.terms.role is not Role.BULK]
        if not orders:
            return None
        old = self.choice(orders)
        names, kept = (old.session, old.ref, self.ref()), (old.time_in_force, old.instructions)
        return self.choice(
            [
                *[commands.CancelOrder(*names)] * 2,
                commands.ReplaceOrder(*names, old.side, self.size(), old.price, *kept),
                commands.ReplaceOrder(*names, old.side, old.quantity, self.price(), *kept),
            ]
        )

    def away(self):
        names = self.sample(["away_bid", "away_ask", "away_bid", "away_ask", "last_sale"], self.randint(1, 2))
        changes = {name: self.mostly(self.price(), None, None, self.price() + CENT) for name in names}
        changes |= {f"{name}_size": self.size() for name in names if changes[name] and name != "last_sale"}
        behaviour = self.mostly(AwayBehaviour.FILL, AwayBehaviour.FADE, AwayBehaviour.HOLD)
        return commands.SetReferencePrices(self.venue, self.symbol, changes, behaviour)

    def wait(self):
        return commands.AdvanceClock(self.choice([10, 100]) * MS)

    def phase(self):
        if self.book.halted or self.random() < 0.15:
            return commands.SetHalt(self.venue, self.symbol, not self.book.halted)
        phase = self.mostly(Phase.PRE_OPEN if self.book.is_trading else Phase.OPEN, Phase.CLOSED)
        return self.mostly(commands.SetPhase(self.venue, None, phase), commands.EndDay())

    def protection(self):
        venue = self.floor.venues[self.venue]
        if venue.blocks:
            return commands.AllowReEntry(self.venue, (min(venue.blocks),), "staff")
        if venue.lockouts:
            underlying, group = min(venue.lockouts[by := min(venue.lockouts)])
            return commands.ResetRisk(by, self.venue, by, underlying or None, group or None)
        scope = self.choice([{}, {"underlying": self.symbol}, {"groups": (1,)}])
        flags = {name: self.random() < 0.4 for name in ("across_sessions", "keeps_good_till", "locks_out")}
        purge = commands.Purge(self.by, self.venue, (self.by,), **scope, **flags)
        kill = commands.Kill(self.venue, (self.by,), self.choice(list(Interest)), "staff")
        return self.choice([purge, purge, kill])
