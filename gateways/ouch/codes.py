"""OUCH's letters and numbers for the exchange's words."""

from typing import Final

from exchange.commands import CancelReason
from exchange.refusal import Reason
from exchange.terms import Peg, SelfTradeAction, SelfTradeLevel, Side, TimeInForce

SIDES = {b"B": Side.BUY, b"S": Side.SELL, b"T": Side.SELL_SHORT, b"E": Side.SELL_SHORT_EXEMPT}
SIDE_LETTERS = {side: letter for letter, side in SIDES.items()}

TIMES_IN_FORCE = {
    b"0": TimeInForce.REGULAR_HOURS,
    b"3": TimeInForce.IOC,
    b"5": TimeInForce.EXTENDED,
    b"6": TimeInForce.GTT,
}
PEGS = {"M": Peg.MIDPOINT, "R": Peg.PRIMARY}

MAX_QUANTITY: Final = 999_999
LOWEST_MARKET_PRICE = 2_000_000_000
MARKET_PRICE = 0x7FFFFFFF

CANCEL_REASONS = {
    CancelReason.AUCTION_OVER: b"I",
    CancelReason.AWAY_MARKET: b"D",
    CancelReason.CANCEL_BACK: b"D",
    CancelReason.COLLAR: b"K",
    CancelReason.DISCONNECT: b"Z",
    CancelReason.EXPIRED: b"T",
    CancelReason.HALTED: b"H",
    CancelReason.KILL: b"S",
    CancelReason.POST_ONLY: b"G",
    CancelReason.PRICE_PROTECTION: b"X",
    CancelReason.PURGE: b"U",
    CancelReason.REPLACE_FAILED: b"U",
    CancelReason.REQUESTED: b"U",
    CancelReason.REQUOTED: b"U",
    CancelReason.SELF_TRADE: b"Q",
    CancelReason.SUPERVISORY: b"S",
    CancelReason.UNFILLED: b"I",
}

ERRONEOUS = b"E"  # why a trade is broken

INVALID_DISPLAY = 0x03
INVALID_MAX_FLOOR = 0x04
INVALID_PEG_TYPE = 0x05
ISO_NOT_ALLOWED = 0x08
OTHER = 0x0F
PEGGING_NOT_ALLOWED = 0x11
INVALID_CROSS = 0x14
ROUTING_NOT_ALLOWED = 0x16
RETAIL_NOT_ALLOWED = 0x1A
INVALID_AIQ = 0x40

# Any other reason is OTHER.
REJECT_CODES = {
    Reason.CLOSED: 0x02,
    Reason.NOT_OPEN: 0x02,
    Reason.RESERVE: INVALID_MAX_FLOOR,
    Reason.PEG: INVALID_PEG_TYPE,
    Reason.PRICE_PROTECTION: 0x06,
    Reason.HALTED: 0x07,
    Reason.INTERMARKET_SWEEP: ISO_NOT_ALLOWED,
    Reason.SIDE: 0x09,
    Reason.BLOCKED: 0x0C,
    Reason.NOT_PERMITTED: 0x0C,
    Reason.MINIMUM_QUANTITY: 0x0D,
    Reason.QUANTITY: 0x13,
    Reason.SYMBOL: 0x17,
    Reason.PRICE: 0x1D,
    Reason.RATE_LIMIT: 0x29,
}

# By level: decrement without details, decrement, cancel oldest, cancel newest, use the remover's.
_AIQ_LETTERS = (
    (SelfTradeLevel.IDENTIFIER, "YDOWR"),
    (SelfTradeLevel.MEMBER, "ydowr"),
    (SelfTradeLevel.PARENT, "ZEPXS"),
    (SelfTradeLevel.PARENT, "01245"),
)
_AIQ_ACTIONS = (
    SelfTradeAction.DECREMENT,
    SelfTradeAction.DECREMENT,
    SelfTradeAction.CANCEL_OLDEST,
    SelfTradeAction.CANCEL_NEWEST,
    # The remover's action always decides, so this matters only where the order is itself the remover.
    SelfTradeAction.DECREMENT,
)
AIQ_STRATEGIES = {
    letter: (action, level)
    for level, letters in _AIQ_LETTERS
    for letter, action in zip(letters, _AIQ_ACTIONS, strict=True)
}
AIQ_WITHOUT_DETAILS = frozenset(letters[0] for _, letters in _AIQ_LETTERS)
AIQ_LETTERS = {
    (action, level): letter
    for level, letters in _AIQ_LETTERS[:3]
    for letter, action in zip(letters[1:4], _AIQ_ACTIONS[1:4], strict=True)
}
