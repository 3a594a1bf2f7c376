from datetime import datetime, timedelta

import pytest

from tests.support.ouch_client import TEN, disable, enable


def kill(exchange, user="staff", interest="orders", **target):
    body = {"venue": "SIM", "interest": interest, **target}
    return exchange.api("POST", "/api/kill-switch", body, user)["notices"]


def re_enter(exchange, **target):
    return exchange.api("POST", "/api/re-entry", {"venue": "SIM", **target})["notices"]


def notices(exchange, user):
    return [(each["kind"], each["identifier"]) for each in exchange.api("GET", "/api/notices", user=user)]


def assert_blocked(client, ref, **terms):
    client.buy(ref, 100, TEN, **terms)
    client.expect("J", ref=ref, reason=0x0C)


def test_a_kill_cancels_and_refuses_a_fix_identifiers_orders(exchange):
    client = exchange.fix().logon()
    client.buy("A", 100, "10")
    client.sell("B", 200, "20", symbol="MSFT")
    client.drain()
    exchange.ouch().login().rest(1, "S", 30)
    client.expect("35=8|11=A|14=30")

    (notice,) = kill(exchange, "client1", identifier="CLTA")

    assert notice["orders_cancelled"] == 2
    client.expect("35=8|11=A|39=4|14=30|151=0|58=kill switch on CLTA")
    client.expect("35=8|11=B|39=4|14=0|151=0")
    assert exchange.book() == exchange.book("MSFT") == {"bids": [], "asks": []}
    client.buy("C", 100, "10")
    assert "kill switch" in client.expect("35=8|11=C|39=8")[58]
    client.replace("A", "D", 1, 100, "11")
    client.expect("35=9|11=D")


def test_a_kill_cancels_and_refuses_an_ouch_identifiers_orders_and_no_others(exchange):
    client, other = exchange.ouch().login(), exchange.ouch("CLNT02").login()
    client.rest(1)
    client.rest(1, quantity=200, display="N", options={28: b"\7"})
    other.rest(1, quantity=300)

    kill(exchange, "clnt01", identifier="OCHA")

    client.expect("C", ref=1, quantity=100, reason="S", tail=b"")
    client.expect("C", ref=1, quantity=200, reason="S", tail=b"\0\3\2\x1c\7")
    assert_blocked(client, 2)
    assert exchange.book()["bids"] == [{"price": "10.00", "displayed": 300, "hidden": 0, "orders": 1}]
    other.rest(2)


def test_only_staff_allow_re_entry_and_ouch_enable_never_does(exchange):
    client = exchange.ouch().login()
    kill(exchange, "clnt01", identifier="OCHA")

    client.send_raw(disable(1))
    client.send_raw(enable(2))
    assert [each.kind for each in client.drain()] == ["G", "K"]
    assert exchange.call("POST", "/api/re-entry", {"venue": "SIM", "identifier": "OCHA"}, "clnt01")[0] == 403
    assert_blocked(client, 3)

    re_enter(exchange, identifier="OCHA")
    client.rest(4)


def test_re_entry_leaves_the_clients_own_disable_in_place(exchange):
    client = exchange.ouch().login()
    client.send_raw(disable(1))
    client.expect("G")

    kill(exchange, identifier="OCHA")
    re_enter(exchange, identifier="OCHA")

    assert_blocked(client, 2)


def test_a_kill_of_quotes_leaves_orders_alone_and_a_second_kill_adds_to_it(exchange):
    client = exchange.ouch().login()
    client.rest(1)

    kill(exchange, interest="quotes", identifier="OCHA")
    client.rest(2)
    kill(exchange, interest="orders", identifier="OCHA")
    kill(exchange, interest="quotes", identifier="OCHA")

    assert client.summary() == [("C", 1, 100), ("C", 2, 100)]
    assert_blocked(client, 3)
    assert [each["interest"] for each in re_enter(exchange, identifier="OCHA")] == ["both"]
    client.rest(4)


def test_a_block_and_its_notice_outlast_a_crash_the_day_and_a_clean_stop(start_exchange):
    exchange = start_exchange()
    told = kill(exchange, identifier="OCHA")

    exchange.kill()
    assert_blocked(exchange.start().ouch().login(), 1)
    exchange.api("POST", "/api/next-day")
    assert_blocked(exchange.ouch().login(), 1)
    exchange.stop()
    client = exchange.start().ouch().login()
    assert_blocked(client, 2)

    told += re_enter(exchange, identifier="OCHA")
    client.rest(3)
    assert exchange.api("GET", "/api/notices") == told


