import re

from playwright.sync_api import expect

from tests.support.browser import expect_said, rows
from tests.support.fix_market_data import feed, request
from tests.support.ise_client import ise_fix

MESSAGES = "Messages of CLIENT1 on sim-fix"


def column(place, number):
    return rows(place).locator(f"td:nth-child({number})")


def search(tab, text):
    tab.page.get_by_role("searchbox").fill(text)


def send_numbered(client, numbers):
    """Heartbeats, because they get no answer. A TestReqID keeps one from being hidden."""
    client.wire.send(b"".join(client.encode("0", f"112=N{number}") for number in numbers))
    client.drain()


def expect_numbered(tab, newest, oldest):
    wanted = [f"TestReqID N{number}" for number in range(newest, oldest - 1, -1)]
    expect(column(tab.panel(MESSAGES), 6)).to_have_text(wanted)


def test_a_search_finds_the_reason_for_a_reject(exchange, console):
    client = exchange.fix().logon()
    client.buy("FINE", 100, "10.00")
    client.buy("ODD", 100, "10.00001")
    client.drain()
    tab = console("client1", "connections")
    messages = tab.panel(MESSAGES)
    expect(messages).to_contain_text("FINE")

    tab.page.keyboard.press("/")
    tab.page.keyboard.type("clordid=odd")
    expect(column(messages, 4)).to_have_text(["ExecutionReport", "NewOrderSingle"])
    expect(rows(messages).first).to_contain_text("price 10.00001 has more than 4 decimals")

    tab.tick("Refusals only")
    expect(rows(messages)).to_have_count(1)
    tab.press("ExecutionReport")
    expect(rows(tab.dialog("ExecutionReport")).filter(has_text="OrdStatus")).to_contain_text("8 (Rejected)")
    tab.press("Close")

    search(tab, "no such thing")
    expect(messages).to_contain_text("Nothing matches today.")


def test_an_options_reject_shows_the_plain_reason_once_beside_the_venues_words(exchange, console):
    client = ise_fix(exchange)
    client.buy("ODD", 5, "3.01")
    client.expect("35=8|150=8")

    messages = rows(console("alpha", "connections").panel("Messages of ABCD01 on ise-fix"))

    explained = messages.filter(has_text="3.01 is not a multiple of the tick")
    expect(explained).to_have_text([re.compile("ExecutionReport.*INVALID LIMIT PRICE")])


def test_a_market_data_refresh_reads_as_its_entries(exchange, console):
    trader, watcher = exchange.fix().logon(), feed(exchange)
    watcher.send("V", request("A", "AAPL"))
    watcher.drain()
    trader.buy("A", 300, "10.25")
    watcher.expect("35=X")
    staff = console("staff", "connections")
    staff.press("FEED44 on sim-md")

    refreshes = rows(staff.panel("Messages of FEED44 on sim-md")).filter(has_text="Refresh")
    expect(refreshes.locator("td.contents")).to_have_text(["AAPL New Bid 300 @ 10.25", "AAPL no entries"])


def test_one_click_shows_an_orders_life_under_all_its_names(exchange, console):
    client = exchange.fix().logon()
    client.buy("FIRST", 100, "10.00")
    client.buy("OTHER", 100, "9.00")
    client.drain()
    client.replace("FIRST", "SECOND", 1, 200, "10.00")
    client.drain()
    client.cancel("SECOND", "THIRD", 1)
    client.drain()
    tab = console("client1", "connections")

    tab.press("SECOND")

    life = tab.dialog("Order SECOND of CLIENT1 on sim-fix")
    requests = "NewOrderSingle", "OrderCancelReplaceRequest", "OrderCancelRequest"
    expect(column(life, 4)).to_have_text([name for each in requests for name in (each, "ExecutionReport")])
    expect(life).not_to_contain_text("OTHER")


def test_failed_logons_show_with_their_causes_and_a_member_sees_only_its_own(exchange, console):
    stranger = exchange.fix("NOBODY")
    stranger.send("A", "98=0|108=30")
    stranger.read()
    exchange.fix().logon().logout()
    forgetful = exchange.fix()
    forgetful.send("A", "98=0|108=30")
    forgetful.expect("35=5")
    too_low, unknown = re.compile(r"too low.*3.*1"), re.compile("no login with SenderCompID 'NOBODY'")

    expect(column(console("staff", "connections").panel("Failed logons"), 5)).to_have_text([too_low, unknown])
    member = console("client1", "connections")
    expect(column(member.panel("Failed logons"), 5)).to_have_text([too_low])
    expect(column(member.panel("Logins"), 1)).to_have_text(["CLIENT1", "CLTADC"])


def test_the_tail_and_the_older_pages_join_with_no_gap_or_repeat(exchange, console):
    client = exchange.fix().logon()
    send_numbered(client, range(1, 4))
    tab = console("client1", "connections")
    search(tab, "TestReqID=N")
    expect_numbered(tab, 3, 1)

    send_numbered(client, range(4, 6))
    expect_numbered(tab, 5, 1)

    tab.tick("Pause")
    send_numbered(client, range(6, 151))
    tab.polled("/api/sessions")
    expect_numbered(tab, 5, 1)
    tab.tick("Pause", False)
    expect_numbered(tab, 150, 51)

    tab.page.get_by_role("button", name="Look further back").evaluate("it => { it.click(); it.click(); }")
    expect_numbered(tab, 150, 1)
    expect(tab.page.get_by_role("button", name="Look further back")).to_have_count(0)


def test_going_back_past_what_the_page_keeps_leaves_no_gap_once_it_is_live_again(exchange, console):
    client = exchange.fix().logon()
    send_numbered(client, range(1, 1101))
    tab = console("client1", "connections")
    search(tab, "TestReqID=N")
    expect_numbered(tab, 1100, 1001)
    for oldest in range(901, 0, -100):
        tab.page.locator(".more button").dispatch_event("click")
        expect(tab.page.locator(".messages td.contents").last).to_have_text(f"TestReqID N{oldest}")
    expect(tab.page.locator(".messages td.contents").first).to_have_text("TestReqID N1000")

    send_numbered(client, [1101])
    tab.page.locator("label", has_text="Pause").click()

    expect_numbered(tab, 1101, 1002)


def test_staff_disconnect_a_login_and_set_its_numbers(exchange, console):
    client = exchange.fix().logon()
    staff = console("staff", "connections")
    login = rows(staff.panel("Logins")).filter(has_text="CLIENT1")

    staff.press("Disconnect")
    client.expect_logout("staff ended the connection")
    expect(login).to_contain_text("offline")
    staff.press("Disconnect")
    expect_said(staff.page, "It was not connected.")

    staff.fill({"Next in": "40", "Next out": "70"})
    staff.press("Set numbers")
    expect(login).to_have_text("CLIENT1 sim-fix offline 40 70", use_inner_text=True)
    expect(staff.field("Next in")).to_have_value("")
    client.next_out = 40
    assert client.connect().logon().logon_reply[34] == "70"


def test_a_new_day_shows_its_own_messages_only(exchange, console):
    client = exchange.fix().logon()
    send_numbered(client, range(1, 20))
    tab = console("client1", "connections")
    expect(tab.panel(MESSAGES)).to_contain_text("N19")

    exchange.api("POST", "/api/next-day")
    send_numbered(exchange.fix().logon(), [500])

    expect(tab.panel(MESSAGES)).to_contain_text("N500")
    expect(tab.panel(MESSAGES)).not_to_contain_text("N19")
