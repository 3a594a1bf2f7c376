import pytest

from tests.support.ouch_client import TEN, cancel, modify, replace


def aiq(strategy, more=None):
    return {29: strategy.encode()} | (more or {})


def meet(client, resting, incoming):
    """What follows when a sale of 100 meets the same login's bid for 500."""
    client.rest(1, "B", 500, options=resting)
    client.rest(2, "S", 100, options=incoming)
    return client.drain()


@pytest.mark.parametrize(
    ("strategy", "removed"),
    [
        *((letter, [(1, 100, "A"), (2, 100, "R")]) for letter in "DdE1RrS5"),
        *((letter, [(1, 500, "A")]) for letter in "OoP2"),
        *((letter, [(2, 100, "R")]) for letter in "WwX4"),
    ],
)
def test_a_strategy_says_what_is_removed(client, strategy, removed):
    reports = meet(client, aiq(strategy), aiq(strategy))

    assert [(each.ref, each.quantity, each.liquidity) for each in reports] == removed
    details = {(each.kind, each.reason, each.prevented, each.price, each.strategy) for each in reports}
    assert details == {("D", "Q", 100, TEN, strategy)}


@pytest.mark.parametrize("strategy", "YyZ0")
def test_without_details_the_report_is_a_plain_cancel(client, strategy):
    reports = meet(client, aiq(strategy), aiq(strategy))

    assert [(each.kind, each.ref, each.quantity, each.reason) for each in reports] == [
        ("C", 1, 100, "Q"),
        ("C", 2, 100, "Q"),
    ]


@pytest.mark.parametrize("resting", "RWD")
def test_the_incoming_orders_strategy_decides(client, resting):
    assert [(each.ref, each.quantity) for each in meet(client, aiq(resting), aiq("O"))] == [(1, 500)]


@pytest.mark.parametrize(
    ("resting", "incoming", "kind"),
    [
        ({}, {}, "E"),
        ({}, aiq("D"), "E"),
        (aiq("D"), aiq("N"), "E"),
        (aiq("D"), aiq("*"), "E"),
        (aiq("D", {30: b"G1"}), aiq("D"), "E"),
        (aiq("D", {30: b"G1"}), aiq("D", {30: b"G2"}), "E"),
        (aiq("D", {30: b"G1"}), aiq("D", {30: b"G1"}), "D"),
    ],
)
def test_both_orders_must_ask_and_be_in_one_group(client, resting, incoming, kind):
    assert [each.kind for each in meet(client, resting, incoming)] == [kind, kind]


@pytest.mark.parametrize(
    ("strategy", "login", "kind"),
    [
        ("W", "CLNT03", "E"),
        ("w", "CLNT03", "D"),
        ("w", "CLNT02", "E"),
        ("X", "CLNT02", "D"),
        ("4", "CLNT02", "D"),
        ("4", "CLNT03", "D"),
    ],
)
def test_a_strategy_says_how_far_one_party_reaches(family, strategy, login, kind):
    family.ouch().login().rest(1, "B", options=aiq(strategy))
    seller = family.ouch(login).login()

    seller.rest(1, "S", options=aiq(strategy))

    seller.expect(kind, quantity=100)


@pytest.mark.parametrize(
    ("setting", "incoming", "reports"),
    [
        ("cancel-newest", {}, [("D", 2, "W")]),
        ("cancel-oldest", aiq("*"), [("D", 1, "O")]),
        ("cancel-both", {}, [("D", 1, "*"), ("D", 2, "*")]),
        ("decrement", aiq("W"), [("D", 2, "W")]),
        ("decrement", aiq("N"), [("E", 1, None), ("E", 2, None)]),
    ],
)
def test_the_logins_setting_is_the_ports_default(make_rig, setting, incoming, reports):
    client = make_rig({"logins.CLNT01.self_trade": setting}).ouch().login()

    got = meet(client, {}, incoming)

    assert [(each.kind, each.ref, getattr(each, "strategy", None)) for each in got] == reports


def test_a_replace_counts_prevented_shares_in_its_total(client):
    meet(client, aiq("D"), aiq("D"))

    client.send_raw(replace(1, 3, 500, TEN))
    client.send_raw(replace(3, 4, 600, TEN))
    client.send_raw(replace(4, 5, 100, TEN))

    assert client.summary() == [("U", 3, 400), ("U", 4, 500), ("U", 5, 0)]


@pytest.mark.parametrize(
    ("message", "answer"),
    [(cancel(1, 300), ("C", 1, 100)), (modify(1, "B", 300), ("M", 1, 300))],
    ids=["cancel", "modify"],
)
def test_an_intended_size_caps_executions_and_prevented_shares_are_none(client, other, message, answer):
    meet(client, aiq("D"), aiq("D"))

    client.send_raw(message)
    other.sell(1, 1000, TEN)

    assert client.summary() == [answer, ("E", 1, 300)]
