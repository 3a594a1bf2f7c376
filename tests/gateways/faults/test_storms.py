"""Fill storms, cancel storms and market data bursts: their pace, their share of a turn, and their truth."""

from functools import partial
from random import Random

import pytest

from exchange.commands import SetHalt
from exchange.refusal import Refusal
from gateways.faults import arming, menu
from gateways.faults.kinds import CancelStorm, FillStorm, MarketDataBurst, RateLimit
from gateways.house.session import HOUSE_SESSION
from tests.support.all_traders import every_trader
from tests.support.boe_client import BUY, bid, boe
from tests.support.fix_market_data import brief, feed, request
from tests.support.itch_client import ItchBook, ItchClient, decode, engine_displayed
from tests.support.ouch_client import TEN
from tests.support.ouch_v42_client import Ouch42Client, enter
from tests.support.traders import SYMBOLS, fix_heard

FIX, OUCH, ITCH = "sim-fix/CLIENT1", "sim-ouch50/CLNT01", "sim-itch/FEED01"


@pytest.fixture
def client(rig):
    return rig.fix().logon()


def rest(client, *names, quantity=100, symbol="AAPL", more=""):
    for name in names:
        client.buy(name, quantity, "10", more, symbol)
    client.drain()


def test_a_fill_storm_goes_round_the_orders_and_a_restart_replays_it(rig, arm, client):
    rest(client, "A", "B", quantity=2)
    rest(client, "C")
    arm(FIX, FillStorm(100, 8))
    rig.wait(1)

    fills = client.drain()
    assert [each[11] + each[151] for each in fills] == ["A1", "B1", "C99", "A0", "B0", "C98", "C97", "C96"]
    assert (rig.board.sessions[FIX].faults, rig.notes()[-1]) == (None, "fault: the fill-storm is over")
    rig.restart()
    client._connect = partial(rig.connect, "sim-fix")
    assert [each.lasting for each in client.recover()][3:] == [each.lasting for each in fills]
    assert rig.board.sessions[FIX].blotter.live["C"].leaves == 96


def test_a_storm_keeps_its_rate_and_shows_what_is_left(rig, arm, client):
    rest(client, "A", quantity=9999)
    arm(FIX, FillStorm(45, 1000))
    rig.wait(2.5)

    # One at once, and 112.5 are due in the time.
    assert len(client.drain()) == 113
    assert arming.armed(rig.board.sessions[FIX]) == [FillStorm(45, 887)]


def test_a_storm_does_not_save_up_while_it_has_nothing_to_strike_or_nobody_to_tell(rig, arm):
    arm(FIX, FillStorm(10, 1000))
    client = rig.fix().logon()
    rig.wait(5)
    client.buy("A", 999, "10")
    rig.settle()
    assert [each[39] for each in client.drain()] == ["0", "1"]

    client.logout()
    rig.wait(5)
    assert rig.board.sessions[FIX].blotter.live["A"].filled == 1


def test_a_storm_makes_up_only_a_quarter_of_a_second_of_a_stall(rig, arm, client):
    rest(client, "A", quantity=9999)
    arm(FIX, FillStorm(100, 1000))
    client.drain()
    rig.wait(5, step_s=5)

    assert len(client.drain()) == 26


def test_a_storm_asks_for_a_turn_when_its_next_step_is_due(rig, arm, client):
    rest(client, "A")
    alarms = []
    rig.board.submit_later = lambda *alarm: alarms.append(alarm)
    arm(FIX, FillStorm(50, 3))
    client.expect("14=1")

    ((seconds, arrival),) = alarms
    assert seconds == pytest.approx(0.02, abs=1e-6)
    rig.clock.ns += 21_000_000
    rig.board.submit(arrival)
    client.expect("14=2")


def test_the_sizes_of_the_fills_come_from_the_seed(make_rig):
    def sizes(seed):
        rig = make_rig({"server.seed": seed, "logins.CLIENT1.faults": [storm]})
        client = rig.fix().logon()
        client.buy("A", 9999, "10")
        rig.wait(0.5)
        return [int(each[32]) for each in client.drain()[1:]]

    storm = {"fault": "fill-storm", "per_s": 1000, "count": 60, "quantity": 5}
    first = sizes(1)

    assert (len(first), set(first)) == (60, {1, 2, 3, 4, 5})
    assert sizes(1) == first != sizes(2)


