"""The logon, the header, message types, and what becomes of tags that are missing or not listed."""

from datetime import UTC, date, datetime

import pytest

from tests.support.cboe_client import SERIES, cboe_fix, connect_cboe_fix
from tests.support.fix_samples import framed


def test_the_smallest_logon_and_order_are_accepted(make_rig):
    series = {"underlying": "AAPL", "expiry": date(2027, 1, 15), "type": "call", "strike": "200"}
    rig = make_rig({"venues.EDGX.instruments": [series | {"ticks": "penny"}]})
    rig.clock.ns = int(datetime(2026, 12, 21, 14, 30, 1, tzinfo=UTC).timestamp()) * 10**9
    rig.restart()
    client = connect_cboe_fix(rig)

    client.wire.send(framed("35=A|34=1|49=ABCD01|50=0001|52=20261221-14:30:00.000|56=EDGX|57=TEST|108=30"))
    client.wire.send(
        framed(
            "35=D|34=2|49=ABCD01|50=0001|52=20261221-14:30:01.000|56=EDGX|57=TEST|11=O1|167=OPT|55=AAPL"
            "|200=202701|205=15|201=1|202=200|54=1|38=10|40=2|44=1.25|47=C|77=O"
        )
    )

    client.expect("35=A|49=EDGX|50=TEST|56=ABCD01|57=0001|34=1|98=0|108=30")
    client.expect(
        "35=8|50=TEST|57=0001|20=0|150=0|39=0|11=O1|55=AAPL|200=202701|205=15|201=1|202=200|54=1|38=10"
        "|44=1.25|59=0|151=10|14=0|6=0|31=0|32=0|167=OPT|60=20261221-14:30:01.000"
    )


@pytest.mark.parametrize(
    ("sub_ids", "cause"),
    [
        ("50=", "SenderSubID (50) is '', not '0001'"),
        ("50=0002", "SenderSubID (50) is '0002', not '0001'"),
        ("57=", "TargetSubID (57) is ''"),
        ("57=CERT", "TargetSubID (57) is 'CERT', not 'TEST' or 'PROD'"),
    ],
)
def test_a_logon_needs_its_sub_ids(rig, sub_ids, cause):
    client = connect_cboe_fix(rig)
    client.send("A", f"108=30|{sub_ids}")
    answer = client.wire.recv().decode()
    assert "\x0135=5\x01" in answer
    assert cause in answer
    assert client.wire.recv() == b""


def test_a_login_can_have_another_sub_id_and_call_bzx_prod(make_rig):
    client = connect_cboe_fix(make_rig({"logins.ABCD01.sub_id": "0007"}), venue="bzx")
    client.sub_ids = "50=0007|57=PROD"
    report = client.logon().rest("A", 1, 10, "1.00")
    assert [report[tag] for tag in (49, 50, 56, 57)] == ["BATS", "PROD", "ABCD01", "0007"]


def test_a_request_needs_the_logons_sub_ids(alpha):
    alpha.buy("A", 10, "1.00", "57=PROD")
    alpha.expect("35=3|371=57|373=9", "the Logon's was 'TEST'")
    alpha.expect_logout("TargetSubID (57)")


def test_a_request_without_a_sub_id_gets_a_session_reject(alpha):
    alpha.send("D", "50=|" + alpha.order_text("A", 1, 10, "1.00"))
    assert b"\x01371=50\x01372=D\x01373=1\x01" in alpha.wire.recv()


def test_on_behalf_of_names_the_efid_and_comes_back(alpha):
    assert 128 not in alpha.rest("A", 1, 10, "1.00")
    report = alpha.rest("B", 1, 10, "1.00", "115=ABCE|116=DSK1")
    assert (report[128], report[129]) == ("ABCE", "DSK1")
    alpha.buy("C", 10, "1.00", "115=WXYZ")
    alpha.expect("150=8|103=0", "A: OnBehalfOfCompID (115) 'WXYZ' is not one of this login's")


def test_an_order_that_is_a_resend_is_rejected(alpha):
    alpha.buy("A", 10, "1.00", f"43=Y|122={alpha.now(-1)}")
    alpha.expect("150=8|11=A|103=8", "PossDupFlag (43)")
    alpha.buy("A", 10, "1.00", "97=Y")
    alpha.expect("150=8|11=A|103=8", "PossResend (97)")
    alpha.rest("A", 1, 10, "1.00", "43=N|97=N")


