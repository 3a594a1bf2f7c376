"""Limits that fire the kill switch by themselves.

ORDA and ORDB may enter 2 orders an hour over both venues.
CONA may trade 10 contracts an hour on each, and is then only blocked.
PRGA and PRGB may enter 1 order a second, and each is killed at its second purge in an hour.
"""

from tests.support.control import HOUR_MS, VENUES, advance, blocks, depth, fills, otto, re_enter, sqf
from tests.support.ise_client import ise_fix


def test_too_many_orders_across_both_venues_cancel_and_block_the_whole_member(exchange):
    ise, gemx = otto(exchange, "ORDA01"), ise_fix(exchange, "ORDA01", "gemx")
    ise.rest("A")
    ise.rest("B", firm="ORDB")
    assert blocks(exchange) == {}

    gemx.rest("C", 1, 10, "1.00")

    gemx.expect("35=8|11=C|150=4|58=KILLSWITCH TRIGGERED")
    assert ise.kinds() == "ckck"
    assert blocks(exchange) == {
        (name, venue): "orders" for name in ("ORDA", "ORDB") for venue in ("ISE", "GEMX")
    }
    record = exchange.api("GET", "/api/audit/1")
    assert (record["automatic"], record["port"]) == (True, None)
    assert record["by"] == "risk limit: 3 orders within 3600000 ms, above the limit of 2"


def test_the_window_rolls(exchange):
    client = otto(exchange, "ORDA01")
    for name in "ABCD":
        client.rest(name)
        advance(exchange, HOUR_MS * 6 // 10)
    client.rest("E")
    assert blocks(exchange) == {}

    client.rest("F")
    assert client.kinds() == "cccccckk"


def test_too_many_contracts_can_block_without_cancelling_and_on_one_venue(exchange):
    careful, seller = otto(exchange, "CONA01"), otto(exchange)
    careful.rest("A", quantity=30)
    seller.sell("S1", 10)
    seller.drain()
    assert careful.kinds() == "e"

    seller.sell("S2", 1)

    careful.expect("e", quantity=1)
    careful.expect("k", action="B")
    assert (blocks(exchange), depth(exchange)) == ({("CONA", "ISE"): "orders"}, {"1.00": 19})
    careful.replace("A", "B", 40)
    careful.expect("j", code=105)
    seller.sell("S3", 19)
    seller.drain()
    assert careful.kinds() == "e"


def test_re_entry_starts_the_count_again(exchange):
    client = otto(exchange, "ORDA01")
    for name in "ABC":
        client.rest(name)

    re_enter(exchange, identifier="ORDA")
    client.drain()
    client.rest("D")
    client.rest("E")

    assert (client.kinds(), depth(exchange)) == ("", {"1.00": 20})


def test_re_entry_on_one_venue_leaves_the_count_on_another(exchange):
    for venue, size in zip(VENUES, (11, 10), strict=True):
        careful, seller = otto(exchange, "CONA01", venue), otto(exchange, venue=venue)
        careful.rest("A", quantity=30)
        seller.rest("S1", "S", size)

    re_enter(exchange, identifier="CONA")
    assert re_enter(exchange, "gemx", identifier="CONA") == []
    seller.sell("S2", 1)
    seller.drain()

    assert blocks(exchange) == {("CONA", "GEMX"): "orders"}


def test_risk_limits_are_off_unless_configured(exchange):
    client = otto(exchange)
    for number in range(200):
        client.order(f"N{number}", "BS"[number % 2], 999_999)

    assert (len(fills(client)), blocks(exchange)) == (200, {})


def test_repeated_purges_kill_a_badges_quotes_on_both_venues_until_staff_allow_re_entry(exchange):
    ise, gemx, buyer = sqf(exchange, "PRGA01"), sqf(exchange, "PRGA01", "gemx"), otto(exchange)
    ise.set_limits(volume=5)
    gemx.quote(9, 10, "1.00", "1.10", 10)
    gemx.quote(9, 1, "1.00", "1.10", 1, badge="PRGB")

    for name in "AB":
        assert blocks(exchange) == {}
        ise.quote(1, 10, "1.00", "1.10", 10, "R")
        buyer.buy(name, 6, "1.10")
        assert fills(buyer) == [(name, 6, "1.10")]

    assert blocks(exchange) == {("PRGA", "ISE"): "quotes", ("PRGA", "GEMX"): "quotes"}
    assert [each.reason for each in gemx.drain("NU")] == ["K"] * 3
    assert (depth(exchange, 9, "gemx"), ise.re_enter().status) == ({"1.00": 1, "1.10": 1}, "K")
    re_enter(exchange, identifier="PRGA")
    ise.quote(1, 10, "1.00", "1.10", 10)
