"""QuickFIX on Pearl, validating with the exported dictionary. A Reject from it fails any test here."""

import pytest

from tests.support.ise_client import merged
from tests.support.pearl_client import pearl_fix
from tests.support.process import run
from tests.support.quickfix import timestamp

MARKET = "/api/venues/PEARL/instruments/AAPL/market"


@pytest.fixture(scope="module")
def dictionary(tmp_path_factory):
    path = tmp_path_factory.mktemp("pearl") / "PEARL.xml"
    run("dictionary", "pearl", "--output", path).check_returncode()
    return path


@pytest.fixture
def client(exchange, quickfix, dictionary):
    return quickfix(
        exchange,
        "ABCD01",
        TargetCompID="MIAX",
        SocketConnectPort=exchange.port("pearl-fix"),
        DataDictionary=dictionary,
    )


def request(kind, more):
    return merged(f"35={kind}|57=TEST|115=ABCD|116=DSK1|55=AAPL|60={timestamp()}", more)


def order(name, more=""):
    return request("D", f"11={name}|54=1|38=100|40=2|44=100|59=0|528=A|{more}")


def test_it_trades_a_reserve_order_with_a_custom_collar(exchange, client):
    maker = pearl_fix(exchange, "123A01")
    maker.rest("X", 1, 10, "0.84", "9478=0.20", "PENNY")
    sale = "55=PENNY|54=2|38=1000|44=0.83|111=200"

    client.send(order("DEFAULT", sale))
    client.expect("35=8|150=0|11=DEFAULT")
    assert "collar 0.85" in client.expect("35=8|150=4|14=0")[58]

    client.send(order("A", f"{sale}|9478=0.17|1=ACCT|7699=A|9481=Y"))
    client.expect("35=8|150=0|11=A|50=TEST|128=ABCD|129=DSK1|111=200")
    client.expect("35=8|150=1|32=10|31=0.84|9730=R")
    maker.buy("Y", 200, "0.83", symbol="PENNY")
    client.expect("35=8|150=1|32=200|31=0.83|9730=A")
    client.expect("35=8|150=D|378=6|1138=200|151=790")

    client.send(request("G", "41=A|11=B|55=PENNY|54=5|38=900|44=0.83|111=100|5700=LOC1"))
    client.expect("35=8|150=5|11=B|41=A|111=100|151=690")
    client.send(request("F", "41=B|11=C|55=PENNY"))
    client.expect("35=8|150=4|11=C|41=B")


def test_it_takes_a_re_price_and_a_decrement(exchange, client):
    exchange.api("PUT", MARKET, {"away_bid": "100.00", "away_ask": "100.05"})
    client.send(order("A", "38=300|40=P|18=M|44=101|7928=MD"))
    client.expect("35=8|150=0|18=M|9479=N")
    client.expect("35=8|150=D|378=3|9690=100.025|9484=N")

    client.send(order("B", "54=2|44=100.01|7928=MD"))

    client.expect("35=8|150=0|11=B")
    client.expect("35=8|150=D|378=5|11=A|38=200")
    client.expect("35=8|150=4|11=B")


def test_it_takes_a_pending_cancel_an_away_fill_and_a_late_cancels_reject(exchange, client):
    exchange.api("PUT", MARKET, {"away_ask": "100.00", "away_behaviour": "hold"})
    client.send(order("A"))
    order_id = client.expect("35=8|150=0")[37]
    client.send(request("F", f"11=B|37={order_id}"))
    client.expect("35=8|150=6|39=6")

    exchange.api("PUT", MARKET, {"away_behaviour": "fill"})

    client.expect("35=8|150=2|9730=X|382=1|375=XNAS")
    client.expect("35=9|102=0|39=2")


def test_it_takes_each_kind_of_reject(client):
    for text, answer in [
        (order("A", "55=NONE"), "35=8|150=8|103=1"),
        (order("B", "111=150|38=1000"), "35=8|150=8|103=0"),
        (request("F", "11=C|37=99"), "35=9|37=0|434=1|102=1"),
        (request("G", "11=D|41=NONE|54=1|38=100|44=100"), "35=9|434=2"),
        (order("E", "57="), "35=j|380=5|379=E"),
        ("35=B|148=NEWS", "35=j|380=3"),
        (order("F", "59=1"), "35=3|371=59|373=5"),
    ]:
        client.send(text)
        client.expect(answer)
