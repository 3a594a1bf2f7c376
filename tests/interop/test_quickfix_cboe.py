"""QuickFIX on EDGX and BZX, validating with the exported dictionary. A Reject from it fails any test here."""

import pytest

from tests.support.cboe_client import NATIVE, PURGE_PORT, SERIES
from tests.support.ise_client import merged
from tests.support.process import run
from tests.support.quickfix import timestamp

MARKET = "/api/venues/{}/instruments/AAPL350119C00100000/market"


@pytest.fixture(scope="module")
def dictionary(tmp_path_factory):
    path = tmp_path_factory.mktemp("cboe") / "Cboe.xml"
    run("dictionary", "cboe", "--output", path).check_returncode()
    return path


@pytest.fixture
def log_on(quickfix, dictionary):
    def on(exchange, offset=41, target="EDGX"):
        settings = {"TargetCompID": target, "SocketConnectPort": exchange.base + offset}
        return quickfix(
            exchange, "ABCD01", DataDictionary=dictionary, HeaderFields="50=0001|57=TEST", **settings
        )

    return on


def order(name, more=""):
    usual = f"35=D|115=|11={name}|167=OPT|{SERIES}|54=1|38=10|40=2|44=1.00|47=C|77=O|60={timestamp()}"
    return merged(usual, more)


def request(kind, text):
    return f"35={kind}|{text}|60={timestamp()}"


def converse(client, *exchanges):
    for sent, *answers in exchanges:
        client.send(sent)
        for answer in answers:
            client.expect(answer)


@pytest.mark.parametrize(("offset", "target"), [(41, "EDGX"), (51, "BATS")])
def test_it_trades_replaces_and_cancels(exchange, log_on, offset, target):
    terms = "111=4|8020=1|59=6|126=20341229-21:00:00|1=ACCT|439=7|440=AB12|7933=WXYZ|9324=X|22017=R|7928=DM"
    converse(
        log_on(exchange, offset, target),
        (order("A", f"38=20|{terms}"), "35=8|150=0|9690=1.00|9691=1.00|9730=AS"),
        (
            order("B", f"{NATIVE}|54=2|38=4|18=f|9303=B"),
            "150=0",
            "150=1|9730=A|382=1",
            "150=2|9730=R",
            "150=D|378=4",
        ),
        (order("C", "54=2|38=1|7928=DM"), "150=0", "150=D|378=5|11=A", "150=4|11=C"),
        (request("G", "11=D|41=A|38=12|44=1.01|7933=WXYZ"), "150=5|41=A"),
        (request("F", "11=E|41=D"), "150=4|11=E|41=D"),
    )


def test_it_takes_each_kind_of_reject(exchange, log_on):
    converse(
        log_on(exchange),
        (order("A", "38=0"), "35=8|150=8|103=3"),
        (order("B", "54=9|47=Q|59=9"), "35=8|150=8|103=0"),
        (order("C", "47=M|440=MM01"), "35=8|150=8|22058=L"),
        (order("D", "55=NONE"), "35=8|150=8|103=1"),
        (order("E", "47="), "35=3|371=47|373=1"),
        (request("F", "11=F|41=NONE"), "35=9|37=NONE|434=1|102=1"),
        (request("G", "11=G|41=NONE|38=1|44=1"), "35=9|434=2"),
        (request("F", "11=H|7700=XS|7695=P1"), "35=9|7695=P1"),
        ("35=AB|11=I|54=B|167=MLEG", "35=8|150=8|11=I"),
        ("35=s|548=X|549=1|550=1|11=J", "35=8|150=8|548=X"),
        ("35=c|11=K", "35=3|373=11"),
    )


def test_it_takes_a_reprice_an_away_fill_a_late_cancels_reject_and_a_kill(exchange, log_on):
    client, market = log_on(exchange), MARKET.format("EDGX")
    exchange.api("PUT", market, {"away_ask": "1.00", "away_behaviour": "hold"})
    converse(client, (order("A", "9303=B"), "150=0|9690=0.99"), (order("B"), "150=0"))
    client.send(request("F", "11=C|41=B"))
    client.expect_nothing_more()

    exchange.api("PUT", market, {"away_behaviour": "fill"})
    client.expect("150=2|9730=X|375=CBOE")
    client.expect("35=9|102=0")
    exchange.api("PUT", market, {"away_ask": "1.10"})
    client.expect("150=D|378=6|9690=1.00")
    exchange.api("POST", "/api/kill-switch", {"venue": "EDGX", "identifier": "ABCD", "interest": "both"})
    client.expect("150=4|11=A|22058=E")


def test_it_purges_and_on_the_next_day_asks_for_its_carried_orders(start_exchange, log_on):
    exchange = start_exchange(changes=PURGE_PORT)
    client, purger = log_on(exchange), log_on(exchange, 47)
    converse(
        client, (order("A", "7699=7"), "150=0"), (order("GTC", "59=1"), "150=0"), (order("DAY"), "150=0")
    )

    converse(purger, (request("F", "115=ABCD|7700=FAL|7695=P1|7698=2|7699=7|7699=8"), "150=M|7696=1"))
    client.expect("150=P|7697=Y|25017=1")
    exchange.api("POST", "/api/next-day")

    client.expect("150=4|11=DAY")
    client.kill()
    log_on(exchange).expect("150=D|378=1|11=GTC|43=Y")
