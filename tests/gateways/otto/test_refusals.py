"""A field that cannot be honoured gets its reject code, and the journal says why."""

from datetime import date

import pytest

from exchange.commands import Phase, SetClock, SetHalt, SetPhase
from tests.support.otto_client import encode
from tests.support.otto_scenes import SERIES, expect_refusal, join

RESERVE = {"display_qty": 5, "display_when": "E", "display_method": "I"}

IN_EITHER_FORM = [
    ({"firm": "WXYZ"}, 10, "FirmID 'WXYZ'"),
    ({"firm": ""}, 10, "FirmID ''"),
    ({"instrument": 13}, 11, "InstrumentId 13"),
    ({"quantity": 0}, 13, "quantity 0"),
    ({"price": "0"}, 14, "price 0.00"),
    ({"price": "-1"}, 14, "price -1.00"),
    ({"price": "100000"}, 14, "price 100000.00"),
    ({"price": "1.000001"}, 14, "tick, 0.01"),
    ({"price": "3.01"}, 14, "tick, 0.05"),
    ({"order_type": "M"}, 14, "must be 0, not 1.00"),
    ({"side": "b"}, 15, "Side 'b'"),
    ({"tif": "G"}, 16, "TIF 'G'"),
    ({"iso": "Y"}, 17, "ISO 'Y'"),
    ({"iso": "I", "price": None}, 17, "a market order"),
    ({"iso": "I", "tif": "F"}, 17, "fill or kill"),
    ({"auction_type": "E"}, 18, "not offered"),
    ({"auction_type": "X"}, 18, "not offered"),
    ({"auction_type": "F"}, 18, "AuctionType 'F'"),
    ({"auction_type": "O"}, 18, "AuctionType 'O'"),
    ({"auction_type": "P"}, 19, "needs its AuctionId"),
    ({"auction_id": 7}, 19, "AuctionId 7"),
    ({"order_type": "S"}, 20, "OrderType 'S'"),
    ({"alo": " "}, 22, "ALOInst ' '"),
    ({"alo": "Y", "tif": "I"}, 22, "for the day"),
    ({"capacity": "R"}, 23, "Capacity 'R'"),
    ({"capacity": "J"}, 23, "Capacity 'J'"),
    ({"capacity": " "}, 23, "Capacity ' '"),
    ({"capacity": "M"}, 23, "not a market maker"),
    ({"stock_capacity": "Z"}, 23, "StockCapacity 'Z'"),
    ({"protection": "X"}, 29, "PriceProtection 'X'"),
    ({"position": 2}, 36, "PositionEffectMask 2"),
]
IN_THE_LONG_FORM = [
    ({"quantity": 1_000_000}, 13, "quantity 1000000"),
    ({"min_qty": 10}, 16, "all-or-none"),
    ({"min_qty": 5, "tif": "I"}, 28, "MinQty 5"),
    ({"display_when": "I"}, 30, "DisplayWhen 'I'"),
    ({"display_when": "Z"}, 30, "DisplayWhen 'Z'"),
    ({"display_method": "Z"}, 30, "DisplayMethod 'Z'"),
    ({"display_low": 1}, 30, "need a DisplayQty"),
    ({"display_high": 1}, 30, "need a DisplayQty"),
    (RESERVE | {"display_when": "N"}, 30, "DisplayWhen 'N'"),
    (RESERVE | {"display_method": "N"}, 30, "DisplayMethod 'N'"),
    (RESERVE | {"display_low": 2}, 30, "need DisplayMethod R"),
    (RESERVE | {"display_method": "R", "display_low": 3, "display_high": 2}, 30, "from 3 to 2"),
    (RESERVE | {"display_qty": 10}, 30, "display of 10"),
    (RESERVE | {"tif": "I"}, 30, "can rest"),
    ({"short_sale": "H"}, 32, "StockLegShortSale 'H'"),
    ({"stock_mpid": "MPID"}, 44, "StockLegMpid 'MPID'"),
    ({"disclosure": 64}, 47, "DisclosureMask 64"),
    ({"preferred": "123"}, 102, "PreferredParty '123'"),
    ({"duration": 3000}, 145, "AuctionDuration 3000"),
]
IN_A_CROSS = [
    ({"firm": "WXYZ"}, 10, "FirmID 'WXYZ'"),
    ({"instrument": 13}, 11, "InstrumentId 13"),
    ({"contra_quantity": 9}, 13, "differ in size"),
    ({"mechanism": "H", "quantity": 49}, 13, "minimum of 50"),
    ({"contra_price": "1.01"}, 14, "does not reach"),
    ({"contra_order_type": "M"}, 14, "must be 0"),
    ({"mechanism": "S", "quantity": 500, "contra_price": "0.99"}, 14, "no auto-match"),
    ({"side": "O"}, 15, "Side 'O'"),
    ({"iso": "Y"}, 17, "ISO 'Y'"),
    ({"auction_type": "B"}, 18, "AuctionType 'B'"),
    ({"auction_type": "N"}, 18, "AuctionType 'N'"),
    ({"auction_type": "X"}, 18, "not offered"),
    ({"cross_type": "Q"}, 18, "AuctionType 'P'"),
    ({"contra_order_type": "N"}, 20, "OrderType 'N'"),
    ({"contra_capacity": "Z"}, 23, "Capacity 'Z'"),
    ({"mechanism": "C", "contra_capacity": "F"}, 23, "both sides"),
    ({"contra_stock_capacity": "Z"}, 23, "StockCapacity 'Z'"),
    ({"cross_type": "Z"}, 27, "CrossType 'Z'"),
    ({"protection": " "}, 29, "PriceProtection ' '"),
    ({"contra_short_sale": "E"}, 32, "StockLegShortSale 'E'"),
    ({"contra_position": 3}, 36, "PositionEffectMask 3"),
    ({"contra_cl_ord_id": ""}, 39, "blank"),
    ({"contra_cl_ord_id": "1"}, 39, "both sides have the id"),
    ({"stock_mpid": "MPID"}, 44, "StockLegMpid 'MPID'"),
    ({"disclosure": 128}, 47, "DisclosureMask 128"),
    ({"percent": 41}, 140, "not 41%"),
    ({"mechanism": "S", "quantity": 500, "percent": 1}, 140, "not 1%"),
    ({"duration": 3000}, 145, "AuctionDuration 3000"),
]


