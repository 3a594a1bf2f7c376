"""The benchmark of an idle market."""

from pathlib import Path

import pytest

from bench import idle


@pytest.mark.skipif(not Path("/proc/self/stat").exists(), reason="it reads CPU time from /proc")
def test_it_sees_the_journal_of_a_live_market_grow():
    assert idle.measure("--liquidity", 1).megabytes_an_hour > 0


def test_five_percent_of_a_core_misses_the_target():
    costs = {"Quiet": idle.Cost(4.9, 0), "Busy": idle.Cost(5, 0)}

    assert idle.missed(costs) == ["idle, busy: 5.0% of a core, and the target is under 5%"]
