"""Nasdaq's protocols tell the time as nanoseconds since midnight in New York."""

from functools import lru_cache

from exchange.clock import SECOND_NS, in_new_york


@lru_cache(maxsize=1)
def since_midnight_ns(time_ns: int) -> int:
    seconds, fraction_ns = divmod(time_ns, SECOND_NS)
    return _since_midnight_s(seconds) * SECOND_NS + fraction_ns


@lru_cache(maxsize=1)
def _since_midnight_s(seconds: int) -> int:
    local = in_new_york(seconds * SECOND_NS)
    return local.hour * 3600 + local.minute * 60 + local.second
