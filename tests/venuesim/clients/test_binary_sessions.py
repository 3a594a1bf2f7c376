"""SoupBinTCP's and BOE's replays, duplicates and refusals."""

import dataclasses

import pytest

from tests.support.cores import SERIES, Driven, logged_on
from venuesim.clients import BoeCore, Ouch50Core, State

SPY = "SPY350119C00100000"


class SoupFromTheStart(Ouch50Core):
    def replay_from(self):
        return min(self.next_in, 1)


class BoeFromTheStart(BoeCore):
    def replay_from(self):
        return dict.fromkeys(self.received, 0)


@pytest.mark.parametrize(("port", "core"), [("sim-ouch50", SoupFromTheStart), ("edgx-boe", BoeFromTheStart)])
def test_what_a_replay_repeats_is_passed_over(rig, port, core):
    client = logged_on(rig, port, core=core)
    client.buy(client.symbol, 100, "1.00")
    client.sell(client.symbol, 40, "1.00")
    client.reports()
    unheard = client.buy(client.symbol, 100, "0.90")
    client.socket.send(client.outgoing())
    client.drop()

    assert [(each.kind, each.order) for each in client.connect().reports()] == [("accepted", unheard)]


def test_boe_replays_each_unit_from_its_own_number(rig):
    client, other = logged_on(rig, "edgx-boe", "ABCD01"), logged_on(rig, "edgx-boe", "WXYZ01")
    orders = [client.buy(symbol, 10, "1.00") for symbol in (SERIES, SERIES, SPY)]
    client.reports()
    client.drop()
    assert client.replay_from() == {1: 2, 2: 1, 3: 0}
    other.sell(SPY, 10, "1.00")
    other.sell(SERIES, 20, "1.00")
    other.reports()

    assert client.connect().kinds() == ["fill"] * 3
    assert ([each.status for each in orders], client.replay_from()) == (["filled"] * 3, {1: 4, 2: 2, 3: 0})


def test_a_gap_in_a_boe_unit_ends_the_connection_and_the_next_recovers_it(rig):
    client = logged_on(rig, "edgx-boe")
    client.buy(SERIES, 10, "1.00")
    client.socket.send(client.outgoing())
    client.socket.recv()
    client.buy(SERIES, 10, "1.00")

    assert client.reports() == []
    assert client.why_closed.startswith("unit 1 sent number 2 where 1 was due")
    client.drop()
    assert client.connect().kinds() == ["accepted", "accepted"]


@pytest.mark.parametrize(
    ("port", "cause"), [("sim-ouch50", "the password is wrong"), ("bzx-boe", "wrong Username or Password")]
)
def test_a_refused_login_gives_its_cause(rig, port, cause):
    client = Driven(rig, port)
    client.core.account = dataclasses.replace(client.account, password="guess")

    with pytest.raises(AssertionError, match=f"refused the login: .*{cause}"):
        client.connect()


@pytest.mark.parametrize("port", ["sim-ouch50", "edgx-boe"])
def test_another_protocols_bytes_end_the_connection(rig, port):
    client = logged_on(rig, port)

    assert client.receive(b"8=FIX.4.2\x019=5\x0135=0\x01") == []
    assert client.state is State.DISCONNECTED
    assert "looks like FIX" in client.why_closed


@pytest.mark.parametrize("accepted", [b"\xff" * 10 + b"%20d" % 1, b"S" * 10 + b"9" * 20])
def test_a_login_accepted_that_could_not_be_sent_back_spoils_no_later_login(rig, accepted):
    client = Driven(rig, "sim-ouch50")
    client.connected()

    client.receive(b"\0\x1fA" + accepted)

    assert client.why_closed.startswith("the exchange sent what is not ouch50: a Login Accepted for session")
    assert client.connect().state is State.READY
