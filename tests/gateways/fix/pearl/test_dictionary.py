"""`venuesim dictionary pearl`."""

import pytest

from gateways.fix.quickfix_xml import read_dictionary
from tests.support.pearl_spec import OPTIONAL, REQUIRED
from tests.support.process import run

REQUEST = {11, 55, 60}
AMENDABLE = {44, 126, 110, 111, 114, 5700, 18}
FIXED = {211, 76, 9479, 8020, 9478, 7947, 9303, 9400, 9110, 7928, 7699, 1, 9481, 9482, 9483, 9485}
TAGS = {
    "D": (REQUEST | {54, 38, 40, 59, 528}, AMENDABLE | FIXED),
    "F": (REQUEST, {41, 37, 38, 54}),
    "G": (REQUEST | {41, 54, 38}, AMENDABLE | {59, 40, 528}),
    **{kind: (tags, OPTIONAL[kind]) for kind, tags in REQUIRED.items()},
}


@pytest.fixture(scope="module")
def exported():
    return read_dictionary(run("dictionary", "pearl").stdout)


def test_it_has_the_dialects_messages_and_tags_and_no_others(exported):
    found = {
        kind.decode(): (set(body.required_tags()), set(body.tags()) - set(body.required_tags()))
        for kind, body in exported.messages.items()
        if kind.decode() not in set("012345A")
    }
    assert found == TAGS


def test_each_field_has_a_name_of_its_own(exported):
    names = [field.name for field in exported.fields.values()]
    assert sorted(names) == sorted(set(names))
