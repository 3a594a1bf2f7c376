"""A rig whose house is beaten as a server beats it."""

from decimal import Decimal
from itertools import count

from msgspec import structs

from exchange.commands import EnterOrder, SetReferencePrices
from exchange.terms import Side, TimeInForce
from gateways.house.session import HOUSE_SESSION
from tests.support import rig
from tests.support.rig import Rig
from venuesim.configuration import load
from venuesim.configuration.tape import load_tape
from venuesim.journal_view import Filter, read_lines

CALL, PUT = "AAPL350119C00100000", "AAPL350119P00100000"
SYMBOLS = {"SIM": "AAPL", "PEARL": "AAPL", "ISE": CALL, "GEMX": CALL, "EDGX": CALL, "BZX": CALL}


def price(text):
    return int(Decimal(text) * 10**6)


class HouseRig(Rig):
    """Its client is ALPHA's order ticket."""

    def __init__(self, folder, monkeypatch, changes=None, play=None, speed=1):
        self.play, self.speed, self._refs = play, speed, count(1)
        self._patch = monkeypatch
        super().__init__(folder, {"liquidity.enabled": play is None} | (changes or {}))

    def restart(self, changes=None, snapshot=False):
        self._patch.setattr(rig, "load", self._load)
        super().restart(changes and self._changes | changes, snapshot)

    def _load(self, path):
        config = load(path)
        return structs.replace(config, tape=self.play and load_tape(self.play, config.market, self.speed))

    @property
    def house(self):
        return self.board.sessions[HOUSE_SESSION]

    def run(self, seconds):
        for _ in range(round(seconds * 10)):
            self.clock.ns += 10**8
            self.board.submit(self.house.beat)
            self.settle()

    def do(self, command):
        self.submit(command)
        self.settle()

    def staff_set(self, venue, symbol, **prices):
        changes = {key: value and price(value) for key, value in prices.items()}
        self.do(SetReferencePrices(venue, symbol, changes))

    def order(self, venue, symbol, is_buy, quantity, at, terms=None):
        """Returns a function that gives how much of it is still open."""
        ref, side = f"C{next(self._refs)}", Side.BUY if is_buy else Side.SELL
        what = symbol, side, quantity, at, TimeInForce.DAY, terms
        command = EnterOrder("ticket/ALPHA", ref, venue, "ABCD", *what)
        self.board.submit(lambda: self.board.publish(self.board.attempt(command)))
        self.settle()
        return lambda: quantity - self.board.floor.blotters["ticket/ALPHA"].find(ref).filled

    def book(self, venue, symbol=None):
        return self.board.floor.venues[venue].books[symbol or SYMBOLS[venue]]

    def books(self):
        return [book for venue in self.board.floor.venues.values() for book in venue.books.values()]

    def levels(self, venue, symbol=None):
        """The bids and the offers, each a list of prices and sizes."""
        book = self.book(venue, symbol)
        return [[(at.price, sum(o.leaves for o in at)) for at in side] for side in (book.bids, book.asks)]

    def touch(self, venue, symbol=None):
        return [side[0][0] if side else None for side in self.levels(venue, symbol)]

    def away(self, venue, symbol=None):
        prices = self.book(venue, symbol).reference
        return [prices.away_bid, prices.away_ask]

    def commands(self):
        lines = read_lines(self.board.day.journal.path, Filter(kinds=["command"]))
        return [(line.name, line.fields) for line in lines]

    def complaints(self):
        return [note for note in self.notes() if "will not try" in note]
