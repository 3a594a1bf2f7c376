"""Whatever happens, the bytes alone give the engine's displayed book and its trades, after every command."""

from collections import Counter

import pytest
from msgspec import structs

from exchange import commands
from exchange.commands import Phase
from exchange.engine import Engine
from exchange.events import Filled
from exchange.floor import Floor
from exchange.market import Listing
from exchange.terms import AuctionKind, Instructions, TimeInForce
from exchange.venues import RULEBOOKS
from gateways.itch.publisher import Publisher
from tests.support.itch_client import ItchBook, engine_displayed
from tests.support.pearl_crowd import Crowd

START_NS = 1_797_865_200 * 10**9
COMMANDS = 500
ON_SIM = {"hidden", "reserve", "post_only", "minimum_quantity", "self_trade"}


class Replacers(Crowd):
    """Half of the replaces make a new order, as OUCH's do."""

    def amend(self, floor, book):
        command = super().amend(floor, book)
        is_new = isinstance(command, commands.ReplaceOrder) and self.chance(50)
        return structs.replace(command, as_new_order=True) if is_new else command


class SimCrowd(Replacers):
    def __init__(self, seed):
        super().__init__(seed)
        listing = Listing("sim", self.market.venues["PEARL"].instruments)
        self.market = structs.replace(self.market, venues={"PEARL": listing})

    def enter(self, floor, book):
        order = super().enter(floor, book)
        given = structs.asdict(order.instructions or Instructions())
        terms = Instructions(**{name: given[name] for name in ON_SIM})
        time_in_force = TimeInForce(self.pick({"day": 8, "ioc": 1}))
        instructions = None if terms == Instructions() else terms
        return structs.replace(order, time_in_force=time_in_force, instructions=instructions)


def trades(events):
    """Each match, and each opening as one."""
    shares = Counter()
    for each in events:
        if isinstance(each, Filled) and each.resting:
            match = each.cross_id if each.source is AuctionKind.OPENING else each.match_id
            shares[match, each.price // 100] += each.quantity
    return [(match, quantity, price) for (match, price), quantity in shares.items()]


def play(crowd, arrange):
    """Returns how many messages of each type there were."""
    floor = Floor(crowd.market, RULEBOOKS)
    engine, venue, kinds = Engine(floor), floor.venues["PEARL"], Counter()
    for number in range(COMMANDS):
        if not floor.day_started:
            publisher, reader = Publisher("PEARL", lambda order: order.identifier == "ABCE"), ItchBook()
        command = crowd.command(floor)
        events = engine.apply(command, START_NS + number * 1000)
        publisher.see(floor, command, events)
        for message in publisher.tape.take():
            reader.apply(message)
            kinds[chr(message[0])] += 1

        assert arrange(reader.displayed()) == arrange(engine_displayed(venue)), (number, command)
        assert reader.prints == trades(events), (number, command)
        assert reader.tests == {"XYZ": venue.books["XYZ"].short_sale_test}
        if venue.phase is Phase.OPEN:
            assert reader.states == {"XYZ": "H" if venue.books["XYZ"].halted else "T"}
        reader.prints.clear()
    return kinds


def in_any_order(levels):
    """Orders that are shown at one price may be ranked at several."""
    return {level: sorted(sizes) for level, sizes in levels.items()}


@pytest.mark.parametrize("first_seed", range(0, 20, 10))
def test_on_sim_each_queue_is_in_the_engines_order(first_seed):
    kinds = sum((play(SimCrowd(seed), dict) for seed in range(first_seed, first_seed + 10)), Counter())

    assert kinds.keys() == set("SRHYAFEXDUP")


@pytest.mark.parametrize("first_seed", [0, 20, 280])
def test_on_pearl_with_reserves_sliding_pegs_and_routing(first_seed):
    kinds = sum(
        (play(Replacers(seed), in_any_order) for seed in range(first_seed, first_seed + 20)), Counter()
    )

    assert kinds.keys() == set("SRHYAFECXDUPQ")
