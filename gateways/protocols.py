"""Every protocol that a port can speak, by the name that a configuration gives it."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

from msgspec import Struct

from gateways.conversation import Conversation
from gateways.decoded import Decoded
from gateways.fix.conversation import FixConversation
from gateways.fix.describe import describe as describe_fix
from gateways.fix.dictionary import Dictionary
from gateways.fix.echo import EchoDesk
from gateways.fix.orders import OrderDesk
from gateways.fix.session import Desk, FixSession
from gateways.ouch import messages as ouch
from gateways.ouch.session import OuchSession
from gateways.session import Session
from gateways.settings import Login, PortSettings
from gateways.soupbin import packets
from gateways.soupbin.conversation import SoupConversation
from gateways.switchboard import Switchboard

FixDictionaries = Mapping[bytes, Dictionary]


class Gateway(Struct):
    """A port at work: its sessions, and how it meets a new connection from a peer's address."""

    sessions: Sequence[Session]
    converse: Callable[[str], Conversation]


class Protocol(Struct, frozen=True, kw_only=True):
    title: str
    is_fix: bool
    trades: bool = True
    open: Callable[[Switchboard, PortSettings, list[Login], FixDictionaries], Gateway]
    describe_received: Callable[[bytes], Decoded]
    describe_sent: Callable[[bytes], Decoded]


def _fix(title: str, desk: Callable[[FixSession], Desk], trades: bool = True) -> Protocol:
    def open_port(
        board: Switchboard, port: PortSettings, logins: list[Login], own: FixDictionaries
    ) -> Gateway:
        sessions = {login.name: FixSession(board, port, login, desk, own) for login in logins}
        return Gateway(list(sessions.values()), partial(FixConversation, board, port, sessions))

    return Protocol(
        title=title,
        is_fix=True,
        trades=trades,
        open=open_port,
        describe_received=describe_fix,
        describe_sent=describe_fix,
    )


def _open_ouch(board: Switchboard, port: PortSettings, logins: list[Login], _: FixDictionaries) -> Gateway:
    sessions = {login.name.upper(): OuchSession(board, port, login) for login in logins}
    return Gateway(list(sessions.values()), partial(SoupConversation, board, port.name, sessions))


PROTOCOLS = {
    "fix": _fix("FIX", OrderDesk),
    "fix-echo": _fix("FIX echo", EchoDesk, trades=False),
    "ouch50": Protocol(
        title="OUCH 5.0",
        is_fix=False,
        open=_open_ouch,
        describe_received=partial(packets.describe, describe_payload=partial(ouch.describe, ouch.INBOUND)),
        describe_sent=partial(packets.describe, describe_payload=partial(ouch.describe, ouch.OUTBOUND)),
    ),
}
