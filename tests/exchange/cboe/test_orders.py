"""Allocation, match prevention, ids, and the kinds of order that Cboe shares with ISE."""

import pytest

from exchange.terms import AuctionKind, Role
from tests.support.cboe_trading import CANCEL_BACK, CUSTOMER, MAKER, MULTIPLE, POST_ONLY, SINGLE


def test_edgx_fills_customers_by_time_and_then_pro_rata_without_an_entitlement(edgx):
    primary, large, middle = (
        edgx.buy(20, at="1.00", **MAKER),
        edgx.buy(50, at="1.00"),
        edgx.bid(30, at="1.00"),
    )
    first, second = edgx.buy(1, at="1.00", **CUSTOMER), edgx.buy(9, at="1.00", **CUSTOMER)

    assert edgx.sell(21, at="1.00").fills == [(first, 1), (second, 9), (large, 6), (middle, 3), (primary, 2)]


def test_bzx_fills_by_price_and_then_time_whoever_it_is(bzx):
    first, second = bzx.bid(2, at="1.00"), bzx.buy(50, at="1.00")
    bzx.buy(9, at="1.00", **CUSTOMER)
    best = bzx.buy(1, at="1.01")

    assert bzx.sell(10, at="1.00").fills == [(best, 1), (first, 2), (second, 7)]


@pytest.mark.parametrize(
    ("action", "resting_action", "resting", "incoming", "left"),
    [
        ("cancel-newest", "cancel-oldest", 10, 4, (10, 0)),
        ("cancel-oldest", "cancel-newest", 10, 4, (0, 4)),
        ("cancel-both", "cancel-newest", 10, 4, (0, 0)),
        ("cancel-smallest", "cancel-newest", 10, 4, (10, 0)),
        ("cancel-smallest", "cancel-newest", 4, 10, (0, 10)),
        ("cancel-smallest", "cancel-newest", 4, 4, (0, 0)),
        ("decrement-largest", "decrement-largest", 10, 4, (6, 0)),
        ("decrement-largest", "cancel-newest", 4, 10, (0, 6)),
        ("decrement-largest", "cancel-newest", 4, 4, (0, 0)),
        ("decrement-largest", "cancel-newest", 10, 4, (0, 0)),
    ],
)
def test_the_incoming_orders_match_prevention_rules(cboe, action, resting_action, resting, incoming, left):
    offer = cboe.sell(resting, at="1.00", self_trade=resting_action)
    buy = cboe.buy(incoming, at="1.00", self_trade=action)

    assert (buy.fills, (offer.leaves, buy.leaves)) == ([], left)


@pytest.mark.parametrize(
    ("resting", "incoming", "trades"),
    [
        ({"self_trade": None}, {}, True),
        ({}, {"self_trade": None}, True),
        ({"level": "member"}, {}, True),
        ({"by": "ABCE"}, {}, True),
        ({"by": "ABCE", "level": "member"}, {"level": "member"}, False),
        ({"by": "WXYZ", "level": "member"}, {"level": "member"}, True),
        ({"group": "A"}, {"group": "B"}, True),
        ({"group": "A"}, {"group": "A"}, False),
        ({"group": "A"}, {}, False),
        ({}, {"group": "A"}, False),
    ],
)
def test_both_must_ask_at_one_level_and_groups_count_only_if_both_have_one(cboe, resting, incoming, trades):
    asks = {"self_trade": "cancel-newest"}
    cboe.sell(10, at="1.00", **asks | resting)

    assert bool(cboe.buy(10, at="1.00", **asks | incoming).fills) == trades


def test_an_id_is_a_duplicate_only_while_an_open_order_has_it(cboe):
    first = cboe.buy(10, at="1.00", ref="A")
    assert cboe.buy(10, at="1.00", ref="A").refused == "duplicate"

    first.cancel()
    assert cboe.buy(0, at="1.00", ref="A").refused == "quantity"
    second = cboe.buy(10, at="1.00", ref="A")
    assert second.replace("B", quantity=9).refused is None

    third = cboe.buy(5, at="1.00", ref="A")
    assert second.replace("A", quantity=8).refused == "duplicate"
    assert third.cancel().cancels == [(third, 5, "requested")]
    assert [second.replace("A", quantity=size).refused for size in (8, 7)] == [None, None]
    assert second.cancel("B").cancels == [(second, 7, "requested")]


