"""Every protocol that a port can speak, by the name that a configuration gives it."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

from msgspec import Struct, structs

from gateways.conversation import Conversation
from gateways.decoded import Decoded, Meanings
from gateways.fix import dialects
from gateways.fix.conversation import FixConversation
from gateways.fix.describe import describe as describe_fix
from gateways.fix.dictionary import Dictionary
from gateways.fix.session import Dialect, FixSession
from gateways.otto import meanings as otto_meanings
from gateways.otto import messages as otto
from gateways.otto.session import OttoSession
from gateways.ouch import meanings as ouch_meanings
from gateways.ouch import messages as ouch
from gateways.ouch.session import OuchSession
from gateways.session import Session
from gateways.settings import Login, PortSettings
from gateways.soupbin import packets
from gateways.soupbin.conversation import SoupConversation
from gateways.soupbin.session import SoupSession
from gateways.sqf import meanings as sqf_meanings
from gateways.sqf import messages as sqf
from gateways.sqf.session import SqfSession
from gateways.switchboard import Switchboard
from gateways.ticket import session as ticket

FixDictionaries = Mapping[bytes, Dictionary]
Describe = Callable[[bytes], Decoded]

EQUITIES, OPTIONS = "equities", "options"


class Gateway(Struct):
    """A port at work: its sessions, and how it meets a new connection from a peer's address."""

    sessions: Sequence[Session]
    converse: Callable[[str], Conversation]


class Reading(Struct, frozen=True):
    """How a protocol's messages are read back for people."""

    received: Describe
    sent: Describe
    naming_fields: tuple[str, ...]  # those that hold a client's name for an order
    meanings: Meanings = {}
    numbered: bool = False  # its names are four-byte numbers

    def order_names(self, fields: list[tuple[str, str]]) -> list[str]:
        given = dict(reversed(fields))
        # A number names an order only within its channel.
        channel = f"{given['UserRefIdx']}:" if given.get("UserRefIdx", "0") != "0" else ""
        return [channel + value for name, value in fields if name in self.naming_fields and value]

    def as_sent(self, name: str) -> bytes:
        """Bytes that every message with this name holds, so that most need not be decoded."""
        number = name.rpartition(":")[2]
        if self.numbered and number.isascii() and number.isdigit() and len(number) <= 10:
            return (int(number) % 2**32).to_bytes(4)
        return name.encode("latin-1", "replace")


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

    describe = partial(describe_fix, dialect.dictionaries[max(dialect.dictionaries)])
    return Protocol(
        title, trades, open_port, Reading(describe, describe, ("ClOrdID", "OrigClOrdID")), dialect
    )


def _soup(title: str, trades: str, session: type[SoupSession], payloads: Reading) -> Protocol:
    def open_port(board: Switchboard, port: PortSettings, logins: list[Login], _: FixDictionaries) -> Gateway:
        sessions = {login.name.upper(): session(board, port, login) for login in logins}
        return Gateway(list(sessions.values()), partial(SoupConversation, board, port.name, sessions))

    received, sent = (
        partial(packets.describe, describe_payload=each) for each in (payloads.received, payloads.sent)
    )
    return Protocol(title, trades, open_port, structs.replace(payloads, received=received, sent=sent))


_OUCH = Reading(
    partial(ouch.describe, ouch.INBOUND),
    partial(ouch.describe, ouch.OUTBOUND),
    ("UserRefNum", "OrigUserRefNum"),
    ouch_meanings.MEANINGS,
    numbered=True,
)
_OTTO_NAMES = ("ClOrdId", "OrigClOrdId", "PrimaryClOrdId", "ContraClOrdId")
_OTTO = Reading(otto.describe, otto.describe, _OTTO_NAMES, otto_meanings.MEANINGS)
_SQF = Reading(sqf.describe, sqf.describe, ("MessageID", "QuoteID"), sqf_meanings.MEANINGS)
_TICKET = Reading(ticket.describe, ticket.describe, ("client_id",))

PROTOCOLS = {
    "fix": _fix("FIX", EQUITIES, dialects.STANDARD),
    "fix-echo": _fix("FIX echo", None, dialects.ECHO),
    "fix-ise": _fix("FIX ISE 13.4", OPTIONS, dialects.ISE),
    "ouch50": _soup("OUCH 5.0", EQUITIES, OuchSession, _OUCH),
    "otto": _soup("OTTO 3.0", OPTIONS, OttoSession, _OTTO),
    "sqf": _soup("SQF 9.0", OPTIONS, SqfSession, _SQF),
}


def reading_of(protocol: str) -> Reading:
    """The ticket has messages too, though no port speaks it."""
    return _TICKET if protocol == ticket.TICKET else PROTOCOLS[protocol].reading
