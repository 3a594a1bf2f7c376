"""A login on a port, in a market cut down to that venue, which is quick to start afresh for each input."""

import tomllib
from random import Random

from exchange.journal.recovery import resume
from tests.support.rig import Clock, Rig
from venuesim.configuration import default_config
from venuesim.journal_view import Filter, as_json, as_text, read_lines


def market_of(port, login):
    """Changes that leave the login, its port and the venue's drop copy."""
    market = tomllib.loads(default_config().read_text())
    venue = market["ports"][port].get("venue", "SIM")
    drop = f"{venue.lower()}-drop"
    copied = market["logins"][login].get("member", "")
    logins = {
        name: each | {"ports": [drop]}
        for name, each in market["logins"].items()
        if drop in each["ports"] and each["member"] == copied
    }
    return {
        "venues": {venue: market["venues"][venue]},
        "ports": {name: market["ports"][name] for name in (port, drop)},
        "members": {
            name: each | {"kill_venues": {}}
            for name, each in market["members"].items()
            if name == copied or "identifiers" not in each
        },
        "logins": logins | {login: market["logins"][login] | {"ports": [port]}},
        "users": {"staff": market["users"]["staff"]},
    }


def check_journal(rig):
    """Whatever was written must print, and must replay with the same results."""
    rig.settle()
    day = rig.board.day
    for line in read_lines(day.journal.path, Filter(heartbeats=True)):
        assert as_text(line).isprintable()
        assert as_json(line)
    assert resume(day.folder, day.number).engine.floor.sequence == rig.board.floor.sequence


class FreshRig(Rig):
    def start_afresh(self):
        for path in self.data.glob("day-*"):
            path.unlink()
        self.clock = Clock()
        self.start()


class Seat(FreshRig):
    """It keeps what its clients send, as the stuff of seeds."""

    def __init__(self, folder, port, login, changes=None, dictionaries=()):
        self.port, self.login, self.sent = port, login, []
        super().__init__(folder, market_of(port, login) | (changes or {}), dictionaries)

    @property
    def session(self):
        return self.board.sessions[f"{self.port}/{self.login}"]

    def connect(self, port):
        wire = super().connect(port)
        deliver = wire.send
        wire.send = lambda data: (self.sent.append(data), deliver(data))
        return wire

    def start_afresh(self):
        self.sent = []
        super().start_afresh()

    def record(self, kind, seed, requests=6):
        """What a random trader of this kind sends, from its login on."""
        self.start_afresh()
        trader = kind(self, Random(seed), self.port, self.login)
        for _ in range(requests):
            trader.trade()
            self.settle()
        return self.sent
