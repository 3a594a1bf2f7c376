"""An SQF 9.0 client, with layouts of its own. Prices are decimal text, and are read back as "1.25" or "0.00".

A quote is (instrument, bid size, bid, ask, ask size), as in (1, 10, "1.00", "1.10", 10), and may end with
its re-entry indicator.
"""

import struct
from decimal import Decimal
from types import SimpleNamespace

from tests.support.soup_client import SoupClient, packet

SENT = 1_797_865_200_000_000_007

_HEAD, _TIME = "badge message_id", "seconds nanoseconds"
_BLOCK_REPLY = ("4s8sQcHH", f"{_HEAD} sent status count valid")
_FILL = "message_id auction_id price side contracts liquidity cross_id match_id"
_OUTBOUND = {
    "QS": _BLOCK_REPLY,
    "Qs": _BLOCK_REPLY,
    "Pr": ("4s8sQcQ", f"{_HEAD} sent status sequence"),
    "RR": ("4s8sc8x", f"{_HEAD} status"),
    **dict.fromkeys(("Ab", "Ae", "Ac", "SR", "SN"), ("4s8sc", f"{_HEAD} status")),
    "Ag": ("4s8s13sIc", f"{_HEAD} underlying value status"),
    "Rg": ("4s8s13scIII", f"{_HEAD} underlying status value counter limit"),
    "SA": ("4s8sIcIicI", f"{_HEAD} instrument type auction_id price side contracts"),
    "AS": ("IIcBB", f"{_TIME} event version sub_version"),
    "AD": (
        "III8sHic13sccc16x",
        f"{_TIME} instrument root expiration strike option_type underlying closing tradable mpv",
    ),
    "AH": ("IIIc", f"{_TIME} instrument state"),
    "AP": ("II4s13sc", f"{_TIME} badge underlying permitted"),
    "AM": ("II13sB", f"{_TIME} underlying multiplier"),
    "AJ": ("II4sc13sHHIII32x", f"{_TIME} badge type underlying interval percentage volume delta vega"),
    "NE": ("II4sI8sIicIBII", f"{_TIME} badge instrument {_FILL}"),
    "NS": ("II4sIc8sIicIBII", f"{_TIME} badge instrument type {_FILL}"),
    "NU": ("II4s13sc8sQ", f"{_TIME} badge underlying reason message_id sequence"),
    "ND": ("II4s8sIcQ16x", f"{_TIME} {_HEAD} instrument reason sequence"),
    "NR": ("II4s13sc8s8x", f"{_TIME} badge underlying scope message_id"),
    "NA": (
        "IIcIIcciIIcc4sIIccIiI9xB",
        f"{_TIME} type instrument auction_id order_type side price matched volume exec_flag capacity firm"
        " occ_account cmta event auction_type duration best_price best_size legs",
    ),
}
_ENTRIES = {"QS": ">cQ", "Qs": ">cQQQ"}


def px4(text):
    return int(Decimal(text or 0) * 10_000)


def _text(value, size):
    return (value if isinstance(value, bytes) else value.encode("latin-1")).ljust(size)


def head(kind, badge, message_id):
    return kind.encode() + _text(badge, 4) + _text(message_id, 8)


def _entry(instrument, bid_size, bid, ask, ask_size, indicator="N"):
    return struct.pack(">IiIiIc", instrument, px4(bid), bid_size, px4(ask), ask_size, indicator.encode())


def block(*quotes, kind="QA", count=None, badge="123A", message_id="BLOCK"):
    """The long forms give their quotes the ids Q1, Q2 and so on."""
    entries = (
        (_text(f"Q{number}", 8) if kind in ("QM", "Qm") else b"") + _entry(*quote)
        for number, quote in enumerate(quotes, 1)
    )
    count = len(quotes) if count is None else count
    return head(kind, badge, message_id) + struct.pack(">QH", SENT, count) + b"".join(entries)


def purge(underlying="*", instruments="O", badge="123A", message_id="PURGE"):
    return head("Pu", badge, message_id) + SENT.to_bytes(8) + _text(underlying, 13) + instruments.encode()


def re_enter(underlying="*", instruments="O", badge="123A", message_id="REENTER"):
    return head("RU", badge, message_id) + _text(underlying, 13) + instruments.encode()


def sweep(instrument, side, contracts, price, auction_id=0, msar="M", badge="123A", message_id="SWEEP"):
    """`side` is the side that is hit, as on the wire: B sells, and S buys."""
    terms = instrument, msar.encode(), auction_id, px4(price), side.encode(), contracts
    return head("SB", badge, message_id) + struct.pack(">IcIicI", *terms)


def subscribe(letters, badge="123A", message_id="LETTERS"):
    return head("AB", badge, message_id) + _text(letters, 24)


