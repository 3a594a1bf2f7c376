"""SoupBinTCP, and the protocols that it carries."""

import struct
from collections import Counter
from typing import ClassVar

from bench.wires.wire import Wire
from bench.workload import OPTION_MIDPOINT_CENTS, Request, as_option

SERIES = 12  # the default market's InstrumentIds run from 1 to this

_LOGIN_ANSWERS = {b"A": "logins", b"J": "refusals"}


class SoupWire(Wire):
    LOGOUT = b"\0\1O"
    _MEANINGS: ClassVar[dict[bytes, str]]  # by a packet's first bytes: its own type, then the message's
    _KIND_BYTES = 2

    def __init__(self, user: str) -> None:
        super().__init__(user)
        self._firm = user[:4].encode()  # on an options port

    def login(self) -> bytes:
        return _packet(b"L%-6b%-10b%10b%20d" % (self.user.encode(), b"secret", b"", 0))

    def tally(self, data: bytes, seen: Counter[str]) -> bytes:
        start, size, packets = 0, len(data), []
        while size - start > 2 and (end := start + 2 + 256 * data[start] + data[start + 1]) <= size:
            packets.append(data[start + 2 : end])
            start = end
        self._count(packets, seen)
        return data[start:]

    def _count(self, packets: list[bytes], seen: Counter[str]) -> None:
        size = self._KIND_BYTES
        for kind, count in Counter([each[:size] for each in packets]).items():
            seen[self._MEANINGS.get(kind) or _LOGIN_ANSWERS.get(kind[:1], "others")] += count


class Ouch50(SoupWire):
    QUERY = b"\0\2UQ"
    _MEANINGS: ClassVar = {
        b"SA": "acks",
        b"SE": "fills",
        b"SC": "cancels",
        b"SJ": "refusals",
        b"ST": "moves",
        b"SQ": "queries",
    }

    def __init__(self, user: str = "CLNT01") -> None:
        super().__init__(user)

    def encode(self, request: Request) -> bytes:
        if request.is_cancel:
            return _packet(b"UX" + struct.pack(">II", request.number, 0))
        return self._enter(request, b"Y", b"")

    def midpoint_peg(self, request: Request) -> bytes:
        return self._enter(request, b"N", b"\2\6M")

    @staticmethod
    def _enter(request: Request, display: bytes, options: bytes) -> bytes:
        number, symbol, is_buy, shares, cents, _ = request
        side, name = b"B" if is_buy else b"S", symbol.encode().ljust(8)
        order = struct.pack(">IcI8sQ", number, side, shares, name, cents * 100)
        return _packet(b"UO%b0%bANN%-14d%b%b" % (order, display, number, len(options).to_bytes(2), options))


class Otto(SoupWire):
    _MEANINGS: ClassVar = {b"Sb": "acks", b"Se": "fills", b"Sc": "cancels", b"Sk": "kills", b"Sj": "refusals"}
    _SHORT_ORDER = struct.Struct(">4sI16s4sqH3sIcHc")
    _TOO_LATE = (109).to_bytes(2)

    def __init__(self, user: str) -> None:
        super().__init__(user)
        self.cancelled: list[bytes] = []  # ClOrdIds

    def encode(self, request: Request) -> bytes:
        if request.is_cancel:
            return _packet(b"UC%b%-16d" % (self._firm, request.number))
        return self._enter(request.number, request.is_buy, *as_option(request))

    def order(self, number: int) -> bytes:
        """One of 20 prices on either side of any series. No two of them trade."""
        is_buy, step, series = number % 2 == 1, number // 2 % 20, number // 40 % SERIES + 1
        return self._enter(number, is_buy, series, 10, 100 - 5 * step if is_buy else 105 + 5 * step)

    def kill(self, name: str) -> bytes:
        return _packet(b"UK%b%-16b%bA" % (self._firm, name.encode(), self._firm))

    def _enter(self, number: int, is_buy: bool, series: int, contracts: int, cents: int) -> bytes:
        terms = b"NNBL" if is_buy else b"NNSL", cents * 10_000, contracts, b"DCN", 0, b"L", 1, b" "
        return _packet(b"UB" + self._SHORT_ORDER.pack(self._firm, series, b"%-16d" % number, *terms))

    def _count(self, packets: list[bytes], seen: Counter[str]) -> None:
        self.cancelled += [each[26:42] for each in packets if each[:2] == b"Sc"]
        super()._count([each for each in packets if each[:2] != b"Sj" or each[-2:] != self._TOO_LATE], seen)


class Sqf(SoupWire):
    """A badge has one quote in a series, so the mix becomes a block of one quote for each request."""

    _MEANINGS: ClassVar = {b"SNE": "fills"}
    _KIND_BYTES = 3
    _QUOTE = struct.Struct(">IiIiIc")
    _TAKER = b"123B"  # a badge cannot trade with the quote that it replaces
    _PULL = b"X"  # starts the MessageID of a quote that stands for a cancel

    def encode(self, request: Request) -> bytes:
        series, size, cents = as_option(request)
        distance = (OPTION_MIDPOINT_CENTS - cents) * (1 if request.is_buy else -1)
        bid, ask = (100 * (OPTION_MIDPOINT_CENTS + each) for each in (-distance, distance))
        badge, name, sides = self._firm, request.number.to_bytes(8), (bid, size, ask, size)
        if request.is_cancel:
            name, sides = self._PULL + name[1:], (0, 0, 0, 0)
        elif distance <= 0:
            badge, sides = self._TAKER, (bid, size, 0, 0) if request.is_buy else (0, 0, ask, size)
        return self._block(badge, name, [self._QUOTE.pack(series, *sides, b"N")])

    def block(self, numbers: range) -> bytes:
        """The quotes go round the series, and each moves both of the prices that it replaces."""
        bids = ((number % SERIES + 1, 10_000 + 500 * (number // SERIES % 10)) for number in numbers)
        quotes = [self._QUOTE.pack(series, bid, 10, bid + 1_000, 10, b"N") for series, bid in bids]
        return self._block(self._firm, numbers[0].to_bytes(8), quotes)

    @staticmethod
    def _block(badge: bytes, name: bytes, quotes: list[bytes]) -> bytes:
        return _packet(b"UQA" + struct.pack(">4s8sQH", badge, name, 0, len(quotes)) + b"".join(quotes))

    def _count(self, packets: list[bytes], seen: Counter[str]) -> None:
        super()._count(packets, seen)
        replies = Counter([(each[7:8], each[24:28]) for each in packets if each[:3] == b"UQS"])
        for (mark, counts), times in replies.items():
            count, valid = struct.unpack(">HH", counts)
            seen["cancels" if mark == self._PULL else "acks"] += times * valid
            seen["refusals"] += not count or valid < count


def _packet(payload: bytes) -> bytes:
    return len(payload).to_bytes(2, "big") + payload
