"""The house's market, as clients meet it."""

import pytest

from exchange.terms import Instructions, Peg
from gateways.house import flow
from tests.support.house import CALL, PUT, SYMBOLS, price

WILD = {"liquidity.volatility": 1000, "liquidity.rate": 10, "liquidity.trades_per_minute": 60}


class Watch:
    """A tap that looks at the book of each command as that command left it."""

    def __init__(self):
        self.commands, self.locked = 0, []

    def see(self, floor, command, events):
        self.commands += 1
        for book in (book for venue in floor.venues.values() for book in venue.books.values()):
            if book.instrument.symbol in ("AAPL", "PENNY", CALL):
                bid, ask = book.best(bid=True), book.best(bid=False)
                if bid and ask and bid >= ask:
                    self.locked.append(command)


def test_every_book_has_depth_from_the_first_turn_and_the_away_market_stands_at_its_back(live):
    assert [at for at, _ in live.levels("PEARL")[0]] == [price("99.99"), price("99.98"), price("99.97")]
    assert [at for at, _ in live.levels("PEARL")[1]] == [price("100.01"), price("100.02"), price("100.03")]
    assert live.away("PEARL") == [price("99.97"), price("100.03")]
    assert {len(list(book)) for book in live.books()} == {6}
    assert all(1000 <= size <= 2000 and not size % 100 for _, size in live.levels("SIM")[0])


def test_a_venue_can_have_its_own_manner_or_no_house(make_house):
    own = {"pearl": {"spread": 5, "size": 1}, "GEMX": {"enabled": False}}
    live = make_house({"liquidity.depth": 1, "liquidity.venues": own})

    assert live.touch("PEARL") == [price("99.98"), price("100.03")]
    assert [len(side) for side in live.levels("PEARL")] == [1, 1]
    assert live.levels("PEARL")[0][0][1] in (100, 200)
    assert (live.touch("GEMX"), live.away("GEMX")) == ([None, None], [None, None])


def test_a_symbol_has_one_moving_price_on_all_venues_and_its_options_follow(make_house):
    live, seen = make_house({"liquidity.volatility": 200}), set()
    for _ in range(10):
        live.run(2)
        stock, call, put = (sum(live.touch(*each)) // 2 for each in (["SIM"], ["ISE"], ["ISE", PUT]))
        seen.add((stock, live.book("PEARL").reference.last_sale, live.away("PEARL")[0], call))

        assert live.touch("SIM") == live.touch("PEARL")
        assert live.touch("ISE") == live.touch("GEMX") == live.touch("EDGX") == live.touch("BZX")
        assert call - put == pytest.approx(stock - price("100"), abs=price("0.06"))
    assert all(len(set(column)) > 3 for column in zip(*seen, strict=True))


def test_a_wild_market_is_never_locked_nothing_is_refused_and_nothing_piles_up(make_house):
    live, watch = make_house(WILD), Watch()
    live.board.tap(watch)
    for venue, symbol in SYMBOLS.items():
        live.order(venue, symbol, True, 900_000, live.touch(venue)[0])
    live.run(3)

    assert watch.commands > 3000
    assert (watch.locked, live.complaints()) == ([], [])
    blotter = live.house.blotter
    assert len(blotter.live) <= 6 * len(live.books())
    assert (blotter.past.size, live.board.floor.clock.timers) == (0, [])


@pytest.mark.parametrize("venue", SYMBOLS)
def test_what_a_client_takes_is_there_again_at_once(live, venue):
    before = live.levels(venue)
    everything = sum(size for _, size in before[1])

    assert live.order(venue, SYMBOLS[venue], True, everything, before[1][-1][0])() == 0
    assert live.levels(venue) == before


def test_takers_come_for_an_order_that_joins_the_touch_and_leave_a_distant_one(make_house):
    live = make_house({"liquidity.volatility": 0})
    symbols = SYMBOLS | dict.fromkeys(("ISE", "GEMX", "EDGX", "BZX"), "AAPL350119P00105000")
    near = [live.order(venue, each, True, 5, live.touch(venue, each)[0]) for venue, each in symbols.items()]
    far = live.order("SIM", "AAPL", True, 100, price("99.90"))
    live.run(90)

    assert [left() for left in near] == [0] * 6
    assert far() == 100


def test_takers_reach_a_midpoint_peg_between_two_ticks(make_house):
    live = make_house({"liquidity.volatility": 0, "liquidity.spread": 1})
    left = live.order("PEARL", "AAPL", True, 100, price("101"), Instructions(hidden=True, peg=Peg.MIDPOINT))
    assert live.touch("PEARL")[0] == price("100.005")
    live.run(40)

    assert (left(), live.complaints()) == (0, [])


def test_an_order_that_the_price_passes_is_filled_even_without_takers(make_house):
    live = make_house({"liquidity.trades_per_minute": 0})
    left = live.order("PEARL", "AAPL", True, 300, price("99.00"))
    live.staff_set("SIM", "AAPL", last_sale="50")
    live.run(2.1)

    assert (left(), live.complaints()) == (0, [])
    assert live.touch("PEARL")[1] < price("50.10")


def test_a_symbol_listed_on_first_use_takes_the_price_of_an_order_that_stays(live):
    left = live.order("SIM", "TSLA", True, 100, price("250"))
    live.run(1.9)
    assert live.touch("SIM", "TSLA") == [price("250"), None]

    live.run(30)
    assert left() == 0
    assert live.touch("SIM", "TSLA") == pytest.approx([price("250")] * 2, abs=price("0.50"))


def test_only_so_many_symbols_listed_on_first_use_get_a_market(live, monkeypatch):
    monkeypatch.setattr(flow, "MAX_FIRST_USE", 2)
    for symbol in "ABC":
        live.staff_set("SIM", symbol, last_sale="7")
    live.run(2.1)

    assert [len(list(live.book("SIM", symbol))) for symbol in "ABC"] == [6, 6, 0]


def test_options_on_a_stock_that_no_venue_lists_are_priced_around_their_strikes(make_house):
    series = {"underlying": "XYZ", "expiry": "2027-01-15", "type": "call", "ticks": "penny"}
    chain = [series | {"strike": strike} for strike in (10, 40, 90)]
    live = make_house({"venues.BZX.instruments": chain})
    deep, near, far = (live.touch("BZX", f"XYZ270115C000{strike}000") for strike in (10, 40, 90))

    assert deep == [price("29.95"), price("30.05")]
    assert near == [price("0.83"), price("0.85")]  # 0.4 * 40 * 20% * sqrt(25.5 / 365) is 0.846
    assert far == [None, price("0.01")]
