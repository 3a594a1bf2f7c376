import pytest

from venuesim.serving.vigil import WAIT_S, Vigil


class Loop:
    def __init__(self):
        self.now_s, self.ready = 100.0, []
        self.vigil = Vigil(self.ready.append, lambda: self.now_s)

    def turn_after(self, seconds):
        self.now_s += seconds
        self.vigil.after_turn(self.now_s)

    def seconds_until_it_sleeps(self):
        began_s = self.now_s
        while self.ready:
            self.now_s += WAIT_S / 100
            self.ready.pop()()
        return self.now_s - began_s


def test_turns_that_are_far_apart_cost_no_polling():
    loop = Loop()
    for _ in range(3):
        loop.turn_after(2 * WAIT_S)

        assert loop.ready == []


def test_after_turns_that_are_close_together_it_polls_once_for_a_moment():
    loop = Loop()
    for _ in range(3):
        loop.turn_after(WAIT_S / 2)

    assert len(loop.ready) == 1
    assert loop.seconds_until_it_sleeps() == pytest.approx(WAIT_S, rel=0.02)


def test_polling_does_not_count_as_work(monkeypatch):
    monkeypatch.setattr("time.thread_time", lambda: 1.0)
    loop = Loop()
    loop.turn_after(0)
    loop.turn_after(0)

    loop.seconds_until_it_sleeps()

    assert loop.vigil.working_s() == pytest.approx(1 - WAIT_S, abs=1e-9)
