"""Random commands of every kind for one PEARL book, in a range so narrow that they keep meeting."""

import itertools
from random import Random

from msgspec import structs

from exchange import commands
from exchange.commands import AwayBehaviour, Phase
from exchange.market import Instrument, Listing, Market, Parameters, Port
from exchange.terms import (
    SELLS,
    Instructions,
    Interest,
    Peg,
    Reserve,
    Routing,
    SelfTrade,
    SelfTradeAction,
    Side,
    Sliding,
    TimeInForce,
)
from tests.support.pearl_trading import protection
from tests.support.trading import MEMBERS

CENT, DOLLAR, MS = 10_000, 1_000_000, 1_000_000
COLLAR, PROTECTION = 5 * CENT, "0.06"
IDENTIFIERS = "ABCD", "ABCE", "WXYZ"
SLIDING = (
    Sliding.ONCE,
    Sliding.ONCE_UNLESS_CROSSING,
    Sliding.REPEATEDLY,
    Sliding.REPEATEDLY,
    Sliding.CANCEL_BACK,
)
ACTIONS = [SelfTradeAction(each) for each in ("cancel-newest", "cancel-oldest", "cancel-both", "decrement")]
TIMES_IN_FORCE = {"day": 6, "extended": 6, "regular-hours": 5, "gtt": 1, "ioc": 2, "fok": 1}


