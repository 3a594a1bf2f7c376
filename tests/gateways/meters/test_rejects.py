"""Every refusal is counted once, by its reason, whether the engine or a gateway made it."""

from collections import Counter
from random import Random

import pytest

from gateways.faults import arming
from gateways.faults.kinds import RateLimit, Throttle
from gateways.protocols import reading_of
from gateways.transcripts.transcript import Transcript
from tests.support import ouch_client, ouch_v42_client, sqf_client
from tests.support.all_traders import every_trader
from tests.support.boe_client import bid, boe, message
from tests.support.cboe_client import cboe_fix
from tests.support.ise_client import ise_fix
from tests.support.ouch_client import TEN
from tests.support.pearl_client import pearl_fix


@pytest.fixture
def rejects(traffic):
    def read(*session, **where):
        return {each["reason"]: each["count"] for each in traffic(*session, **where)["rejects_by_reason"]}

    return read


def test_standard_fix(rig, rejects, traffic):
    client = rig.fix().logon()
    client.buy("A", 100, "10")
    client.buy("A", 100, "10")
    client.cancel("NONE", "B", 1)
    client.cancel("A", "C", 1)
    client.cancel("A", "D", 1)
    client.send("D", "11=E")
    client.send("V", "262=R|263=0|264=1|267=1|269=0|146=1|55=no such")
    client.send("B", "148=NEWS|33=1|58=TEXT")
    client.wire.send(client.encode("0")[:-4] + b"999\x01")

    assert rejects() == {
        "duplicate": 1,
        "unknown-order": 1,
        "too-late": 1,
        "malformed": 2,
        "invalid": 1,
        "not-offered": 1,
    }
    assert traffic()["rejects"] == 7


@pytest.mark.parametrize(("connect", "port"), [(pearl_fix, "pearl"), (ise_fix, "ise"), (cboe_fix, "edgx")])
def test_each_dialect_of_fix(rig, rejects, connect, port):
    client = connect(rig)
    client.rest("A", 1, 100, "100.00" if port == "pearl" else "1.00")
    client.buy("A", 100, "1.00")
    client.buy("B", 100, "1.00001")
    client.cancel("NONE", "C")

    assert rejects(f"{port}-fix/ABCD01") == {"duplicate": 1, "price": 1, "unknown-order": 1}


def test_ouch(rig, rejects, traffic):
    client = rig.ouch().login()
    client.buy(1, 0, TEN)
    client.buy(1, 100, TEN)
    client.buy(2, 100, TEN, display="?")
    client.send_raw(ouch_client.replace(9, 3, 100, TEN))
    client.send_raw(b"?")

    assert rejects("sim-ouch50/CLNT01") == dict.fromkeys(
        ("quantity", "duplicate", "invalid", "unknown-order", "malformed"), 1
    )
    assert "Display '?'" in str(traffic("sim-ouch50/CLNT01")["rejects_by_reason"])


def test_ouch_42(rig, rejects):
    client = ouch_v42_client.Ouch42Client(rig).login()
    for request in (
        ouch_v42_client.enter("A", side="?"),
        ouch_v42_client.enter("A"),
        ouch_v42_client.replace("NONE", "B"),
    ):
        client.send_raw(request)

    assert rejects("sim-ouch42/CLNT01") == {"side": 1, "duplicate": 1, "unknown-order": 1}


def test_otto(rig, rejects):
    client = rig.otto().login()
    client.order("A", side="?")
    client.order("A")
    client.cancel("NONE")

    assert rejects("ise-otto/ABCD01") == {"side": 1, "duplicate": 1, "unknown-order": 1}


def test_sqf_counts_each_quote_that_is_refused_and_a_whole_block_once(rig, rejects):
    client = rig.sqf().login()
    good, unlisted = (1, 10, "1.00", "1.10", 10), (9999, 10, "1.00", "1.10", 10)
    client.send_raw(sqf_client.block(good, unlisted, unlisted))
    client.send_raw(sqf_client.block(good, good, badge="NONE"))

    assert rejects("ise-sqf/123A01") == {"symbol": 2, "invalid": 1}


def test_boe(rig, rejects):
    client, maker = boe(rig).login(), boe(rig, "123A01", "edgx-boe-bulk").login()
    client.cancel("NONE")
    client.send_raw(message(0xFE))
    maker.quote("Q", bid("1.00", 10), bid("1.00", 10, symbol="ZZZZZZ"))

    assert rejects("edgx-boe/ABCD01") == {"unknown-order": 1, "malformed": 1}
    assert rejects("edgx-boe-bulk/123A01") == {"symbol": 1}


def test_cboes_rate_limit_is_named_in_the_verdict(make_rig, traffic, rejects):
    rig = make_rig({"logins.ABCD01.messages_per_s": 5})
    client = boe(rig).login()
    for number in range(8):
        client.buy(f"N{number}", 1, "1.00")
    rig.wait(1)

    seen = traffic("edgx-boe/ABCD01", of=rig)

    assert rejects("edgx-boe/ABCD01", of=rig) == {"rate-limit": 3}
    assert (seen["throttled"], seen["limit"]) == (3, "rate-limit")
    assert "A rate limit held the client back for 1.0 of 1.0 s" in seen["verdict"]


def test_no_reject_that_random_clients_are_sent_goes_uncounted(rig):
    traders = every_trader(rig, Random(7))
    for _ in range(40):
        for trader in traders:
            trader.trade()
            trader.hear()

    on_wire, counted = Counter(), Counter()
    for name in (f"{each.port}/{each.login}" for each in traders):
        reading = reading_of(rig.board.sessions[name].port.protocol)
        lines = Transcript(rig.board.day, name, reading).newest_first()
        on_wire[name] = sum(line.kind == "out" and line.reason is not None for line in lines)
        counted[name] = rig.board.meters.logins[name].total.rejects

    assert on_wire.total() > 100
    assert on_wire - counted == Counter()


@pytest.mark.parametrize(
    ("fault", "met"),
    [(RateLimit(2), 3), (RateLimit(2, "pause"), 2), (RateLimit(2, "disconnect"), 1), (Throttle(1), 4)],
)
def test_a_limit_set_as_a_fault_is_named_in_the_verdict(rig, traffic, fault, met):
    client = rig.ouch().login()
    rig.board.submit(lambda: arming.arm(rig.board.sessions["sim-ouch50/CLNT01"], fault))
    for number in range(1, 6):
        client.buy(number, 100, TEN)
    rig.wait(6)

    seen = traffic("sim-ouch50/CLNT01")

    assert (seen["throttled"], seen["limit"]) == (met, "rate-limit")
