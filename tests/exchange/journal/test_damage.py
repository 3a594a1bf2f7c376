"""What a start makes of a journal or a snapshot that is not as it was written."""

import pytest

from exchange.commands import MassCancel
from exchange.journal.entries import Commands
from exchange.journal.file import JournalFile
from exchange.journal.folder import DataFolder
from tests.support.journals import FIRST_LINE, SMALL, files_in, open_orders, record_starts, state
from venuesim.serving.startup import StartError, open_day


@pytest.fixture
def rig(make_rig):
    """The last two records of its journal hold the orders A and B."""
    rig = make_rig(SMALL)
    client = rig.fix().logon()
    for name in "AB":
        client.buy(name, 100, "10")
        client.expect("150=0")
    return rig


@pytest.fixture
def journal(rig):
    return rig.data / "day-0001.journal"


def start(rig):
    """The names of the open orders."""
    day = open_day(DataFolder(rig.data), rig.config.market, rig.clock.ns, fresh=False)
    return [order.ref for order in day.engine.floor.venues["SIM"].books["AAPL"]]


def flipped(data, at):
    return data[:at] + bytes([data[at] ^ 1 << at % 8]) + data[at + 1 :]


def refusal(rig):
    before = files_in(rig.data)
    with pytest.raises(StartError, match=r"day-0001\.journal.*untouched.*--fresh") as caught:
        start(rig)
    assert files_in(rig.data) == before
    return str(caught.value)


@pytest.mark.parametrize(
    "tear",
    [lambda data, at: data[:at], lambda data, at: data[:at].ljust(len(data) + 50, b"\0"), flipped],
    ids=["cut short", "ends in zeros", "one bit"],
)
def test_a_last_record_torn_at_any_byte_is_set_aside(rig, journal, tear):
    whole = journal.read_bytes()
    last = record_starts(whole)[-1]
    for at in range(last + 1, len(whole)):
        journal.write_bytes(torn := tear(whole, at))

        assert start(rig) == ["A"], at
        assert files_in(rig.data) == {journal.name: whole[:last], "day-0001.torn-1": torn[last:]}
        (rig.data / "day-0001.torn-1").unlink()


@pytest.mark.parametrize("snapshot", [False, True])
def test_the_order_in_a_torn_record_is_asked_for_again_and_trading_goes_on(rig, journal, snapshot):
    rig.restart(snapshot=snapshot)
    journal.write_bytes(journal.read_bytes()[:-1])
    rig.restart()
    client = rig.fix()
    client.next_out = 4
    client.logon().expect("35=2|7=3")
    client.send("D", f"43=Y|122={client.now()}|" + client.order_text("B", 1, 100, "10"), number=3)
    client.expect("11=B|150=0")
    rig.restart()

    assert open_orders(rig) == [("A", 100), ("B", 100)]


@pytest.mark.parametrize("snapshot", [False, True])
def test_damage_at_any_earlier_byte_stops_the_start_and_changes_no_file(rig, journal, snapshot):
    rig.restart(snapshot=snapshot)
    whole = journal.read_bytes()
    starts = record_starts(whole)
    for at in range(starts[-1]):
        journal.write_bytes(flipped(whole, at))
        message = refusal(rig)

        if at >= len(FIRST_LINE):
            assert f"the record at byte {max(each for each in starts if each <= at)} fails" in message


def test_damage_that_runs_into_the_last_record_is_not_taken_for_a_tear(rig, journal):
    whole = journal.read_bytes()
    *_, a, b = record_starts(whole)
    journal.write_bytes(whole[: b - 8] + b"x" * 16 + whole[b + 8 :])

    assert f"the record at byte {a} fails" in refusal(rig)


@pytest.mark.parametrize("kept", [0, 5, len(FIRST_LINE), 100])
def test_a_journal_without_its_opening_is_not_taken_for_a_new_day(rig, journal, kept):
    journal.write_bytes(journal.read_bytes()[:kept])

    assert "is damaged" in refusal(rig)


@pytest.mark.parametrize("copies", [0, 2])
def test_a_missing_or_repeated_record_of_commands_stops_the_start(rig, journal, copies):
    whole = journal.read_bytes()
    *_, a, b = record_starts(whole)
    journal.write_bytes(whole[:a] + whole[a:b] * copies + whole[b:])

    assert "starts at command" in refusal(rig)


def test_another_format_is_named(rig, journal):
    journal.write_bytes(journal.read_bytes().replace(b"journal 1\n", b"journal 2\n"))

    assert "has format 2 and this release reads format 1" in refusal(rig)


def test_a_snapshot_shows_that_records_have_been_lost(rig, journal):
    rig.restart(snapshot=True)
    whole = journal.read_bytes()
    journal.write_bytes(whole[: record_starts(whole)[-2]])

    assert f"once had {len(whole)}" in refusal(rig)
    (rig.data / "day-0001.snapshot").unlink()
    assert start(rig) == []


def test_a_damaged_snapshot_costs_only_a_replay(rig):
    before = state(rig)
    rig.restart(snapshot=True)
    path = rig.data / "day-0001.snapshot"
    whole = path.read_bytes()
    for at in range(0, len(whole), 37):
        for damaged in (whole[:at], flipped(whole, at)):
            path.write_bytes(damaged)
            rig.restart()

            assert state(rig) == before


def test_the_snapshot_of_another_day_is_not_used(rig, make_rig):
    other = make_rig(SMALL)
    other.wait(1)
    other.board.submit(other.board.reset)
    other.settle()
    other.restart(snapshot=True)
    (other.data / "day-0001.snapshot").rename(rig.data / "day-0001.snapshot")

    assert start(rig) == ["A", "B"]


@pytest.fixture
def change_a_rule(monkeypatch):
    return lambda: monkeypatch.setattr("exchange.rules.order_limits.MAX_QUANTITY", 99)


def test_a_replay_that_differs_from_what_clients_were_told_stops_the_start(rig, change_a_rule):
    change_a_rule()

    assert "other results than clients were told" in refusal(rig)


def test_a_snapshot_lets_a_release_with_another_rule_resume(rig, change_a_rule):
    rig.restart(snapshot=True)
    change_a_rule()

    assert start(rig) == ["A", "B"]


def test_a_record_with_a_true_checksum_that_makes_no_sense_stops_the_start_and_changes_nothing(rig, journal):
    day, at = rig.board.day, rig.board.day.journal.size
    stray = MassCancel("sim-fix/CLIENT1", identifier="CLTA", venue="NOWHERE")
    day.journal.append([Commands(day.engine.floor.sequence + 1, [stray], 0)], rig.clock.ns)
    before = files_in(rig.data)

    with pytest.raises(StartError, match=f"a record at byte {at} that makes no sense.*NOWHERE"):
        start(rig)
    assert files_in(rig.data) == before


def test_a_journal_whose_first_record_is_empty_stops_the_start(rig, journal):
    journal.write_bytes(FIRST_LINE)
    JournalFile(journal, fsync=False).append([], rig.clock.ns)

    with pytest.raises(StartError, match="does not begin with the opening"):
        start(rig)
