"""Cboe's reason letters and subreasons. An empty subreason is none."""

from exchange.commands import CancelReason
from exchange.events import Cancelled
from exchange.refusal import Reason, Refusal
from exchange.terms import Role
from gateways.cboe.requests import recall

ADMIN, SELF_MATCH, USER = "A", "V", "U"

MEANINGS = {
    "A": "admin",
    "D": "duplicate id",
    "H": "halted",
    "J": "too late to cancel",
    "K": "rate limit",
    "L": "would lock or cross the NBBO",
    "M": "size limit",
    "N": "no more liquidity",
    "O": "unknown ClOrdID",
    "P": "fill pending",
    "R": "routing unavailable",
    "U": "user request",
    "V": "would self-trade",
    "W": "post only would take",
    "X": "expired",
    "Y": "unsupported symbol",
    "Z": "unforeseen",
    "f": "EFID or custom group risk",
    "o": "too many open orders",
    "r": "reserve reload",
    "s": "root risk",
    "y": "sent during replay",
}
SUBREASON_MEANINGS = {
    "A": "purge by EFID",
    "B": "purge by symbol",
    "C": "purge by custom group",
    "E": "desk lockout",
    "J": "firm disconnect",
    "L": "unregistered market maker account",
}

# Whatever is not here is ADMIN, and its text says more.
_REFUSALS = {
    Reason.CANCEL_BACK: "L",
    Reason.CLASS_LOCKED_OUT: "s",
    Reason.DUPLICATE: "D",
    Reason.EXPIRED: "Y",
    Reason.HALTED: "H",
    Reason.LIMIT_REACHED: "o",
    Reason.LOCKED_OUT: "f",
    Reason.PENDING: "P",
    Reason.POST_ONLY: "W",
    Reason.QUANTITY: "M",
    Reason.RATE_LIMIT: "K",
    Reason.SYMBOL: "Y",
    Reason.TOO_LATE: "J",
    Reason.UNKNOWN_ORDER: "O",
}
_CANCELS = {
    CancelReason.AWAY_MARKET: "L",
    CancelReason.CANCEL_BACK: "L",
    CancelReason.EXPIRED: "X",
    CancelReason.HALTED: "H",
    CancelReason.POST_ONLY: "W",
    CancelReason.PURGE: USER,
    CancelReason.REPLACE_FAILED: USER,
    CancelReason.REQUESTED: USER,
    CancelReason.REQUOTED: USER,
    CancelReason.SELF_TRADE: SELF_MATCH,
    CancelReason.UNFILLED: "N",
}
_CANCEL_SUBREASONS = {CancelReason.DISCONNECT: "J", CancelReason.KILL: "E"}


class LetteredRefusal(Refusal):
    """One of the port's own, whose letter the engine's Reason does not settle."""

    def __init__(self, reason: Reason, text: str, letter: str, subreason: str = "") -> None:
        super().__init__(reason, text)
        self.letter = letter
        self.subreason = subreason


def refusal_letters(refusal: Refusal) -> tuple[str, str]:
    """The reason and the subreason."""
    if isinstance(refusal, LetteredRefusal):
        return refusal.letter, refusal.subreason
    return _REFUSALS.get(refusal.reason, ADMIN), "E" if refusal.reason is Reason.BLOCKED else ""


def cancel_letters(event: Cancelled) -> tuple[str, str]:
    """The reason and the subreason, for an order that a Port entered or for a bulk quote."""
    reason, order = event.reason, event.order
    if (purge := event.purge) is not None:
        return USER, "C" if purge.groups else "B" if purge.underlying else "A"
    # Only a modify that the rate limit made a cancel still has a name of its own.
    if reason is CancelReason.REPLACE_FAILED and event.request_ref is not None:
        return "K", ""
    is_unfilled_order = reason is CancelReason.UNFILLED and order.terms.role is Role.ORDER
    if is_unfilled_order and recall(order).display_indicator == "N":
        return "X", ""
    return _CANCELS.get(reason, ADMIN), _CANCEL_SUBREASONS.get(reason, "")
