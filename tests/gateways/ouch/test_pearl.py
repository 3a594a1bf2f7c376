"""What OUCH gains on PEARL. The prior close is $100.00."""

import random

import pytest

from exchange.commands import CancelReason, Phase, SetPhase, SetReferencePrices
from gateways.ouch import codes
from tests.support.ouch_client import HUNDRED, MARKET, appendage, cancel, enter, modify, replace, u32

CENT = 100
NOW = "000020bde7364000"  # the rig's clock says 10:00 in New York
MIDPOINT = {"display": "N", "options": {6: b"M"}}


@pytest.fixture
def client(rig):
    return rig.ouch("ABCD01", "pearl-ouch50").login()


@pytest.fixture
def other(rig):
    return rig.ouch("WXYZ01", "pearl-ouch50").login()


def away(rig, bid_cents, ask_cents):
    """In cents from $100.00."""
    prices = {"away_bid": bid_cents, "away_ask": ask_cents}
    changes = {name: None if cents is None else (10_000 + cents) * 10_000 for name, cents in prices.items()}
    rig.submit(SetReferencePrices("PEARL", "AAPL", changes))


def phase(rig, *phases):
    for each in phases:
        rig.submit(SetPhase("PEARL", None, each))


def raw(client):
    return [each.raw for each in client.drain()]


@pytest.mark.parametrize(
    ("options", "length", "channel"), [({}, "000a", ""), ({28: b"\7"}, "000d", "021c07")]
)
def test_an_order_that_would_lock_slides_and_is_never_routed(rig, client, options, length, channel):
    away(rig, 10, 12)

    accepted = client.rest(9, "B", 100, HUNDRED + 12 * CENT, options=options)
    assert accepted.price == HUNDRED + 12 * CENT
    assert raw(client) == [bytes.fromhex(f"52 {NOW} 00000009 50 {length} 0917 00000000000f468c {channel}")]

    away(rig, 10, 13)
    assert raw(client) == [
        bytes.fromhex(
            f"54 {NOW} 00000009 00000000000f46f0 59 0000000000000002 {channel and '0003'} {channel}"
        ),
        bytes.fromhex(f"52 {NOW} 00000009 50 {length} 0917 00000000000f46f0 {channel}"),
    ]


def test_a_midpoint_peg_is_told_of_each_move_and_trades_at_the_midpoint(rig, client, other):
    away(rig, -10, 10)
    assert client.rest(1, "B", 100, HUNDRED + 50 * CENT, **MIDPOINT).tail == appendage({6: b"M"})
    assert client.drain() == []

    away(rig, -10, 11)
    client.expect("T", ref=1, price=HUNDRED + 50 * CENT, display="N")

    other.rest(1, "S", 100, HUNDRED)
    other.expect("E", price=HUNDRED + 50, liquidity="m")
    client.expect("E", price=HUNDRED + 50, liquidity="k")


def test_a_peg_that_loses_its_price_hears_nothing_until_it_has_one_again(rig, client):
    away(rig, -10, 10)
    client.rest(1, "B", 100, HUNDRED, **MIDPOINT)

    away(rig, -10, None)
    assert client.drain() == []

    away(rig, -10, 10)
    assert client.summary() == [("T", 1, None)]


@pytest.mark.parametrize(("side", "offset", "cents"), [("B", -2, -12), ("S", 2, 12), ("B", 3, -7)])
def test_a_primary_pegs_offset_is_added_on_either_side(rig, client, other, side, offset, cents):
    away(rig, -10, 10)
    options = {6: b"R", 7: u32(offset * CENT)}
    assert client.rest(1, side, 100, HUNDRED, display="N", options=options).tail == appendage(options)

    other.rest(1, "S" if side == "B" else "B", 100, HUNDRED + cents * CENT, tif="3", rest="AYN")

    client.expect("E", price=HUNDRED + cents * CENT, liquidity="J")


