"""An OTTO 3.0 client, with layouts of its own. Prices are decimal text, such as "1.25", both ways."""

import re
import struct
from decimal import Decimal
from types import SimpleNamespace

from tests.support.soup_client import SoupClient

_CLEARING = "cmta clearing_account occ_account cust_acct"
_RESERVE = "display_qty display_when display_method display_low display_high"
_STOCK = "short_sale stock_mpid"
_SHORT = (
    "alo iso side order_type price quantity tif capacity auction_type auction_id protection position "
    "stock_capacity"
)
_LONG_HEAD = (
    f"{_CLEARING} preferred alo iso side order_type price quantity min_qty tif capacity auction_type "
    "auction_id"
)
_LONG_TAIL = f"disclosure protection {_RESERVE} position {_STOCK} stock_capacity reserved legs"
_PRIMARY = f"cl_ord_id {_CLEARING} price quantity capacity position {_STOCK}"
_CONTRA = re.sub(r"(\w+)", r"contra_\1", _PRIMARY.replace("price", "order_type price"))
_FILL = "firm product exec_type instrument leg_instrument leg_id"

# By message type: the layout after the type byte, and the names of its fields.
REQUESTS = {
    "A": (
        "4sI16sI4sI10s3sccccqIIcccIIBcHccHHHc4sc9sB",
        f"firm instrument cl_ord_id {_LONG_HEAD} duration {_LONG_TAIL}",
    ),
    "B": ("4sI16sccccqHcccIcHc", f"firm instrument cl_ord_id {_SHORT}"),
    "R": ("4s16s16sIcqc10sc", "firm original cl_ord_id quantity order_type price tif cust_acct protection"),
    "C": ("4s16s", "firm cl_ord_id"),
    "U": ("4s16sccHI13s", "firm request_id instrument_type scope product instrument underlying"),
    "X": (
        "4sIccBcccQBI9s16sI4sI10sqIcHc4sc16sI4sI10scqIcHc4scB",
        "firm instrument cross_type auction_type percent side iso protection effective_time disclosure "
        f"duration reserved {_PRIMARY} stock_capacity {_CONTRA} contra_stock_capacity legs",
    ),
    "K": ("4s16s4sc", "firm request_id target action"),
    "F": ("4s16s16s", "firm request_id letters"),
}
# The same, after the type byte and the timestamp. The primary side of a cross has no prefix.
ANSWERS = {
    "z": ("cBB", "event version sub_version"),
    "o": (
        "H13sIBBBqccccHc8s16s",
        "product underlying instrument year month day strike_price option_type closing_type tradable "
        "closing_only contract_size mpv root reserved",
    ),
    "i": ("HIc", "product instrument state"),
    "n": (
        "cIIccqIcc4sIIccIqI9sB",
        "instrument_type instrument auction_id order_type side price quantity exec_flag capacity firm "
        "occ_account cmta event auction_type duration best_price best_size reserved legs",
    ),
    "a": (
        "4sIQ16sI4sI10s3sccccqIIcccIBcHccHHHc4sc9sB",
        f"firm instrument order_id cl_ord_id {_LONG_HEAD} {_LONG_TAIL}",
    ),
    "b": ("4sIQ16sccccqHcccIcHc", f"firm instrument order_id cl_ord_id {_SHORT}"),
    "r": (
        "4sIQQ16s16sccccqIc10sccIHc",
        "firm instrument original_order_id order_id original cl_ord_id alo iso side order_type price "
        "quantity tif cust_acct capacity auction_type auction_id position protection",
    ),
    "c": ("4sIQ16sc", "firm instrument order_id cl_ord_id reason"),
    "e": (
        "4sHcIIBcQ16sIIccqIB",
        f"{_FILL} auction_type order_id cl_ord_id cross_id match_id side short_sale price quantity liquidity",
    ),
    "t": (
        "4sHcIIBcccQ16sIIIccqIBI4sI10sc4scc",
        f"{_FILL} trans_type source auction_type order_id cl_ord_id cross_id match_id ref_match_id side "
        f"short_sale price quantity liquidity {_CLEARING} stock_venue stock_mpid capacity open_close",
    ),
    "x": (
        "4sIccIBcccQBQ16sI4sI10sqIcHc4sQ16sI4sI10scqIcHc4s1s",
        "firm instrument cross_type auction_type auction_id percent side iso protection effective_time "
        f"disclosure order_id {_PRIMARY} contra_order_id {_CONTRA} reserved",
    ),
    "k": ("4s16s4sc", "firm request_id target action"),
    "u": ("4s16sII", "firm request_id canceled pending"),
    "f": ("4s16s", "firm request_id"),
    "j": ("c16sH", "request cl_ord_id code"),
    "p": ("4sIc16sc", "firm instrument request cl_ord_id reason"),
}
# Any other field is 0 or spaces unless given.
_USUAL = {
    **dict.fromkeys(("alo", "iso", "auction_type", "display_when", "display_method"), "N"),
    "instrument": 1,
    "order_type": "L",
    "tif": "D",
    "protection": "L",
    "reserved": "\0" * 9,
    "capacity": "C",
    "position": 1,
    "short_sale": "N",
    "contra_order_type": "L",
    "contra_capacity": "F",
    "contra_position": 1,
    "contra_short_sale": "N",
}
_CROSSES = {"P": "AP", "H": "AH", "S": "AS", "Q": "QN", "C": "CN"}


