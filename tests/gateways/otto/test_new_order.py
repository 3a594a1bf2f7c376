"""New Order in both forms: what is accepted, and how its trades are reported."""

import pytest

from tests.support.markets import self_trade_on
from tests.support.otto_scenes import join, offer_away, told

TEN_O_CLOCK = 10 * 3600 * 10**9


def test_the_long_form_is_echoed(client):
    terms = {"firm": "ABCE", "instrument": 5, "alo": "Y", "capacity": "P", "protection": "N", "position": 0}
    clearing = {"cmta": 123, "clearing_account": "SUB1", "occ_account": 456, "cust_acct": "CUSTOMER10"}
    reserve = {"display_qty": 5, "display_when": "E", "display_method": "R", "display_low": 2}
    fields = terms | clearing | reserve | {"display_high": 8, "disclosure": 1, "stock_capacity": "A"}

    client.sell("SIXTEEN-LETTERS!", 70_000, "3.01", **fields)

    order = {"cl_ord_id": "SIXTEEN-LETTERS!", "side": "S", "quantity": 70_000, "price": "3.01"}
    client.expect("a", time=TEN_O_CLOCK, order_id=1, reserved="\0" * 9, **order, **fields)


def test_the_short_form_is_echoed(client):
    fields = {"instrument": 9, "iso": "I", "capacity": "B", "position": 0, "stock_capacity": "R"}

    client.buy("1", 65_535, "3.10", form="B", **fields)

    client.expect("b", firm="ABCD", order_id=1, side="B", quantity=65_535, price="3.10", tif="D", **fields)


def test_reserved_bytes_are_ignored(client):
    assert client.rest("1", reserved="\xffjunk").reserved == "\0" * 9


@pytest.mark.parametrize("capacity", "CPFBMO")
def test_each_capacity_is_accepted(rig, capacity):
    assert join(rig, "123A01").rest("1", capacity=capacity).capacity == capacity


def test_each_side_of_a_trade_is_told(client, other):
    buy = client.rest("BUY", "B", 10, "1.05", instrument=5)
    sale = other.rest("SALE", "S", 4, "1.00", instrument=5, form="B")

    trade = {"product": 2, "instrument": 5, "quantity": 4, "price": "1.05", "auction_type": "N"}
    trade |= {"exec_type": "A", "leg_instrument": 0, "short_sale": "N"}
    client.expect("e", firm="ABCD", order_id=buy.order_id, cl_ord_id="BUY", side="B", liquidity=1, **trade)
    other.expect("e", firm="WXYZ", order_id=sale.order_id, cl_ord_id="SALE", side="S", liquidity=2, **trade)


def test_a_cross_id_covers_a_price_level_and_a_match_id_one_side_of_a_fill(client, other):
    for name, price in [("1", "1.00"), ("2", "1.00"), ("3", "1.01")]:
        other.rest(name, "S", 1, price)

    client.rest("SWEEP", "B", 3, "1.01")

    buys, sales = client.drain(), other.drain()
    first, second, third = (each.cross_id for each in buys)
    assert first == second != third
    assert [each.cross_id for each in sales] == [first, second, third]
    assert len({each.match_id for each in buys + sales}) == 6


def test_ids_are_unique_across_venues(rig):
    fills = []
    for venue in ("ise", "gemx"):
        client = join(rig, venue=venue)
        client.rest("1", "B")
        client.rest("2", "S")
        fills += client.drain()

    assert [len({getattr(e, name) for e in fills}) for name in ("order_id", "match_id", "cross_id")] == [
        4,
        4,
        2,
    ]


@pytest.mark.parametrize(("position", "open_close"), [(1, "O"), (0, "C")])
def test_trade_details_follow_a_fill_with_its_clearing_data(rig, other, position, open_close):
    client = rig.otto().login()
    clearing = {"cmta": 123, "clearing_account": "SUB1", "occ_account": 456, "cust_acct": "CUST"}
    client.rest("1", capacity="F", position=position, **clearing)

    other.sell("2", 4)

    fill = client.expect("e")
    same = {name: value for name, value in vars(fill).items() if name not in ("kind", "raw")}
    new = {"trans_type": "A", "source": "A", "ref_match_id": 0, "stock_venue": "X"}
    client.expect("t", capacity="F", open_close=open_close, **same, **new, **clearing)


