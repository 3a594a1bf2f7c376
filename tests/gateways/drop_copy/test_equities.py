"""Copies on SIM and PEARL."""

import pytest

from exchange.commands import EnterOrder, SetReferencePrices
from exchange.terms import Side, TimeInForce
from tests.support import ouch_client
from tests.support.drop_client import columns, drop_copy
from tests.support.fix_spec import spec
from tests.support.ouch_client import HUNDRED, TEN, u32
from tests.support.ouch_v42_client import Ouch42Client
from tests.support.pearl_client import pearl_fix

ALL_ORDERS = {"logins.OCHADC.copies": "orders"}
_SESSION_TAGS = (9, 10, 34, 52, 56)


def body(message, *without):
    return {tag: value for tag, value in message.items() if tag not in (*_SESSION_TAGS, *without)}


def test_a_copy_of_a_fix_order_is_its_report_with_the_drop_tags(rig):
    client, other, copy = rig.fix().logon(), rig.fix("CLIENT2").logon(), drop_copy(rig).logon()
    client.buy("A", 300, "10", "1=ACCT|47=A")
    client.replace("A", "B", 1, 200, "10.01")
    other.sell("X", 50, "10")
    rig.settle()
    client.cancel("B", "C", 1)
    told, copies = client.drain(), copy.drain()

    assert [each[150] for each in told] == ["0", "5", "1", "4"]
    assert [body(each, 115, 116, 128, 376) for each in copies] == [body(each) for each in told]
    assert set(columns(copies, 115, 116, 128)) == {("CLIENT1", "sim-fix", "CLTA")}
    assert columns(copies, 376) == [(None,), (None,), ("1",), (None,)]


def test_fills_of_both_ouch_versions_carry_the_ids_that_ouch_gave(rig):
    copy, new, old = drop_copy(rig, "OCHADC").logon(), rig.ouch().login(), Ouch42Client(rig).login()
    resting = new.rest(7, "B", 100, TEN, options={28: b"\2"})
    taking = old.rest("TOKEN 1", "T", 60, TEN, capacity="P")
    match = str(new.expect("E").match)

    assert columns(copy.drain(), 150, 11, 526, 37, 527, 54, 32, 31, 151, 851, 528, 116, 797) == [
        (
            "F",
            "2:7",
            "C7",
            str(resting.order_id),
            match,
            "1",
            "60",
            "10.00",
            "40",
            "1",
            "A",
            "sim-ouch50",
            "Y",
        ),
        (
            "F",
            "TOKEN 1",
            None,
            str(taking.order_id),
            match,
            "5",
            "60",
            "10.00",
            "0",
            "2",
            "P",
            "sim-ouch42",
            "Y",
        ),
    ]


def test_ouchs_partial_cancel_and_modify_are_copied_as_replaces(make_rig):
    rig = make_rig(ALL_ORDERS)
    copy, client = drop_copy(rig, "OCHADC").logon(), rig.ouch().login()
    client.rest(1, "S", 500, TEN)
    client.send_raw(ouch_client.cancel(1, 400))
    client.send_raw(ouch_client.modify(1, "T", 300))
    client.send_raw(ouch_client.replace(1, 2, 200, HUNDRED))
    client.send_raw(ouch_client.modify(2, "T", 0))
    rig.settle()

    assert columns(copy.drain(), 150, 11, 41, 54, 38, 151, 44) == [
        ("0", "1", None, "2", "500", "500", "10.00"),
        ("5", "1", "1", "2", "400", "400", "10.00"),
        ("5", "1", "1", "5", "300", "300", "10.00"),
        ("5", "2", "1", "5", "200", "200", "100.00"),
        ("4", "2", None, "5", "0", "0", "100.00"),
    ]


@pytest.mark.parametrize(("member", "login"), [("CLIENT1", "OCHADC"), ("CLIENT3", "CLTADC")])
def test_an_order_of_one_fix_version_is_valid_when_copied_in_the_other(make_rig, member, login):
    rig = make_rig({f"logins.{login}.member": member})
    client, copy = rig.fix(member).logon(), drop_copy(rig, login).logon()
    own = "47=A|109=ME" if member == "CLIENT1" else "528=A|453=1|448=ME|447=D|452=3"
    client.buy("A", 100, "10", f"1=ACCT|{own}")
    client.sell("B", 100, "10")
    rig.settle()
    copies = copy.drain()

    assert ("A", "ACCT", "100") in columns(copies, 11, 1, 32)
    assert [fault for each in copies for fault in spec(copy.version).faults(each.pairs)] == []


