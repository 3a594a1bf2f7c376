"""What release 0.1.0 stored must open whole. The expected values are those that make_journal.py sent."""

from collections import Counter

import pytest

from tests.formats.stored import CALL, FORMAT_1, MARKET, PUT, StoredRig
from tests.support.itch_client import ItchClient
from tests.support.traders import soup_heard
from venuesim.certification.loading import load_suite
from venuesim.configuration import load
from venuesim.configuration.tape import load_tape
from venuesim.journal_view import Filter, as_text, read_lines


@pytest.fixture(
    params=[["day-0002.journal"], ["day-0002.journal", "day-0002.snapshot"]], ids=["replay", "snapshot"]
)
def stored(request, tmp_path):
    rig = StoredRig(tmp_path, request.param, {"server.seed": 1})
    assert all((rig.data / name).exists() for name in request.param), "it was found damaged"
    return rig


def orders(rig, venue, symbol):
    book = rig.board.floor.venues[venue].books[symbol]
    return sorted((order.side.value, order.price / 10**6, order.leaves) for order in book)


def test_every_venue_has_its_orders_and_quotes(stored):
    assert orders(stored, "SIM", "AAPL") == [("buy", 10, 720), ("sell", 11, 400), ("sell", 13, 100)]
    assert orders(stored, "PEARL", "AAPL") == [("buy", 101, 300), ("sell", 100.5, 1000)]
    assert orders(stored, "PEARL", "MSFT") == [("buy", 100.2, 100)]
    assert orders(stored, "ISE", CALL) == [("buy", 0.5, 5), ("buy", 1, 6), ("buy", 1.6, 2), ("sell", 1.2, 10)]
    assert orders(stored, "GEMX", CALL) == [("buy", 0.8, 3)]
    assert orders(stored, "EDGX", CALL) == [("buy", 0.4, 7), ("buy", 1, 10), ("sell", 1.3, 20)]
    assert orders(stored, "BZX", CALL) == [("sell", 1.4, 9)]


def test_what_staff_and_members_set_still_holds(stored):
    floor = stored.board.floor

    assert list(floor.venues["GEMX"].blocks) == ["ABCE"]
    assert floor.groups_of("ALPHA") == {"DESK": ("ABCD", "ABCE")}
    assert floor.wants_kill_notices("CLEAR1")
    assert floor.venues["SIM"].books["IBM"].halted
    assert floor.venues["PEARL"].books["MSFT"].short_sale_test
    assert floor.venues["GEMX"].books[PUT].phase == "pre-open"
    assert len(floor.venues["ISE"].auctions) == 1
    assert [(trade.quantity, trade.price) for trade in floor.tape][:2] == [(150, 10_010_000), (0, 10_000_000)]
    session = stored.board.sessions["ise-fix/ABCD01"]
    assert (session.next_inbound, session.next_number) == (40, 70)


def test_a_session_knows_its_finished_orders_and_used_ids(stored):
    client = stored.fix().logon("141=Y")

    client.cancel("B", "B3", 1)
    assert client.read()[58] == "too late: order B is already cancelled"
    client.buy("C", 100, "9")
    assert "already been used" in client.read()[58]
    client.cancel("A2", "A3", 1)
    client.expect("35=8|150=4|14=150|6=10.01")


def test_ouch_and_itch_replay_the_day(stored):
    kinds = Counter(message[:1] for message in soup_heard(stored.ouch().login(1)))

    assert (kinds[b"A"], kinds[b"E"], kinds[b"B"]) == (4, 2, 1)
    assert ItchClient(stored).login(1).read_raw()[:1] == b"S"


def test_the_first_day_prints_and_opens_the_second(tmp_path):
    lines = list(map(as_text, read_lines(FORMAT_1 / "data/day-0001.journal", Filter())))
    rig = StoredRig(tmp_path, ["day-0001.journal"], {"server.seed": 1})

    assert any("ClOrdID=DAY" in line for line in lines)
    assert (rig.board.day.number, orders(rig, "ISE", CALL), orders(rig, "SIM", "AAPL")) == (
        2,
        [("buy", 0.5, 5)],
        [],
    )


def test_the_market_the_file_to_play_and_the_suite_read():
    config, suite = load(MARKET), load_suite(str(FORMAT_1 / "suite/suite.toml"))

    assert (config.port_base, len(config.ports), len(config.logins), len(config.users)) == (7100, 16, 8, 3)
    assert config.market.venues["SIM"].instruments["BRK.A"].prior_close == 1_234_500_000
    assert len(load_tape(FORMAT_1 / "play.csv", config.market).rows) == 5
    assert {"slow-fill", "amend"} < {case.name for case in suite.cases}
