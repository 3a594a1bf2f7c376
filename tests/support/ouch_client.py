"""An OUCH 5.0 client, with layouts of its own. Prices are in ten-thousandths, as on the wire."""

import struct
from types import SimpleNamespace

from tests.support.soup_client import SoupClient

MARKET = 0x7FFFFFFF
TEN, HUNDRED = 100_000, 1_000_000  # dollars

_ORDER = "side quantity symbol price tif display order_id capacity iso cross state cl_ord_id"
_OUTBOUND = {
    "S": ("c", "event"),
    "A": ("IcI8sQccQcccc14s", f"ref {_ORDER}"),
    "U": ("IIcI8sQccQcccc14s", f"original ref {_ORDER}"),
    "C": ("IIc", "ref quantity reason"),
    "D": ("IIcIQcc", "ref quantity reason prevented price liquidity strategy"),
    "E": ("IIQcQ", "ref quantity price liquidity match"),
    "J": ("IH14s", "ref reason cl_ord_id"),
    "M": ("IcI", "ref side quantity"),
    "R": ("Ic", "ref reason"),
    "T": ("IQcQ", "ref price display order_id"),
    "X": ("I4s8s", "ref firm symbol"),
    "G": ("I4s", "ref firm"),
    "K": ("I4s", "ref firm"),
    "Q": ("I", "next_ref"),
}


def appendage(options):
    """The options are raw values by tag."""
    body = b"".join(bytes((len(value) + 1, tag)) + value for tag, value in (options or {}).items())
    return len(body).to_bytes(2, "big") + body


def enter(ref, side, quantity, price, symbol="AAPL", tif="0", display="Y", rest="ANN", options=None):
    """`rest` is Capacity, ISO and CrossType."""
    head = struct.pack(">cIcI8sQ", b"O", ref, side.encode(), quantity, symbol.encode().ljust(8), price)
    return head + f"{tif}{display}{rest}{f'C{ref}':<14}".encode() + appendage(options)


def replace(original, ref, quantity, price, tif="0", display="Y", iso="N", options=None):
    head = struct.pack(">cIIIQ", b"U", original, ref, quantity, price)
    return head + f"{tif}{display}{iso}{f'C{ref}':<14}".encode() + appendage(options)


def cancel(ref, quantity=0, options=None):
    return struct.pack(">cII", b"X", ref, quantity) + (appendage(options) if options else b"")


def modify(ref, side, quantity, options=None):
    return struct.pack(">cIcI", b"M", ref, side.encode(), quantity) + (appendage(options) if options else b"")


def mass_cancel(ref, firm="", symbol="", options=None):
    return struct.pack(">cI", b"C", ref) + f"{firm:<4}{symbol:<8}".encode() + appendage(options)


def disable(ref, firm="", options=None):
    return struct.pack(">cI", b"D", ref) + f"{firm:<4}".encode() + appendage(options)


def enable(ref, firm="", options=None):
    return b"E" + disable(ref, firm, options)[1:]


def u32(number):
    return number.to_bytes(4, "big", signed=number < 0)


def decode(raw):
    layout, names = _OUTBOUND[kind := raw[:1].decode()]
    time, *values = struct.unpack_from(">xQ" + layout, raw)
    values = [each.decode().rstrip() if isinstance(each, bytes) else each for each in values]
    tail = raw[struct.calcsize(">xQ" + layout) :]
    return SimpleNamespace(
        kind=kind, time=time, tail=tail, raw=raw, **dict(zip(names.split(), values, strict=True))
    )


class OuchClient(SoupClient):
    def read(self):
        return decode(self.read_raw())

    def expect(self, kind, **wanted):
        message = self.read()
        assert {name: getattr(message, name, None) for name in ("kind", *wanted)} == {
            "kind": kind,
            **wanted,
        }, message
        return message

    def drain(self):
        """All that the exchange has to say so far: whatever comes before its answer to an Account Query."""
        self.send_raw(b"Q")
        messages = []
        while (message := self.read()).kind != "Q":
            messages.append(message)
        return messages

    def summary(self):
        """What `drain` gives, each message as its type, UserRefNum and quantity."""
        return [(each.kind, each.ref, getattr(each, "quantity", None)) for each in self.drain()]

    def next_ref(self, channel=0):
        self.send_raw(b"Q" + appendage({28: bytes([channel])}))
        return self.expect("Q").next_ref

    def rest(self, ref, side="B", quantity=100, price=TEN, **terms):
        """Enter an order and read its acceptance."""
        self.send_raw(enter(ref, side, quantity, price, **terms))
        return self.expect("A", ref=ref, state="L")

    def buy(self, ref, quantity, price, **terms):
        self.send_raw(enter(ref, "B", quantity, price, **terms))

    def sell(self, ref, quantity, price, **terms):
        self.send_raw(enter(ref, "S", quantity, price, **terms))
