"""Lists of instruments, their definitions, and their status."""

import pytest

from exchange.commands import Phase, SetHalt, SetPhase
from tests.support.fix_market_data import CALL, PUT, entries, faults, feed, request

AAPL = [CALL, PUT, "AAPL350119C00105000", "AAPL350119P00105000"]


def test_a_list_describes_an_option(rig):
    watcher = feed(rig, "ise")

    watcher.send("x", f"320=A|559=0|55={PUT}")

    assert entries(watcher.expect("35=y|320=A|560=0|393=1|893=Y").pairs, 146) == [
        {55: PUT, 48: "2", 22: "8", 460: "5", 461: "OPXXXX", 167: "OPT", 200: "203501", 541: "20350119"}
        | {201: "0", 202: "100.00", 231: "100", 711: "1", 311: "AAPL", 15: "USD", 561: "1"}
    ]


def test_a_definition_describes_an_option(rig):
    watcher = feed(rig, "ise", "FEED42")

    watcher.send("c", f"320=A|321=0|55={CALL}")

    watcher.expect(f"35=d|320=A|323=1|393=1|55={CALL}|167=OPT|200=203501|205=19|201=1|202=100.00|311=AAPL")


@pytest.mark.parametrize(
    ("venue", "criteria", "symbols"),
    [
        ("pearl", "", ["AAPL", "MSFT", "IBM", "SPY", "PENNY"]),
        ("pearl", "55=IBM", ["IBM"]),
        ("pearl", "167=OPT", []),
        ("sim", "55=NEW", []),
        ("bzx", "55=AAPL", AAPL),
        ("bzx", "311=AAPL", AAPL),
        ("bzx", "311=AAPL|201=1", AAPL[::2]),
        ("bzx", "55=AAPL|200=20350119|202=105", AAPL[2:]),
        ("bzx", "48=2|22=8", [PUT]),
        ("bzx", "55=AAPL|200=203502", []),
    ],
)
def test_a_list_and_definitions_hold_what_meets_every_criterion(rig, venue, criteria, symbols):
    new, old = feed(rig, venue), feed(rig, venue, "FEED42")

    new.send("x", f"320=A|559=4|{criteria}")
    old.send("c", f"320=A|321=3|{criteria}")

    listed = new.expect(f"35=y|560={0 if symbols else 2}|393={len(symbols)}|893=Y")
    assert [value for tag, value in listed.pairs if tag == 55] == symbols
    expected = [("4", str(len(symbols)), symbol) for symbol in symbols] or [("6", "0", None)]
    assert [(each[323], each[393], each.get(55)) for each in old.drain()] == expected


def test_a_long_list_comes_in_fragments_of_a_hundred(rig, watcher):
    for number in range(200):
        rig.submit(SetHalt("SIM", f"S{number}", False))

    watcher.send("x", "320=A|559=4")

    fragments = watcher.drain()
    assert [(each[393], each[146], each[893]) for each in fragments] == [
        ("205", "100", "N"),
        ("205", "100", "N"),
        ("205", "5", "Y"),
    ]
    assert len({each[322] for each in fragments}) == 3
    assert len({entry[55] for each in fragments for entry in entries(each.pairs, 146)}) == 205


@pytest.mark.parametrize(
    ("kind", "text", "answer", "cause"),
    [
        ("x", "320=A|559=3", "35=y|560=1", "SecurityListRequestType (559) '3' is not offered"),
        ("x", "320=A|559=1", "35=y|560=1", "needs SecurityType (167) or CFICode (461)"),
        ("x", "320=A|559=4|263=1", "35=y|560=1", "SubscriptionRequestType (263) '1' is not offered: use 0"),
        ("x", "320=A|559=4|223=5", "35=y|560=1", "tag 223 '5' is not offered"),
        ("c", "320=A|321=2", "35=d|323=5", "SecurityRequestType (321) '2' is not offered"),
        ("c", "320=A|321=0|55=NOPE", "35=d|323=6", "PEARL lists nothing with Symbol (55) 'NOPE'"),
        ("e", "324=A|55=NOPE|263=0", "35=j|372=e|379=A|380=2", "PEARL lists nothing with Symbol (55) 'NOPE'"),
        ("e", "324=A|55=IBM|263=2", "35=j|372=e|379=A|380=0", "is not that of a live subscription"),
    ],
)
def test_a_refusal_gives_its_cause(rig, kind, text, answer, cause):
    watcher = feed(rig, "pearl")

    watcher.send(kind, text)

    watcher.expect(answer, cause)


def test_status_follows_halts_and_phases_until_it_is_unsubscribed(rig, login):
    watcher = feed(rig, "pearl", login)
    watcher.send("e", "324=S|55=AAPL|263=1")
    watcher.expect("35=f|324=S|55=AAPL|336=OPEN|325=N|326=17")

    for command in (
        SetHalt("PEARL", "IBM", True),
        SetHalt("PEARL", "AAPL", True),
        SetHalt("PEARL", "AAPL", False),
        SetPhase("PEARL", None, Phase.CLOSED),
        SetPhase("PEARL", "AAPL", Phase.PRE_OPEN),
        SetPhase("PEARL", None, Phase.EARLY),
    ):
        rig.submit(command)
    watcher.send("e", "324=S|55=AAPL|263=2")
    rig.submit(SetHalt("PEARL", "AAPL", True))

    pre_open = "21" if login == "FEED44" else "18"
    assert [f"{each[325]} {each[336]} {each[326]}" for each in watcher.drain()] == [
        "Y OPEN 2",
        "Y OPEN 3",
        "Y CLOSED 18",
        f"Y PRE-OPEN {pre_open}",
        "Y EARLY 17",
    ]


@pytest.mark.parametrize(("venue", "symbol"), [("sim", "AAPL"), ("ise", CALL)])
def test_every_message_keeps_the_order_of_the_stock_dictionary(rig, login, trader, venue, symbol):
    watcher, maker = feed(rig, venue, login), rig.sqf().login()
    asked = [("V", request("A", symbol)), ("V", request("B", symbol, update=0)), ("V", request(how=9))]
    asked += [("e", f"324=A|55={symbol}|263=0"), ("e", "324=A|263=0")]
    asked += [("c", f"320=A|321={more}") for more in ("3", "2", "0|55=NOPE")]
    asked += [("x", f"320=A|559={more}") for more in ("4", "3", "0|55=NOPE") if login == "FEED44"]
    for kind, text in asked:
        watcher.send(kind, text)
    rig.submit(SetPhase("ISE", CALL, Phase.PRE_OPEN))
    maker.quote(1, 10, "1.00", "1.10", 20)
    rig.sqf("456A01").login().quote(1, 20, "1.10", "1.20", 5)
    rig.submit(SetPhase("ISE", CALL, Phase.OPEN))
    trader.buy("A", 200, "10")
    trader.sell("B", 100)
    trader.sell("C", 200, "10")

    messages = watcher.drain() + watcher.drain()

    assert {each[35] for each in messages} == set("WXYfjd" + "y" * (login == "FEED44"))
    assert [(each.raw, faults(each)) for each in messages if faults(each)] == []
    assert any(each.get(277) == "E" for each in messages) == (venue == "ise")


def test_the_checker_sees_a_group_out_of_order(watcher, trader):
    trader.buy("A", 100, "10")
    watcher.send("V", request())
    snapshot = watcher.expect("35=W")

    snapshot.pairs[-3], snapshot.pairs[-2] = snapshot.pairs[-2], snapshot.pairs[-3]

    assert faults(snapshot) == ["271 is out of its place in a group"]
