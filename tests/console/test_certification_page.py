import pytest
from jsonschema import Draft202012Validator
from playwright.sync_api import expect

from tests.support.browser import rows
from tests.support.certifying import Certify
from tests.support.process import Exchange


class Certifying(Certify, Exchange):
    """A real run that waits for CLIENT1, with an exchange's clients and calls."""

    def __init__(self, folder):
        self._wires = []
        super().__init__(folder, "sim-fix", "CLIENT1")


@pytest.fixture(scope="module")
def certifying(tmp_path_factory):
    with Certifying(tmp_path_factory.mktemp("certifying")) as running:
        yield running
        running.hang_up()


def test_staff_and_the_member_under_test_follow_a_run_and_no_one_else(certifying, console):
    member = console("client1", at=certifying)
    first_case = rows(member.panel("Cases")).first
    expect(member.panel("Certification").get_by_role("status")).to_contain_text("Next: ")
    expect(first_case).to_contain_text("running")
    before = member.panel("Certification").get_by_role("status").inner_text()

    certifying.fix().logon()

    expect(member.panel("Certification").get_by_role("status")).not_to_have_text(before)
    expect(rows(member.page).filter(has_text="passed").first).to_be_visible()
    assert certifying.api("GET", "/api/certification", user="client2") is None
    assert not certifying.api("GET", "/api/me", user="client2")["certification"]
    components = certifying.api("GET", "/api/openapi.json")["components"]
    schema = components["schemas"]["Certification"] | {"components": components}
    Draft202012Validator(schema).validate(certifying.api("GET", "/api/certification"))


def test_what_a_client_sent_stays_text(certifying, console):
    markup = "<img src=x onerror=alert(1)>"
    run = certifying.api("GET", "/api/certification")
    run["cases"][0] |= {"verdict": "failed", "cause": markup}
    run["cases"][0]["steps"][0]["seen"] = run["next"] = markup
    staff = console("staff", at=certifying)
    staff.page.route("**/api/certification", lambda route: route.fulfill(json=run))
    staff.press(run["cases"][0]["name"])

    expect(staff.page.get_by_text(markup)).to_have_count(3)
    expect(staff.page.locator("img")).to_have_count(0)
