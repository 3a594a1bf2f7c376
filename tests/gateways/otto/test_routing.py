"""An order with national price protection goes to the away market, and its cancel waits for it."""

import pytest

from exchange.commands import AwayBehaviour
from tests.support.otto_scenes import expect_refusal, offer_away, told


@pytest.fixture
def route(rig, client):
    """Sends an order for 10 to an away offer of some size."""

    def send(size, behaviour=None):
        offer_away(rig, "0.99", size, behaviour)
        client.rest("1", protection="N")

    return send


def test_a_routed_order_fills_away_and_the_rest_returns_to_the_book(rig, client, other, route):
    route(4)
    assert client.drain() == []

    rig.wait(0.1)
    other.sell("2")

    assert told(client, "quantity", "price", "liquidity") == [("e", 4, "0.99", 10), ("e", 6, "1.00", 1)]


@pytest.mark.parametrize(
    ("size", "behaviour", "news"),
    [
        (4, None, [("e", 4), ("c", "U")]),
        (10, None, [("e", 10), ("j", "C", 109)]),
        (10, AwayBehaviour.FADE, [("c", "U")]),
        (10, AwayBehaviour.HOLD, []),
    ],
)
def test_a_cancel_is_pending_until_the_order_is_back(rig, client, route, size, behaviour, news):
    route(size, behaviour)

    client.cancel("1")

    client.expect("p", firm="ABCD", instrument=1, request="C", cl_ord_id="1", reason="A")
    rig.wait(0.1)
    assert told(client, "quantity", "reason", "request", "code") == news


def test_a_second_cancel_is_refused_as_pending(rig, client, route):
    route(4)
    client.cancel("1")
    client.expect("p")

    client.cancel("1")

    expect_refusal(rig, client, "C", "1", 142, "already pending")


@pytest.mark.parametrize("quantity", [5, 0])
def test_a_routed_order_cannot_be_replaced(rig, client, route, quantity):
    route(4)

    client.replace("1", "2", quantity, protection="N")

    expect_refusal(rig, client, "R", "2", 142, "routed away")


def test_an_order_that_is_back_keeps_its_priority_when_it_shrinks(rig, client, other, route):
    route(4)
    rig.wait(0.1)
    client.buy("LATER")
    client.replace("1", "SMALLER", 9, protection="N")
    client.drain()

    other.sell("2", 1)

    client.expect("e", cl_ord_id="SMALLER")


def test_a_mass_cancel_counts_a_routed_order_as_pending(rig, client, route):
    route(4)

    client.mass_cancel("ALL")

    client.expect("u", canceled=0, pending=1)
    rig.wait(0.1)
    assert told(client, "quantity", "reason") == [("e", 4), ("c", "U")]


def test_what_was_routed_before_a_kill_may_fill_after_it(rig, client, route):
    route(4)

    client.kill("STOP")
    rig.wait(0.1)

    assert told(client, "quantity", "reason") == [("k",), ("e", 4), ("c", "K")]
