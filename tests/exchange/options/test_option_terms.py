import pytest

from exchange.commands import EnterOrder
from exchange.terms import Side, TimeInForce


@pytest.mark.parametrize(
    ("symbol", "valid", "invalid"),
    [
        ("SPY", ["0.01", "2.99", "3.01", "99999.99"], ["0", "-1", "1.005", "100000"]),
        ("AAPL", ["0.01", "2.99", "3.00", "3.05"], ["3.01", "3.04"]),
        ("IBM", ["0.05", "2.95", "3.00", "3.10"], ["0.01", "2.99", "3.05"]),
    ],
)
def test_each_class_has_its_ticks_for_limits_stops_and_quotes(desk, symbol, valid, invalid):
    for at in valid + invalid:
        answers = [
            desk.buy(1, at, symbol=symbol),
            desk.buy(1, stop=at, symbol=symbol),
            desk.quote(bid=(1, at), by="PMM", symbol=symbol),
        ]
        assert [each.refused for each in answers] == [None if at in valid else "price"] * 3, at


def test_auctions_trade_in_cents_whatever_the_class(desk):
    pim = desk.cross("pim", 10, at="3.03", symbol="IBM")
    response = desk.respond(pim, 10, at="3.01")

    assert desk.respond(pim, 10, at="3.005").refused == "price"
    assert desk.wait().trades == [(response, 10, "3.01")]


@pytest.mark.parametrize(("size", "refused"), [(0, "quantity"), (999_999, None), (1_000_000, "quantity")])
def test_an_order_is_for_1_to_999_999_contracts(desk, size, refused):
    assert desk.buy(size, at="1.00").refused == refused


def test_only_listed_series_trade(desk):
    assert desk.buy(1, at="1.00", symbol="NEW").refused == "symbol"


def test_only_a_market_maker_trades_as_one(desk):
    assert desk.buy(1, at="1.00", capacity="market-maker").refused == "capacity"
    assert not desk.buy(1, at="1.00", capacity="market-maker", by="CMM", symbol="IBM").refused


def test_an_order_without_instructions_obeys_ticks_the_away_market_and_the_close(desk):
    def enter(ref, price):
        return desk.apply(
            EnterOrder("ABCD", ref, "ISE", "ABCD", "SPY", Side.BUY, 1, price, TimeInForce.DAY, None, memo)
        )

    memo = desk.buy(1, at="0.50").memo
    desk.away(ask="1.00")

    assert enter("A", 900_001).refused == "price"
    assert [reason for _, _, reason in enter("B", 1_000_000).cancels] == ["away-market"]
    desk.phase("closed")
    assert enter("C", 900_000).refused == "closed"


@pytest.mark.parametrize(
    ("terms", "refused"),
    [
        ({"all_or_none": True}, "time-in-force"),
        ({"all_or_none": True, "tif": "gtc"}, "time-in-force"),
        ({"stop": "1.00", "tif": "ioc"}, "time-in-force"),
        ({"stop": "1.00", "post_only": True}, "time-in-force"),
        ({"intermarket_sweep": True, "at": None}, "intermarket-sweep"),
        ({"intermarket_sweep": True, "stop": "1.00"}, "intermarket-sweep"),
        ({"intermarket_sweep": True, "show": 2}, "intermarket-sweep"),
        ({"intermarket_sweep": True, "routing": "once"}, "intermarket-sweep"),
        ({"intermarket_sweep": True, "tif": "fok"}, "intermarket-sweep"),
        ({"intermarket_sweep": True, "tif": "opening"}, "intermarket-sweep"),
        ({"post_only": True, "at": None}, "post-only"),
        ({"post_only": True, "tif": "gtc"}, "post-only"),
        ({"post_only": True, "routing": "once"}, "post-only"),
        ({"show": 0}, "reserve"),
        ({"show": 10}, "reserve"),
        ({"show": 2, "refill": (0, 4)}, "reserve"),
        ({"show": 2, "at": None}, "reserve"),
        ({"show": 2, "tif": "ioc"}, "reserve"),
        ({"show": 2, "stop": "1.00"}, "reserve"),
    ],
    ids=str,
)
def test_instructions_that_do_not_go_together_are_refused(desk, terms, refused):
    assert desk.buy(10, **{"at": "1.00", **terms}).refused == refused
