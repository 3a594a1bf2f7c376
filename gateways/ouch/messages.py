"""Every OUCH 5.0 message and option, as tables. One letter means different messages in the two directions."""

import struct
from collections.abc import Mapping

from exchange.prices import DOLLAR, format_price
from gateways.binary import Field, Layout, Value, char, text, uint
from gateways.transcripts.decoded import Decoded

PRICE_UNIT = DOLLAR // 10_000

Options = dict[str, Value]


def _price(name: str, code: str = "Q") -> Field:
    return Field(name, code, decimals=4)


_TIME, _REF, _QUANTITY = uint("Timestamp", 8), uint("UserRefNum", 4), uint("Quantity", 4)
_SIDE, _SYMBOL, _PRICE = char("Side"), text("Symbol", 8), _price("Price")
_TIF, _DISPLAY, _CAPACITY = char("TimeInForce"), char("Display"), char("Capacity")
_ISO, _CROSS, _STATE = char("ISO"), char("CrossType"), char("OrderState")
_CL_ORD_ID, _FIRM, _REASON = text("ClOrdID", 14), text("Firm", 4), char("Reason")
_ORIG_REF, _ORDER_ID = uint("OrigUserRefNum", 4), uint("OrderReferenceNumber", 8)
_MATCH, _LIQUIDITY = uint("MatchNumber", 8), char("LiquidityFlag")
_ORDER = (_REF, _SIDE, _QUANTITY, _SYMBOL, _PRICE, _TIF, _DISPLAY)
_ACCEPTED = (*_ORDER, _ORDER_ID, _CAPACITY, _ISO, _CROSS, _STATE, _CL_ORD_ID)

ENTER = Layout(b"O", "EnterOrder", *_ORDER, _CAPACITY, _ISO, _CROSS, _CL_ORD_ID)
REPLACE = Layout(b"U", "ReplaceOrder", _ORIG_REF, _REF, _QUANTITY, _PRICE, _TIF, _DISPLAY, _ISO, _CL_ORD_ID)
CANCEL = Layout(b"X", "CancelOrder", _REF, _QUANTITY)
MODIFY = Layout(b"M", "ModifyOrder", _REF, _SIDE, _QUANTITY)
MASS_CANCEL = Layout(b"C", "MassCancel", _REF, _FIRM, _SYMBOL)
DISABLE = Layout(b"D", "DisableOrderEntry", _REF, _FIRM)
ENABLE = Layout(b"E", "EnableOrderEntry", _REF, _FIRM)
QUERY = Layout(b"Q", "AccountQuery")

SYSTEM_EVENT = Layout(b"S", "SystemEvent", _TIME, char("EventCode"))
ACCEPTED = Layout(b"A", "OrderAccepted", _TIME, *_ACCEPTED)
REPLACED = Layout(b"U", "OrderReplaced", _TIME, _ORIG_REF, *_ACCEPTED)
CANCELED = Layout(b"C", "OrderCanceled", _TIME, _REF, _QUANTITY, _REASON)
AIQ_CANCELED = Layout(
    b"D",
    "AIQCanceled",
    _TIME,
    _REF,
    uint("DecrementShares", 4),
    _REASON,
    uint("QuantityPrevented", 4),
    _price("ExecutionPrice"),
    _LIQUIDITY,
    char("AIQStrategy"),
)
EXECUTED = Layout(b"E", "OrderExecuted", _TIME, _REF, _QUANTITY, _PRICE, _LIQUIDITY, _MATCH)
BROKEN_TRADE = Layout(b"B", "BrokenTrade", _TIME, _REF, _MATCH, _REASON, _CL_ORD_ID)
REJECTED = Layout(b"J", "Rejected", _TIME, _REF, uint("Reason", 2), _CL_ORD_ID)
CANCEL_PENDING = Layout(b"P", "CancelPending", _TIME, _REF)
CANCEL_REJECT = Layout(b"I", "CancelReject", _TIME, _REF)
PRIORITY_UPDATE = Layout(b"T", "OrderPriorityUpdate", _TIME, _REF, _PRICE, _DISPLAY, _ORDER_ID)
MODIFIED = Layout(b"M", "OrderModified", _TIME, _REF, _SIDE, _QUANTITY)
RESTATED = Layout(b"R", "OrderRestated", _TIME, _REF, _REASON)
MASS_CANCEL_RESPONSE = Layout(b"X", "MassCancelResponse", _TIME, _REF, _FIRM, _SYMBOL)
DISABLE_RESPONSE = Layout(b"G", "DisableOrderEntryResponse", _TIME, _REF, _FIRM)
ENABLE_RESPONSE = Layout(b"K", "EnableOrderEntryResponse", _TIME, _REF, _FIRM)
QUERY_RESPONSE = Layout(b"Q", "AccountQueryResponse", _TIME, uint("NextUserRefNum", 4))

# These always carry AppendageLength. The others may leave it out, or do unless they have a UserRefIdx.
_IN_WITH_LENGTH = (ENTER, REPLACE, MASS_CANCEL, DISABLE, ENABLE)
_OUT_WITH_LENGTH = (
    ACCEPTED,
    REPLACED,
    EXECUTED,
    RESTATED,
    MASS_CANCEL_RESPONSE,
    DISABLE_RESPONSE,
    ENABLE_RESPONSE,
)
_WITH_LENGTH = frozenset(_IN_WITH_LENGTH + _OUT_WITH_LENGTH)

