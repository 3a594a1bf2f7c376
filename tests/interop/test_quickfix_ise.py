"""QuickFIX on ISE, validating with the exported dictionary. A Reject from it fails any test here."""

import pytest

from tests.support.ise_client import SERIES, merged
from tests.support.process import run
from tests.support.quickfix import timestamp

PARTY = "1772=1|1324=D|1671=1|1691=ABCD|1693=59"


@pytest.fixture(scope="module")
def dictionary(tmp_path_factory):
    path = tmp_path_factory.mktemp("ise") / "ISE.xml"
    run("dictionary", "ise", "--output", path).check_returncode()
    return path


@pytest.fixture
def client(exchange, quickfix, dictionary):
    return quickfix(exchange, "ABCD01", DataDictionary=dictionary)


def order(name, more=""):
    return merged(f"11={name}|{SERIES}|54=1|38=10|40=2|44=1.00|77=O|204=0|60={timestamp()}", more)


def cross(name, kind, size):
    sides = f"552=2|54=1|11={name}-A|204=0|77=O|1=ACCT|54=2|11={name}-C|204=1|77=C"
    return f"35=s|548={name}|9373={kind}|{SERIES}|38={size}|40=2|44=1.05|60={timestamp()}|9043=1|{sides}"


def test_it_trades_replaces_and_cancels(client):
    client.send(f"35=D|{order('A', '111=5|1083=1|8020=2|59=6|432=20341229|1=ACCT|76=5|439=7|440=AB12')}")
    client.expect("35=8|150=0|11=A")
    client.send(f"35=D|{order('B', '54=2|38=4|18=f')}")
    client.expect("35=8|150=0|11=B")
    client.expect("35=8|150=1|11=A|9730=1")
    client.expect("35=8|150=2|11=B|9730=2")

    client.send(f"35=G|41=A|{order('C', '44=1.01|432=20341229')}")
    client.expect("35=8|150=5|11=C|41=A")
    client.send(f"35=F|41=C|11=D|60={timestamp()}")
    client.expect("35=8|150=4|11=D|41=C")


def test_it_sends_a_cross(client):
    client.send(cross("X", "P", 1))
    client.expect("35=8|150=0|548=X|11=X-A|1=ACCT")
    client.expect("35=8|150=0|548=X|11=X-C|77=C")
    client.expect("35=8|150=2|11=X-C|9730=37")
    client.expect("35=8|150=2|11=X-A|9730=37")


def test_it_takes_each_kind_of_reject(client):
    for request, answers in [
        (f"35=D|{order('A', '38=0')}", ["35=8|150=8|103=13"]),
        (f"35=D|{order('B', '79=MM1')}", ["35=8|150=8|103=11"]),
        (cross("X", "F", 1), ["35=8|150=8|11=X-A", "35=8|150=8|11=X-C"]),
        (f"35=F|41=NONE|11=C|60={timestamp()}", ["35=9|37=Unknown|434=1|102=1"]),
        (f"35=G|41=NONE|{order('D')}", ["35=9|434=2"]),
        (f"35=D|{order('E', '55=NONE')}", ["35=j|380=2|379=E"]),
        (f"35=D|{order('F', '77=')}", ["35=j|380=5"]),
        ("35=AB|11=G", ["35=j|380=3"]),
        (f"35=D|{order('H', '204=3')}", ["35=3|371=204|373=5"]),
        (f"35=UDA|1770=K|{PARTY.replace('ABCD', 'WXYZ')}", ["35=UDB|1883=2|1881=99|1882=2"]),
    ]:
        client.send(request)
        for answer in answers:
            client.expect(answer)


def test_it_sends_a_kill_and_hears_of_the_cancels_the_block_and_the_re_entry(exchange, client):
    for name in "AB":
        client.send(f"35=D|{order(name)}")
        client.expect("35=8|150=0")

    client.send(f"35=UDA|1770=K1|{PARTY}")

    client.expect(f"35=UDB|1770=K1|{PARTY}|1883=0|1882=0")
    for name in "AB":
        client.expect(f"35=8|150=4|11={name}|58=KILLSWITCH TRIGGERED")
    client.expect(f"35=UDC|{PARTY}")
    client.send(f"35=D|{order('C')}")
    client.expect("35=8|150=8|58=KILLSWITCH TRIGGERED")

    exchange.api("POST", "/api/re-entry", {"venue": "ISE", "identifier": "ABCD"})

    client.expect("35=UDC|1324=R|1691=ABCD")
    client.send(f"35=D|{order('D')}")
    client.expect("35=8|150=0")


def test_it_takes_a_pending_cancel_an_away_fill_and_a_late_cancels_reject(exchange, client):
    market = "/api/venues/ISE/instruments/AAPL350119C00100000/market"
    exchange.api("PUT", market, {"away_ask": "1.00", "away_behaviour": "hold"})
    client.send(f"35=D|{order('A', '847=FIND')}")
    client.expect("35=8|150=0")
    client.send(f"35=F|41=A|11=B|60={timestamp()}")
    client.expect("35=8|150=6")

    exchange.api("PUT", market, {"away_behaviour": "fill"})

    client.expect("35=8|150=2|30=C|9730=10")
    client.expect("35=9|102=0")


def test_on_the_next_day_it_asks_for_its_restated_orders(exchange, quickfix, dictionary, client):
    for name, more in [("GTC", "59=1"), ("DAY", "")]:
        client.send(f"35=D|{order(name, more)}")
        client.expect("35=8|150=0")

    exchange.api("POST", "/api/next-day")

    client.expect("35=8|150=3|11=DAY")
    client.kill()
    quickfix(exchange, "ABCD01", DataDictionary=dictionary).expect("35=8|150=D|378=1|11=GTC|43=Y")