@pytest.mark.parametrize(("iso", "kinds"), [("N", "AC"), ("Y", "AE")])
def test_only_an_iso_trades_through_the_away_market(rig, client, other, iso, kinds):
    other.rest(1, "S", 100, HUNDRED + 5 * CENT)
    away(rig, -10, 2)

    client.buy(1, 100, HUNDRED + 5 * CENT, tif="3", rest=f"A{iso}N")

    assert "".join(each.kind for each in client.drain()) == kinds


def test_market_hours_wait_for_the_opening_and_extended_hours_do_not(rig, client, other):
    phase(rig, Phase.CLOSED, Phase.PRE_OPEN, Phase.EARLY)
    away(rig, -10, 10)
    client.rest(1, "B", 100, HUNDRED + 5 * CENT, tif="0")
    client.rest(2, "B", 100, HUNDRED - 5 * CENT, tif="5")
    other.rest(1, "S", 100, HUNDRED - 5 * CENT, tif="0")

    other.rest(2, "S", 100, HUNDRED - 5 * CENT, tif="5")
    client.expect("E", ref=2, liquidity="A")
    other.expect("E", ref=2, liquidity="R")

    phase(rig, Phase.OPEN)
    for each in client, other:
        each.expect("E", ref=1, price=HUNDRED, liquidity="O")


def test_market_hours_end_before_extended_hours(rig, client):
    client.rest(1, price=HUNDRED, tif="0")
    client.rest(2, price=HUNDRED, tif="5")

    for ref, next_phase in (1, Phase.LATE), (2, Phase.CLOSED):
        phase(rig, next_phase)
        assert [(each.kind, each.ref, each.reason) for each in client.drain()] == [("C", ref, "T")]

    client.buy(3, 100, HUNDRED, tif="5")
    client.expect("J", reason=0x02)


@pytest.mark.parametrize("changes", [{}, {15: u32(3)}], ids=["left out", "repeated"])
def test_expire_time_counts_from_entry_through_a_replace_and_a_restart(rig, client, changes):
    assert client.rest(1, price=HUNDRED, tif="6", options={15: u32(3)}).tail == appendage({15: u32(3)})
    rig.wait(2, step_s=1)
    client.send_raw(replace(1, 2, 200, HUNDRED, tif="6", options=changes))
    client.expect("U", tif="6", tail=appendage({15: u32(3)}))
    rig.restart()
    assert client.connect().login().drain() == []

    rig.wait(1, step_s=1)

    client.expect("C", ref=2, quantity=200, reason="T")


def test_the_collar_cancels_what_would_trade_beyond_it(client, other):
    # Odd lots make no protected quote, so the reference is PENNY's prior close, $1.00.
    other.rest(1, "B", 10, 9_100, symbol="PENNY")
    client.rest(1, "B", 10, 8_400, symbol="PENNY")

    client.rest(2, "S", 20, 8_000, symbol="PENNY")

    client.expect("E", ref=2, quantity=10, price=9_100)
    client.expect("C", ref=2, quantity=10, reason="K")


