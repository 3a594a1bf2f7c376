import re

from playwright.sync_api import expect

from tests.support.boe_client import bid, boe
from tests.support.browser import expect_rows, expect_said, rows
from tests.support.control import SYMBOLS, series
from tests.support.pearl_client import pearl_fix

MARKET = "/api/venues/PEARL/instruments/AAPL/market"
SLIDING = "If it would lock or cross"


def expect_controls(tab, wanted):
    labels = tab.page.locator(".instructions > label:visible")
    expect(labels).to_have_text([re.compile(f"^{re.escape(each)}") for each in wanted.split("|")])


def test_the_ticket_shows_only_what_the_venue_honours_and_sends_nothing_else(exchange, console):
    alpha = console("alpha", "ticket")
    expect_controls(alpha, "Time in force|Minimum|Max Floor|Hidden|Post only")

    alpha.fill({"Venue": "PEARL", "Peg": "primary", "Peg offset": "-0.01", "Collar, $": "0.10"})
    pearl = f"Collar|Minimum|Max Floor|Peg|Peg offset|{SLIDING}|Route|Hidden|Post only|ISO|Idle when locked"
    expect_controls(alpha, f"Time in force|{pearl}")

    alpha.fill({"Venue": "BZX"})
    expect_controls(
        alpha, f"Time in force|Capacity|Stop price|Minimum|Max Floor|{SLIDING}|Route|Post only|ISO"
    )
    alpha.fill({"Venue": "EDGX"})
    expect(alpha.field("Symbol")).to_have_value(SYMBOLS[1])
    choices = ["Price Adjust, single", "Price Adjust, multiple", "Cancel back"]
    expect(alpha.field(SLIDING).locator("option")).to_have_text(choices)

    exchange.api("PUT", f"{series(venue='edgx')}/market", {"away_ask": "1.00"})
    alpha.fill({"Size": "10", "Price": "1.05", SLIDING: "adjust-repeatedly"})
    alpha.press("Send order")
    expect_said(alpha.page, "was accepted. It ranks at 0.99: ")
    exchange.api("PUT", f"{series(venue='edgx')}/market", {"away_ask": "1.03"})
    expect_rows(alpha.panel("Blotter"), [re.compile(r"10\s+1.05\s+1.02\s+0\s+open\s+held back .*1.03")])


def test_a_slid_reserve_order_shows_its_prices_from_the_ticket_and_from_fix(exchange, console):
    exchange.api("PUT", MARKET, {"away_bid": "100.10", "away_ask": "100.12"})
    pearl_fix(exchange).rest("BYFIX", 1, 500, "100.15", "111=200|9303=N")
    alpha = console("alpha", "ticket")

    alpha.fill({"Venue": "PEARL", "Size": "500", "Price": "100.15", "Max Floor": "200", "Collar, $": "0.50"})
    expect(alpha.field("Symbol")).to_have_value("AAPL")
    alpha.press("Send order")

    slid = r"100.15\s+100.12\s.*shows 200 at 100.11, reserve 300, collar "
    expect_rows(alpha.panel("Blotter"), [re.compile(slid + "100.50")])
    expect_rows(alpha.panel("Open orders from other ports"), [re.compile(slid + "103.00")])
    expect_rows(alpha.panel("Depth"), ["2 400 100.11"])


def test_staff_set_pearls_hours_and_its_short_sale_test(exchange, console):
    staff = console("staff")
    facts = staff.panel("Instrument").locator(".facts")
    staff.press("Early PEARL")
    expect(staff.page.get_by_role("button", name="Early EDGX")).to_have_count(0)

    staff.fill({"Venue": "PEARL"})
    expect(facts).to_contain_text("Reference 100.00 (prior close)")
    expect(facts.locator(".tag")).to_have_text("early")
    staff.fill({"Away bid": "99.90", "Short sale test": "true", "Away market, to a routed order": "fade"})
    staff.press("Save prices")
    staff.press("Late")

    expect(facts.locator(".tag")).to_have_text(["late", "short sale test"])
    expect(facts).to_contain_text("NBBO 99.90 / none")
    assert exchange.api("GET", MARKET)["away_behaviour"] == "fade"


def test_staff_see_an_adjusted_bulk_quote_and_a_lockout(exchange, console):
    exchange.api("PUT", f"{series(venue='edgx')}/market", {"away_ask": "1.00"})
    boe(exchange, "123A01", "edgx-boe-bulk").login().quote("Q1", bid("1.02", 10))
    staff = console("staff")
    expect(staff.panel("Locked out")).to_be_hidden()

    boe(exchange, port="edgx-boe-purge").login().purge("FML", ClearingFirm="ABCD", RiskRoot="SPY")
    expect_rows(staff.panel("Locked out"), ["ALPHA ABCD EDGX class SPY"])

    staff.go("Books")
    staff.fill({"Venue": "EDGX"})
    quotes = staff.panel("Orders and quotes")
    expect_rows(quotes, [re.compile(r"quote\s+123A01 on edgx-boe-bulk\s+123A\s+buy\s+10\s+1.02\s+0.99\s")])
    expect(rows(quotes).locator(".why")).to_contain_text("1.00")


def test_the_consoles_kill_cancels_a_cboe_order_and_quote_and_no_risk_reset_lifts_it(exchange, console):
    tab = console("maker2")
    maker = boe(exchange, "456A01", "edgx-boe-bulk").login()
    maker.quote("Q1", bid("1.00", 1))
    maker.expect("QuoteUpdateAcknowledgment", results="A")
    maker.buy("A", 1, "0.90", RoutingInst="P")
    maker.expect("OrderAcknowledgment")

    tab.fill({"Venue": "EDGX"})
    tab.tick("Both")
    tab.press("Review kill")
    tab.press("Kill orders and quotes")

    expect(tab.dialog("Kill processed")).to_contain_text("cancelled 1 order and 1 quote")
    maker.expect("QuoteCancelled", QuoteUpdateID="Q1")
    maker.expect("OrderCancelled", ClOrdID="A")
    maker.reset_risk("R", "ES", root="AAPL")
    maker.expect("ResetRiskAcknowledgment")
    maker.quote("Q2", bid("1.00", 1))
    maker.expect("QuoteUpdateAcknowledgment", reason="a")


def test_the_houses_book_moves_on_the_page(start_exchange, console):
    exchange = start_exchange("--liquidity", changes={"liquidity": {"rate": 10, "volatility": 200}})
    depth = console("staff", "books", at=exchange).panel("Depth")
    expect(rows(depth)).to_have_count(6)

    first = rows(depth).first.inner_text()

    expect(rows(depth).first).not_to_have_text(first, use_inner_text=True)
