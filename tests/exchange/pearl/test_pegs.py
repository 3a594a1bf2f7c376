import pytest

from exchange.venues import RULEBOOKS
from tests.support.pearl_trading import PearlDesk


@pytest.fixture
def pearl(make_pearl):
    pearl = make_pearl()
    pearl.away(bid="10.10", ask="10.20")
    return pearl


def test_a_midpoint_peg_is_hidden_and_follows_the_midpoint_as_far_as_its_limit(pearl):
    peg = pearl.buy(100, at="10.18", peg="midpoint")
    assert (peg.moves, peg.displayed) == ([(peg, "10.15", None)], 0)

    assert pearl.away(bid="10.11").moves == [(peg, "10.155", None)]
    assert pearl.away(ask="10.30").moves == [(peg, "10.18", None)]
    assert pearl.away(ask="10.40").moves == []
    assert pearl.away(ask="10.13").moves == [(peg, "10.12", None)]
    assert pearl.sell(100, at="10.11").trades == [(peg, 100, "10.12")]


def test_round_lots_on_display_here_move_a_peg_and_others_do_not(pearl):
    peg = pearl.buy(100, at="10.20", peg="midpoint")

    assert pearl.buy(100, at="10.14", hidden=True).moves == []
    assert pearl.buy(60, at="10.14").moves == []
    odd = pearl.buy(40, at="10.12")
    assert odd.moves == [(peg, "10.16", None)]
    assert odd.cancel().moves == [(peg, "10.15", None)]


@pytest.mark.parametrize("quote", [{"bid": None}, {"ask": None}, {"bid": "10.21"}])
def test_a_midpoint_peg_is_idle_while_the_market_is_one_sided_or_crossed(pearl, quote):
    peg = pearl.buy(100, at="10.30", peg="midpoint")

    assert pearl.away(**quote).moves == [(peg, None, None)]
    assert pearl.sell(100, at="10.00", tif="ioc", intermarket_sweep=True).fills == []
    assert pearl.away(bid="10.10", ask="10.20").moves == [(peg, "10.15", None)]


@pytest.mark.parametrize("kind", ["midpoint", "primary"])
def test_a_peg_trades_in_a_locked_market_unless_it_asks_to_idle(pearl, kind):
    idle, usual = (pearl.buy(100, at="10.30", peg=kind, idle_when_locked=each) for each in (True, False))

    pearl.away(bid="10.20")

    assert pearl.sell(200, tif="ioc").trades == [(usual, 100, "10.20")]
    assert idle.place == "idle"


def test_pegs_that_wake_on_both_sides_trade_with_the_older_as_the_maker(pearl):
    pearl.away(ask=None)
    older, _ = pearl.buy(100, at="10.30", peg="midpoint"), pearl.sell(100, at="10.00", peg="midpoint")

    assert pearl.away(ask="10.20").trades == [(older, 100, "10.15")]


def test_a_peg_that_moves_into_a_hidden_order_takes_it(pearl):
    pearl.buy(100, at="10.30", peg="midpoint")
    offer = pearl.sell(100, at="10.17", hidden=True)

    assert pearl.away(ask="10.30").trades == [(offer, 100, "10.17")]


def test_pegs_on_both_sides_move_before_either_trades(pearl):
    pearl.buy(100, at="10.60", peg="primary")
    pearl.sell(100, at="10.00", peg="primary")

    assert pearl.away(bid="10.40", ask="10.50").fills == []


@pytest.mark.parametrize(
    ("offset", "at"),
    [(None, "10.10"), ("-0.02", "10.08"), ("0.03", "10.13"), ("0.015", "10.11"), ("0.50", "10.20")],
)
def test_a_primary_peg_follows_its_own_side_with_its_offset_and_never_crosses(pearl, offset, at):
    assert pearl.buy(100, at="10.90", peg="primary", offset=offset).works_at == at


def test_a_primary_peg_respects_its_limit_and_idles_without_its_side(pearl):
    peg = pearl.buy(100, at="10.14", peg="primary", offset="0.01")

    assert pearl.away(ask=None).moves == []
    assert pearl.away(bid="10.16").moves == [(peg, "10.14", None)]
    assert pearl.away(bid="10.12").moves == [(peg, "10.13", None)]
    assert pearl.away(bid=None).moves == [(peg, None, None)]


