"""Every order port of every venue gives an order the outcome that it picks."""

from functools import partial

import pytest

from tests.support.markets import write_market
from tests.support.process import Exchange
from venuesim.clients import Exchange as Clients

SERIES = "AAPL350119C00100000"
EQUITIES = ["sim-fix", "sim-ouch50", "sim-ouch42", "pearl-fix", "pearl-ouch50"]
OPTIONS = ["ise-fix", "ise-otto", "gemx-otto", "edgx-fix", "edgx-boe", "edgx-boe-bulk", "bzx-fix", "bzx-boe"]
RULES = [
    {"quantity": 101, "outcome": "fill"},
    {"quantity": 102, "outcome": "fill-in-pieces", "pieces": 3, "after_ms": 1},
    {"quantity": 103, "outcome": "partial-fill", "filled": 3},
    {"quantity": 104, "outcome": "reject"},
    {"quantity": 105, "outcome": "cancel"},
    {"quantity": 106, "outcome": "no-answer"},
]


@pytest.fixture(scope="module")
def clients(tmp_path_factory):
    folder = tmp_path_factory.mktemp("outcomes")
    config = write_market(folder / "config", {"outcomes": RULES})
    server = Exchange(folder, "--config", config).start()
    yield Clients(config, port_base=server.base)
    assert server.stop() == 0, server.log


def outcomes(client, symbol, price, quantities, **instructions):
    """The status and the fills of each order, once all that is coming has come."""
    unanswered = client.buy(symbol, 106, price, **instructions)
    orders = {}
    for quantity in quantities:
        order = orders[quantity] = client.buy(symbol, quantity, price, **instructions)
        client.wait_until(
            lambda it=order: it.is_done or (it.filled, it.status, instructions) == (3, "open", {})
        )
    assert unanswered.reports == []
    return {
        quantity: (order.status, [each.quantity for each in order.reports if each.kind == "fill"])
        for quantity, order in orders.items()
    }


def terms(port):
    return ("AAPL", "100.00") if port in EQUITIES else (SERIES, "1.00")


USUAL = {101: ("filled", [101]), 102: ("filled", [34, 34, 34]), 104: ("rejected", []), 105: ("cancelled", [])}


@pytest.mark.parametrize("port", EQUITIES + OPTIONS)
def test_an_order_that_rests(clients, port):
    clients.api().reset()
    with clients.connect(port) as client:
        wanted = USUAL | {103: ("open", [3])}
        if "bulk" in port:
            client.buy = partial(client.buy, post_only=True)
        assert outcomes(client, *terms(port), wanted) == wanted


@pytest.mark.parametrize("port", [*EQUITIES, *(each for each in OPTIONS if "bulk" not in each)])
def test_an_order_that_cannot_rest(clients, port):
    clients.api().reset()
    with clients.connect(port) as client:
        wanted = USUAL | {103: ("cancelled", [3])}
        assert outcomes(client, *terms(port), wanted, time_in_force="ioc") == wanted


@pytest.mark.parametrize("port", [*EQUITIES, "ise-fix", "ise-otto", "edgx-boe", "bzx-fix"])
def test_a_market_order(clients, port):
    clients.api().reset()
    with clients.connect(port) as client:
        assert outcomes(client, terms(port)[0], None, [101]) == {101: USUAL[101]}


def test_a_sweep(clients):
    clients.api().reset()
    with clients.connect("ise-sqf") as client:
        wanted = {quantity: USUAL[quantity] for quantity in (101, 102, 104)}
        assert outcomes(client, SERIES, "1.00", wanted, time_in_force="ioc") == wanted
