"""Whenever a drop copy logs on, and whatever happens to the server, it gets each report once."""

import pytest

from tests.support.drop_client import columns, drop_copy


@pytest.fixture(autouse=True)
def one_record_a_turn(monkeypatch):
    monkeypatch.setattr("gateways.taps.SLICE_BYTES", 1)


def trade(rig, client, numbers):
    """Returns the ids and times that the order port gave."""
    told = []
    for number in numbers:
        client.buy(f"B{number}", 100, "10")
        client.sell(f"S{number}", 100, "10")
        told += client.drain()
        rig.clock.ns += 10**9
    return reports(told)


def reports(messages):
    return columns([each for each in messages if each[35] == "8"], 11, 37, 17, 150, 60)


def test_until_its_first_logon_it_is_told_nothing_and_taps_nothing(rig):
    trade(rig, rig.fix().logon(), range(2))

    assert rig.board.sequencer.taps == []
    assert rig.board.sessions["sim-drop/CLTADC"].next_number == 1


def test_the_first_logon_brings_the_day_so_far_and_then_the_rest(rig):
    client = rig.fix().logon()
    told = trade(rig, client, range(6))
    copy = drop_copy(rig).logon()
    told += trade(rig, client, range(6, 9))
    rig.settle()

    assert len(told) == 36
    assert reports(copy.drain()) == told


def test_what_happens_while_it_is_away_is_resent(rig):
    client, copy = rig.fix().logon(), drop_copy(rig).logon()
    copy.logout()
    told = trade(rig, client, range(2))

    again = copy.recover()
    assert reports(again) == told
    assert {each[43] for each in again} == {"Y"}


@pytest.mark.parametrize("snapshot", [False, True])
@pytest.mark.parametrize(("turns", "is_midway"), [(0, False), (4, True), (6, True), (40, False)])
def test_a_crash_at_any_point_of_catching_up_loses_nothing_and_repeats_nothing(
    rig, turns, is_midway, snapshot
):
    client = rig.fix().logon()
    told = trade(rig, client, range(12))
    copy = drop_copy(rig).logon()
    for _ in range(turns):
        rig.turn()
    assert (0 < rig.board.sessions["sim-drop/CLTADC"].next_number - 2 < len(told)) == is_midway

    rig.restart(snapshot=snapshot)
    told += trade(rig, client.connect().logon(), [12])
    rig.restart()

    assert reports(copy.recover()) == told


def test_after_a_restart_it_copies_the_cancels_of_whoever_was_connected(make_rig, monkeypatch):
    rig = make_rig({"logins.CLIENT1.cancel_on_disconnect": True})
    client, copy = rig.fix().logon(), drop_copy(rig).logon()
    client.buy("A", 100, "10")
    rig.settle()
    # One that had caught up needs no rerun.
    monkeypatch.setattr("gateways.taps.Rerun", None)
    rig.restart()

    assert columns(copy.recover(), 11, 150) == [("A", "0"), ("A", "4")]


def test_it_copies_the_end_of_the_day_and_is_idle_again_on_the_next(rig):
    client, copy = rig.fix().logon(), drop_copy(rig).logon()
    client.buy("OLD", 100, "10")
    copy.expect("11=OLD|150=0")
    rig.board.submit(rig.board.next_day)
    copy.expect("11=OLD|150=C")
    copy.expect("35=5", "the day has ended")
    told = trade(rig, rig.fix().logon(), [1])
    assert rig.board.sequencer.taps == []

    copy = drop_copy(rig).logon()
    rig.settle()
    assert reports(copy.drain()) == told


def test_a_day_that_this_release_cannot_repeat_is_owned_up_to(rig, monkeypatch):
    client = rig.fix().logon()
    trade(rig, client, [1])
    monkeypatch.setattr("exchange.rules.order_limits.MAX_QUANTITY", 50)
    copy = drop_copy(rig).logon()
    copy.expect("35=5", "a part of the day cannot be copied")
    client.buy("LATER", 50, "10")
    rig.settle()

    assert columns(copy.recover(), 11) == [("LATER",)]
    assert any("other results in this release" in note for note in rig.notes())
