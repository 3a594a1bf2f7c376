"""An exception in a turn stops the server for everyone, so no input may raise one."""

from functools import partial

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support.fix_samples import (
    EDITS,
    ORDER,
    REQUESTS,
    SESSION_MESSAGES,
    edited,
    framed,
    lax_dictionary,
    with_header,
)
from tests.support.fix_spec import dictionary_path

IGNORED = [1, 8, 18, 34, 35, 37, 44, 52, 59, 97, 110, 115, 448, 453, 5000]
DICTIONARIES = {
    "none": lambda folder, version: [],
    "lax": lambda folder, version: [lax_dictionary(folder, version)],
    "full": lambda folder, version: [dictionary_path(version)],
}

mutations = st.tuples(
    st.sampled_from(REQUESTS * 2 + SESSION_MESSAGES), EDITS, st.sampled_from([0] * 8 + [-1, 1])
)
noise = st.lists(
    st.binary(max_size=9)
    | st.sampled_from([b"8=FIX.4.2\x019=", b"5\x01", b"35=A\x01", b"\x0110=", b"\x0196="])
).map(b"".join)


def play(rig, login, logon_edits, inputs):
    """Then the same login starts afresh, and must be served."""
    client = rig.fix(login)
    session = rig.board.sessions[f"{'echo' if client.target == 'ISLD' else 'sim-fix'}/{login}"]
    header = partial(with_header, sender=login, target=client.target)
    logon = edited(header("35=A|98=0|108=30|141=Y", number=1), logon_edits)
    client.wire.send(framed(logon, client.version))
    rig.settle()
    for each in inputs:
        if session.conversation is None:
            client = rig.fix(login).logon("141=Y")
        if not isinstance(each, bytes):
            text, edits, skew = each
            each = framed(edited(header(text, number=session.next_in + skew), edits), client.version)
        client.wire.send(each)
        rig.settle()
    client.wire.send(framed(header("35=2|7=1|16=0", number=session.next_in), client.version))
    rig.wait(0.1)
    client.wire.close()
    rig.fix(login).logon("141=Y").logout()


@pytest.mark.parametrize("dictionary", DICTIONARIES)
@pytest.mark.parametrize(
    ("login", "version"), [("CLIENT1", "FIX.4.2"), ("CLIENT3", "FIX.4.4"), ("TW44", "FIX.4.4")]
)
def test_no_input_raises_out_of_a_turn(make_rig, tmp_path, login, version, dictionary):
    changes = {"logins.CLIENT3.ignored_tags": IGNORED} if dictionary == "lax" else {}
    rig = make_rig(changes, DICTIONARIES[dictionary](tmp_path, version))

    @settings(max_examples=40)
    @given(EDITS, st.lists(st.one_of(mutations, mutations, mutations, noise), min_size=4, max_size=12))
    def survives(logon_edits, inputs):
        play(rig, login, logon_edits, inputs)

    survives()
    rig.restart()
    assert rig.fix(login).logon("141=Y").drain() == []


@pytest.mark.parametrize(
    "value", ["0", "-1", ".5", "9" * 18, "9" * 30, "-" + "9" * 30, "9" * 5000, "\xb2", ""]
)
@pytest.mark.parametrize("tag", [38, 44, 110, 111])
def test_an_extreme_number_is_answered_once_and_the_day_still_replays(rig, tag, value):
    client = rig.fix().logon()
    fields = dict(each.split("=") for each in ORDER.split("|")) | {str(tag): value}
    client.send("D", "11=A|" + "|".join(map("=".join, fields.items())))

    assert [message[35] for message in client.drain()] in (["3"], ["8"])
    rig.restart()
    assert client.connect().logon().drain() == []


def test_what_looks_like_a_field_inside_a_dictionarys_own_data_is_not_read_from_a_logon(make_rig, tmp_path):
    client = make_rig(dictionaries=[lax_dictionary(tmp_path, "FIX.4.4")]).fix("CLIENT3")

    client.logon("5000=7|5001=x\x01789=y")

    assert 789 not in client.logon_reply
