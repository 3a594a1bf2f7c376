"""Every kind of message that we send, held to QuickFIX's dictionaries."""

import pytest

from exchange.commands import SetHalt
from tests.support.fix_client import fields
from tests.support.fix_samples import PARTIES
from tests.support.fix_spec import spec

# Each version's clients may send the other's tags, and must not get them back.
REPEATED = f"1=ACC|59=0|18=1 6|110=10|111=0|47=A|76=BRK|109=C1|526=S1|528=A|{PARTIES}"


def a_whole_day(rig, login):
    client, other = rig.fix(login), rig.fix("CLIENT2").logon(heartbeat_s=0)
    client.send("A", "50=DESK|57=TEST|142=NY|98=0|108=10|141=Y|789=1")
    client.send("D", "116=ANN|" + client.order_text("A", 1, 100, "10", REPEATED))
    client.replace("A", "B", 1, 200, "10", REPEATED)
    other.sell("X", 50, "10")
    client.replace("B", "C", 1, 300, "10", REPEATED)
    client.sell("DECREMENT", 20, "10")
    client.buy("FILLED", 10, "11")
    other.sell("Y", 10, "11")
    client.buy("RESERVE", 300, "12", "111=100")
    other.sell("Z", 100, "12")
    client.cancel("RESERVE", "R2", 1)
    client.buy("IOC", 10, None, "59=3")
    client.cancel("C", "D", 1)
    client.buy("OPEN", 10, "9")
    for name in ("OPEN", "A", "FILLED", "UNKNOWN"):
        client.send("H", f"11={name}|55=AAPL|54=1|790=Q")
    for old, new in [("FILLED", "E"), ("UNKNOWN", "F"), ("OPEN", "A"), ("A", "G")]:
        client.cancel(old, new, 1)
    client.replace("OPEN", "H", 2, 10, "9")
    rig.submit(SetHalt("SIM", "IBM", True))
    for number, (quantity, more, symbol) in enumerate(
        [
            (0, "", "SPY"),
            (1, "59=1", "SPY"),
            (1, "", "IBM"),
            (1, "", "A B"),
            (1, "44=1", "SPY"),
            ("x", "", "SPY"),
        ]
    ):
        client.buy(f"BAD{number}", quantity, "10", more, symbol)
    client.buy("A", 1, "10")
    client.buy("MASS", 10, "9", symbol="SPY")
    for number, scope in enumerate(["530=1|55=SPY|54=1", "530=1", "530=3"]):
        client.send("q", f"11=M{number}|{scope}")
    client.send("E", "66=LIST")
    client.send("1", "112=PING")
    client.send("2", "7=1|16=0")
    client.send("0", number=999)
    rig.wait(13)
    rig.board.submit(rig.board.next_day)
    return list(iter(client.read, None))


@pytest.mark.parametrize(
    ("login", "version", "kinds", "exec_types"),
    [("CLIENT1", "FIX.4.2", "012345A89j", "012458CD"), ("CLIENT3", "FIX.4.4", "012345A89jr", "0458CDFI")],
)
def test_all_that_we_send_is_valid_for_its_version(make_rig, login, version, kinds, exec_types):
    messages = a_whole_day(make_rig({f"logins.{login}.self_trade": "decrement"}), login)

    assert {each.raw: faults for each in messages if (faults := spec(version).faults(each.pairs))} == {}
    assert {each[35] for each in messages} == set(kinds)
    assert {each[150] for each in messages if each[35] == "8"} == set(exec_types)


def test_the_logout_to_a_stranger_is_valid(rig):
    client = rig.fix("NOBODY")
    client.send("A", "98=0|108=30")

    assert spec("FIX.4.2").faults(client.expect("35=5").pairs) == []


def test_parties_come_back_whole_in_fix_44(rig):
    client = rig.fix("CLIENT3").logon()
    client.buy("A", 100, "10", PARTIES)

    assert PARTIES.replace("|", "\x01").encode() in client.expect("150=0").raw


@pytest.mark.parametrize(
    ("body", "fault"),
    [
        ("", "112 is missing"),
        ("112=T|44=1", "44 is not defined for the message"),
        ("112=T|112=T", "112 repeats"),
        ("43=X|112=T", "43 cannot be X"),
        ("112=T|43=Y", "header, body and trailer are mixed"),
    ],
)
def test_the_checker_itself_finds_faults(body, fault):
    pairs = fields(f"8=FIX.4.2|9=1|35=1|49=A|56=B|34=1|52=20261221-15:00:00|{body}|10=000")

    assert spec("FIX.4.2").faults(pairs) == [fault]
