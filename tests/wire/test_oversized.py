"""A message past its limit is refused with the cause, before its end has come, and harms nobody else."""

import json
import struct

import pytest

from tests.support.boe_client import message
from tests.support.strain import FIX_SEATS, SEATS, SOUP_SEATS, call_control_port, http_answer, last_words

MEGABYTE = b"x" * 1_000_000


@pytest.fixture(autouse=True)
def _bystander(exchange):
    client = exchange.fix("CLIENT2").logon()
    yield
    assert client.drain() == []
    assert "Traceback" not in exchange.log


@pytest.mark.parametrize("port", FIX_SEATS)
def test_fix_logs_out_with_the_length_and_the_limit(exchange, port):
    client = SEATS[port].log_in(exchange)

    client.wire.send(f"8={client.version}\x019=2000000000\x0135=D\x0158=".encode() + MEGABYTE)

    *_, logout = iter(client.read, None)
    assert (logout[35], logout[58]) == ("5", "BodyLength 2000000000 is above the limit of 65536")


@pytest.mark.parametrize("port", SOUP_SEATS)
def test_soupbintcp_closes_and_the_console_has_the_length_and_the_limit(exchange, port):
    client = SEATS[port].log_in(exchange)

    client.wire.send(b"\xff\xffU" + MEGABYTE)

    assert client.read_to_end() == []
    assert "packet length 65535 is not from 1 to 8192" in last_words(exchange, port)
    assert SEATS[port].log_in(exchange).next_in == client.next_in


def test_boe_rejects_the_longest_order_that_can_be_framed_and_goes_on(exchange):
    client = SEATS["edgx-boe"].log_in(exchange)

    client.send(0x38, b"BIG".ljust(65_537 - 10, b"\0"))

    assert "65537" in client.expect("OrderRejected", ClOrdID="BIG").Text
    client.rest("SMALL", "1", 1, "1.00")


def test_boe_logs_out_a_client_that_sends_more_than_its_length_says(exchange):
    client = SEATS["edgx-boe"].log_in(exchange)
    heartbeat = message(0x03)
    assert struct.unpack_from("<H", heartbeat, 2) == (8,)

    client.send_raw(heartbeat + MEGABYTE)

    (logout,) = client.read_to_end()
    assert (logout.name, logout.Text) == ("Logout", "a BOE message starts with BA BA")


@pytest.mark.parametrize(
    "framing", [b"Content-Length: 2000000000\r\n\r\n", b"Transfer-Encoding: chunked\r\n\r\n77359400\r\n"]
)
def test_http_refuses_a_long_body_before_it_has_all_come(exchange, framing):
    with call_control_port(exchange) as sock:
        sock.sendall(b"POST /api/sign-in HTTP/1.1\r\nHost: localhost\r\n" + framing + MEGABYTE)

        status, body = http_answer(sock)

    assert (status, json.loads(body)) == (413, {"error": "the body is larger than 65536 bytes"})


@pytest.mark.parametrize(
    ("head", "cause"),
    [
        (b"GET /" + b"x" * 9000, "more than 8190 bytes"),
        (b"GET / HTTP/1.1\r\nCookie: " + b"x" * 9000, "more than 8190 bytes"),
        (b"GET / HTTP/1.1\r\n" + b"Name: value\r\n" * 130, "Too many headers"),
    ],
    ids=["url", "header", "headers"],
)
def test_http_refuses_a_long_head(exchange, head, cause):
    with call_control_port(exchange) as sock:
        sock.sendall(head)

        status, body = http_answer(sock)

    assert status == 400
    assert cause in body
