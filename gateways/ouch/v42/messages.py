"""Every OUCH 4.2 message, as tables. One letter means different messages in the two directions."""

from collections.abc import Mapping

from gateways.binary import Field, Layout, char, text, uint
from gateways.ouch.messages import SYSTEM_EVENT
from gateways.transcripts.decoded import Decoded


def _price(name: str) -> Field:
    return Field(name, "I", decimals=4)


_TIME, _TOKEN, _SHARES = uint("Timestamp", 8), text("OrderToken", 14), uint("Shares", 4)
_EXISTING, _REPLACEMENT = text("ExistingOrderToken", 14), text("ReplacementOrderToken", 14)
_SIDE, _PRICE, _TIF, _DISPLAY = char("Side"), _price("Price"), uint("TimeInForce", 4), char("Display")
_ISO, _MINIMUM, _REASON = char("ISO"), uint("MinimumQuantity", 4), char("Reason")
_ORDER_ID, _MATCH = uint("OrderReferenceNumber", 8), uint("MatchNumber", 8)
_DECREMENT, _WEIGHT = uint("DecrementShares", 4), char("BBOWeight")
_TRADE_PRICE, _LIQUIDITY = _price("ExecutionPrice"), char("LiquidityFlag")
_ORDER = (_SIDE, _SHARES, text("Stock", 8), _PRICE, _TIF, text("Firm", 4), _DISPLAY)
_HANDLING = (char("Capacity"), _ISO, _MINIMUM, char("CrossType"))
_ACCEPTED = (*_ORDER, _ORDER_ID, *_HANDLING, char("OrderState"))
_EXECUTION = (_TIME, _TOKEN, uint("ExecutedShares", 4), _TRADE_PRICE, _LIQUIDITY, _MATCH)

ENTER = Layout(b"O", "EnterOrder", _TOKEN, *_ORDER, *_HANDLING, char("CustomerType"))
REPLACE = Layout(
    b"U", "ReplaceOrder", _EXISTING, _REPLACEMENT, _SHARES, _PRICE, _TIF, _DISPLAY, _ISO, _MINIMUM
)
CANCEL = Layout(b"X", "CancelOrder", _TOKEN, _SHARES)
MODIFY = Layout(b"M", "ModifyOrder", _TOKEN, _SIDE, _SHARES)
TRADE_NOW = Layout(b"N", "TradeNow", _TOKEN)  # of the 2019 text only

ACCEPTED = Layout(b"A", "OrderAccepted", _TIME, _TOKEN, *_ACCEPTED, _WEIGHT)
REPLACED = Layout(
    b"U", "OrderReplaced", _TIME, _REPLACEMENT, *_ACCEPTED, text("PreviousOrderToken", 14), _WEIGHT
)
CANCELED = Layout(b"C", "OrderCanceled", _TIME, _TOKEN, _DECREMENT, _REASON)
AIQ_CANCELED = Layout(
    b"D",
    "AIQCanceled",
    *CANCELED.fields,
    uint("QuantityPrevented", 4),
    _TRADE_PRICE,
    _LIQUIDITY,
    char("AIQStrategy"),
)
EXECUTED = Layout(b"E", "OrderExecuted", *_EXECUTION)
EXECUTED_WITH_REFERENCE = Layout(
    b"G", "OrderExecutedWithReferencePrice", *_EXECUTION, _price("ReferencePrice"), char("ReferencePriceType")
)
BROKEN_TRADE = Layout(b"B", "BrokenTrade", _TIME, _TOKEN, _MATCH, _REASON)
TRADE_CORRECTION = Layout(b"F", "TradeCorrection", *_EXECUTION, _REASON)  # of the 2019 text only
REJECTED = Layout(b"J", "Rejected", _TIME, _TOKEN, _REASON)
CANCEL_PENDING = Layout(b"P", "CancelPending", _TIME, _TOKEN)
CANCEL_REJECT = Layout(b"I", "CancelReject", _TIME, _TOKEN)
PRIORITY_UPDATE = Layout(b"T", "OrderPriorityUpdate", _TIME, _TOKEN, _PRICE, _DISPLAY, _ORDER_ID)
MODIFIED = Layout(b"M", "OrderModified", _TIME, _TOKEN, _SIDE, _SHARES)

INBOUND = {layout.kind: layout for layout in (ENTER, REPLACE, CANCEL, MODIFY, TRADE_NOW)}
OUTBOUND = {
    layout.kind: layout
    for layout in (
        SYSTEM_EVENT,
        ACCEPTED,
        REPLACED,
        CANCELED,
        AIQ_CANCELED,
        EXECUTED,
        EXECUTED_WITH_REFERENCE,
        BROKEN_TRADE,
        TRADE_CORRECTION,
        REJECTED,
        CANCEL_PENDING,
        CANCEL_REJECT,
        PRIORITY_UPDATE,
        MODIFIED,
    )
}


def identify(layouts: Mapping[bytes, Layout], message: bytes) -> tuple[Layout, bytes]:
    """The layout, and the whole message: an Enter may leave out CustomerType. Raises ValueError."""
    if (layout := layouts.get(message[:1])) is None:
        raise ValueError(f"OUCH 4.2 has no such message as type {message[:1]!r}")
    if layout is ENTER and len(message) == ENTER.size - 1:
        return layout, message + b" "
    if len(message) != layout.size:
        raise ValueError(f"{layout.name} has {len(message)} bytes and should have {layout.size}")
    return layout, message


def describe(layouts: Mapping[bytes, Layout], message: bytes) -> Decoded:
    try:
        layout, whole = identify(layouts, message)
    except ValueError as error:
        return Decoded("Malformed", [("Fault", str(error)), ("Bytes", message.hex())])
    return Decoded(layout.name, layout.describe(whole))
