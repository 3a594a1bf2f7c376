import json
import os
import subprocess

import pytest
from click.testing import CliRunner

from exchange.commands import Kill, SetReferencePrices
from exchange.terms import Interest
from tests.support.journals import files_in
from tests.support.process import VENUESIM, run
from venuesim.cli import main


@pytest.fixture
def rig(rig):
    """A FIX buy at 15:00:00, an OUCH sale at 15:00:01, and a refusal and a heartbeat at 15:00:02."""
    rig.buyer = rig.fix().logon()
    rig.buyer.buy("FIRST", 100, "10.25")
    rig.wait(1)
    rig.ouch().login().sell(1, 40, 102_500)
    rig.wait(1)
    rig.buyer.buy("FIRST", 100, "10.25")
    rig.buyer.send("0")
    return rig


def journal(rig, *flags):
    rig.settle()
    return CliRunner().invoke(main, ["journal", "--data", str(rig.data), *flags], catch_exceptions=False)


def lines(rig, *flags):
    return [json.loads(line) for line in journal(rig, "--json", *flags).stdout.splitlines()]


def test_a_line_of_text_has_the_time_the_kind_the_session_the_number_and_the_words(rig):
    first, *_ = journal(rig, "--kind", "command", "--login", "CLIENT1").stdout.splitlines()

    assert " ".join(first.split()) == (
        "2026-12-21 15:00:00.000000 command sim-fix/CLIENT1 2 EnterOrder ref=FIRST venue=SIM "
        "identifier=CLTA symbol=AAPL side=buy quantity=100 price=10.25 time_in_force=day"
    )


def test_json_has_the_fields_by_name_and_the_bytes_as_they_were_sent(rig):
    sent = rig.buyer.expect("150=0").raw
    line = lines(rig, "--kind", "out", "--grep", "ExecutionReport")[0]

    assert line.pop("fields").items() >= {("ClOrdID", "FIRST"), ("Price", "10.25")}
    assert line == {
        "time": "2026-12-21T15:00:00.000000+00:00",
        "kind": "out",
        "port": "sim-fix",
        "login": "CLIENT1",
        "number": 2,
        "name": "ExecutionReport",
        "raw": sent.hex(),
    }


@pytest.mark.parametrize(
    ("flags", "key", "shown"),
    [
        ("", "kind", {"in", "out", "command", "note"}),
        ("--kind in --kind note", "kind", {"in", "note"}),
        ("--login CLNT01", "login", {"CLNT01"}),
        ("--login CLNT01 --login CLIENT1", "login", {"CLNT01", "CLIENT1"}),
        ("--port sim-ouch50", "port", {"sim-ouch50"}),
        ("--port sim-ouch50 --login CLIENT1", "login", set()),
        ("--grep clordid=first", "name", {"NewOrderSingle", "ExecutionReport"}),
        ("--login CLIENT1 --kind in", "name", {"Logon", "NewOrderSingle"}),
        ("--login CLIENT1 --kind in --heartbeats", "name", {"Logon", "NewOrderSingle", "Heartbeat"}),
        ("--kind command --since 2026-12-21T15:00:01", "number", {3, 4}),
        ("--kind command --until 2026-12-21T10:00:01-05:00", "number", {1, 2, 3}),
    ],
)
def test_filters_narrow_the_day(rig, flags, key, shown):
    assert {line[key] for line in lines(rig, *flags.split())} == shown


def test_a_refusal_is_explained(rig):
    assert "FIRST has already been used" in journal(rig, "--kind", "note").stdout


def test_what_staff_do_is_shown_with_decimal_prices(rig):
    rig.submit(Kill("SIM", ("CLTA",), Interest.BOTH, "staff"))
    rig.submit(
        SetReferencePrices("SIM", "IBM", {"away_bid": 1_500_000, "away_bid_size": 7, "last_sale": None})
    )

    assert [line["fields"] for line in lines(rig, "--kind", "command")[-2:]] == [
        {"venue": "SIM", "identifiers": ["CLTA"], "interest": "both", "by": "staff"},
        {"venue": "SIM", "symbol": "IBM", "away_bid": "1.50", "away_bid_size": 7, "last_sale": "cleared"},
    ]


