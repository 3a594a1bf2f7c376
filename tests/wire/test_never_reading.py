"""A client that never reads is cut off alone, the console says why, and its login is free again."""

import select
from contextlib import suppress
from itertools import count, islice

import pytest

from tests.support import sqf_client
from tests.support.markets import write_market
from tests.support.process import PATIENCE_S, Exchange, wait_until
from tests.support.strain import (
    BIDS,
    FIX_SEATS,
    SEATS,
    call_control_port,
    last_words,
    read_to_end,
    venuesim_after,
)

STALL_S = 0.5


@pytest.fixture(scope="module")
def impatient(tmp_path_factory):
    folder = tmp_path_factory.mktemp("impatient")
    changes = {f"logins.{seat.login}.stall_s": STALL_S for seat in SEATS.values()}
    program = venuesim_after(
        "import gateways.web.connection", f"gateways.web.connection.PATIENCE_S = {STALL_S}"
    )
    running = Exchange(folder, "--config", write_market(folder / "config", changes), program=program).start()
    yield running
    running.hang_up()
    running.kill()


def ask_for_more(exchange, port, client):
    """Each step earns the client some tens of KB."""
    numbers = count(1)
    if port == "sim-itch":
        client, port = exchange.ouch("CLNT02").login(), "sim-ouch50"
    while True:
        if port in FIX_SEATS:
            client.send("1", f"112={'x' * 60_000}")
        elif port == "ise-sqf":
            client.send_raw(sqf_client.block(*[(1, 1, "1.00", "2.00", 1)] * 200, kind="QM"))
            for _ in range(1000):
                client.send_raw(sqf_client.re_enter())
        else:
            for number in islice(numbers, 1000):
                BIDS[port](client, number)
        yield


@pytest.mark.parametrize("port", SEATS)
def test_it_is_cut_off_while_others_trade(impatient, port):
    bystander = impatient.fix("CLIENT2").logon("141=Y")
    client = SEATS[port].log_in(impatient)
    asking, session = ask_for_more(impatient, port, client), f"/api/sessions/{port}/{SEATS[port].login}"

    def is_cut_off():
        with suppress(ConnectionError, StopIteration):
            next(asking)
        assert bystander.drain() == []
        return not impatient.api("GET", session)["connected"]

    wait_until(is_cut_off, "it is cut off")

    assert "disconnected: it has read nothing for 0.5 s" in last_words(impatient, port)
    assert len(read_to_end(client.wire.socket)) < 20_000_000
    if port in FIX_SEATS:
        client.connect().logon()
    elif port == "edgx-boe":
        client.connect().login({}, only_listed=True)
    else:
        client.connect().login()
    assert impatient.api("GET", session)["connected"]
    bystander.logout()
    impatient.hang_up()
    impatient.api("POST", "/api/reset")


def test_a_caller_of_the_control_port_is_cut_off_too(impatient):
    with call_control_port(impatient) as sock:
        sock.sendall(b"GET /console/console.css HTTP/1.1\r\nHost: localhost\r\n\r\n" * 3000)
        hang_ups = select.poll()
        hang_ups.register(sock, select.POLLHUP)

        assert hang_ups.poll(1000 * PATIENCE_S)
        assert impatient.api("GET", "/api/health") == {"status": "ok"}
        assert 0 < read_to_end(sock).count(b"HTTP/1.1 200 OK") < 3000
    assert "Traceback" not in impatient.log
