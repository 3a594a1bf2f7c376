"""Every OTTO message, as tables. A client's types are upper case, and the exchange's lower case."""

from gateways.binary import Field, Layout, char, reserved, text, uint
from gateways.transcripts.decoded import Decoded


def _price(name: str) -> Field:
    return Field(name, "q", decimals=6)


def _unread(size: int) -> Field:
    return reserved(size, " ")


def _prefixed(prefix: str, *fields: Field) -> list[Field]:
    return [Field(prefix + field.name, field.code, field.decimals) for field in fields]


_TIME = uint("Timestamp", 8)
_FIRM = text("FirmID", 4)
_PRODUCT = uint("ProductId", 2)
_INSTRUMENT = uint("InstrumentId", 4)
_CL_ORD_ID = text("ClOrdId", 16)
_REQUEST_ID = text("ClRequestId", 16)
_ORDER_ID = uint("OrderId", 8)
_SIDE = char("Side")
_ORDER_TYPE = char("OrderType")
_PRICE = _price("Price")
_QUANTITY = uint("Quantity", 4)
_TIF = char("TIF")
_CAPACITY = char("Capacity")
_ALO = char("ALOInst")
_ISO = char("ISO")
_AUCTION_TYPE = char("AuctionType")
_AUCTION_ID = uint("AuctionId", 4)
_DURATION = uint("AuctionDuration", 4)
_DISCLOSURE = uint("DisclosureMask", 1)
_PROTECTION = char("PriceProtection")
_POSITION = uint("PositionEffectMask", 2)
_SHORT_SALE = char("StockLegShortSale")
_MPID = text("StockLegMpid", 4)
_STOCK_CAPACITY = char("StockCapacity")
_CMTA = uint("CMTA", 4)
_GIVE_UP = uint("OCCAccount", 4)
_CUSTOMER = text("CustAcct", 10)
_ZEROS = reserved(9, "\0")
_FLEX_LEGS = uint("NumFlexLegs", 1)

_CLEARING = (_CMTA, text("ClearingAccount", 4), _GIVE_UP, _CUSTOMER)
_STOCK_LEG = (_SHORT_SALE, _MPID)
_TERMS = (_ALO, _ISO, _SIDE, _ORDER_TYPE, _PRICE)
_AUCTION = (_TIF, _CAPACITY, _AUCTION_TYPE, _AUCTION_ID)
_LONG = (_CL_ORD_ID, *_CLEARING, text("PreferredParty", 3), *_TERMS, _QUANTITY, uint("MinQty", 4), *_AUCTION)
_DISPLAY = (
    uint("DisplayQty", 2),
    char("DisplayWhen"),
    char("DisplayMethod"),
    uint("DisplayLowQty", 2),
    uint("DisplayHighQty", 2),
)
_LONG_END = (_DISCLOSURE, _PROTECTION, *_DISPLAY, _POSITION, *_STOCK_LEG, _STOCK_CAPACITY, _ZEROS, _FLEX_LEGS)
_SHORT = (_CL_ORD_ID, *_TERMS, uint("Quantity", 2), *_AUCTION, _PROTECTION, _POSITION, _STOCK_CAPACITY)

_CROSS = (uint("AuctionAllocPct", 1), _SIDE, _ISO, _PROTECTION, uint("EffectiveTime", 8), _DISCLOSURE)
_CROSS_SIDE_END = (_PRICE, _QUANTITY, _CAPACITY, _POSITION, *_STOCK_LEG)
_PRIMARY = (_CL_ORD_ID, *_CLEARING, *_CROSS_SIDE_END)
_CONTRA = (_CL_ORD_ID, *_CLEARING, _ORDER_TYPE, *_CROSS_SIDE_END)
_KILL = (_FIRM, _REQUEST_ID, text("TargetFirmID", 4), char("KillAction"))
_LEG = (uint("LegInstrumentId", 4), uint("LegId", 1))
_TRADE = (_TIME, _FIRM, _PRODUCT, char("OrdExecType"), _INSTRUMENT, *_LEG)
_MATCH = (_AUCTION_TYPE, _ORDER_ID, _CL_ORD_ID, uint("CrossId", 4), uint("MatchId", 4))
_FILL = (_SIDE, _SHORT_SALE, _PRICE, _QUANTITY, uint("LiquidityInd", 1))