def test_displayed_primary_pegs_do_not_hold_each_other_up(pearl):
    a, b = (pearl.buy(100, at="10.15", peg="primary", hidden=False) for _ in range(2))

    assert pearl.away(bid="10.05").moves == [(a, "10.05", "10.05"), (b, "10.05", "10.05")]


def test_a_peg_gets_a_new_time_at_each_move(pearl):
    peg = pearl.buy(100, at="10.30", peg="midpoint")
    hidden = pearl.buy(100, at="10.15", hidden=True)

    pearl.away(ask="10.22")
    pearl.away(ask="10.20")

    assert pearl.resting() == [hidden, peg]


def test_a_peg_moves_once_when_the_quote_that_it_follows_moves_too(pearl):
    peg = pearl.buy(100, at="10.50", peg="midpoint")
    slid = pearl.buy(100, at="10.50", sliding="repeatedly")

    assert pearl.away(ask="10.30").moves == [(slid, "10.30", "10.29"), (peg, "10.295", None)]


def test_an_order_back_from_routing_meets_no_peg_at_a_stale_price(pearl):
    pearl.away("fade")
    order = pearl.buy(100, at="10.20", routing="once")
    pearl.sell(100, at="10.00", peg="midpoint")

    assert pearl.wait().fills == []
    assert order.leaves == 100


def test_pegs_follow_each_order_that_enters_at_the_opening(pearl):
    pearl.phase("pre-open")
    peg = pearl.buy(100, at="10.20", peg="midpoint")
    pearl.sell(100, at="10.16")
    pearl.sell(100, at="10.12")

    assert pearl.phase("open").trades == [(peg, 100, "10.13")]


def test_a_peg_whose_own_trade_moves_the_midpoint_goes_on_trading(pearl):
    shown, hidden = pearl.sell(100, at="10.12"), pearl.sell(100, at="10.14", hidden=True)
    pearl.away(bid="10.12")

    assert pearl.buy(300, at="10.20", peg="midpoint").fills == [(shown, 100), (hidden, 100)]


def test_a_new_quote_looks_only_at_the_orders_that_it_moves(pearl, monkeypatch):
    for terms in ({}, {"hidden": True}, {"max_floor": 100}, {"routing": "always"}, {"peg": "midpoint"}):
        pearl.buy(200, at="10.05", **terms)
    peg = pearl.buy(100, at="10.30", peg="midpoint")

    looked_at = set()
    for checks in (RULEBOOKS["pearl"].all, RULEBOOKS["pearl"].plain):
        monkeypatch.setattr(
            checks, "bound", (lambda _, order, __: looked_at.add(pearl.ticket(order)), *checks.bound)
        )

    pearl.away(ask="10.22")

    assert looked_at == {peg}


def test_under_a_dollar_a_midpoint_with_a_fifth_decimal_is_rounded_back():
    desk = PearlDesk(close="0.50")
    desk.away(bid="0.5000", ask="0.5003")

    buy, sale = desk.buy(100, at="0.51", peg="midpoint"), desk.sell(100, at="0.49", peg="midpoint")

    assert (buy.works_at, sale.works_at) == ("0.5001", "0.5002")


@pytest.mark.parametrize(
    ("terms", "text"),
    [
        ({"peg": "midpoint", "at": None}, "a pegged order needs a limit price"),
        ({"peg": "midpoint", "hidden": False}, "a midpoint peg cannot be displayed"),
        ({"peg": "midpoint", "offset": "0.01"}, "only a primary peg takes an offset, such as 0.01"),
        ({"peg": "primary", "offset": "0.00001"}, "the offset 0.00001 must have at most 4 decimals"),
        ({"peg": "primary", "offset": "0.01", "hidden": False}, "a displayed peg cannot be ahead"),
        ({"idle_when_locked": True}, "only a pegged order can idle while the market is locked"),
    ],
)
def test_an_invalid_peg_is_refused_with_its_cause(desk, terms, text):
    order = desk.buy(100, **{"at": "10.00"} | terms)

    assert order.refused == "peg"
    assert text in order.text
