"""Trading on the bare PEARL engine: `pearl.buy(6000, at="30.50", max_floor=1000).reserve`.

A mirrored desk swaps every side and reflects every price about the prior close, so one test covers buys and
sells. A percentage of any other price does not reflect: tests of those use a plain desk.
"""

import itertools
from decimal import Decimal

from msgspec import structs

from exchange import commands
from exchange.commands import AwayBehaviour, Phase
from exchange.engine import Engine
from exchange.events import Cancelled, Refilled, Rejected, Repriced
from exchange.floor import Floor
from exchange.market import Instrument, Listing, Market, Parameters, Port, Protection, Seat
from exchange.terms import Interest, Peg, Routing, Side, Sliding
from exchange.venues import RULEBOOKS
from tests.support import options_trading, trading
from tests.support.options_trading import new_york

_REFLECTIONS = {"away_bid": "away_ask", "luld_lower": "luld_upper"}
_REFLECTIONS |= {other: one for one, other in _REFLECTIONS.items()}


def protection(amount, percent):
    return Protection(trading.price(amount), trading.price(percent))


class Answer(options_trading.Answer):
    def __init__(self, desk, events):
        super().__init__(desk, events)
        self.text = "; ".join(each.text for each in self.of(Rejected | Cancelled))
        self.refills = [(desk.ticket(each.order), each.shown) for each in self.of(Refilled)]
        self.moves = [
            (desk.ticket(each.order), desk.shown(each.working), desk.shown(each.shown_at))
            for each in self.of(Repriced)
        ]


class Ticket(options_trading.Ticket):
    @property
    def reserve(self):
        return self._order.undisplayed

    @property
    def routed(self):
        return self._order.routed

    @property
    def works_at(self):
        return self._desk.shown(self._order.working)

    @property
    def shows_at(self):
        return self._desk.shown(self._order.shown_at)

    @property
    def reserve_at(self):
        return self._desk.shown(self._order.reserve_at)

    def modify(self, quantity):
        side = self._desk.side(self._terms["side"])
        return self._desk.apply(commands.ModifyOrder(self.session, self.ref, side, quantity, self.memo))


class PearlDesk(options_trading.OptionsDesk):
    """PEARL at 10:00 on a Monday. Unless told otherwise ABCD trades XYZ, which closed at 10.00, unrouted.

    `mpids` and `logins` give protections by name. Each identifier has a login of its own name.
    """

    def __init__(self, mirrored=False, close="10.00", lot=100, rules="pearl", **more):
        self.now_ns, self._close = new_york(more.pop("now", "2026-12-21T10:00")), Decimal(close or 10)
        seed, schedule = more.pop("seed", 1), more.pop("schedule", None)
        mpids, logins = more.pop("mpids", {}), more.pop("logins", {})
        instruments = {"XYZ": Instrument("XYZ", lot, trading.price(close))}
        venues = {"PEARL": Listing(rules, instruments, schedule, Parameters(**more))}
        members = {name: structs.replace(each, protections=mpids) for name, each in trading.MEMBERS.items()}
        seats = {f"fix/{login}": Seat(protection=each) for login, each in logins.items()}
        self.floor = Floor(Market(venues, members, {"fix": Port("fix", "PEARL")}, seats, seed), RULEBOOKS)
        self.venue = self.floor.venues["PEARL"]
        self._mirrored, self._engine = mirrored, Engine(self.floor)
        self._numbers, self._tickets = itertools.count(1), {}
        self.apply(commands.StartDay())

    def apply(self, command):
        return Answer(self, self._engine.apply(command, self.now_ns))

    def order(self, side, quantity, at, by="ABCD", login=None, ref=None, **terms):
        ticket = Ticket(self, f"fix/{login or by}", {"side": side, "quantity": quantity, "at": at, **terms})
        ticket.ref, self._tickets[ticket.memo] = ref or ticket.ref, ticket
        fields = self.fields(side, quantity, at, **terms)
        entry = commands.EnterOrder(ticket.session, ticket.ref, "PEARL", by, "XYZ", *fields, ticket.memo)
        vars(ticket).update(vars(self.apply(entry)))
        return ticket

    def away(self, behaviour=None, size=None, **quotes):
        """Sets `bid`, `ask` or both, for a round lot unless there is a size. None withdraws one."""
        changes = self._changes({f"away_{name}": at for name, at in quotes.items()})
        changes |= {f"{name}_size": size for name in changes if size}
        return self._set(changes, behaviour and AwayBehaviour(behaviour))

    def set_prices(self, **prices):
        return self._set(self._changes(prices))

    def last_sale(self, at):
        return self.set_prices(last_sale=at)

    def bands(self, lower, upper):
        return self.set_prices(luld_lower=lower, luld_upper=upper)

    def short_sale_test(self, on=True):
        return self._set({}, None, on)

    def phase(self, phase):
        return self.apply(commands.SetPhase("PEARL", None, Phase(phase)))

    def halt(self, halted=True):
        return self.apply(commands.SetHalt("PEARL", "XYZ", halted))

    def kill(self, identifier):
        return self.apply(commands.Kill("PEARL", (identifier,), Interest.ORDERS, "staff"))

    def resting(self):
        return super().resting("XYZ")

    def either(self, as_written, mirrored):
        return mirrored if self._mirrored else as_written

    def ticket(self, order):
        return self._tickets[order.memo]

    def side(self, name):
        """A short sale has no reflection."""
        assert name in ("buy", "sell") or not self._mirrored
        return super().side(name) if name in ("buy", "sell") else Side(name)

    def price(self, text):
        return trading.price(text and self._reflected(Decimal(text)))

    def shown(self, price):
        """With at least cents. None for no price."""
        text = f"{self._reflected(Decimal(price) / 1_000_000):.6f}"
        return text[:-4] + text[-4:].rstrip("0") if price else None

    def instructions(self, offset=None, collar=None, until=None, **terms):
        """A peg is hidden unless it says otherwise."""
        for name, kind in (("routing", Routing), ("sliding", Sliding), ("peg", Peg)):
            if name in terms:
                terms[name] = kind(terms[name])
        if "peg" in terms:
            terms.setdefault("hidden", True)
        if offset:
            terms["peg_offset"] = trading.price(offset) * self.either(1, -1)
        if collar:
            terms["collar"] = trading.price(collar)
        if until:
            terms["expires_ns"] = new_york(until)
        return trading.instructions(**terms)

    def _reflected(self, dollars):
        return self.either(dollars, 2 * self._close - dollars)

    def _changes(self, prices):
        return {
            self.either(name, _REFLECTIONS.get(name, name)): self.price(at) for name, at in prices.items()
        }

    def _set(self, *arguments):
        return self.apply(commands.SetReferencePrices("PEARL", "XYZ", *arguments))
