"""What outlasts a connection, a restart and a day, and what the journal shows of it."""

import pytest

from exchange.commands import Phase, SetPhase
from tests.support.cboe_client import cboe_fix
from tests.support.ise_client import ise_fix
from tests.support.process import run


def busy_day(client):
    client.buy("A", 10, "1.00", "59=1|1=ACCT|9303=B|9479=m|7928=dF")
    client.sell("B", 4, "1.00")
    client.sell("SELF", 1, "1.00", "7928=dF")
    client.buy("BAD", 0, "1.00")
    client.buy("WORSE", 10, "3.01")
    client.replace("A", "C", 9, "1.00")
    client.cancel("NONE", "D")
    client.mass_cancel("FBL", "115=ABCE")
    return client.drain()


def test_day_orders_expire_at_the_close_and_no_more_are_taken(rig, alpha):
    alpha.rest("DAY", 1, 10, "1.00")
    alpha.rest("GTC", 1, 10, "1.00", "59=1")

    rig.submit(SetPhase("EDGX", None, Phase.CLOSED))
    alpha.cancel("DAY", "F")
    alpha.buy("LATE", 10, "1.00")

    alpha.expect("150=4|39=4|11=DAY", "X: ")
    alpha.expect("35=9|39=4|102=0")
    alpha.expect("150=8|103=2")


def test_a_gtd_order_expires_at_its_time(rig, alpha):
    alpha.rest("A", 1, 10, "1.00", f"59=6|126={alpha.now(0.5)}")
    rig.wait(0.4)
    assert alpha.drain() == []
    rig.wait(0.1)
    alpha.expect("150=4|11=A", "X: ")


def test_gtc_and_gtd_orders_are_restated_on_the_next_day(rig, alpha, bravo):
    order_id = alpha.rest("GTC", 1, 10, "1.00", "59=1|1=ACCT")[37]
    alpha.rest("GTD", 1, 10, "0.90", "59=6|126=20261222-18:00:00")
    alpha.rest("DAY", 1, 10, "0.90")
    bravo.sell("S", 4, "1.00")
    rig.board.submit(rig.board.next_day)
    rig.settle()

    client = cboe_fix(rig)
    client.send("2", "7=1|16=0")

    client.expect(f"150=D|20=3|378=1|39=1|11=GTC|37={order_id}|38=10|14=4|151=6|424=6|425=0|426=0|1=ACCT")
    client.expect("150=D|378=1|39=0|11=GTD|126=20261222-18:00:00.000")
    client.drain()
    client.replace("GTC", "DAY", 8, "1.00")
    client.expect("150=5|59=1|151=4|1=ACCT")


@pytest.mark.parametrize("snapshot", [False, True], ids=["replayed", "from a snapshot"])
def test_a_restart_keeps_messages_orders_and_lockouts_and_repeats_no_exec_id(rig, alpha, snapshot):
    sent = busy_day(alpha)
    rig.restart(snapshot=snapshot)

    alpha.connect().logon().send("2", "7=1|16=0")
    assert [each.lasting for each in alpha.drain() if each[35] != "4"] == [each.lasting for each in sent]

    alpha.buy("LOCKED", 1, "1.00", "115=ABCE")
    alpha.replace("C", "F", 8, "1.00")
    later = [alpha.expect("150=8", "f: "), alpha.expect("150=5|11=F|59=1|1=ACCT|38=8|14=4|151=3")]
    ids = [each[17] for each in sent + later + busy_day(cboe_fix(rig, venue="bzx")) if 17 in each]
    assert len(ids) == len(set(ids)) > 20


@pytest.mark.parametrize(
    ("settings", "cancelled"),
    [([], []), (["cancel"], ["DAY", "GTC"]), (["cancel", "keep_good_till"], ["DAY"])],
)
def test_cancel_on_disconnect_takes_all_orders_day_orders_or_none(make_rig, settings, cancelled):
    client = cboe_fix(make_rig({f"logins.ABCD01.{each}_on_disconnect": True for each in settings}))
    client.rest("DAY", 1, 10, "1.00")
    client.rest("GTC", 1, 10, "1.00", "59=1")
    client.logout()
    told = [(each[11], each[58][0], each[22058]) for each in client.recover() if each[150] == "4"]
    assert told == [(name, "A", "J") for name in cancelled]


def test_keeping_good_till_orders_does_not_reach_the_logins_other_venues(make_rig):
    client = ise_fix(
        make_rig({f"logins.ABCD01.{each}_on_disconnect": True for each in ("cancel", "keep_good_till")})
    )
    client.rest("GTC", 1, 10, "1.00", "59=1")
    client.logout()
    assert [each[150] for each in client.recover()] == ["0", "4"]


def test_the_journal_shows_the_dialects_names(rig, alpha):
    busy_day(alpha)

    shown = run("journal", "--data", rig.data, "--port", "edgx-fix").stdout

    values = (
        "B (BookOnly)",
        "m (MultiplePriceAdjust)",
        "C (Customer)",
        "R (Removed)",
        "M (MassCancelComplete)",
    )
    for words in ("WorkingPrice", "MassCancelInst", "OrderCapacity", *values):
        assert words in shown
