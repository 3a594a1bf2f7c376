"""SQF's one set of status letters, for requests, blocks and quotes alike."""

from exchange.events import Rejected
from exchange.refusal import Reason, Refusal
from gateways.binary import Reject

VALID = " "
BAD_BADGE = "A"
BAD_INSTRUMENT = "B"
NOT_PERMITTED = "C"
BAD_SIDE = "D"
BAD_SIZE = "E"
BAD_INDICATOR = "H"
BAD_AUCTION = "Q"
BAD_FORMAT = "Y"

BY_REASON = {
    Reason.SYMBOL: BAD_INSTRUMENT,
    Reason.EXPIRED: BAD_INSTRUMENT,
    Reason.NOT_PERMITTED: NOT_PERMITTED,
    Reason.SIDE: BAD_SIDE,
    Reason.QUANTITY: BAD_SIZE,
    Reason.PRICE: "F",
    Reason.SPREAD: "G",
    Reason.BARRED: "I",
    Reason.BLOCKED: "K",
    Reason.HALTED: "P",
    Reason.NOT_OPEN: "P",
    Reason.AUCTION: BAD_AUCTION,
    Reason.CLOSED: "R",
}


def refusal(status: str, text: str) -> Reject:
    return Reject(ord(status), text)


def of(why: Refusal | Rejected) -> str:
    return chr(why.code) if isinstance(why, Reject) else BY_REASON.get(why.reason, NOT_PERMITTED)
