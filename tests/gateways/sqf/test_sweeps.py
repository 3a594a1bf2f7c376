"""Market sweeps, Opening Sweeps and auction responses."""

import pytest

from tests.support.sqf_market import halt, kill, pick, resting, set_away_offer, set_phase

NEWS = "type message_id side contracts price"


@pytest.fixture
def opening(rig, maker):
    """The AuctionId of the first series' opening."""
    set_phase(rig, "pre-open")
    return maker.expect("NA", instrument=1, auction_type="O", event="S").auction_id


@pytest.fixture
def start(maker, broker):
    """Starts an auction in which a customer buys 50 at 1.00, and gives its AuctionId."""

    def start(mechanism="H"):
        broker.cross("X1", mechanism, "B", 50, "1.00")
        return maker.expect("NA", event="S").auction_id

    return start


@pytest.mark.parametrize(("side", "price", "rivals_side"), [("B", "1.00", "B"), ("S", "1.10", "S")])
def test_side_names_the_side_that_is_hit(maker, rival, side, price, rivals_side):
    rival.quote(1, 10, "1.00", "1.10", 10)

    accepted = maker.sweep(1, side, 4, price, message_id="HIT")

    assert pick([accepted], f"kind {NEWS} auction_id sequenced") == [
        ("SA", "M", "HIT", side, 4, price, 0, True)
    ]
    assert pick(maker.drain(), f"{NEWS} liquidity sequenced") == [("E", "HIT", side, 4, price, 2, True)]
    rival.expect("NE", side=rivals_side, contracts=4, price=price)


def test_a_sweep_takes_each_price_in_reach_and_the_rest_is_cancelled(rig, maker, broker):
    for name, price in (("S1", "1.00"), ("S2", "1.01"), ("S3", "1.03")):
        broker.rest(name, "S", 2, price)

    maker.sweep(1, "S", 9, "1.02")

    news = maker.drain()
    assert pick(news, "type contracts price") == [("E", 2, "1.00"), ("E", 2, "1.01"), ("C", 5, "0.00")]
    assert pick(news[2:], "side message_id cross_id match_id") == [("S", "SWEEP", 0, 0)]
    assert resting(rig) == ["ABCD sell 2 at 1.03"]


def test_a_sweep_does_not_trade_through_the_away_market(rig, maker, rival):
    rival.quote(1, 0, None, "1.10", 10)
    set_away_offer(rig, 105)

    maker.sweep(1, "S", 4, "1.10")

    assert pick(maker.drain(), "type contracts") == [("C", 4)]


@pytest.mark.parametrize(
    ("change", "status"),
    [
        ({"badge": "456A"}, "A"),
        ({"instrument": 99}, "B"),
        ({"side": "X"}, "D"),
        ({"contracts": 0}, "E"),
        ({"contracts": 1_000_000}, "E"),
        ({"price": "0"}, "F"),
        ({"price": "3.01"}, "F"),
        ({"msar": "X"}, "H"),
        ({"auction_id": 7}, "Q"),
        ({"msar": "A"}, "Q"),
        ({"msar": "A", "auction_id": 7}, "Q"),
    ],
)
def test_a_bad_sweep_gets_a_sequenced_reject_and_the_next_is_taken(maker, change, status):
    good = {"instrument": 1, "side": "B", "contracts": 1, "price": "1.00"}

    reply = maker.sweep(**good | change)

    assert pick([reply], "kind message_id status sequenced") == [("SR", "SWEEP", status, True)]
    assert (maker.drain(), maker.sweep(**good).kind) == ([], "SA")


def test_a_halted_or_closed_series_refuses_a_sweep(rig, maker):
    halt(rig)
    assert maker.sweep(1, "B", 1, "1.00").status == "P"

    halt(rig, False)
    set_phase(rig, "closed")
    assert maker.sweep(1, "B", 1, "1.00").status == "R"


@pytest.mark.parametrize(("msar", "names_it"), [("A", True), ("M", True), ("M", False)])
def test_an_opening_sweep_waits_trades_in_the_opening_and_loses_the_rest(
    rig, maker, rival, opening, msar, names_it
):
    named = opening if names_it else 0
    rival.quote(1, 0, None, "1.00", 4)
    maker.sweep(1, "S", 10, "1.00", msar=msar, auction_id=named)
    assert maker.drain() == []

    set_phase(rig, "open")

    assert pick(maker.drain("NS"), "type side contracts liquidity auction_id") == [
        ("E", "S", 4, 6, opening),
        ("C", "S", 6, 0, named),
    ]
    assert pick(rival.drain("NE"), "contracts liquidity auction_id") == [(4, 6, opening)]
    assert resting(rig) == []


def test_the_opening_publishes_its_price_and_volumes_and_then_ends(rig, maker, rival, opening):
    rival.quote(1, 10, "1.00", None, 0)
    rival.quote(2, 10, "1.00", None, 0)
    maker.sweep(1, "B", 4, "1.00")

    set_phase(rig, "open")

    assert pick(maker.drain("NA"), "auction_id event auction_type price matched volume") == [
        (opening, "U", "O", "1.00", 4, 0),
        (opening, "E", " ", "0.00", 0, 0),
    ]


