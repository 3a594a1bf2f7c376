"""A client of Cboe's FIX for US options.

Each method's `more` is text such as "47=F|59=3". It adds fields or overrides the usual ones, and a tag with
no value, as in "77=", leaves that field out. Header tags, such as 115, are put in the header.
"""

from functools import partial

from tests.support.cboe_spec import check_outbound
from tests.support.fix_client import FixClient, fields
from tests.support.ise_client import merged

SERIES = "55=AAPL|200=203501|205=19|201=1|202=100"  # the first of the default market
NATIVE = "55=000001|200=|205=|201=|202="  # the same, by Cboe's symbol
MARKET_MAKER = "47=M|77="
BOOK_ONLY, POST_ONLY, CANCEL_BACK, MULTIPLE_ADJUST = "9303=B", "9303=P", "9479=R", "9479=m"
# Changes to the default market that open a FIX purge port on EDGX, for ABCD01.
PURGE_PORT = {
    "ports.edgx-fix-purge": {"offset": 47, "protocol": "fix-cboe-purge", "venue": "EDGX", "comp_id": "EDGX"},
    "logins.ABCD01.ports": ["edgx-fix", "edgx-fix-purge"],
}
_COMP_IDS = {"edgx": "EDGX", "bzx": "BATS"}
_HEADER = (50, 57, 115, 116, 43, 97, 122)


def connect_cboe_fix(place, login="ABCD01", venue="edgx", port="fix"):
    connect = partial(place.connect, f"{venue}-{port}")
    return CboeClient(connect, place.now, login, _COMP_IDS[venue], "FIX.4.2")


def cboe_fix(place, login="ABCD01", venue="edgx", port="fix"):
    """A logged-on client of a rig or an exchange."""
    return connect_cboe_fix(place, login, venue, port).logon()


class CboeClient(FixClient):
    """Orders are a customer's, routable, and open a position. A price of None makes a market order."""

    sub_ids = "50=0001|57=TEST"

    def encode(self, kind, text="", number=None):
        given = fields(text)
        header = merged(self.sub_ids, "|".join(f"{tag}={value}" for tag, value in given if tag in _HEADER))
        body = "|".join(f"{tag}={value}" for tag, value in given if tag not in _HEADER)
        return super().encode(kind, f"{header}|{body}", number)

    def read(self):
        if (message := super().read()) is not None:
            check_outbound(message)
        return message

    def order_text(self, name, side, quantity, price=None, more="", symbol="AAPL"):
        terms = "40=1" if price is None else f"40=2|44={price}"
        usual = f"11={name}|167=OPT|{SERIES}|55={symbol}|54={side}|38={quantity}|{terms}|47=C|77=O"
        return merged(f"{usual}|60={self.now()}", more)

    def rest(self, name, side, quantity, price, more=""):
        """Enter an order, and return its acknowledgement. Side 1 buys, and 2 sells."""
        self.send("D", self.order_text(name, side, quantity, price, more))
        return self.expect(f"35=8|150=0|11={name}")

    def replace(self, old, new, quantity, price, more=""):
        self.send("G", merged(f"11={new}|41={old}|38={quantity}|44={price}|60={self.now()}", more))

    def cancel(self, old, new, more=""):
        self.send("F", merged(f"11={new}|41={old}|60={self.now()}", more))

    def mass_cancel(self, instruction, more="", groups=()):
        """Any style but M gets the MassCancelID P1."""
        named = "" if instruction[1:2] in ("", "M") else "7695=P1"
        listed = "".join([f"|7698={len(groups)}", *(f"|7699={each}" for each in groups)]) if groups else ""
        self.send("F", merged(f"11=MASS|60={self.now()}|7700={instruction}|{named}", more) + listed)
