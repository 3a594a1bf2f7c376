"""Routing to the simulated away market, which offers 300 at 10.12."""

import pytest

from exchange.events import CancelPending, CancelTooLate


@pytest.fixture
def pearl(make_pearl):
    pearl = make_pearl()
    pearl.away(bid="10.00", ask="10.12", size=300)
    return pearl


@pytest.mark.parametrize(("parameters", "delay"), [({}, 10), ({"route_delay_ms": 500}, 500)])
def test_the_away_market_fills_at_its_price_after_the_delay(make_pearl, parameters, delay):
    pearl = make_pearl(**parameters)
    pearl.away(ask="10.12")
    order = pearl.buy(100, at="10.15", routing="once")

    assert pearl.wait(delay - 1).events == []
    assert pearl.wait(1).away_fills == [(order, 100, "10.12")]


def test_an_order_trades_here_first_routes_the_quoted_size_and_posts_the_rest(pearl):
    near, far = pearl.sell(100, at="10.12"), pearl.sell(100, at="10.14")

    order = pearl.buy(1000, at="10.15", routing="once")
    assert (order.fills, order.routed, order.displayed, order.shows_at) == ([(near, 100)], 300, 600, "10.11")

    back = pearl.wait()
    assert (back.away_fills, back.fills) == ([(order, 300, "10.12")], [(far, 100)])
    assert (order.displayed, order.shows_at) == (500, "10.15")


def test_the_quoted_size_is_used_up_in_order_of_routing(pearl):
    first, second = (pearl.buy(200, at="10.12", routing="once") for _ in range(2))

    assert pearl.wait().away_fills == [(first, 200, "10.12"), (second, 100, "10.12")]
    assert (second.displayed, second.shows_at) == (100, "10.12")


@pytest.mark.parametrize("terms", [{}, {"at": "10.15", "tif": "ioc"}])
def test_an_order_that_cannot_rest_waits_for_its_routed_shares_and_then_ends(pearl, terms):
    offer = pearl.sell(100, at="10.14")
    order = pearl.buy(500, routing="once", **terms)
    assert pearl.resting() == [offer]

    back = pearl.wait()

    assert (back.traded[order], back.cancels) == (400, [(order, 100, "unfilled")])


@pytest.mark.parametrize("terms", [{"at": "10.11"}, {"at": "10.12", "tif": "fok"}])
def test_an_order_short_of_the_quote_or_fill_or_kill_does_not_route(pearl, terms):
    pearl.buy(100, routing="once", **terms)

    assert pearl.wait().events == []


def test_a_quote_that_fades_returns_all_and_the_order_gets_a_new_time(pearl):
    pearl.away("fade")
    order = pearl.buy(500, at="10.12", routing="once")
    later = pearl.buy(100, at="10.12")

    assert pearl.wait().away_fills == []
    assert (pearl.resting(), order.displayed, order.shows_at) == ([later, order], 500, "10.12")


def test_a_held_order_stays_away_until_it_is_released(pearl):
    pearl.away("hold")
    order = pearl.buy(300, at="10.12", routing="once")
    assert pearl.wait(60_000).events == []

    pearl.away("fill")

    assert pearl.wait().away_fills == [(order, 300, "10.12")]


def test_only_a_re_routable_order_routes_again_when_a_quote_locks_it(pearl):
    once, again = (pearl.buy(100, at="10.10", routing=each) for each in ("once", "always"))

    pearl.away(ask="10.10", size=300)

    assert pearl.wait().away_fills == [(again, 100, "10.10")]
    assert pearl.resting() == [once]


def test_an_order_that_routes_once_slides_when_it_comes_back_to_a_new_quote(pearl):
    order = pearl.buy(300, at="10.12", routing="once")
    pearl.away(ask="10.11", size=100)
    pearl.wait()
    pearl.away(ask="10.12")

    assert (pearl.wait().events, order.leaves, order.routed) == ([], 200, 0)


def test_only_the_shares_that_are_here_can_trade_here(pearl):
    order = pearl.buy(500, at="10.12", routing="once")

    assert pearl.sell(500, at="10.12", tif="ioc").fills == [(order, 200)]
    assert pearl.resting() == []
    assert (pearl.wait().away_fills, order.leaves) == ([(order, 300, "10.12")], 0)


def test_a_partly_routed_order_cannot_be_replaced(pearl):
    order = pearl.buy(500, at="10.12", routing="once", ref="A")

    assert (
        order.replace(quantity=400).text == "order A is routed away, and cannot be replaced until it is back"
    )


@pytest.mark.parametrize(("behaviour", "cancelled"), [("fill", 200), ("fade", 500)])
@pytest.mark.parametrize("how", ["requested", "kill"])
def test_a_cancel_or_a_kill_takes_the_order_from_the_book_at_once_and_waits_for_the_rest(
    pearl, how, behaviour, cancelled
):
    pearl.away(behaviour)
    order = pearl.buy(500, at="10.12", routing="once", max_floor=100)

    asked = order.cancel() if how == "requested" else pearl.kill("ABCD")

    assert (len(asked.of(CancelPending)), asked.cancels, pearl.resting()) == (1, [], [])
    assert order.cancel().refused == "pending"
    assert pearl.wait().cancels == [(order, cancelled, how)]


def test_a_cancel_is_too_late_if_the_away_market_fills_all(pearl):
    pearl.buy(300, at="10.12", routing="once").cancel(ref="C")

    assert [each.request_ref for each in pearl.wait().of(CancelTooLate)] == ["C"]


def test_self_trade_prevention_cancels_routed_shares_if_they_come_back(pearl):
    pearl.away("fade")
    order = pearl.buy(500, at="10.12", routing="once", self_trade="cancel-oldest")

    assert pearl.sell(100, at="10.12", self_trade="cancel-oldest").cancels == [(order, 200, "self-trade")]
    assert pearl.wait().cancels == [(order, 300, "self-trade")]


def test_the_end_of_the_day_brings_back_held_shares_and_expires_them(pearl):
    pearl.away("hold")
    order = pearl.buy(500, at="10.12", routing="once")

    assert pearl.next_day().cancels == [(order, 500, "expired")]