def test_a_second_opening_sweep_at_one_price_and_side_replaces_the_first_and_0_cancels_it(
    rig, maker, opening
):
    for contracts, price, name in ((10, "1.00", "ONE"), (5, "0.99", "TWO"), (7, "1.00", "THREE")):
        maker.respond(opening, 1, "S", contracts, price, message_id=name)
    assert resting(rig) == ["123A buy 7 at 1.00", "123A buy 5 at 0.99"]

    assert maker.respond(opening, 1, "S", 0, "1.00").kind == "SA"

    assert pick(maker.drain(), "type message_id contracts") == [("C", "THREE", 7)]
    assert resting(rig) == ["123A buy 5 at 0.99"]


def test_an_opening_sweep_leaves_the_quote_and_other_badges_at_its_price(rig, maker, opening):
    maker.quote(1, 1, "1.00", None, 0)
    maker.sweep(1, "S", 2, "1.00", badge="123B")

    maker.sweep(1, "S", 3, "1.00")

    assert sorted(resting(rig)) == ["123A buy 1 at 1.00", "123A buy 3 at 1.00", "123B buy 2 at 1.00"]


def test_the_openings_id_is_refused_in_another_series_and_once_it_is_over(rig, maker, opening):
    assert maker.respond(opening, 2, "S", 1, "1.00").status == "Q"

    set_phase(rig, "open")
    assert maker.respond(opening, 1, "S", 1, "1.00").status == "Q"


def test_a_disconnect_cancels_an_opening_sweep_and_the_replay_says_so(rig, maker, opening):
    maker.sweep(1, "S", 10, "1.00")

    maker.wire.close()

    assert resting(rig) == []
    maker.connect().login(maker.next_in).expect("NS", type="C", contracts=10)


@pytest.mark.parametrize(("mechanism", "size"), [("P", 1), ("H", 50), ("S", 500)])
def test_an_auction_is_announced_and_its_end_is_blank_but_for_the_event(rig, maker, broker, mechanism, size):
    broker.cross("X1", mechanism, "B", size, "1.00")
    shown = {"type": "S", "instrument": 1, "order_type": "L", "side": "B", "price": "1.00", "volume": size}
    started = maker.expect("NA", auction_type=mechanism, event="S", capacity="C", sequenced=False, **shown)

    rig.wait(0.1)

    ended = maker.expect("NA", instrument=1, auction_id=started.auction_id)
    assert ended.raw[19:] == b"  " + bytes(12) + b" " * 6 + bytes(8) + b"E " + bytes(22)


@pytest.mark.parametrize(("mechanism", "liquidity"), [("P", 38), ("H", 36)])
def test_a_response_names_the_announced_side_and_fills_at_the_end(rig, maker, start, mechanism, liquidity):
    auction = start(mechanism)
    assert maker.respond(auction, 1, "B", 60, "0.98").auction_id == auction

    rig.wait(0.1)

    assert pick(maker.drain("NS"), "type side contracts price liquidity auction_id") == [
        ("E", "B", 50, "0.98", liquidity, auction),
        ("C", "B", 10, "0.00", 0, auction),
    ]


def test_a_second_response_at_one_price_replaces_the_first_and_another_price_adds(rig, maker, start):
    auction = start()
    for contracts, price, name in ((20, "0.98", "ONE"), (5, "0.99", "TWO"), (7, "0.98", "THREE")):
        maker.respond(auction, 1, "B", contracts, price, message_id=name)

    rig.wait(0.1)

    assert pick(maker.drain("NS"), "type message_id contracts") == [("E", "THREE", 7), ("E", "TWO", 5)]


def test_0_contracts_cancel_a_response_once(rig, maker, start):
    auction = start()
    maker.respond(auction, 1, "B", 20, "0.98", message_id="ONE")

    assert maker.respond(auction, 1, "B", 0, "0.99").status == "E"
    assert maker.respond(auction, 1, "B", 0, "0.98").kind == "SA"
    assert maker.respond(auction, 1, "B", 0, "0.98").status == "E"

    rig.wait(0.1)
    assert pick(maker.drain("NS"), "type message_id contracts") == [("C", "ONE", 20)]


def test_a_pim_response_can_grow_but_not_shrink_or_be_cancelled_or_killed(rig, maker, start):
    auction = start("P")
    replies = [maker.respond(auction, 1, "B", contracts, "0.98") for contracts in (5, 8, 7, 0)]

    kill(rig)
    rig.wait(0.1)

    assert pick(replies, "kind status") == [("SA", None), ("SA", None), ("SR", "C"), ("SR", "C")]
    assert pick(maker.drain("NS"), "type contracts") == [("E", 8)]


@pytest.mark.parametrize(
    ("instrument", "side", "price", "status"),
    [(1, "S", "1.00", "D"), (1, "B", "1.01", "F"), (2, "B", "1.00", "Q")],
)
def test_a_response_that_does_not_fit_its_auction_is_refused(maker, start, instrument, side, price, status):
    assert maker.respond(start(), instrument, side, 5, price).status == status


def test_a_response_after_the_end_is_refused(rig, maker, start):
    auction = start()
    rig.wait(0.1)

    assert maker.respond(auction, 1, "B", 5, "1.00").status == "Q"


def test_a_quote_that_trades_in_an_auction_names_it(rig, maker, start):
    auction = start()
    maker.quote(1, 0, None, "0.99", 5)

    rig.wait(0.1)

    assert pick(maker.drain("NE"), "side contracts price auction_id") == [("S", 5, "0.99", auction)]
