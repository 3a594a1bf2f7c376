"""A market maker with every kind of interest in play: a kill, a crash, and re-entry."""

from types import SimpleNamespace

import pytest

from tests.support.control import (
    SLOW,
    VENUES,
    advance,
    blocks,
    depth,
    fills,
    kill,
    notices,
    otto,
    re_enter,
    set_phase,
    sqf,
)
from tests.support.ise_client import ise_fix

BADGES = ("123A", "123B", "123C")
SWEPT, FACILITATED, IMPROVED = 2, 3, 4


@pytest.fixture
def exchange(start_exchange):
    return start_exchange(changes=SLOW | {"logins.123A01.purge_on_disconnect": False})


@pytest.fixture
def desks(exchange):
    """123A's three ports on each venue, with an order by FIX and by OTTO, and a quote for each badge.

    On ISE it also has an Opening Sweep, and a Facilitation and a PIM to each of which BRAVO has responded.
    """
    set_phase(exchange, "pre-open", SWEPT)
    desks = [
        SimpleNamespace(
            fix=ise_fix(exchange, "123A01", venue),
            otto=otto(exchange, "123A01", venue),
            sqf=sqf(exchange, venue=venue),
        )
        for venue in VENUES
    ]
    for desk in desks:
        desk.fix.rest("F", 1, 10, "0.80")
        desk.otto.rest("O", "B", 20, "0.90")
        for badge in BADGES:
            desk.sqf.quote(1, 5, "1.00", "1.10", 5, badge=badge)
    ise = desks[0]
    assert ise.sqf.sweep(SWEPT, "S", 7, "1.00").kind == "SA"
    ise.bravo = otto(exchange, "WXYZ01")
    for name, mechanism, instrument in (("FAC", "H", FACILITATED), ("PIM", "P", IMPROVED)):
        ise.otto.cross(name, mechanism, quantity=50, instrument=instrument)
        ise.bravo.respond(f"R-{name}", ise.otto.expect("x"), quantity=50, price="0.98")
        ise.bravo.expect("a")
    return desks


def check_the_auctions_and_the_sweep(exchange, ise):
    ise.bravo.expect("c", cl_ord_id="R-FAC", reason="A")
    assert [(each.instrument, each.type, each.contracts) for each in ise.sqf.drain("NS")] == [(SWEPT, "C", 7)]
    assert depth(exchange, SWEPT) == {}
    advance(exchange)
    assert (fills(ise.otto), fills(ise.bravo)) == ([("PIM", 50, "0.98")], [("R-PIM", 50, "0.98")])


def crash_and_return(exchange, desks):
    exchange.kill()
    exchange.start()
    for desk in desks:
        desk.fix.connect().logon()
        desk.otto.connect().login()
        desk.sqf.connect().login()


def listed(exchange):
    return [
        (each["kind"], each["port"], each["quantity"])
        for each in exchange.api("GET", "/api/audit/1")["cancelled"]
    ]


@pytest.mark.parametrize("protocol", ["fix", "otto"])
def test_a_port_kill_of_a_badges_orders(exchange, desks, protocol):
    def check_orders_are_refused_and_quotes_stand(name):
        for venue, desk in zip(VENUES, desks, strict=True):
            desk.fix.buy(name, 1, "0.80")
            desk.fix.expect("35=8|150=8|58=KILLSWITCH TRIGGERED")
            desk.otto.buy(name)
            desk.otto.expect("j", code=105)
            assert depth(exchange, venue=venue) == {"1.00": 15, "1.10": 15}
            desk.sqf.quote(1, 5, "1.00", "1.10", 5)

    ise = desks[0]
    if protocol == "fix":
        ise.fix.kill("123A")
        ise.fix.expect("35=UDB|1882=0")
    else:
        ise.otto.kill("K1")

    for desk, names in zip(desks, (("O", "FAC", "FAC-C"), ("O",)), strict=True):
        desk.fix.expect("35=8|11=F|150=4|58=KILLSWITCH TRIGGERED")
        desk.fix.expect("35=UDC|1324=D|1691=123A")
        for name in names:
            desk.otto.expect("c", cl_ord_id=name, reason="K")
        desk.otto.expect("k", target="123A", action="A")
    check_the_auctions_and_the_sweep(exchange, ise)
    check_orders_are_refused_and_quotes_stand("N1")
    killed = [("kill", "123A", "ISE"), ("kill", "123A", "GEMX")]
    assert [notices(exchange, user) for user in ("maker1", "clear1", "clear2", "bravo")] == [
        killed,
        killed,
        [],
        [],
    ]

    crash_and_return(exchange, desks)
    check_orders_are_refused_and_quotes_stand("N2")
    assert exchange.api("GET", "/api/audit/1")["port"] == f"ise-{protocol}"
    assert listed(exchange) == [
        ("order", "ise-fix", 10),
        ("order", "ise-otto", 20),
        ("order", "ise-sqf", 7),
        ("agency", "ise-otto", 50),
        ("contra", "ise-otto", 50),
    ]

    re_enter(exchange, identifier="123A")
    for desk in desks:
        desk.fix.expect("35=UDC|1324=R|1691=123A")
        desk.otto.expect("k", action="R")
        desk.fix.rest("N3", 1, 1, "0.80")
        desk.otto.rest("N3")
    assert notices(exchange, "clear1") == [*killed, ("re-entry", "123A", "ISE"), ("re-entry", "123A", "GEMX")]
    assert (notices(exchange, "clear2"), blocks(exchange)) == ([], {})


def test_a_gui_kill_of_a_groups_quotes(exchange, desks):
    def check_quotes_are_refused_and_orders_stand(name):
        for venue, desk in zip(VENUES, desks, strict=True):
            assert [desk.sqf.block((1, 5, "1.00", "1.10", 5), badge=each).status for each in BADGES] == [
                "K"
            ] * 3
            assert depth(exchange, venue=venue) == {"0.90": 20, "0.80": 10}
            desk.otto.rest(name, instrument=9)
            assert desk.fix.drain() == []

    def told(kind):
        return [(kind, badge, venue) for badge in BADGES for venue in ("ISE", "GEMX")]

    ise, gemx = desks
    every_class = [(badge, underlying) for badge in BADGES for underlying in ("AAPL", "SPY", "IBM")]

    kill(exchange, "maker1", "quotes", group="ALL123")

    assert [(each.cl_ord_id, each.reason) for each in ise.otto.drain()] == [("FAC", "K"), ("FAC-C", "K")]
    assert [(each.badge, each.underlying) for each in gemx.sqf.drain("NU")] == every_class
    check_the_auctions_and_the_sweep(exchange, ise)
    check_quotes_are_refused_and_orders_stand("N1")
    assert (notices(exchange, "clear1"), notices(exchange, "clear2")) == (told("kill"), [])

    crash_and_return(exchange, desks)
    check_quotes_are_refused_and_orders_stand("N2")
    assert [kind for kind, _, _ in listed(exchange)] == ["order", "agency", "contra", "quote", "quote"]

    re_enter(exchange, group="ALL123")
    for desk in desks:
        assert [(each.badge, each.underlying) for each in desk.sqf.drain("NR")] == every_class
        for badge in BADGES:
            desk.sqf.quote(1, 5, "1.00", "1.10", 5, badge=badge)
    assert notices(exchange, "maker1") == notices(exchange, "clear1") == told("kill") + told("re-entry")
    assert (notices(exchange, "clear2"), blocks(exchange)) == ([], {})
