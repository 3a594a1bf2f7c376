"""Each message that no capture holds, written out byte by byte from the specification's tables."""

import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gateways.boe import bitfields, framing, messages
from gateways.boe.describe import READING
from tests.support import reference

TIME = "0100000000000001"  # 2**56 + 1
NS = "TransactionTime=72057594037927937"
ORDER_ID = "0700000000000000"
PRICE = "d430000000000000"  # 1.25


def ascii_hex(text, size):
    return text.encode().ljust(size, b"\0").hex()


A, B, QUOTE, WHY = ascii_hex("A", 20), ascii_hex("B", 20), ascii_hex("Q1", 16), ascii_hex("no", 60)
SYMBOL, FIRM = "303030303031", "31323341"

FROM_CLIENT = {
    "LogoutRequest": ("baba 0800 02 00 00000000", ""),
    "ModifyOrder": (
        f"baba 3f00 3a 00 05000000 {B} {A} 01 2c 0a000000 {PRICE} 59",
        "SequenceNumber=5 ClOrdID=B OrigClOrdID=A NumberOfBitfields=1 Bitfields=2C OrderQty=10 Price=1.25 "
        "CancelOrigOnReject=Y",
    ),
    "QuoteUpdate": (
        f"baba 7100 55 00 00000000 {QUOTE} {FIRM} 31323342 09000000 {ascii_hex('ACCT', 16)} 0201 4d"
        f"{'00' * 15} 0300000000000000 50 52 01 {SYMBOL} 31 4f {PRICE} 0a000100 {'00' * 12}",
        "QuoteUpdateID=Q1 ClearingFirm=123A ClearingAccount=123B CMTANumber=9 Account=ACCT CustomGroupID=258 "
        "Capacity=M SendTime=3 PostingInstruction=P SessionEligibility=R QuoteCnt=1 Symbol=000001 Side=1 "
        "OpenClose=O Price=1.25 OrderQty=65546",
    ),
    "QuoteUpdateShort": (
        f"baba 5100 59 00 00000000 {QUOTE} {FIRM} 31323342 0201 4d 000000 0300000000000000 42 52 02"
        f"{SYMBOL} 31 4f d4300000 0a00 0000 {SYMBOL} 32 43 ffffffff 0001 0000",
        "QuoteUpdateID=Q1 ClearingFirm=123A ClearingAccount=123B CustomGroupID=258 Capacity=M SendTime=3 "
        "PostingInstruction=B SessionEligibility=R QuoteCnt=2 Symbol=000001 Side=1 OpenClose=O Price=1.25 "
        "OrderQty=10 Symbol=000001 Side=2 OpenClose=C Price=-0.0001 OrderQty=256",
    ),
    "PurgeOrders": (
        f"baba 3800 47 00 00000000 00 01 15 02 0100 0001 {FIRM} {ascii_hex('FSL', 16)} {A}",
        "NumberOfBitfields=1 Bitfields=15 CustomGroupID=1 CustomGroupID=256 ClearingFirm=123A "
        "MassCancelInst=FSL MassCancelID=A",
    ),
    "ResetRisk": (
        f"baba 3000 56 00 00000000 {QUOTE} 5346000000000000 02 000000 {FIRM} 4141504c0000 0300",
        "RiskStatusID=Q1 RiskReset=SF TargetMatchingUnit=2 ClearingFirm=123A RiskRoot=AAPL CustomGroupID=3",
    ),
}
FROM_EXCHANGE = {
    "Logout": (
        f"baba 4f00 08 00 00000000 21 {WHY} 09000000 01 02 03000000",
        "LogoutReason=! LogoutReasonText=no LastReceivedSequenceNumber=9 NumberOfUnits=1 UnitNumber=2 "
        "UnitSequence=3",
    ),
    "OrderAcknowledgment": (
        f"baba 3800 25 02 03000000 {TIME} {A} {ORDER_ID} 00 01 05 31 {PRICE}",
        f"MatchingUnit=2 SequenceNumber=3 {NS} ClOrdID=A OrderID=7 NumberOfBitfields=1 Bitfields=05 Side=1 "
        "Price=1.25",
    ),
    "OrderRestated": (
        f"baba 2f00 28 01 01000000 {TIME} {A} {ORDER_ID} 50 00 00",
        f"MatchingUnit=1 SequenceNumber=1 {NS} ClOrdID=A OrderID=7 RestatementReason=P NumberOfBitfields=0",
    ),
    "UserModifyRejected": (
        f"baba 6300 29 00 00000000 {TIME} {B} 4f {WHY} 00 00",
        f"{NS} ClOrdID=B ModifyRejectReason=O Text=no NumberOfBitfields=0",
    ),
    "CancelRejected": (
        f"baba 6300 2b 00 00000000 {TIME} {A} 4a {WHY} 00 00",
        f"{NS} ClOrdID=A CancelRejectReason=J Text=no NumberOfBitfields=0",
    ),
    "OrderExecution": (
        f"baba 4400 2c 01 01000000 {TIME} {A} 0800000000000000 02000000 {PRICE} 03000000 58 5343424f45 00 00",
        f"MatchingUnit=1 SequenceNumber=1 {NS} ClOrdID=A ExecID=8 LastShares=2 LastPx=1.25 LeavesQty=3 "
        "BaseLiquidityIndicator=X SubLiquidityIndicator=S ContraBroker=CBOE NumberOfBitfields=0",
    ),
    "TradeCancelOrCorrect": (
        f"baba 5c00 2d 01 01000000 {TIME} {A} {ORDER_ID} 0800000000000000 31 41 {FIRM} 31323342"
        f"02000000 {PRICE} 1027000000000000 0400000000000000 00 00",
        f"MatchingUnit=1 SequenceNumber=1 {NS} ClOrdID=A OrderID=7 ExecRefID=8 Side=1 "
        "BaseLiquidityIndicator=A ClearingFirm=123A ClearingAccount=123B LastShares=2 LastPx=1.25 "
        "CorrectedPrice=1.00 OrigTime=4 NumberOfBitfields=0",
    ),
    "QuoteUpdateAcknowledgment": (
        f"baba 4300 51 00 00000000 {TIME} {QUOTE} 61 {'00' * 17} 01 {ORDER_ID} 41 53 4a 0000000000",
        f"{NS} QuoteUpdateID=Q1 QuoteRejectReason=a QuoteCnt=1 OrderID=7 QuoteResult=A "
        "SubLiquidityIndicator=S Subreason=J",
    ),
    "QuoteUpdateRejected": (
        f"baba 3200 58 00 00000000 {TIME} {QUOTE} 74 {'00' * 17}",
        f"{NS} QuoteUpdateID=Q1 QuoteRejectReason=t",
    ),
    "QuoteRestated": (
        f"baba 3c00 52 01 01000000 {TIME} {QUOTE} {ORDER_ID} 03000000 {PRICE} {SYMBOL} 32 51",
        f"MatchingUnit=1 SequenceNumber=1 {NS} QuoteUpdateID=Q1 OrderID=7 LeavesQty=3 WorkingPrice=1.25 "
        "Symbol=000001 Side=2 RestatementReason=Q",
    ),
    "QuoteCancelled": (
        f"baba 3100 53 00 00000000 {TIME} {QUOTE} {ORDER_ID} {SYMBOL} 31 55 42",
        f"{NS} QuoteUpdateID=Q1 OrderID=7 Symbol=000001 Side=1 CancelReason=U CancelSubreason=B",
    ),
    "QuoteExecution": (
        f"baba 5600 54 01 01000000 {TIME} {QUOTE} {ORDER_ID} 0800000000000000 {SYMBOL} {FIRM}"
        f"02000000 {PRICE} 03000000 41424344 43 31 41 53 504d 5000",
        f"MatchingUnit=1 SequenceNumber=1 {NS} QuoteUpdateID=Q1 OrderID=7 ExecID=8 Symbol=000001 "
        "ClearingFirm=123A LastShares=2 LastPx=1.25 LeavesQty=3 ContraTrader=ABCD ContraCapacity=C Side=1 "
        "BaseLiquidityIndicator=A SubLiquidityIndicator=S FeeCode=PM MarketingFeeCode=P",
    ),
    "MassCancelAcknowledgment": (
        f"baba 2a00 36 00 00000000 {TIME} {A} 00010000 00 02",
        f"{NS} MassCancelID=A CancelledOrderCount=256 SourceMatchingUnit=2",
    ),
    "PurgeRejected": (
        f"baba 4f00 48 00 00000000 {TIME} 41 {WHY} 00 00",
        f"{NS} PurgeRejectReason=A Text=no NumberOfBitfields=0",
    ),
    "PurgeNotification": (
        f"baba 3600 63 00 00000000 {TIME} {A} 04000000 02 {FIRM} 4141504c0000 59 00 00",
        f"{NS} MassCancelID=A CancelledOrderCount=4 SourceMatchingUnit=2 ClearingFirm=123A RiskRoot=AAPL "
        "MassCancelLockOut=Y NumberOfBitfields=0",
    ),
    "ResetRiskAcknowledgment": (f"baba 1900 57 00 00000000 {QUOTE} 59", "RiskStatusID=Q1 RiskResetResult=Y"),
    "CrossOrderRejected": (
        f"baba 6300 44 00 00000000 {TIME} {A} 41 {WHY} 00 00",
        f"{NS} CrossID=A OrderRejectReason=A Text=no NumberOfBitfields=0",
    ),
    "ComplexInstrumentRejected": (
        f"baba 6700 4e 00 00000000 {TIME} {A} 41 {WHY} 02000000 00 00",
        f"{NS} ClOrdID=A OrderRejectReason=A Text=no NoOfSecurities=2 NumberOfBitfields=0",
    ),
}
VECTORS = FROM_CLIENT | FROM_EXCHANGE
STREAM = [bytes.fromhex(digits) for digits, _ in VECTORS.values()]


