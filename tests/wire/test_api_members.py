"""What a member sets and sees: groups, a kill's preview, a re-entry's caller, and clearing notices."""

import pytest

from tests.support.control import SLOW, blocks, kill, notices, otto, re_enter, series, sqf

ALL123 = {"name": "ALL123", "member": "MAKER1", "identifiers": ["123A", "123B", "123C"], "configured": True}


def define(exchange, name, *identifiers, user="alpha", **more):
    return exchange.call("PUT", "/api/groups", {"name": name, "identifiers": identifiers, **more}, user)


def groups(exchange, user="alpha"):
    return {each["name"]: each["identifiers"] for each in exchange.api("GET", "/api/groups", user=user)}


def subscribe(exchange, user, enabled, **more):
    return exchange.call("PUT", "/api/notices/subscription", {"enabled": enabled, **more}, user)


def preview(exchange, user, interest, **target):
    return exchange.api(
        "POST", "/api/kill-switch/preview", {"venue": "ISE", "interest": interest, **target}, user
    )


def test_a_group_is_defined_changed_and_deleted(exchange):
    mine = {"name": "Desk é/1", "member": "MAKER1", "identifiers": ["123B", "123A"], "configured": False}

    assert define(exchange, "Desk é/1", "123B", "123A", "123B", user="maker1") == (200, [mine, ALL123])
    define(exchange, "Desk é/1", "123C", user="staff", member="MAKER1")
    assert groups(exchange, "maker1")["Desk é/1"] == ["123C"]
    assert exchange.api("DELETE", "/api/groups?name=Desk+%C3%A9%2F1", user="maker1") == [ALL123]


@pytest.mark.parametrize(
    ("user", "changes", "status", "cause"),
    [
        ("maker1", {"name": ""}, 400, "1 to 64 characters"),
        ("maker1", {"name": "x" * 65}, 400, "1 to 64 characters"),
        ("maker1", {"name": "A "}, 400, "no space at an end"),
        ("maker1", {"name": "A\nB"}, 400, "must be printable"),
        ("maker1", {"name": "ALL123"}, 400, "set in the configuration"),
        ("maker1", {"identifiers": []}, 400, "at least one"),
        ("maker1", {"identifiers": "123A"}, 400, "must be a list"),
        ("maker1", {"identifiers": ["123A", "456A"]}, 403, "'456A' does not belong to MAKER1"),
        ("clear1", {"member": "MAKER1"}, 403, "clear1 cannot act for 'MAKER1'"),
        ("staff", {}, 400, "staff must give the member"),
        ("staff", {"member": "NONE"}, 404, "there is no member 'NONE'"),
    ],
)
def test_a_bad_group_is_refused_with_its_cause(exchange, user, changes, status, cause):
    got, answer = exchange.call("PUT", "/api/groups", {"name": "A", "identifiers": ["123A"]} | changes, user)

    assert (got, cause in answer["error"]) == (status, True), answer
    assert exchange.api("GET", "/api/groups") == [ALL123]


@pytest.mark.parametrize(("query", "status"), [("?name=ALL123", 400), ("?name=NONE", 404), ("", 400)])
def test_only_a_group_that_the_member_defined_can_be_deleted(exchange, query, status):
    assert exchange.call("DELETE", f"/api/groups{query}", user="maker1")[0] == status
    assert exchange.api("GET", "/api/groups") == [ALL123]


def test_a_member_has_at_most_200_groups_and_can_still_change_them(exchange):
    assert {define(exchange, f"{number:064}", "ABCD")[0] for number in range(200)} == {200}

    assert define(exchange, "more", "ABCD") == (400, {"error": "ALPHA already has 200 groups of its own"})
    assert (define(exchange, "0" * 64, "ABCE")[0], define(exchange, "A", "WXYZ", user="bravo")[0]) == (
        200,
        200,
    )


def test_a_kill_names_a_group_and_its_blocks_outlast_it(exchange):
    define(exchange, "DESK", "ABCD", "ABCE")
    define(exchange, "DESK", "WXYZ", user="bravo")

    assert {each["group"] for each in kill(exchange, "alpha", group="DESK")} == {"DESK"}
    exchange.api("DELETE", "/api/groups?name=DESK", user="alpha")
    assert set(blocks(exchange)) == {("ABCD", "ISE"), ("ABCD", "GEMX"), ("ABCE", "ISE")}


def test_a_member_cannot_find_out_what_another_has_called_its_groups(exchange):
    body = {"venue": "ISE", "group": "DESK", "interest": "orders"}
    before = exchange.call("POST", "/api/kill-switch", body, "bravo")
    define(exchange, "DESK", "ABCD")

    assert exchange.call("POST", "/api/kill-switch", body, "bravo") == before


@pytest.mark.parametrize("ending", ["stop", "kill"])
def test_groups_and_subscriptions_outlast_a_restart_and_the_day_but_not_a_reset(start_exchange, ending):
    exchange = start_exchange()

    def settings():
        return groups(exchange), exchange.api("GET", "/api/me", user="clear2")["kill_notices"]

    define(exchange, "OLD", "ABCD")
    subscribe(exchange, "clear2", True)
    exchange.api("POST", "/api/next-day")
    define(exchange, "NEW", "ABCE")
    getattr(exchange, ending)()
    exchange.start()

    assert settings() == ({"OLD": ["ABCD"], "NEW": ["ABCE"]}, True)
    exchange.api("POST", "/api/reset")
    assert settings() == ({}, False)


