"""New Order, Modify Order and Cancel Order, and the reports on an order."""

import pytest

from exchange.commands import AwayBehaviour, SetHalt, SetReferencePrices
from tests.support.boe_client import BUY, RETURN_BITS, SELL, boe, pack

OSI = {"Symbol": "AAPL", "MaturityDate": 20350119, "StrikePrice": "100.00", "PutOrCall": "1"}
EVERYTHING = dict.fromkeys((0x25, 0x26, 0x27, 0x28, 0x2A, 0x2B, 0x2C), " ".join(RETURN_BITS))


def away_offer(rig, cents, venue="EDGX", behaviour=None):
    changes = {"away_ask": cents * 10_000, "away_ask_size": 100}
    rig.submit(SetReferencePrices(venue, "AAPL350119C00100000", changes, behaviour))


def test_an_order_is_acknowledged_with_the_fields_that_the_login_chose(rig):
    client = boe(rig).login(returns={0x25: "Side Price LeavesQty"})
    client.buy("A", 10, "1.25")

    assert client.read().raw == b"".join(
        [
            bytes.fromhex("baba 4000 25 01 01000000"),
            rig.clock.ns.to_bytes(8, "little"),
            b"A".ljust(20, b"\0"),
            bytes.fromhex("0100000000000000 00 05 0500000002 31 d430000000000000 0a000000"),
        ]
    )


def test_every_report_repeats_what_the_order_came_with(rig, bravo):
    labels = {
        **OSI,
        "Account": "ACCOUNT",
        "ClearingFirm": "ABCE",
        "ClearingAccount": "CLR",
        "CMTANumber": 77,
        "ClearingOptionalData": "DATA",
        "EchoText": "\xff" + "x" * 63,
        "Capacity": "J",
        "OpenClose": "C",
        "RoutingInst": "B",
        "DisplayIndicator": "m",
        "PreventMatch": "NF",
        "AttributedQuote": "Y",
        "TimeInForce": "6",
        "ExpireTime": rig.clock.ns + 10**12,
    }
    client = boe(rig).login(returns=EVERYTHING)
    client.buy("A", 10, "1.00", **labels)
    client.modify("A", "B", 12, "1.05")
    bravo.rest("S", SELL, 4, "1.05")
    client.cancel("B")

    resting = {"LeavesQty": 10, "WorkingPrice": "1.00", "DisplayPrice": "1.00", "BaseLiquidityIndicator": "A"}
    first = client.expect(
        "OrderAcknowledgment", OrderQty=10, Price="1.00", OrigClOrdID="", **resting, **labels
    )
    labels |= {"ClOrdID": "B", "OrderQty": 12, "Price": "1.05", "Side": BUY}
    client.expect("OrderModified", OrigClOrdID="A", OrderID=first.OrderID, LeavesQty=12, **labels)
    client.expect("OrderExecution", LastShares=4, LeavesQty=8, CumQty=4, TradeDate=20261221, **labels)
    client.expect("OrderCancelled", reason="U", LeavesQty=0, WorkingPrice="0.00", **labels)


def test_a_trade_tells_each_side_of_the_other(rig, bravo):
    client = boe(rig).login(returns=EVERYTHING)
    bravo.rest("S1", SELL, 1, "1.00", Capacity="F")
    bravo.rest("S2", SELL, 2, "1.01", Capacity="F")
    client.rest("A", BUY, 3, "1.05")

    contra = {"BaseLiquidityIndicator": "R", "ContraTrader": "WXYZ", "ContraCapacity": "F"}
    taken = client.expect("OrderExecution", LastPx="1.00", LeavesQty=2, AvgPx="1.00", **contra)
    client.expect("OrderExecution", LastPx="1.01", LeavesQty=0, AvgPx="1.0067", CumQty=3, **contra)
    given = bravo.expect("OrderExecution", ClOrdID="S1", BaseLiquidityIndicator="A", ContraTrader="ABCD")
    assert given.ExecID != taken.ExecID