INBOUND = {layout.kind: layout for layout in (*_IN_WITH_LENGTH, CANCEL, MODIFY, QUERY)}
OUTBOUND = {
    layout.kind: layout
    for layout in (
        *_OUT_WITH_LENGTH,
        SYSTEM_EVENT,
        CANCELED,
        AIQ_CANCELED,
        BROKEN_TRADE,
        REJECTED,
        CANCEL_PENDING,
        CANCEL_REJECT,
        PRIORITY_UPDATE,
        MODIFIED,
        QUERY_RESPONSE,
    )
}

OPTIONS = {
    1: uint("SecondaryOrdRefNum", 8),
    2: _FIRM,
    3: uint("MinQty", 4),
    4: char("CustomerType"),
    5: uint("MaxFloor", 4),
    6: char("PriceType"),
    7: _price("PegOffset", "i"),
    9: _price("DiscretionPrice"),
    10: char("DiscretionPriceType"),
    11: _price("DiscretionPegOffset", "i"),
    12: char("PostOnly"),
    13: uint("RandomReserves", 4),
    14: text("Route", 4),
    15: uint("ExpireTime", 4),
    16: char("TradeNow"),
    17: char("HandleInst"),
    18: char("BBOWeightIndicator"),
    22: uint("DisplayQuantity", 4),
    23: _price("DisplayPrice"),
    24: uint("GroupID", 2),
    25: char("SharesLocated"),
    26: text("LocateBroker", 4),
    27: _SIDE,
    28: uint("UserRefIdx", 1),
    29: char("AIQStrategy"),
    30: text("AIQGroupID", 2),
}
_TAGS = {field.name: tag for tag, field in OPTIONS.items()}
_PACKERS = {tag: struct.Struct(">" + field.code) for tag, field in OPTIONS.items()}

NO_OPTIONS = b"\0\0"


def option_names(*tags: int) -> frozenset[str]:
    return frozenset(OPTIONS[tag].name for tag in tags)


def read_appendage(appendage: bytes) -> Options:
    """Read AppendageLength and the options. A tag that OUCH does not define is skipped by its length."""
    stated, size = int.from_bytes(appendage[:2]), len(appendage)
    if size < 2:
        raise ValueError("AppendageLength is missing")
    if stated != size - 2:
        raise ValueError(f"AppendageLength is {stated}, and {size - 2} bytes follow")
    options: Options = {}
    at = 2
    while at < size:
        end = at + 1 + appendage[at]
        if not at + 2 <= end <= size:
            raise ValueError(f"an option of length {appendage[at]} does not fit the appendage")
        tag, raw = appendage[at + 1], appendage[at + 2 : end]
        at = end
        if (field := OPTIONS.get(tag)) is None:
            continue
        if len(raw) != _PACKERS[tag].size:
            raise ValueError(f"option {field.name} has {len(raw)} bytes, not {field.size}")
        if field.name in options:
            raise ValueError(f"option {field.name} appears twice")
        options[field.name] = field.read(_PACKERS[tag].unpack(raw)[0])
    return options


def find_channel(appendage: bytes) -> int:
    """The UserRefIdx of a malformed appendage, as far as its options can be told apart."""
    at = 2
    while at + 2 < len(appendage):
        if appendage[at] == 2 and appendage[at + 1] == _TAGS["UserRefIdx"]:
            return appendage[at + 2]
        at += 1 + appendage[at]
    return 0


def write_appendage(options: Mapping[str, Value]) -> bytes:
    body = b""
    for name, value in options.items():
        tag = _TAGS[name]
        body += bytes((_PACKERS[tag].size + 1, tag)) + _PACKERS[tag].pack(OPTIONS[tag].write(value))
    return len(body).to_bytes(2) + body


def decode(
    layouts: Mapping[bytes, Layout], message: bytes
) -> tuple[Layout, dict[str, Value], Options | None]:
    """The options are None where the message leaves AppendageLength out. Raises ValueError."""
    layout = layouts.get(message[:1])
    if layout is None:
        raise ValueError(f"there is no message of type {message[:1]!r}")
    fields, appendage = layout.decode(message), message[layout.size :]
    return layout, fields, read_appendage(appendage) if appendage or layout in _WITH_LENGTH else None


def encode(layout: Layout, fields: Mapping[str, Value], options: Mapping[str, Value] | None = None) -> bytes:
    if options is None and layout not in _WITH_LENGTH:
        return layout.encode(fields)
    return layout.encode(fields) + write_appendage(options or {})


def describe(layouts: Mapping[bytes, Layout], message: bytes) -> Decoded:
    try:
        layout, fields, options = decode(layouts, message)
    except ValueError as error:
        return Decoded("Malformed", [("Fault", str(error)), ("Bytes", message.hex())])
    prices = {field.name for field in (*layout.fields, *OPTIONS.values()) if field.decimals}
    values = [*fields.items(), *(options or {}).items()]
    return Decoded(
        layout.name,
        [
            (name, format_price(int(value) * PRICE_UNIT) if name in prices else str(value))
            for name, value in values
        ],
    )