@pytest.mark.parametrize(
    ("interest", "wanted"),
    [
        ("orders", {("123A", "ISE"): (2, 0), ("123A", "GEMX"): (1, 0)}),
        ("quotes", {("123A", "ISE"): (0, 2), ("123B", "ISE"): (0, 1)}),
        ("both", {("123A", "ISE"): (2, 2), ("123A", "GEMX"): (1, 0), ("123B", "ISE"): (0, 1)}),
    ],
)
def test_the_preview_changes_nothing_and_says_what_the_kill_then_does(exchange, interest, wanted):
    maker = sqf(exchange)
    for instrument, badge in ((1, "123A"), (5, "123A"), (2, "123B")):
        maker.quote(instrument, 10, "1.00", "1.10", 10, badge=badge)
    for venue in ("ISE", "ISE", "GEMX"):
        order = {"symbol": "IBM350119C00100000", "side": "buy", "quantity": 1, "price": "0.50"}
        exchange.api("POST", "/api/ticket/orders", {"venue": venue, **order}, "maker1")
    nothing = {(badge, venue): (0, 0) for badge in ALL123["identifiers"] for venue in ("ISE", "GEMX")}

    def counts(rows, *keys):
        return {(row["identifier"], row["venue"]): tuple(row[key] for key in keys) for row in rows}

    assert (
        counts(preview(exchange, "maker1", interest, group="ALL123"), "orders", "quotes") == nothing | wanted
    )
    assert (blocks(exchange), notices(exchange, "maker1")) == ({}, [])
    done = kill(exchange, "maker1", interest, group="ALL123")
    assert counts(done, "orders_cancelled", "quotes_cancelled") == nothing | wanted


def test_the_preview_counts_auctions_and_routed_orders_as_the_kill_does(start_exchange):
    exchange = start_exchange(changes=SLOW)
    exchange.api("PUT", f"{series()}/market", {"away_ask": "1.00", "away_behaviour": "hold"})
    broker = otto(exchange)
    for name in ("ROUTED", "CANCEL PENDING"):
        broker.rest(name, protection="N")
    broker.cancel("CANCEL PENDING")
    broker.cross("PIM", "P", instrument=2)
    broker.cross("FACILITATION", "H", quantity=50, instrument=3)
    broker.drain()

    on_ise = preview(exchange, "alpha", "orders", identifier="ABCD")[0]

    assert (on_ise["orders"], on_ise["auction_interest"], on_ise["in_pim"]) == (1, 2, 2)
    assert kill(exchange, "alpha", identifier="ABCD")[0]["orders_cancelled"] == 3


def test_an_identifier_shows_its_state_on_each_venue(exchange):
    otto(exchange, "456A01").rest("A", instrument=2)
    sqf(exchange, "456A01").quote(1, 10, "1.00", "1.10", 10)
    kill(exchange, "maker2", "quotes", "gemx", identifier="456A")

    [only] = exchange.api("GET", "/api/identifiers", user="maker2")

    assert only["venues"]["ISE"] == {"blocked": None, "orders": 1, "quotes": 1, "kill_covers": ["ISE"]}
    assert only["venues"]["GEMX"] == {"blocked": "quotes", "orders": 0, "quotes": 0, "kill_covers": ["GEMX"]}


def test_a_re_entry_notes_who_called(exchange):
    kill(exchange, "bravo", identifier="WXYZ")
    re_enter(exchange, identifier="WXYZ", caller="Zoë, on the desk")

    for path in ("/api/notices", "/api/audit"):
        told = [(each["by"], each["caller"]) for each in exchange.api("GET", path, user="bravo")]
        assert told == [("bravo", None), ("staff", "Zoë, on the desk")]


@pytest.mark.parametrize("caller", ["", "x" * 101, "two\nlines"])
def test_a_re_entry_with_a_bad_caller_lifts_nothing(exchange, caller):
    kill(exchange, "bravo", identifier="WXYZ")

    status, answer = exchange.call(
        "POST", "/api/re-entry", {"venue": "ISE", "identifier": "WXYZ", "caller": caller}
    )

    assert (status, "1 to 100 printable characters" in answer["error"]) == (400, True)
    assert blocks(exchange) == {("WXYZ", "ISE"): "orders"}


def test_a_clearing_member_is_told_only_while_it_subscribes(exchange):
    kill(exchange, "bravo", identifier="WXYZ")
    assert subscribe(exchange, "clear2", True) == (200, {"enabled": True})
    re_enter(exchange, identifier="WXYZ")
    kill(exchange, "alpha", identifier="ABCE")
    subscribe(exchange, "staff", False, member="CLEAR2")
    kill(exchange, "maker2", identifier="456A")

    assert notices(exchange, "clear2") == [("re-entry", "WXYZ", "ISE")]
    assert notices(exchange, "clear1") == [("kill", "ABCE", "ISE")]


def test_only_a_clearing_member_can_subscribe(exchange):
    cause = "only a clearing member can ask for notices, and ALPHA clears for no one"

    assert subscribe(exchange, "alpha", True) == (403, {"error": cause})