def test_the_acknowledgment_says_which_order_set_the_nbbo(rig):
    client = boe(rig).login(returns=EVERYTHING)
    marks = [client.rest(name, BUY, 1, "1.00").SubLiquidityIndicator for name in "AB"]

    assert marks == ["S", ""]


def test_fields_of_zeros_are_fields_left_out(alpha, bravo):
    bravo.rest("S", SELL, 1, "1.00")
    bravo.rest("B", BUY, 1, "0.95")
    zeros = {"StopPx": "0", "MaturityDate": 0, "StrikePrice": "0", "PutOrCall": "", "MaxRemovePct": 0}
    alpha.rest("A", BUY, 1, "0", OrdType="1", TimeInForce="", Compression="N", **zeros)

    alpha.expect("OrderExecution", LastPx="1.00")


@pytest.mark.parametrize(
    ("fields", "letter", "words"),
    [
        ({"Symbol": "999999"}, "Y", "Symbol '999999'"),
        ({"Symbol": None}, "Y", "Symbol ''"),
        (OSI | {"MaturityDate": 20351301}, "Y", "MaturityDate 20351301"),
        (OSI | {"StrikePrice": "-1"}, "A", "StrikePrice -1.00 is negative"),
        ({"Price": "-1.00"}, "A", "Price -1.00 is negative"),
        ({"Price": "922337203685477"}, "A", "Price 922337203685477.00 is too high"),
        ({"Price": None}, "A", "Price is required"),
        ({"OrdType": "1"}, "A", "Price 1.00 does not go with OrdType 1"),
        ({"Capacity": None}, "A", "Capacity is required"),
        ({"ClearingFirm": "WXYZ"}, "A", "ClearingFirm 'WXYZ'"),
        ({"MaxRemovePct": 5}, "A", "MaxRemovePct 5 has been withdrawn"),
        ({"ExtExecInst": "R"}, "A", "ExtExecInst 'R' is for equities"),
        ({"FrequentTraderID": "F1"}, "A", "FrequentTraderID 'F1' is for Cboe's C1"),
        ({"AuctionID": 9}, "A", "auctions are not offered"),
        ({"TimeInForce": "6", "ExpireTime": 2**64 - 1}, "A", "ExpireTime"),
    ],
)
def test_a_bad_order_is_rejected_with_its_field_and_its_value(rig, fields, letter, words):
    client = boe(rig).login(returns=EVERYTHING)
    client.buy("A", 10, "1.00", EchoText="mine", **fields)

    reject = client.expect("OrderRejected", ClOrdID="A", reason=letter, unit=0, OrderQty=10, EchoText="mine")
    assert words in reject.Text
    client.rest("A", BUY, 10, "1.00")


def test_a_client_id_is_a_duplicate_only_while_its_order_is_open(alpha):
    alpha.rest("A", BUY, 1, "1.00")
    alpha.buy("A", 1, "1.00")
    alpha.expect("OrderRejected", reason="D")
    alpha.cancel("A")
    alpha.expect("OrderCancelled")

    alpha.rest("A", BUY, 1, "1.00")


@pytest.mark.parametrize(("quantity", "leaves"), [(80, 20), (50, 0)])
def test_a_modify_after_a_fill_moves_the_leaves_by_the_change_and_never_below_zero(
    alpha, bravo, quantity, leaves
):
    alpha.rest("A", BUY, 100, "1.00")
    bravo.rest("S", SELL, 60, "1.00")
    alpha.modify("A", "B", quantity, "1.00")

    alpha.expect("OrderExecution", LeavesQty=40)
    alpha.expect("OrderModified", ClOrdID="B", LeavesQty=leaves)


def test_a_fill_that_wins_the_race_with_a_cancel_is_followed_by_too_late(alpha, bravo):
    alpha.rest("A", BUY, 5, "1.00")
    bravo.sell("S", 5, "1.00")
    alpha.cancel("A")

    alpha.expect("OrderExecution", ClOrdID="A", LeavesQty=0)
    alpha.expect("CancelRejected", ClOrdID="A", reason="J")


