"""Login, sequence numbers, heartbeats and logout."""

import struct

import pytest

from tests.support.boe_client import BUY, boe, group, login_request, message, returns_group, units_group

UNITS = {1: 0, 2: 0, 3: 0}


def journal(rig):
    rig.settle()
    return rig.board.day.journal.path.read_bytes()


def test_a_login_is_answered_with_every_unit_and_its_own_groups_and_then_replay_complete(rig):
    client = boe(rig)
    groups = [returns_group(0x25, "Symbol"), units_group({1: 0}, only_listed=True)]
    client.send_raw(login_request("ABCD", groups=groups))

    client.expect(
        "LoginResponse",
        status="A",
        only_listed=1,
        last_received=0,
        units=UNITS,
        groups=b"\2" + b"".join(groups),
    )
    client.expect("ReplayComplete")


def counted(count, *groups):
    request = login_request("ABCD", groups=groups)
    return request[:28] + bytes([count]) + request[29:]


@pytest.mark.parametrize(
    ("request_bytes", "status", "words"),
    [
        (login_request("NONE"), "N", "wrong Username or Password"),
        (login_request("ABCE"), "N", "wrong Username or Password"),
        (login_request("ABCD", "SECRET"), "N", "wrong Username or Password"),
        (login_request("ABCD", "wrong", "0002"), "N", "wrong Username or Password"),
        (login_request("ABCD", sub_id="0002"), "S", "SessionSubID '0002'"),
        (login_request("ABCD", groups=[units_group({1: 1})]), "Q", "unit 1 has sent 0"),
        (login_request("ABCD", groups=[units_group({4: 0})]), "I", "UnitNumber 4"),
        (login_request("ABCD", groups=[units_group({0: 0})]), "I", "UnitNumber 0"),
        (login_request("ABCD", groups=[group(0x81, b"\x25\2\0\2")]), "F", "bit 0x02 in byte 2"),
        (login_request("ABCD", groups=[group(0x81, b"\x25\x14" + bytes(19) + b"\1")]), "F", "byte 20"),
        (login_request("ABCD", groups=[group(0x81, b"\x54\1\1")]), "F", "type 0x54"),
        (login_request("ABCD", groups=[group(0x82, b"\0\0")]), "M", "ParamGroupType 0x82"),
        (login_request("ABCD", groups=[group(0x80, b"\0\2" + bytes(5))]), "M", "ParamGroupLength 10"),
        (login_request("ABCD", groups=[group(0x80, b"Y\0")]), "M", "NoUnspecifiedUnitReplay 89"),
        (login_request("ABCD", groups=[group(0x80, b"\0\2" + b"\1\0\0\0\0" * 2)]), "M", "a unit twice"),
        (login_request("ABCD", groups=[units_group({})] * 2), "M", "two Unit Sequences"),
        (login_request("ABCD", groups=[returns_group(0x25, "Side")] * 2), "M", "type 0x25"),
        (login_request("ABCD", groups=[struct.pack("<HBBB", 9, 0x81, 0x25, 4)]), "M", "ends inside"),
        (counted(2, units_group({})), "M", "ends before parameter group 2"),
        (counted(0, units_group({})), "M", "5 bytes follow"),
        (message(0x37, b"0001ABCDsecret"), "M", "needs at least 29"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_login_is_told_why_and_closed(rig, request_bytes, status, words):
    client = boe(rig)
    client.send_raw(request_bytes)

    (response,) = client.read_to_end()
    assert (response.name, response.status, len(response.raw)) == ("LoginResponse", status, 78)
    assert words in response.Text
    assert b"secret" not in journal(rig).lower()
    assert len(rig.board.failed_logons) == 1


def test_a_second_connection_is_refused_and_the_first_goes_on(rig, alpha):
    second = boe(rig)
    second.send_raw(login_request("ABCD"))

    assert [each.status for each in second.read_to_end()] == ["B"]
    alpha.rest("A", BUY, 1, "1.00")


def test_logins_that_share_a_username_differ_by_session_sub_id(make_rig):
    twin = {"member": "ALPHA", "ports": ["edgx-boe"], "password": "other", "sub_id": "0002"}
    rig = make_rig({"logins.TWIN": twin})
    first, second = boe(rig).login(), boe(rig, sub_id="0002").login(password="other")
    first.rest("A", BUY, 1, "1.00")
    second.cancel("A")

    second.expect("CancelRejected", reason="O")


@pytest.mark.parametrize(
    "data",
    [
        login_request("ABCD"),
        login_request("ABCD") * 2,
        message(0x38, b"0001ABCDsecret\0\0\0\0\0"),
        message(0x37, b"secret" + bytes(13)),
        message(0x37, b"0001ABCD01" + b"x" * 8 + b"secret"),
        message(0x02) + login_request("ABCD"),
        b"\xba" + login_request("ABCD"),
    ],
)
def test_no_password_enters_the_journal_wherever_it_is_put(rig, data):
    boe(rig).send_raw(data)

    assert b"secr" not in journal(rig)


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (message(0x03), "must be a Login Request"),
        (b"8=FIX.4.2\x019=5\x01", "looks like FIX"),
        (b"\0", "starts with BA BA"),
    ],
)
def test_anything_before_a_login_gets_a_logout(rig, data, words):
    client = boe(rig)
    client.send_raw(data)

    (logout,) = client.read_to_end()
    assert (logout.name, logout.reason) == ("Logout", "!")
    assert words in logout.Text


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"\xba\xbb", "starts with BA BA"),
        (b"\xba\xba\7\0", "MessageLength 7"),
        (message(0x25), "MessageType 0x25"),
        (message(0x84), "MessageType 0x84"),
        (message(0x03, b"x"), "ClientHeartbeat has 11 bytes"),
        (login_request("ABCD"), "a second Login Request"),
    ],
)
def test_a_violation_gets_a_logout_after_the_answers_to_what_came_before(rig, alpha, data, words):
    alpha.buy("A", 1, "1.00")
    alpha.send_raw(data)

    acknowledgment, logout = alpha.read_to_end()
    assert (acknowledgment.ClOrdID, logout.reason) == ("A", "!")
    assert words in logout.Text


