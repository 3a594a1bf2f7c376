"""When a subscription ends, what a resend does to it, and what a slow subscriber costs."""

import pytest

from gateways.fix.market_data.depth import Levels
from gateways.outbox import MEMORY_BYTES
from tests.support.fix_market_data import Mirror, brief, feed, request
from tests.support.sqf_market import next_day


def taps(rig):
    rig.settle()
    return len(rig.board.sequencer.taps)


def test_a_venue_has_one_tap_and_only_while_someone_is_subscribed(rig, watcher, trader):
    watcher.send("V", request(how=0))
    watcher.send("x", "320=A|559=4")
    assert taps(rig) == 0

    for client in (watcher, trader):
        client.send("V", request())
    assert taps(rig) == 1
    watcher.send("V", request(how=2))
    assert taps(rig) == 1
    trader.send("V", request(how=2))
    assert taps(rig) == 0


def test_an_unsubscribe_ends_only_its_own_and_frees_the_id(watcher, trader):
    for name in "AB":
        watcher.send("V", request(name))
    watcher.drain()

    watcher.send("V", "262=A|263=2")
    trader.buy("A", 100, "10")
    watcher.send("V", request("A"))

    assert [(each[35], each[262]) for each in watcher.drain()] == [("X", "B"), ("W", "A")]


@pytest.mark.parametrize("ending", ["logout", "drop", "dismissal", "next day", "restart"])
def test_subscriptions_end_with_the_connection(rig, watcher, ending):
    watcher.send("V", request())
    watcher.expect("35=W")

    endings = {
        "logout": watcher.logout,
        "drop": watcher.wire.close,
        "dismissal": lambda: watcher.send("0", number=1),
        "next day": lambda: next_day(rig),
        "restart": rig.restart,
    }
    endings[ending]()

    assert taps(rig) == 0
    watcher.wire.close()
    again = rig.fix("FEED44", "sim-md", "SIM", "FIX.4.4").logon("141=Y")
    again.send("V", request())
    rig.fix().logon().buy("A", 100, "10")
    assert [each[35] for each in again.drain()] == ["W", "X"]


def test_a_resend_repeats_reports_and_fills_the_gap_over_prices(trader):
    trader.send("V", request())
    trader.send("e", "324=S|55=AAPL|263=0")
    trader.buy("A", 100, "10")
    assert [each[35] for each in trader.drain()] == ["W", "f", "X", "8"]
    trader.logout()

    trader.connect().logon().send("2", "7=2|16=5")

    trader.expect("35=4|34=2|123=Y|36=5")
    trader.expect("35=8|34=5|43=Y")
    assert trader.drain() == []


def test_a_live_subscription_gets_a_new_snapshot_after_a_resend(watcher, trader):
    watcher.send("V", request())
    trader.buy("A", 100, "10")
    watcher.drain()

    watcher.send("2", "7=3|16=0")

    watcher.expect("35=4|34=3|123=Y|36=5")
    assert brief(watcher.expect("35=W|34=5|262=A")) == ["0 10.00 100 1"]


def flood(rig, watcher, trader):
    """Over a megabyte of updates, to a subscriber that has stopped reading."""
    for name in "ABCDEFGH":
        watcher.send("V", request(name))
    watcher.drain()
    watcher.wire.stall()
    for batch in range(10):
        for number in range(100):
            trader.buy(f"{batch}-{number}", 100, "10")
        assert len(trader.skim(100)) == 100


def test_a_slow_subscriber_holds_up_no_order_takes_bounded_memory_and_loses_nothing(rig, watcher, trader):
    flood(rig, watcher, trader)

    assert rig.board.sessions["sim-md/FEED44"].conversation.outbox._bytes <= MEMORY_BYTES
    assert watcher.wire.transport.get_write_buffer_size() <= 2 * MEMORY_BYTES
    watcher.wire.unstall()
    sizes = [int(each["271"]) for each in watcher.skim(8000) if each["262"] == "H"]
    assert sizes == list(range(100, 100_001, 100))


def test_a_subscriber_that_stays_stopped_is_cut_off(rig, watcher, trader):
    flood(rig, watcher, trader)

    rig.wait(32, step_s=1)

    assert taps(rig) == 0
    assert any("it has read nothing for 30 s" in note for note in rig.notes())


def test_a_command_touches_only_the_levels_that_it_changes(rig, trader, monkeypatch):
    for number in range(300):
        trader.buy(f"deep{number}", 100, f"{number + 1}")
        trader.buy(f"wide{number}", 100, "301")
    trader.skim(600)
    watcher, mirror, added = feed(rig), Mirror(), []
    watcher.send("V", request())
    for message in watcher.drain():
        mirror.take(message.pairs)
    assert len(mirror.sides["0"]) == 301
    add = Levels.add
    monkeypatch.setattr(Levels, "add", lambda levels, *change: (added.append(change), add(levels, *change)))

    trader.cancel("wide7", "gone", 1)

    assert brief(watcher.expect("35=X")) == ["1 0 301.00 29900 299"]
    assert added == [(301_000_000, -100, -1)]
