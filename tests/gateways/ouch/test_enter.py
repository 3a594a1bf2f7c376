import pytest

from exchange.commands import SetHalt
from tests.support.ouch_client import MARKET, TEN, enter

VALID = {"ref": 1, "side": "B", "quantity": 100, "price": TEN}


@pytest.mark.parametrize(
    "terms",
    [
        *({"side": side} for side in "BSTE"),
        *({"display": display} for display in "YNA"),
        *({"tif": tif} for tif in "035"),
        *({"quantity": quantity} for quantity in (1, 999_999)),
        *({"price": price} for price in (1, 1_999_999_900)),
        *({"symbol": symbol} for symbol in ("A", "BRK.B", "EIGHTCHR")),
    ],
    ids=str,
)
def test_a_valid_order_is_accepted_as_it_was_sent(client, terms):
    client.send_raw(enter(**VALID | terms))

    client.expect("A", **VALID | terms, state="L", cl_ord_id="C1", tail=b"\0\0")


@pytest.mark.parametrize(("capacity", "iso"), ["AN", "PY", "RN", "OY"])
def test_capacity_and_iso_are_echoed(client, capacity, iso):
    client.buy(1, 100, TEN, rest=f"{capacity}{iso}N")

    client.expect("A", capacity=capacity, iso=iso, cross="N")


@pytest.mark.parametrize(
    ("terms", "code", "cause"),
    [
        ({"side": "b"}, 0x09, "Side 'b'"),
        ({"quantity": 0}, 0x13, "Quantity 0"),
        ({"quantity": 1_000_000}, 0x13, "Quantity 1000000"),
        ({"symbol": ""}, 0x17, "symbol ''"),
        ({"symbol": " AAPL"}, 0x17, "symbol ' AAPL'"),
        ({"symbol": "AAPL\0\0\0\0"}, 0x17, "symbol 'AAPL"),
        ({"symbol": "É"}, 0x17, "ASCII"),
        ({"price": 0}, 0x1D, "price 0.00"),
        ({"price": 1_999_999_901}, 0x1D, "price 199999.9901"),
        ({"price": 1_999_999_999}, 0x1D, "price 199999.9999"),
        *(({"tif": tif}, 0x0F, "TimeInForce") for tif in "6E4\0"),
        *(({"display": display}, 0x03, f"Display '{display}'") for display in "ZPy"),
        ({"rest": "XNN"}, 0x0F, "Capacity 'X'"),
        ({"rest": "A N"}, 0x08, "ISO ' '"),
        *(({"rest": f"AN{cross}"}, 0x14, f"CrossType '{cross}'") for cross in "OCHSREA?"),
    ],
    ids=str,
)
def test_an_invalid_order_is_rejected_and_uses_up_its_number(rig, client, terms, code, cause):
    client.send_raw(enter(**VALID | terms))

    client.expect("J", ref=1, reason=code, cl_ord_id="C1", tail=b"")
    assert cause in rig.notes()[-1]
    assert client.next_ref() == 2


def test_a_halted_symbol_takes_no_orders(rig, client):
    rig.submit(SetHalt("SIM", "AAPL", True))
    client.buy(1, 100, TEN)

    client.expect("J", ref=1, reason=0x07)
    client.rest(2, symbol="MSFT")


def test_both_sides_of_a_trade_get_its_price_and_match_number(client, other):
    shown = client.rest(1, price=TEN + 100)
    hidden = client.rest(2, display="N")

    taker = other.rest(1, "S", 200, TEN - 100)

    first = client.expect("E", ref=1, quantity=100, price=TEN + 100, liquidity="A")
    second = client.expect("E", ref=2, quantity=100, price=TEN, liquidity="J")
    other.expect("E", ref=1, quantity=100, price=TEN + 100, liquidity="R", match=first.match)
    other.expect("E", ref=1, quantity=100, price=TEN, liquidity="R", match=second.match)
    assert first.match != second.match
    assert len({shown.order_id, hidden.order_id, taker.order_id}) == 3


def test_a_hidden_order_trades_after_a_later_displayed_one(client, other):
    client.rest(1, display="N")
    client.rest(2, display="A")
    other.rest(1, "S")

    assert client.summary() == [("E", 2, 100)]


@pytest.mark.parametrize(
    "terms",
    [{"tif": "3"}, *({"price": price} for price in (MARKET, 2_000_000_000, 2**32 - 1, 2**63 - 1, 2**64 - 1))],
    ids=str,
)
def test_an_ioc_or_market_order_takes_what_there_is_and_the_rest_is_cancelled(client, other, terms):
    other.rest(1, "S", 60)

    client.send_raw(enter(**VALID | terms))

    client.expect("A", state="L", price=MARKET if "price" in terms else TEN)
    client.expect("E", quantity=60, price=TEN)
    client.expect("C", quantity=40, reason="I")


def test_an_ioc_with_nothing_to_take_is_accepted_and_then_cancelled(client):
    client.rest(1, tif="3")

    client.expect("C", ref=1, quantity=100, reason="I")


def test_a_cl_ord_id_need_not_be_unique(client):
    for ref in (1, 2):
        client.send_raw(enter(ref, "B", 100, TEN)[:31] + b"Same id 123456\0\0")
        client.expect("A", ref=ref, cl_ord_id="Same id 123456")


@pytest.mark.parametrize("tif", "05")
def test_an_order_expires_with_the_day(rig, client, tif):
    client.rest(1, tif=tif)

    rig.board.submit(rig.board.next_day)

    client.expect("C", ref=1, quantity=100, reason="T")
    client.expect("S", event="E")
