"""Options trading on the bare engine: `ise.buy(10, at="1.00", capacity="customer").fills`.

A mirrored desk swaps every side and reflects every price about 1.00, so one test covers buys and sells.
"""

import itertools
from datetime import date, datetime
from decimal import Decimal
from zoneinfo import ZoneInfo

from exchange import commands
from exchange.commands import AwayBehaviour, Phase
from exchange.engine import Engine
from exchange.events import (
    AuctionStarted,
    Cancelled,
    Filled,
    OrderEvent,
    Rejected,
    Repriced,
    SelfTradePrevented,
)
from exchange.floor import Floor
from exchange.market import Instrument, Listing, Market, Member, Parameters, Port
from exchange.options.series import Series, Ticks
from exchange.terms import AuctionKind, Capacity, Interest, Reserve, Role, Routing, Side, TimeInForce
from exchange.venues import RULEBOOKS
from tests.support import trading

EXPIRY = date(2027, 1, 15)
SERIES = {
    name: Instrument(name, series=Series(number, number, name, EXPIRY, True, 100_000_000, ticks))
    for number, (name, ticks) in enumerate(
        [("SPY", Ticks.PENNY_ALL), ("AAPL", Ticks.PENNY), ("IBM", Ticks.STANDARD)], start=1
    )
}
MEMBERS = {
    "ALPHA": Member(("ABCD", "ABCE")),
    "BRAVO": Member(("WXYZ",)),
    "PRIMARY": Member(("PMM",), appointed_in=("*",), primary_in=("SPY",)),
    "MAKER": Member(("CMM",), appointed_in=("SPY", "AAPL")),
}
MONDAY = date(2026, 12, 21)


def new_york(text):
    return int(datetime.fromisoformat(text).replace(tzinfo=ZoneInfo("America/New_York")).timestamp()) * 10**9


class Answer:
    """What one command caused."""

    def __init__(self, desk, events):
        self.events = events
        self.refusal = events[0] if events and isinstance(events[0], Rejected) else None
        self.refused = self.refusal and self.refusal.reason.value
        news = [(desk.ticket(each.order), each) for each in events if isinstance(each, OrderEvent)]
        fills = [(ticket, each, desk.shown(each.price)) for ticket, each in news if isinstance(each, Filled)]
        # The resting side of each trade: in an auction the agency order's counterpart.
        self.trades = [(ticket, each.quantity, at) for ticket, each, at in fills if each.resting]
        self.fills = [(ticket, quantity) for ticket, quantity, _ in self.trades]
        self.away_fills = [
            (ticket, each.quantity, at) for ticket, each, at in fills if each.source == "routed"
        ]
        self.moves = [
            (ticket, desk.shown(each.working)) for ticket, each in news if isinstance(each, Repriced)
        ]
        self.prices = {at for _, _, at in fills}
        self.traded = {}
        for ticket, each, _ in fills:
            self.traded[ticket] = self.traded.get(ticket, 0) + each.quantity
        self.cancels = [
            (ticket, each.quantity, each.reason.value if isinstance(each, Cancelled) else "self-trade")
            for ticket, each in news
            if isinstance(each, Cancelled | SelfTradePrevented)
        ]

    def of(self, kind):
        return [each for each in self.events if isinstance(each, kind)]


class Ticket(Answer):
    """An order or one side of a quote. As an Answer it tells what its entry caused."""

    def __init__(self, desk, session, terms):
        self._desk, self.session, self.ref, self._terms = desk, session, desk.new_ref(), terms
        self.memo = self.ref.encode()

    def __repr__(self):
        return "<{ref}: {side} {quantity} at {at}>".format(ref=self.ref, **self._terms)

    @property
    def _order(self):
        orders = (order for book in self._desk.venue.books.values() for order in book)
        return next((order for order in orders if self._desk.ticket(order) is self), None)

    @property
    def leaves(self):
        return self._order.leaves if self._order else 0

    @property
    def displayed(self):
        return self._order.displayed

    @property
    def place(self):
        return self._order and self._order.place.value

    @property
    def ranked_at(self):
        return self._desk.shown(self._order.working)

    @property
    def shown_at(self):
        return None if self._order.hidden else self._desk.shown(self._order.shown_at)

    @property
    def why(self):
        return self._order.standing.why if self._order.standing else ""

    def cancel(self, ref=None):
        return self._desk.apply(commands.CancelOrder(self.session, self.ref, ref))

    def replace(self, ref=None, **changes):
        """What is not named stays as it was."""
        ref, terms = ref or self._desk.new_ref(), self._terms | changes
        fields = self._desk.fields(**terms)
        answer = self._desk.apply(commands.ReplaceOrder(self.session, self.ref, ref, *fields, self.memo))
        if not answer.refused:
            self.ref, self._terms = ref, terms
        return answer


