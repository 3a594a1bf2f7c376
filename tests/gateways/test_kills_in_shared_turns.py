"""Orders, quotes, auctions, routed orders and kills from every port, shuffled into shared turns."""

from collections import Counter
from decimal import Decimal
from itertools import count
from random import Random

from exchange import commands, events
from exchange.orders.standing import Place
from exchange.terms import AuctionKind, Interest, Role, Side, TimeInForce
from tests.support import sqf_client
from tests.support.control import SYMBOLS, VENUES, otto, sqf
from tests.support.ise_client import ise_fix

LOGINS = {"ABCD01": ["ABCD", "ABCE"], "WXYZ01": ["WXYZ"], "123A01": ["123A", "123B"], "456A01": ["456A"]}
MAKERS = ("123A01", "456A01")
ON_BOTH_VENUES = ("ABCD", "123A", "123B")
PRICES = ("0.98", "0.99", "1.00", "1.01", "1.02")
SEEDS, TURNS = range(12), 120


class Referee:
    """Follows each command and its events, with its own idea of what a kill covers."""

    def __init__(self, rig, seen):
        self.seen = seen
        self.orders, self.open, self.killed, self.may_fill_away = {}, {}, set(), set()
        self.blocked = set()  # of venue, identifier, and "orders" or "quotes"
        self.traded = Counter()  # by side and price
        self._sequencer = rig.board.sequencer
        self._sequencer.intercept = self.apply

    def apply(self, command):
        if isinstance(command, commands.Kill | commands.AllowReEntry):
            for identifier in command.identifiers:
                for venue in ("ISE", "GEMX") if identifier in ON_BOTH_VENUES else (command.venue,):
                    self._kill_or_re_enter(command, venue, identifier)
        self._sequencer.intercept = None
        happened, matches = self._sequencer.apply(command), Counter()
        self._sequencer.intercept = self.apply
        for event in happened:
            if isinstance(event, events.Accepted | events.Replaced):
                self._admit(event.order)
            elif isinstance(event, events.QuoteAnswered):
                for side in filter(None, (event.bid, event.ask)):
                    self._admit(side)
            elif isinstance(event, events.Cancelled):
                assert event.quantity == self.open.pop(event.order.id), (
                    "a cancel takes only what has not traded"
                )
            elif isinstance(event, events.Filled):
                self._fill(event, matches)
        assert not any(matches.values()), "each trade has a buyer and a seller for the same size and price"
        return happened

    def _kill_or_re_enter(self, command, venue, identifier):
        if isinstance(command, commands.AllowReEntry):
            self.blocked -= {(venue, identifier, "orders"), (venue, identifier, "quotes")}
            return
        covered = {"orders", "quotes"} if command.interest is Interest.BOTH else {command.interest.value}
        self.blocked |= {(venue, identifier, each) for each in covered}
        for order in (self.orders[number] for number in self.open.keys() - self.killed):
            role = order.terms.role
            in_auction = role not in (Role.ORDER, Role.QUOTE) or order.time_in_force is TimeInForce.OPENING
            if (order.venue, order.identifier) == (venue, identifier) and (
                in_auction or _kind(order) in covered
            ):
                self.killed.add(order.id)
                self.seen[f"killed {role}"] += 1
                if order.place is Place.ROUTED:
                    self.may_fill_away.add(order.id)

    def _admit(self, order):
        assert (order.venue, order.identifier, _kind(order)) not in self.blocked
        self.orders[order.id], self.open[order.id] = order, order.quantity

    def _fill(self, fill, matches):
        order, away = fill.order, fill.source is events.Liquidity.ROUTED
        if order.id in self.killed and away:
            self.may_fill_away.remove(order.id)
            self.seen["away fill after a kill"] += 1
        elif order.id in self.killed:
            assert order.terms.auction is AuctionKind.PIM, f"killed interest traded: {order}"
            self.seen["PIM fill after a kill"] += 1
        self.open[order.id] -= fill.quantity
        assert self.open[order.id] == fill.leaves >= 0
        if not fill.leaves:
            del self.open[order.id]
        if not away:
            matches[fill.match_id, fill.price] += fill.quantity if order.side is Side.BUY else -fill.quantity
        self.traded[order.side is Side.BUY, Decimal(fill.price) / 10**6] += fill.quantity


def _kind(order):
    return "quotes" if order.terms.role is Role.QUOTE else "orders"


