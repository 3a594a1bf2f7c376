"""Why the exchange says no: a reason for the protocol's code, and words for people."""

from enum import StrEnum


class Reason(StrEnum):
    AUCTION = "auction"
    BARRED = "barred"  # a market maker's quotes were purged, and it has not re-entered
    BLOCKED = "blocked"
    CANCEL_BACK = "cancel-back"  # it could neither trade nor rest at its limit
    CAPACITY = "capacity"
    CLASS_LOCKED_OUT = "class-locked-out"
    CLOSED = "closed"
    DUPLICATE = "duplicate"
    EXPIRED = "expired"
    FAT_FINGER = "fat-finger"
    HALTED = "halted"
    INTERMARKET_SWEEP = "intermarket-sweep"
    LIMIT_REACHED = "limit-reached"
    LOCKED_OUT = "locked-out"  # the identifier, or its group
    MINIMUM_QUANTITY = "minimum-quantity"
    NOT_OFFERED = "not-offered"
    NOT_OPEN = "not-open"
    NOT_PERMITTED = "not-permitted"
    PEG = "peg"
    PENDING = "pending"
    POST_ONLY = "post-only"
    PRICE = "price"
    PRICE_PROTECTION = "price-protection"
    QUANTITY = "quantity"
    RATE_LIMIT = "rate-limit"
    RESERVE = "reserve"
    SIDE = "side"
    SPREAD = "spread"
    SYMBOL = "symbol"
    TIME_IN_FORCE = "time-in-force"
    TOO_LATE = "too-late"
    UNKNOWN_ORDER = "unknown-order"
    INVALID = "invalid"


class Refusal(Exception):
    """Raised before anything has changed. The text names the field, the value and the rule."""

    def __init__(self, reason: Reason, text: str) -> None:
        super().__init__(text)
        self.reason = reason
        self.text = text
