"""The session and header, message types, and what becomes of tags that are missing or not listed."""

import pytest

from tests.support.fix_client import fields
from tests.support.fix_samples import NOW, framed
from tests.support.pearl_client import pearl_fix


def test_the_smallest_logon_and_order_are_accepted(rig):
    client = rig.fix("ABCD01", "pearl-fix", "MIAX")

    client.wire.send(framed(f"35=A|34=1|49=ABCD01|52={NOW}|56=MIAX|98=0|108=30"))
    client.wire.send(
        framed(
            f"35=D|34=2|49=ABCD01|52={NOW}|56=MIAX|57=TEST|115=ABCD|11=O1|55=AAPL|54=1|38=1000|40=2|44=100.25"
            f"|59=0|528=A|60={NOW}"
        )
    )

    assert client.read().raw == framed(f"35=A|49=MIAX|56=ABCD01|34=1|52={NOW}|98=0|108=30")
    client.expect("35=8|50=TEST|128=ABCD|150=0|39=0|11=O1|55=AAPL|38=1000|44=100.25|14=0|151=1000")


def test_a_logon_may_name_any_encryption(rig):
    client = rig.fix("ABCD01", "pearl-fix", "MIAX")
    client.send("A", "98=2|108=30")
    client.expect("35=A|98=0")


def test_a_logon_needs_heartbeats(rig):
    client = rig.fix("ABCD01", "pearl-fix", "MIAX")
    client.send("A", "98=0|108=0")
    client.expect("35=5", "HeartBtInt (108) is 0")


def test_the_header_comes_back_reversed_on_each_of_an_orders_reports(alpha, maker):
    alpha.rest("A", 1, 100, "100", "57=PROD|115=ABCE|116=DSK1")
    maker.sell("X", 100, "100")

    alpha.expect("150=2|50=PROD|128=ABCE|129=DSK1")


@pytest.mark.parametrize(
    ("more", "code", "cause"),
    [
        ("57=", 5, "TargetSubID (57) is required"),
        ("57=UAT", 0, "TargetSubID (57) is 'UAT'"),
        ("115=", 5, "OnBehalfOfCompID (115) is required"),
    ],
)
def test_a_request_without_its_header_gets_a_business_reject(alpha, more, code, cause):
    alpha.buy("A", 100, "100", more)
    alpha.replace("A", "B", 1, 100, "100", more)
    alpha.cancel("A", "C", more)

    for number, (kind, name) in enumerate(["DA", "GB", "FC"], 2):
        alpha.expect(f"35=j|50=TEST|45={number}|372={kind}|379={name}|380={code}", cause)


@pytest.mark.parametrize(("kind", "text", "name"), [("H", "11=A|55=AAPL|54=1", "A"), ("UCC", "20=1", "2")])
def test_other_message_types_are_unsupported(alpha, kind, text, name):
    alpha.send(kind, text)
    alpha.expect(f"35=j|45=2|372={kind}|379={name}|380=3", f"MsgType '{kind}'")


@pytest.mark.parametrize("tag", [11, 55, 54, 38, 40, 59, 60, 528])
def test_an_order_without_a_required_tag_gets_a_session_reject(alpha, tag):
    alpha.buy("A", 100, "100", f"{tag}=")
    alpha.expect(f"35=3|45=2|371={tag}|372=D|373=1")


def test_a_value_that_the_dialect_lacks_gets_a_session_reject(alpha):
    for tag, value in fields("54=3|40=3|59=1|528=G|18=6|76=BRK|7947=Q|9303=X|9400=X|9110=3|9482=A"):
        alpha.buy("A", 100, "100", f"{tag}={value}")
        alpha.expect(f"35=3|371={tag}|373=5")


def test_a_number_is_plain_digits(alpha):
    for spelling in ("99", "99.", "099.00"):
        alpha.rest(spelling, 1, 100, spelling, "9478=.23")
    for tag in (38, 44, 110, 111, 211, 8020, 9478):
        for spelling in ("1e2", "NaN", "1_0", " 5"):
            alpha.buy("A", 100, "100", f"{tag}={spelling}")
            alpha.expect(f"35=3|371={tag}|373=6")


def test_unlisted_tags_are_ignored(alpha):
    plain, laden = alpha.rest("A", 1, 100, "100"), alpha.rest("B", 1, 100, "100", "21=1|65=WI|9690=x|5001=x")

    assert laden.keys() == plain.keys()


def test_a_logins_ignored_tags_count_as_absent_unless_they_are_required(make_rig):
    client = pearl_fix(make_rig({"logins.ABCD01.ignored_tags": [9483, 59, 115]}))

    client.buy("A", 100, "100", "9483=Y|59=R")

    client.expect("150=0|9483=N|59=R")


def test_a_possible_resend_is_ignored_even_if_it_is_new(rig, alpha):
    alpha.buy("A", 100, "100", "97=Y")

    assert alpha.drain() == []
    assert "PossResend (97)" in rig.notes()[-1]
    alpha.rest("A", 1, 100, "100", "97=N")


def test_cancel_on_disconnect_is_reported_on_reconnecting(make_rig):
    client = pearl_fix(make_rig({"logins.ABCD01.cancel_on_disconnect": True}))
    for name in "ABC":
        client.rest(name, 1, 100, "100")

    client.wire.close()

    assert [(each[11], each[150]) for each in client.recover()[3:]] == [(name, "4") for name in "ABC"]


@pytest.mark.parametrize("snapshot", [False, True])
def test_a_restart_keeps_the_reports_and_all_of_an_orders_terms(rig, alpha, maker, snapshot):
    told = [alpha.rest("A", 1, 1000, "100", "116=DSK1|1=ACCT|111=100|9478=0.25|7928=FN")]
    maker.sell("X", 100, "100", "59=3")
    told += alpha.drain()

    rig.restart(snapshot=snapshot)

    assert [each.lasting for each in alpha.recover()] == [each.lasting for each in told]
    alpha.replace("A", "B", 1, 900, "100", "9478=0.25|7928=NF")
    alpha.expect("150=5|1=ACCT|111=100|14=100|151=800")
