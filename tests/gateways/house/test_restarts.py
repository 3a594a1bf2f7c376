"""One seed, one flow: across restarts, pauses, days and resets."""

import pytest

from tests.support.house import price

BUSY = {"liquidity.rate": 2, "liquidity.trades_per_minute": 20}


def test_the_seed_decides_the_flow(make_house):
    rigs = [make_house(BUSY | {"server.seed": seed}) for seed in (7, 7, 8)]
    for each in rigs:
        each.run(3)

    assert rigs[0].commands() == rigs[1].commands() != rigs[2].commands()


@pytest.mark.parametrize("snapshot", [False, True])
def test_a_restart_continues_the_flow_as_if_there_had_been_none(make_house, snapshot):
    steady, broken = make_house(BUSY), make_house(BUSY)
    steady.run(5)
    for seconds in (0.7, 1.6, 2.7):
        broken.restart(snapshot=snapshot)
        broken.run(seconds)

    assert broken.commands() == steady.commands()


def test_a_pause_is_not_made_up(make_house):
    steady, paused = make_house(BUSY), make_house(BUSY)
    steady.run(0.1)
    paused.clock.ns += 3600 * 10**9
    for _ in range(50):
        paused.board.submit(paused.house.beat)
    paused.settle()

    assert paused.commands() == steady.commands()


def test_without_the_flag_the_house_takes_all_of_its_own_away_and_leaves_the_rest(live):
    left = live.order("SIM", "AAPL", True, 100, price("90"))
    live.staff_set("PEARL", "IBM", away_bid="30.50")
    live.run(1)
    live.restart({"liquidity.enabled": False})

    assert [order.identifier for book in live.books() for order in book] == ["ABCD"]
    assert [book.reference.away_bid for book in live.books() if book.reference.away_bid] == [price("30.50")]
    assert (live.book("PEARL").reference.last_sale, left()) == (None, 100)

    live.staff_set("PEARL", "MSFT", away_ask="101")
    live.restart()
    live.restart({"liquidity.enabled": True})
    assert all(live.touch("ISE"))
    assert (live.away("PEARL", "MSFT"), live.touch("PEARL", "MSFT")) == ([None, price("101")], [None, None])


def test_a_new_day_opens_at_the_prior_close_and_takes_another_path(make_house):
    live = make_house({"liquidity.volatility": 500})
    live.run(4)
    first = live.touch("SIM")
    live.board.submit(live.board.next_day)
    live.settle()

    assert live.touch("PEARL") == [price("99.99"), price("100.01")]
    assert {len(list(book)) for book in live.books()} == {6}
    live.run(4)
    assert live.touch("SIM") != first


def test_a_reset_plays_the_first_day_again(make_house):
    live = make_house(BUSY)
    live.run(2)
    first = live.commands()
    live.staff_set("PEARL", "AAPL", away_bid="30.50")
    live.board.submit(live.board.reset)
    live.settle()
    live.run(2)

    assert live.commands() == first
