import pytest

from exchange.commands import SetHalt
from tests.support.ouch_client import MARKET, TEN, appendage, cancel, replace, u32


def test_a_replace_gives_a_new_order_and_carries_the_rest_over(client):
    old = client.rest(1, "T", symbol="MSFT", rest="PNN")

    client.send_raw(replace(1, 5, 300, TEN + 100, tif="5", display="A", iso="Y"))

    new = client.expect("U", original=1, ref=5, quantity=300, price=TEN + 100, tif="5", display="A", iso="Y")
    assert (new.side, new.symbol, new.capacity, new.cross, new.cl_ord_id) == ("T", "MSFT", "P", "N", "C5")
    assert new.order_id != old.order_id
    assert client.next_ref() == 6


@pytest.mark.parametrize("quantity", [50, 100, 200])
def test_a_replace_always_loses_its_place(client, other, quantity):
    client.rest(1)
    client.rest(2)
    client.send_raw(replace(1, 3, quantity, TEN))

    other.sell(1, 110, TEN)

    assert client.summary() == [("U", 3, quantity), ("E", 2, 100), ("E", 3, 10)]


def test_only_the_latest_number_names_the_order(client):
    client.rest(1)
    client.send_raw(replace(1, 2, 200, TEN))
    client.send_raw(cancel(1))
    client.send_raw(replace(1, 3, 300, TEN))
    client.send_raw(cancel(2))

    assert client.summary() == [("U", 2, 200), ("C", 2, 200)]


@pytest.mark.parametrize(("original", "ref"), [(9, 10), (2, 10), (1, 2), (1, 1)])
def test_a_replace_of_no_live_order_or_under_a_used_number_gets_no_answer(client, original, ref):
    client.rest(1)
    client.rest(2, tif="3")
    client.expect("C")

    client.send_raw(replace(original, ref, 200, TEN))

    assert client.drain() == []
    assert client.next_ref() == 3


@pytest.mark.parametrize(
    "terms",
    [
        {"quantity": 0},
        {"quantity": 1_000_000},
        {"price": 0},
        {"tif": "E"},
        {"display": "Z"},
        {"iso": "?"},
        *({"options": {tag: value}} for tag, value in [(2, b"OCHA"), (4, b"N"), (24, b"\0\1")]),
        *({"options": {tag: value}} for tag, value in [(6, b"M"), (12, b"PP"), (27, b"S"), (27, b"?")]),
    ],
    ids=str,
)
def test_an_invalid_replace_cancels_the_original_and_uses_no_number(rig, client, terms):
    client.rest(1)

    client.send_raw(replace(1, 2, **{"quantity": 200, "price": TEN} | terms))

    client.expect("C", ref=1, quantity=100, reason="U")
    assert "Replace 2 is invalid" in rig.notes()[-1]
    client.rest(2)


def test_a_replace_in_a_halt_is_rejected_and_the_original_stays(rig, client):
    client.rest(1)
    rig.submit(SetHalt("SIM", "AAPL", True))

    client.send_raw(replace(1, 2, 200, TEN))

    client.expect("J", ref=2, reason=0x07, cl_ord_id="C2")
    assert client.next_ref() == 3
    client.send_raw(cancel(1))
    client.expect("C", ref=1, quantity=100)


def test_the_quantity_is_the_total_of_the_whole_chain(client, other):
    client.rest(1, quantity=500)
    other.sell(1, 100, TEN)
    client.send_raw(replace(1, 2, 500, TEN))
    other.sell(2, 50, TEN)
    client.send_raw(replace(2, 3, 600, TEN))

    assert client.summary() == [("E", 1, 100), ("U", 2, 400), ("E", 2, 50), ("U", 3, 450)]


@pytest.mark.parametrize(("price", "tif"), [(TEN + 100, "3"), (MARKET, "0")])
def test_executions_follow_the_replace(client, other, price, tif):
    other.rest(1, "S", 60, TEN + 100)
    client.rest(1)

    client.send_raw(replace(1, 2, 100, price, tif=tif))

    assert client.summary() == [("U", 2, 100), ("E", 2, 60), ("C", 2, 40)]


def test_a_replace_may_mark_a_sale_short(client):
    client.rest(1, "S")
    client.send_raw(replace(1, 2, 100, TEN, options={27: b"T", 25: b"Y"}))

    client.expect("U", side="T", tail=b"\0\0")


def test_an_absent_option_carries_over_and_its_default_turns_it_off(client):
    client.rest(1, options={2: b"OCHA", 3: u32(100), 12: b"P", 24: b"\0\1"})

    client.send_raw(replace(1, 2, 100, TEN))
    client.send_raw(replace(2, 3, 100, TEN, options={3: u32(0), 12: b"N"}))

    client.expect("U", display="N", tail=appendage({2: b"OCHA", 3: u32(100), 12: b"P"}))
    client.expect("U", display="Y", tail=appendage({2: b"OCHA"}))


def test_post_only_still_holds_after_a_replace(client, other):
    other.rest(1, "S", price=TEN + 100)
    client.rest(1, options={12: b"P"})

    client.send_raw(replace(1, 2, 100, TEN + 100))

    client.expect("U", ref=2)
    client.expect("C", ref=2, reason="G")
