"""An HDR histogram. The `hdrhistogram` package would need a compiler on ARM Linux and on Intel Macs."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable
from fractions import Fraction
from itertools import accumulate
from math import ceil

_BITS = 11  # of a value that its bucket keeps, which makes three significant digits


class Histogram:
    """Of whole numbers from 0. A percentile is never too low, and under 0.1% too high."""

    def __init__(self, parts: Iterable["Histogram"] = ()) -> None:
        self.counts: Counter[int] = Counter()  # by each bucket's highest value
        self.highest = 0
        for part in parts:
            self.counts.update(part.counts)
            self.highest = max(self.highest, part.highest)

    def record(self, value: int) -> None:
        self.counts[value | (1 << (value >> _BITS).bit_length()) - 1] += 1
        if value > self.highest:
            self.highest = value

    def percentiles(self, *percents: float) -> list[int]:
        """For each, the least value that so many are at or below. Something must have been recorded."""
        buckets = sorted(self.counts)
        so_far = list(accumulate(self.counts[bucket] for bucket in buckets))
        # As a float, 99.9% of 1,000 is just above 999.
        ranks = (ceil(Fraction(str(percent)) * so_far[-1] / 100) for percent in percents)
        return [min(buckets[bisect_left(so_far, rank)], self.highest) for rank in ranks]
