"""Every message, as a table of its fields after the header."""

from gateways.binary import Field, text, uint
from gateways.boe import bitfields
from gateways.boe.layout import Message, Record, Values, price, unused

_TIME = uint("TransactionTime", 8)
_CL_ORD_ID, _ORIG_CL_ORD_ID = text("ClOrdID", 20), text("OrigClOrdID", 20)
_QUOTE_UPDATE_ID, _MASS_CANCEL_ID = text("QuoteUpdateID", 16), text("MassCancelID", 20)
_ORDER_ID, _EXEC_ID = uint("OrderID", 8), uint("ExecID", 8)
_FIRM, _CLEARING_ACCOUNT = text("ClearingFirm", 4), text("ClearingAccount", 4)
_SYMBOL, _SIDE, _TEXT = text("Symbol", 6), text("Side", 1), text("Text", 60)
_LAST = uint("LastShares", 4), price("LastPx")
_LEAVES = uint("LeavesQty", 4)
_BASE_LIQUIDITY, _SUB_LIQUIDITY = text("BaseLiquidityIndicator", 1), text("SubLiquidityIndicator", 1)
_GROUP_ID, _RISK_ROOT, _RISK_STATUS_ID = (
    uint("CustomGroupID", 2),
    text("RiskRoot", 6),
    text("RiskStatusID", 16),
)
_BITFIELDS = uint("NumberOfBitfields", 1)


def _report(kind: int, name: str, *fields: Field) -> Message:
    """A message that ends with the optional fields which the client chose at login."""
    return Message(kind, name, _TIME, *fields, unused(1), _BITFIELDS, options=bitfields.RETURNED)


# The session.

UNIT = Record(uint("UnitNumber", 1), uint("UnitSequence", 4))
_UNITS = uint("LastReceivedSequenceNumber", 4), uint("NumberOfUnits", 1)

LOGIN_REQUEST = Message(
    0x37,
    "LoginRequest",
    text("SessionSubID", 4),
    text("Username", 4),
    text("Password", 10),
    uint("NumberOfParamGroups", 1),
)
# The units are followed by an echo of the request's parameter groups.
LOGIN_RESPONSE = Message(
    0x24,
    "LoginResponse",
    text("LoginResponseStatus", 1),
    text("LoginResponseText", 60),
    uint("NoUnspecifiedUnitReplay", 1),
    *_UNITS,
    group=UNIT,
)
LOGOUT_REQUEST = Message(0x02, "LogoutRequest")
LOGOUT = Message(0x08, "Logout", text("LogoutReason", 1), text("LogoutReasonText", 60), *_UNITS, group=UNIT)
CLIENT_HEARTBEAT = Message(0x03, "ClientHeartbeat")
SERVER_HEARTBEAT = Message(0x09, "ServerHeartbeat")
REPLAY_COMPLETE = Message(0x13, "ReplayComplete")

# Orders.

NEW_ORDER = Message(
    0x38, "NewOrder", _CL_ORD_ID, _SIDE, uint("OrderQty", 4), _BITFIELDS, options=bitfields.NEW_ORDER
)
CANCEL_ORDER = Message(0x39, "CancelOrder", _ORIG_CL_ORD_ID, _BITFIELDS, options=bitfields.CANCEL_ORDER)
MODIFY_ORDER = Message(
    0x3A, "ModifyOrder", _CL_ORD_ID, _ORIG_CL_ORD_ID, _BITFIELDS, options=bitfields.MODIFY_ORDER
)

