"""OUCH 5.0 bytes written out from the protocol's offsets, with one group of hex digits for each field."""

from typing import NamedTuple


class Vector(NamedTuple):
    raw: bytes
    fields: dict
    options: dict | None  # None where AppendageLength is left out


def _vector(digits, options=None, **fields):
    return Vector(bytes.fromhex(digits), fields, options)


def _out(kind, digits, options=None, **fields):
    return _vector(f"{kind} 0000010203040506 {digits}", options, Timestamp=0x010203040506, **fields)


_MSFT = "4d53465420202020"
_ID = "4f524445522037 20202020202020"
_CHANNEL = {"UserRefIdx": 7}

# fmt: off
INBOUND = {
    "enter": _vector(
        f"4f 00000102 45 000001f4 {_MSFT} 000000000001e240 33 41 50 59 4e {_ID}"
        "000c 050241424344 050500000064",
        {"Firm": "ABCD", "MaxFloor": 100},
        UserRefNum=258, Side="E", Quantity=500, Symbol="MSFT", Price=123456, TimeInForce="3", Display="A",
        Capacity="P", ISO="Y", CrossType="N", ClOrdID="ORDER 7",
    ),
    "replace": _vector(
        f"55 00000102 00000103 000f423f 000000007735939c 35 4e 59 {_ID} 0000", {},
        OrigUserRefNum=258, UserRefNum=259, Quantity=999_999, Price=1_999_999_900, TimeInForce="5",
        Display="N", ISO="Y", ClOrdID="ORDER 7",
    ),
    "cancel": _vector("58 00000102 0000012c", UserRefNum=258, Quantity=300),
    "cancel on a channel": _vector(
        "58 00000102 0000012c 0003 021c07", _CHANNEL, UserRefNum=258, Quantity=300
    ),
    "modify": _vector("4d 00000102 54 0000012c", UserRefNum=258, Side="T", Quantity=300),
    "modify with a locate": _vector(
        "4d 00000102 54 0000012c 0009 021959 051a4c4f4341", {"SharesLocated": "Y", "LocateBroker": "LOCA"},
        UserRefNum=258, Side="T", Quantity=300,
    ),
    "mass cancel": _vector(
        f"43 00000102 41424344 {_MSFT} 0007 03180201 021b42", {"GroupID": 513, "Side": "B"},
        UserRefNum=258, Firm="ABCD", Symbol="MSFT",
    ),
    "disable": _vector("44 00000102 41424344 0000", {}, UserRefNum=258, Firm="ABCD"),
    "enable": _vector("45 00000102 41424344 0003 021c07", _CHANNEL, UserRefNum=258, Firm="ABCD"),
    "query": _vector("51"),
    "query on a channel": _vector("51 0003 021c07", _CHANNEL),
}

