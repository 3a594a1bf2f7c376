"""The default market has no such port, but a configuration may."""

import pytest

from exchange.commands import SetReferencePrices
from tests.support.ouch_client import HUNDRED
from tests.support.ouch_v42_client import IOC, Ouch42Client, modify, replace


@pytest.fixture
def rig(make_rig):
    port = {"offset": 13, "protocol": "ouch42", "venue": "PEARL"}
    return make_rig({"ports.pearl-ouch42": port, "logins.CLNT01.ports": ["pearl-ouch42"]})


@pytest.fixture
def client(rig):
    return Ouch42Client(rig, port="pearl-ouch42").login()


def test_an_order_lives_for_its_seconds_and_a_replace_does_not_restart_them(rig, client):
    client.rest("ONE", price=HUNDRED, tif=3)
    rig.wait(2, step_s=1)
    client.send_raw(replace("ONE", "TWO", 200, HUNDRED, tif=3))
    assert client.summary() == [("U", "TWO", 200)]

    rig.wait(1, step_s=1)

    client.expect("C", token="TWO", shares=200, reason="T")


def test_a_midpoint_peg_follows_the_away_market(rig, client):
    rig.submit(SetReferencePrices("PEARL", "AAPL", {"away_bid": 99_900_000, "away_ask": 100_100_000}))
    client.rest("PEG", price=HUNDRED + 500, display="M")

    rig.submit(SetReferencePrices("PEARL", "AAPL", {"away_bid": 99_940_000}))
    client.expect("T", token="PEG", price=HUNDRED + 500, display="M")

    client.rest("SALE", "S", price=HUNDRED, tif=IOC)
    client.expect("E", token="PEG", price=HUNDRED + 200, liquidity="k")


def test_a_modify_may_add_shares(client):
    client.rest("ONE", price=HUNDRED)

    client.send_raw(modify("ONE", "B", 300))

    client.expect("M", token="ONE", shares=300)


@pytest.mark.parametrize("terms", [{"price": 2 * HUNDRED}, {"price": HUNDRED, "display": "N"}], ids=str)
def test_a_replace_that_the_venue_forbids_leaves_its_token_free(client, terms):
    client.rest("ONE", price=HUNDRED)

    client.send_raw(replace("ONE", "TWO", **terms))

    client.expect("C", token="ONE", reason="U")
    client.rest("TWO", price=HUNDRED)


def test_a_dead_orders_token_stays_used(client):
    client.enter("ONE", price=HUNDRED, tif=IOC)
    client.enter("ONE", price=HUNDRED, tif=IOC)

    assert client.summary() == [("A", "ONE", 100), ("C", "ONE", 100)]
