"""Every ITCH 5.0 message, whether or not we send it."""

from gateways.binary import Field, Layout, Value, char, reserved, text, uint
from gateways.transcripts.decoded import Decoded

STOCK_BYTES = 8
TIMESTAMP_BYTES = 6
PRICE_UNIT = 100  # the engine's millionths in each of the wire's ten-thousandths
# Where the feed needs a number that the engine has not given, it takes one that the engine never reaches.
OWN_NUMBERS_FROM = 10**12


class _Timestamp(Field):
    """`struct` has no integer of six bytes."""

    def read(self, raw: int | bytes) -> Value:
        assert isinstance(raw, bytes)
        return int.from_bytes(raw)

    def write(self, value: Value) -> bytes:
        return int(value).to_bytes(TIMESTAMP_BYTES)


class _FinePrice(Field):
    """It has more decimals than any price of the engine's."""

    def show(self, value: Value) -> str:
        return "{}.{:08}".format(*divmod(int(value), 10**8))


def _price(name: str) -> Field:
    return Field(name, "I", decimals=4)


LAYOUTS: dict[bytes, Layout] = {}
_HEADER = uint("StockLocate", 2), uint("TrackingNumber", 2), _Timestamp("Timestamp", f"{TIMESTAMP_BYTES}s")


def _message(kind: bytes, name: str, *fields: Field) -> Layout:
    LAYOUTS[kind] = Layout(kind, name, *_HEADER, *fields)
    return LAYOUTS[kind]


_STOCK = text("Stock", STOCK_BYTES)
_REFERENCE = uint("OrderReferenceNumber", 8)
_MATCH = uint("MatchNumber", 8)
_ORDER = _REFERENCE, char("Side"), uint("Shares", 4), _STOCK, _price("Price")
_EXECUTION = _REFERENCE, uint("ExecutedShares", 4), _MATCH

SYSTEM_EVENT = _message(b"S", "SystemEvent", char("EventCode"))
STOCK_DIRECTORY = _message(
    b"R",
    "StockDirectory",
    _STOCK,
    char("MarketCategory"),
    char("FinancialStatus"),
    uint("RoundLotSize", 4),
    char("RoundLotsOnly"),
    char("IssueClassification"),
    text("IssueSubType", 2),
    char("Authenticity"),
    char("ShortSaleThreshold"),
    char("IPOFlag"),
    char("LULDTier"),
    char("ETPFlag"),
    uint("ETPLeverageFactor", 4),
    char("Inverse"),
)
TRADING_ACTION = _message(
    b"H", "StockTradingAction", _STOCK, char("TradingState"), reserved(1, " "), text("Reason", 4)
)
REG_SHO = _message(b"Y", "RegSHORestriction", _STOCK, char("RegSHOAction"))
ADD = _message(b"A", "AddOrder", *_ORDER)
ADD_ATTRIBUTED = _message(b"F", "AddOrderWithMPID", *_ORDER, text("Attribution", 4))
EXECUTED = _message(b"E", "OrderExecuted", *_EXECUTION)
EXECUTED_AT = _message(
    b"C", "OrderExecutedWithPrice", *_EXECUTION, char("Printable"), _price("ExecutionPrice")
)
CANCEL = _message(b"X", "OrderCancel", _REFERENCE, uint("CanceledShares", 4))
DELETE = _message(b"D", "OrderDelete", _REFERENCE)
REPLACE = _message(
    b"U",
    "OrderReplace",
    uint("OriginalOrderReferenceNumber", 8),
    uint("NewOrderReferenceNumber", 8),
    uint("Shares", 4),
    _price("Price"),
)
TRADE = _message(b"P", "Trade", *_ORDER, _MATCH)
CROSS = _message(
    b"Q", "CrossTrade", uint("Shares", 8), _STOCK, _price("CrossPrice"), _MATCH, char("CrossType")
)
BROKEN = _message(b"B", "BrokenTrade", _MATCH)

# Nothing on our venues gives rise to these.
_message(
    b"L",
    "MarketParticipantPosition",
    text("MPID", 4),
    _STOCK,
    *map(char, ("PrimaryMarketMaker", "MarketMakerMode", "ParticipantState")),
)
_message(b"V", "MWCBDeclineLevel", *(_FinePrice(f"Level{level}", "Q") for level in (1, 2, 3)))
_message(b"W", "MWCBStatus", char("BreachedLevel"))
_message(
    b"K",
    "IPOQuotingPeriodUpdate",
    _STOCK,
    uint("ReleaseTime", 4),
    char("ReleaseQualifier"),
    _price("IPOPrice"),
)
_message(
    b"J",
    "LULDAuctionCollar",
    _STOCK,
    *map(_price, ("ReferencePrice", "UpperCollar", "LowerCollar")),
    uint("Extension", 4),
)
_message(b"h", "OperationalHalt", _STOCK, char("MarketCode"), char("Action"))
_message(
    b"I",
    "NetOrderImbalanceIndicator",
    uint("PairedShares", 8),
    uint("ImbalanceShares", 8),
    char("ImbalanceDirection"),
    _STOCK,
    *map(_price, ("FarPrice", "NearPrice", "CurrentReferencePrice")),
    char("CrossType"),
    char("PriceVariation"),
)
_message(b"N", "RetailPriceImprovementIndicator", _STOCK, char("InterestFlag"))
_message(
    b"O",
    "DirectListingPriceDiscovery",
    _STOCK,
    char("OpenEligibility"),
    *map(_price, ("MinimumAllowablePrice", "MaximumAllowablePrice", "NearExecutionPrice")),
    uint("NearExecutionTime", 8),
    *map(_price, ("LowerCollar", "UpperCollar")),
)


def describe(message: bytes) -> Decoded:
    layout = LAYOUTS.get(message[:1])
    if layout is None or len(message) != layout.size:
        return Decoded("Malformed", [("Bytes", message.hex())])
    return Decoded(layout.name, layout.describe(message))