OUTBOUND = {
    "system event": _out("53", "45", EventCode="E"),
    "accepted": _out(
        "41",
        f"00000102 42 000001f4 {_MSFT} 000000000001e240 30 59 0000000100000002 52 4e 43 4c {_ID} 0000",
        {},
        UserRefNum=258, Side="B", Quantity=500, Symbol="MSFT", Price=123456, TimeInForce="0", Display="Y",
        OrderReferenceNumber=2**32 + 2, Capacity="R", ISO="N", CrossType="C", OrderState="L",
        ClOrdID="ORDER 7",
    ),
    "replaced": _out(
        "55",
        f"00000102 00000103 53 00000190 {_MSFT} 000000000001e240 35 5a 0000000100000003 4f 59 4e 44 {_ID}"
        "0003 020c50",
        {"PostOnly": "P"},
        OrigUserRefNum=258, UserRefNum=259, Side="S", Quantity=400, Symbol="MSFT", Price=123456,
        TimeInForce="5", Display="Z", OrderReferenceNumber=2**32 + 3, Capacity="O", ISO="Y", CrossType="N",
        OrderState="D", ClOrdID="ORDER 7",
    ),
    "canceled": _out("43", "00000102 00000028 49", UserRefNum=258, Quantity=40, Reason="I"),
    "canceled on a channel": _out(
        "43", "00000102 00000028 55 0003 021c07", _CHANNEL, UserRefNum=258, Quantity=40, Reason="U"
    ),
    "aiq canceled": _out(
        "44", "00000102 000001f4 51 00000064 000000000001e240 41 4f",
        UserRefNum=258, DecrementShares=500, Reason="Q", QuantityPrevented=100, ExecutionPrice=123456,
        LiquidityFlag="A", AIQStrategy="O",
    ),
    "executed": _out(
        "45", "00000102 00000064 000000000001e240 52 0000000200000001 0000", {},
        UserRefNum=258, Quantity=100, Price=123456, LiquidityFlag="R", MatchNumber=2**33 + 1,
    ),
    "broken trade": _out(
        "42", f"00000102 0000000200000001 45 {_ID}",
        UserRefNum=258, MatchNumber=2**33 + 1, Reason="E", ClOrdID="ORDER 7",
    ),
    "rejected": _out("4a", f"00000102 001d {_ID}", UserRefNum=258, Reason=29, ClOrdID="ORDER 7"),
    "cancel pending": _out("50", "00000102", UserRefNum=258),
    "cancel reject": _out("49", "00000102", UserRefNum=258),
    "priority update": _out(
        "54", "00000102 000000000001e240 59 0000000100000004",
        UserRefNum=258, Price=123456, Display="Y", OrderReferenceNumber=2**32 + 4,
    ),
    "modified": _out("4d", "00000102 54 000000c8", UserRefNum=258, Side="T", Quantity=200),
    "restated": _out(
        "52", "00000102 52 0010 09010000000000000009 051600000064",
        {"SecondaryOrdRefNum": 9, "DisplayQuantity": 100}, UserRefNum=258, Reason="R",
    ),
    "mass cancel response": _out(
        "58", f"00000102 41424344 {_MSFT} 0000", {}, UserRefNum=258, Firm="ABCD", Symbol="MSFT"
    ),
    "disable response": _out("47", "00000102 41424344 0000", {}, UserRefNum=258, Firm="ABCD"),
    "enable response": _out("4b", "00000102 41424344 0000", {}, UserRefNum=258, Firm="ABCD"),
    "query response": _out("51", "00000103", NextUserRefNum=259),
}
# fmt: on

# Each is a length, a tag and a value.
OPTIONS = [
    ("09 01 0000000100000002", "SecondaryOrdRefNum", 2**32 + 2),
    ("05 02 41422020", "Firm", "AB"),
    ("05 03 000000c8", "MinQty", 200),
    ("02 04 52", "CustomerType", "R"),
    ("05 05 0000012c", "MaxFloor", 300),
    ("02 06 6d", "PriceType", "m"),
    ("05 07 ffffff9c", "PegOffset", -100),
    ("09 09 000000000001e240", "DiscretionPrice", 123456),
    ("02 0a 4d", "DiscretionPriceType", "M"),
    ("05 0b ffffff38", "DiscretionPegOffset", -200),
    ("02 0c 50", "PostOnly", "P"),
    ("05 0d 00000190", "RandomReserves", 400),
    ("05 0e 494e4554", "Route", "INET"),
    ("05 0f 0001517f", "ExpireTime", 86_399),
    ("02 10 59", "TradeNow", "Y"),
    ("02 11 20", "HandleInst", " "),
    ("02 12 53", "BBOWeightIndicator", "S"),
    ("05 16 00000064", "DisplayQuantity", 100),
    ("09 17 00000000000186a1", "DisplayPrice", 100_001),
    ("03 18 ff01", "GroupID", 65_281),
    ("02 19 59", "SharesLocated", "Y"),
    ("05 1a 4c4f4341", "LocateBroker", "LOCA"),
    ("02 1b 54", "Side", "T"),
    ("02 1c ff", "UserRefIdx", 255),
    ("02 1d 79", "AIQStrategy", "y"),
    ("03 1e 4731", "AIQGroupID", "G1"),
]
