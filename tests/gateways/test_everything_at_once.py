"""The house, a played file, every protocol, staff, feeds and restarts, all together."""

from collections import Counter
from random import Random

import msgspec
import pytest

from exchange import snapshot
from exchange.events import Filled, TradeAmended
from exchange.journal.recovery import resume
from gateways.taps import Tap
from tests.gateways.fix.market_data.test_any_commands import displayed
from tests.gateways.itch.test_any_commands import in_any_order
from tests.support import ROOT
from tests.support.all_traders import every_trader
from tests.support.drop_client import COMP_IDS, drop_copy
from tests.support.fix_market_data import Mirror, request
from tests.support.house import HouseRig
from tests.support.itch_client import ItchBook, ItchClient, engine_displayed
from tests.support.staff import Staff
from tests.support.traders import SYMBOLS, fix_heard, log_on, soup_heard
from venuesim.journal_view import Filter, as_json, as_text, read_lines

PLAYED = ROOT / "examples/opening_minute.csv"
LIVELY = {"liquidity.enabled": True, "liquidity.rate": 1, "liquidity.trades_per_minute": 20}
HOURS = {"pre_open": "03:30", "early": "04:00", "open": "09:30", "close": "16:00", "late_close": "20:00"}
STOCKS = [{"symbol": each, "prior_close": "99.00"} for each in ("NEW", "AAPL", "MSFT", "IBM", "SPY", "PENNY")]
AMENDMENTS = (
    {"venues.PEARL.schedule": HOURS},
    {"venues.ISE.schedule": {"pre_open": "07:30", "open": "09:30", "close": "16:00"}},
    {"venues.EDGX.parameters": {"cancel_on_halt": False}, "venues.BZX.parameters": {"cancel_on_halt": False}},
    {"venues.PEARL.parameters": {"route_delay_ms": 500}, "venues.EDGX.parameters": {"route_delay_ms": 500}},
    {"venues.GEMX.parameters": {"auction_ms": 1000, "route_delay_ms": 500}},
    {"logins.ABCD01.cancel_on_disconnect": True},
    {"venues.PEARL.instruments": STOCKS, "venues.SIM.instruments": STOCKS, "server.seed": 7},
    {"members.MAKER1.identifiers": ["123A", "123B", "123C", "123D"], "members.MAKER1.appointed_in": ["SPY"]},
    {"logins.123ADC.copies": "orders", "logins.123A01.purge_on_disconnect": False},
    {"members.ALPHA.risk": {"orders": 20, "orders_window_ms": 1000, "action": "cancel", "venues": ["ISE"]}},
    {"liquidity.enabled": False},
    {"liquidity.enabled": True},
)
COPIED = [("sim", "CLTADC"), ("sim", "OCHADC")] + [
    (venue, login) for venue in list(SYMBOLS)[1:] for login in ("ABCDDC", "123ADC")
]


class ItchReader:
    def __init__(self, rig, venue):
        self.rig, self.venue, self.book = rig, venue, ItchBook()
        self.client = ItchClient(rig, f"{venue}-itch").login(1)

    def check(self):
        for message in soup_heard(self.client):
            self.book.apply(message)
        wanted = engine_displayed(self.rig.board.floor.venues[self.venue.upper()])
        wanted = {level: sizes for level, sizes in wanted.items() if len(level[0]) <= 8}
        assert in_any_order(self.book.displayed()) == in_any_order(wanted)


class PriceReader:
    def __init__(self, rig, venue):
        self.rig, self.venue, self.mirror = rig, venue, Mirror()
        port = f"{venue}-md"
        self.client = log_on(rig, rig.fix("FEED44", port, COMP_IDS[venue], "FIX.4.4"), port, "141=Y")
        self.client.send("V", request("A", SYMBOLS[venue], kinds="01"))

    def check(self):
        for message in fix_heard(self.client):
            if message[35] in "WX":
                self.mirror.take(message.pairs)
        book = self.rig.board.floor.venues[self.venue.upper()].books[SYMBOLS[self.venue]]
        assert self.mirror.sides == {kind: dict(levels) for kind, levels in displayed(book).items()}


class Tally(Tap):
    """The shares that each member has traded on each venue."""

    def __init__(self):
        self.shares = Counter()

    def see(self, floor, command, events):
        for event in (each for each in events if isinstance(each, Filled | TradeAmended)):
            venue = event.order.venue.lower()
            # ISE books a corrected trade anew.
            if isinstance(event, Filled) or venue in ("ise", "gemx"):
                self.shares[venue, floor.member_of(event.order.identifier)] += event.quantity


