from playwright.sync_api import expect

from tests.support.browser import expect_said, rows


def test_staff_correct_and_bust_a_trade_and_its_member_sees_only_its_own_side(exchange, console):
    buyer, seller = exchange.fix("CLIENT3").logon(), exchange.fix().logon()
    buyer.buy("A", 100, "10")
    buyer.expect("150=0")
    seller.sell("B", 100, "10")
    buyer.expect("150=F")
    staff = console("staff", "trades")

    staff.press("Correct trade 1")
    staff.fill({"Price": "10.00001", "Size": "60"})
    staff.press("Correct")
    expect_said(staff.dialog("Correct this trade"), "at most 4 decimals")
    staff.fill({"Price": "10.05"})
    staff.press("Correct")
    expect_said(staff.page, "Trade 1, 100 at 10.00 of AAPL, is now 60 at 10.05.")
    buyer.expect("150=G|32=60|31=10.05")

    staff.press("Bust trade 1")
    staff.press("Bust")
    buyer.expect("150=H")
    expect(rows(staff.panel("Trades"))).to_contain_text(["busted was 100 at 10.00"])
    expect(staff.panel("Trades").get_by_role("button")).to_have_count(0)

    own = rows(console("client3", "trades").panel("Your trades"))
    expect(own).to_contain_text(["CLTC"])
    expect(own).not_to_contain_text(["CLTA"])
