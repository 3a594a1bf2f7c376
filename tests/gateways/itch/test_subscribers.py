"""Whenever a subscriber comes, and whatever the server has been through, it gets the same numbered day."""

import errno

import pytest

from tests.support import ouch_client as ouch
from tests.support.itch_client import ItchBook, ItchClient, decode, engine_displayed
from tests.support.itch_day import OPENING_MESSAGES, trade
from tests.support.soup_client import login_packet

SECOND_LOGIN = {"logins.FEED02": {"ports": ["sim-itch"], "password": "secret"}}


@pytest.fixture
def rig(make_rig, monkeypatch):
    """It takes a turn to rerun each turn."""
    monkeypatch.setattr("gateways.taps.SLICE_BYTES", 1)
    return make_rig(SECOND_LOGIN)


def whole_day(rig, user="FEED01"):
    return ItchClient(rig, user=user).login(1).drain()


def test_a_first_subscriber_a_late_one_and_one_after_a_restart_get_the_same_bytes(rig):
    first = ItchClient(rig).login(1)
    trade(rig)
    day = first.drain()
    assert ItchBook(day).displayed() == engine_displayed(rig.board.floor.venues["SIM"]) != {}

    assert whole_day(rig, "FEED02") == day
    rig.restart(snapshot=True)
    assert whole_day(rig) == day


@pytest.mark.parametrize("number", [2, 256, 257, 258, 513])
def test_a_subscriber_resumes_at_its_number_after_a_restart(rig, number):
    first = ItchClient(rig).login(1)
    trade(rig)
    day = first.drain()
    rig.restart()
    again = ItchClient(rig).login(number, first.session)

    assert again.next_in == number
    assert again.drain() == day[number - 1 :]


@pytest.mark.parametrize("asked", [0, 10**9])
def test_a_login_for_the_end_is_answered_once_the_day_has_been_rerun(rig, asked):
    trade(rig)
    feed = ItchClient(rig)
    feed.wire.send(login_packet("FEED01", sequence=asked))
    for _ in range(3):
        # Long enough for a heartbeat, and for a silent client to be dropped.
        rig.clock.ns += 70 * 10**9
        rig.board.submit(rig.board.tick)
        rig.turn()
    kind, answer = feed.read_packet()

    assert (kind, int(answer[10:])) == (b"A", len(whole_day(rig, "FEED02")) + 1)
    rig.wait(1)
    assert feed.read_packet() == (b"H", b"")


@pytest.mark.parametrize("ending", ["next_day", "reset"])
def test_a_login_that_is_still_waiting_when_the_day_ends_is_refused(rig, ending):
    trade(rig)
    feed = ItchClient(rig)
    feed.wire.send(login_packet("FEED01"))
    rig.turn()
    rig.board.submit(getattr(rig.board, ending))

    assert feed.read_to_end() == [(b"J", b"S")]
    assert len(whole_day(rig)) == OPENING_MESSAGES


@pytest.mark.parametrize(
    ("password", "session", "code"), [("wrong", "", b"A"), ("secret", "YESTERDAY", b"S")]
)
def test_a_bad_login_is_refused_and_leaves_the_login_free(rig, password, session, code):
    feed = ItchClient(rig)
    feed.wire.send(login_packet("FEED01", password, session))

    assert feed.read_to_end() == [(b"J", code)]
    assert len(whole_day(rig)) == OPENING_MESSAGES


def test_an_order_sent_to_the_feed_ends_the_connection(rig):
    feed = ItchClient(rig).login()
    feed.send_raw(ouch.enter(1, "B", 100, ouch.TEN))

    assert feed.read_to_end() == []
    assert "an ITCH port takes no Unsequenced Data" in rig.notes()[-1]


def test_the_day_ends_with_its_deletes_and_the_next_starts_at_one(rig):
    feed = ItchClient(rig).login()
    order = rig.ouch().login().rest(1)
    rig.clock.ns += 10**9
    rig.board.submit(rig.board.next_day)
    *data, last = feed.read_to_end()

    assert [decode(each).brief for _, each in data[1:]] == [
        ("S", "M"),
        ("S", "E"),
        ("D", order.order_id),
        ("S", "C"),
    ]
    assert last == (b"Z", b"")
    tomorrow = ItchClient(rig).login(1)
    assert (len(tomorrow.drain()), tomorrow.session != feed.session) == (OPENING_MESSAGES, True)


