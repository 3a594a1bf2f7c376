"""Whatever a venue is asked, a book built from the messages alone is the one that the engine displays."""

from collections import Counter, defaultdict

import pytest

from exchange.commands import EnterOrder, Phase, SetPhase, SetReferencePrices
from exchange.events import Filled
from exchange.floor import Floor
from exchange.journal.day import Day
from exchange.journal.folder import DataFolder
from exchange.market import Listing, Market, Parameters, Port
from exchange.terms import Instructions, Routing, Side, TimeInForce
from exchange.venues import RULEBOOKS
from gateways.protocols import PROTOCOLS
from gateways.settings import Login, PortSettings
from gateways.switchboard import Switchboard
from tests.exchange.options import test_any_options_commands as ise
from tests.support import cboe_crowd, pearl_crowd
from tests.support.fix_market_data import VERSIONS, Mirror, request
from tests.support.options_trading import MEMBERS, SERIES
from tests.support.rig import Clock, Rig

COMMANDS, MOST_SEEDS = 400, 40
# By MDReqID: the depth, and whether it is by increments.
VIEWS = {"all": (0, 1), "three": (3, 1), "top": (1, 1), "refreshed": (2, 0)}


class CrowdedRig(Rig):
    """A crowd's market, whose only port is for market data."""

    def __init__(self, folder, market, venue):
        self.clock, self._connections, self.resumed = Clock(), set(), []
        day = Day.open(DataFolder(folder, False), 1, Floor(market, RULEBOOKS), self.clock.ns)
        self.board = Switchboard(day, self.clock, lambda: None)
        port = PortSettings(name="md", protocol="fix-md", offset=5, venue=venue, comp_id=venue)
        logins = [Login(name=name, ports=("md",), fix_version=each[4:]) for name, each in VERSIONS.items()]
        self._gateways = {"md": PROTOCOLS["fix-md"].open(self.board, port, logins, {})}
        self.board.open_sessions(self._gateways["md"].sessions)

    def apply(self, command):
        events = []
        self.board.submit(lambda: events.extend(self.board.sequencer.apply(command)))
        self.settle()
        return events


class Subscriber:
    def __init__(self, rig, venue, login, symbol):
        self.symbol = symbol
        self.client = rig.fix(login, "md", venue, VERSIONS[login]).logon("141=Y")
        self.mirrors = {name: Mirror(depth) for name, (depth, _) in VIEWS.items()}
        self.trades = {}
        for name, (depth, update) in VIEWS.items():
            self.client.send("V", request(name, symbol, depth=depth, update=update))

    def check(self, book, events):
        data = b""
        while self.client.wire.has_data():
            data += self.client.wire.recv()
        for text in data.decode().split("8=FIX")[1:]:
            pairs = [(int(tag), value) for tag, value in (e.split("=") for e in text.split("\x01")[1:-1])]
            self.mirrors[dict(pairs)[262]].take(pairs)
        for fill in (event for event in events if isinstance(event, Filled) and event.source != "routed"):
            if (fill.order.venue, fill.order.symbol) == (self.client.target, self.symbol):
                self.trades[fill.match_id] = fill.price, fill.quantity
        shown = displayed(book)
        for name, (depth, update) in VIEWS.items():
            best = {kind: dict(levels[: depth or None]) for kind, levels in shown.items()}
            assert self.mirrors[name].sides == best, name
            assert self.mirrors[name].trades == (self.trades if update else {}), name


def displayed(book):
    """Each side, best first, found by looking at every order."""
    sizes = {"0": defaultdict(list), "1": defaultdict(list)}
    for order in book:
        if order.place == "book" and order.displayed:
            sizes["0" if order.side is Side.BUY else "1"][order.shown_at].append(order.displayed)
    return {
        kind: [(at, (sum(side[at]), len(side[at]))) for at in sorted(side, reverse=kind == "0")]
        for kind, side in sizes.items()
    }


def gather(venue, seed):
    """A crowd, its market, and the symbol that it trades most."""
    if venue == "PEARL":
        crowd = pearl_crowd.Crowd(seed)
        return crowd, crowd.market, "XYZ"
    if venue == "ISE":
        return ise.Crowd(seed), ise.MARKET, "SPY"
    symbol = list(cboe_crowd.TICKS)[seed % 3]
    listing = Listing(venue.lower(), SERIES, None, Parameters(cancel_on_halt=seed % 2 == 0))
    market = Market({venue: listing}, MEMBERS, {by: Port("", venue) for by in cboe_crowd.FIRMS})
    return cboe_crowd.CboeCrowd(seed).begin(venue, symbol), market, symbol


def play(folder, venue, seed):
    """Counts what happened. Halfway the first subscriber has left, and the latecomers must start afresh."""
    crowd, market, symbol = gather(venue, seed)
    folder.mkdir()
    rig, seen = CrowdedRig(folder, market, venue), Counter()
    book, subscribers = rig.board.floor.venues[venue].books[symbol], []
    for step in range(COMMANDS):
        if step == COMMANDS // 2:
            for each in subscribers:
                each.client.logout()
            subscribers = []
        if step % (COMMANDS // 4) == 0:
            subscribers.append(Subscriber(rig, venue, list(VERSIONS)[len(subscribers)], symbol))
            subscribers[-1].check(book, [])
        events = rig.apply(crowd.command(rig.board.floor))
        for each in subscribers:
            each.check(book, events)
        seen.update(type(event).__name__ for event in events)
        seen.update(event.source for event in events if isinstance(event, Filled))
        seen["slid"] += any(order.displayed and order.shown_at != order.working for order in book)
        seen["deep"] += len(list(book.bids)) > 3
    return seen


@pytest.mark.parametrize(
    ("venue", "wanted"),
    [
        ("PEARL", "Refilled Repriced Replaced slid deep reserve routed opening"),
        ("ISE", "QuoteAnswered QuotesPurged QuoteRemoved Notice deep reserve routed opening pim block"),
        ("EDGX", "BulkAnswered Purged Repriced deep reserve routed opening"),
        ("BZX", "BulkAnswered Purged Repriced slid deep reserve routed opening"),
    ],
    ids=["PEARL", "ISE", "EDGX", "BZX"],
)
def test_early_and_late_subscribers_hold_the_displayed_book_after_every_command(tmp_path, venue, wanted):
    """Seeds are played until all that is wanted has happened."""
    unseen = set(wanted.split())
    for seed in range(MOST_SEEDS):
        unseen -= set(+play(tmp_path / str(seed), venue, seed))
        if seed >= 2 and not unseen:
            break

    assert unseen == set()


def test_a_partly_routed_order_leaves_the_book_when_the_day_is_turned_back(tmp_path):
    rig = CrowdedRig(tmp_path, pearl_crowd.Crowd(1).market, "PEARL")
    book, subscriber = rig.board.floor.venues["PEARL"].books["XYZ"], Subscriber(rig, "PEARL", "FEED44", "XYZ")
    terms = Side.BUY, 500, 10_000_000, TimeInForce.REGULAR_HOURS, Instructions(routing=Routing.ONCE)
    rig.apply(SetReferencePrices("PEARL", "XYZ", {"away_ask": 10_000_000, "away_ask_size": 100}))

    subscriber.check(book, rig.apply(EnterOrder("fix/ABCD", "A", "PEARL", "ABCD", "XYZ", *terms)))
    assert subscriber.mirrors["all"].sides["0"] == {9_990_000: (400, 1)}
    subscriber.check(book, rig.apply(SetPhase("PEARL", None, Phase.PRE_OPEN)))
    assert subscriber.mirrors["all"].sides["0"] == {}