def encode(kind, **fields):
    layout, names = REQUESTS[kind]
    assert fields.keys() <= set(names.split()), f"{kind} has only {names}"
    values = []
    for name, (width, code) in zip(names.split(), re.findall(r"(\d*)(\D)", layout), strict=True):
        value = fields.get(name, _USUAL.get(name, "" if code in "sc" else 0))
        if code in "sc":
            value = value.encode("latin-1").ljust(int(width or 1))
        values.append(int(Decimal(value) * 10**6) if code == "q" else value)
    return kind.encode() + struct.pack(">" + layout, *values)


def decode(raw):
    layout, names = ANSWERS[kind := raw[:1].decode()]
    time, *values = struct.unpack(">xQ" + layout, raw)
    fields = {name: _plain(name, value) for name, value in zip(names.split(), values, strict=True)}
    return SimpleNamespace(kind=kind, time=time, **fields, raw=raw)


def _plain(name, value):
    if name.endswith("price"):
        return re.sub(r"0{1,4}$", "", f"{Decimal(value) / 10**6:.6f}")
    return value.decode("latin-1").rstrip(" ") if isinstance(value, bytes) else value


def check(message, kind, **wanted):
    wanted = {"kind": kind, **wanted}
    assert {name: getattr(message, name, None) for name in wanted} == wanted, message
    return message


class OttoRequests:
    """Needs `send_raw` and `firm`. Any field of a request can be given by its name in REQUESTS."""

    def send(self, kind, **fields):
        self.send_raw(encode(kind, **{"firm": self.firm, **fields}))

    def order(self, cl_ord_id, side="B", quantity=10, price="1.00", form="A", **fields):
        """A price of None makes a market order. Form "B" is the short one."""
        terms = {"price": price} if price is not None else {"order_type": "M"}
        self.send(form, cl_ord_id=cl_ord_id, side=side, quantity=quantity, **terms | fields)

    def buy(self, cl_ord_id, quantity=10, price="1.00", **fields):
        self.order(cl_ord_id, "B", quantity, price, **fields)

    def sell(self, cl_ord_id, quantity=10, price="1.00", **fields):
        self.order(cl_ord_id, "S", quantity, price, **fields)

    def replace(self, original, cl_ord_id, quantity=10, price="1.00", **fields):
        terms = {"price": price} if price is not None else {"order_type": "M"}
        self.send("R", original=original, cl_ord_id=cl_ord_id, quantity=quantity, **terms | fields)

    def cancel(self, cl_ord_id, **fields):
        self.send("C", cl_ord_id=cl_ord_id, **fields)

    def mass_cancel(self, request_id, scope="F", **fields):
        usual = {"instrument_type": "A", "instrument": 0}
        self.send("U", request_id=request_id, scope=scope, **usual | fields)

    def cross(self, cl_ord_id, mechanism="P", side="B", quantity=10, price="1.00", **fields):
        """P is PIM, H Facilitation, S Solicitation, Q QCC and C a customer cross. The contra's id ends -C."""
        cross_type, auction_type = _CROSSES[mechanism]
        usual = {
            "cross_type": cross_type,
            "auction_type": auction_type,
            "percent": 40 if mechanism in "PH" else 0,
            "contra_cl_ord_id": f"{cl_ord_id}-C",
            "contra_price": price,
            "contra_quantity": quantity,
            "contra_capacity": "C" if mechanism == "C" else "F",
        }
        self.send("X", cl_ord_id=cl_ord_id, side=side, quantity=quantity, price=price, **usual | fields)

    def respond(self, cl_ord_id, auction, side="S", quantity=10, price="1.00", **fields):
        """`auction` is the `n` or the `x` that tells of it."""
        usual = {name: getattr(auction, name) for name in ("instrument", "auction_type", "auction_id")}
        self.order(cl_ord_id, side, quantity, price, **usual | {"capacity": "F"} | fields)

    def kill(self, request_id, target=None, action="A", **fields):
        self.send("K", request_id=request_id, target=target or self.firm, action=action, **fields)

    def subscribe(self, request_id, letters, **fields):
        self.send("F", request_id=request_id, letters=letters, **fields)


class OttoClient(OttoRequests, SoupClient):
    """Its FirmID is the first four characters of its login, until `firm` is set."""

    def __init__(self, connect, user):
        super().__init__(connect, user)
        self.firm = user[:4]

    def read(self):
        return decode(self.read_raw())

    def expect(self, kind, **wanted):
        return check(self.read(), kind, **wanted)

    def drain(self):
        """All that the exchange has to say so far: whatever comes before it rejects a cancel of no order."""
        self.cancel("(drain)")
        messages = []
        while getattr(message := self.read(), "cl_ord_id", None) != "(drain)":
            messages.append(message)
        return messages

    def kinds(self):
        """What `drain` gives, as a string of message types."""
        return "".join(each.kind for each in self.drain())

    def only(self, letters=""):
        """Subscribe to these notifications and no others. An account can do so once for each set."""
        self.subscribe(f"(only {letters})", letters)
        self.expect("f")
        return self

    def rest(self, cl_ord_id, side="B", quantity=10, price="1.00", form="A", **fields):
        """Enter an order and read its acceptance."""
        self.order(cl_ord_id, side, quantity, price, form, **fields)
        return self.expect(form.lower(), cl_ord_id=cl_ord_id)
