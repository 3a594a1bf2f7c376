"""The console in Chromium. Things are found as a user finds them: by role, label and text."""

import shutil
from contextlib import contextmanager

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support.process import PATIENCE_S

DESK, PHONE = (1400, 800), (360, 740)
_FLAGS = ("--disable-background-networking", "--disable-component-update", "--disable-gpu", "--disable-quic")

expect.set_options(timeout=PATIENCE_S * 1000)


@contextmanager
def chromium():
    """Playwright's own event loop counts as running until this ends, and no other can run meanwhile."""
    program = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if program is None:
        pytest.skip("needs Chromium on PATH; on Debian: apt-get install chromium")
    with (
        sync_playwright() as playwright,
        playwright.chromium.launch(executable_path=program, args=_FLAGS) as it,
    ):
        yield it


class Console:
    """One tab. `faults` gathers uncaught errors, alerts and whatever the content security policy stopped."""

    def __init__(self, context, exchange, page_name=""):
        self.page, self.origin = context.new_page(), f"http://127.0.0.1:{exchange.base}"
        self.faults, self.requested = [], []
        self.page.set_default_timeout(PATIENCE_S * 1000)
        self.page.on("pageerror", lambda error: self.faults.append(error.stack or error.message))
        self.page.on("dialog", lambda alert: (self.faults.append(alert.message), alert.dismiss()))
        self.page.on("console", self._note_violation)
        self.page.on("request", lambda request: self.requested.append(request.url))
        self.page.goto(f"{self.origin}/#{page_name}")

    def _note_violation(self, message):
        if "Content Security Policy" in message.text:
            self.faults.append(message.text)

    def sign_in(self, user, password="secret"):
        self.field("User").fill(user)
        self.field("Password").fill(password)
        self.page.keyboard.press("Enter")

    def go(self, title):
        self.page.get_by_role("link", name=title, exact=True).click()
        expect(self.page).to_have_title(f"{title} · venuesim")

    def panel(self, heading):
        return self.page.get_by_role("region", name=heading, exact=True)

    def dialog(self, title):
        return self.page.get_by_role("dialog", name=title, exact=True)

    def field(self, label):
        return self.page.locator(f"label:has(> span:text-is('{label}')) > :is(input, select)")

    def fill(self, values):
        for label, value in values.items():
            if self.field(label).evaluate("control => control.tagName") == "SELECT":
                self.field(label).select_option(value)
            else:
                self.field(label).fill(value)

    def tick(self, label, checked=True):
        self.page.get_by_label(label, exact=True).set_checked(checked)

    def press(self, name):
        """In the dialog, if one is open."""
        dialog = self.page.get_by_role("dialog")
        (dialog if dialog.count() else self.page).get_by_role("button", name=name, exact=True).first.click()

    def polled(self, route):
        """Wait until a whole poll of the route has passed, which it has when the next begins."""
        for _ in range(2):
            self.page.wait_for_event("request", lambda request: route in request.url)

    @property
    def banner(self):
        return self.page.get_by_role("alert")


def rows(place):
    return place.locator("tbody tr")


def expect_rows(place, wanted):
    """Each row is its cells' text, with spaces between them. A pattern may stand for one."""
    expect(rows(place)).to_have_text(wanted, use_inner_text=True)


def expect_said(place, text):
    expect(place.get_by_role("status").filter(has_text=text)).to_be_visible()
