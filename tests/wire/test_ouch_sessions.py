"""What only a real socket, a real timer or a real process can show."""

import socket

from tests.support.ouch_client import TEN, enter
from tests.support.soup_client import login_packet, packet


def test_an_idle_client_gets_a_heartbeat(exchange):
    assert exchange.ouch().login().read_packet() == (b"H", b"")


def test_a_client_that_closes_its_sending_half_still_gets_its_answers(exchange):
    client = exchange.ouch().login()
    client.wire.send(b"".join(packet(b"U", enter(ref, "B", 100, TEN)) for ref in range(1, 501)))
    client.wire.socket.shutdown(socket.SHUT_WR)

    assert [payload[:1] for _, payload in client.read_to_end()] == [b"A"] * 500


def test_a_refusal_arrives_though_more_was_sent_behind_the_login(exchange):
    client = exchange.ouch()
    client.wire.send(login_packet("CLNT01", "wrong") + packet(b"R") * 20_000)

    assert client.read_to_end() == [(b"J", b"A")]


def test_the_session_outlasts_a_crash_and_a_clean_stop(start_exchange):
    exchange = start_exchange()
    client = exchange.ouch().login()
    accepted = client.rest(1)

    exchange.kill()
    exchange.start()
    assert client.connect().login(2, client.session).read() == accepted
    exchange.ouch("CLNT02").login().rest(1, "S", 40)
    filled = client.expect("E", ref=1, quantity=40)

    assert exchange.stop() == 0
    assert client.read_to_end() == [], "a stop is not the end of the session"
    exchange.start()
    assert client.connect().login(2, client.session).drain() == [accepted, filled]
