"""The least of each protocol that the bundled driver needs, with none of the server's code."""

import re
import struct
from collections import Counter
from datetime import UTC, datetime
from typing import ClassVar, Protocol

from bench.workload import Request

_SEQUENCED = ord("S")


class Wire(Protocol):
    def login(self) -> bytes: ...

    def encode(self, request: Request) -> bytes: ...

    def tally(self, data: bytes, seen: Counter[str]) -> bytes:
        """Count logins, acks, fills, cancels and refusals. Returns the start of an unfinished message."""


class Fix:
    _MARKS = re.compile(rb"\x01(150=.|35=[A35j])(?=\x01)")
    _MEANINGS: ClassVar = {
        b"35=A": "logins",
        b"150=0": "acks",
        b"150=1": "fills",
        b"150=2": "fills",
        b"150=4": "cancels",
    }

    def __init__(self) -> None:
        self._sent = 0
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
        body = f"35={kind}|49=CLIENT1|56=SIM|34={self._sent}|52={self._now}|{fields}"
        message = f"8=FIX.4.2|9={len(body)}|{body}".replace("|", "\x01").encode()
        return b"%b10=%03d\x01" % (message, sum(message) & 0xFF)


class Ouch50:
    # By the SoupBinTCP packet's type and, for sequenced data, the OUCH message's.
    _MEANINGS: ClassVar = {
        b"A": "logins",
        b"J": "refusals",
        b"SA": "acks",
        b"SE": "fills",
        b"SC": "cancels",
        b"SJ": "refusals",
    }

    def login(self) -> bytes:
        return _packet(b"L%-6b%-10b%10b%20d" % (b"CLNT01", b"secret", b"", 0))

    def encode(self, request: Request) -> bytes:
        number, symbol, is_buy, shares, cents, is_cancel = request
        if is_cancel:
            return _packet(b"UX" + struct.pack(">II", number, 0))
        side, name = b"B" if is_buy else b"S", symbol.encode().ljust(8)
        order = struct.pack(">IcI8sQ", number, side, shares, name, cents * 100)
        return _packet(b"UO%b0YANN%-14d\0\0" % (order, number))

    def tally(self, data: bytes, seen: Counter[str]) -> bytes:
        start, size, kinds = 0, len(data), []
        while size - start > 2 and (end := start + 2 + 256 * data[start] + data[start + 1]) <= size:
            kinds.append(data[start + 2 : start + (4 if data[start + 2] == _SEQUENCED else 3)])
            start = end
        for kind, count in Counter(kinds).items():
            seen[self._MEANINGS.get(kind, "others")] += count
        return data[start:]


def _packet(payload: bytes) -> bytes:
    return len(payload).to_bytes(2, "big") + payload


WIRES: dict[str, type[Wire]] = {"fix": Fix, "ouch50": Ouch50}
