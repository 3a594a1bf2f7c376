"""Cboe's BOE, on an order port and on a bulk port."""

import struct
import time
from collections import Counter

from bench.wires.wire import Wire
from bench.workload import Request, as_option

QUOTED_SERIES = 4  # of AAPL, since a Quote Update is for one underlying

_LOGIN, _NEW_ORDER, _CANCEL_ORDER, _QUOTES_ANSWERED, _CANCEL_REJECTED = 0x37, 0x38, 0x39, 0x51, 0x2B
_MEANINGS = {0x13: "logins", 0x25: "acks", 0x2C: "fills", 0x2A: "cancels", 0x24: "others", 0x09: "others"}
_TOO_LATE = ord("J")

_ORDER = struct.Struct("<20scI5sq8scc")
_ORDER_BITFIELDS = bytes((4, 0x04, 0x41, 0, 0x10))  # Price; Symbol and Capacity; OpenClose
# A Quote Update's type, its head, and each of its entries.
FORMS = {
    "long": (0x55, struct.Struct("<16s4s4s22xc15xQccB"), struct.Struct("<6sccqI12x")),
    "short": (0x59, struct.Struct("<16s4s4s2xc3xQccB"), struct.Struct("<6scciH2x")),
}


class Boe(Wire):
    def __init__(self, user: str) -> None:
        super().__init__(user)
        self._firm = user[:4].encode()

    def login(self) -> bytes:
        return _message(_LOGIN, struct.pack("<4s4s10sB", b"0001", self._firm, b"secret", 0))

    def encode(self, request: Request) -> bytes:
        name = b"%d" % request.number
        if request.is_cancel:
            return _message(_CANCEL_ORDER, struct.pack("<20sB", name, 0))
        series, contracts, cents = as_option(request)
        chosen = cents * 100, b"%06d" % series, b"C", b"O"
        side = b"1" if request.is_buy else b"2"
        return _message(_NEW_ORDER, _ORDER.pack(name, side, contracts, _ORDER_BITFIELDS, *chosen))

    def update(self, form: str, numbers: range) -> bytes:
        """Bids and offers go round the series. Each moves the price that it replaces, and none trades."""
        kind, head, entry = FORMS[form]
        terms = self._firm, self._firm, b"M", time.time_ns(), b"P", b"R", len(numbers)
        body = head.pack(b"%d" % numbers[0], *terms)
        for number in numbers:
            lap, place = divmod(number, 2 * QUOTED_SERIES)
            series, is_offer = divmod(place, 2)
            price = 10_000 + 100 * (lap % 10) + 1_000 * is_offer
            body += entry.pack(b"%06d" % (series + 1), b"2" if is_offer else b"1", b"O", price, 10)
        return _message(kind, body)

    def tally(self, data: bytes, seen: Counter[str]) -> bytes:
        start, size, kinds = 0, len(data), bytearray()
        while size - start >= 10 and (end := start + 2 + data[start + 2] + 256 * data[start + 3]) <= size:
            if (kind := data[start + 4]) == _QUOTES_ANSWERED:
                results = data[start + 61 : end : 16]
                resting = results.count(b"A") + results.count(b"L")
                seen["acks"] += resting
                seen["refusals"] += not results or resting < len(results)
            elif kind != _CANCEL_REJECTED or data[start + 38] != _TOO_LATE:
                kinds.append(kind)
            start = end
        for kind in set(kinds):
            seen[_MEANINGS.get(kind, "refusals")] += kinds.count(kind)
        return data[start:]


def _message(kind: int, body: bytes) -> bytes:
    return struct.pack("<HHB5x", 0xBABA, 8 + len(body), kind) + body
