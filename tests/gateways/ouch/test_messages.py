from datetime import datetime

import pytest

from gateways.nasdaq.eastern import since_midnight_ns
from gateways.ouch import messages
from tests.support.ouch_vectors import INBOUND, OPTIONS, OUTBOUND

VECTORS = [
    pytest.param(layouts, vector, id=name)
    for layouts, vectors in ((messages.INBOUND, INBOUND), (messages.OUTBOUND, OUTBOUND))
    for name, vector in vectors.items()
]


@pytest.mark.parametrize(("layouts", "vector"), VECTORS)
def test_a_message_decodes_to_its_fields(layouts, vector):
    assert messages.decode(layouts, vector.raw)[1:] == (vector.fields, vector.options)


@pytest.mark.parametrize(("layouts", "vector"), VECTORS)
def test_a_message_encodes_to_its_bytes(layouts, vector):
    assert messages.encode(layouts[vector.raw[:1]], vector.fields, vector.options) == vector.raw


@pytest.mark.parametrize(("layouts", "vector"), VECTORS)
def test_a_message_a_byte_short_or_long_is_malformed(layouts, vector):
    names = [messages.describe(layouts, raw).name for raw in (vector.raw[:-1], vector.raw + b"\0")]

    assert names == ["Malformed", "Malformed"]


@pytest.mark.parametrize(("digits", "name", "value"), OPTIONS, ids=[each[1] for each in OPTIONS])
def test_an_option_is_a_length_a_tag_and_a_value(digits, name, value):
    option = bytes.fromhex(digits)
    appendage = bytes([0, len(option)]) + option

    assert messages.read_appendage(appendage) == {name: value}
    assert messages.write_appendage({name: value}) == appendage


def test_every_message_and_option_has_a_vector():
    assert {each.raw[:1] for each in INBOUND.values()} == set(messages.INBOUND)
    assert {each.raw[:1] for each in OUTBOUND.values()} == set(messages.OUTBOUND)
    assert {bytes.fromhex(digits)[1] for digits, _, _ in OPTIONS} == set(messages.OPTIONS)


def test_text_too_long_for_its_field_is_not_cut_short():
    with pytest.raises(ValueError, match="Firm 'ABCDE' is longer than 4"):
        messages.encode(messages.DISABLE, {"UserRefNum": 1, "Firm": "ABCDE"})


def test_a_person_sees_prices_in_dollars():
    replace = INBOUND["replace"].raw[:-2] + bytes.fromhex("0006 0507ffffff9c")

    fields = dict(messages.describe(messages.INBOUND, replace).fields)

    assert (fields["Price"], fields["PegOffset"], fields["Quantity"]) == ("199999.99", "-0.01", "999999")


@pytest.mark.parametrize(
    ("utc", "hours"),
    [
        ("2026-01-15T14:30Z", 9.5),
        ("2026-07-15T13:30Z", 9.5),
        ("2026-07-15T03:00Z", 23),
        ("2026-07-15T04:00Z", 0),
        ("2026-03-08T13:30Z", 9.5),
        ("2026-11-01T14:30Z", 9.5),
    ],
)
def test_a_timestamp_is_the_wall_clock_in_new_york(utc, hours):
    time_ns = int(datetime.fromisoformat(utc).timestamp()) * 10**9 + 7

    assert since_midnight_ns(time_ns) == int(hours * 3600) * 10**9 + 7
