from random import Random

import pytest

from venuesim.load.histogram import Histogram


def histogram_of(values):
    histogram = Histogram()
    for value in values:
        histogram.record(value)
    return histogram


def test_small_values_are_exact():
    assert histogram_of(range(1, 1001)).percentiles(50, 99, 99.9, 100) == [500, 990, 999, 1000]


@pytest.mark.parametrize("seed", range(3))
def test_a_percentile_is_never_too_low_and_under_a_thousandth_too_high(seed):
    random = Random(seed)
    values = [int(10 ** random.uniform(0, 11)) for _ in range(10_000)]
    merged = Histogram([histogram_of(values[:3000]), histogram_of(values[3000:])])

    found = merged.percentiles(50, 90, 99, 99.99, 100)

    exact = [sorted(values)[rank - 1] for rank in (5000, 9000, 9900, 9999, 10_000)]
    assert all(true <= each <= true * 1.001 for each, true in zip(found, exact, strict=True))
