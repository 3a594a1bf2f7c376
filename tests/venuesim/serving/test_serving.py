"""`venuesim serve` as a process: what stops it from starting, its log and its data folder."""

import json
import socket
from contextlib import ExitStack

import pytest

from tests.support.api_calls import hashed
from tests.support.journals import files_in
from tests.support.markets import write_market
from tests.support.process import free_port_base, run
from venuesim.configuration import load
from venuesim.serving import listening
from venuesim.serving.startup import StartError


def refusal(*flags, base=None):
    result = run("serve", "--port-base", base or free_port_base(), *flags)
    assert (result.returncode, result.stdout, result.stderr.count("\n")) == (1, "", 1), result.stderr
    return result.stderr


def rest_an_order(exchange):
    client = exchange.fix().logon()
    client.buy("A", 100, "10")
    client.expect("150=0")
    client.logout()


@pytest.mark.parametrize(("offset", "name"), [(0, "control API"), (2, "sim-ouch50")])
def test_a_busy_port_is_one_line_and_archives_nothing(rig, offset, name):
    base, before = free_port_base(), files_in(rig.data)
    with socket.create_server(("127.0.0.1", base + offset)):
        message = refusal("--data", rig.data, "--fresh", base=base)

    assert f"port {base + offset} ({name}) is in use" in message
    assert "--port-base" in message
    assert files_in(rig.data) == before


def test_two_servers_cannot_share_a_data_folder(exchange):
    rest_an_order(exchange)

    assert "another venuesim is using the data folder" in refusal("--data", exchange.data, "--fresh")
    assert not exchange.fix("CLIENT2").logon().drain()
    assert len(exchange.book()["bids"]) == 1


def test_a_damaged_journal_is_one_line_and_fresh_archives_it(start_exchange):
    exchange = start_exchange()
    rest_an_order(exchange)
    assert exchange.stop() == 0
    journal = exchange.data / "day-0001.journal"
    journal.write_bytes(journal.read_bytes().replace(b"PENNY", b"PENNI"))
    before = files_in(exchange.data)

    assert f"{journal} is damaged" in refusal("--data", exchange.data)
    exchange.start("--fresh")
    assert [files_in(each) for each in (exchange.data / "archive").iterdir()] == [before]
    assert sorted(before) == ["day-0001.journal", "day-0001.snapshot"]
    assert exchange.book() == {"bids": [], "asks": []}
    assert exchange.fix().logon().logon_reply[34] == "1"


def test_a_clean_stop_logs_clients_out_and_the_next_start_resumes(start_exchange):
    exchange = start_exchange()
    client = exchange.fix().logon()
    client.buy("A", 100, "10")
    client.expect("150=0")
    exchange.process.terminate()
    client.expect("35=5|34=3")
    client.send("5")

    assert exchange.process.wait(30) == 0
    assert len(exchange.start().book()["bids"]) == 1
    assert client.connect().logon().logon_reply[34] == "4"
    assert client.drain() == []


def test_every_line_of_a_json_log_is_an_object(start_exchange):
    exchange = start_exchange("--log-format", "json")
    rest_an_order(exchange)
    exchange.stop()
    table, *_ = exchange.log.partition("{")
    lines = [json.loads(line) for line in exchange.log.removeprefix(table).splitlines()]

    assert "sim-ouch50" in table
    assert [(each["level"], each["event"]) for each in (lines[0], lines[-1])] == [
        ("info", "ready"),
        ("info", "stopped"),
    ]
    assert "sim-fix/CLIENT1" in [each.get("session") for each in lines]
    assert all(each["timestamp"].endswith("Z") for each in lines)


@pytest.fixture
def addresses_taken(tmp_path, monkeypatch):
    """Where the server would listen. Nothing is bound, so no test opens a port to the network."""

    def listen(changes, allow=False):
        with ExitStack() as closing:
            taken = set()
            monkeypatch.setattr(listening, "_bind", lambda _, address, *__: taken.add(address) or ExitStack())
            listening.listen(load(write_market(tmp_path, changes)), allow, closing)
        return taken

    return listen


OWN_PASSWORDS = {
    "server.host": "0.0.0.0",
    "users": {"staff": {"staff": True, "password": "mine"}},
    "logins": {"CLNT01": {"member": "CLNT01", "ports": ["sim-ouch50"], "password": "mine"}},
}


@pytest.mark.parametrize(
    ("changes", "holder"),
    [
        ({"server.host": "0.0.0.0"}, "staff, client1, client2 and"),
        ({"server.host": "::"}, "staff"),
        (OWN_PASSWORDS | {"users": {"bob": {"staff": True, "password": "secret"}}}, "bob is"),
        (OWN_PASSWORDS | {"users": {"bob": {"staff": True, "password_hash": hashed("secret")}}}, "bob is"),
        (
            OWN_PASSWORDS | {"logins": {"C": {**OWN_PASSWORDS["logins"]["CLNT01"], "password": "SECRET"}}},
            "C is",
        ),
    ],
)
def test_a_default_password_keeps_the_server_on_loopback(addresses_taken, changes, holder):
    with pytest.raises(StartError, match=f"refusing to listen .* of {holder}.*--allow-default-passwords"):
        addresses_taken(changes)


def test_it_listens_further_with_passwords_of_its_own_or_when_told_to(addresses_taken):
    assert addresses_taken({}) == addresses_taken({"server.host": "localhost"}) == {"127.0.0.1"}
    assert addresses_taken(OWN_PASSWORDS) == addresses_taken({"server.host": "0.0.0.0"}, True) == {"0.0.0.0"}