def test_nothing_is_tapped_before_the_first_subscriber_or_long_after_the_last(rig):
    trade(rig)
    assert rig.board.sequencer.taps == []
    feed = ItchClient(rig).login(1)
    day = feed.drain()
    feed.wire.close()
    rig.wait(50, step_s=10)
    assert len(rig.board.sequencer.taps) == 1
    rig.wait(20, step_s=10)

    assert rig.board.sequencer.taps == []
    assert whole_day(rig) == day


def test_a_stalled_subscriber_waits_on_disk_and_holds_up_nobody(rig, monkeypatch):
    monkeypatch.setattr("gateways.connection.WRITE_BYTES", 1000)
    monkeypatch.setattr("gateways.outbox.MEMORY_BYTES", 1000)
    monkeypatch.setattr("gateways.outbox.MAX_BYTES", 1000)
    monkeypatch.setattr("gateways.outbox.MAX_BACKLOGS", 2)
    slow, quick = ItchClient(rig).login(1), ItchClient(rig, user="FEED02").login(1)
    slow.wire.stall()
    trade(rig)
    day = quick.drain()
    assert slow.wire.transport.get_write_buffer_size() < sum(map(len, day)) / 4

    slow.wire.unstall()

    assert slow.drain() == day


def test_nothing_is_sent_of_a_turn_that_could_not_be_written(make_rig, monkeypatch):
    rig = make_rig({"ports.sim-itch.mold": {"destination": "127.0.0.1:26477"}})
    trader, feed, sent = rig.fix().logon(), ItchClient(rig).login(), list(rig.datagrams["sim-itch"])
    monkeypatch.setattr(rig.board.day.journal, "append", fill_the_disk)
    trader.buy("A", 100, "10")

    with pytest.raises(OSError, match="No space"):
        rig.turn()

    assert (feed.wire.has_data(), rig.datagrams["sim-itch"]) == (False, sent)


def fill_the_disk(*_):
    raise OSError(errno.ENOSPC, "No space left on device")


def test_a_spool_that_cannot_be_written_ends_the_feed_and_not_the_trading(rig, monkeypatch):
    feed, client = ItchClient(rig).login(), rig.ouch().login()
    with monkeypatch.context() as patch:
        patch.setattr("exchange.journal.spool.Spool.append", fill_the_disk)
        order = client.rest(1)
        assert feed.read_to_end() == []
        feed.connect().wire.send(login_packet("FEED01"))
        assert feed.read_to_end() == [(b"J", b"S")]

    assert f"the feed cannot write to {rig.data}: No space left on device" in rig.notes()
    assert [each[:2] for each in feed.connect().login(feed.next_in, feed.session).news()] == [
        ("A", order.order_id)
    ]


def test_a_day_that_reruns_differently_starts_again_from_the_book_under_another_name(rig, monkeypatch):
    before = ItchClient(rig).login()
    trade(rig)
    rig.restart(snapshot=True)
    monkeypatch.setattr("exchange.rules.order_limits.MAX_QUANTITY", 100)
    stale = ItchClient(rig)
    stale.wire.send(login_packet("FEED01", session=before.session))
    assert stale.read_to_end() == [(b"J", b"S")]
    feed = ItchClient(rig).login(1)
    rig.ouch("CLNT02").login().rest(1, "S", 100, 1)

    assert ItchBook(feed.drain()).displayed() == engine_displayed(rig.board.floor.venues["SIM"]) != {}
    assert any(f"from the present book, as session {feed.session}" in each for each in rig.notes())


def test_a_symbol_that_is_added_during_the_day_joins_the_directory_after_what_was_sent(rig):
    before = whole_day(rig)
    listed = ("TSLA", "AAPL", "MSFT", "IBM", "SPY", "PENNY")
    rig.restart(SECOND_LOGIN | {"venues.SIM.instruments": [{"symbol": each} for each in listed]})

    after = whole_day(rig)

    assert after[: len(before)] == before
    assert [(each.kind, each.locate, each.symbol) for each in map(decode, after[len(before) :])] == [
        (kind, 6, "TSLA") for kind in "RHY"
    ]
