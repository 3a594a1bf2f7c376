"""The limits of docs/limits.md that belong to no other file."""

import pytest

from exchange.commands import Kill
from exchange.terms import Interest
from tests.support.pearl_client import pearl_fix
from tests.support.process import wait_until
from venuesim.clients import Exchange
from venuesim.configuration import ConfigError, default_config, load
from venuesim.configuration.tape import load_tape


def test_pearl_finds_the_last_250_finished_orders_by_id(rig):
    client = pearl_fix(rig)
    for number in range(251):
        client.buy(f"N{number}", 100, "99", "59=3")
    oldest, next_oldest = [each[37] for each in client.drain() if each[150] == "0"][:2]

    client.cancel("", "X", f"37={next_oldest}")
    assert "too late" in client.read()[58]
    client.cancel("", "Y", f"37={oldest}")
    assert "no open order" in client.read()[58]


@pytest.mark.parametrize(
    "route",
    ["/api/venues/SIM/instruments/AAPL/depth?levels=", "/api/sessions/sim-fix/CLIENT1/messages?limit="],
)
def test_a_page_of_levels_or_messages_has_at_most_1000(exchange, route):
    assert exchange.call("GET", f"{route}1000")[0] == 200
    status, answer = exchange.call("GET", f"{route}1001")

    assert status == 400
    assert "1000" in answer["error"].replace(",", "")


def test_a_member_keeps_its_last_10000_notices(rig):
    for identifier in ("CLTB", *["CLTA"] * 10_001):
        rig.submit(Kill("SIM", (identifier,), Interest.ORDERS, "staff"))
    rig.settle()

    assert [len(rig.board.floor.notices[member]) for member in ("CLIENT1", "CLIENT2")] == [10_000, 1]


def test_the_last_200_failed_logons_are_listed(exchange):
    for number in range(201):
        client = exchange.fix(f"NO{number}", "sim-fix", "SIM", "FIX.4.2")
        client.send("A", "98=0|108=30")
        assert client.read()[35] == "5"

    listed = str(exchange.api("GET", "/api/failed-logons"))

    assert [f"'NO{number}" in listed for number in (0, 1, 200)] == [False, True, True]
    assert listed.count("this port has no login") == 200


def test_a_file_has_at_most_32_mib(tmp_path):
    (path := tmp_path / "market.toml").write_bytes(b"#" * ((32 << 20) + 1))

    with pytest.raises(ConfigError, match="32 MiB"):
        load(path)


def test_a_header_comes_within_50_lines(tmp_path):
    path, market = tmp_path / "play.csv", load(default_config()).market
    rows = "time,symbol,bid,ask\n09:30:00,AAPL,100.10,100.14\n"
    path.write_text("A title\n" * 49 + rows)
    assert load_tape(path, market).rows

    path.write_text("A title\n" * 51 + rows)
    with pytest.raises(ConfigError, match="header"):
        load_tape(path, market)


def test_a_file_plays_at_most_5000_books(tmp_path):
    rows = "".join(f"09:30:00,S{number},SIM,1,2\n" for number in range(5001))
    (path := tmp_path / "play.csv").write_text("time,symbol,venue,bid,ask\n" + rows)

    with pytest.raises(ConfigError, match=r"5002.*limit of 5,000 books"):
        load_tape(path, load(default_config()).market)


def test_a_client_keeps_its_last_unread_reports(exchange, monkeypatch):
    monkeypatch.setattr("venuesim.clients.blocking.MAX_UNREAD", 2)
    with Exchange(port_base=exchange.base).connect("sim-fix") as client:
        orders = [client.buy("AAPL", 100, "10") for _ in range(3)]
        wait_until(lambda: all(each.status == "open" for each in orders), "all are accepted")

        assert [report.order for report in client.drain()] == orders[1:]
