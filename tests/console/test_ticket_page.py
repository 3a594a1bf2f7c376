import re

from playwright.sync_api import expect

from tests.support.browser import expect_rows, expect_said, rows
from tests.support.ise_client import ise_fix

SERIES = "AAPL350119C00100000"


def open_ticket(console):
    alpha = console("alpha", "ticket")
    alpha.fill({"Venue": "ISE"})
    expect(alpha.field("Symbol")).to_have_value(SERIES)
    return alpha


def buy(tab, size, price):
    tab.fill({"Side": "buy", "Size": size, "Price": price})
    tab.press("Send order")


def test_an_order_trades_with_a_fix_client_and_the_rest_is_cancelled(exchange, console):
    seller = ise_fix(exchange, "WXYZ01")
    seller.rest("S1", 2, 4, "1.05")
    alpha = open_ticket(console)
    expect_rows(alpha.panel("Depth"), ["1.05 4 1"])

    buy(alpha, "10", "1.10")
    expect_said(alpha.page, "was accepted, and 4 filled at 1.05.")
    seller.expect("35=8|11=S1|39=2|32=4|31=1.05")

    seller.sell("S2", 2, "1.10")
    blotter = alpha.panel("Blotter")
    expect_rows(
        blotter, [re.compile(rf"ISE\s+{SERIES}\s+ABCD\s+buy\s+10\s+1.10\s+1.10\s+6\s+1.066667\s+open")]
    )

    blotter.get_by_role("button", name="Cancel").click()
    expect(rows(blotter)).to_contain_text("cancelled")
    assert exchange.book(SERIES, "ISE") == {"bids": [], "asks": []}


def test_a_refusal_gives_its_cause_and_a_second_click_sends_no_second_order(exchange, console):
    alpha = open_ticket(console)
    buy(alpha, "10", "3.01")
    expect_said(alpha.page, re.compile(r"3\.01.*0\.05"))

    buy(alpha, "10", "3.05")
    expect_said(alpha.page, "was accepted.")
    alpha.press("Send order")

    expect(alpha.field("Size")).to_be_focused()
    assert [level["displayed"] for level in exchange.book(SERIES, "ISE")["bids"]] == [10]


def test_the_port_kill_cancels_orders_from_every_port_and_blocks_the_ticket(exchange, console):
    client = ise_fix(exchange)
    client.rest("BYFIX", 1, 5, "0.90")
    alpha = open_ticket(console)
    buy(alpha, "10", "1.00")
    expect(rows(alpha.panel("Blotter"))).to_have_count(1)
    expect(rows(alpha.panel("Open orders from other ports"))).to_contain_text("BYFIX")

    alpha.press("Review port kill")
    expect_rows(alpha.dialog("Kill orders for ABCD?"), ["ABCD ISE 2 stay 0", "ABCD GEMX 0 stay 0"])
    alpha.press("Kill orders")
    expect(alpha.dialog("Kill processed")).to_contain_text("cancelled 2 orders and 0 quotes")
    client.expect("35=8|150=4|11=BYFIX", "KILLSWITCH")
    assert {record["port"] for record in exchange.api("GET", "/api/audit")} == {"ticket"}

    alpha.press("Close")
    buy(alpha, "10", "1.00")
    expect_said(alpha.panel("Order ticket"), "kill switch")
