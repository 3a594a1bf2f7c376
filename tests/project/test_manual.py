"""The manual's links lead somewhere, and its table of limits has the code's values and a test for each."""

import re
from importlib import import_module

import pytest

from tests.support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
ROWS = [line.strip("| ").split(" | ") for line in (ROOT / "docs/limits.md").read_text().splitlines()[7:]]
LIMITS = {row[0]: row for row in ROWS if not row[0].startswith("**")}

CONSTANTS = {
    "Connections, over all trading ports": "gateways.connection MAX_CONNECTIONS",
    "Time to log in": "gateways.conversation LOGIN_TIMEOUT_S",
    "Unnumbered messages and resends waiting": "gateways.outbox MAX_BYTES MAX_BACKLOGS",
    "Quantity": "exchange.rules.order_limits MAX_QUANTITY",
    "Contracts": "exchange.rules.option_terms MAX_CONTRACTS",
    "Open orders on a session": "exchange.handlers.order_entry MAX_OPEN_ORDERS",
    "Instruments on a venue": "exchange.venue MAX_INSTRUMENTS",
    "Held behind a gap": "gateways.fix.gap MAX_HELD_MESSAGES MAX_HELD_BYTES",
    "A QuickFIX dictionary": "gateways.fix.quickfix_xml MAX_MEMBERS",
    "Symbols on ITCH": "gateways.itch.directory MAX_STOCKS",
    "A request": "gateways.fix.market_data.limits MAX_ID_LENGTH MAX_SYMBOLS MAX_ROUTE_BYTES",
    "Orders, levels and instruments read to answer requests": (
        "gateways.fix.market_data.limits MAX_READS_PER_S"
    ),
    "Waiting for a throttle or a pause": "gateways.faults.saboteur MAX_WAITING_BYTES",
    "A storm": "gateways.faults.kinds MAX_STORM_PER_S MAX_STORM_COUNT",
    "Delayed outcomes waiting": "gateways.faults.cues MAX_PENDING",
    "Time to begin a request, or reading nothing of an answer": "gateways.web.connection PATIENCE_S",
    "Audit records": "exchange.audit MAX_RECORDS",
    "Audit records' lists of what was cancelled": "exchange.audit MAX_LISTED",
    "Books with a house market": "gateways.house.session MAX_BOOKS",
    "A suite": "venuesim.certification.loading MAX_FILE_BYTES MAX_INCLUDES MAX_CASES MAX_STEPS",
    "Unread reports": "venuesim.clients.blocking MAX_UNREAD",
}


def anchors(page):
    headings = re.findall(r"^#+ (.+)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", each.lower()).replace(" ", "-") for each in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_to_a_file_and_a_heading(page):
    for name, anchor in re.findall(r"\]\((?!http)([^)# ]*)#?([^) ]*)", page.read_text()):
        target = page.parent / name if name else page
        assert target.exists(), name
        assert not anchor or anchor in anchors(target), f"{name}#{anchor}"


def test_every_limit_names_a_test_that_exists():
    for what, *_, link in LIMITS.values():
        path, name = re.fullmatch(r'\[test\]\((\S+) "(\w+)"\)', link).groups()
        assert f"def {name}(" in (ROOT / "docs" / path).read_text(), what


@pytest.mark.parametrize("what", CONSTANTS)
def test_a_limit_that_its_test_lowers_has_the_manuals_value(what):
    module, *names = CONSTANTS[what].split()
    stated = re.findall(r"(\d+(?:,\d{3})*)( [KM]iB)?", LIMITS[what][1])
    values = {
        int(digits.replace(",", "")) << {"": 0, " KiB": 10, " MiB": 20}[unit] for digits, unit in stated
    }

    assert {getattr(import_module(module), name) for name in names} <= values
