"""A server that dies among random refills and routed orders goes on as one that never did."""

from tests.support.control import advance
from tests.support.pearl_floor import MARKET, PearlFloor, refills

# Which order, what happened, its sizes and prices, and its public ids.
TAGS = 11, 150, 378, 14, 151, 32, 31, 1138, 9690, 37, 198, 1003, 375, 58
COLUMNS = "client_id", "place", "displayed", "hidden", "routed", "ranked_price", "shown_price", "collar"


def trade(exchange, interrupt):
    """Returns every report, and the book at each interruption and at the end."""
    pearl, reports, books = PearlFloor(exchange, "100.00"), [], []
    client = pearl.clients["ABCD01"]

    def pause():
        interrupt(client)
        books.append([[order[name] for name in COLUMNS] for order in pearl.orders()])

    pearl.away("99.00", "100.10")
    for name in "AB":
        reports += pearl.buy(name, 20_000, "100.10", "111=1000|8020=400")
    reports += pearl.buy("C", 100, "100.10")
    reports += pearl.buy("PEG", 300, "100.10", "40=P|18=R")
    for number in range(12):
        if number == 8:
            advance(exchange)
        reports += pearl.sell(f"S{number}", 1700, "100.10")
        if number in (3, 7, 11):
            pause()
    return reports, books


def test_a_killed_server_gives_the_same_book_and_the_same_later_draws(exchange, start_exchange):
    doomed = start_exchange(changes=MARKET)

    def crash(client):
        doomed.kill()
        doomed.start()
        client.connect().logon()

    expected, expected_books = trade(exchange, lambda client: None)
    reports, books = trade(doomed, crash)

    assert books == expected_books
    assert [[each.get(tag) for tag in TAGS] for each in reports] == [
        [each.get(tag) for tag in TAGS] for each in expected
    ]
    assert [sum(order[COLUMNS.index("routed")] for order in book) for book in books] == [300, 300, 0]
    assert [each[11] for each in reports if 375 in each] == ["A"]
    assert len(set(refills(reports))) > 4
