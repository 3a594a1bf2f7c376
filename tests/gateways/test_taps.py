"""A tap that joins late sees the same day as one that was there from the start."""

import pytest

from exchange.commands import EnterOrder
from gateways.taps import Tap
from tests.support.journals import SMALL


class Recorder(Tap):
    def __init__(self):
        self.names, self.sequences, self.gaps = [], [], []

    def see(self, floor, command, events):
        self.sequences.append(floor.sequence)
        if isinstance(command, EnterOrder):
            self.names.append((command.ref, len(events)))

    def caught_up(self, floor, gap):
        self.gaps.append(gap)


@pytest.fixture
def rig(make_rig, monkeypatch):
    monkeypatch.setattr("gateways.taps.SLICE_BYTES", 1)
    return make_rig(SMALL)


def trade(client, number):
    client.buy(f"B{number}", 500, "10")
    client.sell(f"S{number}", 500, "10")


def test_a_late_tap_sees_each_command_once_though_trading_goes_on(rig):
    client, tap = rig.fix().logon(), Recorder()
    for number in range(10):
        trade(client, number)
        rig.settle()
    rig.board.submit(lambda: rig.board.tap(tap, from_the_start=True))
    rig.turn()
    rig.turn()
    assert not tap.gaps
    for number in range(10, 40):
        trade(client, number)
        rig.turn()

    assert tap.gaps == [None]
    assert tap.sequences == list(range(1, rig.board.floor.sequence + 1))
    assert tap.names == [each for n in range(40) for each in ((f"B{n}", 1), (f"S{n}", 3))]


def test_a_day_that_reruns_differently_is_reported_and_the_tap_goes_live(rig, monkeypatch):
    client, tap = rig.fix().logon(), Recorder()
    trade(client, 0)
    rig.settle()
    monkeypatch.setattr("exchange.rules.order_limits.MAX_QUANTITY", 100)
    rig.board.submit(lambda: rig.board.tap(tap, from_the_start=True))
    rig.settle()
    client.buy("LATER", 100, "10")
    rig.settle()

    assert "give other results in this release" in tap.gaps[0]
    assert tap.names[-1] == ("LATER", 1)


@pytest.mark.parametrize("ending", ["untap", "next_day"])
def test_a_tap_ends_when_it_is_removed_or_with_the_day(rig, ending):
    tap = Recorder()
    rig.board.tap(tap)
    rig.board.submit((lambda: rig.board.untap(tap)) if ending == "untap" else rig.board.next_day)
    rig.settle()
    trade(rig.fix().logon(), 0)
    rig.settle()

    assert tap.names == []