NEW_LONG = Layout(b"A", "NewOrderLong", _FIRM, _INSTRUMENT, *_LONG, _DURATION, *_LONG_END)
NEW_SHORT = Layout(b"B", "NewOrderShort", _FIRM, _INSTRUMENT, *_SHORT)
REPLACE = Layout(
    b"R",
    "ReplaceOrder",
    _FIRM,
    text("OrigClOrdId", 16),
    _CL_ORD_ID,
    _QUANTITY,
    _ORDER_TYPE,
    _PRICE,
    _TIF,
    _CUSTOMER,
    _PROTECTION,
)
CANCEL = Layout(b"C", "CancelOrder", _FIRM, _CL_ORD_ID)
MASS_CANCEL = Layout(
    b"U",
    "MassCancel",
    _FIRM,
    _REQUEST_ID,
    char("InstrumentType"),
    char("Scope"),
    _PRODUCT,
    _INSTRUMENT,
    text("UnderlyingSymbol", 13),
)
NEW_CROSS = Layout(
    b"X",
    "NewCrossOrder",
    _FIRM,
    _INSTRUMENT,
    char("CrossType"),
    _AUCTION_TYPE,
    *_CROSS,
    _DURATION,
    _ZEROS,
    *_prefixed("Primary", *_PRIMARY, _STOCK_CAPACITY),
    *_prefixed("Contra", *_CONTRA, _STOCK_CAPACITY),
    _FLEX_LEGS,
)
KILL_REQUEST = Layout(b"K", "KillSwitchRequest", *_KILL)
SUBSCRIBE = Layout(b"F", "SubscriptionRequest", _FIRM, _REQUEST_ID, text("Subscription", 16))
# Only as much of these two as their refusal needs.
ADD_COMPLEX = Layout(b"S", "AddComplexInstrument", _unread(4), _REQUEST_ID, _unread(15), uint("NumLegs", 1))
MODIFY_TRADE = Layout(b"M", "ModifyTrade", _unread(8), _REQUEST_ID, _unread(29), uint("NumSplits", 2))

