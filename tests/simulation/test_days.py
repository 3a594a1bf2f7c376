import os

import pytest

from tests.simulation.day import Day
from tests.support.journals import files_in


@pytest.mark.parametrize("seed", [1, 2, 3, 4])
def test_firms_and_the_exchange_agree_after_cuts_crashes_and_torn_writes(tmp_path, seed):
    day = Day(tmp_path, seed).run(3000)

    assert day.befell["cut"]
    assert list(day.rig.data.glob("*.torn-*"))
    assert [firm.name for firm in day.firms if not firm.heard["fill"] + firm.heard["quoted"]] == []


def test_a_seed_gives_the_same_journal_byte_for_byte(tmp_path):
    first, second = (Day(tmp_path / name, 5).run(1000) for name in "ab")

    assert files_in(first.rig.data) == files_in(second.rig.data)


class ForgetfulDay(Day):
    """Its exchange loses a turn of which it has told its firms."""

    def crash(self):
        self.trade()
        self.recover()
        journal, size = self.rig.board.day.journal, self.rig.board.day.journal.size
        for firm in self.firms:
            firm.trade()
        self.recover()
        for firm in self.firms:
            firm.lose_the_exchange(keeps=1)
        os.truncate(journal.path, size)
        self.rig.start()

    tear = crash


def test_an_exchange_that_forgets_what_it_said_fails_with_the_seed(tmp_path):
    with pytest.raises(AssertionError, match='make simulate ARGS="--seed 6 --steps 3000"'):
        ForgetfulDay(tmp_path, 6).run(3000)


def test_a_replay_that_skips_a_message_fails(tmp_path, monkeypatch):
    day = Day(tmp_path, 7)
    core = next(firm.core for firm in day.firms if firm.port == "sim-ouch50")
    monkeypatch.setattr(core, "replay_from", lambda: 0)

    with pytest.raises(AssertionError, match=r"open, and the book|bought more than they sold"):
        day.run(6000)
