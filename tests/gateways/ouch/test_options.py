import pytest

from tests.support.ouch_client import MARKET, TEN, appendage, enter, u32

FIXED_PART = enter(1, "B", 100, TEN)[:-2]


@pytest.mark.parametrize(
    "options",
    [
        {2: b"OCHA"},
        {3: u32(100)},
        {5: u32(100)},
        {12: b"P"},
        {24: b"\1\2"},
        {25: b"Y"},
        {28: b"\xff"},
        {29: b"N"},
        {30: b"G1", 29: b"D", 2: b"OCHA"},
    ],
    ids=str,
)
def test_an_option_on_offer_is_echoed_in_any_order(client, options):
    assert client.rest(1, options=options).tail == appendage(options)


@pytest.mark.parametrize(
    ("tag", "value"),
    [
        *((tag, bytes(4)) for tag in (3, 5, 7, 11, 13, 15)),
        *((tag, b"N") for tag in (4, 12, 16, 25)),
        *((tag, b" ") for tag in (4, 16, 17)),
        *[(2, b"    "), (6, b"L"), (9, bytes(8)), (10, b"L"), (24, bytes(2)), (26, b"    ")],
        *[(28, b"\0"), (29, b"*"), (30, b"  ")],
    ],
)
def test_an_option_at_its_default_is_accepted_and_left_out(client, tag, value):
    assert client.rest(1, options={tag: value}).tail == b"\0\0"


def test_a_locate_broker_is_accepted_and_not_echoed(client):
    assert client.rest(1, "T", options={25: b"Y", 26: b"LOCA"}).tail == b"\0\3\2\x19Y"


@pytest.mark.parametrize(
    "unknown", [{0: b""}, {8: b"\2\x1c\7"}, {19: bytes(8)}, {21: b"x"}, {255: bytes(254)}]
)
def test_an_unknown_tag_is_skipped_by_its_length(client, unknown):
    assert client.rest(1, options=unknown | {12: b"P"}).tail == b"\0\3\2\x0cP"


@pytest.mark.parametrize(
    ("tag", "value", "code", "name"),
    [
        (1, bytes(8), 0x0F, "SecondaryOrdRefNum"),
        (2, b"OCHB", 0x0C, "Firm"),
        (2, b"ocha", 0x0C, "Firm"),
        (3, u32(150), 0x0D, "MinQty"),
        (3, u32(600), 0x0D, "minimum quantity"),
        (4, b"R", 0x1A, "CustomerType"),
        (5, u32(499), 0x04, "Max Floor of 499"),
        *((6, bytes([peg]), 0x11, "PriceType") for peg in b"PMRQm"),
        (6, b"?", 0x05, "PriceType"),
        (7, u32(-100), 0x11, "PegOffset"),
        (9, bytes(4) + u32(TEN), 0x0F, "DiscretionPrice"),
        (10, b"M", 0x0F, "DiscretionPriceType"),
        (11, u32(100), 0x0F, "DiscretionPegOffset"),
        (12, b"Y", 0x0F, "PostOnly"),
        (13, u32(100), 0x04, "RandomReserves"),
        (14, b"INET", 0x16, "Route"),
        (15, u32(60), 0x0F, "ExpireTime"),
        (16, b"Y", 0x0F, "TradeNow"),
        *((17, bytes([handling]), 0x14, "HandleInst") for handling in b"IOTQBD"),
        (18, b"S", 0x0F, "BBOWeightIndicator"),
        (22, u32(100), 0x0F, "DisplayQuantity"),
        (23, bytes(4) + u32(TEN), 0x0F, "DisplayPrice"),
        (25, b"?", 0x0F, "SharesLocated"),
        (27, b"B", 0x0F, "Side"),
        (29, b"3", 0x40, "AIQStrategy"),
    ],
)
def test_an_option_not_on_offer_is_refused_with_its_code(rig, client, tag, value, code, name):
    client.buy(1, 500, TEN, options={tag: value})

    client.expect("J", ref=1, reason=code)
    assert name in rig.notes()[-1]


@pytest.mark.parametrize(
    ("digits", "cause"),
    [
        ("", "AppendageLength is missing"),
        ("00", "AppendageLength is missing"),
        ("0004 020c50", "AppendageLength is 4, and 3 bytes follow"),
        ("0000 020c50", "AppendageLength is 0, and 3 bytes follow"),
        ("0001 00", "length 0"),
        ("0003 030c50", "length 3"),
        ("0004 030c5050", "PostOnly has 2 bytes"),
        ("0006 020c50 020c50", "PostOnly appears twice"),
    ],
)
def test_a_malformed_appendage_is_rejected(rig, client, digits, cause):
    client.send_raw(FIXED_PART + bytes.fromhex(digits))

    client.expect("J", ref=1, reason=0x0F)
    assert cause in rig.notes()[-1]


def test_a_post_only_order_that_would_take_is_cancelled(client, other):
    other.rest(1, "S")
    client.rest(1, price=TEN - 1, options={12: b"P"})
    client.rest(2, options={12: b"P"})

    client.expect("C", ref=2, quantity=100, reason="G")
    assert other.drain() == []


@pytest.mark.parametrize(("price", "tif"), [(MARKET, "0"), (TEN, "3")])
def test_post_only_needs_an_order_that_can_rest(client, price, tif):
    client.buy(1, 100, price, tif=tif, options={12: b"P"})

    client.expect("J", reason=0x0F)


def test_an_order_with_a_minimum_is_hidden_and_takes_no_smaller_fill(client, other):
    assert client.rest(1, quantity=500, options={3: u32(200)}).display == "N"

    other.sell(1, 199, TEN, tif="3")
    other.sell(2, 200, TEN, tif="3")

    client.expect("E", quantity=200, liquidity="J")
    assert client.drain() == []
