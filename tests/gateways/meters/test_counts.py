"""Rates, bursts, time in the queue, lag and the verdict, on a clock that the test moves."""

import pytest

from tests.support import ouch_client
from tests.support.itch_client import ItchClient
from tests.support.soup_client import login_packet, packet

OUCH = "sim-ouch50/CLNT01"


def enter(client, refs):
    """In one write."""
    client.wire.send(
        b"".join(packet(b"U", ouch_client.enter(ref, "B", 100, ouch_client.TEN)) for ref in refs)
    )


def take(rig, seconds):
    """Make the next turn last this long."""

    def work():
        rig.clock.ns += round(seconds * 1e9)

    rig.board.submit(work)
    rig.turn()


def test_messages_and_bytes_are_counted_both_ways_across_connections(rig, traffic):
    first = rig.ouch()
    orders = [packet(b"U", ouch_client.enter(ref, "B", 100, ouch_client.TEN)) for ref in (1, 2, 3)]
    sent = b"".join([login_packet("CLNT01"), *orders])
    first.wire.send(sent)
    rig.settle()
    heard = len(first.wire._received)
    first.wire.close()
    rig.settle()
    second = rig.ouch()
    second.wire.send(again := login_packet("CLNT01", sequence=0))
    rig.settle()

    seen = traffic(OUCH)

    # Out: the day's first event, two Login Accepted, and three orders accepted.
    assert (seen["messages_in"], seen["messages_out"]) == (5, 6)
    assert (seen["bytes_in"], seen["bytes_out"]) == (len(sent + again), heard + len(second.wire._received))


def test_each_second_has_its_rate_and_its_largest_burst(rig, traffic):
    client = rig.ouch().login()
    rig.wait(1)
    for refs in (range(1, 11), range(11, 21)):
        enter(client, refs)
        rig.wait(0.05, step_s=0.05)
    enter(client, range(21, 36))
    rig.wait(0.9)
    enter(client, [36])
    rig.wait(1)

    seen = traffic(OUCH)

    assert [(each["messages_in"], each["burst"], each["seconds"]) for each in seen["history"]] == [
        (1, 1, 1),
        (35, 20, 1),
        (1, 1, 1),
    ]
    assert (seen["peak_in_per_s"], seen["in_per_s"], seen["burst"], seen["limit"]) == (35, 1, 20, "none")
    assert seen["verdict"].startswith("No limit was hit here: the client set its own pace.")
    rig.wait(1)
    assert traffic(OUCH)["in_per_s"] == 0


def test_a_read_is_in_the_queue_until_its_answers_are_written(rig, traffic):
    client = rig.ouch().login()
    rig.wait(1)
    rig.board.meters.forget(OUCH)
    for ref, turn_s in enumerate([0.002] * 99 + [0.302], 1):
        enter(client, [ref])
        take(rig, turn_s)
    rig.wait(0.5)

    seen = traffic(OUCH)

    assert (seen["mean_queue_ms"], seen["p99_queue_ms"], seen["longest_queue_ms"]) == (5, 2.5, 302)
    assert (seen["history"][0]["busy"], seen["limit"]) == (0.5, "none")


def test_a_full_loop_is_the_exchanges_limit_for_whoever_has_work_for_it(rig, traffic):
    client, _ = rig.ouch().login(), rig.fix().logon()
    enter(client, range(1, 50))
    take(rig, 0.95)
    rig.wait(0.05, step_s=0.05)

    seen = traffic(OUCH)

    assert (seen["limit"], seen["limited_s"]) == ("exchange", {"exchange": 1, "reading": 0, "rate-limit": 0})
    assert "The exchange was the limit for 1.0 of 1.0 s" in seen["verdict"]
    assert "95% busy" in seen["verdict"]
    assert traffic()["limit"] == "none"


def test_work_between_turns_fills_the_loop_too(rig, traffic):
    rig.board.meters.cpu_s = rig.clock.monotonic
    client = rig.ouch().login()
    rig.wait(1)
    enter(client, range(1, 50))
    rig.wait(1)

    assert traffic(OUCH)["limited_s"]["exchange"] == 1


@pytest.mark.parametrize(("turn_s", "limited_s"), [(0.05, 0), (0.3, 0.3)])
def test_requests_that_pile_up_for_long_are_the_exchanges_limit_though_the_loop_has_room(
    rig, traffic, turn_s, limited_s
):
    client = rig.ouch().login()
    enter(client, range(1, 400))
    take(rig, turn_s)
    rig.wait(1)

    assert traffic(OUCH)["limited_s"]["exchange"] == pytest.approx(limited_s)


def test_a_reader_that_stops_is_behind_by_what_it_has_not_taken_and_since_when(rig, traffic):
    client = rig.fix().logon(heartbeat_s=0)
    client.wire.stall()
    client.ask_status_often("A", 10_000)
    rig.wait(5)

    stalled = traffic()
    client.wire.unstall()
    rig.wait(1)

    # Most of it waited on disk, where its size is an estimate.
    assert stalled["behind_bytes"] == pytest.approx(len(client.wire._received), rel=0.02)
    assert stalled["behind_bytes"] > 1_500_000
    assert (stalled["behind_s"], stalled["limit"], stalled["limited_s"]["reading"]) == (4, "reading", 5)
    assert "The client's reading was the limit for 5.0 of 5.0 s" in stalled["verdict"]
    seen = traffic()
    assert (seen["behind_bytes"], seen["behind_s"], seen["most_behind_s"]) == (0, 0, 4)


def test_a_reader_that_keeps_a_steady_distance_is_no_later_for_going_on(rig, traffic):
    client = rig.ouch().login()
    client.wire.stall()
    ends = []
    for second in range(10):
        enter(client, range(10 * second + 1, 10 * second + 11))
        rig.wait(1)
        ends.append(len(client.wire._unsent))
        if len(ends) > 3:
            taken = ends.pop(0)
            del client.wire._unsent[:taken]
            ends = [each - taken for each in ends]

    assert traffic(OUCH)["behind_s"] == 2


def test_a_feeds_reader_can_be_behind_too(rig, traffic):
    feed, trader = ItchClient(rig).login(), rig.ouch().login()
    rig.settle()
    feed.wire.stall()
    before = len(feed.wire._received)
    enter(trader, range(1, 15_001))
    rig.wait(1)

    seen = traffic("sim-itch/FEED01")
    feed.wire.unstall()
    rig.settle()

    assert seen["behind_bytes"] == pytest.approx(len(feed.wire._received) - before, rel=0.01)
    assert seen["limit"] == "reading"


def test_heartbeats_are_counted_and_take_no_history(rig, traffic):
    client = rig.ouch().login()
    rig.wait(1)
    for _ in range(20):
        client.wire.send(packet(b"R"))
        rig.wait(1)

    seen = traffic(OUCH)

    assert (seen["messages_in"], len(seen["history"]), seen["active_s"]) == (21, 1, 1)


def test_the_counts_outlast_the_day_and_not_a_reset(rig, traffic):
    rig.ouch().login().rest(1)
    before = traffic(OUCH)["messages_in"]

    rig.board.submit(rig.board.next_day)
    assert traffic(OUCH)["messages_in"] == before > 0
    rig.board.submit(rig.board.reset)
    assert (traffic(OUCH)["messages_in"], traffic(OUCH)["bytes_in"]) == (0, 0)
