"""The shell's flow control and limits, with FIX as the protocol."""

import pytest

from gateways.connection import READ_BYTES, WRITE_BYTES


def session_of(rig, login="CLIENT1"):
    return rig.board.sessions[f"sim-fix/{login}"]


def test_a_flooding_client_gets_a_bounded_share_of_each_turn(rig):
    flooder, other = rig.fix().logon(), rig.fix("CLIENT2").logon()
    flooder.ask_status_often("A", 2000)
    other.buy("B", 100, "10")

    rig.turn()

    other.expect("150=0")
    assert 2 < session_of(rig).next_in < READ_BYTES // 70
    assert [int(each["34"]) for each in flooder.skim(2000)] == list(range(2, 2002))


def test_a_long_resend_gets_a_bounded_share_of_each_turn(rig):
    client = rig.fix().logon()
    client.ask_status_often("A", 5000)
    client.skim(5000)
    client.send("2", "7=2|16=0")

    rig.turn()

    assert 0 < len(client.wire._received) < 2 * WRITE_BYTES
    assert len(client.skim(5000)) == 5000


def test_a_reader_that_lags_is_fed_everything_in_order(rig):
    client = rig.fix().logon()
    client.wire.stall()
    client.ask_status_often("A", 5000)
    rig.wait(20, step_s=1)

    client.wire.unstall()

    assert [(int(each["34"]), each.get("43")) for each in client.skim(5000)] == [
        (n, None) for n in range(2, 5002)
    ]


def test_a_reader_that_is_slow_but_moving_is_never_cut_off(make_rig):
    rig = make_rig({"logins.CLIENT1.stall_s": 2})
    client = rig.fix().logon(heartbeat_s=0)
    client.wire.stall()
    client.ask_status_often("A", 2000)

    for _ in range(10):
        rig.wait(1)
        del client.wire._unsent[:100]
    assert not client.wire.ended

    rig.wait(2.5)
    assert client.wire.ended


def test_a_client_that_asks_for_resends_and_reads_none_is_cut_off(rig, monkeypatch):
    monkeypatch.setattr("gateways.outbox.MAX_BACKLOGS", 10)
    client = rig.fix().logon()
    client.wire.stall()
    client.ask_status_often("A", 1000)

    for _ in range(11):
        client.send("2", "7=1|16=0")

    assert "it asks for more than it reads" in rig.notes()[-1]
    assert client.wire.ended


def test_at_the_limit_the_oldest_connection_without_a_login_makes_room(rig, monkeypatch):
    monkeypatch.setattr("gateways.connection.MAX_CONNECTIONS", 3)
    member, oldest = rig.fix().logon(), rig.fix()
    rig.wait(1)
    newer = rig.fix()

    newcomer = rig.fix("CLIENT2").logon()

    assert (oldest.wire.ended, newer.wire.ended) == (True, False)
    assert member.drain() == newcomer.drain() == []


def test_with_every_connection_logged_in_the_newcomer_is_turned_away(rig, monkeypatch):
    monkeypatch.setattr("gateways.connection.MAX_CONNECTIONS", 1)
    member = rig.fix().logon()

    assert rig.fix("CLIENT2").read() is None
    assert "already has 1 connections" in rig.notes()[-1]
    assert member.drain() == []


def test_a_client_that_never_hangs_up_is_dropped_soon_after_its_logout(rig):
    client = rig.fix().logon()
    client.send("5")
    rig.wait(1.9)
    assert len(rig.board.wires) == 1

    rig.wait(0.3)

    assert rig.board.wires == {}


def test_nothing_is_sent_before_the_journal_has_it(rig, monkeypatch):
    def disk_is_full(*_):
        raise OSError("full")

    client = rig.fix().logon()
    monkeypatch.setattr(rig.board.day.journal, "append", disk_is_full)
    client.buy("A", 100, "10")

    with pytest.raises(OSError, match="full"):
        rig.turn()
    assert not client.wire._received


@pytest.mark.parametrize("ending", ["next_day", "reset"])
def test_a_reader_that_lags_past_the_end_of_the_day_still_gets_all_of_it(rig, ending):
    client = rig.fix().logon()
    client.wire.stall()
    client.ask_status_often("A", 5000)
    client.send("2", "7=2|16=11")
    rig.settle()

    rig.board.submit(getattr(rig.board, ending))
    rig.settle()
    client.wire.unstall()

    assert [int(each["34"]) for each in client.skim(5011)] == [*range(2, 5002), *range(2, 12), 5002]
    rig.restart()
    assert rig.fix().logon().logon_reply[34] == "1"


def test_a_client_that_reads_nothing_is_cut_off_however_little_waits(rig):
    client = rig.ouch().login()
    client.wire.stall()
    client.buy(1, 100, 100_000)
    for _ in range(40):
        client.wire.send(b"\0\1R")
        rig.wait(1)

    assert client.wire.ended
    assert any("has read nothing for 30 s" in note for note in rig.notes())
