"""UserRefNum, and the channels that UserRefIdx makes."""

import pytest

from tests.support.ouch_client import TEN, cancel, disable, enable, enter, mass_cancel, modify, replace

SEVEN, ON_SEVEN = {28: b"\7"}, b"\0\3\2\x1c\7"
NUMBERED = {
    "enter": lambda ref, options=None: enter(ref, "B", 100, TEN, options=options),
    "mass cancel": lambda ref, options=None: mass_cancel(ref, options=options),
    "disable": lambda ref, options=None: disable(ref, options=options),
    "enable": lambda ref, options=None: enable(ref, options=options),
}
each_numbered_request = pytest.mark.parametrize("numbered", NUMBERED.values(), ids=NUMBERED)


def test_a_fresh_day_starts_at_one_and_zero_is_no_number(client):
    client.buy(0, 100, TEN)

    assert client.next_ref() == 1


@each_numbered_request
def test_a_request_uses_up_its_number_and_may_leave_a_gap(client, numbered):
    client.send_raw(numbered(10))

    assert client.read().ref == 10
    assert client.next_ref() == 11


@each_numbered_request
@pytest.mark.parametrize("ref", [9, 10])
def test_a_number_that_does_not_rise_gets_no_answer(rig, client, numbered, ref):
    client.rest(10)
    client.send_raw(numbered(ref))

    assert client.drain() == []
    assert "counts as a repeat" in rig.notes()[-1]


def test_cancel_modify_and_query_take_no_number(client):
    client.rest(1)
    client.send_raw(modify(1, "B", 50))
    client.send_raw(cancel(1))
    client.send_raw(cancel(99))
    client.drain()

    assert client.next_ref() == 2


def test_sending_everything_again_does_no_harm(client, other):
    requests = [
        enter(1, "B", 100, TEN),
        mass_cancel(2),
        disable(3),
        enable(4),
        enter(5, "B", 500, TEN),
        replace(5, 6, 400, TEN),
        modify(6, "B", 300),
        cancel(6, 200),
    ]
    for request in requests:
        client.send_raw(request)
    client.drain()

    for request in requests:
        client.send_raw(request)
    other.sell(1, 1000, TEN)

    assert client.summary() == [("E", 6, 200)]


def test_the_highest_number_works_and_stays_on_its_channel(client):
    client.rest(2**32 - 1)
    client.send_raw(cancel(2**32 - 1))

    client.expect("C", ref=2**32 - 1, tail=b"")
    assert (client.next_ref(), client.next_ref(1)) == (2**32 - 1, 1)


def test_each_channel_and_each_login_counts_for_itself(client, other):
    client.rest(10)
    client.rest(3, options=SEVEN)

    assert [client.next_ref(), client.next_ref(7), client.next_ref(8), other.next_ref()] == [11, 4, 1, 1]


@pytest.mark.parametrize(
    "about_one",
    [
        lambda options: cancel(1, options=options),
        lambda options: modify(1, "B", 50, options),
        lambda options: replace(1, 2, 50, TEN, options=options),
    ],
    ids=["cancel", "modify", "replace"],
)
def test_a_request_must_repeat_its_orders_channel(client, about_one):
    client.rest(1, options=SEVEN)

    for options in (None, {28: b"\x08"}, SEVEN):
        client.send_raw(about_one(options))

    assert [each.tail for each in client.drain()] == [ON_SEVEN]


def test_one_number_on_two_channels_is_two_orders(client, other):
    client.rest(1, quantity=100)
    client.rest(1, quantity=200, options=SEVEN)

    client.send_raw(cancel(1))
    other.sell(1, 500, TEN)

    client.expect("C", quantity=100, tail=b"")
    client.expect("E", quantity=200, tail=ON_SEVEN)


@each_numbered_request
@pytest.mark.parametrize(
    "options",
    [SEVEN | {14: b"INET"}, SEVEN | {12: b"PP"}, {12: b"PP"} | SEVEN],
    ids=["not allowed", "malformed after it", "malformed before it"],
)
def test_a_fault_in_the_options_is_rejected_on_their_channel(client, numbered, options):
    client.send_raw(numbered(50, options))

    client.expect("J", ref=50, tail=ON_SEVEN)
    assert (client.next_ref(), client.next_ref(7)) == (1, 51)


def test_a_malformed_replace_leaves_another_channels_order_alone(client):
    client.rest(1, quantity=100)
    client.rest(1, quantity=200, options=SEVEN)

    client.send_raw(replace(1, 2, 300, TEN, options=SEVEN) + b"\0")

    assert client.summary() == [("C", 1, 200)]


@pytest.mark.parametrize("snapshot", [False, True])
def test_the_counters_outlast_a_restart(rig, client, snapshot):
    client.rest(3, options=SEVEN)
    client.buy(10, 0, TEN)
    client.expect("J")

    rig.restart(snapshot=snapshot)

    client = rig.ouch().login()
    assert (client.next_ref(), client.next_ref(7)) == (11, 4)
    client.send_raw(cancel(3, options=SEVEN))
    client.expect("C", ref=3, tail=ON_SEVEN)


@pytest.mark.parametrize("restart", [False, True])
def test_the_counters_start_again_with_the_day(rig, client, restart):
    client.rest(1)
    client.rest(3, options=SEVEN)

    rig.board.submit(rig.board.next_day)
    rig.settle()
    if restart:
        rig.restart()

    client = rig.ouch().login(sequence=1)
    client.expect("S", event="S")
    assert (client.next_ref(), client.next_ref(7)) == (1, 1)
    client.rest(1)


def test_the_answer_to_a_query_is_replayed(client):
    client.next_ref()
    client.wire.close()

    client.connect().login(sequence=2).expect("Q", next_ref=1)
