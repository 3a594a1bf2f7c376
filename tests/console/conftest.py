import pytest
from playwright.sync_api import expect

from tests.support.browser import DESK, Console, chromium


# Not for the session: async tests cannot run in this process while Playwright does.
@pytest.fixture(scope="module")
def browser():
    with chromium() as running:
        yield running


@pytest.fixture
def console(browser, exchange):
    """Opens a tab, with cookies of its own unless it is `beside` another. A fault in one fails the test."""
    opened = []

    def open_console(user, page_name="", at=exchange, size=DESK, beside=None):
        viewport = {"width": size[0], "height": size[1]}
        context = beside.page.context if beside else browser.new_context(viewport=viewport)
        opened.append(tab := Console(context, at, page_name))
        if user is not None:
            tab.sign_in(user)
            expect(tab.page.get_by_role("navigation")).to_be_visible()
        return tab

    yield open_console
    for context in browser.contexts:
        context.close()
    assert [fault for tab in opened for fault in tab.faults] == []
