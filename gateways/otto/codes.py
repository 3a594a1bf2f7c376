"""OTTO's letters and numbers for the exchange's words."""

from exchange.commands import CancelReason
from exchange.refusal import Reason
from exchange.terms import AuctionKind, Side, TimeInForce
from gateways.nasdaq.options import AUCTION_LETTERS

SIDES = {"B": Side.BUY, "S": Side.SELL}
TIMES_IN_FORCE = {"D": TimeInForce.DAY, "I": TimeInForce.IOC, "F": TimeInForce.FOK}
AUCTIONS = {letter: kind for kind, letter in AUCTION_LETTERS.items() if kind is not AuctionKind.OPENING}
CROSS_AUCTIONS = {letter: kind for letter, kind in AUCTIONS.items() if kind is not AuctionKind.BLOCK}
CROSSES = {"Q": AuctionKind.QCC, "C": AuctionKind.CUSTOMER_CROSS}

CANCEL_REASONS = {
    CancelReason.REQUESTED: b"U",
    CancelReason.UNFILLED: b"I",
    CancelReason.POST_ONLY: b"B",
    CancelReason.KILL: b"K",
    CancelReason.SUPERVISORY: b"S",
    CancelReason.DISCONNECT: b"C",
    # OTTO has no reason for the close, so the exchange's own stands in.
    CancelReason.EXPIRED: b"S",
    CancelReason.REPLACE_FAILED: b"Z",
    CancelReason.AWAY_MARKET: b"D",
    CancelReason.AUCTION_OVER: b"A",
}
SELF_TRADE = b"Q"

FIRM = 10
INSTRUMENT = 11
INSTRUMENT_TYPE = 12
PRICE = 14
SIDE = 15
TIF = 16
ISO = 17
AUCTION_TYPE = 18
AUCTION_ID = 19
ORDER_TYPE = 20
ALO = 22
CAPACITY = 23
FORMAT = 26
CROSS_TYPE = 27
MINIMUM_QUANTITY = 28
PRICE_PROTECTION = 29
RESERVE = 30
SHORT_SALE = 32
PRODUCT = 33
SCOPE = 34
POSITION_EFFECT = 36
CLIENT_ORDER_ID = 39
KILL_ACTION = 40
LEG_COUNT = 41
MPID = 44
MESSAGE_TYPE = 46
DISCLOSURE_MASK = 47
PREFERENCING = 102
ORDER_NOT_FOUND = 108
TOO_LATE = 109
ACTION_NOT_ALLOWED = 112
NOT_PERMITTED = 134
ATTRIBUTE = 136
AUCTION_DURATION = 145

REJECT_CODES = {
    Reason.QUANTITY: 13,
    Reason.PRICE: PRICE,
    Reason.SIDE: SIDE,
    Reason.SYMBOL: INSTRUMENT,
    Reason.TIME_IN_FORCE: TIF,
    Reason.INTERMARKET_SWEEP: ISO,
    Reason.POST_ONLY: ALO,
    Reason.CAPACITY: CAPACITY,
    Reason.RESERVE: RESERVE,
    Reason.INVALID: CLIENT_ORDER_ID,
    Reason.NOT_OPEN: 101,
    Reason.HALTED: 104,
    Reason.BLOCKED: 105,
    Reason.TOO_LATE: TOO_LATE,
    Reason.CLOSED: 110,
    Reason.NOT_PERMITTED: ACTION_NOT_ALLOWED,
    Reason.RATE_LIMIT: 117,
    Reason.EXPIRED: 131,
    Reason.LIMIT_REACHED: 135,
    Reason.AUCTION: 140,
    Reason.PENDING: 142,
}
# And those that only the gateway gives, so that a reject can be counted by its reason.
REASON_CODES = REJECT_CODES | {
    Reason.UNKNOWN_ORDER: ORDER_NOT_FOUND,
    Reason.NOT_PERMITTED: NOT_PERMITTED,
    Reason.NOT_OFFERED: ACTION_NOT_ALLOWED,
}