def test_a_kill_reaches_every_port_and_a_group_every_identifier(start_exchange):
    exchange = start_exchange(
        changes={
            "members.ALPHA.groups": {"ALL123": ["ABCD"]},
            "logins.MMOUCH": {"member": "MAKER1", "ports": ["sim-ouch50"], "password": "secret"},
            "logins.MMFIX": {"member": "MAKER1", "ports": ["sim-fix"], "fix_version": "4.2"},
        }
    )
    ouch, fix = exchange.ouch("MMOUCH").login(), exchange.fix("MMFIX").logon()
    fix.buy("A", 100, "10")
    fix.expect("35=8|39=0")
    ouch.rest(1)
    ouch.rest(2, options={2: b"123B"})

    kill(exchange, "maker1", identifier="123A")
    fix.expect("35=8|11=A|39=4")
    assert ouch.summary() == [("C", 1, 100)]

    told = kill(exchange, "maker1", group="ALL123")
    assert [(each["identifier"], each["orders_cancelled"]) for each in told] == [
        ("123A", 0),
        ("123B", 1),
        ("123C", 0),
    ]
    assert ouch.summary() == [("C", 2, 100)]
    assert_blocked(ouch, 3, options={2: b"123C"})

    # Two members have a group of this name, so staff must say whose they mean.
    status, answer = exchange.call("POST", "/api/re-entry", {"venue": "SIM", "group": "ALL123"})
    assert (status, answer["error"]) == (
        400,
        "ALPHA and MAKER1 each have a group 'ALL123': give the member too",
    )
    re_enter(exchange, group="ALL123", member="MAKER1")
    ouch.rest(4, options={2: b"123C"})


def test_a_notice_says_who_did_what_and_when(exchange):
    told = kill(exchange, "maker1", "both", group="ALL123")
    assert exchange.api("GET", "/api/notices", user="maker1") == told

    notice = told[0]
    assert datetime.fromisoformat(notice.pop("time")).utcoffset() == timedelta(0)
    assert notice == {
        "kind": "kill",
        "venue": "SIM",
        "identifier": "123A",
        "member": "MAKER1",
        "interest": "both",
        "by": "maker1",
        "group": "ALL123",
        "orders_cancelled": 0,
        "quotes_cancelled": 0,
        "sequence": 2,
        "port": "api",
        "automatic": False,
        "cancels": True,
        "caller": None,
    }


def test_notices_go_to_the_member_to_staff_and_to_a_clearing_member_that_asked(exchange):
    kill(exchange, "alpha", identifier="ABCD")
    kill(exchange, identifier="WXYZ")
    re_enter(exchange, identifier="ABCD")

    alphas = [("kill", "ABCD"), ("re-entry", "ABCD")]
    assert notices(exchange, "alpha") == notices(exchange, "clear1") == alphas
    assert notices(exchange, "bravo") == [("kill", "WXYZ")]
    assert notices(exchange, "clear2") == notices(exchange, "maker1") == []
    assert notices(exchange, "staff") == [("kill", "ABCD"), ("kill", "WXYZ"), ("re-entry", "ABCD")]


def test_a_repeated_kill_is_answered_again_and_a_needless_re_entry_is_not(exchange):
    for action in (kill, kill, re_enter, re_enter):
        action(exchange, identifier="ABCD")

    assert [kind for kind, _ in notices(exchange, "alpha")] == ["kill", "kill", "re-entry"]


@pytest.mark.parametrize(
    ("user", "changes", "status", "cause"),
    [
        ("bravo", {}, 403, "identifier 'ABCD' does not belong to BRAVO"),
        ("bravo", {"member": "ALPHA"}, 403, "does not belong to BRAVO"),
        ("clear1", {}, 403, "does not belong to CLEAR1"),
        ("alpha", {"identifier": None, "group": "ALL123"}, 403, "group 'ALL123' does not belong to ALPHA"),
        ("alpha", {"symbol": "AAPL"}, 400, "cannot be narrowed to a symbol"),
        ("alpha", {"interest": None}, 400, "interest is missing"),
        ("alpha", {"interest": "all"}, 400, "must be orders, quotes or both"),
        ("alpha", {"venue": None}, 400, "venue is missing"),
        ("alpha", {"identifier": None}, 400, "either an identifier or a group"),
        ("alpha", {"group": "ALL123"}, 400, "either an identifier or a group"),
        ("staff", {"venue": "MOON"}, 404, "no venue 'MOON'"),
        ("staff", {"identifier": "NONE"}, 404, "no identifier 'NONE'"),
        ("staff", {"identifier": None, "group": "NONE"}, 404, "no group 'NONE'"),
        ("staff", {"member": "BRAVO"}, 404, "no identifier 'ABCD' of member 'BRAVO'"),
    ],
)
def test_a_refused_kill_says_why_and_kills_nothing(exchange, user, changes, status, cause):
    body = {"venue": "SIM", "identifier": "ABCD", "interest": "orders"} | changes

    got, answer = exchange.call("POST", "/api/kill-switch", body, user)

    assert got == status
    assert cause in answer["error"]
    assert notices(exchange, "staff") == []


def test_no_hint_offers_a_symbol_for_a_kill(exchange):
    for key in ("symbols", "zzz"):
        _, answer = exchange.call("POST", "/api/kill-switch", {key: 1})

        assert answer["error"].endswith("member, interest")
