"""Readers of ITCH 5.0, with layouts of their own. Prices are in ten-thousandths, as on the wire."""

import struct
from collections import Counter
from functools import partial
from types import SimpleNamespace

from tests.support.soup_client import SoupClient

_LAYOUTS = {
    "S": ("c", "event"),
    "R": ("8s2xI14x", "symbol round_lot"),
    "H": ("8scx4s", "symbol state reason"),
    "Y": ("8sc", "symbol action"),
    "A": ("QcI8sI", "ref side shares symbol price"),
    "F": ("QcI8sI4s", "ref side shares symbol price firm"),
    "E": ("QIQ", "ref shares match"),
    "C": ("QIQcI", "ref shares match printable price"),
    "X": ("QI", "ref shares"),
    "D": ("Q", "ref"),
    "U": ("QQII", "old ref shares price"),
    "P": ("QcI8sIQ", "ref side shares symbol price match"),
    "Q": ("Q8sIQc", "shares symbol price match cross"),
    "B": ("Q", "match"),
}


def decode(raw):
    layout, names = _LAYOUTS[kind := raw[:1].decode()]
    locate, time, *values = struct.unpack(">xH2x6s" + layout, raw)
    values = [each.decode().rstrip() if isinstance(each, bytes) else each for each in values]
    fields = dict(zip(names.split(), values, strict=True))
    return SimpleNamespace(
        kind=kind, locate=locate, time=int.from_bytes(time), brief=(kind, *values), **fields
    )


def blocks(data):
    """The messages of a file, or of a MoldUDP64 packet after its header."""
    found, at = [], 0
    while at < len(data):
        start, at = at + 2, at + 2 + int.from_bytes(data[at : at + 2])
        found.append(data[start:at])
    assert at == len(data)
    return found


def mold(packet):
    """The session, the number, the count and the messages."""
    return *struct.unpack_from(">10sQH", packet), blocks(packet[20:])


def request(session, first, count):
    return struct.pack(">10sQH", session, first, count)


class ItchBook:
    """The book that the messages give. One that breaks a rule of the protocol fails the test."""

    def __init__(self, messages=()):
        self.symbols, self.orders, self.states, self.tests = {}, {}, {}, {}
        self.time, self.kinds, self._references = 0, Counter(), set()
        self.prints = []  # the match number, shares and price of each
        for raw in messages:
            self.apply(raw)

    def apply(self, raw):
        message = decode(raw)
        assert message.time >= self.time
        self.time = message.time
        self.kinds[message.kind] += 1
        if message.kind == "R":
            assert message.locate == len(self.symbols) + 1
            self.symbols[message.locate] = message.symbol
        if message.kind != "S":
            symbol = self.symbols[message.locate]
            assert getattr(message, "symbol", symbol) == symbol
            self._change(message, symbol)

    def displayed(self):
        """By symbol, side and price: each order's shares, in the order of their adding."""
        levels = {}
        for order in self.orders.values():
            levels.setdefault((order.symbol, order.side, order.price), []).append(order.shares)
        return levels

    def _change(self, message, symbol):
        match message.kind:
            case "A" | "F":
                self._add(message)
            case "U":
                old = self._take(message.old, symbol, None)
                self._add(SimpleNamespace(symbol=symbol, side=old.side, **vars(message)))
            case "D" | "X":
                self._take(message.ref, symbol, getattr(message, "shares", None))
            case "E" | "C":
                order = self._take(message.ref, symbol, message.shares)
                self.prints.append((message.match, message.shares, getattr(message, "price", order.price)))
            case "P" | "Q" if message.shares:
                self.prints.append((message.match, message.shares, message.price))
            case "H":
                self.states[symbol] = message.state
            case "Y":
                self.tests[symbol] = message.action != "0"

    def _add(self, order):
        assert order.shares > 0
        assert order.price > 0
        assert order.ref not in self._references
        self._references.add(order.ref)
        self.orders[order.ref] = order

    def _take(self, ref, symbol, shares):
        order = self.orders[ref]
        assert order.symbol == symbol
        assert shares is None or 0 < shares <= order.shares
        order.shares -= shares or order.shares
        if not order.shares:
            del self.orders[ref]
        return order


def engine_displayed(venue):
    """What the engine displays, as `ItchBook.displayed` has it."""
    levels = {}
    for symbol, book in venue.books.items():
        for side, ladder in (("B", book.bids), ("S", book.asks)):
            for order in (each for level in ladder for each in level.displayed if each.displayed):
                levels.setdefault((symbol, side, order.shown_at // 100), []).append(order.displayed)
    return levels


class ItchClient(SoupClient):
    def __init__(self, exchange, port="sim-itch", user="FEED01"):
        super().__init__(partial(exchange.connect, port), user)

    def drain(self):
        """On a rig: every message that there is so far."""
        found = []
        while self._buffer or self.wire.has_data():
            kind, payload = self.read_packet()
            assert kind in b"SH"
            found += [payload] * (kind == b"S")
        self.next_in += len(found)
        return found

    def news(self):
        return [decode(each).brief for each in self.drain()]
