"""What is not offered, what is malformed, and what is neither but was made at random."""

import tempfile
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support import sqf_client as sqf
from tests.support.markets import self_trade_on
from tests.support.rig import Rig
from tests.support.sqf_market import (
    BACKUP,
    allow_re_entry,
    halt,
    kill,
    pick,
    resting,
    set_away_offer,
    set_phase,
)
from venuesim.journal_view import Filter, as_json, as_text, read_lines

QUOTE, OTHER = (1, 10, "1.00", "1.10", 10), (1, 5, "0.50", "0.60", 5)
BOTH_SIDES = ["123A buy 10 at 1.00", "123A sell 10 at 1.10"]


def complex_request(kind, tail):
    return sqf.head(kind, "123A", "COMPLEX") + tail


ADD_COMPLEX = complex_request("AC", b"AAPL".ljust(13) + b"\2" + bytes(18))
COMPLEX_BLOCK, DETAILED = (complex_request(kind, bytes(8) + b"\0\2" + bytes(68)) for kind in ("QD", "Qd"))
COMPLEX_SWEEP = complex_request("SX", bytes(24))
# Each request, and the type of the message that refuses it.
REQUESTS = [
    *((sqf.block(OTHER, kind=kind), reply) for kind, reply in (("QA", "QS"), ("QM", "QS"), ("Qm", "Qs"))),
    (sqf.block(OTHER, kind="Qa"), "Qs"),
    (sqf.purge(), "Pr"),
    (sqf.re_enter(), "RR"),
    (sqf.sweep(1, "B", 1, "1.00"), "SR"),
    (sqf.subscribe(""), "Ab"),
    (sqf.limits(), "Ae"),
    (sqf.active_qp("AG"), "Ag"),
    (sqf.active_qp("RG"), "Rg"),
    (ADD_COMPLEX, "Ac"),
    (COMPLEX_BLOCK, "QS"),
    (DETAILED, "Qs"),
    (COMPLEX_SWEEP, "SN"),
]
every_request = pytest.mark.parametrize(
    ("message", "reply"), REQUESTS, ids=[message[:2].decode() for message, _ in REQUESTS]
)


@pytest.mark.parametrize(
    ("message", "reply", "fields"),
    [
        (ADD_COMPLEX, "Ac", {"status": "C", "sequenced": False}),
        (COMPLEX_BLOCK, "QS", {"status": "B", "statuses": "BB", "valid": 0}),
        (DETAILED, "Qs", {"status": "B", "statuses": "BB", "valid": 0}),
        (COMPLEX_SWEEP, "SN", {"status": "B", "sequenced": True}),
        (sqf.active_qp("AG", "SPY", 7), "Ag", {"status": "C", "underlying": "SPY", "value": 7}),
        (sqf.active_qp("RG", "SPY", 7), "Rg", {"status": "C", "value": 7, "counter": 0, "sequenced": False}),
    ],
    ids=["AC", "QD", "Qd", "SX", "AG", "RG"],
)
def test_complex_instruments_and_active_qp_are_refused_as_not_offered(rig, maker, message, reply, fields):
    maker.send_raw(message)

    maker.expect(reply, badge="123A", **fields)
    assert "not offered" in rig.notes()[-1]


@every_request
def test_any_request_under_anothers_badge_gets_a(maker, message, reply):
    assert maker.ask(message[:2] + b"456A" + message[6:], reply).status == "A"


@every_request
def test_a_request_of_the_wrong_length_gets_y_and_changes_nothing(rig, maker, message, reply):
    maker.quote(*QUOTE)
    commands = rig.board.floor.sequence

    for wrong in (message + b" ", message[:-2], message[:14]):
        answer = maker.ask(wrong, reply)
        assert (answer.status, answer.raw[2:14], getattr(answer, "count", 0)) == ("Y", message[2:14], 0)
        assert f"with Y: it has {len(wrong)} bytes" in rig.notes()[-1]

    assert (rig.board.floor.sequence, resting(rig), maker.drain()) == (commands, BOTH_SIDES, [])


@pytest.mark.parametrize(("count", "quotes"), [(0, 0), (0, 1), (1, 2), (3, 2), (201, 201), (65_535, 1)])
def test_a_count_that_is_out_of_range_or_is_not_what_follows_gets_y_and_no_entries(rig, maker, count, quotes):
    reply = maker.block(*[QUOTE] * quotes, count=count)

    assert (pick([reply], "status count valid"), resting(rig)) == ([("Y", 0, 0)], [])


