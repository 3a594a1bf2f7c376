"""SoupBinTCP and BOE lose a message only with its connection, and repeat one only in a replay."""

import pytest

from exchange.refusal import Refusal
from gateways.faults import arming
from gateways.faults.kinds import Delay, Disconnect, Drop, Duplicate, Gap, Silence
from tests.support.boe_client import BUY, boe, login_request, units_group
from tests.support.ouch_client import TEN

OUCH, BOE = "sim-ouch50/CLNT01", "edgx-boe/ABCD01"


def test_a_report_dropped_on_soupbin_takes_its_connection_and_is_replayed(rig, arm):
    client = rig.ouch().login()
    arm(OUCH, Drop())
    client.buy(1, 100, TEN)
    assert client.read_to_end() == []

    client.connect().login(client.next_in)
    assert client.summary() == [("A", 1, 100)]


def test_a_request_lost_on_soupbin_takes_its_connection_and_can_be_sent_again(rig, arm):
    client = rig.ouch().login()
    arm(OUCH, Gap("in"))
    client.buy(1, 100, TEN)
    client.buy(2, 100, TEN)
    assert client.read_to_end() == []

    client.connect().login(client.next_in)
    assert client.drain() == []
    client.rest(1)


def test_a_cut_can_fall_in_the_middle_of_a_soupbin_replay(rig, arm):
    client = rig.ouch().login()
    sent = [client.rest(ref).raw for ref in (1, 2, 3)]
    arm(OUCH, Disconnect(), Disconnect(after=2))

    assert client.connect().login(2).read_to_end() == [(b"S", raw) for raw in sent[:2]]


def test_silence_stops_soupbins_heartbeats(rig, arm):
    client = rig.ouch().login()
    arm(OUCH, Silence(5))
    rig.wait(4.9)
    assert not client.wire.has_data()

    rig.wait(0.2)
    assert client.read_packet() == (b"H", b"")


def test_a_report_dropped_on_boe_takes_its_connection_and_is_replayed(rig, arm):
    client = boe(rig).login()
    arm(BOE, Drop())
    client.buy("A", 1, "1.00")
    assert client.read_to_end() == []

    assert [each.ClOrdID for each in client.connect().login({1: 0}).replayed] == ["A"]


def test_a_request_lost_on_boe_is_not_counted_as_received(rig, arm):
    client = boe(rig).login()
    client.rest("A", BUY, 1, "1.00")
    arm(BOE, Gap("in"))
    client.buy("B", 1, "1.00")
    assert client.read_to_end() == []

    assert client.connect().login({1: 1}).response.last_received == 1


def test_a_delay_does_not_swallow_boes_logout(rig, arm):
    client = boe(rig).login()
    arm(BOE, Delay(5000))

    client.logout()


@pytest.mark.parametrize(
    ("session", "fault", "cause"),
    [
        (OUCH, Gap("out"), "SoupBinTCP sends no numbers"),
        (BOE, Gap("out"), "BOE has no request for a resend"),
        (OUCH, Duplicate(as_new=True), "no flag like FIX's PossResend"),
        ("ticket/ALPHA", Drop(), "has no connection"),
    ],
)
def test_a_fault_that_a_protocol_cannot_have_is_refused_with_the_cause(rig, session, fault, cause):
    with pytest.raises(Refusal, match=cause):
        arming.arm(rig.board.sessions[session], fault)

    assert arming.armed(rig.board.sessions[session]) == []


def test_a_soupbin_replay_starts_early_once_and_login_accepted_says_so(rig, arm):
    client = rig.ouch().login()
    sent = [client.rest(ref).raw for ref in (1, 2, 3)]
    arm(OUCH, Duplicate(2), Disconnect())

    assert client.connect().login(5).next_in == 3
    assert [client.read_raw(), client.read_raw()] == sent[1:]
    arm(OUCH, Disconnect())
    assert client.connect().login(5).next_in == 5


def test_a_boe_replay_starts_early_under_the_same_numbers(rig, arm):
    client = boe(rig).login()
    sent = [client.rest(name, BUY, 1, "1.00").raw for name in "AB"]
    arm(BOE, Duplicate(), Disconnect())

    client.connect().send_raw(login_request("ABCD", groups=[units_group({1: 2})]))
    client.received = {1: 1}
    client.expect("LoginResponse")
    assert client.read().raw == sent[1]
    client.expect("ReplayComplete")
