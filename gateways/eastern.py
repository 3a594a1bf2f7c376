"""Nasdaq's protocols tell the time as nanoseconds since midnight in New York."""

from datetime import datetime
from functools import lru_cache
from zoneinfo import ZoneInfo

_NEW_YORK = ZoneInfo("America/New_York")
_SECOND_NS = 1_000_000_000


@lru_cache(maxsize=1)
def since_midnight_ns(time_ns: int) -> int:
    seconds, fraction_ns = divmod(time_ns, _SECOND_NS)
    return _since_midnight_s(seconds) * _SECOND_NS + fraction_ns


@lru_cache(maxsize=1)
def _since_midnight_s(seconds: int) -> int:
    local = datetime.fromtimestamp(seconds, _NEW_YORK)
    return local.hour * 3600 + local.minute * 60 + local.second