@pytest.mark.parametrize("name", VECTORS)
def test_a_message_decodes_to_its_values(name):
    data = bytes.fromhex(VECTORS[name][0])
    decoded = (READING.received if name in FROM_CLIENT else READING.sent)(data)

    assert framing.split(data) == ([data], b"")
    assert (decoded.name, " ".join(map("=".join, decoded.fields))) == (name, VECTORS[name][1])


@pytest.mark.parametrize("name", FROM_EXCHANGE)
def test_an_answer_encodes_to_its_bytes(name):
    data = bytes.fromhex(VECTORS[name][0])
    layout = messages.OUTBOUND[data[4]]
    rest = data[layout.size :]
    bits, entries = (rest[: data[layout.size - 1]], b"") if layout.options else (b"", rest)

    body = layout.write(layout.read(data), bits) + entries
    assert framing.frame(layout.kind, body, data[5], data[6]) == data


def test_messages_are_cut_alike_whole_byte_by_byte_and_with_the_start_of_another():
    whole = b"".join(STREAM)
    assert framing.split(whole) == (STREAM, b"")
    assert framing.split(whole + STREAM[1][:-1]) == (STREAM, STREAM[1][:-1])
    assert framing.split(whole + b"trailing bytes") == (STREAM, b"trailing bytes")

    found, rest = [], b""
    for byte in whole:
        cut, rest = framing.split(rest + bytes([byte]))
        framing.check_start(rest)
        found += cut
    assert (found, rest) == (STREAM, b"")


