"""QuickFIX and Nasdaq's SoupBinTCP client trade with each other, and recover what they missed."""

import pytest

from tests.support.ouch_client import cancel, enter, replace
from tests.support.quickfix import timestamp

pytestmark = pytest.mark.parametrize(
    ("login", "partial_fill"),
    [pytest.param("CLIENT1", "150=1|39=1", id="4.2"), pytest.param("CLIENT3", "150=F|39=1", id="4.4")],
)


def buy(quantity, price):
    return f"21=1|55=AAPL|54=1|60={timestamp()}|38={quantity}|40=2|44={price}"


async def test_they_trade_replace_and_cancel(exchange, quickfix, nasdaq, login, partial_fill):
    buyer, seller = quickfix(exchange, login), await nasdaq(exchange)

    buyer.send(f"35=D|11=A|{buy(300, '100.00')}")
    buyer.expect("35=8|150=0|39=0|11=A|151=300")
    seller.send(enter(1, "S", 100, 1_001_000))
    await seller.expect("A", ref=1, state="L")

    buyer.send(f"35=G|41=A|11=B|{buy(400, '100.10')}")
    buyer.expect("35=8|150=5|41=A|11=B|38=400|151=400")
    buyer.expect(f"35=8|{partial_fill}|11=B|32=100|31=100.10|14=100|151=300")
    await seller.expect("E", ref=1, quantity=100, price=1_001_000, liquidity="A")

    seller.send(enter(2, "S", 500, 1_010_000))
    await seller.expect("A", ref=2)
    seller.send(replace(2, 3, 200, 1_001_000))
    await seller.expect("U", original=2, ref=3, quantity=200)
    await seller.expect("E", ref=3, quantity=200, price=1_001_000, liquidity="R")
    buyer.expect(f"35=8|{partial_fill}|11=B|32=200|14=300|151=100")

    buyer.send(f"35=F|41=B|11=C|55=AAPL|54=1|60={timestamp()}|38=400")
    buyer.expect("35=8|150=4|39=4|41=B|11=C|14=300|151=0")
    seller.send(enter(4, "S", 100, 1_000_000))
    await seller.expect("A", ref=4)
    seller.send(cancel(4))
    await seller.expect("C", ref=4, quantity=100, reason="U")

    await seller.expect_nothing_more()
    buyer.logout()
    assert exchange.book() == {"bids": [], "asks": []}


@pytest.mark.parametrize("mishap", ["logout", "client crash", "server crash"])
async def test_quickfix_recovers_missed_fills(start_exchange, quickfix, nasdaq, login, partial_fill, mishap):
    exchange = start_exchange()
    buyer, seller = quickfix(exchange, login), await nasdaq(exchange)
    buyer.send(f"35=D|11=A|{buy(300, '100.00')}")
    buyer.expect("35=8|150=0|11=A")
    buyer.expect_nothing_more()

    buyer.logout() if mishap == "logout" else buyer.kill()
    for ref, quantity in [(1, 100), (2, 50)]:
        seller.send(enter(ref, "S", quantity, 1_000_000))
        await seller.expect("A", ref=ref)
        await seller.expect("E", ref=ref, quantity=quantity)
    if mishap == "server crash":
        exchange.kill()
        exchange.start()
    buyer.logon() if mishap == "logout" else buyer.start().wait_for("logon")

    buyer.expect(f"35=8|43=Y|{partial_fill}|11=A|32=100|14=100|151=200")
    buyer.expect(f"35=8|43=Y|{partial_fill}|11=A|32=50|14=150|151=150")
    buyer.send(f"35=F|41=A|11=B|55=AAPL|54=1|60={timestamp()}|38=300")
    buyer.expect("35=8|150=4|11=B|14=150|151=0")
    assert len(buyer.sent("2")) == 1


@pytest.mark.parametrize("mishap", ["disconnect", "server crash"])
async def test_nasdaqs_client_recovers_missed_fills(
    start_exchange, quickfix, nasdaq, login, partial_fill, mishap
):
    exchange = start_exchange()
    buyer, seller = quickfix(exchange, login), await nasdaq(exchange)
    seller.send(enter(1, "S", 100, 1_000_000))
    await seller.expect("A", ref=1)

    await seller.session.close()
    buyer.send(f"35=D|11=A|{buy(300, '100.00')}")
    buyer.expect("35=8|150=0|11=A")
    buyer.expect(f"35=8|{partial_fill}|32=100")
    if mishap == "server crash":
        exchange.kill()
        exchange.start()
        buyer.wait_for("logon")
    await seller.login()

    await seller.expect("E", ref=1, quantity=100, price=1_000_000)
    seller.send(enter(2, "S", 50, 1_000_000))
    await seller.expect("A", ref=2)
    await seller.expect("E", ref=2, quantity=50)
    buyer.expect(f"35=8|{partial_fill}|11=A|32=50|14=150|151=150")


async def test_an_order_that_quickfix_stored_while_the_server_was_down_trades_once(
    start_exchange, quickfix, nasdaq, login, partial_fill
):
    exchange = start_exchange()
    buyer, seller = quickfix(exchange, login), await nasdaq(exchange)
    seller.send(enter(1, "S", 100, 1_000_000))
    await seller.expect("A", ref=1)

    exchange.kill()
    buyer.wait_for("logout")
    buyer.send(f"35=D|11=A|{buy(300, '100.00')}")
    exchange.start()

    buyer.expect("35=8|150=0|11=A")
    buyer.expect(f"35=8|{partial_fill}|11=A|32=100|151=200")
    buyer.expect_nothing_more()
    assert [order.get(43) for order in buyer.sent("D")] == ["Y"]
    assert [level["displayed"] for level in exchange.book()["bids"]] == [200]
