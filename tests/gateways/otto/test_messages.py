"""The sizes and offsets of OTTO's messages, and how the journal shows them."""

import json
import re

import pytest
from click.testing import CliRunner

from gateways.otto.messages import INBOUND, OUTBOUND
from tests.support import reference
from venuesim.cli import main

LAYOUTS = INBOUND | OUTBOUND

# Each field follows its offset, and the size comes last.
OFFSETS = {
    "A": """1 FirmID 5 InstrumentId 9 ClOrdId 25 CMTA 29 ClearingAccount 33 OCCAccount 37 CustAcct
        47 PreferredParty 50 ALOInst 51 ISO 52 Side 53 OrderType 54 Price 62 Quantity 66 MinQty 70 TIF
        71 Capacity 72 AuctionType 73 AuctionId 77 AuctionDuration 81 DisclosureMask 82 PriceProtection
        83 DisplayQty 85 DisplayWhen 86 DisplayMethod 87 DisplayLowQty 89 DisplayHighQty
        91 PositionEffectMask 93 StockLegShortSale 94 StockLegMpid 98 StockCapacity 99 Reserved
        108 NumFlexLegs 109""",
    "B": """1 FirmID 5 InstrumentId 9 ClOrdId 25 ALOInst 26 ISO 27 Side 28 OrderType 29 Price 37 Quantity
        39 TIF 40 Capacity 41 AuctionType 42 AuctionId 46 PriceProtection 47 PositionEffectMask
        49 StockCapacity 50""",
    "R": """1 FirmID 5 OrigClOrdId 21 ClOrdId 37 Quantity 41 OrderType 42 Price 50 TIF 51 CustAcct
        61 PriceProtection 62""",
    "C": "1 FirmID 5 ClOrdId 21",
    "U": """1 FirmID 5 ClRequestId 21 InstrumentType 22 Scope 23 ProductId 25 InstrumentId
        29 UnderlyingSymbol 42""",
    "X": """1 FirmID 5 InstrumentId 9 CrossType 10 AuctionType 11 AuctionAllocPct 12 Side 13 ISO
        14 PriceProtection 15 EffectiveTime 23 DisclosureMask 24 AuctionDuration 28 Reserved
        37 PrimaryClOrdId 53 PrimaryCMTA 57 PrimaryClearingAccount 61 PrimaryOCCAccount 65 PrimaryCustAcct
        75 PrimaryPrice 83 PrimaryQuantity 87 PrimaryCapacity 88 PrimaryPositionEffectMask
        90 PrimaryStockLegShortSale 91 PrimaryStockLegMpid 95 PrimaryStockCapacity 96 ContraClOrdId
        112 ContraCMTA 116 ContraClearingAccount 120 ContraOCCAccount 124 ContraCustAcct 134 ContraOrderType
        135 ContraPrice 143 ContraQuantity 147 ContraCapacity 148 ContraPositionEffectMask
        150 ContraStockLegShortSale 151 ContraStockLegMpid 155 ContraStockCapacity 156 NumFlexLegs 157""",
    "K": "1 FirmID 5 ClRequestId 21 TargetFirmID 25 KillAction 26",
    "F": "1 FirmID 5 ClRequestId 21 Subscription 37",
    "z": "1 Timestamp 9 EventCode 10 Version 11 SubVersion 12",
    "o": """1 Timestamp 9 ProductId 11 ProductName 24 InstrumentId 28 ExpirYear 29 ExpirMon 30 ExpirDay
        31 StrikePrice 39 OptionType 40 ClosingType 41 Tradable 42 ClosingOnly 43 ContractSize 45 MPV
        46 SecuritySymbol 54 Reserved 70""",
    "i": "1 Timestamp 9 ProductId 11 InstrumentId 15 TradingState 16",
    "n": """1 Timestamp 9 InstrumentType 10 InstrumentId 14 AuctionId 18 OrderType 19 Side 20 Price
        28 Quantity 32 ExecFlag 33 Capacity 34 FirmID 38 OCCAccount 42 CMTA 46 AuctionEvent 47 AuctionType
        48 AuctionDuration 52 BestResponsePrice 60 BestResponseSize 64 Reserved 73 NumFlexDacLegs 74""",
    "a": """1 Timestamp 9 FirmID 13 InstrumentId 17 OrderId 25 ClOrdId 41 CMTA 45 ClearingAccount
        49 OCCAccount 53 CustAcct 63 PreferredParty 66 ALOInst 67 ISO 68 Side 69 OrderType 70 Price
        78 Quantity 82 MinQty 86 TIF 87 Capacity 88 AuctionType 89 AuctionId 93 DisclosureMask
        94 PriceProtection 95 DisplayQty 97 DisplayWhen 98 DisplayMethod 99 DisplayLowQty 101 DisplayHighQty
        103 PositionEffectMask 105 StockLegShortSale 106 StockLegMpid 110 StockCapacity 111 Reserved
        120 NumFlexLegs 121""",
    "b": """1 Timestamp 9 FirmID 13 InstrumentId 17 OrderId 25 ClOrdId 41 ALOInst 42 ISO 43 Side 44 OrderType
        45 Price 53 Quantity 55 TIF 56 Capacity 57 AuctionType 58 AuctionId 62 PriceProtection
        63 PositionEffectMask 65 StockCapacity 66""",
    "r": """1 Timestamp 9 FirmID 13 InstrumentId 17 OrigOrderId 25 OrderId 33 OrigClOrdId 49 ClOrdId
        65 ALOInst 66 ISO 67 Side 68 OrderType 69 Price 77 Quantity 81 TIF 82 CustAcct 92 Capacity
        93 AuctionType 94 AuctionId 98 PositionEffectMask 100 PriceProtection 101""",
    "c": "1 Timestamp 9 FirmID 13 InstrumentId 17 OrderId 25 ClOrdId 41 CancelReason 42",
    "e": """1 Timestamp 9 FirmID 13 ProductId 15 OrdExecType 16 InstrumentId 20 LegInstrumentId 24 LegId
        25 AuctionType 26 OrderId 34 ClOrdId 50 CrossId 54 MatchId 58 Side 59 StockLegShortSale 60 Price
        68 Quantity 72 LiquidityInd 73""",
    "t": """1 Timestamp 9 FirmID 13 ProductId 15 OrdExecType 16 InstrumentId 20 LegInstrumentId 24 LegId
        25 TransType 26 EventSource 27 AuctionType 28 OrderId 36 ClOrdId 52 CrossId 56 MatchId 60 RefMatchId
        64 Side 65 StockLegShortSale 66 Price 74 Quantity 78 LiquidityInd 79 CMTA 83 ClearingAccount
        87 OCCAccount 91 CustAcct 101 StockVenue 102 StockLegMpid 106 Capacity 107 OpenClose 108""",
    "x": """1 Timestamp 9 FirmID 13 InstrumentId 17 CrossType 18 AuctionType 19 AuctionId 23 AuctionAllocPct
        24 Side 25 ISO 26 PriceProtection 27 EffectiveTime 35 DisclosureMask 36 PrimaryOrderId
        44 PrimaryClOrdId 60 PrimaryCMTA 64 PrimaryClearingAccount 68 PrimaryOCCAccount 72 PrimaryCustAcct
        82 PrimaryPrice 90 PrimaryQuantity 94 PrimaryCapacity 95 PrimaryPositionEffectMask
        97 PrimaryStockLegShortSale 98 PrimaryStockLegMpid 102 ContraOrderId 110 ContraClOrdId 126 ContraCMTA
        130 ContraClearingAccount 134 ContraOCCAccount 138 ContraCustAcct 148 ContraOrderType 149 ContraPrice
        157 ContraQuantity 161 ContraCapacity 162 ContraPositionEffectMask 164 ContraStockLegShortSale
        165 ContraStockLegMpid 169 Reserved 170""",
    "k": "1 Timestamp 9 FirmID 13 ClRequestId 29 TargetFirmID 33 KillAction 34",
    "u": "1 Timestamp 9 FirmID 13 ClRequestId 29 NumCanceled 33 NumPending 37",
    "f": "1 Timestamp 9 FirmID 13 ClRequestId 29",
    "j": "1 Timestamp 9 RejectMsgType 10 ClOrdId 26 RejectCode 28",
    "p": "1 Timestamp 9 FirmID 13 InstrumentId 17 PendingMsgType 18 ClOrdId 34 PendingReason 35",
}


