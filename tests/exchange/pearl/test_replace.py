"""What a replace can change and what keeps its time, after SR-PEARL-2021-09; and the reuse of ids."""

import pytest

ONLY = "a replace can change only the price, the size, the Max Floor and a sale's marking, and not the "


@pytest.mark.parametrize(
    "changes", [{}, {"quantity": 900}, {"max_floor": 300}, {"max_floor": 100, "quantity": 800}]
)
def test_less_size_or_a_new_max_floor_keeps_both_times(pearl, changes):
    order = pearl.buy(1000, at="10.00", max_floor=200)
    later = pearl.buy(200, at="10.00", max_floor=100)

    assert not order.replace(**changes).refused
    assert pearl.sell(400).fills == [(order, 200), (later, 100), (order, 100)]


@pytest.mark.parametrize("changes", [{"quantity": 1001}, {"at": "10.00", "quantity": 900}])
def test_more_size_or_a_new_price_loses_both_times(pearl, changes):
    order = pearl.buy(1000, at="9.99" if "at" in changes else "10.00", max_floor=200)
    later = pearl.buy(200, at="10.00", max_floor=100)

    order.replace(**changes)

    assert pearl.sell(500).fills == [(later, 100), (order, 200), (later, 100), (order, 100)]


@pytest.mark.parametrize("before", ["sell", "sell-short", "sell-short-exempt"])
@pytest.mark.parametrize("after", ["sell", "sell-short", "sell-short-exempt"])
def test_a_new_marking_keeps_the_time(desk, before, after):
    order = desk.order(before, 300, "10.00", max_floor=100)
    later = desk.sell(100, at="10.00")

    assert order.replace(side=after).events[0].order.side == after
    assert desk.resting() == [order, later]


def test_a_new_max_floor_applies_from_the_next_refill(pearl):
    order = pearl.buy(2000, at="10.00", max_floor=200)

    order.replace(max_floor=500)

    assert order.displayed == 200
    assert pearl.sell(200).refills == [(order, 500)]


@pytest.mark.parametrize("how", ["replace", "modify"])
@pytest.mark.parametrize(("size", "parts"), [(400, (300, 100)), (300, (300, 0)), (250, (250, 0))])
def test_less_size_comes_out_of_the_reserve_first(pearl, how, size, parts):
    order = pearl.buy(1000, at="10.00", max_floor=300)

    getattr(order, how)(quantity=size)

    assert (order.displayed, order.reserve) == parts


def test_a_total_that_has_already_filled_closes_the_order(pearl):
    order = pearl.buy(1000, at="10.00", max_floor=300)
    pearl.sell(400)

    assert not order.replace(quantity=400).refused
    assert pearl.resting() == []


def test_a_slid_order_keeps_its_prices_and_its_time_with_less_size(pearl):
    pearl.away(ask="10.12")
    order, later = pearl.buy(300, at="10.15"), pearl.buy(100, at="10.12")

    assert order.replace(quantity=200).moves == []
    assert pearl.away(ask="10.20").moves == [(order, "10.12", "10.12"), (later, "10.12", "10.12")]
    assert pearl.resting() == [order, later]


@pytest.mark.parametrize(
    ("changes", "what"),
    [
        ({"tif": "extended"}, "time in force, day"),
        ({"at": None}, "order type"),
        ({"hidden": True}, "display"),
        ({"post_only": True}, "post only"),
        ({"collar": "0.20"}, "collar"),
        ({"routing": "once"}, "routing"),
        ({"sliding": "repeatedly"}, "sliding"),
        ({"minimum_quantity": 100}, "minimum quantity"),
        ({"self_trade": "decrement"}, "self trade"),
        ({"intermarket_sweep": True}, "intermarket sweep"),
        ({"spread": 200}, "range, 100"),
    ],
)
def test_a_replace_can_change_nothing_else(desk, changes, what):
    order = desk.buy(1000, at="10.00", max_floor=300, spread=100)

    assert order.replace(**changes).text == ONLY + what
    assert order.leaves == 1000


def test_a_replace_cannot_turn_a_buy_into_a_sale(desk):
    assert desk.buy(100, at="10.00").replace(side="sell").text == "the side cannot change from buy to sell"


@pytest.mark.parametrize(("before", "after"), [(None, 100), (100, None)])
def test_a_replace_cannot_turn_a_reserve_on_or_off(desk, before, after):
    order = desk.buy(1000, at="10.00", max_floor=before)

    assert order.replace(max_floor=after).text == "a replace cannot turn a reserve on or off"


@pytest.mark.parametrize("max_floor", [100, 200])
def test_a_replace_cannot_put_the_max_floor_at_or_below_the_range(desk, max_floor):
    order = desk.buy(1000, at="10.00", max_floor=500, spread=200)

    refusal = order.replace(max_floor=max_floor)

    assert refusal.text == f"the range of 200 is not below the Max Floor of {max_floor}"


def test_an_id_is_a_duplicate_only_while_an_open_order_has_it(desk):
    first = desk.buy(100, at="10.00", ref="A")
    assert desk.buy(100, at="10.00", ref="A").text == "an open order of this session already has the id A"

    first.cancel(ref="B")
    second, third = desk.buy(200, at="10.00", ref="A"), desk.buy(300, at="10.00", ref="B")

    assert second.cancel().cancels == [(second, 200, "requested")]
    assert desk.resting() == [third]


def test_the_id_of_a_refused_a_filled_or_a_replaced_order_is_free_again(desk):
    desk.buy(100, at="10.001", ref="REFUSED")
    desk.buy(100, at="10.00", ref="FILLED")
    desk.sell(100)
    desk.buy(100, at="10.00", ref="REPLACED").replace(quantity=50)

    assert not any(desk.buy(100, at="9.99", ref=ref).refused for ref in ("REFUSED", "FILLED", "REPLACED"))
