"""What SQF tests do to a rig from the side: act as staff, and look at a book."""

from exchange.commands import AllowReEntry, Kill, Phase, SetHalt, SetPhase, SetReferencePrices
from exchange.terms import Interest

CALL = "AAPL350119C00100000"  # InstrumentId 1
CLASSES = ["AAPL", "SPY", "IBM"]
SCHEDULE = {"venues.ISE.schedule": {"pre_open": "10:01", "open": "10:02", "close": "10:03"}}
# A second login of MAKER1's, for two of its three badges.
BACKUP = {
    "logins.123A02": {
        "member": "MAKER1",
        "identifiers": ["123A", "123B"],
        "ports": ["ise-sqf"],
        "password": "secret",
    }
}


def resting(rig, instrument=1, venue="ISE"):
    """The bids and then the offers, as in "123A buy 10 at 1.00"."""
    rig.settle()
    listed = rig.board.floor.venues[venue]
    return [
        f"{each.identifier} {each.side} {each.leaves} at {each.price / 10**6:.2f}"
        for each in listed.books[listed.symbols[instrument]]
    ]


def pick(messages, names):
    """The named fields of each message."""
    return [tuple(getattr(each, name, None) for name in names.split()) for each in messages]


def kill(rig, badge="123A", interest="quotes"):
    rig.submit(Kill("ISE", (badge,), Interest(interest), "staff"))


def allow_re_entry(rig, badge="123A"):
    rig.submit(AllowReEntry("ISE", (badge,), "staff"))


def set_phase(rig, phase, symbol=CALL):
    rig.submit(SetPhase("ISE", symbol, Phase(phase)))


def halt(rig, halted=True):
    rig.submit(SetHalt("ISE", CALL, halted))


def set_away_offer(rig, cents):
    rig.submit(SetReferencePrices("ISE", CALL, {"away_ask": cents * 10_000, "away_ask_size": 100}))


def next_day(rig):
    rig.board.submit(rig.board.next_day)
    rig.settle()
