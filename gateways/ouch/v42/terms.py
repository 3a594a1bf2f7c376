"""From an OUCH 4.2 order's fields to the exchange's terms, and from a refusal to its letter."""

from typing import NamedTuple

from exchange.refusal import Reason, Refusal
from exchange.terms import PLAIN, Instructions, Peg, TimeInForce
from gateways.binary import Reject
from gateways.ouch import codes, fields
from gateways.ouch.fields import shown
from gateways.session import Session

EXTENDED_CLOSE, MARKET_HOURS, SYSTEM_HOURS = 99_996, 99_998, 99_999
# Any other value is a lifetime in seconds.
_TIMES_IN_FORCE = {
    0: TimeInForce.IOC,
    MARKET_HOURS: TimeInForce.REGULAR_HOURS,
    SYSTEM_HOURS: TimeInForce.EXTENDED,
}

_DISPLAYS = b"YANPLMW"
_HIDDEN, _POST_ONLY, _MIDPOINT, _RETAIL = b"NMW", b"PLW", b"MW", b"OTQ"

INVALID_DISPLAY, OTHER, INVALID_CROSS, RETAIL_NOT_ALLOWED, TOO_MANY_SHARES = b"DORVZ"
# Any other reason is OTHER.
REJECT_CODES = {
    Reason.CLOSED: b"C",
    Reason.NOT_OPEN: b"C",
    Reason.HALTED: b"H",
    Reason.BLOCKED: b"L",
    Reason.NOT_PERMITTED: b"L",
    Reason.MINIMUM_QUANTITY: b"N",
    Reason.SYMBOL: b"S",
    Reason.PRICE: b"X",
    Reason.PRICE_PROTECTION: b"e",
    Reason.RATE_LIMIT: b"x",
}


class Terms(NamedTuple):
    """What an Enter and a Replace both state, as it was sent."""

    shares: int
    price: int
    time_in_force: int
    display: bytes
    iso: bytes
    minimum: int


def reject_code(why: Refusal) -> bytes:
    return bytes((why.code,)) if isinstance(why, Reject) else REJECT_CODES.get(why.reason, bytes((OTHER,)))


def check_token(token: str) -> None:
    if not (token.isascii() and token.isprintable()):
        raise Reject(OTHER, f"the token {token!r} is not printable ASCII")


def check_handling(cross_type: bytes, customer_type: bytes) -> None:
    if cross_type != b"N":
        raise Reject(INVALID_CROSS, f"CrossType {shown(cross_type)} is not offered: use N")
    if customer_type == b"R":
        raise Reject(RETAIL_NOT_ALLOWED, "CustomerType 'R': the venue does not offer retail orders")
    if customer_type not in b"N ":
        raise Reject(OTHER, f"CustomerType {shown(customer_type)} is not R, N or a space")


def translate(session: Session, sent: Terms) -> tuple[int | None, TimeInForce, Instructions | None]:
    """The price, the time in force and the instructions."""
    if not 0 < sent.shares <= codes.MAX_QUANTITY:
        raise Reject(
            TOO_MANY_SHARES if sent.shares else OTHER, fields.bad_quantity("Shares", sent.shares).text
        )
    if sent.iso not in b"YyN":
        raise Reject(OTHER, f"ISO {shown(sent.iso)} is not Y, y or N")
    _check_display(session, sent.display)
    time_in_force = _time_in_force(session, sent.time_in_force)
    terms = Instructions(
        hidden=sent.display in _HIDDEN,
        post_only=sent.display in _POST_ONLY,
        # Every fill is of one share or more, so that minimum is no reason to hide an order.
        minimum_quantity=sent.minimum if sent.minimum > 1 else 0,
        self_trade=session.login.self_trade,
        intermarket_sweep=fields.sweeps(session, sent.iso),
        peg=Peg.MIDPOINT if sent.display in _MIDPOINT else None,
        expires_ns=fields.expiry_ns(session, sent.time_in_force) if time_in_force is TimeInForce.GTT else 0,
    )
    return fields.price(sent.price), time_in_force, None if terms == PLAIN else terms


def _check_display(session: Session, display: bytes) -> None:
    if display in _RETAIL:
        raise Reject(RETAIL_NOT_ALLOWED, f"Display {shown(display)}: the venue does not offer retail orders")
    if display in _MIDPOINT and "peg" not in session.venue.rules.honours:
        raise Reject(INVALID_DISPLAY, f"Display {shown(display)}: the venue does not offer pegged orders")
    if display not in _DISPLAYS:
        raise Reject(
            INVALID_DISPLAY, f"Display {shown(display)} is not one of {', '.join(_DISPLAYS.decode())}"
        )


def _time_in_force(session: Session, value: int) -> TimeInForce:
    if value == EXTENDED_CLOSE:
        raise Reject(OTHER, f"TimeInForce {value}: the venue has no Extended Trading Close")
    wanted = _TIMES_IN_FORCE.get(min(value, SYSTEM_HOURS), TimeInForce.GTT)
    if (offered := fields.on_venue(wanted, session.venue.rules.times_in_force)) is None:
        text = f"TimeInForce {value}: the venue does not offer a lifetime in seconds"
        raise Reject(OTHER, f"{text}: use 0, {MARKET_HOURS} or {SYSTEM_HOURS}")
    return offered