def limits(
    underlying="AAPL",
    interval=1000,
    percentage=60_000,
    volume=10**6,
    delta=10**6,
    vega=10**6,
    instruments="S",
    badge="123A",
    message_id="LIMITS",
):
    """A threshold that is not given is out of reach."""
    terms = instruments.encode(), _text(underlying, 13), interval, percentage, volume, delta, vega
    return head("AE", badge, message_id) + struct.pack(">c13sHHIII", *terms) + b" " * 32


def active_qp(kind, underlying="AAPL", value=0, badge="123A", message_id="ACTIVE"):
    """`kind` is AG or RG."""
    return head(kind, badge, message_id) + _text(underlying, 13) + value.to_bytes(4)


def _read(name, value):
    if name in ("price", "strike", "best_price"):
        return f"{Decimal(value) / 10_000:.{4 if value % 100 else 2}f}"
    if isinstance(value, bytes):
        return value.decode("latin-1") if len(value) == 1 else value.decode("latin-1").rstrip(" ")
    return value


def decode(raw):
    """A block's reply also has `statuses` as one string, `sequences`, and if detailed `references`."""
    layout, names = _OUTBOUND[kind := raw[:2].decode()]
    size = struct.calcsize(">2x" + layout) if kind in _ENTRIES else len(raw)
    values = zip(names.split(), struct.unpack(">2x" + layout, raw[:size]), strict=True)
    message = SimpleNamespace(kind=kind, **{name: _read(name, value) for name, value in values}, raw=raw)
    if kind in _ENTRIES:
        entries = list(struct.iter_unpack(_ENTRIES[kind], raw[size:]))
        assert len(entries) == message.count, message
        message.statuses = "".join(each[0].decode() for each in entries)
        message.sequences = [each[1] for each in entries]
        message.references = [each[2:] for each in entries]
    return message


class SqfClient(SoupClient):
    """Requests go under `badge`, at first the login's first four characters, unless they name another.

    Each method that makes a request returns the reply, and leaves any notifications for `read`.
    """

    def __init__(self, connect, login):
        super().__init__(connect, login)
        self.badge = login[:4]

    def connect(self):
        self._unread = []
        return super().connect()

    def login(self, sequence=0, session="", timeout_ms=0):
        """A SoupBinTCP 4.10 login. By default it joins at the end of the stream."""
        fields = f"{self.user:<6}{'secret':<10}{session:>10}{sequence:>20}{timeout_ms:>5}"
        self.wire.send(packet(b"L", fields.encode()))
        kind, payload = self.read_packet()
        assert kind == b"A", payload
        self.session, self.next_in = payload[:10].decode().strip(), int(payload[10:])
        return self

    def read(self):
        return self._unread.pop(0) if self._unread else self._receive()

    def expect(self, kind, **wanted):
        message = self.read()
        found = {name: getattr(message, name, None) for name in ("kind", *wanted)}
        assert found == {"kind": kind, **wanted}, message
        return message

    def drain(self, *kinds):
        """All that the exchange has to say so far, or only that of the given types."""
        # SQF has no query, so the marker is a request that is always refused.
        self.ask(active_qp("AG", badge=self.badge, message_id="DRAIN"), "Ag")
        messages, self._unread = self._unread, []
        return [each for each in messages if not kinds or each.kind in kinds]

    def ask(self, request, *replies):
        """Send a request, and return the next message of one of the given types."""
        self.send_raw(request)
        while (message := self._receive()).kind not in replies:
            self._unread.append(message)
        return message

    def block(self, *quotes, **terms):
        return self.ask(block(*quotes, **self._own(terms)), "QS", "Qs")

    def quote(self, *quote, **terms):
        """Enter one quote, which must be valid."""
        reply = self.block(quote, **terms)
        assert (reply.status, reply.statuses) == (" ", " "), reply
        return reply

    def purge(self, underlying="*", **terms):
        return self.ask(purge(underlying, **self._own(terms)), "Pr")

    def re_enter(self, underlying="*", **terms):
        return self.ask(re_enter(underlying, **self._own(terms)), "RR")

    def sweep(self, instrument, side, contracts, price, **terms):
        return self.ask(sweep(instrument, side, contracts, price, **self._own(terms)), "SA", "SR")

    def respond(self, auction_id, instrument, side, contracts, price, **terms):
        return self.sweep(instrument, side, contracts, price, auction_id=auction_id, msar="A", **terms)

    def subscribe(self, letters, **terms):
        return self.ask(subscribe(letters, **self._own(terms)), "Ab")

    def set_limits(self, underlying="AAPL", **terms):
        return self.ask(limits(underlying, **self._own(terms)), "Ae")

    def _own(self, terms):
        return {"badge": self.badge, **terms}

    def _receive(self):
        before = self.next_in
        message = decode(self.read_raw())
        message.sequenced = self.next_in > before
        return message
