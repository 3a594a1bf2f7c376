"""OUCH 4.2 bytes written out from the protocol's offsets, with one group of hex digits for each field."""

_MSFT, _ABCD = "4d53465420202020", "41424344"
_SEVEN, _EIGHT = "4f52444552203720202020202020", "4f52444552203820202020202020"
_PRICE, _MATCH = "0001e240", "0000000200000001"


def _vector(digits, **fields):
    return bytes.fromhex(digits), fields


def _out(kind, digits, **fields):
    return _vector(f"{kind} 0000010203040506 {digits}", Timestamp=0x010203040506, **fields)


def _of_order(kind, digits="", **fields):
    return _out(kind, f"{_SEVEN} {digits}", OrderToken="ORDER 7", **fields)


# fmt: off
_TRADE = {"ExecutedShares": 100, "ExecutionPrice": 123456, "LiquidityFlag": "R", "MatchNumber": 2**33 + 1}

INBOUND = {
    "enter": _vector(
        f"4f {_SEVEN} 45 000001f4 {_MSFT} {_PRICE} 0001869e {_ABCD} 41 50 79 000000c8 4e 52",
        OrderToken="ORDER 7", Side="E", Shares=500, Stock="MSFT", Price=123456, TimeInForce=99_998,
        Firm="ABCD", Display="A", Capacity="P", ISO="y", MinimumQuantity=200, CrossType="N", CustomerType="R",
    ),
    "replace": _vector(
        f"55 {_SEVEN} {_EIGHT} 000f423f 7735939c 0001869f 4e 59 00000064",
        ExistingOrderToken="ORDER 7", ReplacementOrderToken="ORDER 8", Shares=999_999, Price=1_999_999_900,
        TimeInForce=99_999, Display="N", ISO="Y", MinimumQuantity=100,
    ),
    "cancel": _vector(f"58 {_SEVEN} 0000012c", OrderToken="ORDER 7", Shares=300),
    "modify": _vector(f"4d {_SEVEN} 54 0000012c", OrderToken="ORDER 7", Side="T", Shares=300),
    "trade now": _vector(f"4e {_SEVEN}", OrderToken="ORDER 7"),
}

OUTBOUND = {
    "system event": _out("53", "45", EventCode="E"),
    "accepted": _of_order(
        "41", f"42 000001f4 {_MSFT} {_PRICE} 0000001e {_ABCD} 59 0000000100000002 52 4e 000000c8 43 4c 31",
        Side="B", Shares=500, Stock="MSFT", Price=123456, TimeInForce=30, Firm="ABCD", Display="Y",
        OrderReferenceNumber=2**32 + 2, Capacity="R", ISO="N", MinimumQuantity=200, CrossType="C",
        OrderState="L", BBOWeight="1",
    ),
    "replaced": _out(
        "55",
        f"{_EIGHT} 53 00000190 {_MSFT} {_PRICE} 0001869f {_ABCD} 5a 0000000100000003 4f 59 00000064 4e 44"
        f"{_SEVEN} 20",
        ReplacementOrderToken="ORDER 8", Side="S", Shares=400, Stock="MSFT", Price=123456, TimeInForce=99_999,
        Firm="ABCD", Display="Z", OrderReferenceNumber=2**32 + 3, Capacity="O", ISO="Y", MinimumQuantity=100,
        CrossType="N", OrderState="D", PreviousOrderToken="ORDER 7", BBOWeight=" ",
    ),
    "canceled": _of_order("43", "00000028 49", DecrementShares=40, Reason="I"),
    "aiq canceled": _of_order(
        "44", f"000001f4 51 00000064 {_PRICE} 41 4f", DecrementShares=500, Reason="Q", QuantityPrevented=100,
        ExecutionPrice=123456, LiquidityFlag="A", AIQStrategy="O",
    ),
    "executed": _of_order("45", f"00000064 {_PRICE} 52 {_MATCH}", **_TRADE),
    "executed with reference price": _of_order(
        "47", f"00000064 {_PRICE} 52 {_MATCH} 000186a0 49", **_TRADE, ReferencePrice=100_000,
        ReferencePriceType="I",
    ),
    "broken trade": _of_order("42", f"{_MATCH} 45", MatchNumber=2**33 + 1, Reason="E"),
    "trade correction": _of_order("46", f"00000064 {_PRICE} 52 {_MATCH} 4e", **_TRADE, Reason="N"),
    "rejected": _of_order("4a", "58", Reason="X"),
    "cancel pending": _of_order("50"),
    "cancel reject": _of_order("49"),
    "priority update": _of_order(
        "54", f"{_PRICE} 59 0000000100000004", Price=123456, Display="Y", OrderReferenceNumber=2**32 + 4
    ),
    "modified": _of_order("4d", "54 000000c8", Side="T", Shares=200),
}
# fmt: on
