"""An order picks its outcome by its symbol or quantity, and a day begins with its configured faults."""

import pytest

from gateways.faults import arming, cues
from gateways.faults.kinds import Reject
from tests.support.ouch_client import TEN

FIX = "sim-fix/CLIENT1"
RULES = [
    {"symbol": "FILL", "outcome": "fill"},
    {"quantity": 101, "outcome": "fill"},
    {"quantity": 102, "outcome": "fill-in-pieces", "pieces": 4},
    {"quantity": 103, "outcome": "partial-fill"},
    {"quantity": 104, "outcome": "reject", "text": "not today"},
    {"quantity": 105, "outcome": "cancel"},
    {"quantity": 106, "outcome": "no-answer"},
    {"quantity": 107, "outcome": "partial-fill", "filled": 7, "after_ms": 500},
    {"quantity": 108, "outcome": "reject", "after_ms": 500},
]


@pytest.fixture
def rig(make_rig):
    return make_rig({"outcomes": RULES})


def told(client):
    return [(each[11], each[39], int(each.get(32, 0))) for each in client.drain()]


def order(rig, client, *terms, **more):
    client.buy(*terms, **more)
    rig.settle()
    return told(client)


@pytest.mark.parametrize("more", ["", "59=3"])
@pytest.mark.parametrize(
    ("quantity", "news"),
    [
        (101, [("0", 0), ("2", 101)]),
        (102, [("0", 0), ("1", 26), ("1", 26), ("1", 25), ("2", 25)]),
        (104, [("8", 0)]),
        (105, [("0", 0), ("4", 0)]),
        (106, []),
    ],
)
def test_a_quantity_picks_the_outcome_whether_or_not_the_order_can_rest(rig, quantity, news, more):
    assert order(rig, rig.fix().logon(), "A", quantity, "10", more) == [("A", *each) for each in news]
    assert not any(blotter.live for blotter in rig.board.floor.blotters.values())


def test_the_rest_of_a_partial_fill_stays_open_unless_it_cannot_rest(rig):
    client = rig.fix().logon()

    assert order(rig, client, "A", 103, "10") == [("A", "0", 0), ("A", "1", 51)]
    assert order(rig, client, "B", 103, "11", "59=3") == [("B", "0", 0), ("B", "1", 51), ("B", "4", 0)]


def test_a_market_order_fills_at_the_prior_close_or_else_at_a_dollar(rig):
    client = rig.fix().logon()
    client.buy("A", 101)
    client.sell("B", 5, symbol="FILL")

    assert [(each[11], float(each[31])) for each in client.drain() if each[39] == "2"] == [
        ("A", 100),
        ("B", 1),
    ]


def test_the_house_never_trades_with_a_bystander(rig):
    bystander, client = rig.fix("CLIENT2").logon(), rig.fix().logon()
    order(rig, bystander, "X", 100, "10")

    assert order(rig, client, "A", 101, "10")[-1] == ("A", "2", 101)
    assert order(rig, client, "B", 101, "10", "59=3")[-1] == ("B", "4", 0)
    assert told(bystander) == []
    assert any("the house stays out" in note for note in rig.notes())


def test_what_waited_for_a_refused_order_is_gone_before_the_next(rig):
    client = rig.fix().logon()
    order(rig, client, "USED", 1, "1")
    terms = [("USED", 1, 101, "10", "59=3"), ("NEXT", 1, 100, "10", "59=3")]
    client.wire.send(b"".join(client.encode("D", client.order_text(*each)) for each in terms))

    assert told(client) == [("USED", "8", 0), ("NEXT", "0", 0), ("NEXT", "4", 0)]


def test_a_delayed_fill_follows_its_acknowledgement_and_spares_a_cancelled_order(rig):
    client = rig.fix().logon()
    client.buy("A", 107, "10")
    client.buy("B", 107, "10")
    client.cancel("B", "C", 1)
    rig.wait(0.4)
    assert told(client) == [("A", "0", 0), ("B", "0", 0), ("C", "4", 0)]

    rig.wait(0.2)
    assert told(client) == [("A", "1", 7)]


