"""Every protocol that a port can speak, by the name that a configuration gives it."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

from msgspec import Struct, structs

from gateways.boe import describe as boe
from gateways.boe.conversation import BoeConversation
from gateways.boe.ports import BulkSession, OrderSession, PortSession, PurgeSession
from gateways.conversation import Conversation
from gateways.drop_copy import dialects as drop
from gateways.fix import describe as fix
from gateways.fix import dialects
from gateways.fix.conversation import FixConversation
from gateways.fix.dictionary import Dictionary
from gateways.fix.market_data.dialect import MARKET_DATA
from gateways.fix.session import Dialect, FixSession
from gateways.itch import messages as itch
from gateways.itch.feed import Feed
from gateways.itch.mold import Mold
from gateways.itch.session import ItchSession
from gateways.nasdaq.attribution import Attribution
from gateways.otto import meanings as otto_meanings
from gateways.otto import messages as otto
from gateways.otto.session import OttoSession
from gateways.ouch import meanings as ouch_meanings
from gateways.ouch import messages as ouch
from gateways.ouch.session import OuchSession
from gateways.ouch.v42 import reading as ouch42
from gateways.ouch.v42.session import Ouch42Session
from gateways.session import Session
from gateways.settings import Login, PortSettings
from gateways.soupbin import packets
from gateways.soupbin.conversation import SoupConversation
from gateways.soupbin.meanings import SOUP
from gateways.soupbin.session import SoupSession
from gateways.sqf import meanings as sqf_meanings
from gateways.sqf import messages as sqf
from gateways.sqf.session import SqfSession
from gateways.switchboard import Switchboard
from gateways.ticket import session as ticket
from gateways.transcripts.reading import Reading, skim_packets

FixDictionaries = Mapping[bytes, Dictionary]

EQUITIES, OPTIONS, EITHER = "equities", "options", "either"


class Gateway(Struct):
    """A port at work: its sessions, and how it meets a new connection from a peer's address."""

    sessions: Sequence[Session]
    converse: Callable[[str], Conversation]
    mold: Mold | None = None


class Protocol(Struct, frozen=True):
    title: str
    trades: str | None
    open: Callable[[Switchboard, PortSettings, list[Login], FixDictionaries], Gateway]
    reading: Reading
    dialect: Dialect | None = None

    @property
    def is_fix(self) -> bool:
        return self.dialect is not None


def _fix(title: str, trades: str | None, dialect: Dialect) -> Protocol:
    def open_port(
        board: Switchboard, port: PortSettings, logins: list[Login], own: FixDictionaries
    ) -> Gateway:
        sessions = {login.name: FixSession(board, port, login, dialect, own) for login in logins}
        return Gateway(list(sessions.values()), partial(FixConversation, board, port, sessions))

    describe = partial(fix.describe, dialect.dictionaries[max(dialect.dictionaries)])
    reading = Reading(describe, describe, fix.NAMING_FIELDS, fix.skim)
    return Protocol(title, trades, open_port, reading, dialect)


def _soup(title: str, trades: str, session: type[SoupSession], payloads: Reading) -> Protocol:
    def open_port(board: Switchboard, port: PortSettings, logins: list[Login], _: FixDictionaries) -> Gateway:
        return _soup_gateway(board, port, [session(board, port, login) for login in logins])

    return Protocol(title, trades, open_port, _in_packets(payloads))


def _open_itch(board: Switchboard, port: PortSettings, logins: list[Login], _: FixDictionaries) -> Gateway:
    feed = Feed(board, port, Attribution(lambda: board.floor.market).is_attributed)
    return _soup_gateway(board, port, [ItchSession(feed, board, port, login) for login in logins], feed.mold)


def _soup_gateway(
    board: Switchboard, port: PortSettings, sessions: Sequence[SoupSession], mold: Mold | None = None
) -> Gateway:
    by_login = {session.login.name.upper(): session for session in sessions}
    return Gateway(sessions, partial(SoupConversation, board, port.name, by_login), mold)


