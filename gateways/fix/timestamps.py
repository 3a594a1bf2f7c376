"""FIX's UTCTimestamp. Both directions remember the last times, because most messages share them."""

from datetime import UTC, date, datetime
from functools import lru_cache

_EPOCH_DAY = date(1970, 1, 1).toordinal()


class Stamp:
    """The last millisecond that one clock was written at."""

    def __init__(self) -> None:
        self._milliseconds, self._text = -1, b""

    def at(self, time_ns: int) -> bytes:
        milliseconds = time_ns // 1_000_000
        if milliseconds != self._milliseconds:
            self._milliseconds, self._text = milliseconds, write(time_ns)
        return self._text


@lru_cache(maxsize=2)
def write(time_ns: int) -> bytes:
    seconds, milliseconds = divmod(time_ns // 1_000_000, 1000)
    return b"%b.%03d" % (_write_second(seconds), milliseconds)


def read_s(stamp: bytes) -> float:
    """The stamp must have passed its format check."""
    return _read_second(stamp[:17]) + float(stamp[17:] or 0)


@lru_cache(maxsize=2)
def _write_second(seconds: int) -> bytes:
    return f"{datetime.fromtimestamp(seconds, UTC):%Y%m%d-%H:%M:%S}".encode()


@lru_cache(maxsize=64)
def _read_second(stamp: bytes) -> int:
    # Counted from the first of the month, so that 30 February is far from now and not an exception.
    days = date(int(stamp[:4]) or 1, int(stamp[4:6]), 1).toordinal() + int(stamp[6:8]) - 1 - _EPOCH_DAY
    return ((days * 24 + int(stamp[9:11])) * 60 + int(stamp[12:14])) * 60 + int(stamp[15:17])
