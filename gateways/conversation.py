"""A protocol's view of one connection: bytes and the passing of time come in, and it does no I/O."""

from abc import abstractmethod
from typing import TYPE_CHECKING, Protocol

from mypy_extensions import mypyc_attr

from exchange.journal.entries import Sent
from gateways.outbox import Outbox

if TYPE_CHECKING:
    from gateways.session import Session
    from gateways.switchboard import Switchboard

LOGIN_TIMEOUT_S = 30


class Saboteur(Protocol):
    """Comes between a connection and its conversation while the session has faults."""

    def receive(self, data: bytes) -> None: ...

    def tick(self) -> None: ...

    def before_close(self) -> None: ...


@mypyc_attr(allow_interpreted_subclasses=True)
class Conversation:
    def __init__(self, board: "Switchboard", port: str, peer: str) -> None:
        self.board = board
        self.peer = peer
        # The port's name until a login is known. The journal files the traffic under it.
        self.name = port
        self.session: Session | None = None
        self.outbox = Outbox()
        self.rest = b""  # the start of a message
        self.saboteur: Saboteur | None = None
        self.has_spoken = self.logged_in = self.closed = False
        self.opened_s = self.heard_s = self.spoke_s = board.now_s

    @abstractmethod
    def receive(self, data: bytes) -> None: ...

    @abstractmethod
    def keep_alive(self, silent_s: float, idle_s: float) -> None:
        """Once logged in: the client has been silent for this long, and we for that long."""

    @abstractmethod
    def dismiss(self, reason: str) -> None:
        """Take leave as the protocol does, and close."""

    @property
    def has_faults(self) -> bool:
        """Then whatever came in one read with the login must be delivered afresh, to meet them."""
        return self.saboteur is not None

    def deliver(self, data: bytes) -> None:
        if self.saboteur is None:
            self.receive(data)
        else:
            self.saboteur.receive(data)

    def tick(self) -> None:
        now_s = self.board.now_s
        if self.saboteur is not None:
            self.saboteur.tick()
        elif self.session is not None:
            # While output waits, the client has something to read and needs no heartbeat.
            self.keep_alive(now_s - self.heard_s, 0 if self.outbox else now_s - self.spoke_s)
        elif now_s - self.opened_s > LOGIN_TIMEOUT_S:
            self.close(f"no login within {LOGIN_TIMEOUT_S} s")

    def send_unnumbered(self, message: bytes) -> None:
        if self.session is not None:
            self.session.seal()
        self.board.sequencer.record(Sent(self.name, 0, [message]))
        self.outbox.add(message)
        self.board.has_output(self)

    def note(self, text: str) -> None:
        if self.session is not None:
            self.session.seal()
        self.board.note(self.name, text)

    def close(self, reason: str) -> None:
        """What is in the outbox is still sent, but the session is free for another connection at once."""
        if self.closed:
            return
        if self.saboteur is not None:
            self.saboteur.before_close()
        self.closed = True
        self.note(f"{self.peer} disconnected: {reason}")
        if self.has_spoken and not self.logged_in:
            cause = reason.removeprefix("logon refused: ").removeprefix("login refused: ")
            self.board.failed_logons.append((self.board.sequencer.time_ns, self.name, self.peer, cause))
        self.board.has_output(self)
        session, self.session = self.session, None
        if session is not None:
            session.detach()
