"""Every SQF message that simple instruments use, as tables. A type is two letters, and their case matters."""

from exchange.prices import DOLLAR
from gateways.binary import Field, Layout, char, reserved, text, uint
from gateways.transcripts.decoded import Decoded

PRICE_UNIT = DOLLAR // 10_000
MAX_QUOTES = 200


def _price(name: str = "Price") -> Field:
    return Field(name, "i", decimals=4)


_BADGE, _ID, _SENT = text("Badge", 4), text("MessageID", 8), uint("SentTimestamp", 8)
_HEAD, _TIME = (_BADGE, _ID), (uint("Seconds", 4), uint("Nanoseconds", 4))
_INSTRUMENT, _UNDERLYING, _TYPE = uint("InstrumentId", 4), text("Underlying", 13), char("InstrumentType")
_STATUS, _SEQUENCE, _COUNT = char("Status"), uint("Sequence", 8), uint("QuoteCount", 2)
_AUCTION_ID, _SIDE, _CONTRACTS = uint("AuctionId", 4), char("Side"), uint("Contracts", 4)
_QUOTE = (
    _INSTRUMENT,
    _price("BidPrice"),
    uint("BidSize", 4),
    _price("AskPrice"),
    uint("AskSize", 4),
    char("ReentryIndicator"),
)
_REPLY = (*_HEAD, _SENT, char("BlockStatus"), _COUNT, uint("ValidQuoteCount", 2))
_SWEEP = (*_HEAD, _INSTRUMENT, char("MsarType"), _AUCTION_ID, _price(), _SIDE, _CONTRACTS)
_LIMITS = (
    _TYPE,
    _UNDERLYING,
    uint("Interval", 2),
    uint("Percentage", 2),
    uint("CumQty", 4),
    uint("Delta", 4),
    uint("Vega", 4),
    reserved(32, " "),
)
_FILL = (
    _ID,
    _AUCTION_ID,
    _price(),
    _SIDE,
    _CONTRACTS,
    uint("Liquidity", 1),
    uint("CrossId", 4),
    uint("MatchId", 4),
)

SHORT_QUOTE = Layout(b"", "Quote", *_QUOTE)
LONG_QUOTE = Layout(b"", "Quote", text("QuoteID", 8), *_QUOTE)
QUOTE_STATUS = Layout(b"", "QuoteStatus", char("QuoteStatus"), _SEQUENCE)
DETAILED_STATUS = Layout(
    b"", "QuoteStatus", char("QuoteStatus"), _SEQUENCE, uint("BidSequence", 8), uint("AskSequence", 8)
)

SHORT_BLOCK = Layout(b"QA", "QuoteBlockShort", *_HEAD, _SENT, _COUNT)
SHORT_BLOCK_DETAILED = Layout(b"Qa", "QuoteBlockShortDetailed", *_HEAD, _SENT, _COUNT)
LONG_BLOCK = Layout(b"QM", "QuoteBlockLong", *_HEAD, _SENT, _COUNT)
LONG_BLOCK_DETAILED = Layout(b"Qm", "QuoteBlockLongDetailed", *_HEAD, _SENT, _COUNT)
PURGE = Layout(b"Pu", "UnderlyingPurge", *_HEAD, _SENT, _UNDERLYING, _TYPE)
RE_ENTER = Layout(b"RU", "MarketReentry", *_HEAD, _UNDERLYING, _TYPE)
SWEEP = Layout(b"SB", "MsarRequest", *_SWEEP)
SUBSCRIBE = Layout(b"AB", "NotificationSubscription", *_HEAD, text("Subscription", 24))
SET_LIMITS = Layout(b"AE", "ParameterDefinition", *_HEAD, *_LIMITS)
SET_ACTIVE_LIMIT = Layout(b"AG", "ActiveQpSetLimit", *_HEAD, _UNDERLYING, uint("SetValue", 4))
REPLENISH = Layout(b"RG", "ActiveQpReplenish", *_HEAD, _UNDERLYING, uint("ReplenishmentValue", 4))
# Of complex requests, only as much as it takes to check the length and refuse.
ADD_COMPLEX = Layout(b"AC", "AddComplexInstrument", *_HEAD, reserved(13, " "), uint("LegCount", 1))
COMPLEX_LEG = Layout(b"", "Leg", reserved(9, " "))
COMPLEX_BLOCK = Layout(b"QD", "ComplexQuoteBlock", *_HEAD, _SENT, _COUNT)
COMPLEX_BLOCK_DETAILED = Layout(b"Qd", "ComplexQuoteBlockDetailed", *_HEAD, _SENT, _COUNT)
COMPLEX_QUOTE = Layout(b"", "Quote", reserved(34, " "))
COMPLEX_SWEEP = Layout(b"SX", "ComplexMsarRequest", *_HEAD, reserved(24, " "))