ORDER_ACKNOWLEDGMENT = _report(0x25, "OrderAcknowledgment", _CL_ORD_ID, _ORDER_ID)
ORDER_REJECTED = _report(0x26, "OrderRejected", _CL_ORD_ID, text("OrderRejectReason", 1), _TEXT)
ORDER_MODIFIED = _report(0x27, "OrderModified", _CL_ORD_ID, _ORDER_ID)
ORDER_RESTATED = _report(0x28, "OrderRestated", _CL_ORD_ID, _ORDER_ID, text("RestatementReason", 1))
MODIFY_REJECTED = _report(0x29, "UserModifyRejected", _CL_ORD_ID, text("ModifyRejectReason", 1), _TEXT)
ORDER_CANCELLED = _report(0x2A, "OrderCancelled", _CL_ORD_ID, text("CancelReason", 1))
CANCEL_REJECTED = _report(0x2B, "CancelRejected", _CL_ORD_ID, text("CancelRejectReason", 1), _TEXT)
ORDER_EXECUTION = _report(
    0x2C,
    "OrderExecution",
    _CL_ORD_ID,
    _EXEC_ID,
    *_LAST,
    _LEAVES,
    _BASE_LIQUIDITY,
    _SUB_LIQUIDITY,
    text("ContraBroker", 4),
)
TRADE_CANCEL_OR_CORRECT = _report(
    0x2D,
    "TradeCancelOrCorrect",
    _CL_ORD_ID,
    _ORDER_ID,
    uint("ExecRefID", 8),
    _SIDE,
    _BASE_LIQUIDITY,
    _FIRM,
    _CLEARING_ACCOUNT,
    *_LAST,
    price("CorrectedPrice"),
    uint("OrigTime", 8),
)

# Quotes.

_QUOTE_SERIES = _SYMBOL, _SIDE, text("OpenClose", 1)
_QUOTE_COUNT = uint("QuoteCnt", 1)
_QUOTE_TERMS = uint("SendTime", 8), text("PostingInstruction", 1), text("SessionEligibility", 1), _QUOTE_COUNT
_QUOTE_VERDICT = _TIME, _QUOTE_UPDATE_ID, text("QuoteRejectReason", 1), unused(17)
_QUOTE = _TIME, _QUOTE_UPDATE_ID, _ORDER_ID

QUOTE_UPDATE = Message(
    0x55,
    "QuoteUpdate",
    _QUOTE_UPDATE_ID,
    _FIRM,
    _CLEARING_ACCOUNT,
    uint("CMTANumber", 4),
    text("Account", 16),
    _GROUP_ID,
    text("Capacity", 1),
    unused(15),
    *_QUOTE_TERMS,
    group=Record(*_QUOTE_SERIES, price("Price"), uint("OrderQty", 4), unused(12)),
)
QUOTE_UPDATE_SHORT = Message(
    0x59,
    "QuoteUpdateShort",
    _QUOTE_UPDATE_ID,
    _FIRM,
    _CLEARING_ACCOUNT,
    _GROUP_ID,
    text("Capacity", 1),
    unused(3),
    *_QUOTE_TERMS,
    group=Record(*_QUOTE_SERIES, price("Price", 4), uint("OrderQty", 2), unused(2)),
)

QUOTE_RESULT = Record(_ORDER_ID, text("QuoteResult", 1), _SUB_LIQUIDITY, text("Subreason", 1), unused(5))
QUOTE_ACKNOWLEDGMENT = Message(
    0x51, "QuoteUpdateAcknowledgment", *_QUOTE_VERDICT, _QUOTE_COUNT, group=QUOTE_RESULT
)
QUOTE_REJECTED = Message(0x58, "QuoteUpdateRejected", *_QUOTE_VERDICT)
QUOTE_RESTATED = Message(
    0x52,
    "QuoteRestated",
    *_QUOTE,
    _LEAVES,
    price("WorkingPrice"),
    _SYMBOL,
    _SIDE,
    text("RestatementReason", 1),
)
QUOTE_CANCELLED = Message(
    0x53, "QuoteCancelled", *_QUOTE, _SYMBOL, _SIDE, text("CancelReason", 1), text("CancelSubreason", 1)
)
QUOTE_EXECUTION = Message(
    0x54,
    "QuoteExecution",
    *_QUOTE,
    _EXEC_ID,
    _SYMBOL,
    _FIRM,
    *_LAST,
    _LEAVES,
    text("ContraTrader", 4),
    text("ContraCapacity", 1),
    _SIDE,
    _BASE_LIQUIDITY,
    _SUB_LIQUIDITY,
    text("FeeCode", 2),
    text("MarketingFeeCode", 2),
)

# Purges and resets.

# A count of groups, and their ids, come between its bitfields and the fields that those choose.
PURGE_ORDERS = Message(0x47, "PurgeOrders", unused(1), _BITFIELDS, options=bitfields.PURGE_ORDERS)
PURGE_GROUP = Record(_GROUP_ID)
RESET_RISK = Message(
    0x56,
    "ResetRisk",
    _RISK_STATUS_ID,
    text("RiskReset", 8),
    uint("TargetMatchingUnit", 1),
    unused(3),
    _FIRM,
    _RISK_ROOT,
    _GROUP_ID,
)

