"""A snapshot is written over many turns, and holds the state of its first."""

import pytest
from structlog.testing import capture_logs

from tests.support.journals import SMALL, files_in, record_starts, state


@pytest.fixture
def rig(make_rig, monkeypatch):
    """With a past of many pages, the first of whose orders only a snapshot can bring back."""
    monkeypatch.setattr("exchange.journal.pages.PAGE_BYTES", 1000)
    rig = make_rig(SMALL)
    rig.client = rig.fix().logon()
    rig.client.buy("FIRST", 500, "10")
    for number in range(100):
        finish_an_order(rig, f"A{number}")
    return rig


def finish_an_order(rig, name):
    rig.client.buy(name, 100, "10", "59=3")
    rig.client.drain()


def begin_snapshot(rig):
    assert rig.board.day.advance_snapshot(rig.clock.ns)


def restart_without_a_whole_replay(rig, monkeypatch):
    monkeypatch.setattr("exchange.rules.order_limits.MAX_QUANTITY", 100)
    rig.restart()


def test_orders_are_answered_while_it_is_written_and_a_restart_has_each_once(rig, monkeypatch):
    begin_snapshot(rig)
    meanwhile = 0
    while not (rig.data / "day-0001.snapshot").exists():
        sequence = rig.board.floor.sequence
        rig.client.buy(f"B{meanwhile}", 100, "10", "59=3")
        rig.board.turn()
        assert rig.board.floor.sequence == sequence + 1
        meanwhile += 1
    before, transcript = state(rig), list(rig.board.day.transcripts["sim-fix/CLIENT1"])

    restart_without_a_whole_replay(rig, monkeypatch)

    assert meanwhile > 10
    assert state(rig) == before
    assert list(rig.board.day.transcripts["sim-fix/CLIENT1"]) == transcript


def test_an_idle_server_finishes_it(rig):
    begin_snapshot(rig)
    rig.board.turn()
    rig.settle()

    assert sorted(files_in(rig.data)) == ["day-0001.journal", "day-0001.snapshot"]


def test_a_crash_meanwhile_leaves_the_one_before(rig, monkeypatch):
    rig.board.day.write_snapshot(rig.clock.ns)
    finish_an_order(rig, "LATER")
    before = state(rig)
    begin_snapshot(rig)

    restart_without_a_whole_replay(rig, monkeypatch)

    assert state(rig) == before


def test_a_clean_stop_meanwhile_stores_the_latest_state(rig, monkeypatch):
    begin_snapshot(rig)
    rig.client.buy("LARGE", 500, "10")
    rig.board.turn()
    rig.board.day.write_snapshot(rig.clock.ns)
    before = state(rig)

    restart_without_a_whole_replay(rig, monkeypatch)

    assert state(rig) == before


@pytest.mark.parametrize(("change", "left"), [("next_day", 2), ("reset", 1)])
def test_a_change_of_day_meanwhile_leaves_no_draft(rig, change, left):
    begin_snapshot(rig)
    rig.board.submit(getattr(rig.board, change))
    rig.settle()

    assert [path.suffix for path in rig.data.glob("day-*")] == [".journal"] * left


def test_one_that_has_lost_its_last_pages_is_not_used(rig):
    before = state(rig)
    rig.board.day.write_snapshot(rig.clock.ns)
    path = rig.data / "day-0001.snapshot"
    whole = path.read_bytes()
    path.write_bytes(whole[: record_starts(whole)[-1]])

    with capture_logs() as logs:
        rig.restart()

    assert any("snapshot is damaged" in each["event"] for each in logs)
    assert state(rig) == before
