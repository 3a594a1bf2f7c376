"""A user's file, played."""

from math import inf

import pytest

from tests.support import ROOT
from tests.support.house import CALL, price

EXAMPLE = ROOT / "examples/opening_minute.csv"


@pytest.fixture
def play(make_house, tmp_path):
    def start(*rows, changes=None, speed=1):
        path = tmp_path / "tape.csv"
        path.write_text("\n".join(("time,symbol,bid,bid_size,ask,ask_size,trade_price,trade_size", *rows)))
        return make_house(changes, play=path, speed=speed)

    return start


def test_rows_set_orders_the_away_market_and_the_last_sale_each_at_its_time(make_house):
    live = make_house(play=EXAMPLE, speed=10)
    assert live.levels("SIM") == live.levels("PEARL") == [[(price("100.10"), 500)], [(price("100.14"), 300)]]
    assert live.levels("BZX") == [[(price("17"), 20)], [(price("17.20"), 15)]]
    assert (live.touch("SIM", "MSFT"), live.away("PEARL", "MSFT")[0]) == ([None, None], price("99.80"))

    live.run(0.2)
    assert live.book("PEARL").reference.last_sale is None
    live.run(0.1)
    assert live.book("PEARL").reference.last_sale == price("100.14")
    live.run(2.8)
    assert live.levels("PEARL") == [[(price("100.18"), 700)], [(price("100.20"), 1500)]]
    live.run(4)
    assert live.away("PEARL") == [price("100.05"), price("100.08")]
    assert live.notes()[1:] == ["the file has been played to its end: 12 rows"]


def test_a_client_takes_the_quoted_size_and_is_filled_by_trades_and_quotes_that_reach_it(play):
    live = play("0,AAPL,10.00,500,10.10,300,,", "1,AAPL,,,,,10.05,200", "2,AAPL,9.90,500,10.02,400,,")
    assert live.order("PEARL", "AAPL", True, 200, price("10.10"))() == 0
    assert live.levels("PEARL")[1] == [(price("10.10"), 100)]

    left = live.order("PEARL", "AAPL", True, 1000, price("10.05"))
    live.run(1)
    assert left() == 800
    live.run(1)
    assert left() == 400
    assert live.touch("PEARL") == [price("10.05"), price("10.06")]


def test_a_locked_quote_is_only_the_away_markets_and_a_zero_withdraws_a_side(play):
    live = play("0,AAPL,10.00,,10.10,,,", "1,AAPL,10.10,,,,,", "2,AAPL,,0,,,,")
    live.run(1)
    assert (live.touch("PEARL"), live.away("PEARL")) == ([None, None], [price("10.10")] * 2)
    live.run(1)
    assert live.levels("PEARL") == [[], [(price("10.10"), 100)]]


def test_with_liquidity_the_file_has_its_own_books_and_their_options_follow_it(play):
    live = play("0,AAPL,199.99,,200.01,,,", "0,NEW,5,,6,,,", changes={"liquidity.enabled": True})
    live.run(4)

    assert live.levels("SIM") == [[(price("199.99"), 100)], [(price("200.01"), 100)]]
    assert live.levels("SIM", "NEW") == [[(price("5"), 100)], [(price("6"), 100)]]
    assert live.touch("ISE", CALL)[0] > price("100")
    assert len(list(live.book("SIM", "IBM"))) == 6


def rising(count):
    return [f"{n},AAPL,{10 + n / 100:.2f},,{11 + n / 100:.2f},,," for n in range(count)]


def test_as_fast_as_possible_is_twenty_rows_a_turn(play):
    live = play(*rising(100), speed=inf)
    assert live.touch("SIM")[0] == price("10.19")
    live.run(0.1)
    assert live.touch("SIM")[0] == price("10.39")


def test_a_restart_or_a_pause_goes_on_from_the_next_row(play):
    live = play(*rising(100))
    live.run(3)
    live.clock.ns += 50 * 10**9
    live.restart()
    assert live.touch("SIM")[0] == price("10.03")
    live.run(1)
    assert live.touch("SIM")[0] == price("10.04")

    live.clock.ns += 50 * 10**9
    live.run(0.5)
    assert live.touch("SIM")[0] == price("10.05")


def test_a_changed_file_starts_at_its_top_and_one_that_was_only_saved_again_does_not(play):
    live = play(*rising(9))
    live.run(3)
    live.play.write_text(live.play.read_text().replace(",", ";"), encoding="utf-16")
    live.restart()
    assert live.touch("SIM")[0] == price("10.03")

    live.play.write_text("time,symbol,bid\n0,IBM,7\n5,IBM,8")
    live.restart()
    assert (live.touch("SIM"), live.touch("SIM", "IBM")) == ([None, None], [price("7"), None])
