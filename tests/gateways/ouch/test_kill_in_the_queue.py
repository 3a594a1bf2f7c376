from exchange.commands import Kill
from exchange.terms import Interest
from tests.support.ouch_client import TEN

KILL = Kill("SIM", ("OCHA",), Interest.ORDERS, "staff")


def test_an_order_ahead_of_a_kill_trades_and_one_behind_it_does_not(rig, client, other):
    client.rest(1, quantity=500)

    other.sell(1, 100, TEN)
    rig.submit(KILL)
    other.sell(2, 100, TEN)
    rig.turn()

    assert other.summary() == [("A", 1, 100), ("E", 1, 100), ("A", 2, 100)]
    assert client.summary() == [("E", 1, 100), ("C", 1, 400)]


def test_the_members_own_order_is_cancelled_ahead_of_a_kill_and_refused_behind_it(rig, client):
    client.buy(1, 100, TEN)
    rig.submit(KILL)
    client.buy(2, 100, TEN)
    rig.turn()

    client.expect("A", ref=1)
    client.expect("C", ref=1, reason="S")
    client.expect("J", ref=2, reason=0x0C)
