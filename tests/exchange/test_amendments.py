"""Busts and corrections on the bare engine."""

import pytest
from msgspec import msgpack, structs

from exchange import snapshot
from exchange.commands import AmendMarket, AmendTrade, SetReferencePrices
from exchange.engine import Engine
from exchange.events import Filled, TradeAmended
from exchange.floor import Floor
from exchange.market import Member
from exchange.orders.outcome import Ending
from exchange.venues import RULEBOOKS
from tests.support.options_trading import OptionsDesk, new_york
from tests.support.pearl_crowd import Crowd
from tests.support.trading import Desk, price


@pytest.fixture
def sim():
    return Desk()


def amend(desk, quantity=None, at=None, trade=1, recounted=()):
    return desk.apply(AmendTrade(desk.venue, trade, quantity, price(at), "staff", recounted))


def trade(desk, quantity, at):
    desk.buy(quantity, at)
    desk.sell(quantity, at, by="WXYZ")


def prints(desk):
    return [(at / 10**6, quantity) for _, at, quantity in desk.floor.venues[desk.venue].books["AAPL"].trades]


def test_a_bust_is_told_to_each_side_and_reinstates_nothing(sim):
    bid = sim.buy(300, at="10")
    sale = sim.sell(100, at="10", by="WXYZ")
    buyers, sellers = amend(sim, 0).events

    assert [each.fill for each in (buyers, sellers)] == sale.events[1:]
    assert [(each.fill_sequence, each.fill_index) for each in (buyers, sellers)] == [(2, 1), (2, 2)]
    assert (buyers.old_quantity, buyers.old_price, buyers.quantity, buyers.amendment) == (
        100,
        price("10"),
        0,
        1,
    )
    assert (buyers.outcome, sellers.outcome.ending) == (None, Ending.FILLED)
    assert (bid.leaves, sale.leaves, sim.resting()) == (200, 0, [bid])


def test_each_correction_starts_from_the_last(sim):
    trade(sim, 100, "10")
    amend(sim, at="10.0025")
    second = amend(sim, 60).events[0]

    assert (second.old_quantity, second.old_price) == (100, price("10.0025"))
    assert (second.quantity, second.price, second.amendment) == (60, price("10.0025"), 2)
    assert second.previous_sequence == 3


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"quantity": 101}, "a correction can only lower the size"),
        ({"quantity": -1}, "quantity -1 is not from 1 to the 100 of trade 1"),
        ({"at": "10.00001"}, "price 10.00001 must be from 0.0001 to 199999.99, with at most 4 decimals"),
        ({"at": "200000"}, "price 200000.00 must be"),
        ({"at": "0"}, "price 0.00 must be"),
        ({"quantity": 100, "at": "10"}, "trade 1 is already 100 at 10.00"),
        ({"quantity": 0, "trade": 2}, "SIM has no trade 2"),
    ],
)
def test_an_impossible_amendment_is_refused_and_changes_nothing(sim, change, words):
    trade(sim, 100, "10")

    assert words in amend(sim, **change).refusal.text
    assert prints(sim) == [(10, 100)]
    assert amend(sim, 0).events[0].amendment == 1


def test_a_trade_is_amended_only_on_its_own_venue(sim):
    trade(sim, 100, "10")

    assert "OTHER has no trade 1" in sim.apply(AmendTrade("OTHER", 1, 0)).refusal.text


def test_a_busted_trade_cannot_be_amended_again(sim):
    trade(sim, 100, "10")
    amend(sim, 0)

    assert [amend(sim, size).refused for size in (0, 50)] == ["too-late"] * 2


def test_a_trade_can_be_corrected_254_times_and_then_only_busted(sim):
    trade(sim, 1000, "10")
    assert not any(amend(sim, 1000 - number).refused for number in range(1, 255))

    assert "corrected 254 times" in amend(sim, 1).refusal.text
    assert amend(sim, 0).events[0].amendment == 255


def test_only_the_last_10000_trades_of_the_day_are_kept(sim):
    sim.buy(10_001, at="10")
    for _ in range(10_001):
        sim.sell(1, at="10")
    assert amend(sim, 0, trade=1).refused
    assert not amend(sim, 0, trade=2).refused

    sim.end_day()
    assert amend(sim, 0, trade=3).refused