class Crowd:
    """Each of its actions sends one request, and none reads or runs a turn."""

    def __init__(self, rig, random):
        self.rig, self.random, self.names = rig, random, (f"N{n}" for n in count())
        self.ports = [
            (act, venue, login, connect(rig, login, venue))
            for venue in VENUES
            for login in LOGINS
            for act, connect in ((self.by_fix, ise_fix), (self.by_otto, otto), (self.by_sqf, sqf))
            if connect is not sqf or login in MAKERS
        ]

    def fill_a_turn(self):
        for act, venue, login, client in self.random.sample(self.ports, 8):
            act(client, self.random.choice(LOGINS[login]), self.rig.board.floor.venues[venue.upper()])
            if self.random.random() < 0.3:
                self.rig.submit(self.by_api(venue.upper()))

    def by_fix(self, client, firm, _):
        pick, name = self.random.choice, next(self.names)
        if self.random.random() < 0.05:
            client.kill(firm, name)
        else:
            terms = pick(
                ("", "204=1", "59=1", "59=3", "847=FIND", "847=SRCH", "111=2", f"40=4|99={pick(PRICES)}")
            )
            pick((client.buy, client.sell))(name, pick((3, 10, 40)), pick(PRICES), f"50={firm}|{terms}")

    def by_otto(self, client, firm, venue):
        pick, name, roll = self.random.choice, next(self.names), self.random.random()
        side, price = pick("BS"), pick(PRICES)
        if roll < 0.05:
            client.kill(name, firm)
        elif roll < 0.35:
            client.cross(name, pick("PPH"), side, 50, price, firm=firm)
        elif roll < 0.45:
            client.order(name, side, 50, price, auction_type="B", tif="I", firm=firm)
        elif roll < 0.7 and venue.auctions:
            client.order(name, side, 20, price, auction_id=pick(list(venue.auctions)), firm=firm)
        else:
            client.order(name, side, pick((3, 10, 40)), price, protection=pick("LN"), firm=firm)

    def by_sqf(self, client, badge, venue):
        pick = self.random.choice
        if self.random.random() < 0.7:
            client.send_raw(sqf_client.block((1, 9, *sorted(self.random.sample(PRICES, 2)), 9), badge=badge))
        else:
            auction = pick([0, *venue.auctions])
            client.send_raw(
                sqf_client.sweep(1, pick("BS"), 7, pick(PRICES), auction, "A" if auction else "M", badge)
            )

    def by_api(self, venue):
        pick, roll = self.random.choice, self.random.random()
        identifiers = tuple(pick(list(LOGINS.values())))
        if roll < 0.12:
            return commands.Kill(venue, identifiers, pick(list(Interest)), "staff")
        if roll < 0.7:
            return commands.AllowReEntry(venue, identifiers, "staff")
        if roll < 0.8:
            return commands.SetPhase(
                venue, SYMBOLS[1], pick([commands.Phase.PRE_OPEN, *[commands.Phase.OPEN] * 5])
            )
        away = {"away_bid": pick((None, 990_000, 990_000)), "away_ask": pick((None, 1_010_000, 1_010_000))}
        return commands.SetReferencePrices(
            venue, SYMBOLS[1], away, commands.AwayBehaviour(pick(("fill", "fill", "fill", "fade", "hold")))
        )

    def told_of_fills(self):
        """By side and price, from the wire."""
        told = Counter()
        for act, _, _, client in self.ports:
            for each in client.drain():
                if act == self.by_fix:
                    if each.get(150) in ("1", "2"):
                        told[each[54] == "1", Decimal(each[31])] += int(each[32])
                elif each.kind == "e":
                    told[each.side == "B", Decimal(each.price)] += each.quantity
                elif each.kind == "NE" or (each.kind == "NS" and each.type == "E"):
                    told[(each.side == "B") == (each.kind == "NE"), Decimal(each.price)] += each.contracts
        return told


def test_killed_interest_never_trades_and_every_trade_stands_and_adds_up(make_rig):
    seen = Counter()
    for seed in SEEDS:
        print("seed", seed)
        rig = make_rig({f"venues.{name}.parameters.route_delay_ms": 100 for name in ("ISE", "GEMX")})
        crowd, referee = Crowd(rig, Random(seed)), Referee(rig, seen)
        for _ in range(TURNS):
            crowd.fill_a_turn()
            rig.turn()
            rig.wait(0.02, step_s=0.02)
        assert crowd.told_of_fills() == referee.traded

    exceptions = {"PIM fill after a kill", "away fill after a kill"}
    assert seen.keys() == {f"killed {role}" for role in Role if role is not Role.BULK} | exceptions
