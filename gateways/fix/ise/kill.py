"""The Member Kill Switch: its request (UDA), response (UDB) and notice (UDC)."""

from exchange.commands import Kill
from exchange.events import Notice, NoticeKind
from exchange.terms import Interest
from gateways.fix import codec
from gateways.fix.codec import Fields, text_field
from gateways.fix.ise import terms
from gateways.fix.ise.terms import BusinessReject, name
from gateways.fix.session import FixSession
from gateways.fix.validation import shown

_REPEATED = (1772, 1324, 1671, 1691, 1693)
_ACCEPTED = b"1883=0\x011882=0\x01"
_REFUSED = b"1883=2\x011881=99\x011882=2\x01"
_NOTICE = b"60=%b\x011772=1\x011324=%b\x011671=1\x011691=%b\x011693=59\x01"


def answer(session: FixSession, fields: Fields, message: bytes) -> None:
    """The response goes first, then each cancel, then the notice."""
    if int(fields[1772]) != 1 or int(fields.get(1671, 0)) not in (1, 2):
        raise BusinessReject(terms.OTHER, f"{name(1772)} must be 1, and {name(1671)} 1 or 2")
    parties = [pair for pair in session.reader.pairs(message) if pair[0] in _REPEATED]
    if sum(tag == 1693 for tag, _ in parties) != int(fields[1671]):
        raise BusinessReject(terms.TAG_MISSING, f"{name(1693)} is required for each party")
    route, repeated = session.route(fields), codec.join([(1770, fields[1770]), *parties])
    firm = fields[1691].decode("latin-1")
    if objection := _objection(session, fields, firm):
        session.send_message(b"UDB", route + text_field(objection) + repeated + _REFUSED)
        session.note(f"refused a kill: {objection}")
        session.board.meters.count_reject(session.name, "invalid", objection)
        return
    session.send_message(b"UDB", route + repeated + _ACCEPTED)
    session.board.execute(
        Kill(session.venue.name, (firm,), Interest.ORDERS, session.login.name, session=session.name)
    )


def notice(event: Notice, now: bytes) -> bytes:
    return _NOTICE % (now, b"R" if event.kind is NoticeKind.RE_ENTRY else b"D", event.identifier.encode())


def _objection(session: FixSession, fields: Fields, firm: str) -> str | None:
    if not session.login.may_kill:
        return "this login may not use the kill switch"
    if fields[1324] != b"D":
        return f"{name(1324)} must be D: only staff lift a block"
    if int(fields[1671]) != 1 or fields[1693] != b"59":
        return f"a kill names one firm, with {name(1693)} 59: blocking a port is not offered"
    if firm not in session.member.identifiers:
        return f"{name(1691)} {shown(fields[1691])} does not belong to {session.login.member}"
    return None
