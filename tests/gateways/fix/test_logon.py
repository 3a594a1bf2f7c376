import pytest
from structlog.testing import capture_logs

from tests.support.fix_samples import framed, with_header

PASSWORD = "tr0ub4dor"
LOGON = "98=0|108=30"


@pytest.fixture
def guarded(make_rig):
    return make_rig({"logins.CLIENT1.password": PASSWORD})


@pytest.mark.parametrize(("login", "version"), [("CLIENT1", "FIX.4.2"), ("CLIENT3", "FIX.4.4")])
def test_a_logon_is_answered_with_the_clients_heartbeat_interval(rig, login, version):
    client = rig.fix(login)
    client.send("A", "98=0|108=45")

    client.expect(f"8={version}|35=A|49=SIM|56={login}|34=1|52=20261221-15:00:00.000|98=0|108=45")


@pytest.mark.parametrize(
    ("names", "text", "cause"),
    [
        ({"login": "NOBODY"}, LOGON, "no login with SenderCompID 'NOBODY'"),
        ({"login": "client1"}, LOGON, "no login with SenderCompID 'client1'"),
        ({"login": "TW42", "port": "sim-fix", "target": "SIM"}, LOGON, "no login with SenderCompID 'TW42'"),
        ({"target": "NYSE"}, LOGON, "TargetCompID is 'NYSE', not 'SIM'"),
        ({"version": "FIX.4.4"}, LOGON, "BeginString is 'FIX.4.4', and this login speaks FIX.4.2"),
        ({}, "98=0", "HeartBtInt (108) is required"),
        ({}, "98=0|108=soon", "HeartBtInt (108) is 'soon'"),
        ({}, "98=0|108=-1", "HeartBtInt (108) is -1"),
        ({}, "98=0|108=86401", "HeartBtInt (108) is 86401"),
        ({}, "98=1|108=30", "EncryptMethod (98) is 1"),
        ({}, f"{LOGON}|925=new", "NewPassword (925) is not offered"),
        ({}, f"{LOGON}|34=one", "MsgSeqNum (34) is 'one'"),
        ({}, f"{LOGON}|34=0", "expecting 1 but received 0"),
        ({}, f"{LOGON}|52=20261221-14:57:59", "121.0 s behind"),
        ({}, f"{LOGON}|52=20261221-15:02:01", "121.0 s ahead of"),
    ],
)
def test_a_refused_logon_is_told_its_cause(rig, names, text, cause):
    client = rig.fix(**names)
    client.send("A", text)

    client.expect("35=5", cause)
    assert client.read() is None
    assert cause in rig.notes()[-1]
    assert rig.fix().logon().drain() == []


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (framed(with_header("35=0", number=1)), "must be a Logon (A), not MsgType '0'"),
        (b"GET / HTTP/1.1\r\n\r\n", "the first message is garbled"),
        (framed("35=A|nonsense"), "the first message is garbled"),
    ],
)
def test_a_first_message_that_is_no_logon_closes_the_connection_without_a_word(rig, data, cause):
    client = rig.fix()
    client.wire.send(data)

    assert client.read() is None
    assert cause in rig.notes()[-1]


def test_a_second_connection_is_closed_and_the_first_is_undisturbed(rig):
    first, second = rig.fix().logon(), rig.fix()
    second.send("A", f"{LOGON}|141=Y")

    assert second.read() is None
    assert "already logged on" in rig.notes()[-1]
    first.send("1", "112=T")
    first.expect("35=0|34=2|112=T")


def test_a_second_logon_on_one_connection_needs_a_reset(rig):
    client = rig.fix().logon()
    client.drain()
    client.next_out = 1
    assert client.logon("141=Y").logon_reply[34] == "1"

    client.send("A", LOGON)

    client.expect_logout("a second Logon")


def test_a_connection_that_does_not_log_on_within_thirty_seconds_is_closed(rig):
    client = rig.fix()
    rig.wait(29)
    client.wire.send(b"8=FIX")
    assert not client.wire.ended

    rig.wait(1.1)

    assert client.read() is None
    assert "no login within 30 s" in rig.notes()[-1]