_PURGED, _SOURCE_UNIT = (_MASS_CANCEL_ID, uint("CancelledOrderCount", 4)), uint("SourceMatchingUnit", 1)

MASS_CANCEL_ACKNOWLEDGMENT = Message(
    0x36, "MassCancelAcknowledgment", _TIME, *_PURGED, unused(1), _SOURCE_UNIT
)
PURGE_REJECTED = _report(0x48, "PurgeRejected", text("PurgeRejectReason", 1), _TEXT)
PURGE_NOTIFICATION = _report(
    0x63, "PurgeNotification", *_PURGED, _SOURCE_UNIT, _FIRM, _RISK_ROOT, text("MassCancelLockOut", 1)
)
RESET_RISK_ACKNOWLEDGMENT = Message(
    0x57, "ResetRiskAcknowledgment", _RISK_STATUS_ID, text("RiskResetResult", 1)
)

# Not offered. A request is read only as far as its id, which its reject repeats.

_CROSS_ID, _WHY_NOT = text("CrossID", 20), (text("OrderRejectReason", 1), _TEXT)

CROSS_REJECTED = _report(0x44, "CrossOrderRejected", _CROSS_ID, *_WHY_NOT)
COMPLEX_INSTRUMENT_REJECTED = _report(
    0x4E, "ComplexInstrumentRejected", _CL_ORD_ID, *_WHY_NOT, uint("NoOfSecurities", 4)
)
NOT_OFFERED = {
    Message(0x41, "NewOrderCross", _CROSS_ID): CROSS_REJECTED,
    Message(0x5A, "NewOrderCrossMultileg", _CROSS_ID): CROSS_REJECTED,
    Message(0x4B, "NewComplexOrder", _CL_ORD_ID): ORDER_REJECTED,
    Message(0x4C, "NewComplexInstrument", _CL_ORD_ID): COMPLEX_INSTRUMENT_REJECTED,
}

# Each request, and the message that refuses it.
REJECTS = {
    NEW_ORDER: ORDER_REJECTED,
    CANCEL_ORDER: CANCEL_REJECTED,
    MODIFY_ORDER: MODIFY_REJECTED,
    QUOTE_UPDATE: QUOTE_REJECTED,
    QUOTE_UPDATE_SHORT: QUOTE_REJECTED,
    PURGE_ORDERS: PURGE_REJECTED,
    RESET_RISK: RESET_RISK_ACKNOWLEDGMENT,
    **NOT_OFFERED,
}
# These take their unit's next number, and are replayed.
SEQUENCED = frozenset(
    (
        ORDER_ACKNOWLEDGMENT,
        ORDER_MODIFIED,
        ORDER_RESTATED,
        ORDER_CANCELLED,
        ORDER_EXECUTION,
        TRADE_CANCEL_OR_CORRECT,
        QUOTE_RESTATED,
        QUOTE_EXECUTION,
    )
)

INBOUND = {each.kind: each for each in (LOGIN_REQUEST, LOGOUT_REQUEST, CLIENT_HEARTBEAT, *REJECTS)}
OUTBOUND = {
    each.kind: each
    for each in (
        LOGIN_RESPONSE,
        LOGOUT,
        SERVER_HEARTBEAT,
        REPLAY_COMPLETE,
        QUOTE_ACKNOWLEDGMENT,
        QUOTE_CANCELLED,
        MASS_CANCEL_ACKNOWLEDGMENT,
        PURGE_NOTIFICATION,
        *SEQUENCED,
        *REJECTS.values(),
    )
}


def read_purge(message: bytes) -> tuple[Values, list[int]]:
    """Its fields, and its CustomGroupIDs."""
    PURGE_ORDERS.check_reaches(message, PURGE_ORDERS.size)
    chosen, count_at = PURGE_ORDERS.chosen(message)
    PURGE_ORDERS.check_reaches(message, count_at + 1)
    end = count_at + 1 + message[count_at] * PURGE_GROUP.size
    values = PURGE_ORDERS.read_last(chosen, message, end)
    return values, [group for (group,) in PURGE_GROUP.unpack_each(message[count_at + 1 : end])]
