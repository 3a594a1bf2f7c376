"""A market data client's side of FIX: its requests, and the book that it builds from what it is sent."""

from decimal import Decimal

from tests.support.fix_spec import spec

VERSIONS = {"FEED42": "FIX.4.2", "FEED44": "FIX.4.4"}
TARGETS = {"sim": "SIM", "pearl": "MIAX", "ise": "ISE", "gemx": "GMNI", "edgx": "EDGX", "bzx": "BATS"}
CALL, PUT = "AAPL350119C00100000", "AAPL350119P00100000"


def feed(exchange, venue="sim", login="FEED44"):
    return exchange.fix(login, f"{venue}-md", TARGETS[venue], VERSIONS[login]).logon()


def request(name="A", *symbols, how=1, depth=0, update=1, kinds="012", more=""):
    """A MarketDataRequest, by default for increments of all that AAPL has. A symbol may carry more fields."""
    symbols = symbols or ["AAPL"]
    types = "".join(f"269={kind}|" for kind in kinds)
    related = "".join(f"55={symbol}|" for symbol in symbols)
    terms = f"262={name}|263={how}|264={depth}|265={update}"
    return f"{terms}|267={len(kinds)}|{types}146={len(symbols)}|{related}{more}"


def entries(pairs, count_tag=268):
    """The entries of a group that ends its message, as dicts."""
    at = [tag for tag, _ in pairs].index(count_tag)
    found = []
    for tag, value in pairs[at + 1 : -1]:
        if tag == pairs[at + 1][0]:
            found.append({})
        found[-1][tag] = value
    assert len(found) == int(pairs[at][1])
    return found


def brief(message):
    """Each entry's action if it has one, its type, and its price, size and number of orders."""
    tags = 279, 269, 270, 271, 346
    return [" ".join(each[tag] for tag in tags if tag in each) for each in entries(message.pairs)]


def faults(message):
    theirs = spec(message[8])
    return theirs.faults(message.pairs) + theirs.group_faults(message.pairs)


class Mirror:
    """One subscription to one symbol. It fails on an increment that does not fit what it holds."""

    def __init__(self, depth=0):
        self.depth = depth
        self.sides = {"0": {}, "1": {}}  # the size and the number of orders, by price in millionths
        self.trades = {}  # the price and the size, by id

    def take(self, pairs):
        is_snapshot = dict(pairs)[35] == "W"
        if is_snapshot:
            self.sides = {"0": {}, "1": {}}
        for entry in entries(pairs):
            price, action = int(Decimal(entry[270]) * 10**6), entry.get(279, "0")
            if entry[269] != "2":
                shown = None if action == "2" else (int(entry[271]), int(entry[346]))
                self._apply(self.sides[entry[269]], action, price, shown)
                assert not self.depth or len(self.sides[entry[269]]) <= self.depth
            elif not is_snapshot:
                self._apply(self.trades, action, int(entry[278]), (price, int(entry[271])))

    @staticmethod
    def _apply(held, action, key, value):
        assert (key in held) == (action != "0"), f"action {action} for {key}, holding {held}"
        if action == "2":
            del held[key]
        else:
            assert held.get(key) != value, "a change that changes nothing"
            held[key] = value
