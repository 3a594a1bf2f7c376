"""Auctions and crosses, as OTTO reports them."""

import pytest

from exchange.commands import Phase, SetHalt, SetPhase
from tests.support.otto_scenes import SERIES, expect_refusal, told

BLOCK = {"quantity": 50, "tif": "I", "auction_type": "B"}
NOTHING = {"order_type": "N", "side": "N", "price": "0.00", "quantity": 0}
ANONYMOUS = {"firm": "", "occ_account": 0, "cmta": 0}


def fills(client):
    return sorted((e.cl_ord_id, e.quantity, e.price) for e in client.drain() if e.kind == "e")


def test_one_message_accepts_both_sides_of_a_cross(client):
    fields = {"percent": 25, "iso": "I", "protection": "N", "effective_time": 2**64 - 1, "disclosure": 7}
    for prefix, number in [("", 1), ("contra_", 2)]:
        own = {"cmta": number, "clearing_account": f"SUB{number}", "occ_account": 10 + number}
        own |= {"cust_acct": f"CUST{number}", "position": number - 1, "capacity": "CPB"[number]}
        fields |= {prefix + name: value for name, value in own.items()}

    client.cross("1", "P", "S", 10, "1.00", contra_price="1.02", **fields)

    ids = {"auction_id": 1, "order_id": 1, "contra_order_id": 2, "cl_ord_id": "1", "contra_cl_ord_id": "1-C"}
    client.expect("x", cross_type="A", auction_type="P", side="S", contra_price="1.02", **ids, **fields)
    assert client.drain() == []


def test_each_side_of_a_cross_has_its_own_trade_details(rig):
    client = rig.otto().login()

    client.cross("1", "C", cmta=1, contra_cmta=2, position=1, contra_position=0)

    details = [(t.cl_ord_id, t.side, t.cmta, t.open_close) for t in client.drain() if t.kind == "t"]
    assert sorted(details) == [("1", "B", 1, "O"), ("1-C", "S", 2, "C")]


@pytest.mark.parametrize(("side", "shown"), [("B", "B"), ("S", "O")])
@pytest.mark.parametrize("mechanism", "PHS")
def test_an_auction_is_announced_and_so_is_its_end(rig, client, watcher, mechanism, side, shown):
    client.cross("1", mechanism, side, 500, "1.25", instrument=2, cmta=7, occ_account=8)

    auction = {"auction_id": client.expect("x").auction_id, "auction_type": mechanism, "instrument": 2}
    auction |= {"instrument_type": "O", "exec_flag": "0", "duration": 0, "best_size": 0, **ANONYMOUS}
    order = {"order_type": "L", "side": shown, "price": "1.25", "quantity": 500, "capacity": "C"}
    watcher.expect("n", event="S", **auction, **order)
    rig.wait(0.1)
    watcher.expect("n", event="E", capacity="", **auction, **NOTHING)


@pytest.mark.parametrize(
    ("mask", "shown"),
    [
        (0, {}),
        (1, {"firm": "ABCD"}),
        (2, {"occ_account": 8}),
        (4, {"cmta": 7}),
        (8, {"side": "B"}),
        (16, {"order_type": "L", "price": "1.00"}),
        (32, {"quantity": 50}),
    ],
)
def test_a_block_shows_what_its_mask_discloses(client, watcher, mask, shown):
    accepted = client.rest("1", disclosure=mask, cmta=7, occ_account=8, **BLOCK)

    watcher.expect("n", auction_type="B", auction_id=accepted.auction_id, **NOTHING | ANONYMOUS | shown)


@pytest.mark.parametrize(
    ("terms", "flag", "news"),
    [
        ({}, "0", [("e", 20), ("c", "A")]),
        ({"tif": "F"}, "1", [("c", "A")]),
        ({"min_qty": 50}, "1", [("c", "A")]),
    ],
)
def test_a_block_trades_in_part_unless_it_is_all_or_none(rig, client, watcher, terms, flag, news):
    client.rest("1", **BLOCK | terms)

    watcher.respond("2", watcher.expect("n", exec_flag=flag), quantity=20)
    rig.wait(0.1)

    assert told(client, "quantity", "reason") == news


@pytest.mark.parametrize(
    ("mechanism", "initiator", "responder"), [("B", 32, 33), ("H", 35, 36), ("P", 37, 38), ("S", 39, 40)]
)
def test_an_auctions_fills_carry_its_type_and_liquidity(
    rig, client, watcher, mechanism, initiator, responder
):
    if mechanism == "B":
        client.buy("1", **BLOCK | {"quantity": 500})
    else:
        client.cross("1", mechanism, quantity=500)
    client.read()

    watcher.respond("2", watcher.expect("n"), quantity=500, price="0.99")
    watcher.expect("a", auction_type=mechanism, auction_id=1)
    rig.wait(0.1)

    fill = {"auction_type": mechanism, "quantity": 500, "price": "0.99"}
    client.expect("e", cl_ord_id="1", liquidity=initiator, **fill)
    watcher.expect("e", cl_ord_id="2", liquidity=responder, **fill)


@pytest.mark.parametrize(("mechanism", "liquidity"), [("Q", 41), ("C", 42)])
def test_a_qcc_or_customer_cross_trades_at_once_unannounced(client, watcher, mechanism, liquidity):
    client.cross("1", mechanism, quantity=1000)

    client.expect("x", cross_type=mechanism, auction_type="N", auction_id=0)
    assert told(client, "auction_type", "quantity", "liquidity") == [("e", "N", 1000, liquidity)] * 2
    assert watcher.drain() == []


