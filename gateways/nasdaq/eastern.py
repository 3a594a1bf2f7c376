"""Nasdaq's protocols tell the time as nanoseconds since midnight in New York."""

from exchange.clock import SECOND_NS, in_new_york


class _Second:
    """The second that was last asked about, which is nearly always the next one's too."""

    def __init__(self) -> None:
        self.start_ns = self.end_ns = self.midnight_ns = 0


_LAST = _Second()


def since_midnight_ns(time_ns: int) -> int:
    """As a clock on the wall tells it, even on the days that the clocks change."""
    if not _LAST.start_ns <= time_ns < _LAST.end_ns:
        local, start_ns = in_new_york(time_ns), time_ns - time_ns % SECOND_NS
        _LAST.start_ns, _LAST.end_ns = start_ns, start_ns + SECOND_NS
        _LAST.midnight_ns = start_ns - (local.hour * 3600 + local.minute * 60 + local.second) * SECOND_NS
    return time_ns - _LAST.midnight_ns
