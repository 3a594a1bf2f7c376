"""ITCH over real sockets, all on loopback."""

import socket

import pytest

from tests.support.itch_client import ItchClient, decode, mold, request
from tests.support.itch_day import OPENING_MESSAGES
from tests.support.markets import write_market
from tests.support.process import PATIENCE_S, free_port_base, run

GROUP = "239.255.77.1"


@pytest.fixture
def receiver():
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as sock:
        sock.settimeout(PATIENCE_S)
        yield sock


def next_data(receiver):
    return next(packet for packet in iter(lambda: mold(receiver.recv(2000)), None) if packet[3])


def test_unicast_and_retransmission_go_on_across_a_kill_and_fresh_starts_anew(start_exchange, receiver):
    receiver.bind(("127.0.0.1", 0))
    destination = f"127.0.0.1:{receiver.getsockname()[1]}"
    exchange = start_exchange(changes={"ports.sim-itch.mold": {"destination": destination}})
    session, first, count, opening = next_data(receiver)
    assert (first, count) == (1, OPENING_MESSAGES)
    order = exchange.ouch().login().rest(1)
    added = next_data(receiver)
    assert decode(added[3][0]).ref == order.order_id

    exchange.kill()
    feed = ItchClient(exchange.start()).login(1, session.decode())
    assert [feed.read_raw() for _ in range(count + 1)] == opening + added[3]
    receiver.sendto(request(session, count + 1, 5), ("127.0.0.1", exchange.port("sim-itch")))
    assert next_data(receiver) == added

    assert exchange.stop() == 0, exchange.log
    exchange.start("--fresh")
    name, first, count, _ = next_data(receiver)
    assert (name != session, first, count) == (True, 1, OPENING_MESSAGES)


def test_multicast_reaches_a_member_of_the_group(start_exchange, receiver):
    receiver.bind((GROUP, 0))
    membership = socket.inet_aton(GROUP) + socket.inet_aton("127.0.0.1")
    receiver.setsockopt(socket.IPPROTO_IP, socket.IP_ADD_MEMBERSHIP, membership)
    settings = {"destination": f"{GROUP}:{receiver.getsockname()[1]}", "ttl": 0, "interface": "127.0.0.1"}

    start_exchange(changes={"ports.pearl-itch.mold": settings})

    assert next_data(receiver)[1:3] == (1, OPENING_MESSAGES)


def test_a_udp_port_that_is_taken_stops_the_start(tmp_path, receiver):
    base = free_port_base()
    receiver.bind(("127.0.0.1", base + 4))
    market = write_market(tmp_path, {"ports.sim-itch.mold": {"destination": f"127.0.0.1:{base + 5}"}})

    done = run("serve", "--config", market, "--data", tmp_path / "data", "--port-base", base)

    assert (done.returncode, f"UDP port {base + 4}" in done.stderr) == (1, True), done.stderr
