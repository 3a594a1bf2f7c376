import pytest

from tests.support.ouch_client import TEN, cancel

AAPL = "/api/venues/SIM/instruments/AAPL"
MARKET = f"{AAPL}/market"
AT_FIRST = {
    **dict.fromkeys(["away_bid", "away_bid_size", "away_ask", "away_ask_size"]),
    **dict.fromkeys(["last_sale", "luld_lower", "luld_upper"]),
    **dict.fromkeys(["protected_bid", "protected_ask", "reference_price", "reference_source"]),
    "prior_close": "100.00",
    "short_sale_test": False,
    "away_behaviour": "fill",
    "phase": "open",
    "halted": False,
}


def test_the_book_has_one_entry_for_each_price_best_first(exchange):
    client = exchange.ouch().login()
    client.rest(1, "B", 100, 99_900)
    client.rest(2, "B", 200, TEN)
    client.rest(3, "B", 300, TEN, display="N")
    client.rest(4, "S", 400, 102_000)
    client.rest(5, "T", 500, 100_125, display="N")
    client.rest(6, "S", 50, TEN)

    assert exchange.book() == {
        "bids": [
            {"price": "10.00", "displayed": 150, "hidden": 300, "orders": 2},
            {"price": "9.99", "displayed": 100, "hidden": 0, "orders": 1},
        ],
        "asks": [
            {"price": "10.0125", "displayed": 0, "hidden": 500, "orders": 1},
            {"price": "10.20", "displayed": 400, "hidden": 0, "orders": 1},
        ],
    }


def test_a_symbol_that_nobody_has_used_has_an_empty_book(exchange):
    assert exchange.book("NEW") == {"bids": [], "asks": []}


@pytest.mark.parametrize(("symbol", "escaped"), [("BRK/B", "BRK%2FB"), ("A%B", "A%25B"), ("{A}", "%7BA%7D")])
def test_any_symbol_can_be_named_with_escapes(exchange, symbol, escaped):
    exchange.ouch().login().rest(1, symbol=symbol)

    assert len(exchange.book(escaped)["bids"]) == 1


@pytest.mark.parametrize(
    ("method", "leaf"), [("GET", "book"), ("GET", "market"), ("PUT", "market"), ("POST", "halt")]
)
@pytest.mark.parametrize(
    ("venue", "symbol", "cause"),
    [
        ("MOON", "AAPL", "no venue 'MOON'"),
        ("SIM", "A%20B", "'A B'"),
        ("SIM", "%C3%A9", "ASCII"),
        ("SIM", "A" * 33, "32"),
    ],
)
def test_an_unknown_venue_or_an_impossible_symbol_is_a_404(exchange, method, leaf, venue, symbol, cause):
    status, answer = exchange.call(method, f"/api/venues/{venue}/instruments/{symbol}/{leaf}", {})

    assert status == 404
    assert cause in answer["error"]


def test_only_the_prior_close_is_known_at_first(exchange):
    assert exchange.api("GET", MARKET) == AT_FIRST


def test_every_reference_price_can_be_set(exchange):
    prices = {"away_bid": "9.99", "away_ask": "10.01", "last_sale": "10.000001", "prior_close": "9.50"}
    prices |= {"away_bid_size": 200, "away_ask_size": 300, "luld_lower": "9.00", "luld_upper": "11.00"}
    after = AT_FIRST | prices | {"protected_bid": "9.99", "protected_ask": "10.01"}

    assert exchange.api("PUT", MARKET, prices) == after
    assert exchange.api("GET", MARKET) == after


def test_a_size_defaults_to_100_and_null_clears_only_what_it_names(exchange):
    exchange.api("PUT", MARKET, {"away_bid": "9.9", "away_ask": "10.1", "away_ask_size": 5})

    answer = exchange.api("PUT", MARKET, {"away_ask": None, "prior_close": None})

    assert answer == AT_FIRST | {
        "away_bid": "9.90",
        "away_bid_size": 100,
        "protected_bid": "9.90",
        "prior_close": None,
    }


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        *(
            ({"away_bid": price}, "away_bid is")
            for price in (10, 10.5, "0", "-1", "1e2", "NaN", " 5", "1.0000001")
        ),
        ({"away_bid": "1000000000.01"}, "1,000,000,000"),
        *(({"away_ask": "10", "away_ask_size": size}, "away_ask_size is") for size in (0, "100", 1.0, True)),
        ({"away_bid_size": 100}, "away_bid_size needs an away_bid"),
        ({"luld_lower": "11", "luld_upper": "9"}, "luld_lower 11.00 is above luld_upper 9.00"),
        ({"short_sale_test": "yes"}, "must be true or false"),
        ({"away_bd": "10"}, "did you mean 'away_bid'?"),
    ],
    ids=str,
)
def test_a_bad_market_is_refused_whole(exchange, body, cause):
    status, answer = exchange.call("PUT", MARKET, {"last_sale": "10"} | body)

    assert status == 400
    assert cause in answer["error"]
    assert exchange.api("GET", MARKET) == AT_FIRST


def test_a_halt_refuses_orders_and_allows_cancels_until_the_resume(exchange):
    ouch, fix = exchange.ouch().login(), exchange.fix().logon()
    ouch.rest(1)
    ouch.rest(2)

    assert exchange.api("POST", f"{AAPL}/halt")["halted"] is True
    fix.sell("A", 100, "10")
    assert "halted" in fix.expect("35=8|11=A|39=8")[58]
    ouch.buy(3, 100, TEN)
    ouch.expect("J", ref=3, reason=0x07)
    ouch.send_raw(cancel(1))
    ouch.expect("C", ref=1)
    ouch.rest(4, symbol="MSFT")

    assert exchange.api("POST", f"{AAPL}/resume")["halted"] is False
    fix.sell("B", 100, "10")
    ouch.expect("E", ref=2, quantity=100)