BLOCK_REPLY = Layout(b"QS", "QuoteBlockReply", *_REPLY)
DETAILED_REPLY = Layout(b"Qs", "DetailedQuoteBlockReply", *_REPLY)
PURGE_REPLY = Layout(b"Pr", "UnderlyingPurgeReply", *_HEAD, _SENT, _STATUS, _SEQUENCE)
RE_ENTER_REPLY = Layout(b"RR", "MarketReentryReply", *_HEAD, _STATUS, reserved(8, " "))
SUBSCRIBE_REPLY = Layout(b"Ab", "SubscriptionReply", *_HEAD, _STATUS)
SET_LIMITS_REPLY = Layout(b"Ae", "ParameterReply", *_HEAD, _STATUS)
SET_ACTIVE_LIMIT_REPLY = Layout(
    b"Ag", "ActiveQpSetLimitReply", *_HEAD, _UNDERLYING, uint("SetValue", 4), _STATUS
)
REPLENISH_REPLY = Layout(
    b"Rg",
    "ActiveQpReplenishReply",
    *_HEAD,
    _UNDERLYING,
    _STATUS,
    uint("RequestedValue", 4),
    uint("ActiveCounter", 4),
    uint("ContractLimit", 4),
)
SWEEP_ACCEPTED = Layout(b"SA", "MsarAccept", *_SWEEP)
SWEEP_REJECTED = Layout(b"SR", "MsarReject", *_HEAD, _STATUS)
ADD_COMPLEX_REPLY = Layout(b"Ac", "AddComplexReply", *_HEAD, _STATUS)
COMPLEX_SWEEP_REJECTED = Layout(b"SN", "ComplexMsarReject", *_HEAD, _STATUS)

SYSTEM_EVENT = Layout(
    b"AS", "SystemEvent", *_TIME, char("EventCode"), uint("Version", 1), uint("SubVersion", 1)
)
DIRECTORY = Layout(
    b"AD",
    "SimpleInstrumentDirectory",
    *_TIME,
    _INSTRUMENT,
    text("SecuritySymbol", 8),
    uint("Expiration", 2),
    _price("StrikePrice"),
    char("OptionType"),
    _UNDERLYING,
    char("ClosingType"),
    char("Tradable"),
    char("MPV"),
    reserved(16, " "),
)
TRADING_ACTION = Layout(b"AH", "SimpleTradingAction", *_TIME, _INSTRUMENT, char("TradingState"))
PERMISSION = Layout(b"AP", "UnderlyingPermission", *_TIME, _BADGE, _UNDERLYING, char("Permitted"))
MULTIPLIER = Layout(b"AM", "OpeningSpreadMultiplier", *_TIME, _UNDERLYING, uint("Multiplier", 1))
LIMITS = Layout(b"AJ", "ParameterNotification", *_TIME, _BADGE, *_LIMITS)
QUOTE_EXECUTED = Layout(b"NE", "QuoteExecution", *_TIME, _BADGE, _INSTRUMENT, *_FILL)
SWEEP_NEWS = Layout(b"NS", "MsarNotification", *_TIME, _BADGE, _INSTRUMENT, char("NotificationType"), *_FILL)
CLASS_PURGED = Layout(
    b"NU", "UnderlyingPurgeNotification", *_TIME, _BADGE, _UNDERLYING, char("PurgeReason"), _ID, _SEQUENCE
)
SERIES_PURGED = Layout(
    b"ND",
    "InstrumentPurgeNotification",
    *_TIME,
    *_HEAD,
    _INSTRUMENT,
    char("PurgeReason"),
    _SEQUENCE,
    reserved(16, " "),
)
RE_ENTERED = Layout(
    b"NR",
    "MarketReentryNotification",
    *_TIME,
    _BADGE,
    _UNDERLYING,
    char("ReentryScope"),
    _ID,
    reserved(8, " "),
)
AUCTION = Layout(
    b"NA",
    "AuctionNotification",
    *_TIME,
    _TYPE,
    _INSTRUMENT,
    _AUCTION_ID,
    char("OrderType"),
    _SIDE,
    _price(),
    uint("MatchedVolume", 4),
    uint("Volume", 4),
    char("ExecFlag"),
    char("Capacity"),
    text("FirmID", 4),
    uint("OCCAccount", 4),
    uint("CMTA", 4),
    char("AuctionEvent"),
    char("AuctionType"),
    uint("AuctionDuration", 4),
    _price("BestResponsePrice"),
    uint("BestResponseSize", 4),
    reserved(9, "\0"),
    uint("NumFlexDacLegs", 1),
)

