"""The day's trades, busts and corrections through the control API."""

import pytest

from tests.support.ticket import blotter, columns, order_on, place

TRADES = "/api/venues/PEARL/trades"


@pytest.fixture
def traded(exchange):
    """Trade 1 is ALPHA's with BRAVO, in AAPL. Trade 2 is BRAVO's with MAKER1, in MSFT."""
    place(exchange, order_on("PEARL", "AAPL", 300, "100"))
    place(exchange, order_on("PEARL", "AAPL", 100, "100"), "bravo", side="sell")
    place(exchange, order_on("PEARL", "MSFT", 50, "100"), "bravo")
    place(exchange, order_on("PEARL", "MSFT", 50, "100"), "maker1", side="sell")
    return exchange


def test_staff_see_both_sides_and_a_member_only_its_own(traded):
    def seen(user, query=""):
        rows = traded.api("GET", TRADES + query, user=user)
        return columns(rows, "trade_id", "buyer", "seller", "seller_session", "seller_order_id")

    first, second = (1, "ABCD", "WXYZ", "ticket/BRAVO", 2), (2, "WXYZ", "123A", "ticket/MAKER1", 4)
    assert seen("staff") == [first, second]
    assert (seen("staff", "?last=1"), seen("staff", "?symbol=AAPL")) == ([second], [first])
    assert seen("alpha") == seen("alpha", "?last=1") == [(1, "ABCD", None, None, None)]
    assert seen("clear1") == traded.api("GET", "/api/venues/SIM/trades") == []


def test_a_correction_and_a_bust_reach_the_list_the_book_and_the_tickets(traded):
    keys = "status", "quantity", "filled", "leaves", "average_price", "detail"
    answer = traded.api("POST", f"{TRADES}/1/correct", {"price": "99.5", "quantity": 80})
    assert columns([answer], "status", "quantity", "price", "original_quantity", "original_price") == [
        ("corrected", 80, "99.50", 100, "100.00")
    ]
    words = "trade 1, 100 at 100.00, is corrected to 80 at 99.50"
    assert blotter(traded, *keys) == [("open", 280, 80, 200, "99.50", words)]

    assert traded.api("POST", f"{TRADES}/1/bust")["status"] == "busted"
    assert blotter(traded, *keys, user="bravo")[1:] == [
        ("cancelled", 100, 0, 0, None, "trade 1, 80 at 99.50, is busted")
    ]
    assert traded.api("GET", "/api/venues/PEARL/instruments/AAPL/depth")["trades"] == []


def test_each_refusal_gives_its_cause(traded):
    traded.api("POST", f"{TRADES}/2/bust")

    for path, body, status, words in [
        ("2/bust", None, 400, "trade 2 has been busted"),
        ("3/bust", None, 404, "PEARL has no trade 3"),
        ("first/bust", None, 404, "a trade's id is a number"),
        (f"{10**30}/bust", None, 404, "a trade's id is a number"),
        ("1/correct", {}, 400, "needs a price, a quantity or both"),
        ("1/correct", {"quantity": 0}, 400, "quantity is 0, and must be a whole number from 1"),
        ("1/correct", {"quantity": 101}, 400, "can only lower the size"),
        ("1/correct", {"price": "1.00001"}, 400, "at most 4 decimals"),
    ]:
        answer = traded.call("POST", f"{TRADES}/{path}", body)
        assert (answer[0], words in answer[1]["error"]) == (status, True), answer
