"""An exception in a turn stops the server for everyone, so no client may cause one."""

import tempfile
from contextlib import contextmanager
from pathlib import Path

from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support.ouch_client import (
    MARKET,
    TEN,
    cancel,
    disable,
    enable,
    enter,
    mass_cancel,
    modify,
    replace,
)
from tests.support.ouch_vectors import OPTIONS
from tests.support.rig import Rig
from tests.support.soup_client import login_packet, packet
from venuesim.journal_view import Filter, as_json, as_text, read_lines

ANY_OPTION = [(raw[1], raw[2:]) for raw in (bytes.fromhex(digits) for digits, _, _ in OPTIONS)]
ON_OFFER = [(3, b"\0\0\0\x64"), (12, b"P"), (28, b"\1"), *((29, bytes([each])) for each in b"YDOWRN*")]


def requests(ref):
    """Valid often enough that orders rest, trade and are replaced."""
    earlier = st.integers(max(ref - 3, 0), ref)
    options = st.lists(st.sampled_from(ON_OFFER * 8 + ANY_OPTION), max_size=2).map(dict)
    size, side = st.sampled_from([0, 50, 100, 300, 999_999]), st.sampled_from("BBST")
    terms = {
        "quantity": size,
        "price": st.sampled_from([TEN, TEN, TEN + 1, MARKET]),
        "tif": st.sampled_from("0003"),
        "display": st.sampled_from("YN"),
        "options": options,
    }
    return st.one_of(
        st.builds(enter, st.just(ref), side, **terms),
        st.builds(enter, st.just(ref), side, **terms | {"tif": st.just("0"), "price": st.just(TEN)}),
        st.builds(replace, earlier, st.just(ref), **terms),
        st.builds(cancel, earlier, size),
        st.builds(modify, earlier, side, size, options),
        st.sampled_from([mass_cancel(ref), disable(ref), enable(ref), b"Q"]),
    )


@st.composite
def mutated(draw, originals):
    data = draw(originals)
    at = draw(st.integers(0, len(data)))
    new = draw(st.binary(max_size=8))
    return data[:at] + new + data[at + draw(st.sampled_from([len(new), len(new), 0, 100])) :]


@contextmanager
def surviving_rig():
    """Afterwards the journal must print and replay, and another client must be served."""
    with tempfile.TemporaryDirectory() as folder:
        rig = Rig(Path(folder))
        bystander = rig.ouch("CLNT02").login()
        bystander.rest(1, "S", 200)
        yield rig
        rig.settle()
        assert all(
            as_text(each) and as_json(each) for each in read_lines(rig.board.day.journal.path, Filter())
        )
        rig.restart()
        assert rig.ouch("CLNT02").login().next_ref() == 2


@settings(max_examples=60)
@given(st.tuples(*(requests(ref) | mutated(requests(ref)) for ref in range(1, 25))))
def test_no_run_of_valid_and_mutated_messages_raises(messages):
    with surviving_rig() as rig:
        client = rig.ouch().login()
        for message in messages:
            client.send_raw(message)
            rig.settle()
            if client.wire.ended:
                client.connect().login()


packets = st.builds(
    packet, st.sampled_from([b"L", b"U", b"R", b"O", b"+", b"S", b"A"]), st.binary(max_size=60)
)
chunks = st.binary() | packets | mutated(st.just(login_packet("CLNT01")))


@settings(max_examples=60)
@given(st.lists(st.tuples(st.booleans(), st.lists(chunks, max_size=3)), min_size=8, max_size=8))
def test_no_bytes_raise_before_or_after_a_login(connections):
    with surviving_rig() as rig:
        for logs_in, writes in connections:
            wire = rig.ouch().wire
            for data in [login_packet("CLNT01")] * logs_in + writes:
                wire.send(data)
                rig.settle()
            wire.close()
