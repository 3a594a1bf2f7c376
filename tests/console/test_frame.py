"""What holds on every page: signing in, losing the server, markup as text, and no other host."""

import pytest
from playwright.sync_api import expect

from tests.support.browser import expect_said, rows

MARKUP = "<img src=x onerror=alert(1)>"
PAGES = {
    "staff": ["Operations", "Kill switch", "Books", "Connections", "Audit", "Trades", "Traffic"],
    "maker1": ["Kill switch", "Ticket", "Notices", "Books", "Connections", "Audit", "Trades", "Traffic"],
    "clear1": ["Notices", "Books"],
}


def expect_as_text(tab, place):
    expect(place).to_contain_text(MARKUP)
    expect(tab.page.locator("img")).to_have_count(0)


@pytest.mark.parametrize("user", PAGES)
def test_each_role_has_its_pages_by_number_and_none_loads_from_another_host(console, user):
    tab = console(user)
    expect(tab.page.get_by_role("navigation").get_by_role("link")).to_have_count(len(PAGES[user]))

    for number, title in enumerate(PAGES[user], 1):
        tab.page.keyboard.press(str(number))
        expect(tab.page).to_have_title(f"{title} · venuesim")
        expect(tab.page.locator("main :is(table, .empty)").first).to_be_visible()

    expect(tab.banner).to_be_hidden()
    assert {url.split("/")[2] for url in tab.requested} == {tab.origin.removeprefix("http://")}


def test_a_wrong_password_is_refused_and_a_sign_in_lasts_until_signing_out(console):
    tab = console(None)
    tab.sign_in("bravo", "guess")
    expect_said(tab.page, "wrong user or password")

    tab.sign_in("bravo")
    expect(tab.page.get_by_role("banner")).to_contain_text("bravo · BRAVO")
    tab.page.reload()
    tab.press("Sign out")
    expect(tab.field("Password")).to_be_visible()
    tab.page.reload()
    expect(tab.field("Password")).to_be_visible()


def test_a_tab_follows_a_sign_in_made_in_another(console):
    first = console(None)
    second = console("maker1", beside=first)

    first.sign_in("staff")

    expect(second.page.get_by_role("banner")).to_contain_text("staff · exchange")


def test_a_banner_says_that_the_server_is_lost_and_after_a_restart_the_user_signs_in_again(
    start_exchange, console
):
    own = start_exchange()
    own.api("POST", "/api/kill-switch", {"venue": "ISE", "identifier": "123A", "interest": "quotes"})
    maker = console("maker1", at=own)
    expect(maker.page.get_by_text("quotes blocked")).to_have_count(2)

    own.kill()
    expect(maker.banner).to_contain_text("No answer from the exchange. What you see is out of date.")
    maker.press("Review kill")
    expect_said(maker.page, "No answer from the exchange.")

    own.start()
    expect(maker.page.get_by_text("You were signed out.")).to_be_visible()
    expect(maker.banner).to_be_hidden()
    maker.sign_in("maker1")
    expect(maker.page.get_by_text("quotes blocked")).to_have_count(2)


def test_the_banner_stays_while_any_part_of_the_page_is_stale_and_goes_by_itself(console):
    maker = console("maker1")
    maker.page.route(
        "**/api/identifiers", lambda route: route.fulfill(status=503, json={"error": "too busy"})
    )
    expect(maker.banner).to_contain_text("too busy")
    maker.polled("/api/clock")
    assert maker.banner.is_visible()

    maker.page.unroute("**/api/identifiers")
    expect(maker.banner).to_be_hidden()


def test_markup_from_a_client_shows_as_text(exchange, console):
    stranger = exchange.fix(MARKUP)
    stranger.send("A", "98=0|108=30")
    stranger.read()
    client = exchange.fix().logon()
    client.buy(MARKUP, 100, "10.00")
    client.drain()
    client.send("5", f"58={MARKUP}")
    client.expect("35=5")
    staff = console("staff", "connections")

    expect_as_text(staff, staff.panel("Failed logons"))
    staff.press("CLIENT1 on sim-fix")
    messages = rows(staff.panel("Messages of CLIENT1 on sim-fix"))
    expect_as_text(staff, messages.filter(has_text="Logout").filter(has_text="→ in"))
    staff.press("NewOrderSingle")
    expect_as_text(staff, staff.dialog("NewOrderSingle"))
    staff.press("Close")
    staff.press(MARKUP)
    expect_as_text(staff, rows(staff.dialog(f"Order {MARKUP} of CLIENT1 on sim-fix")).first)


def test_markup_in_a_groups_name_shows_as_text(console):
    alpha = console("alpha")
    alpha.fill({"Group name": MARKUP})
    alpha.tick("ABCE")
    alpha.press("Save group")
    expect_as_text(alpha, rows(alpha.panel("Groups")))

    alpha.fill({"Identifier or group": f"Group {MARKUP}"})
    alpha.press("Review kill")
    expect_as_text(alpha, alpha.page.get_by_role("dialog"))
    alpha.press("Kill orders and quotes")
    expect(alpha.dialog("Kill processed")).to_be_visible()
    alpha.press("Close")
    alpha.go("Notices")
    expect_as_text(alpha, alpha.panel("Notices"))


def test_an_audit_record_that_has_lost_its_list_says_so(exchange, console):
    client = exchange.fix().logon()
    client.buy("GONE", 100, "10.00")
    client.drain()
    exchange.api("POST", "/api/kill-switch", {"venue": "SIM", "identifier": "CLTA", "interest": "orders"})
    tab = console("client1", "audit")
    # The server drops a list only after very many later cancels.
    tab.page.route("**/api/audit/*", lambda route: route.fulfill(json={"cancelled": None}))

    tab.press("What went")

    expect(tab.dialog("Cancelled for CLTA on SIM")).to_contain_text("The list is no longer kept.")