@pytest.mark.parametrize(
    ("title", "ours"),
    [
        ("New Order", bitfields.NEW_ORDER),
        ("Cancel Order", bitfields.CANCEL_ORDER),
        ("Modify Order", bitfields.MODIFY_ORDER),
        ("Purge Orders", bitfields.PURGE_ORDERS),
        ("Return", bitfields.RETURNED),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bitfield_map_is_that_of_the_reference(title, ours):
    table = reference("protocols/boe.md").read_text().split(f"### Map: {title}\n")[1].split("\n#")[0]
    rows = re.findall(r"\| (\d+) \| (0x..) \| (\w+) \| (\d+) \| (\w+) \|", table)

    assert {place: (field.name, field.size, field.decimals) for place, field in ours.items()} == {
        (int(byte), int(bit, 16)): (name, int(size), 4 * (kind == "px"))
        for byte, bit, name, size, kind in rows
    }


@given(st.binary(min_size=200, max_size=200), st.integers(0, 200))
def test_every_type_of_message_can_be_described_at_any_length(noise, size):
    for layouts, describe in (messages.INBOUND, READING.received), (messages.OUTBOUND, READING.sent):
        for kind, layout in layouts.items():
            message = framing.frame(kind, noise[:size])
            decoded = describe(message).explained(READING.meanings)

            assert decoded.name == layout.name
            # What skimming passed over would be missing from an order's life.
            for name in READING.order_names(decoded.fields)[:1]:
                assert READING.as_skimmed(name) in READING.skim(message)
