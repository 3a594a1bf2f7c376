"""What each fault means on FIX, as a client sees it."""

import pytest

from exchange.refusal import Refusal
from gateways.faults import arming, saboteur
from gateways.faults.kinds import Delay, Disconnect, Drop, Duplicate, Gap, Reject, Silence, Throttle
from gateways.outbox import Outbox
from venuesim.journal_view import Filter, read_lines

SESSION = "sim-fix/CLIENT1"


@pytest.fixture
def client(rig):
    return rig.fix().logon()


def test_a_delay_holds_each_message_for_its_time_and_keeps_the_order(rig, arm, client):
    arm(SESSION, Delay(500))
    client.buy("A", 100, "10")
    rig.wait(0.3)
    client.buy("B", 100, "10")
    rig.wait(0.1)
    assert not client.wire.has_data()

    rig.wait(0.1)
    client.expect("35=8|11=A")
    assert not client.wire.has_data()
    rig.wait(0.3)
    client.expect("35=8|11=B")


def test_a_delay_brings_no_more_heartbeats_than_are_due(rig, arm):
    client = rig.fix().logon(heartbeat_s=1)
    arm(SESSION, Delay(3000))
    for _ in range(3):
        rig.wait(1)
        client.send("0")

    assert rig.board.sessions[SESSION].next_number == 5


def test_a_dropped_report_leaves_a_gap_that_a_resend_fills(rig, arm, client):
    arm(SESSION, Drop(2))
    for name in "ABC":
        client.buy(name, 100, "10")
    client.expect("35=8|34=4|11=C")

    client.send("2", "7=2|16=3")
    client.expect("34=2|11=A|43=Y")
    client.expect("34=3|11=B|43=Y")
    assert {"fault: message 2 is dropped", "fault: message 3 is dropped"} <= set(rig.notes())


def test_a_duplicate_follows_its_original_under_the_same_number(arm, client):
    arm(SESSION, Duplicate())
    client.buy("A", 100, "10")
    client.buy("B", 100, "10")

    first, copy, other = client.drain()
    assert (copy[43], copy.lasting) == ("Y", first.lasting)
    assert other[11] == "B"


def test_a_duplicate_as_new_takes_a_number_and_keeps_its_exec_id(arm, client):
    arm(SESSION, Duplicate(2, as_new=True))
    client.buy("A", 100, "10")

    first, copy = client.expect("34=2"), client.expect("34=3|97=Y")
    assert copy[17] == first[17]
    assert client.drain() == []


def test_an_outbound_gap_is_shown_by_a_heartbeat_and_gap_filled(arm, client):
    arm(SESSION, Gap("out", 5000))
    client.expect("35=0|34=5002")

    client.send("2", "7=2|16=0")
    client.expect("35=4|34=2|123=Y|36=5003")


def test_an_inbound_gap_loses_a_request_until_it_is_resent(rig, arm, client):
    arm(SESSION, Gap("in"))
    sent_at = client.now()
    client.buy("A", 100, "10")
    client.buy("B", 100, "10")
    client.expect("35=2|7=2")

    client.send("D", f"43=Y|122={sent_at}|" + client.order_text("A", 1, 100, "10"), number=2)
    assert [each[11] for each in client.drain()] == ["A", "B"]
    heard = list(read_lines(rig.board.day.journal.path, Filter(text="ClOrdID=A", kinds=["in"])))
    assert len(heard) == 2


def test_a_cut_sends_no_logout(arm, client):
    arm(SESSION, Disconnect())

    assert client.read() is None


def test_a_cut_needs_a_connection(rig):
    with pytest.raises(Refusal, match="is not connected"):
        arming.arm(rig.board.sessions[SESSION], Disconnect())


def test_a_cut_can_fall_in_the_middle_of_a_resend(arm, client):
    for name in "ABC":
        client.buy(name, 100, "10")
    client.drain()
    arm(SESSION, Disconnect(after=2))
    client.send("2", "7=2|16=0")

    assert [each[11] for each in iter(client.read, None)] == ["A", "B"]
    assert [each[11] for each in client.recover()] == ["A", "B", "C"]


def test_silence_holds_everything_until_it_ends_while_trading_goes_on(rig, arm):
    client = rig.fix().logon(heartbeat_s=1)
    arm(SESSION, Silence(5))
    client.buy("A", 100, "10")
    rig.wait(4.8)
    assert not client.wire.has_data()
    assert list(rig.board.sessions[SESSION].blotter.live) == ["A"]

    client.send("0")
    rig.wait(0.2)
    client.expect("35=8|34=2|11=A")