def test_a_logout_request_is_answered_last_with_the_numbers_of_both_sides(rig, alpha):
    alpha.buy("A", 1, "1.00")
    alpha.buy("A", 1, "1.00")
    alpha.send_raw(message(0x02))
    alpha.buy("B", 1, "1.00")

    *answers, logout = alpha.read_to_end()
    assert [each.name for each in answers] == ["OrderAcknowledgment", "OrderRejected"]
    assert (logout.reason, logout.last_received, logout.units) == ("U", 2, {1: 1})
    assert alpha.connect().login().replayed == []


def test_the_clients_numbers_may_jump_or_be_zero_but_never_repeat(rig, alpha):
    for name, number in ("A", 7), ("B", 0), ("C", 8), ("D", 8):
        alpha.sent = number - 1
        alpha.buy(name, 1, "1.00")

    *acknowledgments, logout = alpha.read_to_end()
    assert [each.ClOrdID for each in acknowledgments] == ["A", "B", "C"]
    assert (logout.reason, logout.Text) == ("!", "SequenceNumber 8 is not above the last, 8")
    assert alpha.connect().login().response.last_received == 8


def test_the_exchange_sends_a_heartbeat_each_second_and_allows_five_of_silence(rig, alpha):
    rig.wait(5)
    assert [alpha.read_any().name for _ in range(5)] == ["ServerHeartbeat"] * 5
    assert not alpha.wire.ended

    rig.wait(0.2)
    assert [(each.reason, each.Text) for each in alpha.read_to_end()] == [("!", "silent for more than 5 s")]


def test_a_client_that_sends_orders_in_place_of_heartbeats_stays(rig, alpha):
    for number in range(3):
        rig.wait(4, step_s=1)
        alpha.rest(f"A{number}", BUY, 1, "1.00")
    rig.wait(4, step_s=1)
    alpha.send_raw(message(0x03))
    rig.wait(4, step_s=1)

    assert alpha.drain() == []


def test_a_login_can_be_allowed_a_longer_silence(make_rig):
    rig = make_rig({"logins.ABCD01.silence_s": 60})
    client = boe(rig).login()
    rig.wait(59, step_s=1)

    assert client.drain() == []


def test_staff_end_a_connection_with_an_administrative_logout(rig, alpha):
    rig.board.submit(lambda: rig.board.dismiss_all("the exchange is shutting down"))

    assert [(each.name, each.reason) for each in alpha.read_to_end()] == [("Logout", "A")]


def test_bytes_that_come_one_at_a_time_are_answered_as_if_they_came_whole(rig, alpha):
    chunks = []
    alpha.send_raw, send = chunks.append, alpha.send_raw
    alpha.buy("A", 5, "1.00")
    alpha.cancel("A")
    for byte in b"".join(chunks):
        send(bytes([byte]))
        rig.turn()

    alpha.expect("OrderAcknowledgment", ClOrdID="A", LeavesQty=5)
    alpha.expect("OrderCancelled", ClOrdID="A")
