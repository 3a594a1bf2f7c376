"""The GUI Kill Switch of SR-ISE-2019-29."""

import re

from playwright.sync_api import expect

from tests.support.browser import PHONE, expect_rows, expect_said, rows
from tests.support.ise_client import ise_fix

SERIES = "AAPL350119C00100000"
QUOTE = (1, 10, "1.00", "1.10", 10)
BADGES = ("123A", "123B", "123C")
COVERED = [(badge, venue) for badge in BADGES for venue in ("ISE", "GEMX")]


def blocks(exchange):
    return {(row["identifier"], row["venue"], row["interest"]) for row in exchange.api("GET", "/api/blocks")}


def define(exchange, name, *identifiers):
    exchange.api("PUT", "/api/groups", {"name": name, "identifiers": identifiers}, "alpha")


def test_a_market_maker_kills_its_groups_quotes_on_both_venues_and_only_staff_let_it_back(exchange, console):
    quoters = [exchange.sqf("123A01", venue).login() for venue in ("ise", "gemx")]
    for quoter in quoters:
        for badge in BADGES:
            quoter.quote(*QUOTE, badge=badge)
    quoters[0].quote(2, *QUOTE[1:])
    ise_fix(exchange, "123A01").rest("STAYS", 1, 5, "0.50")
    quoted = [(badge, venue, 2 if (badge, venue) == ("123A", "ISE") else 1) for badge, venue in COVERED]

    maker = console("maker1")
    maker.fill({"Identifier or group": "Group ALL123", "Venue": "ISE"})
    maker.tick("Quotes")
    maker.press("Review kill")
    review = maker.dialog("Kill quotes for ALL123?")
    expect(review).to_contain_text("This cancels the quotes of 123A, 123B and 123C on ISE and GEMX")
    expect_rows(review, [f"{badge} {venue} stay {quotes} 0" for badge, venue, quotes in quoted])
    assert blocks(exchange) == set()

    maker.press("Kill quotes")
    result = maker.dialog("Kill processed")
    expect(result).to_contain_text("cancelled 0 orders and 7 quotes")
    expect_rows(result, [f"{badge} {venue} 0 {quotes}" for badge, venue, quotes in quoted])
    for quoter in quoters:
        purged = [(each.badge, each.reason) for each in quoter.drain("NU") if each.underlying == "AAPL"]
        assert purged == [(badge, "M") for badge in BADGES]
        refused = quoter.block(QUOTE)
        assert "K" in refused.status + refused.statuses
    assert [level["price"] for level in exchange.book(SERIES, "ISE")["bids"]] == ["0.50"]
    assert exchange.book(SERIES, "GEMX") == {"bids": [], "asks": []}

    maker.press("Close")
    expect(maker.page.get_by_text("quotes blocked")).to_have_count(6)
    expect(maker.page.get_by_text("To lift a block, call exchange staff.")).to_be_visible()
    expect(maker.page.get_by_role("button")).to_have_text(["Sign out", "Review kill", "Save group"])
    expect(maker.page.get_by_role("link", name="Operations")).to_have_count(0)
    ask = "body => fetch('/api/re-entry', {method: 'POST', body: JSON.stringify(body)}).then(it => it.status)"
    assert maker.page.evaluate(ask, {"venue": "ISE", "group": "ALL123"}) == 403
    assert blocks(exchange) == {(badge, venue, "quotes") for badge, venue in COVERED}

    staff = console("staff")
    staff.press("Allow re-entry for 123A on ISE")
    staff.fill({"Who called": "Dana of MAKER1", "For": "ALL123"})
    staff.press("Allow re-entry")
    expect_said(staff.page, "Allowed re-entry for 123A, 123B and 123C on ISE and GEMX.")
    expect(staff.panel("Blocked")).to_contain_text("Nothing is blocked.")
    expect(maker.page.get_by_text("quotes blocked")).to_have_count(0)
    expect(maker.page.get_by_role("main")).not_to_contain_text("are blocked")
    for quoter in quoters:
        assert {each.badge for each in quoter.drain("NR")} == set(BADGES)
        quoter.quote(*QUOTE)

    told = rows(console("clear1").panel("Notices"))
    expect(told).to_have_count(12)
    expect(told.filter(has_text="re-entry").filter(has_text="staff for Dana of MAKER1")).to_have_count(6)
    expect(console("clear2").panel("Notices")).to_contain_text("No notices.")

    staff.go("Audit")
    rows(staff.panel("Audit trail")).last.get_by_role("button", name="What went").click()
    expect(rows(staff.dialog("Cancelled for 123A on ISE"))).to_have_count(4)


def test_the_kill_needs_only_the_keyboard_and_enter_alone_goes_back(exchange, console):
    maker = console("maker1", "books")
    keys = maker.page.keyboard
    keys.press("1")
    expect(maker.field("Identifier or group")).to_have_value("Group ALL123")
    for _ in range(20):
        keys.press("Tab")
        if maker.page.evaluate("document.activeElement.name") == "target":
            break
    for key in ("ArrowDown", "Tab", "Tab", "ArrowLeft", "Enter"):
        keys.press(key)
    review = maker.dialog("Kill quotes for 123A?")
    expect(review.get_by_role("button", name="Go back")).to_be_focused()
    keys.press("Enter")
    expect(maker.page.locator("dialog")).to_have_count(0)
    assert blocks(exchange) == set()

    keys.press("Enter")
    expect(review).to_be_visible()
    keys.press("Tab")
    keys.press("Enter")
    expect(maker.dialog("Kill processed")).to_be_visible()
    assert blocks(exchange) == {("123A", "ISE", "quotes"), ("123A", "GEMX", "quotes")}


