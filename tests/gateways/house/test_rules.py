"""The house under the venues' rules, and under staff."""

from datetime import date

import pytest

from exchange.commands import AllowReEntry, Kill, Phase, SetClock, SetHalt, SetPhase
from exchange.terms import Interest
from tests.support.house import SYMBOLS, price

NOTHING = [None, None]


@pytest.mark.parametrize("venue", SYMBOLS)
def test_it_leaves_a_halted_book_and_is_back_a_step_after_the_halt(live, venue):
    live.do(SetHalt(venue, SYMBOLS[venue], True))
    live.run(4)
    assert (live.touch(venue), live.away(venue)) == (NOTHING, NOTHING)

    live.do(SetHalt(venue, SYMBOLS[venue], False))
    live.run(0.1)
    assert len(list(live.book(venue))) == 6
    assert live.complaints() == []


@pytest.mark.parametrize(
    ("venue", "phase", "orders", "is_quoted_away"),
    [
        ("PEARL", Phase.PRE_OPEN, 0, True),
        ("PEARL", Phase.EARLY, 6, True),
        ("PEARL", Phase.LATE, 6, True),
        ("PEARL", Phase.CLOSED, 0, False),
        ("ISE", Phase.PRE_OPEN, 0, True),
        ("BZX", Phase.CLOSED, 0, False),
    ],
)
def test_it_has_orders_only_while_a_venue_trades(live, venue, phase, orders, is_quoted_away):
    live.do(SetPhase(venue, None, phase))
    live.run(4)
    assert (len(list(live.book(venue))), all(live.away(venue))) == (orders, is_quoted_away)

    live.do(SetPhase(venue, None, Phase.OPEN))
    live.run(0.1)
    assert (len(list(live.book(venue))), live.complaints()) == (6, [])


def test_a_kill_stops_its_orders_on_that_venue_until_re_entry(live):
    live.do(Kill("ISE", ("hmkr", "htkr"), Interest.BOTH, "staff"))
    live.run(4)
    assert live.touch("ISE") == NOTHING
    assert all(live.touch("GEMX") + live.away("ISE"))

    live.do(AllowReEntry("ISE", ("hmkr",), "staff"))
    live.run(2)
    assert (live.touch("ISE"), live.complaints()) == (live.touch("GEMX"), [])


def test_an_expired_series_has_no_market(live):
    live.do(SetClock(None, date(2035, 1, 22)))
    live.run(4)

    assert (live.touch("EDGX"), live.away("EDGX"), live.complaints()) == (NOTHING, NOTHING, [])


def test_it_stays_inside_the_bands(live):
    live.staff_set("PEARL", "AAPL", luld_lower="90", luld_upper="95")
    live.run(4)

    assert (live.touch("PEARL"), live.complaints()) == ([price("94.99"), None], [])


def test_a_rule_that_turns_it_away_is_noted_once_and_not_tried_again_for_a_minute(live):
    # Before the regular hours no sale counts, so the collar hangs from the prior close of 100.
    live.board.submit(live.board.next_day)
    live.settle()
    live.do(SetPhase("PEARL", None, Phase.EARLY))
    live.staff_set("SIM", "AAPL", last_sale="120")
    live.run(30)

    [complaint] = [each for each in live.complaints() if "hmkr" in each]
    assert complaint.startswith("hmkr will not try to buy AAPL on PEARL for 60 s")
    assert "collar" in complaint


@pytest.mark.parametrize("key", ["last_sale", "prior_close"])
def test_a_last_sale_or_a_prior_close_from_staff_moves_the_symbol_everywhere(live, key):
    live.run(7)
    live.staff_set("PEARL", "AAPL", **{key: "150"})
    live.run(0.1)
    live.restart()
    live.run(4)

    assert live.touch("SIM") == live.touch("PEARL") == pytest.approx([price("150")] * 2, abs=price("0.10"))
    assert live.touch("ISE")[0] > price("50")
    assert live.complaints() == []


def test_an_away_quote_from_staff_gives_them_the_book_until_they_clear_it(live):
    live.staff_set("PEARL", "AAPL", away_bid="30.50")
    for then in (lambda: None, live.restart, lambda: live.board.submit(live.board.next_day), live.restart):
        then()
        live.run(2.5)
        assert (live.touch("PEARL"), live.away("PEARL")) == (NOTHING, [price("30.50"), None])

    live.staff_set("PEARL", "AAPL", away_bid=None)
    live.run(0.1)
    assert live.touch("PEARL") == live.touch("SIM") != NOTHING
