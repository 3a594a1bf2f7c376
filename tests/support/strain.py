"""For tests that strain a real server: a client of each protocol family, and ways to see what it was told."""

import http.client
import json
import resource
import socket
import sys
from collections.abc import Callable
from typing import NamedTuple

from tests.support import sqf_client
from tests.support.boe_client import boe
from tests.support.cboe_client import cboe_fix
from tests.support.drop_client import drop_copy
from tests.support.fix_market_data import feed
from tests.support.ise_client import ise_fix
from tests.support.itch_client import ItchClient
from tests.support.ouch_client import TEN
from tests.support.ouch_v42_client import Ouch42Client
from tests.support.pearl_client import pearl_fix
from tests.support.process import PATIENCE_S


class Seat(NamedTuple):
    login: str
    log_in: Callable


FIX_SEATS = {
    "sim-fix": Seat("CLIENT1", lambda exchange: exchange.fix().logon()),
    "pearl-fix": Seat("ABCD01", pearl_fix),
    "ise-fix": Seat("ABCD01", ise_fix),
    "edgx-fix": Seat("ABCD01", cboe_fix),
    "sim-md": Seat("FEED44", feed),
    "sim-drop": Seat("CLTADC", lambda exchange: drop_copy(exchange).logon()),
    "echo": Seat("TW42", lambda exchange: exchange.fix("TW42").logon()),
}
SOUP_SEATS = {
    "sim-ouch50": Seat("CLNT01", lambda exchange: exchange.ouch().login()),
    "sim-ouch42": Seat("CLNT01", lambda exchange: Ouch42Client(exchange).login()),
    "ise-otto": Seat("ABCD01", lambda exchange: exchange.otto().login()),
    "ise-sqf": Seat("123A01", lambda exchange: exchange.sqf().login()),
    "sim-itch": Seat("FEED01", lambda exchange: ItchClient(exchange).login()),
}
SEATS = FIX_SEATS | SOUP_SEATS | {"edgx-boe": Seat("ABCD01", lambda exchange: boe(exchange).login())}

# By port: send the bid with this number. No two of them trade.
BIDS = {
    "sim-fix": lambda client, n: client.buy(f"N{n}", 100, "10"),
    "pearl-fix": lambda client, n: client.buy(f"N{n}", 100, "99"),
    "ise-fix": lambda client, n: client.buy(f"N{n}", 1, "1.00"),
    "edgx-fix": lambda client, n: client.buy(f"N{n}", 1, "1.00"),
    "sim-ouch50": lambda client, n: client.buy(n, 100, TEN),
    "sim-ouch42": lambda client, n: client.enter(f"N{n}"),
    "ise-otto": lambda client, n: client.buy(f"N{n}"),
    "ise-sqf": lambda client, n: client.send_raw(sqf_client.block((1, n, "1.00", "2.00", n), kind="QM")),
    "edgx-boe": lambda client, n: client.buy(f"N{n}", 1, "1.00"),
}


def venuesim_after(*statements):
    """A program for `start_exchange`, in which these have run first."""
    first = "from venuesim.__main__ import main, use_compiled", "use_compiled()"
    return sys.executable, "-c", "\n".join((*first, *statements, "main()"))


def allow_files(count):
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (max(soft, count), hard))


def last_words(exchange, port):
    """The end of a session's messages and notes, as the console shows them."""
    return json.dumps(exchange.api("GET", f"/api/sessions/{port}/{SEATS[port].login}/messages?limit=4"))


def read_to_end(sock):
    data = bytearray()
    try:
        while chunk := sock.recv(1 << 16):
            data += chunk
    except ConnectionResetError:
        pass
    return bytes(data)


def call_control_port(exchange):
    return socket.create_connection(("127.0.0.1", exchange.base), PATIENCE_S)


def http_answer(sock):
    with http.client.HTTPResponse(sock) as response:
        response.begin()
        return response.status, response.read().decode()
