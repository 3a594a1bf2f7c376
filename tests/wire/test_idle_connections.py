"""Connections that say nothing keep nobody out, and are closed with the cause."""

import json
import selectors
from contextlib import ExitStack
from itertools import cycle, islice

import pytest

from tests.support.process import run, wait_until
from tests.support.strain import (
    SEATS,
    allow_files,
    call_control_port,
    http_answer,
    read_to_end,
    venuesim_after,
)

HEALTH = b"GET /api/health HTTP/1.1\r\nHost: localhost\r\n\r\n"
HEALTHY = 200, '{"status": "ok"}'


@pytest.fixture
def open_sockets():
    allow_files(8_000)
    with ExitStack() as stack:
        yield stack.enter_context


def idle_on_every_port(exchange, count):
    return [exchange.connect(port).socket for port in islice(cycle(SEATS), count)]


def with_news(socks):
    """Those that have been sent something, or closed."""
    with selectors.DefaultSelector() as selector:
        for each in socks:
            selector.register(each, selectors.EVENT_READ)
        return [key.fileobj for key, _ in selector.select(0)]


def notes(exchange, saying):
    return run("journal", "--data", exchange.data, "--kind", "note", "--grep", saying).stdout.splitlines()


def test_a_thousand_on_the_trading_ports_and_on_http_keep_nobody_out(exchange, open_sockets):
    idle = idle_on_every_port(exchange, 1000)
    callers = [open_sockets(call_control_port(exchange)) for _ in range(1000)]

    for seat in SEATS.values():
        seat.log_in(exchange)

    assert sum(each["connected"] for each in exchange.api("GET", "/api/sessions")) == len(SEATS)
    assert with_news(idle + callers) == []
    callers[0].sendall(HEALTH)
    assert http_answer(callers[0]) == HEALTHY


def test_each_of_a_thousand_is_closed_when_its_time_is_up(start_exchange, open_sockets):
    hurried = venuesim_after(
        "import gateways.conversation, gateways.web.connection",
        "gateways.conversation.LOGIN_TIMEOUT_S = gateways.web.connection.PATIENCE_S = 2",
    )
    exchange = start_exchange(program=hurried)
    spoken = open_sockets(call_control_port(exchange))
    spoken.sendall(HEALTH)
    assert http_answer(spoken) == HEALTHY

    idle = idle_on_every_port(exchange, 1000)
    callers = [open_sockets(call_control_port(exchange)) for _ in range(1000)]

    assert set(map(read_to_end, idle)) == {b""}
    assert len(notes(exchange, "disconnected: no login within 2 s")) == 1000
    assert set(map(http_answer, callers)) == {(408, '{"error": "no request within 2 s"}')}
    spoken.sendall(HEALTH)
    assert http_answer(spoken) == HEALTHY


def test_past_4000_on_the_trading_ports_one_that_has_not_logged_in_gives_way(start_exchange, open_sockets):
    exchange = start_exchange()
    member = exchange.ouch().login()
    idle = [exchange.connect("sim-fix").socket for _ in range(3999)]

    newcomer = exchange.fix().logon()

    assert newcomer.drain() == member.drain() == []
    (closed,) = wait_until(lambda: with_news(idle), "one is closed")
    assert read_to_end(closed) == b""
    assert len(notes(exchange, "the server already has 4,000 connections")) == 1


def test_past_2000_on_the_control_port_the_idlest_gives_way(start_exchange, open_sockets):
    exchange = start_exchange()
    console = open_sockets(call_control_port(exchange))
    console.sendall(HEALTH)
    assert http_answer(console) == HEALTHY
    idle = [open_sockets(call_control_port(exchange)) for _ in range(1999)]

    assert exchange.api("GET", "/api/health") == {"status": "ok"}

    (closed,) = wait_until(lambda: with_news(idle), "one is closed")
    status, body = http_answer(closed)
    assert status == 503
    assert json.loads(body) == {"error": "this port already has 2,000 connections, and this was the idlest"}
    console.sendall(HEALTH)
    assert http_answer(console) == HEALTHY