@pytest.mark.parametrize(
    ("terms", "news"),
    [
        ({"tif": "D"}, [("e", 4)]),
        ({"tif": "I"}, [("e", 4), ("c", "I")]),
        ({"price": None}, [("e", 4), ("c", "I")]),
        ({"tif": "F"}, [("c", "I")]),
        ({"tif": "F", "quantity": 4}, [("e", 4)]),
        ({"tif": "I", "min_qty": 10}, [("c", "I")]),
        ({"tif": "I", "min_qty": 3, "quantity": 3}, [("e", 3)]),
        ({"alo": "Y"}, [("c", "B")]),
        ({"alo": "Y", "price": "0.99"}, []),
    ],
    ids=str,
)
def test_an_order_for_ten_meets_an_offer_of_four(client, other, terms, news):
    other.rest("1", "S", 4)

    client.rest("2", **terms)

    assert told(client, "quantity", "reason") == news


def test_a_priority_customer_trades_ahead_of_a_professional(client, other):
    client.rest("PRO", capacity="P")
    client.rest("CUSTOMER", capacity="C")

    other.sell("1", 10)

    assert told(client, "cl_ord_id", "quantity") == [("e", "CUSTOMER", 10)]


@pytest.mark.parametrize(
    ("refresh", "fills"),
    [
        ({"display_when": "E", "display_method": "I"}, [(6, 1), (14, 5)]),
        ({"display_when": "I", "display_method": "I"}, [(10, 1), (10, 5)]),
        (
            {"display_when": "I", "display_method": "R", "display_low": 7, "display_high": 7},
            [(7, 1), (13, 5)],
        ),
    ],
)
def test_a_reserve_refills_as_asked_and_its_hidden_size_trades_with_liquidity_5(
    client, other, refresh, fills
):
    client.rest("1", quantity=100, display_qty=10, **refresh)
    other.sell("2", 4)
    client.expect("e", quantity=4, liquidity=1)

    other.sell("3", 20)

    assert [(each.quantity, each.liquidity) for each in client.drain()] == fills


def test_local_protection_cancels_an_order_that_would_lock_the_away_market(rig, client):
    offer_away(rig, "1.00")

    client.rest("1", protection="L")

    client.expect("c", cl_ord_id="1", reason="D")
    assert "away market at 1.00" in rig.notes()[-1]


def test_an_intermarket_sweep_trades_through_the_away_market(rig, client, other):
    other.rest("1", "S", price="1.05")
    offer_away(rig, "1.00")

    client.rest("2", price="1.05", iso="I", protection="N")

    client.expect("e", price="1.05", liquidity=2)


@pytest.mark.parametrize(
    ("action", "news"),
    [
        ("cancel-newest", [("c", "NEW", "Q")]),
        ("cancel-oldest", [("c", "OLD", "Q")]),
        ("cancel-both", [("c", "OLD", "Q"), ("c", "NEW", "Q")]),
        ("decrement", [("r", "OLD", 6), ("c", "NEW", "Q")]),
    ],
)
def test_self_trade_prevention_follows_the_logins_setting(make_rig, action, news):
    client = join(make_rig(self_trade_on("ise-otto", "ABCD01", action)))
    client.rest("OLD", "B", 10)

    client.rest("NEW", "S", 4)

    assert told(client, "cl_ord_id", "reason", "quantity") == news


def test_an_order_that_is_decremented_stays_open_under_its_ids(make_rig):
    rig = make_rig(self_trade_on("ise-otto", "ABCD01", "decrement"))
    client = join(rig)
    order_id = client.rest("OLD", "B", 10).order_id
    client.rest("NEW", "S", 4)

    client.expect("r", original="OLD", cl_ord_id="OLD", original_order_id=order_id, order_id=order_id)
    join(rig, "WXYZ01").sell("1", 10)
    assert told(client, "cl_ord_id", "quantity") == [("c", "NEW"), ("e", "OLD", 6)]
