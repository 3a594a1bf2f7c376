"""Mass cancels, purges, lockouts and risk resets, and the kill that no reset lifts."""

import pytest

from tests.support.cboe_client import PURGE_PORT, cboe_fix, connect_cboe_fix

ORDERS = {
    "AAPL": "",
    "GTC": "59=1|7699=7",
    "SPY": "55=SPY|7699=8",
    "IBM": "55=IBM|7699=9",
    "ABCE": "115=ABCE|7699=7",
}


@pytest.fixture
def rig(make_rig):
    return make_rig(PURGE_PORT)


@pytest.fixture
def alpha(rig):
    client = cboe_fix(rig)
    for name, more in ORDERS.items():
        client.rest(name, 1, 10, "1.00", more)
    return client


@pytest.fixture
def purger(rig):
    return cboe_fix(rig, port="fix-purge")


def rejects(client):
    """The letter that each kind of order is rejected with now."""
    for name, more in ORDERS.items():
        client.buy(name, 1, "0.05", f"{more}|11={name}.|59=3")
    return {each[11].rstrip("."): each[58][0] for each in client.drain() if each.get(150) == "8"}


@pytest.mark.parametrize(
    ("instruction", "more", "cancelled", "subreason"),
    [
        ("A", "", "AAPL GTC SPY IBM ABCE", "A"),
        ("A", "115=ABCE|41=AAPL|54=2|38=1|201=0", "AAPL GTC SPY IBM ABCE", "A"),
        ("F", "115=ABCE", "ABCE", "A"),
        ("AMNS", "55=AAPL", "AAPL GTC ABCE", "B"),
        ("AMNBP", "", "AAPL SPY IBM ABCE", "A"),
        ("AMNC", "", "", ""),
    ],
)
def test_a_mass_cancel_takes_what_its_filters_cover(rig, alpha, instruction, more, cancelled, subreason):
    other = cboe_fix(rig, "WXYZ01")
    other.rest("THEIRS", 1, 10, "1.00")
    alpha.mass_cancel(instruction, more)

    told = [(each[150], each[11], each.get(41), each[58][0], each[22058]) for each in alpha.drain()]

    assert told == [("4", name, None, "U", subreason) for name in cancelled.split()]
    assert other.drain() == []


@pytest.mark.parametrize(("style", "cancels"), [("S", 0), ("B", 5)])
def test_a_summary_follows_any_cancels(alpha, style, cancels):
    alpha.mass_cancel(f"A{style}")
    for _ in range(cancels):
        alpha.expect("150=4")
    alpha.expect("35=8|150=M|20=3|7695=P1|7696=5")
    alpha.cancel("AAPL", "LATE")
    alpha.expect("35=9|39=4|102=0")


def test_each_bad_mass_cancel_is_refused_and_cancels_nothing(alpha, purger):
    for client, instruction, more, groups, words in [
        (alpha, "X", "", (), "A: MassCancelInst (7700) character 1 'X' is not one of A, F"),
        (alpha, "AA", "", (), "character 2 'A' is not one of M, S, B"),
        (alpha, "ASX", "", (), "character 3"),
        (alpha, "ASNX", "", (), "character 4"),
        (alpha, "ASNBX", "", (), "character 5"),
        (alpha, "ASNBCC", "", (), "not 1 to 5 characters"),
        (alpha, "FS", "", (), "needs OnBehalfOfCompID (115)"),
        (alpha, "FS", "115=WXYZ", (), "'WXYZ' is not one of this login's"),
        (alpha, "ASL", "", (), "a lockout needs the filter F"),
        (alpha, "AS", "7695=", (), "MassCancelID (7695) is required"),
        (alpha, "AS", "7695=P ", (), "ends in a space"),
        (alpha, "AM", "7695=P1", (), "does not go with acknowledgement style M"),
        (alpha, "AS", "55=NONE", (), "Y: Symbol (55) 'NONE' is no underlying"),
        (alpha, "AS", "", (7,), "CustomGroupID (7699) is a filter of the purge port alone"),
        (alpha, "AS", "25017=1", (), "MatchingUnit (25017) is a filter of the purge port alone"),
        (purger, "AS", "55=AAPL", (7,), "does not go with Symbol (55)"),
        (purger, "AS", "55=AAPL|25017=1", (), "does not go with Symbol (55)"),
        (purger, "AS", "25017=4", (), "MatchingUnit (25017) 4 is not from 1 to 3"),
        (purger, "AS", "", range(1, 12), "CustomGroupIDCnt (7698) 11 is above 10"),
        (purger, "AS", "", (0,), "CustomGroupID (7699) 0"),
        (purger, "FSL", "115=ABCD|25017=1", (), "a lockout of a MatchingUnit (25017) is not offered"),
    ]:
        client.mass_cancel(instruction, more, groups)
        client.expect("35=9|39=8|434=1|102=2", words)
    alpha.mass_cancel("AS")
    alpha.expect("150=M|7696=5")


def test_a_refusal_names_the_mass_cancel(alpha):
    alpha.mass_cancel("XS")
    alpha.expect("35=9|11=MASS|7695=P1")


def test_a_purge_port_takes_nothing_else(purger):
    purger.buy("A", 10, "1.00")
    purger.expect("150=8", "A: a purge port takes only")
    purger.cancel("A", "B")
    purger.expect("35=9|102=2", "A: a purge port takes only")


