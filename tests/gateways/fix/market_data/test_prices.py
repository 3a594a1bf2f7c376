"""Snapshots and refreshes, as a client reads them."""

import pytest

from exchange.commands import AmendTrade, SetHalt
from tests.support.fix_market_data import CALL, PUT, brief, entries, faults, feed, request
from tests.support.ouch_client import replace
from tests.support.sqf_market import kill, set_phase


def build(trader):
    for name, size, price in (("A", 100, "9.98"), ("B", 200, "9.99"), ("C", 300, "9.99")):
        trader.buy(name, size, price)
    trader.sell("D", 400, "10.01")
    trader.sell("E", 500, "10.02")
    trader.drain()


def subscribed(client, *symbols, **terms):
    client.send("V", request("A", *symbols, **terms))
    assert {each[35] for each in client.drain()} == {"W"}
    return client


@pytest.mark.parametrize(
    ("terms", "expected"),
    [
        ({}, ["0 9.99 450 2", "0 9.98 100 1", "1 10.01 400 1", "1 10.02 500 1", "2 9.99 50"]),
        ({"depth": 1, "kinds": "01"}, ["0 9.99 450 2", "1 10.01 400 1"]),
        ({"depth": 5, "kinds": "1"}, ["1 10.01 400 1", "1 10.02 500 1"]),
        ({"kinds": "2"}, ["2 9.99 50"]),
    ],
)
def test_a_snapshot_has_the_levels_asked_for_and_the_last_trade_and_no_sequel(
    rig, login, trader, terms, expected
):
    build(trader)
    trader.sell("F", 50)
    watcher = feed(rig, login=login)

    watcher.send("V", request(how=0, **terms))
    trader.sell("G", 50)

    assert brief(watcher.expect("35=W|262=A|55=AAPL|167=CS")) == expected
    assert watcher.drain() == []


def test_one_command_is_one_refresh_with_its_trades_first(watcher, trader):
    build(trader)
    subscribed(watcher)

    trader.sell("F", 550, "9.98")

    refresh = watcher.expect("35=X|262=A")
    assert brief(refresh) == ["0 2 9.99 200", "0 2 9.99 300", "0 2 9.98 50", "2 0 9.99", "1 0 9.98 50 1"]
    first = entries(refresh.pairs)[0]
    assert [first[tag] for tag in (278, 55, 272, 273)] == ["1", "AAPL", "20261221", "15:00:00.000"]
    assert watcher.drain() == []


def test_levels_leave_and_enter_a_view_of_the_top_and_those_behind_it_are_silent(watcher, trader):
    build(trader)
    subscribed(watcher, depth=1)

    trader.buy("F", 100, "9.97")
    trader.buy("G", 100, "10")
    trader.cancel("G", "H", 1)

    assert list(map(brief, watcher.drain())) == [
        ["2 0 9.99", "0 0 10.00 100 1"],
        ["2 0 10.00", "0 0 9.99 500 2"],
    ]


def test_commands_that_arrive_together_make_one_full_refresh(watcher, trader):
    subscribed(watcher, update=0, depth=1)

    build(trader)
    assert list(map(brief, watcher.drain())) == [["0 9.99 500 2", "1 10.01 400 1"]]
    trader.buy("F", 100, "9.97")
    trader.drain()
    assert watcher.drain() == []


def test_no_full_refresh_follows_an_unsubscribe_that_was_queued_behind_the_order(watcher, trader):
    subscribed(watcher, update=0)

    trader.buy("A", 100, "10")
    watcher.send("V", "262=A|263=2")

    assert watcher.drain() + watcher.drain() == []


def test_hidden_orders_and_reserves_show_only_as_trades(watcher, trader):
    subscribed(watcher)

    trader.buy("A", 100, "10", "111=0")
    trader.buy("B", 1000, "9.99", "111=200")
    trader.sell("C", 300)

    assert list(map(brief, watcher.drain())) == [["0 0 9.99 200 1"], ["0 2 10.00 100", "0 2 9.99 200"]]


def test_a_replace_that_gives_the_order_a_new_id_moves_its_size(rig, watcher):
    ouch = rig.ouch().login()
    ouch.buy(1, 100, 10_0000)
    subscribed(watcher)

    ouch.send_raw(replace(1, 2, 300, 10_0100))

    assert brief(watcher.expect("35=X")) == ["2 0 10.00", "0 0 10.01 300 1"]


