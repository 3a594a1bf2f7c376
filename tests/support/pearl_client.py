"""A client of the MIAX Pearl Equities FIX dialect.

Each method's `more` is text such as "111=100|9478=0.25". It adds fields or overrides the usual ones, and a
tag with no value, as in "59=", leaves that field out.
"""

from functools import partial

from tests.support.fix_client import FixClient, fields
from tests.support.ise_client import merged
from tests.support.pearl_spec import check_outbound

_HEADER_TAGS = (43, 50, 57, 97, 115, 116, 122)


def pearl_fix(place, login="ABCD01"):
    """A logged-on client of a rig or an exchange."""
    return PearlClient(partial(place.connect, "pearl-fix"), place.now, login, "MIAX", "FIX.4.2").logon()


class PearlClient(FixClient):
    """Orders are agency day orders of the MPID that begins the login. No price makes a market order."""

    def read(self):
        if (message := super().read()) is not None:
            check_outbound(message)
        return message

    def request_text(self, usual, more=""):
        """With the header that every request needs."""
        pairs = fields(merged(f"57=TEST|115={self.sender[:4]}|{usual}|60={self.now()}", more))
        pairs.sort(key=lambda pair: pair[0] not in _HEADER_TAGS)
        return "|".join(f"{tag}={value}" for tag, value in pairs)

    def order_text(self, name, side, quantity, price=None, more="", symbol="AAPL"):
        terms = "40=1" if price is None else f"40=2|44={price}"
        return self.request_text(f"11={name}|55={symbol}|54={side}|38={quantity}|{terms}|59=0|528=A", more)

    def rest(self, name, side, quantity, price, more="", symbol="AAPL"):
        """Enter an order, and return its acknowledgement."""
        self.send("D", self.order_text(name, side, quantity, price, more, symbol))
        return self.expect(f"35=8|150=0|11={name}")

    def replace(self, old, new, side, quantity, price=None, more="", symbol="AAPL"):
        """What it leaves out, the order keeps."""
        usual = f"11={new}|41={old}|55={symbol}|54={side}|38={quantity}|44={price or ''}"
        self.send("G", self.request_text(usual, more))

    def cancel(self, old, new, more="", symbol="AAPL"):
        self.send("F", self.request_text(f"11={new}|41={old}|55={symbol}", more))