def test_a_stale_order_is_rejected_and_the_session_stays_up(make_rig):
    client = cboe_fix(make_rig({"logins.ABCD01.sending_time_tolerance_s": 1}))
    client.buy("A", 10, "1.00", f"52={client.now(-1.5)}")
    client.expect("150=8|103=8", "SendingTime (52) is 1.5 s behind")
    client.rest("A", 1, 10, "1.00", f"52={client.now(-0.5)}")


def test_an_order_held_behind_a_gap_is_taken_once(rig, alpha):
    alpha.send("D", alpha.order_text("A", 1, 10, "1.00"), number=3)
    alpha.expect("35=2|7=2|16=0")
    alpha.send("4", f"43=Y|122={alpha.now()}|123=Y|36=3", number=2)
    alpha.send("D", alpha.order_text("A", 1, 10, "1.00", f"43=Y|122={alpha.now()}"), number=3)
    alpha.next_out = 4
    assert [each[150] for each in alpha.drain()] == ["0"]


@pytest.mark.parametrize("tag", [11, 55, 167, 54, 38, 40, 47])
def test_a_missing_required_tag_gets_a_session_reject(alpha, tag):
    alpha.buy("A", 10, "1.00", f"{tag}=")
    alpha.expect(f"35=3|371={tag}|373=1", f"({tag}) is required")


@pytest.mark.parametrize(
    ("spelling", "price"), [("23", "23.00"), ("23.", "23.00"), ("023.00", "23.00"), (".23", "0.23")]
)
def test_a_price_may_be_spelled_in_any_of_fixs_ways(alpha, spelling, price):
    assert alpha.rest("A", 1, 10, spelling)[44] == price


@pytest.mark.parametrize("spelling", ["1e2", "NaN", "1_0", " 5"])
def test_pythons_other_spellings_get_a_session_reject(alpha, spelling):
    alpha.buy("A", 10, spelling)
    alpha.expect("35=3|371=44|373=6")


@pytest.mark.parametrize("unlisted", ["21=1|207=W", "7700=F|37=x|9619=x", "5001=x"])
def test_unlisted_tags_are_ignored(alpha, unlisted):
    plain, laden = alpha.rest("A", 1, 10, "1.00"), alpha.rest("B", 1, 10, "1.00", unlisted)
    assert {tag for tag in plain.keys() | laden.keys() if plain.get(tag) != laden.get(tag)} <= {
        9,
        10,
        11,
        17,
        34,
        37,
        9730,
    }


def test_a_logins_ignored_tags_count_as_absent_unless_they_are_required(make_rig):
    client = cboe_fix(make_rig({"logins.ABCD01.ignored_tags": [1462, 47, 50]}))
    assert client.rest("A", 1, 10, "1.00", "1462=123A")[47] == "C"


def test_a_complex_order_is_rejected(alpha):
    alpha.send("AB", "11=M|167=MLEG|54=B|555=2|600=000001|624=1|600=000002|624=2|38=1|40=2|44=-0.50")
    assert 54 not in alpha.expect("35=8|150=8|103=0|11=M|58=Z: complex orders are not offered")


CROSS = f"548=X|549=1|550=1|167=OPT|{SERIES}|38=10|44=1.00|552=2|54=1|78=1|11=AGENCY|54=2|78=1|11=CONTRA"


def test_each_order_of_a_cross_is_rejected(alpha):
    alpha.send("s", CROSS)
    for name in ("AGENCY", "CONTRA"):
        alpha.expect(f"35=8|150=8|548=X|11={name}|58=Z: crosses are not offered")


@pytest.mark.parametrize(
    ("venue", "kind", "text"),
    [
        ("bzx", "s", CROSS),
        ("edgx", "As", "548=X"),
        ("edgx", "c", "11=A|55=AAPL"),
        ("edgx", "H", "11=A"),
        ("edgx", "UCC", "20=1"),
        ("edgx", "8", "150=0"),
        ("edgx", "ZZ", "11=A"),
    ],
)
def test_any_other_message_type_gets_a_session_reject(rig, venue, kind, text):
    client = cboe_fix(rig, venue=venue)
    client.send(kind, text)
    client.expect(f"35=3|45=2|372={kind}|373=11", f"MsgType '{kind}'")
