"""The least of each protocol that the benchmarks need, with none of the server's code."""

import re
import struct
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable
from datetime import UTC, datetime
from typing import ClassVar, Protocol

from bench.workload import Request

_SEQUENCED = ord("S")
SERIES = 12  # the default market's InstrumentIds run from 1 to this


class Listener(Protocol):
    def tally(self, data: bytes, seen: Counter[str]) -> bytes:
        """Count logins, acks, fills, cancels and refusals. Returns the start of an unfinished message."""


class Wire(Listener, Protocol):
    def login(self) -> bytes: ...

    def encode(self, request: Request) -> bytes: ...


class Fix:
    _MARKS = re.compile(rb"\x01(150=.|35=[A35j])(?=\x01)")
    _MEANINGS: ClassVar = {
        b"35=A": "logins",
        b"150=0": "acks",
        b"150=1": "fills",
        b"150=2": "fills",
        b"150=4": "cancels",
    }

    def __init__(self, user: str = "CLIENT1") -> None:
        self.user, self._sent = user, 0
        self._now = f"{datetime.now(UTC):%Y%m%d-%H:%M:%S}.000"

    def login(self) -> bytes:
        return self._message("A", "98=0|108=300|")

    def encode(self, request: Request) -> bytes:
        number, symbol, is_buy, shares, cents, is_cancel = request
        order = f"55={symbol}|54={2 - is_buy}|38={shares}|60={self._now}|"
        if is_cancel:
            return self._message("F", f"11=X{number}|41=N{number}|{order}")
        return self._message("D", f"11=N{number}|21=1|{order}40=2|44={cents // 100}.{cents % 100:02}|59=0|")

    def tally(self, data: bytes, seen: Counter[str]) -> bytes:
        end = data.rfind(b"\x0110=") + 1
        for mark, count in Counter(self._MARKS.findall(data, 0, end)).items():
            seen[self._MEANINGS.get(mark, "refusals")] += count
        return data[end:]

    def _message(self, kind: str, fields: str) -> bytes:
        self._sent += 1
        body = f"35={kind}|49={self.user}|56=SIM|34={self._sent}|52={self._now}|{fields}"
        message = f"8=FIX.4.2|9={len(body)}|{body}".replace("|", "\x01").encode()
        return b"%b10=%03d\x01" % (message, sum(message) & 0xFF)


class Ouch50:
    QUERY = b"\0\2UQ"
    # By the SoupBinTCP packet's type and, for sequenced data, the OUCH message's.
    _MEANINGS: ClassVar = {
        b"A": "logins",
        b"J": "refusals",
        b"SA": "acks",
        b"SE": "fills",
        b"SC": "cancels",
        b"SJ": "refusals",
        b"ST": "moves",
        b"SQ": "queries",
    }

    def __init__(self, user: str = "CLNT01") -> None:
        self.user = user

    def login(self) -> bytes:
        return _login(self.user)

    def encode(self, request: Request) -> bytes:
        if request.is_cancel:
            return _packet(b"UX" + struct.pack(">II", request.number, 0))
        return self._enter(request, b"Y", b"")

    def midpoint_peg(self, request: Request) -> bytes:
        return self._enter(request, b"N", b"\2\6M")

    def tally(self, data: bytes, seen: Counter[str]) -> bytes:
        start, size, kinds = 0, len(data), []
        while size - start > 2 and (end := start + 2 + 256 * data[start] + data[start + 1]) <= size:
            kinds.append(data[start + 2 : start + (4 if data[start + 2] == _SEQUENCED else 3)])
            start = end
        for kind, count in Counter(kinds).items():
            seen[self._MEANINGS.get(kind, "others")] += count
        return data[start:]

    @staticmethod
    def _enter(request: Request, display: bytes, options: bytes) -> bytes:
        number, symbol, is_buy, shares, cents, _ = request
        side, name = b"B" if is_buy else b"S", symbol.encode().ljust(8)
        order = struct.pack(">IcI8sQ", number, side, shares, name, cents * 100)
        return _packet(b"UO%b0%bANN%-14d%b%b" % (order, display, number, len(options).to_bytes(2), options))


class SoupWire(ABC):
    """A login on an options port, which trades under its first four characters."""

    LOGOUT = b"\0\1O"

    def __init__(self, user: str) -> None:
        self.user, self._firm = user, user[:4].encode()

    def login(self) -> bytes:
        return _login(self.user)

    def tally(self, data: bytes, seen: Counter[str]) -> bytes:
        start, size = 0, len(data)
        while size - start > 2 and (end := start + 2 + 256 * data[start] + data[start + 1]) <= size:
            if (kind := data[start + 2]) in b"SU":
                self._count(data[start + 3 : end], seen)
            elif kind in b"AJ":
                seen["logins" if kind == ord("A") else "refusals"] += 1
            start = end
        return data[start:]

    @abstractmethod
    def _count(self, message: bytes, seen: Counter[str]) -> None: ...


class Otto(SoupWire):
    _MEANINGS: ClassVar = {b"b": "acks", b"c": "cancels", b"k": "kills", b"j": "refusals"}
    _SHORT_ORDER = struct.Struct(">4sI16s4sqH3sIcHc")

    def __init__(self, user: str) -> None:
        super().__init__(user)
        self.cancelled: list[bytes] = []  # ClOrdIds

    def order(self, number: int) -> bytes:
        """One of 20 prices on either side of any series. No two of them trade."""
        is_buy, step, instrument = number % 2, number // 2 % 20, number // 40 % SERIES + 1
        flags, cents = (b"NNBL", 100 - 5 * step) if is_buy else (b"NNSL", 105 + 5 * step)
        terms = flags, cents * 10_000, 10, b"DCN", 0, b"L", 1, b" "
        return _packet(b"UB" + self._SHORT_ORDER.pack(self._firm, instrument, b"%-16d" % number, *terms))

    def kill(self, name: str) -> bytes:
        return _packet(b"UK%b%-16b%bA" % (self._firm, name.encode(), self._firm))

    def _count(self, message: bytes, seen: Counter[str]) -> None:
        meaning = self._MEANINGS.get(message[:1], "others")
        seen[meaning] += 1
        if meaning == "cancels":
            self.cancelled.append(message[25:41])


class Sqf(SoupWire):
    _QUOTE = struct.Struct(">IiIiIc")

    def block(self, numbers: range) -> bytes:
        """The quotes go round the series, and each moves both of the prices that it replaces."""
        head = b"UQA" + self._firm + struct.pack(">QQH", numbers[0], 0, len(numbers))
        bids = ((number % SERIES + 1, 10_000 + 500 * (number // SERIES % 10)) for number in numbers)
        quotes = (self._QUOTE.pack(instrument, bid, 10, bid + 1_000, 10, b"N") for instrument, bid in bids)
        return _packet(head + b"".join(quotes))

    def _count(self, message: bytes, seen: Counter[str]) -> None:
        if message[:2] == b"QS":
            count, valid = struct.unpack_from(">HH", message, 23)
            seen["acks"] += valid
            seen["refusals"] += not count or valid < count


def _login(user: str) -> bytes:
    return _packet(b"L%-6b%-10b%10b%20d" % (user.encode(), b"secret", b"", 0))


def _packet(payload: bytes) -> bytes:
    return len(payload).to_bytes(2, "big") + payload


WIRES: dict[str, Callable[[str], Wire]] = {"fix": Fix, "ouch50": Ouch50}
