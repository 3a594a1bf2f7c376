"""Trading on the bare engine, in the words of a rulebook: `sim.buy(600, at="30.50").fills`."""

import itertools
from decimal import Decimal

from exchange import commands
from exchange.engine import Engine
from exchange.events import Cancelled, Filled, OrderEvent, Rejected, SelfTradePrevented
from exchange.floor import Floor
from exchange.market import Instrument, Listing, Market, Member
from exchange.terms import (
    Instructions,
    Interest,
    Reserve,
    SelfTrade,
    SelfTradeAction,
    SelfTradeLevel,
    Side,
    TimeInForce,
)
from exchange.venues import RULEBOOKS

MEMBERS = {
    "ALPHA": Member(("ABCD", "ABCE"), parent="HOLDING", clearing_member="CLEAR1"),
    "SISTER": Member(("SIST",), parent="HOLDING"),
    "BRAVO": Member(("WXYZ",), clearing_member="CLEAR2"),
    "CLEAR1": Member(wants_kill_notices=True),
    "CLEAR2": Member(),
}


def price(text):
    return None if text is None else int(Decimal(text) * 1_000_000)


def instructions(self_trade=None, level="identifier", group="", max_floor=None, spread=0, **others):
    """`spread` is the range of a random reserve."""
    if max_floor is not None:
        others["reserve"] = Reserve.around(max_floor, spread)
    if self_trade is not None:
        others["self_trade"] = SelfTrade(SelfTradeAction(self_trade), SelfTradeLevel(level), group)
    return Instructions(**others) if others else None


class Answer:
    """What one command caused."""

    def __init__(self, events, tickets):
        self.events = events
        self.refusal = events[0] if events and isinstance(events[0], Rejected) else None
        self.refused = self.refusal and self.refusal.reason.value
        news = [(tickets[each.order.memo], each) for each in events if isinstance(each, OrderEvent)]
        resting = [(ticket, each) for ticket, each in news if isinstance(each, Filled) and each.resting]
        self.fills = [(ticket, each.quantity) for ticket, each in resting]
        self.prices = [Decimal(each.price) / 1_000_000 for _, each in resting]
        self.cancels = [
            (ticket, each.quantity, each.reason.value if isinstance(each, Cancelled) else "self-trade")
            for ticket, each in news
            if isinstance(each, Cancelled | SelfTradePrevented)
        ]


class Ticket(Answer):
    """An order, through all its replaces. As an Answer it tells what its entry caused."""

    def __init__(self, desk, session, ref, terms):
        self._desk, self.session, self.ref, self._terms = desk, session, ref, terms
        self.memo = str(ref).encode()

    def __repr__(self):
        return "<{ref}: {side} {quantity} at {at}>".format(ref=self.ref, **self._terms)

    @property
    def leaves(self):
        order = self._desk.floor.blotters[self.session].live.get(self.ref)
        return order.leaves if order else 0

    def cancel(self, down_to=0, ref=None):
        return self._desk.apply(commands.CancelOrder(self.session, self.ref, ref, down_to))

    def modify(self, quantity, side=None):
        side = Side(side or self._terms["side"])
        return self._desk.apply(commands.ModifyOrder(self.session, self.ref, side, quantity, self.memo))

    def replace(self, ref=None, as_new_order=False, counts_prevented=False, **changes):
        """What is not named stays as it was."""
        ref, terms = ref or self._desk.new_ref(), self._terms | changes
        answer = self._desk.apply(
            commands.ReplaceOrder(
                self.session, self.ref, ref, *_fields(**terms), self.memo, as_new_order, counts_prevented
            )
        )
        if not answer.refused:
            self.ref, self._terms = ref, terms
        return answer


def _fields(side, quantity, at, tif="day", **more):
    return Side(side), quantity, price(at), TimeInForce(tif), instructions(**more)


class Desk:
    """One venue. Unless told otherwise, ABCD trades AAPL, and each identifier has a session of its name."""

    def __init__(self, venue="SIM", rules="sim", round_lot=100):
        listing = Listing(rules, {"AAPL": Instrument("AAPL", round_lot)})
        self.venue = venue
        self.floor = Floor(Market({venue: listing, "OTHER": listing}, MEMBERS), RULEBOOKS)
        self._engine = Engine(self.floor)
        self._numbers = itertools.count(1)
        self._tickets = {}

    def new_ref(self):
        return f"R{next(self._numbers)}"

    def apply(self, command):
        return Answer(self._engine.apply(command, 0), self._tickets)

    def buy(self, quantity, at=None, **terms):
        return self.order("buy", quantity, at, **terms)

    def sell(self, quantity, at=None, **terms):
        return self.order("sell", quantity, at, **terms)

    def order(self, side, quantity, at, by="ABCD", session=None, symbol="AAPL", venue=None, ref=None, **more):
        terms = {"side": side, "quantity": quantity, "at": at, **more}
        ticket = Ticket(self, session or by, self.new_ref(), terms)
        ticket.ref = ref or ticket.ref
        self._tickets[ticket.memo] = ticket
        command = commands.EnterOrder(
            ticket.session, ticket.ref, venue or self.venue, by, symbol, *_fields(**terms), ticket.memo
        )
        Answer.__init__(ticket, self._engine.apply(command, 0), self._tickets)
        return ticket

    def mass_cancel(self, session="ABCD", **filters):
        return self.apply(commands.MassCancel(session, **filters))

    def kill(self, *identifiers, interest="orders"):
        return self.apply(commands.Kill(self.venue, identifiers, Interest(interest), "staff"))

    def allow_re_entry(self, *identifiers):
        return self.apply(commands.AllowReEntry(self.venue, identifiers, "staff"))

    def halt(self, halted=True, symbol="AAPL"):
        return self.apply(commands.SetHalt(self.venue, symbol, halted))

    def end_day(self):
        return self.apply(commands.EndDay())

    def resting(self, symbol="AAPL"):
        """The bids and then the offers, each in priority."""
        return [self._tickets[order.memo] for order in self.floor.venues[self.venue].books[symbol]]
