"""`venuesim dictionary cboe`."""

import pytest

from gateways.fix.quickfix_xml import read_dictionary
from tests.support.cboe_spec import CANCEL_REJECT, REPORTS
from tests.support.process import run

SERIES = {55, 200, 205, 201, 202}
TERMS = {44, 99, 77, 59, 126, 60, 18, 9303, 9479, 9400, 9350, 100, 110, 111, 8020, 7928, 7692, 7699}
LABELS = {440, 439, 1, 9324, 9732, 109, 1462, 9370, 7933, 22017}
DROP = {9617, 9688, 9689}
MESSAGES = {
    "D": {11, 167, 54, 38, 40, 47} | SERIES | TERMS | LABELS,
    "F": {11, 41, 37, 60, 38, 77, 54, 7700, 7695, 7698, 7699, 25017, 7933} | SERIES,
    "G": {11, 41, 37, 60, 38, 44, 40, 99, 111, 9619, 7933, 77, 54, 1, 18} | SERIES,
    "8": {9370, *DROP}.union(*(tags for report in REPORTS.values() for tags in report)),
    "9": set.union(*CANCEL_REJECT),
    "UCC": {20, 17, 19, 42, 60, 9620, 6655, 11, 37, 167, 54, 77, 31, 32, 9730, 439, 440, 9688, 9689} | SERIES,
}


@pytest.fixture(scope="module")
def exported():
    return read_dictionary(run("dictionary", "cboe").stdout)


def test_it_has_the_specifications_messages_and_their_tags(exported):
    assert exported.begin_string == b"FIX.4.2"
    assert {kind.decode() for kind in exported.messages} == {*"012345A", *MESSAGES}
    assert {kind: set(exported.messages[kind.encode()].tags()) for kind in MESSAGES} == MESSAGES


def test_no_two_fields_share_a_name(exported):
    assert len({field.name for field in exported.fields.values()}) == len(exported.fields)
