"""A rate limit on cue, and a delay's jitter."""

import pytest

from gateways.faults import menu
from gateways.faults.kinds import Delay, RateLimit, Throttle
from tests.support import ouch_client, ouch_v42_client, sqf_client
from tests.support.boe_client import BUY, bid, boe
from tests.support.ise_client import ise_fix
from tests.support.ouch_client import TEN
from tests.support.pearl_client import pearl_fix
from tests.support.traders import soup_heard

FIX, OUCH = "sim-fix/CLIENT1", "sim-ouch50/CLNT01"
TOO_FAST = "more than this port's 2 requests in a second"


def test_beyond_the_limit_orders_and_replaces_are_rejected_and_cancels_work(rig, arm):
    client = rig.fix().logon()
    arm(FIX, RateLimit(2))
    for name in "ABC":
        client.buy(name, 100, "10")
    client.replace("A", "A2", 1, 200, "10")
    client.cancel("B", "B2", 1)

    client.expect("11=A|39=0")
    client.expect("11=B|39=0")
    client.expect("11=C|39=8", TOO_FAST)
    client.expect("35=9|11=A2|39=0", TOO_FAST)
    client.expect("11=B2|39=4")
    rig.wait(0.9)
    client.buy("D", 100, "10")
    client.expect("11=D|39=8", TOO_FAST)
    rig.wait(0.1)
    client.buy("C", 100, "10")
    client.buy("E", 100, "10")
    client.expect("11=C|39=8", "already been used")
    client.expect("11=E|39=0")


@pytest.mark.parametrize(("venue", "log_on"), [("ise", ise_fix), ("pearl", pearl_fix)])
def test_the_dialects_of_fix_reject(rig, arm, venue, log_on):
    client = log_on(rig)
    arm(f"{venue}-fix/ABCD01", RateLimit(2))
    for name in "AB":
        client.rest(name, 1, 100, "1.00")
    client.buy("C", 100, "1.00")

    client.expect("11=C|39=8", TOO_FAST)


def test_a_cross_is_rejected_too(rig, arm):
    client = rig.otto().login()
    arm("ise-otto/ABCD01", RateLimit(1))
    client.rest("A", price="0.50")
    client.cross("X")

    client.expect("j", cl_ord_id="X")


def test_nasdaqs_binary_ports_reject_with_their_codes_for_a_ports_rate(rig, arm):
    ouch, old, otto = rig.ouch().login(), ouch_v42_client.Ouch42Client(rig).login(), rig.otto().login()
    for session in OUCH, "sim-ouch42/CLNT01", "ise-otto/ABCD01":
        arm(session, RateLimit(1))
    ouch.rest(1)
    old.send_raw(ouch_v42_client.enter("A"))
    old.expect("A")
    otto.rest("A")

    ouch.buy(2, 100, TEN)
    old.send_raw(ouch_v42_client.enter("B"))
    otto.buy("B")
    ouch.expect("J", ref=2, reason=0x0029)
    old.expect("J", token="B", reason="x")
    otto.expect("j", cl_ord_id="B", code=117)

    ouch.send_raw(ouch_client.replace(1, 3, 200, TEN))
    old.send_raw(ouch_v42_client.replace("A", "C", 200))
    otto.replace("A", "C", 20)
    assert (ouch.read().kind, old.read().kind, otto.kinds()) == ("C", "C", "jc")


def test_quoting_ports_pause_unless_told_to_reject(rig, arm):
    def answers():
        return [each.status for each in map(sqf_client.decode, soup_heard(sqf)) if each.kind in ("QR", "QS")]

    sqf, bulk = rig.sqf().login(), boe(rig, "123A01", "edgx-boe-bulk").login()
    arm("ise-sqf/123A01", RateLimit(1))
    arm("edgx-boe-bulk/123A01", RateLimit(1, "reject"))
    for name in "PQ":
        sqf.send_raw(sqf_client.block((1, 10, "1.00", "1.10", 10), message_id=name))
        bulk.quote(name, bid("1.00", 1))

    bulk.expect("QuoteUpdateAcknowledgment", reason=" ")
    bulk.expect("QuoteUpdateAcknowledgment", reason="a")
    rig.wait(0.9)
    assert answers() == [" "]
    rig.wait(0.1)
    assert answers() == [" "]


def test_a_pause_beside_a_throttle_runs_at_the_lower_of_the_two(rig, arm):
    client = rig.fix().logon()
    arm(FIX, RateLimit(2, "pause"), Throttle(3))
    for name in "ABCDEFG":
        client.buy(name, 100, "10")
    counts = []
    for _ in range(4):
        rig.settle()
        counts.append(len(rig.board.sessions[FIX].blotter.live))
        rig.wait(1)

    assert counts == [2, 4, 6, 7]


def test_a_disconnect_says_why_and_to_log_in_again_does_not_renew_the_allowance(rig, arm):
    fix, ouch, cboe = rig.fix().logon(), rig.ouch().login(), boe(rig).login()
    for session in FIX, OUCH, "edgx-boe/ABCD01":
        arm(session, RateLimit(2, "disconnect"))
    for number in (1, 2, 3):
        fix.buy(f"O{number}", 100, "10")
        ouch.buy(number, 100, TEN)
        cboe.order(f"O{number}", BUY, 1, "1.00")

    assert [(each[35], each.get(58)) for each in iter(fix.read, None)][1:] == [("8", None), ("5", TOO_FAST)]
    assert [payload[:1] for _, payload in ouch.read_to_end()] == [b"A", b"A"]
    cboe.expect("OrderAcknowledgment")
    cboe.expect("OrderAcknowledgment")
    cboe.expect("Logout", Text=TOO_FAST)
    ouch.connect().login().buy(3, 100, TEN)
    assert ouch.read_to_end() == []
    rig.wait(1)
    ouch.connect().login().rest(3)


@pytest.mark.parametrize(
    ("protocol", "answers"),
    [
        ("ouch50", ["reject", "pause", "disconnect"]),
        ("sqf", ["pause", "reject", "disconnect"]),
        ("fix-cboe", ["pause", "disconnect"]),
        ("fix-md", ["pause", "disconnect"]),
    ],
)
def test_a_port_offers_its_usual_answer_first(protocol, answers):
    assert [each.answers for each in menu.offers(protocol) if each.fault == "rate-limit"] == [answers]


def waits_ms(rig, arm, client, names):
    """How long each order waits for its answer, one at a time."""
    arm(FIX, Delay(10, jitter_ms=20))
    found = []
    for name in names:
        client.buy(name, 100, "10")
        start_ns = rig.clock.ns
        while not client.wire.has_data():
            rig.wait(0.001, step_s=0.001)
        client.expect(f"11={name}")
        found.append((rig.clock.ns - start_ns) // 1_000_000)
    return found


def test_jitter_spreads_a_delay_and_the_seed_repeats_it(rig, arm):
    client = rig.fix().logon()
    waits = waits_ms(rig, arm, client, [f"A{number}" for number in range(40)])

    assert 10 <= min(waits) < 15 < 25 < max(waits) <= 30
    assert waits_ms(rig, arm, client, [f"B{number}" for number in range(40)]) == waits


def test_jitter_never_reorders(rig, arm):
    client = rig.ouch().login()
    arm(OUCH, Delay(1, jitter_ms=100))
    for number in range(1, 51):
        client.buy(number, 100, TEN)
        rig.wait(0.002, step_s=0.002)
    rig.wait(0.2)

    assert [client.read().ref for _ in range(50)] == list(range(1, 51))
