import pytest

from exchange.events import CancelPending, CancelTooLate
from tests.support.options_trading import OptionsDesk


@pytest.fixture
def routed(ise):
    """A buy of 10 at 1.05, on its way to an away offer of 6 at 1.00."""
    ise.away(ask="1.00", size=6)
    return ise.buy(10, at="1.05", routing="once")


@pytest.mark.parametrize("at", ["1.02", None])
def test_an_order_trades_up_to_the_away_price_and_the_rest_is_cancelled(ise, at):
    better, same, _ = (ise.sell(2, at=at) for at in ("0.99", "1.00", "1.01"))
    ise.away(ask="1.00")
    order = ise.buy(10, at)

    assert (order.fills, order.cancels) == ([(better, 2), (same, 2)], [(order, 6, "away-market")])


@pytest.mark.parametrize(("at", "place"), [("0.99", "book"), ("1.00", None)])
def test_an_order_does_not_rest_where_it_would_lock_the_away_market(ise, at, place):
    ise.away(ask="1.00")

    assert ise.buy(10, at).place == place


def test_an_intermarket_sweep_trades_through_and_rests_through(ise):
    offer = ise.sell(2, at="1.01")
    ise.away(ask="1.00")
    sweep = ise.buy(10, at="1.02", intermarket_sweep=True)

    assert (sweep.fills, ise.resting()) == ([(offer, 2)], [sweep])


def test_a_routable_order_takes_what_is_here_at_the_away_price_first(ise):
    offer = ise.sell(4, at="1.00")
    ise.away(ask="1.00")
    order = ise.buy(10, at="1.00", routing="once")

    assert (order.fills, order.place) == ([(offer, 4)], "routed")
    assert ise.wait(10).away_fills == [(order, 6, "1.00")]


def test_the_away_market_fills_its_size_after_the_delay_and_returns_the_rest(ise, routed):
    assert (ise.wait(9).events, ise.resting()) == ([], [])
    assert ise.wait(1).away_fills == [(routed, 6, "1.00")]
    assert (routed.leaves, ise.resting()) == (4, [routed])


def test_the_delay_is_a_parameter():
    ise = OptionsDesk(route_delay_ms=500)
    ise.away(ask="1.00")
    order = ise.buy(10, routing="once")

    assert (ise.wait(499).away_fills, ise.wait(1).away_fills) == ([], [(order, 10, "1.00")])


def test_routed_orders_use_up_the_away_size_in_turn(ise):
    ise.away(ask="1.00", size=6)
    a, b, c = (ise.buy(4, at="1.00", routing="once", tif="ioc") for _ in range(3))
    back = ise.wait()

    assert back.away_fills == [(a, 4, "1.00"), (b, 2, "1.00")]
    assert back.cancels == [(b, 2, "unfilled"), (c, 4, "unfilled")]


def test_what_returns_trades_here(ise, routed):
    offer = ise.sell(10, at="1.03")

    assert ise.wait().trades == [(offer, 4, "1.03")]


@pytest.mark.parametrize(("moves_to", "filled"), [("0.98", 10), ("1.05", 10), ("1.06", 0), (None, 0)])
def test_a_routed_order_meets_the_away_quote_as_it_is_on_arrival(ise, routed, moves_to, filled):
    ise.away(ask=moves_to)

    assert ise.wait().away_fills == ([(routed, filled, moves_to)] if filled else [])


def test_a_quote_that_fades_fills_nothing_and_is_gone(ise, routed):
    ise.away("fade")

    assert (ise.wait().away_fills, routed.leaves, routed.place) == ([], 10, "book")


def test_a_held_order_stays_away_until_a_delay_after_its_release(ise, routed):
    ise.away("hold")
    assert (ise.wait(60_000).events, routed.place) == ([], "routed")

    ise.away("fill")
    assert (ise.wait(9).away_fills, ise.wait(1).away_fills) == ([], [(routed, 6, "1.00")])


def test_a_cancel_waits_for_a_routed_order_and_takes_what_returns(ise, routed):
    assert len(routed.cancel("C1").of(CancelPending)) == 1
    assert (routed.cancel("C2").refused, routed.replace(quantity=8).refused) == ("pending", "pending")

    back = ise.wait()
    assert (back.away_fills, back.cancels) == ([(routed, 6, "1.00")], [(routed, 4, "requested")])


def test_a_pending_cancel_is_too_late_if_all_is_filled_away(ise, routed):
    ise.away(ask="1.00", size=10)
    routed.cancel("C1")

    assert [each.request_ref for each in ise.wait().of(CancelTooLate)] == ["C1"]


def test_a_killed_order_may_still_fill_away_and_is_cancelled_on_its_return(ise, routed):
    ise.sell(10, at="1.03", by="WXYZ")
    ise.kill("ABCD")
    back = ise.wait()

    assert (back.traded, back.cancels) == ({routed: 6}, [(routed, 4, "kill")])


def test_an_order_that_routes_once_is_cancelled_rather_than_routed_again(ise):
    ise.away(ask="1.00", size=6)
    once = ise.buy(10, at="1.05", routing="once")
    ise.wait()
    ise.away(ask="1.05")
    assert once.place == "book"

    ise.halt()
    assert ise.halt(False).cancels == [(once, 4, "away-market")]


def test_an_order_that_always_routes_goes_again_when_an_away_quote_locks_it(ise):
    always, never = ise.buy(10, at="1.00", routing="always"), ise.buy(10, at="1.00")
    for _ in range(2):
        ise.away(ask="1.00", size=3)
        assert ise.wait().away_fills == [(always, 3, "1.00")]

    assert ise.resting() == [never, always]


def test_an_order_that_returns_during_a_halt_waits_for_the_reopening(ise, routed):
    offer = ise.sell(4, at="1.05")
    ise.halt()

    assert ise.wait().traded == {routed: 6}
    assert ise.halt(False).traded == {routed: 4, offer: 4}


def test_held_orders_come_back_when_the_day_ends(ise, routed):
    ise.away("hold")
    gtc = ise.buy(10, at="1.05", routing="once", tif="gtc")
    ise.away(ask=None)

    assert ise.next_day().cancels == [(routed, 10, "expired")]
    assert ise.resting() == [gtc]


@pytest.mark.parametrize("at", ["1.005", "100000"])
def test_an_away_quote_must_be_a_price_that_could_be_reported(desk, at):
    assert desk.away(ask=at).refused == "invalid"