@pytest.mark.parametrize("text", [f"553=ann|554={PASSWORD}", f"95=9|96={PASSWORD}"])
def test_a_password_goes_in_password_or_raw_data(guarded, text):
    assert PASSWORD.encode() not in guarded.fix().logon(text).logon_reply.raw


@pytest.mark.parametrize("text", ["", "554=TR0UB4DOR", "554=\xe9", "95=1|96=t"])
def test_a_wrong_password_is_refused_and_resets_nothing(guarded, text):
    client, stranger = guarded.fix().logon(f"554={PASSWORD}"), guarded.fix()
    client.logout()

    stranger.send("A", f"{LOGON}|141=Y|{text}")

    stranger.expect_logout("Password (554) is wrong or missing")
    assert client.connect().logon(f"554={PASSWORD}").drain() == []


@pytest.mark.parametrize(
    "field", ["554={}", "0554={}", "554={}x", "925={}", "95=9|96={}", "95=10|96=|{}", "95=4|96={}", "096={}"]
)
def test_no_password_enters_the_journal_or_the_log(guarded, field):
    text = f"35=A|{LOGON}|{field.format(PASSWORD)}"
    good = framed(with_header(text, number=1))
    spoilt = [good[:-4] + b"999\x01", good.replace(b"\x01", b"|"), framed(with_header(text, sender="NOBODY"))]

    with capture_logs() as log:
        for data in [*spoilt, good + good]:
            guarded.fix().wire.send(data)
            guarded.wait(1, step_s=1)
    guarded.restart(snapshot=True)

    kept = b"".join(path.read_bytes() for path in guarded.data.rglob("*") if path.is_file())
    assert b"\x0135=A\x01" in kept
    assert PASSWORD.encode() not in kept
    assert log
    assert PASSWORD not in repr(log)


def test_next_expected_number_brings_what_was_missed_without_a_resend_request(rig):
    client, other = rig.fix("CLIENT3").logon(), rig.fix().logon()
    client.buy("A", 100, "10")
    client.expect("34=2|150=0")
    client.wire.close()
    other.sell("B", 100, "10")

    client.connect().send("A", f"{LOGON}|789=3")

    client.expect("35=A|34=4|789=4")
    client.expect("35=8|34=3|43=Y|150=F")
    client.expect("35=4|34=4|123=Y|36=5")
    assert client.drain() == []


def test_our_next_expected_number_stands_for_a_resend_request(rig):
    client = rig.fix("CLIENT3")
    client.next_out = 5

    assert client.logon("789=1").logon_reply[789] == "1"
    assert not client.wire.has_data()
    client.send("4", "43=Y|123=Y|36=6", number=1)
    assert client.drain() == []


@pytest.mark.parametrize("wanted", [0, 2])
def test_a_next_expected_number_that_we_never_reached_is_refused(rig, wanted):
    client = rig.fix("CLIENT3")
    client.send("A", f"{LOGON}|789={wanted}")

    client.expect_logout(f"(789) is {wanted}, and our next is 1")


def test_fix_42_has_no_next_expected_number(rig):
    assert 789 not in rig.fix().logon("789=9").logon_reply


def test_sub_ids_come_back_reversed(rig):
    client = rig.fix()
    client.send("A", f"50=DESK|57=TEST|142=NY|{LOGON}")
    client.expect("35=A|57=DESK|50=TEST|143=NY")

    client.send("D", "50=ANN|115=CLTA|" + client.order_text("A", 1, 100, "10"))
    client.sell("B", 100, "10")
    client.send("2", "7=1|16=1")

    client.expect("11=A|150=0|57=ANN|128=CLTA")
    client.expect("11=B|150=0|57=DESK|50=TEST")
    client.expect("11=A|150=2|57=ANN|128=CLTA")
    client.expect("11=B|150=2|57=DESK")
    client.expect("35=4|57=DESK|50=TEST")