def test_the_tickets_orders_are_copied(rig):
    copy = drop_copy(rig).logon()
    terms = Side.BUY, 100, None, TimeInForce.IOC
    rig.submit(EnterOrder("ticket/CLIENT1", "T1", "SIM", "CLTA", "AAPL", *terms))

    copy.expect("150=0|11=T1|55=AAPL|54=1|38=100|40=1|59=3|115=CLIENT1|116=ticket")
    copy.expect("150=4|11=T1")


def test_a_login_sees_only_its_own_identifiers_on_its_ports_venue(make_rig):
    rig = make_rig({"logins.ABCDDC.identifiers": ["ABCE"]})
    copy, elsewhere = drop_copy(rig, "ABCDDC", "pearl").logon(), drop_copy(rig, "ABCDDC", "ise").logon()
    alpha = pearl_fix(rig)
    alpha.rest("OTHER", 1, 100, "99")
    alpha.rest("ITS", 1, 100, "100", "115=ABCE")
    pearl_fix(rig, "WXYZ01").rest("CONTRA", 2, 100, "100")

    assert columns(copy.drain(), 11, 150, 128) == [("ITS", "0", "ABCE"), ("ITS", "2", "ABCE")]
    assert elsewhere.drain() == []


def test_a_late_pearl_copy_repeats_the_order_ports_reports_as_of_their_time(rig):
    alpha, bravo = pearl_fix(rig), pearl_fix(rig, "WXYZ01")
    rig.submit(SetReferencePrices("PEARL", "AAPL", {"away_ask": 100_000_000, "away_bid": 99_000_000}))
    alpha.buy("SLID", 500, "100", "116=DSK1|111=100|9303=N")
    bravo.sell("X", 100, "99.50", "9303=N")
    rig.submit(SetReferencePrices("PEARL", "AAPL", {"away_ask": 101_000_000}))
    rig.wait(1)
    alpha.cancel("SLID", "GONE")
    told, copy = alpha.drain(), drop_copy(rig, "ABCDDC", "pearl").logon()
    rig.settle()
    copies = copy.drain()

    assert {("D", "3", "Y"), ("D", "6", None), ("1", None, None)} <= set(columns(told, 150, 378, 9484))
    assert [body(each, 9687, 9688) for each in copies] == [body(each) for each in told]
    assert set(columns(copies, 9687, 9688)) == {("FOI-ALPHA", "ABCD01")}


def test_an_ouch_order_on_pearl_is_copied_in_pearls_terms(rig):
    copy, client = drop_copy(rig, "ABCDDC", "pearl").logon(), rig.ouch("ABCD01", "pearl-ouch50").login()
    accepted = client.rest(1, "B", 500, HUNDRED, options={5: u32(100)})
    pearl_fix(rig, "WXYZ01").rest("X", 2, 100, "100")

    order = f"11=1|37={accepted.order_id}|9687=MEO-ALPHA|9688=ABCD01|128=ABCD|59=R|528=A|111=100|9303=N"
    copy.expect(f"150=0|{order}|1138=100")
    copy.expect(f"150=1|{order}|1003={client.expect('E').match}|32=100|31=100.00|9730=A")
    copy.expect("150=D|378=6")


@pytest.mark.parametrize(
    ("login", "venue", "answer"),
    [
        ("CLTADC", "sim", "35=j|380=3|379=A"),
        ("ABCDDC", "pearl", "35=j|380=3|379=A|50=TEST"),
        ("ABCDDC", "ise", "35=j|380=3|379=A"),
        ("ABCDDC", "edgx", "35=3|373=11"),
    ],
)
def test_it_takes_no_orders_and_says_so(rig, login, venue, answer):
    copy = drop_copy(rig, login, venue).logon()
    before = rig.board.floor.sequence
    copy.buy("A", 100, "10", "59=0|528=A|167=OPT|47=A")

    copy.expect(answer, "a drop copy takes no orders")
    assert rig.board.floor.sequence == before
