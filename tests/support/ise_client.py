"""A client of the ISE FIX dialect.

Each method's `more` is text such as "204=1|59=3". It adds fields or overrides the usual ones, and a tag
with no value, as in "77=", leaves that field out.
"""

from functools import partial

from tests.support.fix_client import FixClient, fields
from tests.support.ise_spec import check_outbound

SERIES = "55=AAPL|541=20350119|201=1|202=100"  # the first of the default market
PUT = "201=0"  # the second
MARKET_MAKER = "204=5|440=MM01"
_COMP_IDS = {"ise": "ISE", "gemx": "GMNI"}


def ise_fix(place, login="ABCD01", venue="ise"):
    """A logged-on client of a rig or an exchange."""
    connect = partial(place.connect, f"{venue}-fix")
    return IseClient(connect, place.now, login, _COMP_IDS[venue], "FIX.4.2").logon()


def merged(usual, more):
    return "|".join(f"{tag}={value}" for tag, value in dict(fields(f"{usual}|{more}")).items() if value)


class IseClient(FixClient):
    """Orders are a customer's, and open a position. A price of None makes a market order."""

    def read(self):
        if (message := super().read()) is not None:
            check_outbound(message)
        return message

    def order_text(self, name, side, quantity, price=None, more="", symbol="AAPL"):
        terms = "40=1" if price is None else f"40=2|44={price}"
        usual = f"11={name}|{SERIES}|55={symbol}|54={side}|38={quantity}|{terms}|77=O|204=0|60={self.now()}"
        return merged(usual, more)

    def rest(self, name, side, quantity, price, more=""):
        """Enter an order, and return its acknowledgement."""
        self.send("D", self.order_text(name, side, quantity, price, more))
        return self.expect(f"35=8|150=0|11={name}")

    def cancel(self, old, new, more=""):
        self.send("F", merged(f"11={new}|41={old}|60={self.now()}", more))

    def cross_text(self, name, kind, side, quantity, price, more="", agency="", contra=""):
        both = f"548={name}|9373={kind}|{SERIES}|38={quantity}|40=2|44={price}|60={self.now()}"
        first = merged(f"54={side}|11={name}-A|204=0|77=O", agency)
        second = merged(f"54={3 - side}|11={name}-C|204={0 if kind == 'C' else 1}|77=O", contra)
        return f"{merged(both, more)}|552=2|{first}|{second}"

    def cross(self, name, kind, side, quantity, price, more="", agency="", contra=""):
        """`kind` is P, F, S, C or Q, and `side` the agency's. The sides are named NAME-A and NAME-C."""
        self.send("s", self.cross_text(name, kind, side, quantity, price, more, agency, contra))

    def respond(self, name, auction_id, kind, side, quantity, price, more=""):
        """Answer an auction, as a firm."""
        answer = f"204=1|9370={auction_id}|9373={kind}|{more}"
        self.send("D", self.order_text(name, side, quantity, price, answer))

    def kill(self, firm="ABCD", name="K1", more=""):
        self.send("UDA", merged(f"1770={name}|1772=1|1324=D|1671=1|1691={firm}|1693=59", more))
