import pytest

from tests.support.ouch_client import TEN, enter
from tests.support.soup_client import login_packet, packet


def test_the_server_sends_a_heartbeat_for_each_idle_second(rig):
    wire = rig.ouch().login().wire

    rig.wait(0.9)
    assert not wire.has_data()
    rig.wait(2.3)
    assert wire.recv() == b"\x00\x01H" * 3


def test_a_message_puts_off_the_next_heartbeat(rig):
    client = rig.ouch().login()
    rig.wait(0.8)
    client.rest(1)
    rig.wait(0.8)

    assert not client.wire.has_data()


def test_a_slow_first_heartbeat(rig):
    client = rig.ouch()
    client.wire.send(packet(b"L", b"CLNT01secret    " + b" " * 10 + b"2".ljust(20)))
    assert client.read_packet()[0] == b"A"
    client.next_in = 2

    rig.wait(21)

    client.rest(1)


@pytest.mark.parametrize(
    ("setting", "asked", "limit_s"),
    [
        (None, b"", 60),
        (15, b"", 15),
        (15, b"     ", 15),
        (15, b"    0", 15),
        (15, b"1000\0", 2),
        (5, b"20000", 21),
    ],
)
def test_a_silent_client_is_dropped_at_its_limit(make_rig, setting, asked, limit_s):
    rig = make_rig(setting and {"logins.CLNT01.silence_s": setting})
    wire = rig.ouch().wire
    wire.send(packet(b"L", login_packet("CLNT01")[3:] + asked))

    rig.wait(limit_s - 0.1)
    assert not wire.ended
    rig.wait(0.3)
    assert wire.ended
    assert f"silent for more than {limit_s} s" in rig.notes()[-1]


@pytest.mark.parametrize("sign_of_life", [packet(b"R"), packet(b"+", b"hello"), packet(b"U", b"Q")])
def test_any_packet_ends_a_silence(make_rig, sign_of_life):
    rig = make_rig({"logins.CLNT01.silence_s": 5})
    wire = rig.ouch().login().wire
    for _ in range(3):
        rig.wait(4)
        wire.send(sign_of_life)

    assert not wire.ended


def test_a_connection_has_thirty_seconds_to_log_in_whatever_it_sends(rig):
    wire = rig.ouch().wire
    rig.wait(29.9)
    wire.send(packet(b"+", b"still here"))
    assert not wire.ended

    rig.wait(0.3)

    assert wire.recv() == b""


def test_a_logout_has_no_reply_and_the_numbering_goes_on(rig):
    client = rig.ouch().login()
    first, second = (packet(b"U", enter(ref, "B", 100, TEN)) for ref in (1, 2))

    client.wire.send(first + packet(b"O") + second)

    assert [(kind, payload[:1]) for kind, payload in client.read_to_end()] == [(b"S", b"A")]
    assert client.connect().login().next_in == 3
    assert client.next_ref() == 2


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (packet(b"U", b"Q"), "must be a Login Request"),
        (packet(b"R"), "must be a Login Request"),
        (packet(b"L", b"CLNT01"), "47 or 52, not 7"),
        (login_packet("CLNT01", sequence="first"), "RequestedSequence is not a number"),
        (packet(b"L", login_packet("CLNT01")[3:] + b"never"), "HeartbeatTimeout is not a number"),
        (b"8=FIX.4.2\x01", "looks like FIX"),
    ],
)
def test_anything_but_a_login_closes_a_new_connection(rig, data, cause):
    client = rig.ouch()
    client.wire.send(data)

    assert client.read_to_end() == []
    assert cause in rig.notes()[-1]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"\x00\x00", "packet length 0"),
        (b"\xff\xff", "packet length 65535"),
        (packet(b"?"), "type b'?'"),
        (packet(b"S", b"Q"), "type b'S'"),
        (packet(b"R", b"x"), "length 2"),
        (login_packet("CLNT01"), "a second Login Request"),
        (packet(b"U"), "no inbound message of type b''"),
        (packet(b"U", b"Z"), "no inbound message of type b'Z'"),
        (packet(b"U", b"X\0\0\0\1"), "CancelOrder has 5 bytes"),
        (packet(b"U", b"Q\0"), "AppendageLength is missing"),
        (packet(b"U", b"X\0\0\0\1\0\0\0\0\0\6\5\2OCHA"), "cannot carry the option Firm"),
    ],
)
def test_a_broken_packet_closes_the_connection_after_what_came_before_it(rig, data, cause):
    client = rig.ouch().login()
    first, second = (packet(b"U", enter(ref, "B", 100, TEN)) for ref in (1, 2))

    client.wire.send(first + data + second)

    assert [payload[:1] for _, payload in client.read_to_end()] == [b"A"]
    assert cause in rig.notes()[-1]
    assert client.connect().login().next_ref() == 2


@pytest.mark.parametrize("ending", ["next_day", "reset"])
def test_the_session_ends_with_the_day_and_the_next_has_another_name(rig, ending):
    client = rig.ouch().login()
    old_name = client.session
    rig.wait(0.1)

    rig.board.submit(getattr(rig.board, ending))

    (kind, event), end = client.read_to_end()
    assert (kind, event[:1], event[9:], end) == (b"S", b"S", b"E", (b"Z", b""))
    client.connect().wire.send(login_packet("CLNT01", session=old_name))
    assert client.read_to_end() == [(b"J", b"S")]
    assert client.connect().login().next_in == 2
    assert client.session != old_name


@pytest.mark.parametrize("ending", ["next_day", "reset"])
def test_a_reader_that_lags_gets_the_whole_day_before_end_of_session(rig, ending):
    client = rig.ouch().login()
    client.wire.stall()
    client.wire.send(packet(b"U", b"Q") * 40_000)
    rig.settle()

    rig.board.submit(getattr(rig.board, ending))
    rig.settle()
    client.wire.unstall()

    got = [kind + payload[:1] for kind, payload in client.read_to_end()]
    assert got == [b"SQ"] * 40_000 + [b"SS", b"Z"]
