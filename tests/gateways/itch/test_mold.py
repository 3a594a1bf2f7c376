"""MoldUDP64's packets, and its server of retransmissions."""

import pytest

from tests.support.itch_client import ItchBook, ItchClient, decode, engine_displayed, mold, request
from tests.support.itch_day import OPENING_MESSAGES, trade
from tests.support.markets import write_market
from venuesim.configuration import ConfigError, load

MOLD = "ports.sim-itch.mold"


@pytest.fixture
def rig(make_rig):
    return make_rig({MOLD: {"destination": "127.0.0.1:26477", "requests_per_s": 100}})


def heard(rig):
    rig.settle()
    packets = [mold(each) for each in rig.datagrams["sim-itch"]]
    rig.datagrams["sim-itch"].clear()
    return packets


def ask(rig, data, source="client"):
    answer = rig.molds["sim-itch"].answer(data, source, rig.clock.monotonic())
    return answer and mold(answer)


def test_it_is_off_by_default(make_rig):
    assert make_rig().molds == {}


def test_packets_carry_the_same_session_and_numbers_as_soupbintcp(rig, monkeypatch):
    monkeypatch.setattr("gateways.itch.mold.PACKETS_PER_TURN", 1)
    trade(rig)
    packets, feed, number = heard(rig), ItchClient(rig).login(1), 1

    assert [each for *_, messages in packets for each in messages] == feed.drain()
    for session, first, count, messages in packets:
        assert (session.decode(), first, count) == (feed.session, number, len(messages))
        number += count
    assert 1350 < max(sum(2 + len(each) for each in messages) for *_, messages in packets) <= 1400


def test_a_client_that_lost_packets_asks_for_them_and_reaches_the_same_book(rig):
    trade(rig)
    rig.wait(1)
    packets, got = heard(rig), []
    for session, first, _, messages in [*packets[3::4], packets[-1]]:
        while len(got) + 1 < first:
            got += ask(rig, request(session, len(got) + 1, first - len(got) - 1))[3]
        got += messages

    assert ItchBook(got).displayed() == engine_displayed(rig.board.floor.venues["SIM"]) != {}


def test_an_idle_feed_gives_its_next_number_every_second(rig):
    ((session, *_),) = heard(rig)
    rig.wait(3)

    assert heard(rig) == [(session, OPENING_MESSAGES + 1, 0, [])] * 3


def test_a_restart_goes_on_from_the_same_number_and_serves_the_earlier_ones(rig):
    ((session, _, count, messages),) = heard(rig)
    rig.restart()

    assert heard(rig) == [(session, count + 1, 0, [])]
    assert ask(rig, request(session, 1, 1000)) == (session, 1, count, messages)


def test_the_end_of_a_session_is_repeated_and_its_requests_are_served_meanwhile(rig):
    ((old, *_),) = heard(rig)
    rig.wait(0.5)
    rig.board.submit(rig.board.next_day)
    last, end, first = heard(rig)
    assert [decode(each).event for each in last[3]] == ["M", "E", "C"]
    assert end == (old, OPENING_MESSAGES + 4, 0xFFFF, [])
    assert (first[0] != old, first[1:3]) == (True, (1, OPENING_MESSAGES))
    assert ask(rig, request(old, OPENING_MESSAGES + 1, 3)) == last

    rig.wait(10)

    assert [each for each in heard(rig) if each[0] == old] == [end] * 4
    assert ask(rig, request(old, 1, 1)) is None


def test_a_bad_request_gets_no_answer(rig):
    ((session, *_),) = heard(rig)
    good = request(session, OPENING_MESSAGES, 1)
    bad = (
        request(b"YESTERDAY ", 1, 1),
        request(session, 0, 1),
        request(session, 1, 0),
        good[:-1],
        good + b"\0",
    )

    assert ask(rig, good)[1:3] == (OPENING_MESSAGES, 1)
    assert [ask(rig, each) for each in (*bad, request(session, OPENING_MESSAGES + 1, 1), b"")] == [None] * 7


def test_requests_are_limited_for_each_client_and_for_all(rig):
    wanted = request(heard(rig)[0][0], 1, 1)

    assert [sum(bool(ask(rig, wanted, client)) for _ in range(150)) for client in range(5)] == [100] * 4 + [0]
    rig.wait(1)
    assert ask(rig, wanted, 4)


@pytest.mark.parametrize(
    ("changes", "complaint"),
    [
        ({MOLD: {}}, "mold.destination: is missing"),
        *(
            ({MOLD: {"destination": each}}, "must be an IPv4 address and a port")
            for each in ("localhost:1", "127.0.0.1", "127.0.0.1:0", "127.0.0.1:65536", "0.0.0.0:1")
        ),
        ({MOLD: {"destination": "127.0.0.1:1", "ttl": 2}}, "ttl = 2: is for multicast"),
        (
            {MOLD: {"destination": "239.1.1.1:1", "ttl": 256}},
            "ttl = 256: must be a whole number from 0 to 255",
        ),
        ({MOLD: {"destination": "239.1.1.1:1", "interface": "lo"}}, 'interface = "lo": must be one of'),
        ({MOLD: {"destination": "127.0.0.1:1", "requests_per_s": 0}}, "must be a whole number from 1"),
        ({"ports.sim-fix.mold": {"destination": "127.0.0.1:1"}}, "only an itch50 port has one"),
        (
            {key: {"destination": "127.0.0.1:1"} for key in (MOLD, "ports.pearl-itch.mold")},
            "is also port sim-itch's",
        ),
    ],
)
def test_a_bad_setting_is_named(tmp_path, changes, complaint):
    with pytest.raises(ConfigError, match=complaint):
        load(write_market(tmp_path, changes))
