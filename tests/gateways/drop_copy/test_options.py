"""Copies on ISE and on Cboe's venues."""

import pytest

from exchange.commands import EnterOrder
from exchange.terms import Capacity, Instructions, Side, TimeInForce
from tests.support.boe_client import BUY, bid, boe
from tests.support.cboe_client import NATIVE, cboe_fix
from tests.support.drop_client import columns, drop_copy
from tests.support.ise_client import ise_fix

SERIES = "AAPL350119C00100000"
ON_ISE = "55=AAPL|167=OPT|541=20350119|201=1|202=100.00"
ON_CBOE = "55=AAPL|167=OPT|200=203501|205=19|201=1|202=100.00"
ALL_ORDERS = {"logins.123ADC.copies": "orders"}


def test_a_copy_of_an_ise_fix_order_has_the_same_ids_and_its_echoes(rig):
    alpha, copy = ise_fix(rig), drop_copy(rig, "ABCDDC", "ise").logon()
    alpha.buy("A", 10, "1.00", "1=ACCT|77=C")
    ise_fix(rig, "WXYZ01").rest("X", 2, 4, "1.00")
    alpha.cancel("A", "B")
    told, tags = alpha.drain(), (150, 11, 41, 37, 17, 32, 14, 151, 1, 77, 9730)

    assert [each[150] for each in told] == ["0", "1", "4"]
    assert columns(copy.drain(), *tags) == columns(told, *tags)


def test_an_otto_order_is_copied_with_ottos_ids_and_clearing_fields(rig):
    copy, alpha = drop_copy(rig, "ABCDDC", "ise").logon(), rig.otto().login().only()
    first = alpha.rest("A", position=0, cmta=123, capacity="P").order_id
    alpha.replace("A", "B", 8, "1.05")
    second = alpha.expect("r").order_id
    ise_fix(rig, "WXYZ01").rest("X", 2, 3, "1.05")
    fill = alpha.expect("e")

    order = f"37={first}|{ON_ISE}|77=C|204=8|439=123|115=ABCD01|116=ise-otto|128=ABCD"
    copy.expect(f"150=0|11=A|198={first}|{order}")
    copy.expect(f"150=5|11=B|41=A|198={second}|38=8|44=1.05|{order}")
    copy.expect(f"150=1|11=B|198={fill.order_id}|527={fill.match_id}|32=3|31=1.05|9730=1|{order}")


@pytest.mark.parametrize(
    ("message_id", "cl_ord_id"), [("BLOCK7", "BLOCK7"), ("\0\1=\x7f1234", "0x00013d7f31323334")]
)
def test_of_an_sqf_quote_only_the_fills_are_copied(make_rig, message_id, cl_ord_id):
    rig = make_rig(ALL_ORDERS)
    copy, maker = drop_copy(rig, "123ADC", "ise").logon(), rig.sqf("123A01").login()
    maker.quote(1, 10, "1.00", "1.10", 10, message_id=message_id)
    ise_fix(rig).rest("X", 1, 4, "1.10")
    (fill,) = maker.drain("NE")
    maker.purge()

    copy.expect(f"150=1|11={cl_ord_id}|527={fill.match_id}|{ON_ISE}|54=2|32=4|31=1.10|151=6|204=5|128=123A")
    assert copy.drain() == []


def test_a_sweep_goes_by_its_message_id(rig):
    copy = drop_copy(rig, "123ADC", "ise").logon()
    ise_fix(rig).rest("X", 1, 4, "1.00")
    rig.sqf("123A01").login().sweep(1, "B", 4, "1.00", message_id="HIT")

    copy.expect("150=2|11=HIT|54=2|32=4|59=3|9730=2|116=ise-sqf")


@pytest.mark.parametrize(("venue", "capacity"), [("gemx", "204=1"), ("bzx", "47=F")])
def test_a_tickets_good_till_order_is_restated_on_the_next_day(rig, venue, capacity):
    terms = Side.BUY, 5, 1_000_000, TimeInForce.GTC, Instructions(capacity=Capacity.FIRM)
    rig.submit(EnterOrder("ticket/ALPHA", "T1", venue.upper(), "ABCD", SERIES, *terms))
    rig.board.submit(rig.board.next_day)

    drop_copy(rig, "ABCDDC", venue).logon().expect(f"150=D|378=1|11=T1|59=1|44=1.00|151=5|{capacity}")


def test_a_copy_of_a_cboe_fix_order_counts_its_replaces_and_names_its_session(rig):
    alpha, copy = cboe_fix(rig), drop_copy(rig, "ABCDDC", "edgx").logon()
    alpha.buy("A", 10, "1.00", f"{NATIVE}|1=ACCT")
    alpha.replace("A", "B", 8, "1.00")
    cboe_fix(rig, "WXYZ01").rest("X", 2, 8, "1.00")
    told, copies, tags = alpha.drain(), copy.drain(), (150, 11, 41, 37, 17, 32, 14, 151, 1, 9730, 9882)

    assert columns(copies, *tags) == columns(told, *tags)
    assert columns(copies, 150, 9617) == [("0", "00"), ("5", "01"), ("2", "01")]
    assert set(columns(copies, 9688, 9689, 55, 205, 128)) == {("ABCD01", "0001", "AAPL", "19", "ABCD")}


def test_a_boe_orders_exec_id_is_the_same_number_in_base_36(rig):
    copy, alpha, bravo = (
        drop_copy(rig, "ABCDDC", "bzx").logon(),
        boe(rig, port="bzx-boe").login(),
        cboe_fix(rig, "WXYZ01", "bzx"),
    )
    order_id = alpha.rest("A", BUY, 30, "1.00", Account="AC\1CT", CMTANumber=7).OrderID
    for number in range(20):
        bravo.sell(f"X{number}", 1, "1.00")
    fills = alpha.drain()

    copy.expect(f"150=0|11=A|37={order_id}|{ON_CBOE}|47=C|77=O|1=0x4143014354|439=7")
    assert len(fills) == 20
    assert [int(each[17], 36) for each in copy.drain()] == [each.ExecID for each in fills]


def test_of_a_bulk_quote_only_the_fills_are_copied(make_rig):
    rig = make_rig(ALL_ORDERS)
    copy, maker = drop_copy(rig, "123ADC", "edgx").logon(), boe(rig, "123A01", "edgx-boe-bulk").login()
    maker.quote("Q1", bid("1.00", 10))
    maker.quote("Q2", bid("1.01", 10))
    cboe_fix(rig).rest("X", 2, 4, "1.00")
    fill = maker.drain()[-1]

    report = copy.expect(f"150=1|11=Q2|37={fill.OrderID}|{ON_CBOE}|47=M|32=4|31=1.01|151=6|337=ABCD")
    assert int(report[17], 36) == fill.ExecID
    assert copy.drain() == []


def test_a_purge_that_asks_only_for_a_count_is_still_copied_order_by_order(rig):
    alpha, copy = cboe_fix(rig), drop_copy(rig, "ABCDDC", "edgx").logon()
    alpha.rest("A", 1, 10, "1.00")
    alpha.mass_cancel("AS")

    assert columns(alpha.drain(), 150) == [("M",)]
    assert columns(copy.drain(), 11, 150) == [("A", "0"), ("A", "4")]


def test_cboe_asks_for_the_logins_sub_id(rig):
    copy = drop_copy(rig, "ABCDDC", "edgx")
    copy.venue = None
    copy.send("A", "50=0002|57=TEST|98=0|108=30")

    copy.expect("35=5", "SenderSubID (50) is '0002', not '0001'")
