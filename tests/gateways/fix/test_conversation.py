"""A session that is logged on: time, sequence, resends and rejects."""

import pytest


@pytest.fixture
def client(rig):
    return rig.fix().logon(heartbeat_s=10)


def test_a_heartbeat_follows_an_interval_in_which_we_said_nothing(rig, client):
    rig.wait(5)
    client.send("1", "112=PING")
    client.expect("35=0|112=PING")

    rig.wait(9.9)
    assert not client.wire.has_data()
    rig.wait(0.1)
    assert 112 not in client.expect("35=0|34=3")


def test_a_silent_client_is_tested_and_then_logged_out(rig, client):
    rig.wait(11.9)
    client.expect("35=0")
    assert not client.wire.has_data()
    rig.wait(0.1)
    client.expect("35=1")
    rig.wait(9.9)
    assert not client.wire.has_data()
    rig.wait(0.1)
    client.expect_logout("no answer to a TestRequest")


def test_an_interval_of_zero_means_no_heartbeats_and_no_limit(rig):
    client = rig.fix().logon(heartbeat_s=0)
    rig.wait(3600, step_s=60)

    assert client.drain() == []


@pytest.mark.parametrize(("heartbeat_s", "allowed_s"), [(10, 600), (0, 600), (30, 5)])
def test_a_login_can_set_how_long_it_may_be_silent(make_rig, heartbeat_s, allowed_s):
    rig = make_rig({"logins.CLIENT1.silence_s": allowed_s})
    client = rig.fix().logon(heartbeat_s=heartbeat_s)

    rig.wait(allowed_s, step_s=1)
    assert not client.wire.ended
    rig.wait(1)

    assert list(iter(client.read, None))[-1][58] == f"silent for more than {allowed_s} s"


def test_an_unanswered_logout_closes_after_two_seconds_and_orders_in_between_are_asked_for_again(rig, client):
    rig.board.submit(lambda: rig.board.dismiss_all("closing time"))
    client.buy("A", 100, "10")
    client.expect("35=5")
    rig.wait(1.9)
    assert not client.wire.ended
    rig.wait(0.2)

    assert client.read() is None
    client.connect().logon().expect("35=2|7=2")


@pytest.mark.parametrize(
    ("header", "reject", "cause"),
    [
        ("49=CLIENT2", "373=9", "CompIDs 'CLIENT2' to 'SIM'"),
        ("56=NYSE", "373=9", "CompIDs 'CLIENT1' to 'NYSE'"),
        ("52=20261221-14:00:00", "373=10", "3600.0 s behind"),
        ("43=Y|122=20261221-15:00:01", "373=10", "OrigSendingTime (122) is after"),
        ("34=1", None, "expecting 2 but received 1"),
        ("34=two", None, "MsgSeqNum (34) is 'two'"),
        (f"34={10**18}", None, "not a number"),
    ],
)
def test_a_message_from_another_session_or_time_ends_the_connection(client, header, reject, cause):
    client.send("D", f"{header}|" + client.order_text("A", 1, 100, "10"))

    if reject:
        client.expect(f"35=3|45=2|372=D|{reject}", cause)
    client.expect_logout(cause)


def test_a_login_can_turn_the_sending_time_check_off(make_rig):
    client = make_rig({"logins.CLIENT1.sending_time_tolerance_s": 0}).fix().logon("52=19990101-00:00:00")
    client.buy("A", 100, "10", "52=19990101-00:00:00")

    client.expect("150=0")


@pytest.mark.parametrize(("login", "reason"), [("CLIENT1", None), ("CLIENT3", "13")])
def test_a_reject_uses_up_the_number_and_has_only_the_reasons_of_its_version(rig, login, reason):
    client = rig.fix(login).logon()
    client.buy("A", 100, "10", "44=11")

    assert client.expect("35=3|45=2|371=44|372=D", "more than once").get(373) == reason
    assert client.drain() == []


def test_a_possible_duplicate_of_an_old_number_is_dropped(client):
    client.buy("A", 100, "10")
    client.send("D", f"43=Y|122={client.now()}|" + client.order_text("A", 1, 100, "10"), number=2)

    assert [report[150] for report in client.drain()] == ["0"]


def test_a_possible_duplicate_needs_its_first_sending_time(client):
    client.send("D", "43=Y|" + client.order_text("A", 1, 100, "10"))

    client.expect("35=3|371=122|373=1")


def test_a_resend_repeats_reports_and_rejects_and_fills_the_gaps_between(rig, client):
    client.buy("A", 100, "10")
    client.send("1", "112=T")
    client.send("1", "112=T")
    client.send("1")
    report, _, _, reject = client.drain()
    rig.wait(3)

    client.send("2", "7=1|16=999999")

    client.expect("35=4|34=1|43=Y|123=Y|36=2")
    assert client.expect(f"43=Y|52={client.now()}").lasting == report.lasting
    client.expect("35=4|34=3|36=5")
    assert client.expect("43=Y").lasting == reject.lasting
    client.expect("35=4|34=6|36=7")
    assert client.drain() == []


def test_a_resend_covers_what_was_sent_in_the_same_turn(client):
    client.wire.send(
        client.encode("D", client.order_text("A", 1, 100, "10")) + client.encode("2", "7=2|16=0")
    )

    assert client.expect("34=2").lasting == client.expect("34=2|43=Y").lasting


@pytest.mark.parametrize("span", ["7=0|16=0", "7=2|16=0", "7=3|16=1"])
def test_a_request_for_what_was_never_sent_is_rejected(client, span):
    client.send("2", span)

    client.expect("35=3|371=7|373=5", "we have sent 1 to 1")


def test_a_gap_fill_releases_the_held_messages_that_it_does_not_pass_over(client):
    client.next_out = 4
    client.buy("PASSED", 100, "10")
    client.buy("KEPT", 100, "10")
    client.expect("35=2|7=2|16=0")

    client.send("4", "43=Y|123=Y|36=5", number=2)

    assert [report[11] for report in client.drain()] == ["KEPT"]


def test_a_gap_in_the_answer_to_a_resend_request_is_asked_for_again(client):
    client.send("0", number=9)
    client.expect("35=2|7=2")

    client.send("4", "43=Y|123=Y|36=4", number=2)
    client.send("4", "43=Y|123=Y|36=9", number=5)

    client.expect("35=2|7=4")


def test_a_sequence_reset_goes_forward_whatever_its_own_number_and_never_back(client):
    client.send("4", "36=50", number=0)
    client.send("4", "36=49", number=0)
    client.next_out = 50

    client.expect("35=3|373=5", "NewSeqNo (36) is 49")
    assert client.drain() == []


def test_a_message_may_have_a_body_of_64_kib_and_no_more(client):
    room = 65536 - int(client.encode("1", "112=", number=2).split(b"\x01")[1][2:])
    client.send("1", "112=" + "x" * room)
    assert len(client.expect("35=0")[112]) == room

    client.send("1", "112=" + "x" * (room + 1))

    client.expect_logout("BodyLength 65537 is above the limit of 65536")
