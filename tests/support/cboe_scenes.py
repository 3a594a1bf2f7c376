"""One series of EDGX or BZX over real sockets, in the same words through FIX and BOE.

A trader's every request returns its news, such as ["rests 0.99", "fill 5 at 1.00"]. A mirrored scene swaps
every side and reflects every price about 1.00.
"""

import itertools
from decimal import Decimal

from tests.support.boe_client import boe
from tests.support.cboe_client import cboe_fix
from tests.support.control import series

# The instructions that tests give: the FIX tag, and the BOE field.
_FIELDS = {
    "routing": (9303, "RoutingInst"),
    "display": (9479, "DisplayIndicator"),
    "execution": (18, "ExecInst"),
    "capacity": (47, "Capacity"),
}
_ROOTS = {1: "AAPL", 5: "SPY", 9: "IBM"}


class Scene:
    def __init__(self, exchange, protocol, venue="edgx", mirrored=False, instrument=1):
        self.exchange, self.protocol, self.venue = exchange, protocol, venue
        self.mirrored, self.instrument = mirrored, instrument

    def trader(self, login="ABCD01"):
        if self.protocol == "fix":
            return FixTrader(self, cboe_fix(self.exchange, login, self.venue))
        return BoeTrader(self, boe(self.exchange, login, f"{self.venue}-boe").login())

    def bulk_port(self, login="123A01"):
        return BoeTrader(self, boe(self.exchange, login, f"{self.venue}-boe-bulk").login())

    def away(self, **quotes):
        names = {True: "away_bid", False: "away_ask"}
        body = {names[(name == "bid") != self.mirrored]: self.price(at) for name, at in quotes.items()}
        self.exchange.api("PUT", f"{series(self.instrument, self.venue)}/market", body)

    def phase(self, phase):
        self.exchange.api("PUT", f"{series(self.instrument, self.venue)}/phase", {"phase": phase})

    def levels(self, side):
        """The price, displayed size and hidden size of each of the bids or the asks."""
        book = self.exchange.api("GET", f"{series(self.instrument, self.venue)}/book")
        levels = book["bids" if (side == "bids") != self.mirrored else "asks"]
        return [(self.price(each["price"]), each["displayed"], each["hidden"]) for each in levels]

    def side(self, name):
        return "1" if (name == "buy") != self.mirrored else "2"

    def price(self, text):
        """To the wire, or back."""
        return text and f"{2 - Decimal(text) if self.mirrored else Decimal(text):.2f}"


class Trader:
    """An order is a firm's, and Book Only, unless it says otherwise."""

    def __init__(self, scene, client):
        self.scene, self.client, self._numbers = scene, client, itertools.count(1)

    def buy(self, quantity, at, **terms):
        return self.order("buy", quantity, at, **terms)

    def sell(self, quantity, at, **terms):
        return self.order("sell", quantity, at, **terms)

    def order(self, side, quantity, at, **terms):
        self.last, scene = f"N{next(self._numbers)}", self.scene
        self._send(scene.side(side), quantity, scene.price(at), {"routing": "B", "capacity": "F", **terms})
        return self.news()

    def news(self):
        return [self._tell(each) for each in self.client.drain()]

    def _rests(self, working, shown):
        if not Decimal(working):
            return "accepted"
        slid = Decimal(shown) and shown != working
        return f"rests {self.scene.price(working)}" + (f" shows {self.scene.price(shown)}" if slid else "")


class FixTrader(Trader):
    def cancel(self):
        self.client.cancel(self.last, f"C{self.last}")
        return self.news()

    def _send(self, side, quantity, price, terms):
        more = "|".join(f"{_FIELDS[name][0]}={value}" for name, value in terms.items())
        root = _ROOTS[self.scene.instrument]
        self.client.send("D", self.client.order_text(self.last, side, quantity, price, more, root))

    def _tell(self, report):
        match report[150]:
            case "0":
                return self._rests(report.get(9690, "0"), report.get(9691))
            case "D":
                return f"moves {self.scene.price(report[9690])}"
            case "1" | "2":
                return f"fill {report[32]} at {self.scene.price(report[31])}"
        return f"{ {'4': 'cancelled', '8': 'rejected'}[report[150]] } {report.get(58, 'U')[0]}"


class BoeTrader(Trader):
    def cancel(self):
        self.client.cancel(self.last)
        return self.news()

    def quote(self, side, size, at, posting="B"):
        scene = self.scene
        entry = f"{scene.instrument:06}", scene.side(side), "N", scene.price(at), size
        self.client.quote(f"Q{next(self._numbers)}", entry, posting=posting)
        return self.news()

    def _send(self, side, quantity, price, terms):
        fields = {_FIELDS[name][1]: value for name, value in terms.items()}
        self.client.order(self.last, side, quantity, price, Symbol=f"{self.scene.instrument:06}", **fields)

    def _tell(self, message):
        match message.name:
            case "OrderAcknowledgment":
                return self._rests(message.WorkingPrice, message.DisplayPrice)
            case "QuoteUpdateAcknowledgment":
                return f"result {message.results or message.reason}"
            case "OrderRestated" | "QuoteRestated":
                return f"moves {self.scene.price(message.WorkingPrice)}"
            case "OrderExecution" | "QuoteExecution":
                return f"fill {message.LastShares} at {self.scene.price(message.LastPx)}"
        return f"{message.name.removeprefix('Order').removeprefix('Quote').lower()} {message.reason}"
