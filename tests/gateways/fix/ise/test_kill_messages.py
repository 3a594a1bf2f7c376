"""UDA, UDB and UDC."""

import pytest

from exchange.commands import AllowReEntry, Kill
from exchange.terms import Interest
from tests.support.fix_samples import NOW, framed
from tests.support.ise_client import ise_fix

PARTY = "1772=1|1324=D|1671=1|1691=ABCD|1693=59"


def body(message):
    return "|".join(f"{tag}={value}" for tag, value in message.pairs if tag not in (8, 9, 10, 34, 49, 52, 56))


def test_the_response_and_the_notice_byte_for_byte(alpha):
    alpha.send("UDA", f"1770=K1|{PARTY}")
    assert alpha.read().raw == framed(f"35=UDB|49=ISE|56=ABCD01|34=2|52={NOW}|1770=K1|{PARTY}|1883=0|1882=0")
    assert alpha.read().raw == framed(f"35=UDC|49=ISE|56=ABCD01|34=3|52={NOW}|60={NOW}|{PARTY}")


def test_a_login_without_the_privilege_is_refused(make_rig):
    client = ise_fix(make_rig({"logins.ABCD01.may_kill": False}))
    client.kill()
    reason = "this login may not use the kill switch"
    assert body(client.read()) == f"35=UDB|58={reason}|1770=K1|{PARTY}|1883=2|1881=99|1882=2"
    client.rest("A", 1, 10, "1.00")


@pytest.mark.parametrize(
    ("party", "words"),
    [
        ("1772=1|1324=R|1671=1|1691=ABCD|1693=59", "only staff"),
        ("1772=1|1324=D|1671=1|1691=WXYZ|1693=59", "does not belong to ALPHA"),
        ("1772=1|1324=D|1671=1|1691=ABCD01|1693=55", "blocking a port is not offered"),
        ("1772=1|1324=D|1671=2|1691=ABCD|1693=59|1691=ABCD01|1693=55", "blocking a port is not offered"),
    ],
)
def test_a_refusal_repeats_the_request_and_changes_nothing(alpha, party, words):
    alpha.send("UDA", f"1770=K1|{party}")
    assert body(alpha.expect("35=UDB", words)).endswith(f"|1770=K1|{party}|1883=2|1881=99|1882=2")
    alpha.rest("A", 1, 10, "1.00")


@pytest.mark.parametrize(
    ("text", "answer"),
    [
        (PARTY, "35=j|372=UDA|380=5"),
        ("1770=K1", "35=j|379=K1|380=5"),
        ("1770=K1|1772=1|1324=D|1671=1|1691=ABCD", "35=j|379=K1|380=5"),
        ("1770=K1|1772=1|1324=D", "35=j|379=K1|380=0"),
        ("1770=K1|1772=0", "35=j|379=K1|380=0"),
        ("1770=K1|1772=2|1324=D|1671=1|1691=ABCD|1693=59|1324=D|1671=1|1691=ABCE|1693=59", "35=j|380=0"),
        ("1770=K1|1772=1|1324=D|1671=2|1691=ABCD|1693=59", "35=3|371=1671"),
        ("1770=K1|1772=1|1324=D|1671=1|1693=59|1691=ABCD", "35=3|371=1693"),
    ],
)
def test_a_malformed_request_is_rejected_and_changes_nothing(alpha, text, answer):
    alpha.send("UDA", text)
    alpha.expect(answer)
    alpha.rest("A", 1, 10, "1.00")


def test_the_response_comes_first_then_each_cancel_on_its_own_port_then_the_notices(rig, alpha, bravo):
    gemx = ise_fix(rig, venue="gemx")
    for client, name in [(alpha, "A"), (alpha, "B"), (gemx, "G"), (bravo, "W")]:
        client.rest(name, 1, 10, "1.00")

    alpha.kill()

    alpha.expect("35=UDB|1882=0")
    for client, names in [(alpha, "AB"), (gemx, "G")]:
        for name in names:
            client.expect(f"35=8|150=4|11={name}|41={name}|58=KILLSWITCH TRIGGERED")
        client.expect(f"35=UDC|{PARTY}")
    assert alpha.drain() == gemx.drain() == bravo.drain() == []


def test_orders_and_crosses_are_refused_until_staff_allow_re_entry(rig, alpha):
    alpha.kill()
    alpha.drain()
    alpha.buy("A", 10, "1.00")
    alpha.cross("X", "P", 1, 10, "1.00")
    for name in ("A", "X-A", "X-C"):
        alpha.expect(f"150=8|11={name}|103=0|58=KILLSWITCH TRIGGERED")

    rig.submit(AllowReEntry("ISE", ("ABCD",), "staff"))

    assert body(alpha.read()) == f"35=UDC|60={NOW}|1772=1|1324=R|1671=1|1691=ABCD|1693=59"
    alpha.rest("B", 1, 10, "1.00")


def test_a_block_that_leaves_orders_refuses_replaces_and_allows_cancels(make_rig):
    risk = {"orders": 1, "orders_window_ms": 1000, "action": "block"}
    client = ise_fix(make_rig({"members.ALPHA.risk": risk}))
    client.rest("A", 1, 10, "1.00")
    client.rest("B", 1, 10, "1.00")
    assert [(each[35], each[1691]) for each in client.drain()] == [("UDC", "ABCD"), ("UDC", "ABCE")]

    client.replace("A", "G", 1, 5, "1.00")
    client.cancel("A", "F")

    client.expect("35=9|434=2|102=2|58=KILLSWITCH TRIGGERED")
    client.expect("150=4|11=F")


def test_a_repeated_kill_is_answered_again(alpha):
    alpha.kill()
    alpha.kill()
    assert [each[35] for each in alpha.drain()] == ["UDB", "UDC", "UDB", "UDC"]


@pytest.mark.parametrize(
    ("interest", "told"), [(Interest.ORDERS, ["UDC"]), (Interest.BOTH, ["UDC"]), (Interest.QUOTES, [])]
)
def test_a_kill_from_elsewhere_is_announced_if_it_covers_orders(rig, alpha, interest, told):
    rig.submit(Kill("ISE", ("ABCD",), interest, "alpha"))
    assert [each[35] for each in alpha.drain()] == told