def test_a_fill_storm_passes_over_what_it_may_not_fill(rig, arm, client):
    other = rig.fix("CLIENT2").logon()
    rest(other, "THEIRS")
    rest(client, "ELSEWHERE", symbol="IBM")
    rest(client, "MINIMUM", more="110=50")
    rest(client, "A")
    rig.submit(SetHalt("SIM", "AAPL", True))
    arm(FIX, FillStorm(100, 3, "AAPL"))
    before = rig.board.floor.sequence
    rig.wait(1)
    assert rig.board.floor.sequence == before

    rig.submit(SetHalt("SIM", "AAPL", False))
    rig.wait(1)
    assert ([each[11] for each in client.drain()], other.drain()) == (["A"] * 3, [])


def test_a_cancel_storm_takes_the_oldest_first_and_then_those_that_follow(rig, arm, client):
    rest(client, "A", "B")
    arm(FIX, CancelStorm(100, 3))
    rig.wait(1)
    client.buy("C", 100, "10")
    client.buy("D", 100, "10")
    rig.wait(1)

    assert [each[11] + each[39] for each in client.drain()] == ["A4", "B4", "C0", "D0", "C4"]


def test_storms_reach_the_orders_and_quotes_of_each_binary_protocol(rig, arm):
    ouch, old, otto = rig.ouch().login(), Ouch42Client(rig).login(), rig.otto().login()
    cboe, bulk, sqf = boe(rig).login(), boe(rig, "123A01", "edgx-boe-bulk").login(), rig.sqf().login()
    ouch.rest(1)
    old.send_raw(enter("A"))
    otto.rest("A")
    cboe.rest("A", BUY, 10, "1.00")
    bulk.quote("Q", bid("1.00", 10))
    sqf.quote(1, 10, "1.00", "1.10", 10)
    old.expect("A")
    bulk.expect("QuoteUpdateAcknowledgment")
    for storm in FillStorm(10, 1), CancelStorm(10, 1):
        for session in rig.board.sessions.values():
            if session.conversation is not None:
                arm(session.name, storm)

    assert [ouch.read().kind, ouch.read().kind, old.read().kind, old.read().kind] == list("ECEC")
    assert [kind for kind in otto.kinds() if kind in "ec"] == ["e", "c"]
    for each, names in (
        (cboe, ("OrderExecution", "OrderCancelled")),
        (bulk, ("QuoteExecution", "QuoteCancelled")),
    ):
        for name in names:
            each.expect(name)
    assert [each.kind for each in sqf.drain("NE", "NU")] == ["NE", "NU"]


def test_all_storms_share_a_hundred_steps_of_a_turn_and_a_bystander_is_answered_in_the_first(
    rig, arm, client
):
    ouch, bystander = rig.ouch().login(), rig.fix("CLIENT2").logon()
    rest(client, "A", quantity=9999)
    ouch.rest(1, quantity=9999)
    arm(FIX, FillStorm(100_000, 1001))
    arm(OUCH, FillStorm(100_000, 1001))
    orders = rig.board.sessions[FIX].blotter.live["A"], rig.board.sessions[OUCH].blotter.live[1]
    rig.clock.ns += 100_000_000
    rig.board.submit(rig.board.tick)
    rig.turn()

    for turn in range(10):
        bystander.buy(f"B{turn}", 1, "1")
        before = rig.board.floor.sequence
        rig.turn()
        assert 1 < rig.board.floor.sequence - before <= 101
        assert f"B{turn}" in rig.board.sessions["sim-fix/CLIENT2"].blotter.live
    assert abs(orders[0].filled - orders[1].filled) <= 1
    rig.settle()
    assert [each.filled for each in orders] == [1001, 1001]


@pytest.mark.parametrize("ending", ["lift", "next_day", "reset"])
def test_a_storm_ends_when_it_is_lifted_and_with_the_day(rig, arm, ending):
    ItchClient(rig).login()
    arm(ITCH, MarketDataBurst(100, 1000))
    lift = partial(menu.lift, rig.board.sessions[ITCH], MarketDataBurst)
    rig.board.submit(lift if ending == "lift" else getattr(rig.board, ending))
    rig.settle()
    if ending != "lift":
        ItchClient(rig).login()
    before = rig.board.floor.sequence
    rig.wait(1)

    assert rig.board.floor.sequence == before