class OptionsDesk:
    """ISE at 10:00 on a Monday. Unless told otherwise ABCD trades SPY, in cents, for its firm."""

    name = "ISE"

    def __init__(self, mirrored=False, schedule=None, seed=1, now="2026-12-21T10:00", **parameters):
        listing = Listing(self.name.lower(), SERIES, schedule, Parameters(**parameters))
        ports = {session: Port("", self.name) for each in MEMBERS.values() for session in each.identifiers}
        self.floor = Floor(Market({self.name: listing}, MEMBERS, ports, seed=seed), RULEBOOKS)
        self.venue = self.floor.venues[self.name]
        self.now_ns = new_york(now)
        self._mirrored, self._engine = mirrored, Engine(self.floor)
        self._numbers, self._tickets = itertools.count(1), {}
        self.apply(commands.StartDay())

    def apply(self, command):
        return Answer(self, self._engine.apply(command, self.now_ns))

    def buy(self, quantity, at=None, **terms):
        return self.order("buy", quantity, at, **terms)

    def sell(self, quantity, at=None, **terms):
        return self.order("sell", quantity, at, **terms)

    def order(self, side, quantity, at, by="ABCD", symbol="SPY", session=None, ref=None, **terms):
        ticket = self._new_ticket(session or by, side, quantity, at, **terms)
        ticket.ref = ref or ticket.ref
        fields = self.fields(side, quantity, at, **terms)
        command = commands.EnterOrder(ticket.session, ticket.ref, self.name, by, symbol, *fields, ticket.memo)
        Answer.__init__(ticket, self, self.apply(command).events)
        return ticket

    def quote(self, bid=None, ask=None, by="CMM", symbol="SPY", re_enters=False, **terms):
        """Each side is a size and a price. The answer has a ticket for each, as `bid` and `ask`."""
        sides = {"buy": bid or (0, "1"), "sell": ask or (0, "1")}
        tickets = [self._new_ticket(by, side, *each) for side, each in sides.items()]
        memo, numbers = tickets[0].memo, {}
        for ticket, (side, (size, at)) in zip(tickets, sides.items(), strict=True):
            self._tickets[memo, self.side(side)] = ticket
            numbers[self.side(side)] = self.price(at), size
        quote = commands.Quote(symbol, *numbers[Side.BUY], *numbers[Side.SELL], re_enters, memo)
        quoting = self.instructions(capacity="market-maker", quoting_port=True, role=Role.QUOTE, **terms)
        answer = self.apply(commands.EnterQuotes(by, self.name, by, [quote], quoting))
        answer.bid, answer.ask = tickets
        answer.refused = answer.events[0].refused and answer.events[0].refused.reason.value
        return answer

    def sweep(self, side, quantity, at, by="CMM"):
        """An Opening Sweep."""
        return self.order(side, quantity, at, by, tif="opening", capacity="market-maker", quoting_port=True)

    def block(self, quantity, at, tif="ioc", **terms):
        return self.buy(quantity, at, tif=tif, role=Role.AGENCY, auction=AuctionKind.BLOCK, **terms)

    def cross(self, kind, quantity, at, agency="customer", contra="firm", percent=None, by="ABCD", **more):
        """The agency order buys. `auto_match` is the contra side's limit, or None for any price."""
        kind, symbol, limit = AuctionKind(kind), more.pop("symbol", "SPY"), more.pop("auto_match", at)
        tickets, sides = [], []
        for side, role, price, capacity in (
            ("buy", Role.AGENCY, at, agency),
            ("sell", Role.CONTRA, limit, contra),
        ):
            terms = {"capacity": capacity, **more}
            ticket = self._new_ticket(by, side, quantity, price, tif="ioc", role=role, auction=kind, **terms)
            tickets.append(ticket)
            sides.append(
                commands.CrossSide(
                    ticket.ref, quantity, self.price(price), self.instructions(**terms), ticket.memo
                )
            )
        answer = self.apply(
            commands.EnterCross(by, self.name, by, symbol, kind, self.side("buy"), *sides, percent)
        )
        answer.agency, answer.contra = tickets
        return answer

    def respond(self, auction, quantity, at, side="sell", by="WXYZ", **terms):
        (started,) = auction.of(AuctionStarted)
        answering = {"role": Role.RESPONSE, "auction": started.kind, "auction_id": started.auction_id}
        return self.order(side, quantity, at, by, **{"symbol": started.symbol, **answering, **terms})

    def away(self, behaviour=None, symbol="SPY", size=None, **quotes):
        """Sets `bid`, `ask` or both. None withdraws one."""
        changes = {}
        for name, at in quotes.items():
            key = "away_bid" if (name == "bid") != self._mirrored else "away_ask"
            changes |= {key: self.price(at)} | ({f"{key}_size": size} if size else {})
        behaviour = behaviour and AwayBehaviour(behaviour)
        return self.apply(commands.SetReferencePrices(self.name, symbol, changes, behaviour))

    def last_sale(self, at):
        return self.apply(commands.SetReferencePrices(self.name, "SPY", {"last_sale": self.price(at)}))

    def phase(self, phase, symbol=None):
        return self.apply(commands.SetPhase(self.name, symbol, Phase(phase)))

    def halt(self, halted=True, symbol="SPY"):
        return self.apply(commands.SetHalt(self.name, symbol, halted))

    def kill(self, identifier, interest="orders"):
        return self.apply(commands.Kill(self.name, (identifier,), Interest(interest), "staff"))

    def wait(self, ms=100):
        """Real time passes."""
        self.now_ns += ms * 1_000_000
        return self.advance(0)

    def advance(self, ms):
        """Staff skip time."""
        return self.apply(commands.AdvanceClock(ms * 1_000_000))

    def set_clock(self, time=None, trade_date=None):
        return self.apply(commands.SetClock(time and new_york(time), trade_date))

    def next_day(self):
        return Answer(self, self.apply(commands.EndDay()).events + self.apply(commands.StartDay()).events)

    def resting(self, symbol="SPY"):
        """The bids and then the offers, each in time order within its price."""
        book = self.venue.books[symbol]
        ladders = (book.asks, book.bids) if self._mirrored else (book.bids, book.asks)
        return [self.ticket(order) for ladder in ladders for level in ladder for order in level]

    def new_ref(self):
        return f"R{next(self._numbers)}"

    def ticket(self, order):
        return self._tickets[order.memo, order.side]

    def side(self, name):
        return Side.BUY if (name == "buy") != self._mirrored else Side.SELL

    def price(self, text):
        return trading.price(2 - Decimal(text) if self._mirrored and text is not None else text)

    def shown(self, price):
        dollars = Decimal(price) / 1_000_000
        return f"{2 - dollars if self._mirrored else dollars:.2f}"

    def fields(self, side, quantity, at, tif="day", **terms):
        return self.side(side), quantity, self.price(at), TimeInForce(tif), self.instructions(**terms)

    def instructions(self, capacity="firm", routing="never", stop=None, show=None, refill=None, **terms):
        """`show` makes a reserve order, and `refill` gives its low, high and after_each_trade."""
        reserve = None if show is None else Reserve(show, *(refill or (show, show)))
        terms |= {"routing": Routing(routing), "stop_price": self.price(stop), "reserve": reserve}
        return trading.instructions(capacity=Capacity(capacity), **terms)

    def _new_ticket(self, session, side, quantity, at, **terms):
        ticket = Ticket(self, session, {"side": side, "quantity": quantity, "at": at, **terms})
        self._tickets[ticket.memo, self.side(side)] = ticket
        return ticket
