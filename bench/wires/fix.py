"""FIX 4.2, to SIM."""

import re
import time
from collections import Counter
from functools import lru_cache

from bench.wires.wire import Wire
from bench.workload import Request

_MARKS = re.compile(rb"\x01(150=.|35=[A35j])(?=\x01)")
_MEANINGS = {b"35=A": "logins", b"150=0": "acks", b"150=1": "fills", b"150=2": "fills", b"150=4": "cancels"}
_CHECKSUM = b"\x0110="


class Fix(Wire):
    def __init__(self, user: str = "CLIENT1") -> None:
        super().__init__(user)
        self._sent, self._born = 1, _stamp(int(time.time()))

    def login(self) -> bytes:
        return self.fresh(self._message("A", 1, "98=0|108=300|"))

    def encode(self, request: Request) -> bytes:
        number, symbol, is_buy, shares, cents, is_cancel = request
        self._sent += 1
        order = f"55={symbol}|54={2 - is_buy}|38={shares}|60={self._born}|"
        if is_cancel:
            return self._message("F", self._sent, f"11=X{number}|41=N{number}|{order}")
        price = f"{cents // 100}.{cents % 100:02}"
        return self._message("D", self._sent, f"11=N{number}|21=1|{order}40=2|44={price}|59=0|")

    def fresh(self, messages: bytes) -> bytes:
        """Each gets a new SendingTime, which moves every CheckSum by the same amount."""
        old, new = (f"\x0152={each}".encode() for each in (self._born, _stamp(int(time.time()))))
        moved = _checksums_moved_by(sum(new) - sum(old))
        first, *rest = messages.replace(old, new).split(_CHECKSUM)
        return _CHECKSUM.join([first, *[moved[each[:3]] + each[3:] for each in rest]])

    def tally(self, data: bytes, seen: Counter[str]) -> bytes:
        end = data.rfind(_CHECKSUM) + 1
        for mark, count in Counter(_MARKS.findall(data, 0, end)).items():
            seen[_MEANINGS.get(mark, "refusals")] += count
        return data[end:]

    def _message(self, kind: str, number: int, fields: str) -> bytes:
        body = f"35={kind}|49={self.user}|56=SIM|34={number}|52={self._born}|{fields}"
        message = f"8=FIX.4.2|9={len(body)}|{body}".replace("|", "\x01").encode()
        return b"%b10=%03d\x01" % (message, sum(message) % 256)


@lru_cache(maxsize=1)
def _stamp(seconds: int) -> str:
    return time.strftime("%Y%m%d-%H:%M:%S.000", time.gmtime(seconds))


@lru_cache
def _checksums_moved_by(change: int) -> dict[bytes, bytes]:
    return {b"%03d" % each: b"%03d" % ((each + change) % 256) for each in range(256)}
