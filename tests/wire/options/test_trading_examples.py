"""The worked examples of allocation and auctions."""

from collections import Counter

from tests.support.control import advance, fills, otto, sqf

SPY = 5


def traded(maker):
    return sum(each.contracts for each in maker.drain("NE"))


def test_sizes_50_30_and_20_share_11_as_6_3_and_2(exchange):
    buyer, seller = otto(exchange), otto(exchange, "WXYZ01")
    for size in (20, 50, 30):
        buyer.rest(f"B{size}", "B", size, capacity="F")

    seller.rest("S", "S", 11)

    assert fills(buyer) == [("B50", 6, "1.00"), ("B30", 3, "1.00"), ("B20", 2, "1.00")]


def test_a_customer_the_primary_market_maker_and_two_others_share_60_as_10_20_15_and_15(exchange):
    primary, other, broker = sqf(exchange), sqf(exchange, "456A01"), otto(exchange)
    other.quote(SPY, 100, "1.00", "1.10", 100)
    broker.rest("FIRM", "B", 100, capacity="F", instrument=SPY)
    primary.quote(SPY, 100, "1.00", "1.10", 100)
    broker.rest("CUSTOMER", "B", 10, instrument=SPY)

    otto(exchange, "WXYZ01").rest("S", "S", 60, instrument=SPY)

    assert fills(broker) == [("CUSTOMER", 10, "1.00"), ("FIRM", 15, "1.00")]
    assert (traded(primary), traded(other)) == (20, 15)


def test_auto_match_matches_a_better_response_size_for_size(exchange):
    initiator, responder = otto(exchange), otto(exchange, "WXYZ01")
    initiator.cross("X", "P", "B", 10, "1.00", contra_price="0.95")
    responder.respond("R", initiator.expect("x"), quantity=1, price="0.98")
    responder.expect("a")

    advance(exchange)

    totals = Counter()
    for name, size, price in fills(initiator) + fills(responder):
        totals[name, price] += size
    assert totals == {
        ("R", "0.98"): 1,
        ("X-C", "0.98"): 1,
        ("X-C", "1.00"): 8,
        ("X", "0.98"): 2,
        ("X", "1.00"): 8,
    }


def test_an_auction_of_the_usual_length_ends_by_itself(start_exchange):
    broker = start_exchange().otto().login().only("A")

    broker.cross("X", percent=0)

    broker.expect("x")
    broker.expect("n", event="S")
    broker.expect("e", cl_ord_id="X-C", quantity=10)
    broker.expect("e", cl_ord_id="X", quantity=10)
    broker.expect("n", event="E")