# What follows a message's fixed part, as many times as its count says.
ENTRIES = {
    SHORT_BLOCK: SHORT_QUOTE,
    SHORT_BLOCK_DETAILED: SHORT_QUOTE,
    LONG_BLOCK: LONG_QUOTE,
    LONG_BLOCK_DETAILED: LONG_QUOTE,
    COMPLEX_BLOCK: COMPLEX_QUOTE,
    COMPLEX_BLOCK_DETAILED: COMPLEX_QUOTE,
    ADD_COMPLEX: COMPLEX_LEG,
    BLOCK_REPLY: QUOTE_STATUS,
    DETAILED_REPLY: DETAILED_STATUS,
}
# Every request, and the message that carries its status.
REPLIES = {
    SHORT_BLOCK: BLOCK_REPLY,
    SHORT_BLOCK_DETAILED: DETAILED_REPLY,
    LONG_BLOCK: BLOCK_REPLY,
    LONG_BLOCK_DETAILED: DETAILED_REPLY,
    COMPLEX_BLOCK: BLOCK_REPLY,
    COMPLEX_BLOCK_DETAILED: DETAILED_REPLY,
    PURGE: PURGE_REPLY,
    RE_ENTER: RE_ENTER_REPLY,
    SWEEP: SWEEP_REJECTED,
    SUBSCRIBE: SUBSCRIBE_REPLY,
    SET_LIMITS: SET_LIMITS_REPLY,
    SET_ACTIVE_LIMIT: SET_ACTIVE_LIMIT_REPLY,
    REPLENISH: REPLENISH_REPLY,
    ADD_COMPLEX: ADD_COMPLEX_REPLY,
    COMPLEX_SWEEP: COMPLEX_SWEEP_REJECTED,
}
SEQUENCED = frozenset(
    (
        SYSTEM_EVENT,
        DIRECTORY,
        TRADING_ACTION,
        PERMISSION,
        MULTIPLIER,
        LIMITS,
        QUOTE_EXECUTED,
        SWEEP_NEWS,
        SWEEP_ACCEPTED,
        SWEEP_REJECTED,
        COMPLEX_SWEEP_REJECTED,
    )
)
# The subscription that a notification needs.
LETTERS = {
    PERMISSION: "U",
    MULTIPLIER: "M",
    LIMITS: "F",
    TRADING_ACTION: "H",
    AUCTION: "A",
    CLASS_PURGED: "Z",
    SERIES_PURGED: "Z",
    RE_ENTERED: "E",
    QUOTE_EXECUTED: "Q",
    SWEEP_NEWS: "O",
}

LAYOUTS = {each.kind: each for each in (*REPLIES, *REPLIES.values(), *SEQUENCED, *LETTERS)}
_SHORT_SIZES = {each.kind: each.size - 1 for each in (PURGE, RE_ENTER)}


def describe(message: bytes) -> Decoded:
    message = with_instrument_type(message)
    layout = LAYOUTS.get(message[:2])
    if layout is None or len(message) < layout.size:
        return Decoded("Malformed", [("Bytes", message.hex())])
    fields, at = layout.describe(message), layout.size
    if (entry := ENTRIES.get(layout)) is not None:
        while at + entry.size <= len(message):
            fields += entry.describe(message[at : at + entry.size])
            at += entry.size
    if at < len(message):
        fields.append(("ExtraBytes", message[at:].hex()))
    return Decoded(layout.name, fields)


def with_instrument_type(message: bytes) -> bytes:
    """A purge or a re-entry may leave out its last byte, and then means simple instruments."""
    return message + b"O" if _SHORT_SIZES.get(message[:2]) == len(message) else message
