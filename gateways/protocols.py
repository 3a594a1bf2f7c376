"""Every protocol that a port can speak, by the name that a configuration gives it."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

from msgspec import Struct

from gateways.conversation import Conversation
from gateways.decoded import Decoded
from gateways.fix import dialects
from gateways.fix.conversation import FixConversation
from gateways.fix.describe import describe as describe_fix
from gateways.fix.dictionary import Dictionary
from gateways.fix.session import Dialect, FixSession
from gateways.otto import messages as otto
from gateways.otto.session import OttoSession
from gateways.ouch import messages as ouch
from gateways.ouch.session import OuchSession
from gateways.session import Session
from gateways.settings import Login, PortSettings
from gateways.soupbin import packets
from gateways.soupbin.conversation import SoupConversation
from gateways.soupbin.session import SoupSession
from gateways.sqf import messages as sqf
from gateways.sqf.session import SqfSession
from gateways.switchboard import Switchboard

FixDictionaries = Mapping[bytes, Dictionary]
Describe = Callable[[bytes], Decoded]

EQUITIES, OPTIONS = "equities", "options"


class Gateway(Struct):
    """A port at work: its sessions, and how it meets a new connection from a peer's address."""

    sessions: Sequence[Session]
    converse: Callable[[str], Conversation]


class Protocol(Struct, frozen=True):
    title: str
    trades: str | None
    open: Callable[[Switchboard, PortSettings, list[Login], FixDictionaries], Gateway]
    describe_received: Describe
    describe_sent: Describe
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
    return Protocol(title, trades, open_port, describe, describe, dialect)


def _soup(
    title: str, trades: str, session: type[SoupSession], received: Describe, sent: Describe
) -> Protocol:
    def open_port(board: Switchboard, port: PortSettings, logins: list[Login], _: FixDictionaries) -> Gateway:
        sessions = {login.name.upper(): session(board, port, login) for login in logins}
        return Gateway(list(sessions.values()), partial(SoupConversation, board, port.name, sessions))

    describe_received, describe_sent = (
        partial(packets.describe, describe_payload=each) for each in (received, sent)
    )
    return Protocol(title, trades, open_port, describe_received, describe_sent)


PROTOCOLS = {
    "fix": _fix("FIX", EQUITIES, dialects.STANDARD),
    "fix-echo": _fix("FIX echo", None, dialects.ECHO),
    "fix-ise": _fix("FIX ISE 13.4", OPTIONS, dialects.ISE),
    "ouch50": _soup(
        "OUCH 5.0",
        EQUITIES,
        OuchSession,
        partial(ouch.describe, ouch.INBOUND),
        partial(ouch.describe, ouch.OUTBOUND),
    ),
    "otto": _soup("OTTO 3.0", OPTIONS, OttoSession, otto.describe, otto.describe),
    "sqf": _soup("SQF 9.0", OPTIONS, SqfSession, sqf.describe, sqf.describe),
}
