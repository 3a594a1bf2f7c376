from venuesim.testing import RunningExchange


def test_a_partial_fill_leaves_the_rest_in_the_book(venuesim: RunningExchange) -> None:
    buyer = venuesim.connect("sim-fix", "CLIENT1")
    seller = venuesim.connect("sim-ouch50", "CLNT01")
    order = buyer.buy("AAPL", 300, "100.25")
    buyer.wait("accepted", order)
    seller.sell("AAPL", 100, "100.00")

    assert str(buyer.wait("fill", order).price) == "100.25"
    assert (order.filled, order.open) == (100, 200)
    assert venuesim.api().book("SIM", "AAPL")["bids"][0]["displayed"] == 200
