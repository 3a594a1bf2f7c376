"""Totals over a rolling window of time."""

from bisect import bisect_right
from collections.abc import Sequence

from msgspec import Struct


class Window(Struct):
    times_ns: list[int] = []
    amounts: list[list[int]] = []
    totals: list[int] = []

    def add(self, now_ns: int, length_ns: int, *amounts: int) -> list[int]:
        """Count these amounts, forget what is as old as the window, and return each one's total."""
        stale = bisect_right(self.times_ns, now_ns - length_ns)
        totals = _sum(self.totals or [0] * len(amounts), amounts)
        for old in self.amounts[:stale]:
            totals = _sum(totals, old, sign=-1)
        del self.times_ns[:stale], self.amounts[:stale]
        # A turn has one time, so a flood adds an entry for each turn and not for each order.
        if self.times_ns and self.times_ns[-1] >= now_ns:
            self.amounts[-1] = _sum(self.amounts[-1], amounts)
        else:
            self.times_ns.append(now_ns)
            self.amounts.append(list(amounts))
        self.totals = totals
        return totals


def _sum(left: Sequence[int], right: Sequence[int], sign: int = 1) -> list[int]:
    return [a + sign * b for a, b in zip(left, right, strict=True)]
