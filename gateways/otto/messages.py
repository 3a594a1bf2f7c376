"""Every OTTO message, as tables. A client's types are upper case, and the exchange's lower case."""

from gateways.binary import Field, Layout, char, reserved, text, uint
from gateways.decoded import Decoded


def _price(name: str = "Price") -> Field:
    return Field(name, "q", decimals=6)


def _prefixed(prefix: str, *fields: Field) -> list[Field]:
    return [Field(prefix + field.name, field.code, field.decimals) for field in fields]


_TIME, _FIRM, _INSTRUMENT = uint("Timestamp", 8), text("FirmID", 4), uint("InstrumentId", 4)
_CL_ORD_ID, _REQUEST_ID, _ORDER_ID = text("ClOrdId", 16), text("ClRequestId", 16), uint("OrderId", 8)
_PRODUCT, _SIDE, _ORDER_TYPE, _PRICE = uint("ProductId", 2), char("Side"), char("OrderType"), _price()
_QUANTITY, _TIF, _CAPACITY, _ISO = uint("Quantity", 4), char("TIF"), char("Capacity"), char("ISO")
_AUCTION_TYPE, _AUCTION_ID, _DURATION = char("AuctionType"), uint("AuctionId", 4), uint("AuctionDuration", 4)
_PROTECTION, _POSITION, _DISCLOSURE = (
    char("PriceProtection"),
    uint("PositionEffectMask", 2),
    uint("DisclosureMask", 1),
)
_SHORT_SALE, _MPID, _STOCK_CAPACITY = (
    char("StockLegShortSale"),
    text("StockLegMpid", 4),
    char("StockCapacity"),
)
_CMTA, _GIVE_UP, _CUSTOMER = uint("CMTA", 4), uint("OCCAccount", 4), text("CustAcct", 10)
_CLEARING = (_CMTA, text("ClearingAccount", 4), _GIVE_UP, _CUSTOMER)
_TERMS = (char("ALOInst"), _ISO, _SIDE, _ORDER_TYPE, _PRICE)
_ZEROS, _FLEX_LEGS = reserved(9, "\0"), uint("NumFlexLegs", 1)
_AUCTION = (_TIF, _CAPACITY, _AUCTION_TYPE, _AUCTION_ID)

_LONG = (_CL_ORD_ID, *_CLEARING, text("PreferredParty", 3), *_TERMS, _QUANTITY, uint("MinQty", 4), *_AUCTION)
_DISPLAY = (
    uint("DisplayQty", 2),
    char("DisplayWhen"),
    char("DisplayMethod"),
    uint("DisplayLowQty", 2),
    uint("DisplayHighQty", 2),
)
_LONG_END = (
    _DISCLOSURE,
    _PROTECTION,
    *_DISPLAY,
    _POSITION,
    _SHORT_SALE,
    _MPID,
    _STOCK_CAPACITY,
    _ZEROS,
    _FLEX_LEGS,
)
_SHORT = (_CL_ORD_ID, *_TERMS, uint("Quantity", 2), *_AUCTION, _PROTECTION, _POSITION, _STOCK_CAPACITY)

_CROSS = (uint("AuctionAllocPct", 1), _SIDE, _ISO, _PROTECTION, uint("EffectiveTime", 8), _DISCLOSURE)
_CROSS_SIDE_END = (_PRICE, _QUANTITY, _CAPACITY, _POSITION, _SHORT_SALE, _MPID)
_PRIMARY = (_CL_ORD_ID, *_CLEARING, *_CROSS_SIDE_END)
_CONTRA = (_CL_ORD_ID, *_CLEARING, _ORDER_TYPE, *_CROSS_SIDE_END)
_KILL = (_FIRM, _REQUEST_ID, text("TargetFirmID", 4), char("KillAction"))
_TRADE = (
    _TIME,
    _FIRM,
    _PRODUCT,
    char("OrdExecType"),
    _INSTRUMENT,
    uint("LegInstrumentId", 4),
    uint("LegId", 1),
)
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
ADD_COMPLEX = Layout(b"S", "AddComplexInstrument", _FIRM, _REQUEST_ID)
MODIFY_TRADE = Layout(b"M", "ModifyTrade", _FIRM, _INSTRUMENT, _REQUEST_ID)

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
MEMO = Layout(b"", "Memo", *_CLEARING, char("ALOInst"), _ISO, *_AUCTION, _POSITION, _PROTECTION)

FLEX_LEG_BYTES = 16

_REQUESTS = (NEW_LONG, NEW_SHORT, REPLACE, CANCEL, MASS_CANCEL, NEW_CROSS, KILL_REQUEST, SUBSCRIBE)
_ANSWERS = (
    ACCEPTED_LONG,
    ACCEPTED_SHORT,
    REPLACED,
    CANCELED,
    MASS_CANCELED,
    CROSS_ACCEPTED,
    SUBSCRIBED,
    REJECT,
    PENDING,
)
_NEWS = (SYSTEM_EVENT, DIRECTORY, TRADING_ACTION, AUCTION, EXECUTED, TRADE_DETAILS, KILL_NOTICE)
LAYOUTS = {each.kind: each for each in (*_REQUESTS, ADD_COMPLEX, MODIFY_TRADE, *_ANSWERS, *_NEWS)}


def describe(message: bytes) -> Decoded:
    layout = LAYOUTS.get(message[:1])
    if layout is None or len(message) < layout.size:
        return Decoded("Malformed", [("Bytes", message.hex())])
    return Decoded(layout.name, layout.describe(message))