def test_price_protection_cancels_an_order_that_waited_for_its_hours(rig, client):
    phase(rig, Phase.CLOSED, Phase.PRE_OPEN)
    client.rest(1, "B", 100, HUNDRED * 11 // 10, tif="5")

    phase(rig, Phase.EARLY)

    client.expect("C", reason="X")


@pytest.mark.parametrize(
    ("terms", "code", "cause"),
    [
        ({"price": HUNDRED * 11 // 10}, 0x06, "110.00"),
        ({"price": HUNDRED + 1}, 0x1D, "100.0001"),
        ({"symbol": "NONE"}, 0x17, "NONE"),
        ({"tif": "E"}, 0x0F, "TimeInForce 'E' is not offered: use 0, 3, 5 or 6"),
        ({"tif": "6"}, 0x0F, "needs an ExpireTime"),
        ({"tif": "6", "options": {15: u32(86_400)}}, 0x0F, "not 86400"),
        ({"options": {15: u32(60)}}, 0x0F, "ExpireTime 60"),
        *(({"options": {6: bytes([peg])}}, 0x05, "PriceType") for peg in b"PQm?"),
        ({"options": {6: b"M"}}, 0x05, "cannot be displayed"),
        ({"options": {7: u32(CENT)}}, 0x05, "offset"),
        (MIDPOINT | {"price": MARKET}, 0x05, "limit"),
        ({"price": MARKET, "rest": "AYN"}, 0x08, "market order"),
    ],
    ids=str,
)
def test_an_invalid_order_is_rejected_with_its_code_and_its_cause(rig, client, terms, code, cause):
    client.buy(1, **{"quantity": 100, "price": HUNDRED} | terms)

    client.expect("J", reason=code)
    assert cause in rig.notes()[-1]


def test_a_replace_may_change_price_size_and_marking_and_keeps_a_peg(rig, client):
    away(rig, -10, 10)
    client.rest(1, "S", 100, HUNDRED - 5 * CENT, **MIDPOINT)

    client.send_raw(replace(1, 2, 300, HUNDRED - 6 * CENT, display="N", options={27: b"T"}))

    client.expect("U", side="T", quantity=300, price=HUNDRED - 6 * CENT, tail=appendage({6: b"M"}))


@pytest.mark.parametrize(
    "terms",
    [{"tif": "5"}, {"display": "N"}, {"iso": "Y"}, {"options": {12: b"P"}}, {"options": {5: u32(100)}}],
    ids=str,
)
def test_a_replace_that_changes_anything_else_is_invalid(rig, client, terms):
    client.rest(1, "B", 500, HUNDRED)

    client.send_raw(replace(1, 2, 500, HUNDRED, **terms))

    client.expect("C", ref=1, quantity=500, reason="U")
    assert "Replace 2 is invalid" in rig.notes()[-1]


@pytest.mark.parametrize(
    ("request_", "first"),
    [(replace(1, 3, 100, HUNDRED), 2), (modify(1, "T", 100), 1), (cancel(1, 100), 1)],
    ids=["replace", "modify", "cancel"],
)
def test_less_size_keeps_the_time_unless_it_comes_by_a_replace(client, other, request_, first):
    client.rest(1, "S", 200, HUNDRED)
    client.rest(2, "S", 200, HUNDRED)

    client.send_raw(request_)
    other.buy(1, 10, HUNDRED)

    assert client.summary()[1:] == [("E", first, 10)]


def test_a_replace_keeps_the_self_match_setting_that_the_order_was_entered_under(rig, client):
    client.rest(1, price=HUNDRED)
    rig.restart({"logins.ABCD01.self_trade": "cancel-both"})

    client.connect().login().send_raw(replace(1, 2, 200, HUNDRED))

    client.expect("U", ref=2)


def test_every_reason_for_a_cancel_has_a_letter():
    assert codes.CANCEL_REASONS.keys() == set(CancelReason)


def test_no_run_of_orders_in_a_moving_market_raises_and_all_of_it_replays(rig, client):
    dice = random.Random(5)
    kinds = [
        {},
        {},
        {5: u32(100)},
        {5: u32(200), 13: u32(100)},
        {6: b"M"},
        {6: b"R"},
        {3: u32(100)},
        {12: b"P"},
    ]
    for ref in range(1, 1_200):
        side, size, price = (
            dice.choice("BBST"),
            dice.choice([50, 300, 900]),
            HUNDRED + dice.randint(-5, 5) * CENT,
        )
        tif, earlier = dice.choice("003556"), max(ref - dice.randint(1, 6), 0)
        options = dice.choice(kinds) | ({15: u32(1)} if tif == "6" else {})
        order = enter(ref, side, size, price, tif=tif, display=dice.choice("YYN"), options=options)
        amendments = replace(earlier, ref, size, price), cancel(earlier, size), modify(earlier, side, size)
        client.send_raw(dice.choice([order] * 5 + [*amendments]))
        away(rig, *(dice.choice([None, *range(low, low + 6)]) for low in (-5, 0)))
        if ref % 50 == 0:
            phase(rig, dice.choice([Phase.OPEN, Phase.OPEN, *Phase]))
            rig.wait(1, step_s=1)
    told = raw(client)

    rig.restart()

    assert raw(client.connect().login(sequence=2)) == told
    assert {each[:1].decode() for each in told} == set("AUCEJMRT")