@pytest.mark.parametrize(
    ("more", "groups", "cancelled", "subreason"),
    [
        ("11=", (), "AAPL GTC SPY IBM ABCE", "A"),
        ("", (7, 9), "GTC IBM ABCE", "C"),
        ("25017=2", (), "SPY", "B"),
    ],
)
def test_a_purge_reaches_the_firms_other_sessions(alpha, purger, more, groups, cancelled, subreason):
    purger.mass_cancel("AB", more, groups)
    purger.expect(f"150=M|7696={len(cancelled.split())}")
    assert [(each[11], each[22058]) for each in alpha.drain()] == [(n, subreason) for n in cancelled.split()]


def test_style_a_tells_each_order_port_by_matching_unit(alpha, purger):
    purger.mass_cancel("FAL", "115=ABCD")
    purger.expect("150=M|7695=P1|7696=4")
    for unit, count in [(1, 2), (2, 1), (3, 1)]:
        alpha.expect(f"35=8|150=P|7695=P1|7696={count}|25017={unit}|7697=Y|128=ABCD")
    purger.mass_cancel("AA", "55=AAPL")
    assert 128 not in alpha.expect("150=P|7696=1|25017=1|7697=N|55=AAPL")


def test_a_notice_waits_for_a_session_that_is_away_whoever_tries_its_login(rig, alpha, purger):
    alpha.logout()
    connect_cboe_fix(rig).send("A", "108=30|50=0002|57=PROD")
    purger.mass_cancel("AA", "55=SPY")
    purger.expect("150=M")
    notice = alpha.recover()[-1]
    assert [notice[tag] for tag in (150, 50, 57)] == ["P", "TEST", "0001"]


def test_style_i_answers_by_matching_unit_and_then_in_all(alpha, purger):
    purger.mass_cancel("AI")
    told = [(each.get(25017), each[7696]) for each in purger.drain()]
    assert told == [("1", "3"), ("2", "1"), ("3", "1"), (None, "5")]
    assert alpha.drain() == []


def test_a_unit_with_two_classes_sends_one_notice(make_rig):
    roots = ("AAPL", "SPY", "IBM", "MSFT")
    terms = {"expiry": "2035-01-19", "type": "call", "strike": "100", "ticks": "penny"}
    rig = make_rig(PURGE_PORT | {"venues.EDGX.instruments": [terms | {"underlying": root} for root in roots]})
    client, purger = cboe_fix(rig), cboe_fix(rig, port="fix-purge")
    for root in roots:
        client.rest(root, 1, 10, "1.00", f"55={root}")
    purger.mass_cancel("AA", "25017=1")
    assert [(each[150], each[7696]) for each in client.drain()] == [("P", "2")]


@pytest.mark.parametrize(
    ("more", "groups", "locked", "wrong", "right"),
    [
        ("", (), dict.fromkeys(("AAPL", "GTC", "SPY", "IBM"), "f"), "7692=ST", "7692=E"),
        ("55=AAPL", (), {"AAPL": "s", "GTC": "s"}, "7692=S|55=SPY", "7692=S"),
        ("55=AAPL", (), {"AAPL": "s", "GTC": "s"}, "7692=T|115=ABCE", "7692=T"),
        ("", (7,), {"GTC": "f"}, "7692=C|7699=8", "7692=C|7699=7"),
    ],
)
def test_a_lockout_lasts_until_its_own_reset(rig, alpha, purger, more, groups, locked, wrong, right):
    purger.mass_cancel("FSL", f"115=ABCD|{more}", groups)
    purger.expect("150=M")
    alpha.buy("WRONG", 1, "0.05", wrong)
    alpha.drain()
    rig.restart()
    assert rejects(alpha.connect().logon()) == locked

    alpha.rest("RESET", 1, 1, "0.05", right)

    assert rejects(alpha) == {}


def test_a_replace_is_locked_out_too_and_its_reject_has_no_code(alpha):
    alpha.mass_cancel("FSLBP", "115=ABCD")
    alpha.expect("150=M|7696=3")
    alpha.replace("GTC", "NEW", 10, "1.01")
    assert 102 not in alpha.expect("35=9|434=2", "f: ")


@pytest.mark.parametrize(("permitted", "answer"), [(False, "150=8"), (True, "150=0")])
def test_a_reset_of_the_firms_risk_needs_permission(make_rig, permitted, answer):
    client = cboe_fix(make_rig({"logins.ABCD01.may_reset_firm_risk": permitted}))
    client.mass_cancel("FML", "115=ABCD")
    client.buy("A", 10, "1.00", "7692=SFG")
    client.expect(answer, "" if permitted else "A: RiskReset (7692) 'SFG': F and G need may_reset_firm_risk")


def test_a_kill_cancels_orders_and_no_risk_reset_lifts_it(exchange):
    client = cboe_fix(exchange)
    client.rest("A", 1, 10, "1.00", "59=1")
    target = {"venue": "EDGX", "identifier": "ABCD"}

    exchange.api("POST", "/api/kill-switch", target | {"interest": "both"}, "alpha")

    client.expect("150=4|11=A|22058=E", "A: ")
    client.buy("B", 10, "1.00", "7692=STEC|7699=1")
    client.expect("150=8|22058=E", "A: ")
    exchange.api("POST", "/api/re-entry", target)
    client.rest("B", 1, 10, "1.00")
