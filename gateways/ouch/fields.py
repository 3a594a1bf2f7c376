"""The fields of an order that mean the same in either version of OUCH."""

from exchange.clock import SECOND_NS
from exchange.refusal import Reason, Refusal
from exchange.terms import DAY, Side, TimeInForce
from gateways.ouch import codes
from gateways.ouch.messages import PRICE_UNIT
from gateways.session import Session

_BY_THE_HOURS = (TimeInForce.REGULAR_HOURS, TimeInForce.EXTENDED)


def side(letter: bytes) -> Side:
    if letter not in codes.SIDES:
        raise Refusal(Reason.SIDE, f"Side {shown(letter)} is not B, S, T or E")
    return codes.SIDES[letter]


def price(raw: int) -> int | None:
    return None if raw >= codes.LOWEST_MARKET_PRICE else raw * PRICE_UNIT


def bad_quantity(field: str, quantity: int) -> Refusal:
    return Refusal(Reason.QUANTITY, f"{field} {quantity} is not from 1 to {codes.MAX_QUANTITY:,}")


def on_venue(wanted: TimeInForce, offered: frozenset[TimeInForce]) -> TimeInForce | None:
    """Where a venue has no early or late hours, market hours and extended hours are the same day."""
    if wanted in offered:
        return wanted
    return DAY if wanted in _BY_THE_HOURS else None


def expiry_ns(session: Session, lifetime_s: int) -> int:
    return session.board.market_ns + lifetime_s * SECOND_NS


def sweeps(session: Session, iso: bytes) -> bool:
    """A venue that protects no away quote has nothing for an ISO to excuse."""
    return iso != b"N" and "intermarket_sweep" in session.venue.rules.honours


def shown(letter: bytes) -> str:
    return repr(letter.decode("latin-1"))