@pytest.mark.parametrize(("percent", "share"), [(40, 40), (10, 10), (0, 0)])
def test_the_initiator_gets_the_share_that_it_asks_for(rig, client, other, percent, share):
    client.cross("1", "H", quantity=100, percent=percent)
    other.respond("2", client.expect("x"), quantity=100)

    rig.wait(0.1)

    assert fills(other) == [("2", 100 - share, "1.00")]


@pytest.mark.parametrize(
    ("contra", "trades"),
    [
        ({}, [(9, "1.00")]),
        ({"contra_price": "0.99"}, [(9, "1.00")]),
        ({"contra_price": "0.95"}, [(1, "0.98"), (8, "1.00")]),
        ({"contra_order_type": "M", "contra_price": "0"}, [(1, "0.98"), (8, "1.00")]),
    ],
)
def test_a_market_or_better_priced_contra_side_auto_matches(rig, client, other, contra, trades):
    client.cross("1", **contra)
    other.respond("2", client.expect("x"), quantity=1, price="0.98")

    rig.wait(0.1)

    assert [each[1:] for each in fills(client) if each[0] == "1-C"] == trades


def test_a_replace_changes_the_contra_sides_price(rig, client, other):
    client.cross("1")
    cross = client.expect("x")
    other.respond("2", cross, quantity=1, price="0.98")

    client.replace("1-C", "BETTER", price="0.95")

    ids = {"auction_id": cross.auction_id, "original_order_id": cross.contra_order_id}
    client.expect("r", side="S", price="0.95", quantity=10, auction_type="P", **ids)
    rig.wait(0.1)
    assert ("BETTER", 1, "0.98") in fills(client)


@pytest.mark.parametrize(
    ("name", "quantity", "cause"), [("1", 50, "cannot be replaced"), ("1-C", 60, "only the price")]
)
def test_any_other_replace_of_a_cross_is_refused_and_the_auction_goes_on(rig, client, name, quantity, cause):
    client.cross("1", "H", quantity=50)
    client.expect("x")

    client.replace(name, "2", quantity, tif="I")

    expect_refusal(rig, client, "R", "2", 112, cause)
    rig.wait(0.1)
    assert client.kinds() == "ee"


@pytest.mark.parametrize(
    "fields", [{"tif": "D"}, {"tif": "I"}, {"form": "B"}, {"auction_type": "N"}], ids=str
)
def test_a_response_waits_for_the_end_and_what_is_left_is_cancelled(rig, client, other, fields):
    client.cross("1")
    other.respond("2", client.expect("x"), quantity=30, price="0.99", **fields)
    assert other.kinds() in ("a", "b")

    rig.wait(0.1)

    assert told(other, "quantity", "reason") == [("e", 10), ("c", "A")]


@pytest.mark.parametrize(
    ("fields", "code", "cause"),
    [
        ({"price": "1.01"}, 14, "worse than the auction's"),
        ({"price": None}, 14, "needs a limit price"),
        ({"side": "B"}, 15, "own side"),
        ({"tif": "F"}, 16, "fill or kill"),
        ({"auction_id": 2}, 19, "AuctionId 2"),
        ({"alo": "Y"}, 22, "add liquidity only"),
        ({"auction_type": "H"}, 140, "not a facilitation"),
        ({"instrument": 2}, 140, "no auction 1"),
    ],
    ids=str,
)
def test_a_response_that_does_not_fit_its_auction_is_refused(rig, client, other, fields, code, cause):
    client.cross("1")

    other.respond("2", client.expect("x"), **fields)

    expect_refusal(rig, other, "A", "2", code, cause)


def test_a_response_can_be_improved(rig, client, other):
    client.cross("1")
    other.respond("2", client.expect("x"))
    other.expect("a")

    other.replace("2", "3", price="0.99")

    other.expect("r", auction_type="P", auction_id=1)
    rig.wait(0.1)
    other.expect("e", cl_ord_id="3", quantity=10, price="0.99")


@pytest.mark.parametrize(("cancelled", "partner"), [("1", "1-C"), ("1-C", "1")])
def test_cancelling_a_side_of_a_facilitation_ends_it(client, watcher, cancelled, partner):
    client.cross("1", "H", quantity=50)
    watcher.respond("2", watcher.expect("n"))

    client.cancel(cancelled)

    assert told(client, "cl_ord_id", "reason") == [("x", "1"), ("c", cancelled, "U"), ("c", partner, "A")]
    assert told(watcher, "reason", "event") == [("a",), ("c", "A"), ("n", "E")]


def test_a_pim_cannot_be_cancelled(rig, client):
    client.cross("1")
    client.expect("x")

    client.cancel("1")
    client.mass_cancel("ALL")

    assert told(client, "code", "canceled") == [("j", 112), ("u", 0)]
    rig.wait(0.1)
    assert client.kinds() == "ee"


def test_a_halt_ends_an_auction_without_a_trade(rig, client):
    client.cross("1")

    rig.submit(SetHalt("ISE", SERIES, True))

    assert told(client, "reason") == [("x",), ("c", "A"), ("c", "A")]


def test_the_opening_is_an_auction_with_liquidity_6(rig, client, watcher):
    rig.submit(SetPhase("ISE", SERIES, Phase.PRE_OPEN))
    watcher.expect("n", event="S", auction_type="O", instrument=1, **NOTHING)
    client.rest("1", "B")
    client.rest("2", "S")

    rig.submit(SetPhase("ISE", SERIES, Phase.OPEN))

    assert told(client, "auction_type", "liquidity") == [("e", "O", 6)] * 2
    watcher.expect("n", event="E", auction_type="O")
