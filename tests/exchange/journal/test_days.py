"""Snapshots while running, the change of day, the archive, and the order of writing and sending."""

import errno
import os

import pytest

from exchange.commands import Kill
from exchange.journal.file import JournalError
from exchange.journal.folder import DataFolder
from exchange.terms import Interest
from tests.support.journals import SMALL, files_in, open_orders, state


def in_turn(rig, action):
    rig.board.submit(action)
    rig.settle()


def fail(*_):
    raise OSError(errno.EIO, "Input/output error")


def test_a_running_exchange_writes_snapshots_and_resumes_from_the_last(make_rig, monkeypatch):
    monkeypatch.setattr("exchange.journal.day.SNAPSHOT_EVERY_BYTES", 2000)
    monkeypatch.setattr("exchange.journal.day.SNAPSHOT_EVERY_COMMANDS", 3)
    monkeypatch.setattr("exchange.journal.day.EACH_ORDER_COMMANDS", 0)
    rig = make_rig(SMALL)
    client = rig.fix().logon()
    for number in range(200):
        client.buy(f"N{number}", 500 if number == 0 else 100, "10")
        client.expect("150=0")
    before = state(rig)
    # The first order would now be refused, so only a snapshot can bring it back.
    monkeypatch.setattr("exchange.rules.order_limits.MAX_QUANTITY", 100)
    rig.restart()

    assert state(rig) == before


def test_a_deep_book_puts_off_the_snapshot_by_ten_commands_for_each_order(make_rig, monkeypatch):
    monkeypatch.setattr("exchange.journal.day.SNAPSHOT_EVERY_BYTES", 1)
    monkeypatch.setattr("exchange.journal.day.SNAPSHOT_EVERY_COMMANDS", 10)
    rig = make_rig(SMALL)
    client, taken = rig.fix().logon(), []
    for number in range(60):
        client.buy(f"N{number}", 100, "10", "59=0" if number < 5 else "59=3")
        rig.settle()
        taken.append((rig.data / "day-0001.snapshot").exists())

    # The day's start is the first command.
    assert taken.index(True) + 2 == 50


def test_what_was_queued_at_a_crash_never_happened(rig):
    client = rig.fix().logon()
    client.buy("A", 100, "10")
    rig.restart()

    assert open_orders(rig) == []
    client.connect().logon().expect("35=2|7=2")


@pytest.mark.parametrize("snapshot", [False, True])
def test_a_crash_counts_as_a_disconnect(make_rig, snapshot):
    rig = make_rig({"logins.CLIENT1.cancel_on_disconnect": True})
    for login in ("CLIENT1", "CLIENT2"):
        rig.fix(login).logon().buy(login, 100, "10")
    rig.settle()
    rig.restart(snapshot=snapshot)

    assert open_orders(rig) == [("CLIENT2", 100)]


@pytest.mark.parametrize("snapshot", [False, True])
@pytest.mark.parametrize("next_outbound", [2, 50])
def test_numbers_that_staff_set_survive_a_restart(rig, snapshot, next_outbound):
    client = rig.fix().logon()
    for name in "ABC":
        client.buy(name, 100, "10")
    client.drain()
    client.logout()
    in_turn(rig, lambda: rig.board.sessions["sim-fix/CLIENT1"].set_numbers(70, next_outbound))
    before = state(rig)
    rig.restart(snapshot=snapshot)

    assert state(rig) == before
    client.next_out = 70
    assert client.connect().logon().logon_reply[34] == str(next_outbound)


def test_a_crash_between_two_days_opens_the_second(rig, monkeypatch):
    rig.fix().logon().buy("A", 100, "10")
    rig.submit(Kill("SIM", ("CLTB",), Interest.ORDERS, "staff"))
    with monkeypatch.context() as patch:
        patch.setattr("exchange.journal.day.write_whole", fail)
        with pytest.raises(OSError, match="Input/output"):
            in_turn(rig, rig.board.next_day)
    (rig.data / "day-0002.draft").write_bytes(b"venuesim jour")
    rig.restart()

    assert sorted(files_in(rig.data)) == ["day-0001.journal", "day-0002.journal"]
    assert open_orders(rig) == []
    blocked = rig.fix("CLIENT2").logon()
    blocked.buy("A", 100, "10")
    blocked.expect("34=2|150=8")
    client = rig.fix().logon()
    client.buy("A", 100, "10")
    client.expect("34=2|150=0|37=2")


def test_each_reset_has_an_archive_of_its_own_even_within_a_second(rig):
    rig.fix().logon().buy("A", 100, "10")
    for action in (rig.board.next_day, rig.board.reset, rig.board.reset):
        in_turn(rig, action)
    rig.restart()

    assert {each.name: sorted(files_in(each)) for each in (rig.data / "archive").iterdir()} == {
        "20261221-150000": ["day-0001.journal", "day-0002.journal"],
        "20261221-150000-2": ["day-0001.journal"],
    }
    assert state(rig)["numbers"] == (1, 1, 0, 0)


def test_with_fsync_nothing_is_sent_until_the_disk_has_it(make_rig, monkeypatch):
    rig = make_rig({"server.fsync": True})
    client = rig.fix().logon()
    client.buy("A", 100, "10")
    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", fail)
        with pytest.raises(JournalError, match=r"cannot write .*day-0001\.journal: Input/output error"):
            rig.turn()

    assert not client.wire.has_data()
    rig.restart()
    assert open_orders(rig) == []


def test_no_password_enters_the_data_folder(make_rig):
    rig = make_rig({"logins.CLIENT3.password": "hunter2", "logins.CLNT01.password": "secret"})
    rig.fix("CLIENT3").logon("554=hunter2")
    rig.ouch().login()
    rig.restart(snapshot=True)
    written = b"".join(files_in(rig.data).values())

    assert [word in written for word in (b"554=", b"hunter2", b"secret")] == [True, False, False]


def test_a_file_cannot_be_the_data_folder(tmp_path):
    (tmp_path / "file").touch()

    with pytest.raises(JournalError, match=r"cannot use .*file as the data folder"):
        DataFolder(tmp_path / "file").lock()
