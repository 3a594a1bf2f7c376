import re

from playwright.sync_api import expect

from tests.support.browser import expect_rows, expect_said, rows
from tests.support.ise_client import ise_fix

SERIES = "AAPL350119C00100000"
NO_PRICES = ("phase", "away_behaviour", "protected_bid", "protected_ask")


def market(symbol):
    return f"/api/venues/SIM/instruments/{symbol}/market"


def prices(exchange, symbol):
    answer = exchange.api("GET", market(symbol))
    return {key: value for key, value in answer.items() if value and key not in NO_PRICES}


def test_staff_halt_and_resume_a_symbol(exchange, console):
    client, staff = exchange.fix().logon(), console("staff")
    state = staff.panel("Instrument").locator(".facts .tag")
    expect(state).to_have_text("open")

    staff.press("Halt")
    expect(state).to_have_text("halted")
    client.buy("DURING", 100, "10.00")
    client.expect("35=8|39=8", "halted")

    staff.press("Resume")
    expect(state).to_have_text("open")
    client.buy("AFTER", 100, "10.00")
    client.expect("35=8|39=0")


def test_staff_open_a_venue_and_end_the_day(exchange, console):
    staff = console("staff")
    staff.press("Pre-open ISE")
    expect(rows(staff.panel("The day")).filter(has_text="ISE").locator(".tag")).to_have_text("pre-open")
    exchange.sqf().login().quote(1, 10, "1.00", "1.10", 10)
    buyer = ise_fix(exchange)
    buyer.rest("EARLY", 1, 4, "1.10")
    buyer.rest("DAY", 1, 4, "0.50")
    assert buyer.drain() == []

    staff.press("Open ISE")
    buyer.expect("35=8|11=EARLY|39=2|31=1.10")

    staff.press("End the day")
    expect(staff.dialog("End the day?")).to_be_visible()
    assert exchange.book(SERIES, "ISE")["bids"] != []
    staff.press("End the day")
    expect_said(staff.page, "Ended the day")
    assert exchange.book(SERIES, "ISE") == {"bids": [], "asks": []}


def test_the_price_form_follows_the_market_keeps_edits_and_saves_what_it_shows(exchange, console):
    exchange.api("PUT", market("AAPL"), {"away_bid": "99.90", "away_bid_size": 500, "last_sale": "99.00"})
    staff = console("staff")
    expect(staff.field("Bid size")).to_have_value("500")

    staff.fill({"Away bid": "99.95", "Last sale": "", "Lower band": "95", "Upper band": "90"})
    exchange.api("PUT", market("AAPL"), {"away_ask": "100.10", "last_sale": "98.00"})
    expect(staff.field("Away ask")).to_have_value("100.10")
    staff.press("Save prices")
    expect_said(staff.page, "95.00 is above")

    staff.fill({"Upper band": "105"})
    staff.press("Save prices")
    expect_said(staff.page, "Saved for AAPL on SIM.")
    expect(staff.field("Upper band")).to_have_value("105.00")
    assert prices(exchange, "AAPL") == {
        "away_bid": "99.95",
        "away_bid_size": 500,
        "away_ask": "100.10",
        "away_ask_size": 100,
        "prior_close": "100.00",
        "luld_lower": "95.00",
        "luld_upper": "105.00",
    }


def test_one_symbols_prices_are_never_saved_to_another(exchange, console):
    exchange.api("PUT", market("AAPL"), {"away_bid": "99.90"})
    staff = console("staff")
    expect(staff.field("Away bid")).to_have_value("99.90")
    staff.fill({"Lower band": "95"})
    # The new symbol's own prices never arrive.
    staff.page.route(
        "**/PENNY/market", lambda route: route.abort() if route.request.method == "GET" else route.fallback()
    )

    staff.fill({"Symbol": "PENNY", "Last sale": "1.01"})
    staff.press("Save prices")

    expect_said(staff.page, "Saved for PENNY on SIM.")
    assert prices(exchange, "PENNY") == {"last_sale": "1.01", "prior_close": "1.00"}


def test_books_follow_trading_and_only_staff_see_hidden_size(exchange, console):
    staff, member = console("staff", "books"), console("client2", "books")
    expect(member.panel("Depth")).to_contain_text("The book is empty.")

    client = exchange.fix().logon()
    client.buy("SHOWN", 200, "10.00")
    client.buy("BEHIND", 700, "10.00", "111=0")
    client.buy("HIDDEN", 700, "10.01", "111=0")
    exchange.fix("CLIENT2").logon().sell("TAKER", 100, "10.02")
    client.buy("LIFT", 100, "10.02")

    expect_rows(staff.panel("Depth"), ["1 700 0 10.01", "2 700 200 10.00"])
    expect_rows(member.panel("Depth"), ["1 200 10.00"])
    expect(member.panel("Depth")).not_to_contain_text("Hidden")
    expect_rows(member.panel("Trades"), [re.compile(r"\s10.02\s+100$")])