def test_what_silence_held_is_lost_with_the_connection_and_can_be_recovered(rig, arm, client):
    arm(SESSION, Silence(60))
    client.buy("A", 100, "10")
    arm(SESSION, Disconnect())

    assert client.read() is None
    assert [each[11] for each in client.recover()] == ["A"]


def test_a_silent_session_cannot_hold_without_limit(rig, arm, client, monkeypatch):
    monkeypatch.setattr("gateways.faults.outbox.MAX_BACKLOGS", 5)
    arm(SESSION, Silence(60))
    for _ in range(10):
        client.send("2", "7=1|16=0")

    assert client.read() is None
    assert any("too much is waiting" in note for note in rig.notes())


def test_a_throttle_lets_so_many_requests_through_in_each_second(rig, arm, client):
    arm(SESSION, Throttle(2))
    data = b"".join(client.encode("D", client.order_text(name, 1, 100, "10")) for name in "ABCDE")
    client.wire.send(data[:-9])
    rig.wait(0.9)
    client.wire.send(data[-9:])
    live, counts = rig.board.sessions[SESSION].blotter.live, []
    for _ in range(3):
        counts.append(len(live))
        rig.wait(1)

    assert counts == [2, 4, 5]
    assert [each[11] for each in client.drain()] == list("ABCDE")


def test_a_client_that_outruns_a_throttle_is_logged_out(arm, client, monkeypatch):
    monkeypatch.setattr(saboteur, "MAX_WAITING_BYTES", 1000)
    arm(SESSION, Throttle(1))
    for number in range(20):
        client.buy(f"O{number}", 100, "10")

    assert "waiting for the throttle" in list(iter(client.read, None))[-1][58]


def test_a_garbled_message_is_dropped_as_ever_and_shields_no_order(arm, client):
    arm(SESSION, Reject())
    good, bad, later = (client.encode("D", client.order_text(name, 1, 100, "10")) for name in "ABC")
    client.wire.send(good + bad.replace(b"11=B", b"11=X") + later)

    client.expect("35=8|11=A|39=8")
    client.expect("35=2|7=3")


def test_clearing_frees_what_was_held(rig, arm, client):
    arm(SESSION, Delay(60_000), Silence(60))
    client.buy("A", 100, "10")
    rig.board.submit(lambda: arming.clear(rig.board.sessions[SESSION]))

    client.expect("35=8|11=A")


def test_a_session_whose_faults_are_spent_is_a_plain_one_again(rig, arm, client):
    session = rig.board.sessions[SESSION]
    arm(SESSION, Drop(2))
    client.buy("A", 100, "10")
    rig.wait(0.1)
    assert arming.armed(session) == [Drop(1)]

    client.buy("B", 100, "10")
    rig.wait(0.1)
    assert (session.faults, session.conversation.saboteur) == (None, None)
    assert type(session.conversation.outbox) is Outbox


def test_a_fault_waits_for_the_next_logon_and_spares_other_sessions(rig, arm):
    arm(SESSION, Drop())
    client, other = rig.fix().logon(), rig.fix("CLIENT2").logon()
    other.buy("A", 100, "10")
    client.buy("A", 100, "10")

    other.expect("35=8|11=A")
    assert client.drain() == []


def test_a_value_out_of_range_is_refused_by_name(rig):
    with pytest.raises(Refusal, match=r"delay ms=70000.*60000"):
        arming.arm(rig.board.sessions[SESSION], Delay(70_000))


def test_a_short_delay_asks_for_a_turn_of_its_own_rather_than_wait_for_a_tick(rig, arm, client):
    alarms = []
    rig.board.submit_later = lambda *alarm: alarms.append(alarm)
    arm(SESSION, Delay(5))
    client.buy("A", 100, "10")
    assert not client.wire.has_data()

    ((seconds, arrival),) = alarms
    assert seconds == pytest.approx(0.005, abs=1e-6)
    rig.clock.ns += 6_000_000
    rig.board.submit(arrival)
    client.expect("35=8|11=A")


def test_a_session_with_a_fault_can_still_subscribe_to_market_data(rig, arm, client):
    arm(SESSION, Throttle(100))
    client.send("V", "262=BOOK|263=1|264=0|265=1|267=1|269=0|146=1|55=AAPL")
    client.expect("35=W|262=BOOK")
    rig.fix("CLIENT2").logon().buy("A", 100, "10")
    rig.wait(1)

    assert client.wire.has_data()
    client.expect("35=X|270=10.00")