def test_a_trade_of_the_house_with_itself_is_not_kept(sim):
    members = sim.floor.market.members | {"HOUSE": Member(("HSE1", "HSE2"), is_house=True)}
    sim.apply(AmendMarket(structs.replace(sim.floor.market, members=members)))
    sim.buy(200, at="10", by="HSE1")
    sim.sell(100, at="10", by="HSE2")
    sim.sell(100, at="10")
    sim.buy(100, at="10")
    sim.sell(100, at="10", by="HSE2")

    assert [bool(amend(sim, 0, trade=number).refused) for number in (1, 2, 3)] == [True, False, False]


def test_recounting_takes_the_change_into_the_totals_and_leaves_the_open_size(sim):
    bid = sim.buy(300, at="10")
    sim.sell(100, at="10", by="WXYZ")
    bid.replace(at="10.01")
    buyers, sellers = amend(sim, 40, "9", recounted=("ABCD", "WXYZ")).events
    now, ended = buyers.order, sellers.outcome

    assert (now.ref, now.quantity, now.filled, now.leaves, now.notional) == (
        bid.ref,
        240,
        40,
        200,
        price("360"),
    )
    assert buyers.fill.order.ref == "R1"
    assert (ended.quantity, ended.filled, ended.notional, ended.ending) == (
        100,
        40,
        price("360"),
        "cancelled",
    )


def test_recent_trades_and_the_last_sale_follow_an_amendment():
    pearl = Desk("PEARL", "pearl")
    book = pearl.floor.venues["PEARL"].books["AAPL"]
    for quantity, at in ((100, "10.00"), (200, "10.01"), (300, "10.02"), (5, "10.03")):
        trade(pearl, quantity, at)

    amend(pearl, at="10.05", trade=2)
    assert book.last_price == price("10.02")
    amend(pearl, 0, trade=3)
    assert book.last_price == book.reference.last_sale == price("10.05")
    amend(pearl, 50, trade=2)
    assert book.last_price == price("10.00")
    assert prints(pearl) == [(10, 100), (10.05, 50), (10.03, 5)]

    pearl.apply(SetReferencePrices("PEARL", "AAPL", {"last_sale": price("11")}))
    amend(pearl, 0, trade=1)
    assert book.last_price == price("11")


def test_an_auctions_trade_is_amended_like_any_other():
    ise = OptionsDesk()
    ise.cross("pim", 10, "1.00")
    fills = ise.wait().of(Filled)

    assert [each.fill for each in ise.apply(AmendTrade("ISE", 1, 0)).of(TradeAmended)] == fills
    assert len(fills) == 2


def test_an_away_fill_has_one_side_to_tell():
    ise = OptionsDesk()
    ise.away(ask="1.00")
    ise.buy(10, "1.00", capacity="customer", routing="once")
    (fill,) = ise.wait().of(Filled)
    (told,) = ise.apply(AmendTrade("ISE", fill.match_id, None, price("0.95"))).of(TradeAmended)

    assert (told.fill, told.price) == (fill, price("0.95"))
    assert ise.venue.books["SPY"].last_price == price("0.95")
    assert not ise.venue.books["SPY"].trades


@pytest.mark.parametrize("seed", range(4))
def test_any_trade_can_be_amended_and_a_restored_floor_says_the_same(seed):
    crowd, now_ns = Crowd(seed), new_york("2026-12-21T10:00")
    engine, twin = Engine(Floor(crowd.market, RULEBOOKS)), Engine(Floor(crowd.market, RULEBOOKS))
    places, amended = {}, 0
    for _ in range(400):
        command, now_ns = crowd.command(engine.floor), now_ns + 10**6
        if engine.floor.tape and crowd.chance(15):
            chosen = crowd.choice(engine.floor.tape)
            sessions = tuple(fill.order.session for fill in chosen.fills if crowd.chance(50))
            command = AmendTrade(
                "PEARL", chosen.incoming.match_id, chosen.quantity // 2, None, "staff", sessions
            )
            image = msgpack.encode(snapshot.capture(twin.floor))
            twin = Engine(snapshot.restore(msgpack.decode(image, type=snapshot.FloorImage)))
        events = engine.apply(command, now_ns)
        assert twin.apply(command, now_ns) == events
        places |= {(engine.floor.sequence, index): event for index, event in enumerate(events)}
        for event in (each for each in events if isinstance(each, TradeAmended)):
            assert places[event.fill_sequence, event.fill_index] is event.fill
            amended += 1

    assert amended > 20
