"""An OUCH 4.2 client, with layouts of its own. Prices are in ten-thousandths, as on the wire."""

import struct
from functools import partial
from types import SimpleNamespace

from tests.support.ouch_client import TEN
from tests.support.soup_client import SoupClient

IOC, MARKET_HOURS, SYSTEM_HOURS = 0, 99_998, 99_999

_ORDER = "token side shares stock price tif firm display order_id capacity iso minimum cross state"
_OUTBOUND = {
    "S": ("c", "event"),
    "A": ("14scI8sII4scQccIccc", f"{_ORDER} weight"),
    "U": ("14scI8sII4scQccIcc14sc", f"{_ORDER} previous weight"),
    "C": ("14sIc", "token shares reason"),
    "D": ("14sIcIIcc", "token shares reason prevented price liquidity strategy"),
    "E": ("14sIIcQ", "token shares price liquidity match"),
    "J": ("14sc", "token reason"),
    "M": ("14scI", "token side shares"),
    "T": ("14sIcQ", "token price display order_id"),
}


def _text(words):
    return words.encode("latin-1")


def enter(token, side="B", shares=100, price=TEN, stock="AAPL", tif=MARKET_HOURS, firm="", **more):
    """A `customer` of "" leaves the last byte out."""
    given = {"display": "Y", "capacity": "A", "iso": "N", "minimum": 0, "cross": "N", "customer": " "} | more
    display, capacity, iso, minimum, cross, customer = given.values()
    return b"".join(
        (
            _text(f"O{token:<14}{side}"),
            struct.pack(">I8sII", shares, _text(f"{stock:<8}"), price, tif),
            _text(f"{firm:<4}{display}{capacity}{iso}"),
            struct.pack(">I", minimum),
            _text(cross + customer),
        )
    )


def replace(existing, token, shares=100, price=TEN, tif=MARKET_HOURS, display="Y", iso="N", minimum=0):
    terms = struct.pack(">III2sI", shares, price, tif, _text(display + iso), minimum)
    return _text(f"U{existing:<14}{token:<14}") + terms


def cancel(token, shares=0):
    return _text(f"X{token:<14}") + struct.pack(">I", shares)


def modify(token, side, shares):
    return _text(f"M{token:<14}{side}") + struct.pack(">I", shares)


def decode(raw):
    layout, names = _OUTBOUND[kind := raw[:1].decode()]
    _, *values = struct.unpack(">xQ" + layout, raw)
    values = [each.decode("latin-1").rstrip(" ") if isinstance(each, bytes) else each for each in values]
    return SimpleNamespace(kind=kind, raw=raw, **dict(zip(names.split(), values, strict=True)))


class Ouch42Client(SoupClient):
    def __init__(self, exchange, user="CLNT01", port="sim-ouch42"):
        super().__init__(partial(exchange.connect, port), user)

    def read(self):
        return decode(self.read_raw())

    def expect(self, kind, **wanted):
        message, wanted = self.read(), {"kind": kind, **wanted}
        assert {name: getattr(message, name, None) for name in wanted} == wanted, message
        return message

    def drain(self):
        """All that a rig has to say so far."""
        messages = []
        while self._buffer or self.wire.has_data():
            kind, payload = self.read_packet()
            if kind != b"H":
                messages.append(decode(payload))
        return messages

    def summary(self):
        """What `drain` gives, each message as its type, token and shares."""
        return [(each.kind, each.token, getattr(each, "shares", None)) for each in self.drain()]

    def enter(self, *terms, **more):
        self.send_raw(enter(*terms, **more))

    def rest(self, token, *terms, **more):
        """Enter an order and read its acceptance."""
        self.enter(token, *terms, **more)
        return self.expect("A", token=token, state="L")
