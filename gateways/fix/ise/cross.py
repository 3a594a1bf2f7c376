"""A New Order Cross: its two sides, and the command that they make."""

from msgspec import structs

from exchange.commands import CrossSide, EnterCross
from exchange.refusal import Reason, Refusal
from exchange.terms import AuctionKind, Exposure
from gateways.fix.codec import Fields
from gateways.fix.ise import terms
from gateways.fix.ise.table import SIDES_GROUP
from gateways.fix.ise.terms import BusinessReject, name
from gateways.fix.session import FixSession
from gateways.fix.terms import decimal, quantity

_IMPROVING = (AuctionKind.PIM, AuctionKind.FACILITATION)
_KINDS_THAT_TAKE = {9043: _IMPROVING, 9204: _IMPROVING, 9811: (AuctionKind.QCC,)}


def sides(session: FixSession, fields: Fields, message: bytes) -> list[Fields]:
    """The agency side and the contra, each with all that the cross says for both."""
    if int(fields[552]) != 2:
        raise BusinessReject(terms.OTHER, f"{name(552)} must be 2")
    own = [pair for pair in session.reader.pairs(message) if pair[0] in SIDES_GROUP.members]
    second = [tag for tag, _ in own].index(own[0][0], 1)
    shared = {tag: value for tag, value in fields.items() if tag not in SIDES_GROUP.members}
    return [shared | dict(own[:second]), shared | dict(own[second:])]


def require_for_side(side: Fields) -> None:
    terms.require(side, SIDES_GROUP.required, "on each side")
    terms.require_for_party(side)


def command(session: FixSession, symbol: str, agency: Fields, contra: Fields) -> EnterCross:
    for side in (agency, contra):
        terms.check_fields(session, side)
    kind = terms.AUCTIONS[agency[9373]]
    _check(kind, agency, contra)
    price = decimal(agency[44], name(44))
    return EnterCross(
        session.name,
        session.venue.name,
        terms.firm(session, agency),
        symbol,
        kind,
        terms.SIDES[agency[54]],
        _side(session, kind, agency, price),
        _side(session, kind, contra, _auto_match_limit(contra) if 9043 in contra else price),
        int(agency[9204]) if 9204 in agency else None,
    )


def _auto_match_limit(fields: Fields) -> int | None:
    return decimal(fields[9044], name(9044)) if fields[9043] == b"2" else None


def _side(session: FixSession, kind: AuctionKind, fields: Fields, limit: int | None) -> CrossSide:
    if kind is AuctionKind.PIM and fields.get(59) == b"4":
        # As ISE reports it.
        fields = fields | {59: b"3"}
    party = structs.replace(terms.party(session, fields), exposure=Exposure())
    return CrossSide(terms.ref(fields), quantity(fields), limit, party, terms.memo(session, fields))


def _check(kind: AuctionKind, agency: Fields, contra: Fields) -> None:
    if kind is AuctionKind.BLOCK:
        raise Refusal(Reason.AUCTION, "a Block order has one side: send it as a New Order Single")
    if agency[40] != b"2":
        raise Refusal(Reason.PRICE, f"a cross needs {name(40)} 2")
    if agency[54] == contra[54]:
        raise Refusal(Reason.SIDE, f"both sides have the same {name(54)}")
    if agency.get(59, b"0") not in (b"0", b"3", b"4"):
        raise Refusal(Reason.TIME_IN_FORCE, f"a cross never rests, so {name(59)} must be 0, 3 or 4")
    if agency.get(9043) == b"1" and 9044 in agency:
        raise Refusal(Reason.PRICE, f"{name(9044)} does not go with {name(9043)} 1")
    for tag, kinds in _KINDS_THAT_TAKE.items():
        if tag in agency and kind not in kinds:
            raise Refusal(Reason.AUCTION, f"{name(tag)} does not go with a {kind}")