@pytest.mark.parametrize(
    ("original", "fields", "letter", "words"),
    [
        ("NONE", {}, "O", "no order 'NONE'"),
        ("A", {"Side": SELL}, "A", "Side '2' is not permitted"),
        ("A", {"OrderQty": None}, "A", "OrderQty is required"),
        ("A", {"Price": None}, "A", "Price is required"),
        ("A", {"ExecInst": "G"}, "A", "ExecInst 'G' is not the order's"),
        ("A", {"CancelOrigOnReject": "?"}, "A", "CancelOrigOnReject '?'"),
    ],
)
def test_a_bad_modify_is_rejected_and_leaves_the_order(alpha, original, fields, letter, words):
    alpha.rest("A", BUY, 5, "1.00")
    alpha.modify(original, "B", 6, "1.00", **fields)
    alpha.cancel("A")

    assert words in alpha.expect("UserModifyRejected", ClOrdID="B", reason=letter).Text
    alpha.expect("OrderCancelled", ClOrdID="A")


def test_a_rejected_modify_can_ask_to_take_its_order_with_it(alpha):
    alpha.rest("A", BUY, 5, "1.00")
    alpha.modify("A", "B", 6, "1.001", CancelOrigOnReject="Y")

    assert [(each.name, each.ClOrdID) for each in alpha.drain()] == [
        ("UserModifyRejected", "B"),
        ("OrderCancelled", "A"),
    ]


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"ClearingFirm": "ABCE"}, "ClearingFirm 'ABCE' is not the order's"),
        ({"MassCancelInst": "A"}, "MassCancelInst is for a mass cancel"),
        ({"MassCancel": "1"}, "MassCancel '1' has been withdrawn"),
    ],
)
def test_a_bad_cancel_is_rejected_and_one_without_a_send_time_is_not(alpha, fields, words):
    alpha.rest("A", BUY, 5, "1.00")
    alpha.cancel("A", **fields)
    alpha.cancel("A", SendTime=None, ClearingFirm="ABCD", MassCancelLockout="0")

    assert words in alpha.expect("CancelRejected", ClOrdID="A", reason="A").Text
    alpha.expect("OrderCancelled", ClOrdID="A")


@pytest.mark.parametrize(("venue", "working"), [("EDGX", "1.04"), ("BZX", "1.05")])
def test_an_adjusted_order_gives_its_prices_on_entry_and_is_restated_when_it_moves(rig, venue, working):
    client = boe(rig, port=f"{venue.lower()}-boe").login()
    away_offer(rig, 105, venue)
    client.buy("A", 5, "1.10", RoutingInst="B")
    away_offer(rig, 120, venue)

    client.expect("OrderAcknowledgment", Price="1.10", WorkingPrice=working, DisplayPrice="1.04")
    client.expect(
        "OrderRestated", reason="P", Price="1.10", WorkingPrice="1.05", DisplayPrice="1.05", LeavesQty=5
    )
    assert client.drain() == []


def test_an_all_or_none_order_reports_its_working_price_as_its_display_price(alpha):
    alpha.buy("A", 5, "1.00", ExecInst="G")

    alpha.expect("OrderAcknowledgment", WorkingPrice="1.00", DisplayPrice="1.00")


def test_a_login_can_do_without_restatements_of_price(make_rig):
    rig = make_rig({"logins.ABCD01.reports_reprices": False})
    client = boe(rig).login()
    away_offer(rig, 105)
    client.rest("A", BUY, 5, "1.10", RoutingInst="B")
    away_offer(rig, 120)

    assert client.drain() == []