@pytest.mark.parametrize("venue", ["sim", "pearl"])
def test_a_burst_on_itch_is_real_and_a_late_subscriber_gets_the_same_bytes(rig, arm, venue):
    trader = rig.ouch(*(("ABCD01", "pearl-ouch50") if venue == "pearl" else ())).login()
    trader.rest(1, "B", 100, 10 * TEN)
    trader.rest(2, "S", 100, 10 * TEN + 500)
    subscriber = ItchClient(rig, f"{venue}-itch").login(1)
    before = subscriber.drain()
    arm(f"{venue}-itch/FEED01", MarketDataBurst(100, 200))
    rig.wait(1.05, step_s=0.05)
    first = subscriber.drain()
    rig.wait(2)
    burst = first + subscriber.drain()

    added = [each for each in map(decode, burst) if each.kind == "A"]
    assert (len(first), [decode(each).kind for each in burst]) == (106, ["A", "D"] * 100)
    assert {each.symbol for each in added} == {"AAPL", "MSFT", "IBM", "SPY", "PENNY"}
    assert {(each.side, each.price) for each in added if each.symbol == "AAPL"} == {
        ("B", 1_000_000),
        ("S", 1_000_500),
    }
    assert ItchBook(before + burst).displayed() == engine_displayed(rig.board.floor.venues[venue.upper()])
    assert trader.drain() == []
    rig.restart()
    assert ItchClient(rig, f"{venue}-itch").login(1).drain() == before + burst


@pytest.mark.parametrize("venue", SYMBOLS)
def test_each_change_of_a_burst_reaches_a_fix_subscriber_to_the_top_of_the_book(rig, arm, venue):
    watcher = feed(rig, venue)
    watcher.send("V", request("A", SYMBOLS[venue], depth=1))
    watcher.expect("35=W")
    arm(f"{venue}-md/FEED44", MarketDataBurst(1000, 20, SYMBOLS[venue]))
    rig.wait(0.2)

    assert [brief(each)[0][0] for each in fix_heard(watcher)] == ["0", "2"] * 10


def test_a_burst_stays_short_of_a_hidden_order(rig, arm, client):
    client.sell("HIDDEN", 100, "99", "111=0")
    client.drain()
    subscriber = ItchClient(rig).login()
    arm(ITCH, MarketDataBurst(1000, 40, "AAPL"))
    rig.wait(0.2)

    assert {each[5] for each in subscriber.news() if each[0] == "A" and each[2] == "B"} == {989_900}
    assert client.drain() == []


def test_a_storm_in_a_symbol_that_the_venue_cannot_list_is_refused(rig):
    with pytest.raises(Refusal, match="PEARL does not list NOPE"):
        menu.arm(rig.board.sessions["pearl-itch/FEED01"], MarketDataBurst(1, 1, "NOPE"))


@pytest.mark.parametrize("seed", [1, 2])
def test_random_traders_on_every_port_weather_all_of_it_and_the_journal_replays(rig, arm, seed):
    random = Random(seed)
    traders = every_trader(rig, random)
    for name, session in rig.board.sessions.items():
        for fault in FillStorm(3, 9999, quantity=20), CancelStorm(1, 9999), RateLimit(1, "reject"):
            is_traded = any(name == f"{each.port}/{each.login}" for each in traders)
            if is_traded and not menu.why_not(fault, session.port.protocol):
                arm(name, fault)
    watchers = [feed(rig, venue) for venue in SYMBOLS]
    for venue, symbol in SYMBOLS.items():
        arm(f"{venue}-md/FEED44", MarketDataBurst(10, 9999, symbol))
    subscriber = ItchClient(rig, "pearl-itch").login(1)
    for _ in range(40):
        for trader in random.choices(traders, k=15):
            trader.trade()
        rig.wait(0.1)
        for trader in filter(lambda each: each.is_connected, traders):
            trader.hear()

    floor = rig.board.floor
    assert not any(each.wire.ended for each in watchers)
    assert not floor.blotters[HOUSE_SESSION].live
    assert ItchBook(subscriber.drain()).displayed() == engine_displayed(floor.venues["PEARL"])
    rig.restart()
    assert rig.board.floor.last_match_id == floor.last_match_id > 50
