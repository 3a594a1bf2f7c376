"""One PEARL stock on a running exchange, traded by Pearl FIX and steered by the control API."""

from decimal import Decimal

from tests.support.control import HOUR_MS
from tests.support.pearl_client import pearl_fix

# With this seed, the day's first order draws the displays of the filing's example: 800, and then 1,200.
# Routed orders come back when a test advances the clock, and never before.
MARKET = {"server.seed": 123, "venues.PEARL.parameters": {"route_delay_ms": HOUR_MS}}
AAPL = "/api/venues/PEARL/instruments/AAPL"


class PearlFloor:
    def __init__(self, exchange, close, mirrored=False):
        self.exchange, self._close, self.mirrored = exchange, Decimal(close), mirrored
        self.clients = {login: pearl_fix(exchange, login) for login in ("ABCD01", "WXYZ01")}
        exchange.api("PUT", f"{AAPL}/market", {"prior_close": close})

    def price(self, text):
        """From the test's terms to the exchange's, or back."""
        return text and f"{2 * self._close - Decimal(text) if self.mirrored else Decimal(text):.2f}"

    def buy(self, *order, **more):
        return self._enter(True, *order, **more)

    def sell(self, *order, **more):
        return self._enter(False, *order, **more)

    def _enter(self, buys, name, quantity, at=None, more="", by="ABCD01"):
        """Returns the login's reports."""
        client = self.clients[by]
        (client.buy if buys != self.mirrored else client.sell)(name, quantity, self.price(at), more)
        return client.drain()

    def away(self, bid, ask):
        sides = ("away_ask", "away_bid") if self.mirrored else ("away_bid", "away_ask")
        self.exchange.api("PUT", f"{AAPL}/market", dict(zip(sides, map(self.price, (bid, ask)), strict=True)))

    def fills(self, reports, *names):
        return [
            (each[11], int(each[32]), self.price(each[31]))
            for each in reports
            if 32 in each and each[11] in names
        ]

    def orders(self):
        return self.exchange.api("GET", f"{AAPL}/orders")

    def sizes(self):
        """What each open order displays, and what it hides, in priority."""
        return [(each["client_id"], each["displayed"], each["hidden"]) for each in self.orders()]

    def prices(self):
        """Where each open order works, and where it shows."""
        return [(self.price(each["ranked_price"]), self.price(each["shown_price"])) for each in self.orders()]


def refills(reports):
    return [int(each[1138]) for each in reports if each.get(378) == "6"]
