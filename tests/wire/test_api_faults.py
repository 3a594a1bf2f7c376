"""Staff arm, list and lift faults."""

import pytest

from tests.support.process import wait_until

FIX = "/api/sessions/sim-fix/CLIENT1/faults"
ALL = ["delay", "disconnect", "silence", "throttle", "drop", "duplicate", "gap", "reject", "fill-in-pieces"]
STORMS, BURST = ["fill-storm", "cancel-storm"], "market-data-burst"
ALL += ["rate-limit", *STORMS, BURST]
FOR_ORDERS = ["reject", "fill-in-pieces", *STORMS]


def test_an_armed_fault_is_listed_with_what_is_left_of_it_and_strikes(exchange):
    client = exchange.fix().logon()
    exchange.api("POST", FIX, {"fault": "reject", "count": 2, "text": "not now"})
    client.buy("A", 100, "10")
    client.expect("11=A|39=8", "not now")

    left = {"fault": "reject", "count": 1, "symbol": None, "text": "not now"}
    assert exchange.api("GET", FIX)["armed"] == [left]
    assert exchange.api("GET", "/api/faults") == [{"port": "sim-fix", "login": "CLIENT1", **left}]


@pytest.mark.parametrize("fault", [{"fault": "delay", "ms": 60_000}, {"fault": "silence", "seconds": 600}])
def test_lifting_one_fault_frees_what_it_held_and_leaves_the_others(exchange, fault):
    client, throttle = exchange.fix().logon(), {"fault": "throttle", "per_s": 100}
    for each in (fault, throttle):
        exchange.api("POST", FIX, each)
    client.buy("A", 100, "10")
    wait_until(lambda: exchange.api("GET", "/api/orders"), "the order rests")

    assert exchange.api("DELETE", f"{FIX}?fault={fault['fault']}")["armed"] == [throttle]
    client.expect("11=A|39=0")
    assert exchange.api("DELETE", FIX)["armed"] == []


@pytest.mark.parametrize("ending", ["/api/next-day", "/api/reset"])
def test_staffs_faults_end_with_the_day_and_do_not_swallow_its_logout(exchange, ending):
    client = exchange.fix().logon()
    exchange.api("POST", FIX, {"fault": "silence", "seconds": 600})
    exchange.api("POST", ending)

    client.expect("35=5")
    assert exchange.api("GET", "/api/faults") == []


@pytest.mark.parametrize(
    ("session", "lacking", "gaps"),
    [
        ("sim-fix/CLIENT1", [BURST], ["out", "in"]),
        ("sim-ouch42/CLNT01", [BURST], ["in"]),
        ("ise-sqf/123A01", ["fill-in-pieces", BURST], ["in"]),
        ("edgx-boe-purge/ABCD01", [*FOR_ORDERS, BURST], ["in"]),
        ("sim-md/FEED42", FOR_ORDERS, ["out", "in"]),
        ("ise-drop/ABCDDC", ["throttle", "rate-limit", *FOR_ORDERS, BURST], ["out"]),
        ("sim-itch/FEED01", ["throttle", "rate-limit", "gap", *FOR_ORDERS], []),
    ],
)
def test_a_session_is_offered_only_what_its_protocol_can_have(exchange, session, lacking, gaps):
    offered = {
        each["fault"]: each for each in exchange.api("GET", f"/api/sessions/{session}/faults")["offered"]
    }

    assert set(offered) == set(ALL) - set(lacking)
    assert [way for each in offered.values() for way in each["directions"]] == gaps
    assert ("as_new" in offered["duplicate"]["keys"]) == ("out" in gaps)


@pytest.mark.parametrize(
    ("session", "body", "cause"),
    [
        ("sim-fix/CLIENT1", {}, "fault is missing, and must be one of delay, "),
        ("sim-fix/CLIENT1", {"fault": ["drop"]}, "fault is a list or a table, and must be one of"),
        ("sim-fix/CLIENT1", {"fault": "delay"}, "ms is missing, and must be a whole number from 1 to 60,000"),
        ("sim-fix/CLIENT1", {"fault": "drop", "count": True}, "count is true, and must be a whole number"),
        ("sim-fix/CLIENT1", {"fault": "drop", "ms": 5}, "drop has no key 'ms'; it takes count"),
        ("sim-fix/CLIENT1", {"fault": "silence", "seconds": float("nan")}, "seconds is NaN, and must be"),
        ("sim-fix/CLIENT1", {"fault": "gap", "direction": "up"}, 'must be "in" or "out"'),
        ("sim-fix/CLIENT1", {"fault": "reject", "text": "a\x01b"}, "printable ASCII characters"),
        ("sim-fix/CLIENT1", {"fault": "disconnect"}, "no connection to cut"),
        ("sim-ouch50/CLNT01", {"fault": "gap", "direction": "out"}, "SoupBinTCP sends no numbers"),
        ("ise-drop/ABCDDC", {"fault": "reject"}, "drop copy takes no orders"),
        ("sim-fix/CLIENT1", {"fault": "delay", "ms": 1, "jitter_ms": 60_001}, "from 0 to 60,000"),
        ("sim-fix/CLIENT1", {"fault": "fill-storm", "per_s": 100_001, "count": 1}, "from 1 to 100,000"),
        ("sim-fix/CLIENT1", {"fault": "cancel-storm", "per_s": 1, "count": 10**7 + 1}, "to 10,000,000"),
        ("sim-fix/CLIENT1", {"fault": BURST, "per_s": 1, "count": 1}, "for ITCH and FIX market data ports"),
        ("sim-fix/CLIENT1", {"fault": "rate-limit", "per_s": 1, "answer": "no"}, '"pause" or "reject"'),
        ("edgx-boe/ABCD01", {"fault": "rate-limit", "per_s": 1}, "set the login's messages_per_s"),
        ("sim-md/FEED42", {"fault": "rate-limit", "per_s": 1, "answer": "reject"}, "has none to reject"),
        ("ticket/ALPHA", {"fault": "drop"}, "has no connection"),
    ],
)
def test_a_bad_fault_is_refused_with_its_cause(exchange, session, body, cause):
    status, answer = exchange.call("POST", f"/api/sessions/{session}/faults", body)

    assert (status, cause in answer["error"]) == (400, True), answer
    assert exchange.api("GET", "/api/faults") == []


def test_a_storm_runs_to_its_end_on_a_real_server(exchange):
    client = exchange.fix().logon()
    exchange.api("POST", FIX, {"fault": "fill-storm", "per_s": 5000, "count": 500})
    client.buy("A", 1000, "10")

    assert [client.read()[14] for _ in range(501)] == [str(filled) for filled in range(501)]
    assert exchange.api("GET", FIX)["armed"] == []


def test_lifting_an_unknown_kind_is_refused(exchange):
    status, answer = exchange.call("DELETE", f"{FIX}?fault=dealy")

    assert (status, answer["error"].partition(",")[0]) == (400, "fault is 'dealy'")