def _in_packets(payloads: Reading) -> Reading:
    received, sent = (
        partial(packets.describe, describe_payload=each) for each in (payloads.received, payloads.sent)
    )
    return structs.replace(payloads, received=received, sent=sent)


def _boe(title: str, session: type[PortSession]) -> Protocol:
    def open_port(board: Switchboard, port: PortSettings, logins: list[Login], _: FixDictionaries) -> Gateway:
        sessions = [session(board, port, login) for login in logins]
        return Gateway(sessions, partial(BoeConversation, board, port.name, sessions))

    return Protocol(title, OPTIONS, open_port, boe.READING)


_OUCH_NAMES = ("UserRefNum", "OrigUserRefNum")
_OTTO_NAMES = ("ClOrdId", "OrigClOrdId", "PrimaryClOrdId", "ContraClOrdId")
_SQF_NAMES = ("MessageID", "QuoteID")

_OUCH = Reading(
    partial(ouch.describe, ouch.INBOUND),
    partial(ouch.describe, ouch.OUTBOUND),
    _OUCH_NAMES,
    skim_packets([*ouch.INBOUND.values(), *ouch.OUTBOUND.values()], _OUCH_NAMES),
    ouch_meanings.MEANINGS,
    numbered=True,
)
_OTTO = Reading(
    otto.describe,
    otto.describe,
    _OTTO_NAMES,
    skim_packets([*otto.INBOUND.values(), *otto.OUTBOUND.values()], _OTTO_NAMES),
    otto_meanings.MEANINGS,
)
_SQF = Reading(
    sqf.describe,
    sqf.describe,
    _SQF_NAMES,
    skim_packets(sqf.LAYOUTS.values(), _SQF_NAMES, sqf.ENTRIES),
    sqf_meanings.MEANINGS,
)
_ITCH = Reading(itch.describe, itch.describe, (), lambda _: (), SOUP)
_TICKET = Reading(ticket.describe, ticket.describe, ("client_id",), ticket.skim)

PROTOCOLS = {
    "fix": _fix("FIX", EQUITIES, dialects.STANDARD),
    "fix-echo": _fix("FIX echo", None, dialects.ECHO),
    "fix-ise": _fix("FIX ISE 13.4", OPTIONS, dialects.ISE),
    "fix-pearl": _fix("FIX Pearl 2.6", EQUITIES, dialects.PEARL),
    "fix-cboe": _fix("FIX Cboe 2.8", OPTIONS, dialects.CBOE),
    "fix-cboe-purge": _fix("FIX Cboe 2.8 purge", OPTIONS, dialects.CBOE_PURGE),
    "fix-md": _fix("FIX market data", EITHER, MARKET_DATA),
    "fix-drop": _fix("FIX drop copy", EQUITIES, drop.STANDARD),
    "fix-pearl-drop": _fix("FIX Pearl 2.6 drop copy", EQUITIES, drop.PEARL),
    "fix-ise-drop": _fix("FIX ISE 13.4 drop copy", OPTIONS, drop.ISE),
    "fix-cboe-drop": _fix("FIX Cboe 2.8 drop copy", OPTIONS, drop.CBOE),
    "boe": _boe("BOE v2", OrderSession),
    "boe-bulk": _boe("BOE v2 bulk", BulkSession),
    "boe-purge": _boe("BOE v2 purge", PurgeSession),
    "ouch50": _soup("OUCH 5.0", EQUITIES, OuchSession, _OUCH),
    "ouch42": _soup("OUCH 4.2", EQUITIES, Ouch42Session, ouch42.READING),
    "itch50": Protocol("ITCH 5.0", EQUITIES, _open_itch, _in_packets(_ITCH)),
    "otto": _soup("OTTO 3.0", OPTIONS, OttoSession, _OTTO),
    "sqf": _soup("SQF 9.0", OPTIONS, SqfSession, _SQF),
}


def reading_of(protocol: str) -> Reading:
    """The ticket has messages too, though no port speaks it."""
    return _TICKET if protocol == ticket.TICKET else PROTOCOLS[protocol].reading
