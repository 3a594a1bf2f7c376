"""How each binary protocol reports a bust and a correction. Each vector is laid out field by field."""

import pytest

from tests.support.amending import bust, correct
from tests.support.boe_client import BUY, bid, boe
from tests.support.cboe_client import cboe_fix
from tests.support.ise_client import ise_fix
from tests.support.ouch_client import TEN
from tests.support.ouch_v42_client import Ouch42Client, replace

# The rig's day starts at 10:00 in New York, and each amendment comes a second after its trade.
SINCE_MIDNIGHT = (36_001 * 10**9).to_bytes(8)
TRADED_NS = 1_797_865_200 * 10**9


def sell_on_sim(rig):
    rig.fix().logon().sell("X", 60, "10")
    rig.wait(1)


@pytest.mark.parametrize(("options", "tail"), [(None, ""), ({28: b"\5"}, "0003 02 1c 05")])
def test_ouch_5_breaks_a_trade_and_has_no_message_for_a_correction(rig, options, tail):
    client = rig.ouch().login()
    client.rest(7, "B", 100, TEN, options=options)
    sell_on_sim(rig)
    client.expect("E")
    correct(rig, "SIM", 50)
    bust(rig, "SIM")

    numbers = bytes.fromhex("00000007 0000000000000001")
    assert client.read_raw() == b"B" + SINCE_MIDNIGHT + numbers + b"E" + b"C7".ljust(14) + bytes.fromhex(tail)
    assert "trade 1, 60 at 10.00, is corrected to 50 at 10.00, for which OUCH has no message" in rig.notes()


def test_ouch_4_2_breaks_a_trade_under_the_token_that_made_it(rig):
    client = Ouch42Client(rig).login()
    client.rest("FIRST")
    sell_on_sim(rig)
    client.send_raw(replace("FIRST", "SECOND"))
    assert [each.kind for each in client.drain()] == ["E", "U"]
    correct(rig, "SIM", 50)
    bust(rig, "SIM")

    assert client.read_raw() == b"B" + SINCE_MIDNIGHT + b"FIRST".ljust(14) + bytes.fromhex(
        "0000000000000001 45"
    )
    assert any("for which OUCH has no message" in note for note in rig.notes())


def trade_details(letters, ref_match_id):
    """Of 3 at 1.05, by the buyer in the day's first trade."""
    return b"".join(
        (
            b"t" + SINCE_MIDNIGHT + b"ABCD",
            bytes.fromhex("0001 41 00000001 00000000 00"),
            letters + b"N" + bytes.fromhex("0000000000000001") + b"A".ljust(16),
            bytes.fromhex(f"00000001 00000001 {ref_match_id:08x}") + b"BN",
            bytes.fromhex("0000000000100590 00000003 01 0000007b") + b"    " + bytes(4),
            b" " * 10 + b"X" + b"    " + b"CO",
        )
    )


def test_otto_amends_its_trade_details(rig):
    alpha = rig.otto().login().only("T")
    alpha.rest("A", cmta=123)
    ise_fix(rig, "WXYZ01").rest("X", 2, 4, "1.00")
    assert alpha.kinds() == "et"
    rig.wait(1)
    correct(rig, "ISE", 3, "1.05")
    bust(rig, "ISE")

    assert [each.raw for each in alpha.drain()] == [trade_details(b"CE", 1), trade_details(b"BB", 0)]


def test_sqf_and_an_otto_account_without_trade_details_get_only_a_note(rig):
    maker, alpha = rig.sqf("123A01").login(), rig.otto().login().only()
    maker.quote(1, 10, "1.00", "1.10", 10)
    alpha.sell("A", 4, "1.00")
    assert (alpha.kinds(), len(maker.drain("NE"))) == ("ae", 1)
    bust(rig, "ISE")

    assert (alpha.drain(), maker.drain()) == ([], [])
    assert {
        "trade 1, 4 at 1.00, is busted, for which SQF has no message",
        "trade 1, 4 at 1.00, is busted, which only subscription T would have reported",
    } <= set(rig.notes())


def cancel_or_correct(sequence, corrected_price, corrected_size):
    """Of the day's first trade, 4 at 1.00, with CorrectedSize as its one optional field."""
    return b"".join(
        (
            bytes.fromhex(f"baba 6400 2d 01 {sequence:02x}000000")
            + (TRADED_NS + 10**9).to_bytes(8, "little"),
            b"A".ljust(20, b"\0") + bytes.fromhex("0100000000000000 0100000000000000"),
            b"1" + b"A" + b"ABCD" + b"ACC1" + bytes.fromhex("04000000 1027000000000000"),
            bytes.fromhex(corrected_price) + TRADED_NS.to_bytes(8, "little"),
            bytes.fromhex(f"00 04 00000020 {corrected_size:02x}000000"),
        )
    )


def test_boe_gives_the_corrected_price_or_zero(rig):
    alpha = boe(rig).login(returns={0x2D: "CorrectedSize"})
    alpha.rest("A", BUY, 10, "1.00", ClearingAccount="ACC1")
    cboe_fix(rig, "WXYZ01").rest("X", 2, 4, "1.00")
    alpha.expect("OrderExecution", ExecID=1)
    rig.wait(1)
    correct(rig, "EDGX", 3, "1.05")
    bust(rig, "EDGX")

    assert [each.raw for each in alpha.drain()] == [
        cancel_or_correct(3, "0429000000000000", 3),
        cancel_or_correct(4, "0000000000000000", 0),
    ]


def test_a_boe_quotes_bust_goes_by_the_update_that_traded(rig):
    maker = boe(rig, "123A01", "edgx-boe-bulk").login(returns={0x2D: "Symbol Capacity"})
    maker.quote("Q1", bid("1.00", 10))
    cboe_fix(rig).rest("X", 2, 4, "1.00")
    fill = maker.drain()[-1]
    maker.quote("Q2", bid("0.99", 10))
    maker.drain()
    bust(rig, "EDGX")

    ids = {"ClOrdID": "Q1", "OrderID": fill.OrderID, "ExecRefID": fill.ExecID, "ClearingFirm": "123A"}
    maker.expect(
        "TradeCancelOrCorrect", **ids, Side="1", Symbol="000001", Capacity="M", CorrectedPrice="0.00"
    )