@pytest.mark.parametrize("kind", OFFSETS)
def test_each_field_is_at_its_offset(kind):
    layout, at, words = LAYOUTS[kind.encode()], 1, []
    for field in layout.fields:
        words += [str(at), field.name]
        at += field.size

    assert [*words, str(layout.size)] == OFFSETS[kind].split()


def test_each_field_has_the_type_that_the_reference_gives_it():
    sheet = reference("protocols/otto.md").read_text()
    formats = dict(re.findall(r"^### `(.)`.*?^struct: `>c(\w+)`", sheet, re.DOTALL | re.MULTILINE))

    assert formats == {
        kind: "".join(field.code for field in LAYOUTS[kind.encode()].fields) for kind in OFFSETS
    }


def journal(rig, *flags):
    rig.settle()
    command = ["journal", "--data", str(rig.data), "--port", "ise-otto", "--login", "ABCD01", *flags]
    return CliRunner().invoke(main, command, catch_exceptions=False).stdout


def test_the_journal_decodes_requests_and_answers(rig):
    client = rig.otto().login()
    client.buy("FIRST", 7, "1.25")
    client.kill("STOP")

    lines = [json.loads(line) for line in journal(rig, "--json").splitlines()]

    shown = {(line["kind"], line["name"]): line["fields"] for line in lines}
    order = {"FirmID": "ABCD", "ClOrdId": "FIRST", "Quantity": "7", "Price": "1.25"}
    assert order.items() <= shown["in", "NewOrderLong"].items()
    assert order.items() <= shown["out", "OrderAcceptedLong"].items()
    assert shown["out", "SimpleInstrumentDirectory"]["StrikePrice"] == "105.00"
    assert shown["out", "OrderCanceled"]["CancelReason"] == "K"
    assert shown["out", "KillSwitchNotification"]["ClRequestId"] == "STOP"


@pytest.mark.parametrize(
    ("message", "shown"),
    [
        (b"?!", "Malformed Bytes=3f21"),
        (b"CAB", "Malformed Bytes=434142"),
        (b"CABCD" + b"X" * 16 + b"!", "CancelOrder FirmID=ABCD ClOrdId=XXXXXXXXXXXXXXXX Rest=21"),
    ],
)
def test_the_journal_shows_the_bytes_that_it_cannot_decode(rig, message, shown):
    rig.otto().login().send_raw(message)

    assert shown in journal(rig, "--kind", "in")
