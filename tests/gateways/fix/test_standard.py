"""The built-in table, held to QuickFIX's dictionaries."""

import pytest

from gateways.fix.codec import DATA_AFTER
from gateways.fix.standard import DICTIONARIES, MEANINGS
from tests.support.fix_spec import spec

# Types that have one form on the wire.
ALIKE = {
    **dict.fromkeys(("SEQNUM", "LENGTH", "NUMINGROUP"), "INT"),
    **dict.fromkeys(("PRICE", "PRICEOFFSET"), "FLOAT"),
    **dict.fromkeys(("CURRENCY", "EXCHANGE", "MONTHYEAR", "MULTIPLEVALUESTRING"), "STRING"),
    "UTCDATE": "UTCDATEONLY",
}


@pytest.fixture(params=["FIX.4.2", "FIX.4.4"])
def version(request):
    return request.param


@pytest.fixture
def ours(version):
    return DICTIONARIES[version.encode()]


def form(kind):
    return ALIKE.get(kind, kind)


def test_every_tag_is_in_one_version_or_the_other_under_its_name(ours):
    both = spec("FIX.4.2"), spec("FIX.4.4")
    wrong = [
        str(field)
        for tag, field in ours.fields.items()
        if field.name not in {each.fields[tag].get("name") for each in both if tag in each.fields}
    ]

    assert wrong == []


def test_types_agree(ours, version):
    theirs = {tag: field.get("type") for tag, field in spec(version).fields.items()}
    differing = {
        tag: (field.kind, theirs[tag])
        for tag, field in ours.fields.items()
        if tag in theirs and form(field.kind) != form(theirs[tag])
    }

    # The desk refuses any SettlType but 0, in plainer words than a Reject has.
    assert differing == {63: ("STRING", "CHAR")}


def test_values_agree(ours, version):
    theirs = spec(version)
    listed = {tag: {value.decode() for value in field.meanings} for tag, field in ours.fields.items()}
    shared = [tag for tag in listed if listed[tag] and tag in theirs.fields]

    assert {
        tag: listed[tag] ^ theirs.values(tag) for tag in shared if listed[tag] != theirs.values(tag)
    } == {}
    assert {21, 40, 54, 59} < set(shared)


def test_message_types_agree(ours, version):
    assert {kind.decode() for kind in ours.messages} ^ set(spec(version).messages) == set()


def test_the_header_has_every_tag_of_the_version(ours, version):
    theirs = spec(version)

    assert {tag for tag, _, _ in theirs.members(theirs.header)} <= set(ours.header.tags())


def test_only_the_symbol_is_required_where_the_version_leaves_it_optional(ours, version):
    theirs = spec(version)
    stricter = {
        kind: set(body.required)
        - {tag for tag, needed, _ in theirs.members(theirs.messages[kind.decode()]) if needed}
        for kind, body in ours.messages.items()
        if body.required
    }

    assert {kind: tags for kind, tags in stricter.items() if tags - {55}} == {}


def test_every_data_field_is_known_with_its_length(version):
    names = {tag: field.get("name") for tag, field in spec(version).fields.items()}
    data = {tag for tag, field in spec(version).fields.items() if field.get("type") == "DATA"}

    assert {
        tag for length, tag in DATA_AFTER.items() if names.get(length, "-").startswith(names.get(tag, "?"))
    } == data


def test_only_values_that_exist_have_a_meaning():
    for tag, meanings in MEANINGS.items():
        assert {value.decode() for value in meanings} <= spec("FIX.4.2").values(tag) | spec("FIX.4.4").values(
            tag
        )


def test_every_tag_that_a_message_lists_is_defined(ours):
    parts = ours.header, ours.trailer, *ours.messages.values()

    assert {tag for part in parts for tag in part.tags()} <= ours.fields.keys()