class Soak:
    def __init__(self, folder, monkeypatch, seed, venues=tuple(SYMBOLS)):
        self.random, self.venues = Random(seed), venues
        quiet = {"liquidity.venues": {name.upper(): {"enabled": name in venues} for name in SYMBOLS}}
        self.rig = HouseRig(folder, monkeypatch, LIVELY | quiet, PLAYED if seed % 2 else None, speed=5)
        self.traders = [each for each in every_trader(self.rig, self.random) if each.venue in venues]
        self.staff = Staff(self.rig, self.random, venues)
        self.copied = [each for each in COPIED if each[0] in venues]
        self.readers, self.copies, self.heard = {}, {}, Counter()

    def run(self, steps):
        deeds = {
            self.trade: 600,
            self.staff.act: 260,
            self.pass_time: 40,
            self.subscribe: 20,
            self.hang_up: 6,
        }
        deeds |= {self.restart: 3, self.turn_the_day: 1}
        for deed in self.random.choices(list(deeds), list(deeds.values()), k=steps):
            deed()
            self.listen()
        self.check_copies()
        self.check_recovery()
        for line in read_lines(self.rig.board.day.journal.path, Filter()):
            assert as_text(line)
            assert as_json(line)

    def trade(self):
        """Several may share a turn."""
        for trader in self.random.sample(self.traders, self.random.choice([1, 1, 3])):
            trader.trade()

    def pass_time(self):
        self.rig.run(0.2)
        self.rig.wait(0.1)

    def subscribe(self):
        venue = self.random.choice(self.venues)
        kind = self.random.choice([ItchReader, PriceReader]) if venue in ("sim", "pearl") else PriceReader
        if (kind, venue) not in self.readers:
            self.readers[kind, venue] = kind(self.rig, venue)
        self.copy(*self.random.choice(self.copied))

    def copy(self, venue, login):
        if (venue, login) not in self.copies:
            self.copies[venue, login] = log_on(self.rig, drop_copy(self.rig, login, venue), f"{venue}-drop")
        return self.copies[venue, login]

    def hang_up(self):
        everyone = [each.client for each in (*self.traders, *self.readers.values()) if each.client]
        if everyone:
            self.random.choice(everyone + list(self.copies.values())).wire.close()

    def listen(self):
        self.rig.settle()
        for trader in self.traders:
            if trader.is_connected:
                self.heard[trader.port] += len(trader.hear())
        self.readers = {key: each for key, each in self.readers.items() if not each.client.wire.ended}
        self.copies = {key: each for key, each in self.copies.items() if not each.wire.ended}
        for reader in self.readers.values():
            reader.check()
        for client in self.copies.values():
            fix_heard(client)

    def restart(self):
        self.check_recovery()
        self.rig.play = self.random.choice([self.rig.play, self.rig.play, PLAYED, None])
        self.rig.restart(
            self.random.choice([None, self.random.choice(AMENDMENTS)]), self.random.random() < 0.6
        )
        self.forget_connections()

    def turn_the_day(self):
        self.check_copies()
        self.check_recovery()
        self.staff.call("POST", self.random.choice(["/next-day", "/next-day", "/reset"]))
        self.forget_connections()

    def forget_connections(self):
        self.readers, self.copies = {}, {}
        for trader in self.traders:
            trader.client = None

    def check_recovery(self):
        """From the last snapshot, and from the journal alone."""
        self.rig.settle()
        day = self.rig.board.day
        live = image(day)
        assert image(resume(day.folder, day.number)) == live
        if (path := day.folder.file(day.number, "snapshot")).exists():
            path.unlink()
            assert image(resume(day.folder, day.number)) == live

    def check_copies(self):
        self.rig.board.tap(tally := Tally(), from_the_start=True)
        for venue, login in self.copied:
            client = self.copy(venue, login)
            fix_heard(client)
            client.send("2", "7=1|16=0")
            reports = [each for each in fix_heard(client) if each[35] == "8"]
            fills = [each for each in reports if each[150] in "12F" and each.get(20, "0") == "0"]
            member = self.rig.config.logins[login].member
            assert sum(int(each[32]) for each in fills) == tally.shares[venue, member], (venue, login)


def image(day):
    return msgspec.to_builtins(
        snapshot.capture(day.engine.floor), builtin_types=(bytes,), order="deterministic"
    )


@pytest.mark.parametrize("seed", [1, 2])
def test_nothing_raises_and_feeds_copies_and_replays_agree_with_the_engine(tmp_path, monkeypatch, seed):
    soak = Soak(tmp_path, monkeypatch, seed)

    soak.run(800)

    assert all(soak.heard[trader.port] for trader in soak.traders)
    assert all(soak.staff.done[deed] for deed in ("bust", "correct", "market", "halt", "phase", "orders"))
