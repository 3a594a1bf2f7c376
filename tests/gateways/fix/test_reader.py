from functools import cache

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gateways.fix import reader as reader_module
from gateways.fix.quickfix_xml import read_dictionary
from gateways.fix.reader import Reader
from gateways.fix.standard import DICTIONARIES
from tests.support.fix_samples import EDITS, ORDER, PARTIES, REQUESTS, edited, framed, with_header
from tests.support.fix_spec import dictionary_path

STANDARD = DICTIONARIES[b"FIX.4.4"]


@cache
def dictionaries(full):
    return [read_dictionary(dictionary_path("FIX.4.4").read_text()), STANDARD] if full else [STANDARD]


def verdict(reader, text):
    try:
        fields, fault = reader.read(framed(text, "FIX.4.4"))
    except ValueError:
        return "garbled"
    return fields, fault and (fault.reason, fault.tag, fault.text)


@pytest.mark.parametrize("full", [False, True])
@settings(max_examples=400)
@given(st.sampled_from(REQUESTS).map(with_header), EDITS, EDITS)
def test_a_learned_shape_gives_what_full_validation_gives(full, text, first, second):
    practised, fresh = Reader(dictionaries(full)), Reader(dictionaries(full))
    lesson = edited(text, first)
    verdict(practised, text)
    verdict(practised, lesson)

    assert verdict(practised, edited(lesson, second)) == verdict(fresh, edited(lesson, second))


def test_a_learned_shape_is_not_validated_again(monkeypatch):
    reader = Reader([STANDARD])
    verdict(reader, with_header(f"35=D|11=A|{ORDER}"))
    monkeypatch.delattr(reader_module, "validate")

    fields, fault = verdict(reader, with_header(f"35=D|11=B|{ORDER}"))

    assert (fields[11], fault) == (b"B", None)


@pytest.mark.parametrize("tag", [9, 10])
def test_a_framing_tag_in_the_body_is_refused_and_never_learned(tag):
    reader = Reader([STANDARD])
    verdict(reader, with_header(f"35=D|11=A|{ORDER}|5000=123"))

    faults = [verdict(reader, with_header(f"35=D|11=B|{ORDER}|{tag}=123"))[1] for _ in range(2)]

    assert [fault and fault[1] for fault in faults] == [tag, tag]


def test_a_client_that_never_repeats_a_shape_cannot_make_the_reader_grow():
    reader = Reader([STANDARD])
    for tag in range(5000, 5100):
        assert verdict(reader, with_header(f"35=D|11=A|{ORDER}|{tag}=x"))[1] is None

    assert len(reader._shapes) == 24


def test_a_tag_that_the_built_in_table_lacks_may_stand_in_the_header():
    assert verdict(Reader([STANDARD]), with_header(f"35=D|5001=x|50=DESK|11=A|{ORDER}"))[1] is None


@pytest.mark.parametrize(
    ("text", "reason", "tag"),
    [
        (f"35=D|11=A|{ORDER}|0=x", 0, 0),
        (f"35=D|{ORDER}", 1, 11),
        (f"35=D|11=A|{PARTIES}|{ORDER}|448=STRAY", 2, 448),
        (f"35=D|11=A|{ORDER}|523=STRAY", 2, 523),
        (f"35=D|11=|{ORDER}", 4, 11),
        (f"35=D|11=A|{ORDER}|59=9", 5, 59),
        (f"35=D|11=A|{ORDER}|110=ten", 6, 110),
        (f"35=D|11=A|{ORDER}|126=20261301-00:00:00", 6, 126),
        ("35=ZZ", 11, None),
        (f"35=D|11=A|{ORDER}|44=11", 13, 44),
        (f"35=D|11=A|{ORDER}|50=DESK", 14, 50),
        (f"35=D|11=A|453=1|447=D|448=X|{ORDER}", 15, 447),
        (f"35=D|11=A|453=2|448=X|{ORDER}", 16, 453),
    ],
)
def test_a_fault_names_its_reason_and_its_tag(text, reason, tag):
    assert verdict(Reader([STANDARD]), with_header(text))[1][:2] == (reason, tag)