@pytest.mark.parametrize(
    ("change", "keeps"), [({"quantity": 9}, True), ({"show": 3}, True), ({"quantity": 11}, False)]
)
def test_less_size_or_a_new_max_floor_keeps_the_time(cboe, change, keeps):
    first, second = cboe.buy(10, at="1.00", show=2, **CUSTOMER), cboe.buy(10, at="1.00", **CUSTOMER)
    first.replace(**change)

    assert cboe.sell(1, at="1.00").fills == [(first if keeps else second, 1)]


def test_an_adjusted_reserve_order_moves_whole_and_refills_where_it_is(cboe):
    cboe.away(ask="1.00")
    order = cboe.buy(20, at="1.05", show=5, **MULTIPLE)
    assert cboe.sell(7, at="0.99").trades == [(order, 5, "0.99"), (order, 2, "0.99")]

    cboe.away(ask="1.03")
    assert cboe.sell(13, at="0.99").trades == [(order, 5, "1.02"), (order, 8, "1.02")]


def test_an_elected_stop_limit_is_adjusted_or_cancelled_back(cboe):
    cboe.away(ask="1.00")
    adjusted, cancelled = (cboe.buy(10, at="1.05", stop="0.98", **way) for way in (SINGLE, CANCEL_BACK))
    elected = cboe.last_sale("0.98")

    assert (elected.moves, elected.cancels) == ([(adjusted, "0.99")], [(cancelled, 10, "cancel-back")])


def test_an_adjusted_bid_elects_a_stop_only_once_it_has_moved_there(cboe):
    stop = cboe.buy(1, at="0.90", stop="1.00")
    cboe.away(ask="1.00")
    cboe.buy(10, at="1.05", **SINGLE)
    assert stop.place == "stop"

    cboe.away(ask=None)
    assert stop.place == "book"


@pytest.mark.parametrize("way", [SINGLE, CANCEL_BACK, {}])
def test_a_routable_order_routes_rather_than_being_adjusted(cboe, way):
    cboe.away(ask="1.00", size=6)
    order = cboe.buy(10, at="1.05", routing="once", **way)

    assert (cboe.wait(10).away_fills, order.ranked_at) == ([(order, 6, "1.00")], "1.05")


@pytest.mark.parametrize(
    ("routing", "locked", "crossed"),
    [("once", "book", "book"), ("when-crossed", "book", "routed"), ("always", "routed", "routed")],
)
def test_a_resting_order_routes_again_as_it_asked(cboe, routing, locked, crossed):
    order = cboe.buy(10, at="1.00", routing=routing)
    cboe.away(ask="1.00")
    assert order.place == locked

    cboe.away(ask="0.99")
    assert order.place == crossed


def test_an_away_offer_that_routing_uses_up_sets_adjusted_orders_free(cboe):
    cboe.away(ask="1.00", size=5)
    adjusted = cboe.buy(10, at="1.05", **MULTIPLE)
    cboe.buy(5, at="1.00", routing="once")

    assert cboe.wait(10).moves == [(adjusted, "1.05")]


@pytest.mark.parametrize(("minimum", "traded"), [(7, 7), (8, 0)])
def test_a_minimum_quantity_is_the_least_total_of_an_immediate_order(cboe, minimum, traded):
    cboe.sell(3, at="1.00")
    cboe.sell(4, at="1.01")
    terms = {"minimum_quantity": minimum, "minimum_in_total": True}

    assert cboe.buy(10, at="1.01", **terms).refused == "minimum-quantity"
    order = cboe.buy(10, at="1.01", tif="ioc", **terms)
    assert order.cancels == [(order, 10 - traded, "unfilled")]


def test_fill_or_kill_neither_routes_nor_trades_through(cboe):
    cboe.sell(10, at="1.01")
    cboe.away(ask="1.00")
    order = cboe.buy(10, at="1.01", tif="fok", routing="once")

    assert order.cancels == [(order, 10, "unfilled")]


@pytest.mark.parametrize(
    ("bid", "widest"), [("1.00", "6.00"), ("4.00", "12.00"), ("20.00", "30.00")], ids=["5", "midpoint", "10"]
)
def test_a_market_order_needs_a_market_no_wider_than_its_midpoint_held_from_5_to_10(desk, bid, widest):
    desk.away(bid=bid, ask=widest)
    assert desk.buy(1).refused is None

    desk.away(ask=f"{widest[:-1]}1")
    assert (desk.buy(1).refused, desk.sell(1).refused) == ("spread", "spread")


def test_auctions_and_crosses_are_not_offered(desk):
    block = desk.buy(50, at="1.00", role=Role.AGENCY, auction=AuctionKind.BLOCK, **POST_ONLY)

    assert (block.refused, desk.cross("pim", 10, "1.00").refused) == ("not-offered", "not-offered")
