"""QuickFIX validates every kind of market data message. A Reject from it fails any test here."""

import pytest

from tests.support import reference
from tests.support.fix_market_data import CALL, TARGETS, VERSIONS, request
from tests.support.quickfix import timestamp


@pytest.fixture(params=VERSIONS)
def log_on(request, exchange, quickfix):
    def log_on(venue):
        version = VERSIONS[request.param]
        client = quickfix(
            exchange,
            "CLIENT1",
            BeginString=version,
            SenderCompID=request.param,
            TargetCompID=TARGETS[venue],
            SocketConnectPort=exchange.port(f"{venue}-md"),
            DataDictionary=reference(f"fix-acceptance/{version.replace('.', '')}.xml"),
        )
        client.is_44 = version == "FIX.4.4"
        return client

    return log_on


def test_snapshots_increments_and_rejects(exchange, log_on):
    client, trader = log_on("sim"), exchange.fix().logon()
    client.send(f"35=V|{request('A', 'AAPL', 'IBM')}")
    client.expect("35=W|262=A|55=AAPL|268=0")
    client.expect("35=W|262=A|55=IBM|268=0")

    trader.buy("A", 300, "10")
    client.expect("35=X|279=0|269=0|55=AAPL|270=10.00|271=300|346=1")
    trader.sell("B", 100)
    client.expect("35=X|268=2|278=1|279=1|271=200")
    trader.sell("C", 500, "10")
    client.expect("35=X|268=3|279=0|269=1|271=300")
    exchange.api("POST", "/api/venues/SIM/trades/1/correct", {"price": "9.99"})
    client.expect("35=X|279=1|269=2|278=1|270=9.99")
    exchange.api("POST", "/api/venues/SIM/trades/1/bust")
    client.expect("35=X|279=2|285=0|269=2|278=1")

    client.send(f"35=V|{request('A', how=2)}")
    client.send(f"35=V|{request('B', update=0, depth=1)}")
    client.expect("35=W|262=B|268=2|269=2|271=200")
    trader.buy("D", 100, "9")
    client.expect("35=W|262=B|268=3")
    client.send(f"35=V|{request('B')}")
    client.expect("35=Y|262=B|281=1")
    client.send(f"35=V|{request('C', 'AAPL|167=FUT')}")
    client.expect("35=Y|262=C|281=0")
    client.expect_nothing_more()


def test_options_their_definitions_and_their_status(exchange, log_on):
    client = log_on("ise")
    exchange.sqf().login().quote(1, 10, "1.00", "1.10", 20)
    client.send(f"35=V|{request('A', 'AAPL|167=OPT|200=203501|201=1|202=100', how=0)}")
    client.expect(f"35=W|55={CALL}|167=OPT|202=100.00|268=2")

    client.send(f"35=c|320=A|321=0|55={CALL}")
    client.expect(f"35=d|320=A|323=1|55={CALL}|311=AAPL")
    client.send("35=c|320=B|321=3|55=SPY")
    for _ in range(4):
        client.expect("35=d|320=B|311=SPY")
    for text, result in (("321=2", 5), ("321=0|55=NOPE", 6)):
        client.send(f"35=c|320=C|{text}")
        client.expect(f"35=d|320=C|323={result}")
    lists = [("559=4", "560=0|146=12|893=Y"), ("559=0|711=1|311=IBM", "560=0|146=4")]
    lists += [("559=0|55=NOPE", "560=2"), ("559=3", "560=1")]
    for text, answer in lists if client.is_44 else []:
        client.send(f"35=x|320=D|{text}")
        client.expect(f"35=y|320=D|{answer}")

    client.send(f"35=e|324=S|55={CALL}|263=1")
    client.expect("35=f|324=S|326=17")
    exchange.api("POST", f"/api/venues/ISE/instruments/{CALL}/halt")
    client.expect("35=f|324=S|325=Y|326=2")
    client.send("35=e|324=T|55=NOPE|263=0")
    client.expect("35=j|372=e|380=2")
    client.expect_nothing_more()


@pytest.mark.parametrize("login", ["CLIENT1", "CLIENT3"])
def test_orders_and_prices_share_a_session(exchange, quickfix, login):
    client = quickfix(exchange, login)
    client.send(f"35=V|{request()}")
    client.expect("35=W|268=0")

    client.send(f"35=D|11=A|21=1|55=AAPL|54=1|60={timestamp()}|38=100|40=2|44=10")

    client.expect("35=X|270=10.00")
    client.expect("35=8|11=A|150=0")