@pytest.mark.parametrize(("fields", "code", "cause"), IN_EITHER_FORM + IN_THE_LONG_FORM, ids=str)
def test_a_long_order_is_refused(rig, client, fields, code, cause):
    client.order("1", **fields)

    expect_refusal(rig, client, "A", "1", code, cause)


@pytest.mark.parametrize(
    ("fields", "code", "cause"),
    [*IN_EITHER_FORM, ({"auction_type": "B", "quantity": 50, "tif": "I"}, 18, "long form")],
    ids=str,
)
def test_a_short_order_is_refused(rig, client, fields, code, cause):
    client.order("1", form="B", **fields)

    expect_refusal(rig, client, "B", "1", code, cause)


@pytest.mark.parametrize(("fields", "code", "cause"), IN_A_CROSS, ids=str)
def test_a_cross_is_refused_under_its_primary_id(rig, client, fields, code, cause):
    client.cross("1", **fields)

    expect_refusal(rig, client, "X", "1", code, cause)


@pytest.mark.parametrize("kind", "ABRUXKF")
def test_a_request_without_an_id_is_refused_each_time(rig, client, kind):
    for _ in range(2):
        client.send(kind)
        expect_refusal(rig, client, kind, "", 39, "blank")


@pytest.mark.parametrize(
    ("command", "code", "cause"),
    [
        (SetPhase("ISE", None, Phase.PRE_OPEN), 101, "has not opened"),
        (SetHalt("ISE", SERIES, True), 104, "is halted"),
        (SetPhase("ISE", SERIES, Phase.CLOSED), 110, "is closed"),
        (SetClock(None, date(2035, 1, 22)), 131, "expired"),
    ],
)
def test_an_immediate_order_needs_a_series_that_is_trading(rig, client, command, code, cause):
    rig.submit(command)
    client.drain()

    client.order("1", tif="I")

    expect_refusal(rig, client, "A", "1", code, cause)


def test_a_login_with_too_many_open_orders_is_refused(rig, client, monkeypatch):
    monkeypatch.setattr("exchange.handlers.order_entry.MAX_OPEN_ORDERS", 1)
    client.rest("1")

    client.order("2")

    expect_refusal(rig, client, "A", "2", 135, "open orders")


@pytest.mark.parametrize("kind", "AX")
def test_a_flex_order_is_refused(rig, client, kind):
    names = {"cl_ord_id": "1"} | ({"contra_cl_ord_id": "2"} if kind == "X" else {})

    client.send_raw(encode(kind, firm="ABCD", legs=2, **names) + bytes(32))

    expect_refusal(rig, client, kind, "1", 41, "FLEX orders are not offered")


@pytest.mark.parametrize("venue", ["ise", "gemx"])
@pytest.mark.parametrize(
    ("message", "cause"),
    [
        (b"SABCD" + b"REQUEST".ljust(16) + bytes(15) + b"\2" + bytes(2 * 8), "complex instruments"),
        (b"MABCD\0\0\0\1" + b"REQUEST".ljust(16) + bytes(29) + b"\0\1" + bytes(33), "changes to trades"),
    ],
    ids=["S", "M"],
)
def test_complex_and_post_trade_requests_are_refused(rig, venue, message, cause):
    client = join(rig, venue=venue)

    client.send_raw(message)

    expect_refusal(rig, client, chr(message[0]), "REQUEST", 112, f"{cause} are not offered")
