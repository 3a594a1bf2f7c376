"""The same words do the same things on every port."""

from decimal import Decimal

import pytest

from tests.support.cores import logged_on
from venuesim.clients import ClientError, State

# A port, a login, and another firm's port and login.
PLACES = {
    "fix42": ("sim-fix", "CLIENT1", "sim-fix", "CLIENT2"),
    "fix44": ("sim-fix", "CLIENT3", "sim-fix", "CLIENT2"),
    "ouch50": ("sim-ouch50", "CLNT01", "sim-fix", "CLIENT2"),
    "ouch42": ("sim-ouch42", "CLNT01", "sim-fix", "CLIENT2"),
    **{
        port: (port, "ABCD01", port, "WXYZ01")
        for port in ("pearl-fix", "pearl-ouch50", "ise-fix", "gemx-otto", "edgx-fix", "bzx-boe")
    },
}


@pytest.fixture(params=PLACES)
def pair(request, rig):
    port, login, other_port, other_login = PLACES[request.param]
    return logged_on(rig, port, login), logged_on(rig, other_port, other_login)


@pytest.fixture(params=["sim-fix", "sim-ouch50", "edgx-boe"])
def client(request, rig):
    """One of each session layer."""
    return logged_on(rig, request.param)


def state(order):
    return order.status, order.open, order.filled


def trade(other, quantity, price="1.05"):
    other.sell(other.symbol, quantity, price)
    assert other.kinds() == ["accepted", "fill"]


def test_an_order_is_followed_through_a_fill_a_replace_and_a_cancel(pair):
    client, other = pair
    order = client.buy(client.symbol, 500, "1.05")
    assert state(order) == ("pending", 500, 0)
    assert client.kinds() == ["accepted"]

    trade(other, 200)
    fill = client.reports()[0]
    assert (fill.kind, fill.quantity, fill.price, fill.open) == ("fill", 200, Decimal("1.05"), 300)
    assert (fill.order, fill.side, fill.symbol) == (order, "buy", client.symbol)

    new_id = client.replace(order, 400, Decimal("1.01"))
    assert client.kinds() == ["replaced"]
    assert (order.id, order.terms.price, state(order)) == (new_id, Decimal("1.01"), ("open", 200, 200))

    client.cancel(order)
    assert client.kinds() == ["cancelled"]
    assert state(order) == ("cancelled", 0, 200)
    assert (client.tracker.positions, other.tracker.positions) == (
        {client.symbol: 200},
        {client.symbol: -200},
    )


def test_requests_need_not_wait_for_each_other(pair):
    client, _ = pair
    order = client.buy(client.symbol, 500, "1.05")
    client.replace(order, price="1.01")
    client.replace(order, 300)
    client.cancel(order)

    assert client.kinds() == ["accepted", "replaced", "replaced", "cancelled"]
    assert (order.terms.quantity, order.terms.price) == (300, Decimal("1.01"))


def test_a_reject_ends_the_order_and_gives_the_cause(pair):
    client, _ = pair
    order = client.buy(client.symbol, 0, "1.05")

    (reject,) = client.reports()
    assert (reject.kind, reject.order, state(order)) == ("rejected", order, ("rejected", 0, 0))
    assert len(reject.text.split()) > 1


def test_a_market_order_and_an_ioc_trade_and_end(pair):
    client, other = pair
    other.buy(other.symbol, 100, "1.01")
    other.sell(other.symbol, 300, "1.05")
    other.reports()

    market = client.buy(client.symbol, 100, None, time_in_force="ioc")
    ioc = client.buy(client.symbol, 300, "1.05", time_in_force="ioc")
    client.reports()

    assert (state(market), state(ioc)) == (("filled", 0, 100), ("cancelled", 0, 200))


def test_a_fill_that_beats_a_cancel_leaves_the_order_filled(pair):
    client, other = pair
    order = client.buy(client.symbol, 100, "1.05")
    client.reports()
    trade(other, 100)

    client.cancel(order)

    # OUCH does not answer a cancel that is too late.
    assert client.kinds() == ["fill"] + ["change-rejected"] * ("ouch" not in client.port)
    assert state(order) == ("filled", 0, 100)


def test_fills_that_were_missed_are_recovered_once(pair):
    client, other = pair
    order = client.buy(client.symbol, 500, "1.05")
    client.reports()
    trade(other, 100)
    client.reports()
    client.drop()
    trade(other, 200)

    assert client.connect().kinds() == ["fill"]
    assert state(order) == ("open", 200, 300)
    client.replace(order, 400)
    assert client.kinds() == ["replaced"]
    assert state(order) == ("open", 100, 300)


def test_a_new_client_can_use_a_session_that_has_been_used_today(pair, rig):
    first, _ = pair
    first.buy(first.symbol, 100, "1.05")
    first.logout()
    assert first.kinds() == ["accepted"]
    rig.wait(0.1)

    second = logged_on(rig, first.port, first.account.login)
    second.buy(first.symbol, 100, "1.05")

    assert second.kinds() == ["accepted"]


def test_heartbeats_keep_an_idle_session_up(client, rig):
    for _ in range(100):
        rig.wait(1, step_s=1)
        client.tick()
        assert client.kinds() == []

    assert (client.state, client.socket.ended) == (State.READY, False)


def test_a_silent_exchange_is_given_up(client, rig):
    for _ in range(70):
        rig.clock.ns += 10**9
        client.tick()

    with pytest.raises(ClientError, match="is disconnected: the exchange was silent for more than"):
        client.buy(client.symbol, 100, "1.05")


def test_messages_may_arrive_a_byte_at_a_time(client):
    order = client.buy(client.symbol, 100, "1.05")
    client.socket.send(client.outgoing())

    reports = [report for byte in client.socket.recv() for report in client.receive(bytes([byte]))]

    assert [(report.kind, report.order) for report in reports] == [("accepted", order)]


def test_a_bad_request_is_refused_before_anything_is_sent(client):
    with pytest.raises(TypeError, match=r"price 1\.05 must be a Decimal"):
        client.buy(client.symbol, 100, 1.05)
    with pytest.raises(ValueError, match="'1e2' is not a decimal number"):
        client.buy(client.symbol, 100, "1e2")
    with pytest.raises(ValueError, match=r"has no instruction colour\. It has: time_in_force"):
        client.buy(client.symbol, 100, "1.05", colour="red")
    with pytest.raises(ValueError, match=r"has no time_in_force 'soon'\. It has: day"):
        client.buy(client.symbol, 100, "1.05", time_in_force="soon")
    with pytest.raises(ValueError, match="Colour"):
        client.buy(client.symbol, 100, "1.05", fields={"Colour": "red"})
    with pytest.raises(ValueError, match="\N{EURO SIGN}"):
        client.buy("\N{EURO SIGN}", 100, "1.05")

    assert (client.outgoing(), client.tracker.orders) == (b"", [])
    client.buy(client.symbol, 100, "1.05")
    assert client.kinds() == ["accepted"]