def test_each_symbol_has_its_snapshot_and_sim_takes_one_that_it_has_yet_to_list(rig, watcher, trader):
    watcher.send("V", request("A", "MSFT", "NEW", "MSFT"))
    assert [(each[55], each[268]) for each in watcher.drain()] == [("MSFT", "0"), ("NEW", "0")]
    assert "NEW" not in rig.board.floor.venues["SIM"].books

    trader.buy("IOC", 100, "10", "59=3", symbol="NEW")
    for symbol in ("AAPL", "NEW", "MSFT"):
        trader.buy(symbol, 100, "10", symbol=symbol)

    assert [each[55] for each in watcher.drain()] == ["NEW", "MSFT"]


def test_another_venues_book_of_the_same_symbol_is_not_shown(rig, trader):
    watcher = subscribed(feed(rig, "pearl"))

    trader.buy("A", 100, "10")
    rig.submit(SetHalt("SIM", "AAPL", True))

    assert watcher.drain() == []


def test_the_order_port_serves_prices_on_the_same_session(trader):
    subscribed(trader)

    trader.buy("A", 100, "10")

    assert brief(trader.expect("35=X|34=4")) == ["0 0 10.00 100 1"]
    trader.expect("35=8|34=5|11=A")


def test_updates_go_back_the_way_the_request_came(watcher, trader):
    watcher.send("V", "50=DESK|" + request())
    trader.buy("A", 100, "10")

    assert [(each[35], each[57]) for each in watcher.drain()] == [("W", "DESK"), ("X", "DESK")]


@pytest.mark.parametrize(
    ("named", "symbols"),
    [
        (CALL, [CALL]),
        ("AAPL|167=OPT|200=203501|205=19|201=0|202=100", [PUT]),
        ("AAPL|541=20350119|461=OC|202=100.0", [CALL]),
        ("AAPL|202=100", [CALL, PUT]),
    ],
)
def test_options_are_named_by_symbol_or_by_root_and_terms(rig, named, symbols):
    watcher = feed(rig, "edgx")

    watcher.send("V", request("A", named))

    assert [(each[35], each[55]) for each in watcher.drain()] == [("W", symbol) for symbol in symbols]


@pytest.mark.parametrize(
    "remove",
    [
        lambda rig, maker: maker.purge("AAPL"),
        lambda rig, _: kill(rig),
        lambda rig, _: set_phase(rig, "closed"),
    ],
    ids=["purge", "kill", "close"],
)
def test_quotes_show_and_go(rig, remove):
    maker, watcher = rig.sqf().login(), subscribed(feed(rig, "ise"), CALL)

    maker.quote(1, 10, "1.00", "1.10", 20)
    assert brief(watcher.expect("35=X")) == ["0 0 1.00 10 1", "0 1 1.10 20 1"]
    remove(rig, maker)
    assert brief(watcher.expect("35=X")) == ["2 0 1.00", "2 1 1.10"]


def test_a_correction_changes_a_trade_and_a_bust_deletes_it(rig, login, trader):
    trader.buy("A", 300, "10")
    trader.sell("B", 100)
    watcher = subscribed(feed(rig, login=login))
    rig.wait(1)

    rig.submit(AmendTrade("SIM", 1, 80, 9_990_000))
    rig.submit(AmendTrade("SIM", 1, 0))

    corrected = watcher.expect("35=X|278=1|273=15:00:00.000")
    busted = watcher.expect("35=X|278=1|285=0")
    assert (brief(corrected), brief(busted)) == (["1 2 9.99 80"], ["2 2 9.99 80"])
    assert watcher.drain() == []
    assert faults(corrected) + faults(busted) == []


def test_a_bust_brings_back_the_trade_before_it_in_a_full_refresh(rig, watcher, trader):
    trader.buy("A", 300, "10")
    trader.sell("B", 100)
    trader.sell("C", 200)
    subscribed(watcher, update=0)

    rig.submit(AmendTrade("SIM", 2, 0))

    assert brief(watcher.expect("35=W")) == ["2 10.00 100"]
