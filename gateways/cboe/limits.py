"""A port's rate limits. All are off unless the login sets `messages_per_s`."""

from collections import deque
from collections.abc import Hashable

from exchange.clock import MILLISECOND_NS, SECOND_NS

IDENTICAL_PURGES_PER_S = 10
RESET_INTERVAL_MS = 100


class Allowance:
    """So many requests of a kind in any window of time. One that is turned away does not count."""

    def __init__(self, most: int, window_ns: int) -> None:
        self._most = most
        self._window_ns = window_ns
        self._taken: deque[tuple[int, Hashable]] = deque()
        self._counts: dict[Hashable, int] = {}

    def take(self, now_ns: int, kind: Hashable = None) -> bool:
        taken, counts = self._taken, self._counts
        while taken and taken[0][0] <= now_ns - self._window_ns:
            old = taken.popleft()[1]
            counts[old] -= 1
            if not counts[old]:
                del counts[old]
        if counts.get(kind, 0) >= self._most:
            return False
        counts[kind] = counts.get(kind, 0) + 1
        taken.append((now_ns, kind))
        return True


class RateLimits:
    def __init__(self, messages_per_s: int) -> None:
        self.messages = Allowance(messages_per_s, SECOND_NS)
        self.purges = Allowance(IDENTICAL_PURGES_PER_S, SECOND_NS)
        self.resets = Allowance(1, RESET_INTERVAL_MS * MILLISECOND_NS)
