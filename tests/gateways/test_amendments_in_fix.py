"""How each FIX dialect, and its drop copy, reports a bust and a correction."""

import pytest

from tests.support.amending import bust, correct
from tests.support.boe_client import BUY, boe
from tests.support.cboe_client import cboe_fix
from tests.support.drop_client import columns, drop_copy
from tests.support.ise_client import ise_fix
from tests.support.ouch_client import TEN
from tests.support.pearl_client import pearl_fix

TRADED_AT, AMENDED_AT = "20261221-15:00:00.000", "20261221-15:00:01.000"


@pytest.mark.parametrize(
    ("login", "corrected", "busted"), [("CLIENT1", "20=2|150=1", "20=1|150=1"), ("CLIENT3", "150=G", "150=H")]
)
def test_standard_fix_names_the_latest_exec_id_and_restates_the_totals(rig, login, corrected, busted):
    client = rig.fix(login).logon()
    client.buy("A", 300, "10")
    rig.fix("CLIENT2").logon().sell("X", 100, "10")
    client.expect("150=0")
    fill = client.expect("32=100")
    client.replace("A", "B", 1, 300, "9.99")
    client.expect("150=5")

    correct(rig, "SIM", 60, "10.05")
    correction = client.expect(
        f"{corrected}|19={fill[17]}|11=B|32=60|31=10.05|38=260|14=60|151=200|6=10.05|39=1"
    )
    rig.restart(snapshot=True)
    client.connect().logon()
    bust(rig, "SIM")
    client.expect(f"{busted}|19={correction[17]}|32=60|31=10.05|38=200|14=0|151=200|6=0|39=0|44=9.99")
    client.cancel("B", "C", 1)
    client.expect("150=4|38=200|14=0")


def test_a_filled_order_whose_trade_is_busted_is_cancelled_and_not_reinstated(rig):
    client = rig.fix("CLIENT3").logon()
    rig.ouch().login().rest(1, "S", 100, TEN)
    client.buy("A", 100, "10")
    client.drain()
    bust(rig, "SIM")

    client.expect("150=H|11=A|39=4|38=100|14=0|151=0|527=1")
    client.send("H", "11=A|55=AAPL|54=1")
    client.expect("150=I|39=4|14=0|151=0")


def test_pearl_numbers_its_corrections(rig):
    alpha = pearl_fix(rig)
    order_id = alpha.rest("A", 1, 300, "100", "1=ACCT")[37]
    pearl_fix(rig, "WXYZ01").rest("X", 2, 100, "100")
    alpha.expect("150=1|1003=1")
    rig.wait(1)
    correct(rig, "PEARL", 60, "100.05")
    bust(rig, "PEARL")

    trade = (
        f"35=UCC|1003=1|37={order_id}|11=A|55=AAPL|54=1|1=ACCT|9730=A|128=ABCD|42={TRADED_AT}|60={AMENDED_AT}"
    )
    alpha.expect(f"{trade}|20=2|9021=1|32=60|31=100.05")
    alpha.expect(f"{trade}|20=1|9021=2|32=60|31=100.05")
    alpha.cancel("A", "B")
    alpha.expect("150=4|38=300|14=100")


def test_ise_corrects_by_busting_and_booking_again(rig):
    alpha, bravo = ise_fix(rig), ise_fix(rig, "WXYZ01")
    alpha.rest("A", 1, 10, "1.00")
    bravo.rest("X", 2, 4, "1.00")
    fill = alpha.expect("150=1")
    correct(rig, "ISE", at="1.05")
    bust(rig, "ISE")
    told = alpha.drain()

    assert columns(told, 20, 19, 32, 31, 14, 151) == [
        ("1", fill[17], "4", "1.00", "0", "6"),
        ("0", fill[17], "4", "1.05", "4", "6"),
        ("1", told[1][17], "4", "1.05", "0", "6"),
    ]
    assert len({each[17] for each in [fill, *told, *bravo.drain()]}) == 8


def test_cboe_repeats_the_fill_and_gives_the_corrected_terms(rig):
    alpha = cboe_fix(rig)
    alpha.rest("A", 1, 10, "1.00", "440=ACC1")
    cboe_fix(rig, "WXYZ01").rest("X", 2, 4, "1.00")
    fill = alpha.expect("150=1")
    alpha.replace("A", "B", 9, "1.00")
    alpha.expect("150=5")
    rig.wait(1)
    correct(rig, "EDGX", 3, "1.05")
    bust(rig, "EDGX")

    trade = f"35=UCC|19={fill[17]}|11=A|37={fill[37]}|32=4|31=1.00|9730=A|440=ACC1|202=100|42={TRADED_AT}"
    alpha.expect(f"{trade}|20=2|9620=1.05|6655=3|60={AMENDED_AT}")
    assert alpha.expect(f"{trade}|20=1").keys().isdisjoint((9620, 6655))


@pytest.mark.parametrize(
    ("venue", "connect", "at"),
    [("sim", None, "10"), ("pearl", pearl_fix, "100"), ("ise", ise_fix, "1"), ("edgx", cboe_fix, "1")],
)
def test_a_late_drop_copy_repeats_the_order_ports_amendments(rig, venue, connect, at):
    client = connect(rig) if connect else rig.fix().logon()
    client.buy("A", 100, at)
    client.sell("B", 40, at)
    rig.wait(1)
    correct(rig, venue.upper(), 30)
    bust(rig, venue.upper())
    told, copy = client.drain(), drop_copy(rig, "ABCDDC" if connect else "CLTADC", venue).logon()
    rig.settle()

    tags = 35, 20, 150, 17, 19, 11, 37, 32, 31, 14, 151, 42, 60, 9021, 6655
    assert [each[20] for each in told].count("1") >= 2
    assert columns(copy.drain(), *tags) == columns(told, *tags)


def test_a_fills_only_copy_tells_an_ouch_firm_of_the_correction_that_ouch_cannot(rig):
    copy, client = drop_copy(rig, "OCHADC").logon(), rig.ouch().login()
    client.rest(7, "S", 100, TEN)
    rig.fix().logon().buy("X", 100, "10")
    fill = copy.expect("150=F")
    correct(rig, "SIM", at="10.01")

    copy.expect(f"150=G|11=7|19={fill[17]}|527=1|32=100|31=10.01|151=0")


def test_a_copy_of_a_boe_bust_has_the_drop_tags(rig):
    copy = drop_copy(rig, "WXYZDC", "edgx").logon()
    boe(rig, "WXYZ01").login().rest("A", BUY, 10, "1.00")
    cboe_fix(rig).rest("X", 2, 4, "1.00")
    fill = copy.expect("150=1")
    bust(rig, "EDGX")

    copy.expect(f"35=UCC|20=1|19={fill[17]}|11=A|55=AAPL|205=19|9688=WXYZ01|9689=0001")