class Crowd(Random):
    """Every third one trades around a dollar, where the tick changes."""

    def __init__(self, seed):
        super().__init__(seed)
        self.close = DOLLAR if seed % 3 == 0 else 10 * DOLLAR
        numbers = Parameters(
            collar_minimum=COLLAR, collar_percents=(0, 0, 0), protection=protection(PROTECTION, "0")
        )
        listing = Listing("pearl", {"XYZ": Instrument("XYZ", 100, self.close)}, None, numbers)
        self.market = Market({"PEARL": listing}, MEMBERS, {"fix": Port("fix", "PEARL")}, seed=seed)
        self._names = (f"R{number}" for number in itertools.count())

    def command(self, floor):
        book = floor.venues["PEARL"].books["XYZ"]
        if not floor.day_started:
            return commands.StartDay()
        if book.halted and self.chance(20):
            return commands.SetHalt("PEARL", "XYZ", False)
        if book.phase is not Phase.OPEN and self.chance(40 if book.phase is Phase.CLOSED else 5):
            return commands.SetPhase("PEARL", None, Phase.OPEN)
        if floor.venues["PEARL"].blocks and self.chance(30):
            return commands.AllowReEntry("PEARL", (min(floor.venues["PEARL"].blocks),), "staff")
        kinds = {
            self.enter: 48,
            self.amend: 14,
            self.quote: 18,
            self.regulate: 6,
            self.wait: 10,
            self.step_in: 3,
        }
        return self.pick(kinds)(floor, book)

    def chance(self, percent):
        return self.random() * 100 < percent

    def pick(self, weights):
        return self.choices(list(weights), list(weights.values()))[0]

    def price(self, low=-6, high=6):
        price = self.close + self.randint(low, high) * CENT
        return price + self.choice((0, 0, 100, 9900)) if price < DOLLAR else price

    def size(self):
        return self.choice((30, 70, 100, 100, 150, 200, 300, 500, 1000))

    def enter(self, floor, book):
        by, side = self.choice(IDENTIFIERS), self.choice((Side.BUY,) * 4 + SELLS + (Side.SELL_SHORT,))
        price = None if self.chance(5) else self.price(-6, 4) if side is Side.BUY else self.price(-4, 6)
        time_in_force, terms = TimeInForce(self.pick(TIMES_IN_FORCE)), self.terms(side)
        if time_in_force is TimeInForce.GTT:
            terms["expires_ns"] = floor.market_ns + self.randint(1, 200) * MS
        size = self.size() + (400 if "reserve" in terms or "minimum_quantity" in terms else 0)
        name = f"R{self.randrange(20)}" if self.chance(5) else next(self._names)
        fields = side, size, price, time_in_force, Instructions(**terms) if terms else None
        return commands.EnterOrder(f"fix/{by}", name, "PEARL", by, "XYZ", *fields)

    def terms(self, side):
        behind = -1 if side is Side.BUY else 1
        minimum = {"minimum_quantity": self.choice((100, 200, 400)), "minimum_in_total": self.chance(50)}
        primary = {"peg": Peg.PRIMARY, "idle_when_locked": self.chance(30)}
        terms = self.choice(
            [
                *({}, {}, {}, {}, {"hidden": True}, minimum),
                *({"reserve": Reserve.around(*each)} for each in ((100, 0), (200, 0), (300, 200))),
                {"peg": Peg.MIDPOINT, "hidden": True, "idle_when_locked": self.chance(30)},
                primary | {"hidden": True, "peg_offset": self.randint(-4, 4) * CENT // 2},
                primary | {"peg_offset": behind * self.randint(0, 1) * CENT},
            ]
        )
        if "peg" in terms and self.chance(10):
            terms |= minimum
        if self.chance(8):
            terms["post_only"] = True
        elif self.chance(8):
            terms["intermarket_sweep"] = True
        elif not terms.keys() & {"peg", "minimum_quantity"} and self.chance(45):
            terms["routing"] = self.choice((Routing.ONCE, Routing.ALWAYS))
        extras = {
            "sliding": self.choice(SLIDING),
            "collar": self.choice((-1, 1, 3, 20)) * CENT,
            "self_trade": SelfTrade(self.choice(ACTIONS)),
        }
        return terms | {name: value for name, value in extras.items() if self.chance(27)}

    def amend(self, floor, book):
        if not (orders := list(book)):
            return self.enter(floor, book)
        order, how = self.choice(orders), self.pick({"cancel": 3, "reduce": 1, "modify": 1, "replace": 5})
        side = order.side if order.side is Side.BUY else self.choice(SELLS)
        if how == "modify":
            return commands.ModifyOrder(order.session, order.ref, side, min(self.size(), order.quantity))
        if how != "replace":
            down_to = self.size() if how == "reduce" else 0
            return commands.CancelOrder(order.session, order.ref, next(self._names), down_to)
        terms = order.instructions
        if order.terms.reserve and self.chance(50):
            reserve = Reserve.around(self.choice((100, 300, 400)), terms.reserve.random_range)
            terms = structs.replace(terms, reserve=reserve)
        size, price = self.choice((order.quantity, self.size())), self.choice((order.price, self.price()))
        fields = side, size, price, order.time_in_force, terms
        return commands.ReplaceOrder(order.session, order.ref, next(self._names), *fields)

    def quote(self, floor, book):
        changes = {}
        for name, low, high in (("away_bid", -6, 2), ("away_ask", -2, 6)):
            if self.chance(8):
                changes[name] = None
            elif self.chance(70):
                changes |= {name: self.price(low, high), f"{name}_size": self.choice((50, 100, 300))}
        behaviour = AwayBehaviour(self.pick({"fill": 3, "fade": 1, "hold": 1})) if self.chance(30) else None
        if self.chance(10):
            both = self.regulate(floor, book)
            return structs.replace(both, changes=both.changes | changes)
        return commands.SetReferencePrices("PEARL", "XYZ", changes, behaviour)

    def regulate(self, floor, book):
        bands = {"luld_lower": self.price(-6, 0), "luld_upper": self.price(0, 5) + self.choice((0, 2500))}
        changes = self.choice((bands, dict.fromkeys(bands), {"last_sale": self.price()}, {}))
        return commands.SetReferencePrices("PEARL", "XYZ", changes, None, self.choice((None, True, False)))

    def wait(self, floor, book):
        return commands.AdvanceClock(self.choice((0, 5, 10)) * MS)

    def step_in(self, floor, book):
        by, phase = self.choice(IDENTIFIERS), self.pick({"pre-open": 3, "early": 3, "late": 1, "closed": 0.3})
        choices = [
            (commands.SetPhase("PEARL", None, Phase(phase)), 8),
            (commands.SetHalt("PEARL", "XYZ", True), 4),
            (commands.Kill("PEARL", (by,), Interest.ORDERS, "staff"), 1),
            (commands.MassCancel(f"fix/{by}"), 1),
            (commands.EndDay(), 0.5),
        ]
        return self.choices(*zip(*choices, strict=True))[0]
