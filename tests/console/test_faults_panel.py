from playwright.sync_api import expect

from tests.support.browser import expect_said, rows

FAULTS = "Faults of CLIENT1 on sim-fix"


def test_staff_arm_a_fault_see_it_strike_and_lift_it(exchange, console):
    client = exchange.fix().logon()
    staff = console("staff", "connections")
    faults = staff.panel(FAULTS)
    expect(faults).to_contain_text("None armed")

    staff.fill({"Fault": "reject", "How many": "3", "Reason": "<b>no</b>"})
    staff.press("Arm")
    expect(rows(staff.panel("Logins")).first).to_contain_text("connected fault")
    client.buy("A", 100, "10")
    client.expect("39=8", "<b>no</b>")
    expect(faults.locator("header")).to_contain_text("reject count=2 text=<b>no</b>")

    staff.press("Lift reject")
    expect(faults).to_contain_text("None armed")
    staff.fill({"Fault": "delay", "Milliseconds": "60001"})
    staff.press("Arm")
    expect_said(faults, "ms is 60001, and must be a whole number from 1 to 60,000")


def test_staff_start_a_storm_and_limit_a_rate(exchange, console):
    client = exchange.fix().logon()
    client.buy("A", 100, "10")
    client.expect("39=0")
    staff = console("staff", "connections")

    staff.fill({"Fault": "fill-storm", "How many": "2"})
    staff.press("Arm")
    client.expect("14=1")
    client.expect("14=2")
    staff.fill({"Fault": "rate-limit", "Beyond it": "disconnect"})
    staff.press("Arm")
    expect(staff.panel(FAULTS).locator("header")).to_contain_text("rate-limit per_s=10 answer=disconnect")


def test_a_filter_finds_a_session_whose_controls_fit_its_protocol(console):
    staff = console("staff", "connections")
    staff.page.get_by_label("Filter logins").fill("feed pearl-ITCH")
    expect(rows(staff.panel("Logins"))).to_have_count(1)

    staff.press("FEED01 on pearl-itch")
    titles = ["Delay what we send", "Cut the connection", "Go silent", "Drop reports", "Duplicate reports"]
    expect(staff.field("Fault").locator("option")).to_have_text([*titles, "Market data burst"])
    staff.fill({"Fault": "duplicate"})
    expect(staff.page.get_by_label("As PossResend")).to_have_count(0)


def test_a_member_has_no_faults_and_without_a_run_nobody_has_a_certification(exchange, console):
    exchange.fix().logon()
    member = console("client1", "connections")

    expect(member.panel("Messages of CLIENT1 on sim-fix")).to_be_visible()
    expect(member.panel(FAULTS)).to_have_count(0)
    expect(console("staff").page.get_by_role("link", name="Certification")).to_have_count(0)
