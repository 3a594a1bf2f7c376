"""Whichever file cannot be written, the log names it, and a restart has all that was acknowledged."""

import resource
import sys
from contextlib import suppress
from itertools import islice
from pathlib import Path

import pytest

from tests.support.itch_client import ItchClient
from tests.support.process import PATIENCE_S, free_port_base, run
from tests.support.soup_client import login_packet
from tests.support.strain import BIDS, SEATS, read_to_end, venuesim_after

pytestmark = pytest.mark.skipif(
    sys.platform != "linux", reason="needs /dev/full, and limits on a running process"
)

FULL = Path("/dev/full")
TICKET = {"venue": "SIM", "symbol": "IBM", "side": "buy", "quantity": 100, "price": "10"}
GOOD_TILL_CANCELLED = {"venue": "ISE", "symbol": "AAPL350119C00100000", "price": "1", "time_in_force": "gtc"}


def fill_the_disk(exchange):
    """No file may outgrow today's journal. A heartbeat could find that out before the test does."""
    size = (exchange.data / "day-0001.journal").stat().st_size
    resource.prlimit(exchange.process.pid, resource.RLIMIT_FSIZE, (size, size))


def books(exchange):
    series = "AAPL350119C00100000"
    listed = ("AAPL", "SIM"), ("IBM", "SIM"), ("AAPL", "PEARL"), (series, "ISE"), (series, "EDGX")
    return [[(each["price"], each["displayed"]) for each in exchange.book(*at)["bids"]] for at in listed]


def assert_stopped(exchange, cause):
    assert exchange.process.wait(PATIENCE_S) == 1
    assert f"{cause}. Nothing unrecorded was sent; mend that and start again" in exchange.log
    assert "Traceback" not in exchange.log


def test_with_no_room_for_the_journal_no_protocol_acknowledges_anything_more(start_exchange):
    exchange = start_exchange(changes={"logins.123A01.purge_on_disconnect": False})
    clients = {port: seat.log_in(exchange) for port, seat in SEATS.items()}
    for port, bid in BIDS.items():
        bid(clients[port], 1)
        assert clients[port].read() if port == "sim-ouch42" else clients[port].drain()
    exchange.api("POST", "/api/ticket/orders", TICKET, "client1")

    fill_the_disk(exchange)
    for port, bid in BIDS.items():
        with suppress(ConnectionError):
            bid(clients[port], 2)

    assert_stopped(exchange, "day-0001.journal: File too large")
    soup_heartbeat, boe_heartbeat = b"\0\1H", b"\xba\xba\x08\0\x09\0\0\0\0\0"
    for port in BIDS:
        said = read_to_end(clients[port].wire.socket)
        assert said.replace(soup_heartbeat, b"").replace(boe_heartbeat, b"") == b"", port
    exchange.start()
    assert books(exchange) == [
        [("10.00", 300)],
        [("10.00", 100)],
        [("99.00", 100)],
        [("1.00", 12)],
        [("1.00", 2)],
    ]


def test_a_call_to_the_api_that_cannot_be_recorded_is_told_so(start_exchange):
    exchange = start_exchange()
    exchange.api("POST", "/api/ticket/orders", TICKET, "client1")

    fill_the_disk(exchange)
    status, answer = exchange.call("POST", "/api/ticket/orders", TICKET, "client1")

    assert (status, answer) == (503, {"error": "trading has stopped on a fault: see the server's log"})
    assert_stopped(exchange, "day-0001.journal: File too large")
    assert books(exchange.start())[1] == [("10.00", 100)]


def test_a_stop_with_no_room_for_the_snapshot_keeps_the_last_one_and_loses_nothing(start_exchange):
    exchange = start_exchange()
    client = exchange.ouch().login()
    first = client.rest(1)
    assert exchange.stop() == 0
    earlier = (exchange.data / "day-0001.snapshot").read_bytes()
    exchange.start()
    second = client.connect().login().rest(2)

    (exchange.data / "day-0001.draft").symlink_to(FULL)
    exchange.process.terminate()

    assert_stopped(exchange, "day-0001.snapshot: No space left on device")
    assert (exchange.data / "day-0001.snapshot").read_bytes() == earlier
    assert books(exchange.start())[0] == [("10.00", 200)]
    assert client.connect().login(2).drain() == [first, second]


def test_no_room_for_a_snapshot_while_trading_stops_the_server_and_loses_nothing(start_exchange):
    often = venuesim_after(
        "from exchange.journal import day",
        "day.SNAPSHOT_EVERY_BYTES, day.SNAPSHOT_EVERY_COMMANDS = 20_000, 10",
        "day.EACH_ORDER_COMMANDS = 0",
    )
    exchange = start_exchange(program=often)
    client, accepted = exchange.ouch().login(), []
    (exchange.data / "day-0001.draft").symlink_to(FULL)

    with suppress(AssertionError, ConnectionError):
        for ref in range(1, 1000):
            accepted.append(client.rest(ref))

    assert_stopped(exchange, "day-0001.snapshot: No space left on device")
    exchange.start()
    assert accepted
    assert client.connect().login(2).drain()[: len(accepted)] == accepted


def test_a_day_that_has_no_room_to_open_opens_at_the_next_start(start_exchange):
    exchange = start_exchange()
    exchange.api("POST", "/api/ticket/orders", TICKET | GOOD_TILL_CANCELLED, "alpha")
    (exchange.data / "day-0002.draft").symlink_to(FULL)

    assert exchange.call("POST", "/api/next-day")[0] == 503

    assert_stopped(exchange, "day-0002.journal: No space left on device")
    assert books(exchange.start())[3] == [("1.00", 100)]
    assert exchange.api("POST", "/api/next-day") == {"day": 3}


def test_a_first_start_with_no_room_says_so_in_one_line(tmp_path):
    (tmp_path / "day-0001.draft").symlink_to(FULL)

    done = run("serve", "--data", tmp_path, "--port-base", free_port_base())

    assert done.returncode == 1
    assert done.stderr == f"Error: cannot write {tmp_path}/day-0001.journal: No space left on device\n"


def test_with_no_room_for_its_spool_the_feed_refuses_logins_and_trading_goes_on(start_exchange, tmp_path):
    # A spool has no name, and is always smaller than the journal, so nothing outside can single it out.
    (no_room := tmp_path / "full").symlink_to(FULL)
    program = venuesim_after(
        "import os, tempfile",
        f"usual, full = tempfile.TemporaryFile, {str(no_room)!r}",
        "tempfile.TemporaryFile = lambda **kw: open(full, 'r+b', 0) if os.path.exists(full) else usual(**kw)",
    )
    exchange = start_exchange(program=program)
    trader, subscriber = exchange.ouch().login(), ItchClient(exchange)
    trader.rest(1, quantity=100)

    subscriber.wire.send(login_packet("FEED01"))

    assert subscriber.read_to_end() == [(b"J", b"S")]
    assert f"the feed cannot write to {exchange.data}: No space left on device" in exchange.log
    trader.rest(2, quantity=200)
    no_room.unlink()
    before = first_adds(subscriber)
    exchange.kill()
    exchange.start()
    assert first_adds(subscriber) == before
    assert [int.from_bytes(each[20:24]) for each in before] == [100, 200]


def first_adds(subscriber):
    subscriber.connect().login(1)
    return list(islice((each for each in iter(subscriber.read_raw, None) if each[:1] == b"A"), 2))
