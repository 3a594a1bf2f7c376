"""`venuesim dictionary ise`."""

import pytest

from gateways.fix import codec
from gateways.fix.quickfix_xml import read_dictionary
from gateways.fix.validation import validate
from tests.support.ise_spec import ON_DROP_PORTS, OPTIONAL, REQUIRED
from tests.support.process import run

SERIES = {55, 201, 202, 541}
CLEARING = {1, 58, 76, 79, 207, 439, 440}
ORDER = {11, 54, 38, 40, 60, 77, 204} | SERIES
TERMS = {44, 99, 59, 432, 18, 111, 1083, 8020, 9043, 9044} | CLEARING
INBOUND = {
    "D": (ORDER, TERMS | {847, 9203, 9373, 9370, 9379, 9210, 9211, 9204}),
    "F": ({11, 41, 60}, SERIES | {54, 38}),
    "G": (ORDER | {41}, TERMS | {37}),
    "s": (ORDER | {548, 9373, 44, 552}, CLEARING | {59, 18, 9043, 9044, 9204, 9379, 9811}),
    "UDA": ({1770, 1772, 1324, 1671, 1691, 1693}, set()),
}
MESSAGES = INBOUND | {kind: (REQUIRED[kind], OPTIONAL[kind]) for kind in REQUIRED}


@pytest.fixture(scope="module")
def exported():
    return read_dictionary(run("dictionary", "ise").stdout)


def test_it_has_the_editions_messages_and_no_others(exported):
    assert exported.begin_string == b"FIX.4.2"
    assert {kind.decode() for kind in exported.messages} == {*"012345A", *MESSAGES}


@pytest.mark.parametrize("kind", MESSAGES)
def test_each_message_has_the_editions_tags(exported, kind):
    body, (required, optional) = exported.messages[kind.encode()], MESSAGES[kind]
    assert set(body.required_tags()) == required
    assert set(body.tags()) == required | optional | (ON_DROP_PORTS if kind == "8" else set())


def test_no_two_fields_share_a_name(exported):
    assert len({field.name for field in exported.fields.values()}) == len(exported.fields)


def test_what_the_exchange_sends_passes_it(exported, rig, alpha):
    alpha.cross("X", "P", 1, 10, "1.00", "9043=2|9044=0.95")
    alpha.cancel("X-A", "F")
    alpha.buy("A", 10, "1.00", "204=7")
    alpha.buy("B", 10, "1.00", "55=")
    alpha.buy("C", 10, "1.00", "54=9")
    rig.wait(0.1)
    alpha.kill("WXYZ")
    alpha.kill()

    messages = [alpha.logon_reply, *alpha.drain()]

    assert {each[35] for each in messages} == {"A", "3", *REQUIRED}
    for message in messages:
        validate(exported, codec.pairs(message.raw))