def test_the_latest_day_is_shown_unless_another_is_named(rig):
    rig.board.submit(rig.board.next_day)

    assert lines(rig)[0]["fields"] == {"text": "day 2 opened"}
    assert lines(rig, "--day", "1", "--kind", "command")[-1]["name"] == "EndDay"
    assert "has no day 3: it has 1 to 2" in journal(rig, "--day", "3").stderr


def test_a_port_that_joined_during_the_day_is_decoded(rig):
    port = {"offset": 7, "protocol": "fix", "venue": "SIM"}
    rig.restart({"ports.late": port, "logins.CLIENT2.ports": ["sim-fix", "late"]})
    rig.fix("CLIENT2", port="late").logon()

    assert [line["name"] for line in lines(rig, "--port", "late", "--kind", "out")] == ["Logon"]


@pytest.mark.parametrize("flags", [(), ("--json",)])
def test_control_characters_from_a_client_stay_text(rig, flags):
    hostile = "\x1b[2J\nforged\r\x9b\x85\x7f"
    rig.buyer.buy(hostile, 100, "10", symbol=hostile)
    rig.fix(hostile).send("A", "98=0|108=30")
    rig.ouch("\x1b\n\x9b").wire.send(b"\0\x05+\x1b[2J")
    shown = journal(rig, *flags).stdout.split("\n")[:-1]

    assert any("forged" in line for line in shown)
    assert all(line.isprintable() and line.startswith(("2026-12-21", '{"time"')) for line in shown)


def test_a_character_that_the_terminal_lacks_is_escaped(rig):
    rig.buyer.buy("CAF\xc9", 100, "10")
    rig.settle()
    result = run("journal", "--data", rig.data, env=os.environ | {"PYTHONIOENCODING": "ascii"})

    assert (result.stderr, "ref=CAF\\xc9" in result.stdout) == ("", True)


def test_it_reads_up_to_a_torn_record_and_changes_nothing(rig):
    rig.settle()
    path = rig.data / "day-0001.journal"
    path.write_bytes(path.read_bytes()[:-1])
    before = files_in(rig.data)

    assert [line["number"] for line in lines(rig, "--kind", "command")] == [1, 2, 3]
    assert files_in(rig.data) == before


def test_it_prints_up_to_damage_and_then_says_so(rig):
    rig.settle()
    path = rig.data / "day-0001.journal"
    path.write_bytes(path.read_bytes().replace(b"11=FIRST", b"11=WRONG"))
    result = journal(rig)

    assert (result.exit_code, "Logon" in result.stdout, "is damaged" in result.stderr) == (1, True, True)


def test_a_journal_that_cannot_be_opened_is_one_line(rig):
    (rig.data / "day-0002.journal").mkdir()

    assert journal(rig).stderr.startswith(f"Error: cannot read {rig.data / 'day-0002.journal'}: ")


def test_a_wrong_folder_or_time_is_explained(rig, tmp_path):
    assert "holds no journal" in journal(rig, "--data", str(tmp_path / "nowhere")).stderr
    assert "is not a time such as" in journal(rig, "--since", "noon").stderr


@pytest.mark.parametrize("more_orders", [0, 200])
def test_it_ends_quietly_when_its_reader_has_gone_as_head_does(rig, more_orders):
    for number in range(more_orders):
        rig.buyer.buy(number, 100, "10")
    rig.settle()
    reading, writing = os.pipe()
    os.close(reading)
    command = [*VENUESIM, "journal", "--data", rig.data, "--kind", "command"]
    buffered = os.environ | {"PYTHONUNBUFFERED": ""}
    result = subprocess.run(
        command, stdout=writing, stderr=subprocess.PIPE, env=buffered, timeout=30, check=False
    )
    os.close(writing)

    assert result.stderr == b""