@pytest.mark.parametrize(
    ("message", "why"),
    [
        (b"", "no request of type b''"),
        (b"Q", "no request of type b'Q'"),
        (b"qa" + sqf.block(OTHER)[2:], "no request of type b'qa'"),
        (b"QS" + bytes(25), "no request of type b'QS'"),
        (b"AF" + bytes(25), "no request of type b'AF'"),
        (sqf.purge()[:13], "13 bytes, too few to answer"),
    ],
)
def test_what_cannot_be_answered_disconnects_and_what_follows_is_not_read(make_rig, message, why):
    rig = make_rig({"logins.123A01.purge_on_disconnect": False})
    maker = rig.sqf().login()
    maker.quote(*QUOTE)

    maker.send_raw(message)
    maker.send_raw(sqf.purge())

    assert (maker.read_to_end(), resting(rig)) == ([], BOTH_SIDES)
    assert why in rig.notes()[-1]


badges = st.sampled_from(["123A", "123B"])
instruments, sizes = st.sampled_from([1, 1, 1, 2, 5]), st.sampled_from([0, 1, 3, 60, 999_999, 2**32 - 1])
prices = st.sampled_from(["0.98", "0.99", "1.00", "1.01", "1.02", "0", "99999.95", "-214748.3648"])
classes = st.sampled_from(["AAPL", "SPY", "*"])
quotes = st.tuples(instruments, sizes, prices, prices, sizes, st.sampled_from("NRR"))
blocks = st.builds(
    lambda some, **terms: sqf.block(*some, **terms),
    st.lists(quotes, min_size=1, max_size=4),
    kind=st.sampled_from(["QA", "Qa", "QM", "Qm"]),
    badge=badges,
)
sweeps = st.builds(
    sqf.sweep,
    instruments,
    st.sampled_from("BS"),
    sizes,
    prices,
    st.integers(0, 2),
    st.sampled_from("AM"),
    badges,
)
requests = st.one_of(
    blocks,
    sweeps,
    st.builds(sqf.limits, volume=st.integers(1, 70), percentage=st.integers(1, 200), badge=badges),
    st.builds(sqf.purge, classes, badge=badges) | st.builds(sqf.re_enter, classes, badge=badges),
    st.sampled_from([message for message, _ in REQUESTS]),
)


@st.composite
def mutated(draw):
    message = draw(requests)
    at, new = draw(st.integers(0, len(message))), draw(st.binary(max_size=4))
    return message[:at] + new + message[at + draw(st.sampled_from([len(new), len(new), 0, 1, 999])) :]


def start_auction(mechanism):
    def start(rig):
        broker = rig.otto().login()
        broker.cross(f"X{broker.next_in}", mechanism, "B", 50, "1.00")
        broker.wire.close()

    return start


happenings = st.sampled_from(
    [
        *map(start_auction, "PH"),
        lambda rig: rig.wait(0.1),
        lambda rig: set_phase(rig, "pre-open"),
        lambda rig: set_phase(rig, "open"),
        lambda rig: set_away_offer(rig, 101),
        lambda rig: halt(rig, not rig.board.floor.venues["ISE"].books["AAPL350119C00100000"].halted),
        kill,
        allow_re_entry,
    ]
)
steps = st.tuples(st.booleans(), st.one_of(blocks, sweeps, requests, mutated(), mutated(), happenings))


@settings(max_examples=40)
@given(st.lists(steps, min_size=30, max_size=30), st.sampled_from([None, "decrement", "cancel-oldest"]))
def test_no_run_of_valid_and_mutated_messages_raises_or_replays_differently(run, self_trade):
    changes = {**BACKUP, "members.MAKER1.risk": {"purges": 2}, "logins.123A01.purge_on_disconnect": False}
    if self_trade:
        changes |= self_trade_on("ise-sqf", "123A01", self_trade) | {
            "logins.123A01.self_trade_level": "member"
        }
    with tempfile.TemporaryDirectory() as folder:
        rig = Rig(Path(folder), changes)
        clients = rig.sqf("123A01").login(), rig.sqf("123A02").login()
        for which, step in run:
            step(rig) if callable(step) else clients[which].send_raw(step)
            rig.settle()
            if clients[which].wire.ended:
                clients[which].connect().login()
        clients[1].wire.close()
        book, lines = resting(rig), read_lines(rig.board.day.journal.path, Filter())
        assert all(as_text(each) and as_json(each) for each in lines)

        rig.restart()

        assert resting(rig) == book
        assert clients[0].connect().login(1).drain()[0].event == "O"
