"""Why the exchange says no: a reason for the protocol's code, and words for people."""

from enum import StrEnum


class Reason(StrEnum):
    BLOCKED = "blocked"
    DUPLICATE = "duplicate"
    HALTED = "halted"
    LIMIT_REACHED = "limit-reached"
    MINIMUM_QUANTITY = "minimum-quantity"
    NOT_OFFERED = "not-offered"
    NOT_PERMITTED = "not-permitted"
    PRICE = "price"
    QUANTITY = "quantity"
    SIDE = "side"
    SYMBOL = "symbol"
    TOO_LATE = "too-late"
    UNKNOWN_ORDER = "unknown-order"
    INVALID = "invalid"


class Refusal(Exception):
    """Raised before anything has changed. The text names the field, the value and the rule."""

    def __init__(self, reason: Reason, text: str) -> None:
        super().__init__(text)
        self.reason = reason
        self.text = text
