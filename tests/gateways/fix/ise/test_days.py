"""What outlasts a connection, a restart and a day, and what the journal shows of it."""

from datetime import date

import pytest

from exchange.commands import Phase, SetClock, SetPhase
from tests.support.ise_client import ise_fix
from tests.support.process import run


def next_day(rig):
    rig.board.submit(rig.board.next_day)
    rig.settle()


def busy_day(rig, client):
    """Every kind of message, and each way to get an ExecID."""
    client.buy("A", 10, "1.00", "59=1")
    client.sell("B", 4, "1.00")
    client.buy("BAD", 0, "1.00")
    client.buy("WORSE", 10, "1.00", "79=MM1")
    client.replace("A", "C", 1, 8, "1.00")
    client.cancel("NONE", "D")
    client.buy("E", 10, "1.00", "55=NONE")
    client.cross("X", "F", 1, 1, "1.05")
    client.cross("Y", "P", 1, 10, "1.05")
    rig.wait(0.1)
    client.kill("ABCE")
    return client.drain()


def test_a_day_order_is_done_for_the_day_at_the_close(rig, alpha):
    alpha.rest("DAY", 1, 10, "1.00")
    alpha.rest("TODAY", 1, 10, "1.00", "59=6|432=20261221")
    alpha.rest("GTC", 1, 10, "1.00", "59=1")

    rig.submit(SetPhase("ISE", None, Phase.CLOSED))
    alpha.cancel("DAY", "F")

    alpha.expect("150=3|39=3|11=DAY|151=0")
    alpha.expect("150=4|39=4|11=TODAY")
    alpha.expect("35=9|39=3|102=2")


def test_a_gtc_order_is_cancelled_when_its_series_expires(rig, alpha):
    alpha.rest("A", 1, 10, "1.00", "59=1")
    rig.submit(SetClock(None, date(2035, 1, 22)))
    alpha.expect("150=4|39=4|11=A|41=A")


def test_gtc_and_gtd_orders_are_restated_on_the_next_day(rig, alpha, bravo):
    order_id = alpha.rest("GTC", 1, 10, "1.00", "59=1|1=ACCT")[37]
    alpha.rest("GTD", 1, 10, "0.90", "59=6|432=20261222")
    alpha.rest("STOP", 1, 10, "2.00", "59=1|40=4|99=2.00")
    alpha.rest("DAY", 1, 10, "0.90")
    bravo.sell("S", 4, "1.00")
    next_day(rig)

    client = ise_fix(rig)
    client.send("2", "7=1|16=0")

    assert client.logon_reply[34] == "4"
    client.expect(f"150=D|378=1|39=1|11=GTC|37={order_id}|38=10|14=4|151=6|424=6|425=0|426=0|1=ACCT")
    client.expect("150=D|378=1|39=0|11=GTD|432=20261222")
    client.expect("150=D|378=1|39=0|11=STOP")
    client.drain()
    client.replace("GTC", "DAY", 1, 8, "1.00")
    client.expect("150=5|59=1|151=4|1=ACCT")


def test_no_exec_id_is_used_twice_across_ports_restarts_and_days(rig, alpha):
    messages = busy_day(rig, alpha) + busy_day(rig, ise_fix(rig, venue="gemx"))
    rig.restart()
    alpha.connect().logon().buy("AFTER", 0, "1.00")
    messages += alpha.drain()
    next_day(rig)
    client = ise_fix(rig)
    client.send("2", "7=1|16=0")
    messages += client.drain()

    ids = [each[17] for each in messages if each[35] == "8"]

    assert len(ids) == len(set(ids)) > 25


@pytest.mark.parametrize("snapshot", [False, True], ids=["replayed", "from a snapshot"])
def test_a_restart_keeps_messages_names_orders_and_blocks(rig, alpha, snapshot):
    sent = busy_day(rig, alpha)
    rig.restart(snapshot=snapshot)

    alpha.connect().logon().send("2", "7=1|16=0")
    assert [each.lasting for each in alpha.drain() if each[35] != "4"] == [each.lasting for each in sent]

    for used in ("A", "BAD", "WORSE", "D", "X-C", "Y-A"):
        alpha.buy(used, 1, "1.00")
    alpha.send("D", "50=ABCE|" + alpha.order_text("BLOCKED", 1, 1, "1.00"))
    alpha.replace("C", "F", 1, 6, "1.00")
    alpha.expect("150=8|11=BLOCKED|58=KILLSWITCH TRIGGERED")
    alpha.expect("150=5|11=F|59=1|14=4|151=2")


@pytest.mark.parametrize("snapshot", [False, True], ids=["replayed", "from a snapshot"])
def test_an_auction_ends_after_a_restart(rig, alpha, snapshot):
    alpha.cross("X", "P", 1, 10, "1.00")
    alpha.drain()
    rig.restart(snapshot=snapshot)
    alpha.connect().logon()
    rig.wait(0.1)
    assert {each[11] for each in alpha.drain() if each[150] == "2"} == {"X-A", "X-C"}


@pytest.mark.parametrize(("setting", "reports"), [(True, ["0", "4"]), (False, ["0"])])
def test_cancel_on_disconnect_takes_even_a_gtc_order(make_rig, setting, reports):
    client = ise_fix(make_rig({"logins.ABCD01.cancel_on_disconnect": setting}))
    client.rest("A", 1, 10, "1.00", "59=1")
    client.wire.close()
    assert [each[150] for each in client.recover()] == reports


def test_the_journal_shows_the_dialects_names(rig, alpha):
    busy_day(rig, alpha)

    shown = run("journal", "--data", rig.data, "--port", "ise-fix").stdout

    names = "NewOrderCross KillSwitchRequest KillSwitchResponse KillSwitchNotice BusinessMessageReject"
    for words in [
        *names.split(),
        "P (PIM)",
        "0 (Customer)",
        "LiquidityIndicator",
        "does not offer preferencing",
    ]:
        assert words in shown
