"""What we chose where the filings are silent."""

import pytest

from tests.support.control import (
    HOUR_MS,
    VENUES,
    advance,
    blocks,
    depth,
    fills,
    kill,
    kill_by_port,
    notices,
    otto,
    re_enter,
    series,
    sqf,
)
from tests.support.ise_client import ise_fix


@pytest.mark.parametrize("protocol", ["fix", "otto"])
def test_a_kill_from_gemx_covers_both_venues_in_one_step(exchange, protocol):
    ise = otto(exchange)
    ise.rest("A")

    kill_by_port(exchange, protocol, venue="gemx")

    assert ise.kinds() == "ck"
    first, second = exchange.api("GET", "/api/audit")
    assert (first["venue"], second["venue"], first["port"]) == ("ISE", "GEMX", f"gemx-{protocol}")
    assert first["sequence"] == second["sequence"]


def test_a_block_refuses_the_replace_of_a_response_that_survived(exchange):
    initiator, fix, binary = otto(exchange, "WXYZ01"), ise_fix(exchange), otto(exchange)
    initiator.cross("X")
    pim = initiator.expect("x")
    fix.respond("F", pim.auction_id, "P", 2, 1, "0.99")
    fix.expect("35=8|150=0")
    binary.respond("O", pim, quantity=1, price="0.99")
    binary.expect("a")
    kill(exchange, "alpha", identifier="ABCD")
    fix.expect("35=UDC")
    binary.expect("k")

    fix.replace("F", "F2", 2, 5, "0.98", "204=1")
    binary.replace("O", "O2", 5, "0.98")

    fix.expect("35=9|41=F|58=KILLSWITCH TRIGGERED")
    binary.expect("j", request="R", code=105)
    advance(exchange)
    assert fills(binary) == [("O", 1, "0.99")]


def test_a_block_outlasts_a_reconnect_and_the_end_of_the_day(exchange):
    client = kill_by_port(exchange, "fix")
    client.logout()

    client.connect().logon().buy("A", 1, "1.00")
    client.expect("35=8|150=8|58=KILLSWITCH TRIGGERED")
    exchange.api("POST", "/api/next-day")
    for venue in VENUES:
        tomorrow = otto(exchange, venue=venue)
        tomorrow.buy("A")
        tomorrow.expect("j", code=105)


def test_a_block_on_quotes_refuses_sqf_sweeps_and_responses(exchange):
    initiator, maker = otto(exchange), sqf(exchange)
    initiator.cross("X")
    pim = initiator.expect("x")

    kill(exchange, "maker1", "quotes", identifier="123A")

    assert maker.sweep(1, "S", 1, "1.00").status == "K"
    assert maker.respond(pim.auction_id, 1, "B", 1, "0.99").status == "K"
    assert maker.respond(pim.auction_id, 1, "B", 1, "0.99", badge="123B").kind == "SA"


def test_a_repeated_kill_is_answered_again(exchange):
    fix, binary = kill_by_port(exchange, "fix"), otto(exchange)

    fix.kill(name="K2")
    fix.expect("35=UDB|1770=K2|1882=0")
    fix.expect("35=UDC|1324=D")
    binary.kill("K3")

    assert [(each.request_id, each.action) for each in binary.drain()] == [("", "A"), ("K3", "A")]
    assert len(kill(exchange, "alpha", identifier="ABCD")) == 2


def test_one_re_entry_lifts_all_that_the_kills_covered(exchange):
    kill(exchange, "maker1", "orders", identifier="123A")
    kill(exchange, "maker1", "quotes", group="ALL123")

    lifted = re_enter(exchange, "gemx", identifier="123A")

    assert [(each["venue"], each["interest"]) for each in lifted] == [("ISE", "both"), ("GEMX", "both")]
    assert {identifier for identifier, _ in blocks(exchange)} == {"123B", "123C"}
    for venue in VENUES:
        otto(exchange, "123A01", venue).rest("A")
        sqf(exchange, venue=venue).quote(1, 1, "1.00", "1.10", 1)


def test_a_clearing_member_that_asked_hears_of_the_kill_too(exchange):
    kill_by_port(exchange, "otto", target="ABCE")
    kill_by_port(exchange, "otto", "WXYZ01", "WXYZ")

    assert (notices(exchange, "clear1"), notices(exchange, "clear2")) == ([("kill", "ABCE", "ISE")], [])


def test_an_auction_that_loses_its_sides_ends_without_a_trade(exchange):
    initiator, responder = otto(exchange), exchange.otto("WXYZ01").login()
    initiator.cross("X", "H", quantity=50)
    responder.respond("R", responder.expect("n", event="S"), quantity=50, price="0.98")
    responder.expect("a")

    kill(exchange, "alpha", identifier="ABCD")

    responder.expect("c", cl_ord_id="R", reason="A")
    responder.expect("n", event="E")
    advance(exchange)
    assert (initiator.kinds(), responder.kinds()) == ("xcck", "")


def test_untriggered_stops_and_gtc_orders_are_cancelled_too(exchange):
    client = ise_fix(exchange)
    client.rest("GTC", 1, 5, "0.50", "59=1")
    exchange.api("POST", "/api/next-day")
    client = ise_fix(exchange)
    client.drain()
    client.rest("STOP", 1, 5, "2.00", "40=4|99=1.50")

    client.kill()

    assert [(each[11], each[150]) for each in client.drain() if each[35] == "8"] == [
        ("GTC", "4"),
        ("STOP", "4"),
    ]


@pytest.mark.parametrize(("behaviour", "news"), [("fill", "ec"), ("fade", "c")])
def test_routed_quantity_may_still_fill_and_is_cancelled_if_it_returns(exchange, behaviour, news):
    away = {"away_ask": "1.00", "away_ask_size": 4, "away_behaviour": behaviour}
    exchange.api("PUT", f"{series()}/market", away)
    broker = otto(exchange)
    broker.rest("A", protection="N")

    counts = [kill(exchange, "alpha", identifier="ABCD")[0]["orders_cancelled"] for _ in range(2)]
    re_enter(exchange, identifier="ABCD")
    assert (counts, broker.kinds()) == ([1, 0], "kkk")
    advance(exchange)

    told = broker.drain()
    assert ("".join(each.kind for each in told), told[-1].reason, depth(exchange)) == (news, "K", {})


def test_quoting_time_is_kept_for_each_badge_and_day_without_the_time_killed(exchange):
    exchange.api("PUT", "/api/clock", {"time": "2027-01-04T10:00:00"})
    maker = sqf(exchange)
    for badge in ("123A", "123B"):
        maker.quote(1, 1, "1.00", "1.10", 1, badge=badge)
    advance(exchange)
    kill(exchange, "maker1", "quotes", identifier="123A")
    advance(exchange, 2 * HOUR_MS)
    re_enter(exchange, identifier="123A")
    maker.quote(1, 1, "1.00", "1.10", 1)
    advance(exchange)
    exchange.api("POST", "/api/next-day")

    report = exchange.api("GET", "/api/quoting-time", user="maker1")

    hours = [
        (each["trade_date"], each["identifier"], each["quoting_s"] // 3600)
        for each in report
        if each["venue"] == "ISE"
    ]
    assert hours == [
        ("2027-01-04", "123A", 2),
        ("2027-01-04", "123B", 4),
        ("2027-01-04", "123C", 0),
        *(("2027-01-05", badge, 0) for badge in ("123A", "123B", "123C")),
    ]