def test_beyond_the_limit_the_first_that_is_due_comes_early(rig, monkeypatch):
    monkeypatch.setattr(cues, "MAX_PENDING", 1)
    client = rig.fix().logon()
    order(rig, client, "A", 107, "10")

    assert order(rig, client, "B", 107, "10") == [("B", "0", 0), ("A", "1", 7)]


def test_a_delayed_reject_waits(rig):
    client = rig.fix().logon()
    for name in "AB":
        client.buy(name, 108, "10")
        rig.wait(0.4)
        assert not client.wire.has_data()
        rig.wait(0.2)
        client.expect(f"11={name}|39=8")


def test_a_delayed_outcome_does_not_strike_the_order_that_has_its_id_after_a_reset(rig):
    order(rig, rig.fix().logon(), "A", 107, "10")
    rig.board.submit(rig.board.reset)
    client = rig.fix().logon()
    order(rig, client, "A", 100, "10")
    rig.wait(1)

    assert told(client) == []


def test_a_restart_without_the_rules_replays_what_they_did(rig):
    client = rig.fix().logon()
    order(rig, client, "A", 103, "10")
    order(rig, client, "B", 102, "11", "59=3")
    rig.restart({})

    assert [(name, each.leaves) for name, each in rig.board.sessions[FIX].blotter.live.items()] == [("A", 52)]


def test_a_logins_own_rules_come_first_and_can_be_for_one_port(make_rig):
    own = [{"quantity": 101, "outcome": "reject", "port": "sim-ouch50"}]
    rig = make_rig({"outcomes": RULES, "logins.CLNT01.outcomes": own})
    ruled, other = rig.ouch().login(), rig.ouch("CLNT02").login()
    ruled.buy(1, 101, TEN)
    other.buy(1, 101, TEN)

    ruled.expect("J", ref=1)
    assert [other.read().kind for _ in range(2)] == ["A", "E"]
    assert rig.config.cues["sim-ouch42/CLNT01"] == rig.config.cues["sim-ouch50/CLNT02"]


def test_a_session_without_rules_has_nothing_in_its_way(make_rig):
    rig = make_rig({"logins.CLIENT1.outcomes": RULES})

    assert [name for name, each in rig.board.sessions.items() if each.faults is not None] == [FIX]
    assert order(rig, rig.fix("CLIENT2").logon(), "A", 101, "10") == [("A", "0", 0)]


def test_faults_and_outcomes_work_together(rig, arm):
    client = rig.fix().logon()
    arm(FIX, Reject())

    assert order(rig, client, "A", 101, "10") == [("A", "8", 0)]
    assert order(rig, client, "B", 101, "10")[-1] == ("B", "2", 101)


@pytest.mark.parametrize("again", ["next_day", "reset"])
def test_each_day_begins_with_the_configured_faults_and_no_others(make_rig, again):
    rig = make_rig({"logins.CLIENT1.faults": [{"fault": "reject"}, {"fault": "gap", "direction": "out"}]})
    for _ in range(2):
        client = rig.fix().logon()
        assert client.logon_reply[34] == "2"
        assert [order(rig, client, name, 100, "10")[0][1] for name in "AB"] == ["8", "0"]
        assert order(rig, rig.fix("CLIENT2").logon(), "A", 100, "9") == [("A", "0", 0)]
        rig.board.submit(lambda: arming.arm(rig.board.sessions["sim-fix/CLIENT2"], Reject()))
        rig.board.submit(getattr(rig.board, again))
        rig.settle()


def test_a_cancel_on_cue_is_the_supervisors_and_not_the_users(rig):
    client = rig.ouch().login()

    client.rest(1, quantity=105)

    client.expect("C", reason="S")