def test_cancel_back_is_refused_whole_or_cancelled_after_it_has_traded(rig, alpha, bravo):
    away_offer(rig, 105)
    alpha.buy("A", 5, "1.05", RoutingInst="B", DisplayIndicator="R")
    alpha.expect("OrderRejected", reason="L")
    bravo.rest("S", SELL, 2, "1.04")
    alpha.rest("A", BUY, 5, "1.05", RoutingInst="B", DisplayIndicator="R")

    alpha.expect("OrderExecution", LeavesQty=3)
    alpha.expect("OrderCancelled", reason="L")
    assert "1.05" in rig.notes()[-1]


def test_a_cancel_that_waits_for_the_away_market_is_answered_when_that_fills_the_order(rig, alpha):
    away_offer(rig, 105, behaviour=AwayBehaviour.FILL)
    alpha.rest("A", BUY, 5, "1.05")
    alpha.cancel("A")
    assert alpha.drain() == []
    rig.wait(0.1)

    alpha.expect("OrderExecution", BaseLiquidityIndicator="X", ContraBroker="CBOE", LeavesQty=0)
    alpha.expect("CancelRejected", ClOrdID="A", reason="J")


def test_a_reserves_reload_is_restated_with_a_new_public_id(rig, bravo):
    client = boe(rig).login(returns=EVERYTHING)
    first = client.rest("A", BUY, 10, "1.00", MaxFloor=2)
    bravo.rest("S", SELL, 2, "1.00")

    client.expect("OrderExecution", LeavesQty=8)
    reload = client.expect("OrderRestated", reason="L", LeavesQty=8, MaxFloor=2, OrderID=first.OrderID)
    assert reload.SecondaryOrderID > first.OrderID


@pytest.mark.parametrize(("letters", "order_qty"), [("DF", 7), ("dF", 10)])
def test_a_prevented_match_restates_the_larger_order_and_cancels_the_smaller(rig, letters, order_qty):
    client = boe(rig).login(returns=EVERYTHING)
    large = client.rest("LARGE", BUY, 10, "1.00", PreventMatch=letters)
    small = client.rest("SMALL", SELL, 3, "1.00", PreventMatch=letters)

    told = {each.ClOrdID: each for each in client.drain()}
    assert [
        (told[name].reason, told[name].LeavesQty, told[name].OrderQty) for name in ("LARGE", "SMALL")
    ] == [
        ("W", 7, order_qty),
        ("V", 0, 3),
    ]
    assert (told["LARGE"].SecondaryOrderID, told["SMALL"].SecondaryOrderID) == (small.OrderID, large.OrderID)
    assert {(each.LastShares, each.LastPx) for each in told.values()} == {(3, "1.00")}


def test_a_halt_cancels_open_orders_and_refuses_new_ones(rig, alpha):
    alpha.rest("A", BUY, 1, "1.00")
    rig.submit(SetHalt("EDGX", "AAPL350119C00100000", True))
    alpha.buy("B", 1, "1.00")

    alpha.expect("OrderCancelled", ClOrdID="A", reason="H")
    alpha.expect("OrderRejected", ClOrdID="B", reason="H")


def test_beyond_the_rate_limit_an_order_is_rejected_and_a_modify_cancels(make_rig):
    client = boe(make_rig({"logins.ABCD01.messages_per_s": 1})).login()
    client.rest("A", BUY, 1, "1.00")
    client.buy("B", 1, "1.00")
    client.modify("A", "C", 2, "1.00")

    client.expect("OrderRejected", reason="K")
    client.expect("OrderCancelled", ClOrdID="A", reason="K")


@pytest.mark.parametrize(
    ("kind", "answer", "field"),
    [
        (0x41, "CrossOrderRejected", "CrossID"),
        (0x5A, "CrossOrderRejected", "CrossID"),
        (0x4B, "OrderRejected", "ClOrdID"),
        (0x4C, "ComplexInstrumentRejected", "ClOrdID"),
    ],
)
def test_crosses_and_complex_orders_are_refused_under_their_ids(alpha, kind, answer, field):
    alpha.send(kind, pack("20s", "X1") + b"\xff" * 50)

    assert alpha.expect(answer, reason="A", **{field: "X1"}).Text.endswith("is not offered")