SYSTEM_EVENT = Layout(
    b"z", "SystemEvent", _TIME, char("EventCode"), uint("Version", 1), uint("SubVersion", 1)
)
DIRECTORY = Layout(
    b"o",
    "SimpleInstrumentDirectory",
    _TIME,
    _PRODUCT,
    text("ProductName", 13),
    _INSTRUMENT,
    uint("ExpirYear", 1),
    uint("ExpirMon", 1),
    uint("ExpirDay", 1),
    _price("StrikePrice"),
    char("OptionType"),
    char("ClosingType"),
    char("Tradable"),
    char("ClosingOnly"),
    uint("ContractSize", 2),
    char("MPV"),
    text("SecuritySymbol", 8),
    reserved(16, " "),
)
TRADING_ACTION = Layout(b"i", "InstrumentTradingAction", _TIME, _PRODUCT, _INSTRUMENT, char("TradingState"))
AUCTION = Layout(
    b"n",
    "AuctionNotification",
    _TIME,
    char("InstrumentType"),
    _INSTRUMENT,
    _AUCTION_ID,
    _ORDER_TYPE,
    _SIDE,
    _PRICE,
    _QUANTITY,
    char("ExecFlag"),
    _CAPACITY,
    _FIRM,
    _GIVE_UP,
    _CMTA,
    char("AuctionEvent"),
    _AUCTION_TYPE,
    _DURATION,
    _price("BestResponsePrice"),
    uint("BestResponseSize", 4),
    _ZEROS,
    uint("NumFlexDacLegs", 1),
)
ACCEPTED_LONG = Layout(b"a", "OrderAcceptedLong", _TIME, _FIRM, _INSTRUMENT, _ORDER_ID, *_LONG, *_LONG_END)
ACCEPTED_SHORT = Layout(b"b", "OrderAcceptedShort", _TIME, _FIRM, _INSTRUMENT, _ORDER_ID, *_SHORT)
REPLACED = Layout(
    b"r",
    "OrderReplaced",
    _TIME,
    _FIRM,
    _INSTRUMENT,
    uint("OrigOrderId", 8),
    _ORDER_ID,
    text("OrigClOrdId", 16),
    _CL_ORD_ID,
    *_TERMS,
    _QUANTITY,
    _TIF,
    _CUSTOMER,
    _CAPACITY,
    _AUCTION_TYPE,
    _AUCTION_ID,
    _POSITION,
    _PROTECTION,
)
CANCELED = Layout(
    b"c", "OrderCanceled", _TIME, _FIRM, _INSTRUMENT, _ORDER_ID, _CL_ORD_ID, char("CancelReason")
)
EXECUTED = Layout(b"e", "OrderExecuted", *_TRADE, *_MATCH, *_FILL)
TRADE_DETAILS = Layout(
    b"t",
    "TradeDetails",
    *_TRADE,
    char("TransType"),
    char("EventSource"),
    *_MATCH,
    uint("RefMatchId", 4),
    *_FILL,
    *_CLEARING,
    char("StockVenue"),
    _MPID,
    _CAPACITY,
    char("OpenClose"),
)
CROSS_ACCEPTED = Layout(
    b"x",
    "CrossOrderAccepted",
    _TIME,
    _FIRM,
    _INSTRUMENT,
    char("CrossType"),
    _AUCTION_TYPE,
    _AUCTION_ID,
    *_CROSS,
    *_prefixed("Primary", _ORDER_ID, *_PRIMARY),
    *_prefixed("Contra", _ORDER_ID, *_CONTRA),
    reserved(1, " "),
)
KILL_NOTICE = Layout(b"k", "KillSwitchNotification", _TIME, *_KILL)
MASS_CANCELED = Layout(
    b"u", "MassCancelResponse", _TIME, _FIRM, _REQUEST_ID, uint("NumCanceled", 4), uint("NumPending", 4)
)
SUBSCRIBED = Layout(b"f", "SubscriptionResponse", _TIME, _FIRM, _REQUEST_ID)
REJECT = Layout(b"j", "Reject", _TIME, char("RejectMsgType"), _CL_ORD_ID, uint("RejectCode", 2))
PENDING = Layout(
    b"p",
    "PendingResponse",
    _TIME,
    _FIRM,
    _INSTRUMENT,
    char("PendingMsgType"),
    _CL_ORD_ID,
    char("PendingReason"),
)

# What an order's memo holds: the fields that later reports repeat.
MEMO = Layout(b"", "Memo", *_CLEARING, _ALO, _ISO, *_AUCTION, _POSITION, _PROTECTION)

# By the field that counts a request's repeated entries: the size of each.
ENTRY_BYTES = {"NumFlexLegs": 16, "NumLegs": 8, "NumSplits": 33}


def _by_kind(*layouts: Layout) -> dict[bytes, Layout]:
    return {layout.kind: layout for layout in layouts}


INBOUND = _by_kind(
    *(NEW_LONG, NEW_SHORT, NEW_CROSS, REPLACE, CANCEL, MASS_CANCEL),
    *(KILL_REQUEST, SUBSCRIBE, ADD_COMPLEX, MODIFY_TRADE),
)
OUTBOUND = _by_kind(
    *(SYSTEM_EVENT, DIRECTORY, TRADING_ACTION, AUCTION, KILL_NOTICE, SUBSCRIBED, REJECT, PENDING),
    *(ACCEPTED_LONG, ACCEPTED_SHORT, CROSS_ACCEPTED, REPLACED, CANCELED, MASS_CANCELED),
    *(EXECUTED, TRADE_DETAILS),
)


def describe(message: bytes) -> Decoded:
    layout = INBOUND.get(message[:1]) or OUTBOUND.get(message[:1])
    if layout is None or len(message) < layout.size:
        return Decoded("Malformed", [("Bytes", message.hex())])
    fields = layout.describe(message)
    if rest := message[layout.size :]:
        fields.append(("Rest", rest.hex()))
    return Decoded(layout.name, fields)
