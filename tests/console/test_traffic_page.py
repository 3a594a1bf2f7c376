import re

from playwright.sync_api import expect

from tests.support.browser import expect_rows, rows

MARKUP = "<img src=x onerror=alert(1)>"


def test_a_member_watches_its_own_login_downloads_the_report_and_starts_again(exchange, console):
    exchange.fix("CLIENT2").logon()
    tab = console("client1", "traffic")
    expect(tab.panel("Logins")).to_contain_text("No login has had any traffic.")

    client = exchange.fix().logon()
    client.cancel(MARKUP, "A", 1)
    client.expect("35=9")

    detail = tab.panel("Traffic")
    expect_rows(tab.panel("Logins"), [re.compile(r"CLIENT1\s+sim-fix\s+\d+\s+\d+\s+1\s")])
    expect(detail).to_contain_text("busy while this login was active")
    expect(rows(detail)).to_contain_text([MARKUP])
    # The line reaches the top half of the plot, which is 120 high.
    line = detail.get_by_role("img", name="Rate").locator(".series-0")
    expect(line).to_have_attribute("d", re.compile(r"V[1-5]?\d\.\d"))

    with tab.page.expect_download() as download:
        tab.page.get_by_role("link", name="Report").click()
    assert "CLIENT1 on sim-fix" in download.value.path().read_text()

    tab.press("Clear")
    tab.press("Clear")
    expect(detail).to_contain_text("No rejects.")
