import pytest

from tests.support.ouch_client import TEN, enter
from tests.support.soup_client import login_packet, packet


@pytest.fixture
def five_sent(rig):
    """The start of the day and four acceptances, as the client first got them. It has since gone."""
    client = rig.ouch().login(sequence=1)
    for ref in range(1, 5):
        client.buy(ref, 100, TEN)
    sent = [client.read_raw() for _ in range(5)]
    client.wire.close()
    return sent


def attempt(rig, data):
    client = rig.ouch()
    client.wire.send(data)
    return client


def test_login_accepted_names_the_session_and_pads_the_number_on_the_left(rig):
    data = attempt(rig, login_packet("CLNT01", sequence=2)).wire.recv()

    assert (data[:3], data[13:]) == (b"\x00\x1fA", b" " * 19 + b"2")
    assert data[3:13].isalnum()


@pytest.mark.parametrize(
    "login",
    [
        login_packet("clnt01", "SECRET"),
        packet(b"L", b"CLNT01secret    " + b" " * 10 + b"1".ljust(20)),
        packet(b"L", login_packet("CLNT01")[3:] + b"15000"),
        packet(b"+", b"hello") + login_packet("CLNT01"),
    ],
    ids=["another case", "padded on the right", "version 4.10", "after a debug packet"],
)
def test_a_login_is_accepted_in_every_usual_form(rig, login):
    kind, payload = attempt(rig, login).read_packet()

    assert (kind, int(payload[10:])) == (b"A", 1)


@pytest.mark.parametrize(
    ("login", "code", "cause"),
    [
        (login_packet("NOBODY"), b"A", "no login 'NOBODY'"),
        (login_packet("CLNT01", "secre"), b"A", "wrong password"),
        (login_packet("CLNT01", ""), b"A", "wrong password"),
        (login_packet("CLNT01", "wrong", session="OTHER"), b"A", "wrong password"),
        (login_packet("CLNT01", session="OTHER"), b"S", "'OTHER' is not the current one"),
    ],
)
def test_a_refused_login_gets_its_code_and_is_closed(rig, login, code, cause):
    assert attempt(rig, login).read_to_end() == [(b"J", code)]
    assert cause in rig.notes()[-1]


def test_an_order_behind_a_refused_login_is_not_entered(rig):
    attempt(rig, login_packet("CLNT01", "wrong") + packet(b"U", enter(1, "B", 100, TEN))).read_to_end()

    assert rig.ouch().login().next_ref() == 1


def test_a_second_connection_is_refused_and_the_first_goes_on(rig):
    first = rig.ouch().login()

    assert attempt(rig, login_packet("CLNT01")).read_to_end() == [(b"J", b"S")]
    first.rest(1)


@pytest.mark.parametrize("size", [1, 2, 7, 1000])
def test_a_login_and_an_order_may_be_cut_anywhere(rig, size):
    client = rig.ouch()
    data = login_packet("CLNT01", sequence=0) + packet(b"U", enter(1, "B", 100, TEN)) + b"\x00"
    for at in range(0, len(data), size):
        client.wire.send(data[at : at + size])
        rig.settle()

    assert client.read_packet()[0] == b"A"
    assert client.read_packet()[1][:1] == b"A"
    assert not client.wire.has_data()


def test_soupbintcp_replay(rig, five_sent):
    client = rig.ouch().login(sequence=3)

    assert client.next_in == 3
    assert [client.read_packet() for _ in range(3)] == [(b"S", each) for each in five_sent[2:]]
    assert not client.wire.has_data()


@pytest.mark.parametrize(
    ("asked", "given"), [(1, 1), (5, 5), (6, 6), (7, 6), (10**20 - 1, 6), (0, 6), ("", 6)]
)
def test_a_replay_starts_where_login_accepted_says_and_then_goes_live(rig, five_sent, asked, given):
    client = rig.ouch().login(sequence=asked)

    assert client.next_in == given
    assert [each.raw for each in client.drain()] == five_sent[given - 1 :]


def test_a_client_may_name_the_current_session(rig):
    client = rig.ouch().login()
    name = client.session
    client.wire.close()

    assert client.connect().login(session=name).session == name


def test_messages_of_the_turn_of_the_login_are_replayed_once(rig, five_sent):
    seller, buyer = rig.ouch("CLNT02").login(), rig.ouch()

    seller.sell(1, 100, TEN)
    buyer.wire.send(login_packet("CLNT01", sequence=5))
    seller.sell(2, 100, TEN)
    rig.turn()

    assert int(buyer.read_packet()[1][10:]) == 5
    buyer.next_in = 5
    assert buyer.summary() == [("A", 4, 100), ("E", 1, 100), ("E", 2, 100)]


def test_only_sequenced_data_is_counted(rig):
    client = rig.ouch().login()
    rig.wait(3)
    client.wire.close()

    assert client.connect().login().next_in == 2


def test_each_login_has_a_stream_of_its_own(rig, five_sent):
    assert [each.kind for each in rig.ouch("CLNT02").login(sequence=1).drain()] == ["S"]


@pytest.mark.parametrize("snapshot", [False, True])
def test_a_restart_keeps_the_name_and_the_stream(rig, five_sent, snapshot):
    name = rig.ouch().login().session
    rig.wait(1)
    rig.restart(snapshot=snapshot)

    assert [each.raw for each in rig.ouch().login(1, name).drain()] == five_sent