def test_the_kill_fits_a_phone(exchange, console):
    define(exchange, name := "W" * 32, "ABCD", "ABCE")
    alpha = console("alpha", size=PHONE)
    too_wide = """() => [...document.querySelectorAll('html, dialog, .scroll')]
        .filter(each => each.scrollWidth > each.clientWidth).map(each => each.outerHTML.slice(0, 200))"""

    expect(rows(alpha.panel("Groups"))).to_have_count(1)
    expect(alpha.page.get_by_role("button", name="Review kill")).to_be_in_viewport(ratio=1)
    alpha.press("Review kill")
    expect(alpha.dialog(f"Kill orders and quotes for {name}?")).to_be_in_viewport(ratio=1)
    expect(alpha.page.get_by_role("button", name="Go back")).to_be_in_viewport(ratio=1)
    assert alpha.page.evaluate(too_wide) == []

    alpha.press("Kill orders and quotes")
    expect(alpha.dialog("Kill processed")).to_be_in_viewport(ratio=1)
    expect(alpha.page.get_by_text("orders and quotes blocked")).to_have_count(3)
    assert alpha.page.evaluate(too_wide) == []


def test_the_review_is_exact_about_venues_and_warns_of_what_the_kill_misses(exchange, console):
    define(exchange, "DESK", "ABCD", "ABCE")
    alpha = console("alpha")
    expect(alpha.field("Venue")).to_have_value("ISE")
    order = {"venue": "GEMX", "identifier": "ABCE", "symbol": SERIES, "side": "buy", "quantity": 1}
    exchange.api("POST", "/api/ticket/orders", {**order, "price": "1.00"}, "alpha")
    expect(alpha.field("Venue")).to_have_value("GEMX")

    alpha.fill({"Venue": "ISE"})
    alpha.press("Review kill")
    review, missed = alpha.page.get_by_role("dialog"), "Not covered by this kill: 1 order of ABCE on GEMX."
    expect(review).to_contain_text("of ABCD on ISE and GEMX, and of ABCE on ISE, and blocks")
    expect(review).to_contain_text(missed)
    alpha.press("Kill orders and quotes")
    expect(alpha.dialog("Kill processed")).to_contain_text(missed)


def test_the_result_says_what_went_though_the_group_changed_after_the_review(exchange, console):
    define(exchange, "DESK", "ABCD")
    alpha = console("alpha")
    alpha.fill({"Identifier or group": "Group DESK", "Venue": "ISE"})
    alpha.press("Review kill")
    expect(alpha.page.get_by_role("dialog")).to_contain_text("of ABCD on")

    define(exchange, "DESK", "ABCE")
    alpha.press("Kill orders and quotes")

    expect(alpha.dialog("Kill processed")).to_contain_text("blocked new orders and quotes of ABCE on ISE.")


def test_a_kill_that_gets_no_answer_says_so(console):
    maker = console("maker1")
    maker.page.route("**/api/kill-switch", lambda route: route.abort())
    maker.fill({"Identifier or group": "123A"})
    maker.press("Review kill")
    maker.press("Kill orders and quotes")

    expect(maker.dialog("The kill is not confirmed")).to_contain_text("It may or may not have acted")


def test_a_member_defines_and_deletes_a_group_and_no_other_target_takes_its_place(exchange, console):
    maker = console("maker1")
    maker.fill({"Group name": "NIGHT"})
    maker.press("Save group")
    expect_said(maker.page, "Tick at least one identifier.")

    maker.tick("123A")
    maker.tick("123C")
    maker.press("Save group")
    expect_rows(maker.panel("Groups"), ["ALL123 123A 123B 123C configured", "NIGHT 123A 123C Delete"])

    maker.fill({"Identifier or group": "Group NIGHT"})
    maker.press("Delete NIGHT")
    expect_rows(maker.panel("Groups"), [re.compile("ALL123")])
    expect(maker.field("Identifier or group")).to_have_value("")
    assert [group["name"] for group in exchange.api("GET", "/api/groups", user="maker1")] == ["ALL123"]


def test_staff_kill_for_a_member_and_no_target_is_assumed(exchange, console):
    staff = console("staff", "kill")
    expect(staff.panel("Identifiers")).to_contain_text("WXYZ (BRAVO)")
    expect(staff.field("Identifier or group")).to_have_value("")

    staff.fill({"Identifier or group": "WXYZ (BRAVO)", "Venue": "GEMX"})
    staff.tick("Orders")
    staff.press("Review kill")
    staff.press("Kill orders")

    expect(staff.dialog("Kill processed")).to_be_visible()
    assert blocks(exchange) == {("WXYZ", "GEMX", "orders")}


def test_a_clearing_member_turns_notices_on_and_off(exchange, console):
    clearer, target = console("clear2"), {"venue": "ISE", "identifier": "WXYZ"}
    switch = clearer.page.get_by_role("switch", name="each kill and re-entry of BRAVO and MAKER2")

    switch.check()
    expect_said(clearer.page, "Turned notices on.")
    exchange.api("POST", "/api/kill-switch", {**target, "interest": "orders"}, "bravo")
    expect_rows(clearer.panel("Notices"), [re.compile(r"kill\s+BRAVO\s+WXYZ\s+ISE\s+orders")])

    switch.uncheck()
    expect_said(clearer.page, "Turned notices off.")
    exchange.api("POST", "/api/re-entry", target)
    assert [notice["kind"] for notice in exchange.api("GET", "/api/notices", user="clear2")] == ["kill"]
