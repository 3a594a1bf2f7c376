"""Give a session a fault, or take its faults away. Each is for an arrival whose turn it is."""

from collections.abc import Collection
from random import Random
from typing import TYPE_CHECKING, Protocol, TypeVar

import msgspec
from msgspec import structs

from exchange.clock import SECOND_NS
from exchange.commands import Command
from exchange.refusal import Reason, Refusal
from gateways.cboe.limits import Allowance
from gateways.conversation import Conversation
from gateways.faults import reading
from gateways.faults.kinds import (
    Counted,
    Delay,
    Disconnect,
    Duplicate,
    Fault,
    FillInPieces,
    Gap,
    RateLimit,
    Reject,
    Silence,
    Storm,
    Throttle,
)
from gateways.faults.saboteur import Saboteur
from gateways.faults.storms import Weather, weather_of
from gateways.faults.transports import BOE, FIX, Transport, transport_of
from gateways.fix.session import FixSession
from gateways.session import Session

if TYPE_CHECKING:
    from gateways.faults.picking import Picker

F = TypeVar("F", bound=Fault)
C = TypeVar("C", bound=Counted)


class Watcher(Protocol):
    """Follows a session closely enough to time a fault, as a certification's judge must."""

    def before(self, command: Command) -> None:
        """A message of the client's is about to become this command."""

    def stir(self) -> None:
        """Something has happened on the wire in this turn."""


def arm(session: Session, fault: Fault) -> None:
    """It takes the place of any fault of its kind. Raises a Refusal where the session cannot have it."""
    check(fault, transport_of(session))
    if fault == Disconnect() and session.conversation is None:
        raise Refusal(Reason.INVALID, f"{session.name} is not connected, so there is no connection to cut")
    if isinstance(fault, Reject | FillInPieces) and session.login.member is None:
        raise Refusal(Reason.NOT_OFFERED, f"{session.name} enters no orders")
    faults_of(session).arm(fault)


def armed(session: Session) -> list[Fault]:
    """Those still to come or in force, with what is left of each count."""
    return list(session.faults.armed.values()) if isinstance(session.faults, Faults) else []


def clear(session: Session) -> None:
    """Whatever was held back goes out at once."""
    if isinstance(session.faults, Faults):
        session.faults.clear()


def check(fault: Fault, transport: Transport) -> None:
    """Raises a Refusal for a value out of range, or for a fault that the protocol cannot have."""
    try:
        msgspec.convert(msgspec.to_builtins(fault), type(fault))
    except msgspec.ValidationError as error:
        raise Refusal(Reason.INVALID, f"{describe(fault)[:200]}: {error}") from None
    if transport is FIX:
        return
    if isinstance(fault, Gap) and fault.direction == "out":
        why = "has no request for a resend" if transport is BOE else "sends no numbers: the client counts"
        text = f"an outbound gap is not offered: {transport.title} {why}. Use drop, which ends the connection"
        raise Refusal(Reason.NOT_OFFERED, text)
    if isinstance(fault, Duplicate) and fault.as_new:
        text = f"as_new is not offered: {transport.title} has no flag like FIX's PossResend to mark the copy"
        raise Refusal(Reason.NOT_OFFERED, text)


def describe(fault: Fault) -> str:
    name, *settings = msgspec.to_builtins(fault).items()
    return " ".join([name[1], *(f"{key}={value}" for key, value in settings if value not in (None, False))])


def faults_of(session: Session) -> "Faults":
    if not isinstance(session.faults, Faults):
        session.faults = Faults(session)
    return session.faults


class Faults:
    """One session's. It has at most one of each kind, and goes away once all are spent."""

    def __init__(self, session: Session) -> None:
        self.session = session
        self.transport = transport_of(session)
        self.armed: dict[type, Fault] = {}
        self.watcher: Watcher | None = None
        self.picker: Picker | None = None
        self.saboteur: Saboteur | None = None
        self.weather: Weather | None = None
        self._jitter = self.dice(Delay)
        # They outlast a connection, so that to log on again is no way round a limit.
        self._allowances: dict[type, Allowance] = {}
        if session.conversation is not None:
            session.seal()
            self.connected(session.conversation)

    def arm(self, fault: Fault) -> None:
        session, saboteur = self.session, self.saboteur
        session.note(f"fault: {describe(fault)}")
        if saboteur is not None and fault == Disconnect():
            saboteur.outbox.sever("the connection is cut")
            saboteur.conversation.close("fault: the connection is cut")
        elif isinstance(fault, Gap) and fault.direction == "out":
            assert isinstance(session, FixSession)
            session.set_numbers(None, session.next_number + fault.count)
            if saboteur is not None:
                # A gap shows only when something follows it.
                session.send_admin(b"0")
        else:
            self.armed[type(fault)] = fault
            if isinstance(fault, Silence):
                self._fall_silent()
            elif isinstance(fault, Delay):
                self._jitter = self.dice(Delay)
            elif isinstance(fault, Throttle | RateLimit):
                self._allowances[type(fault)] = Allowance(fault.per_s, SECOND_NS)
            elif isinstance(fault, Storm):
                self.weather = weather_of(session.board)
                self.weather.begin(self, fault)

    def clear(self) -> None:
        if self.armed:
            self.session.note("fault: all are cleared")
        self.armed = {}
        if self.saboteur is not None:
            self.saboteur.outbox.silent_until_s = 0
            self.saboteur.outbox.release(everything=True)
        self.retire_if_spent()

    def find(self, kind: type[F]) -> F | None:
        fault = self.armed.get(kind)
        return fault if isinstance(fault, kind) else None

    def without(self, *kinds: type[Fault]) -> dict[type, Fault]:
        return {kind: fault for kind, fault in self.armed.items() if kind not in kinds}

    def spend(self, kind: type[C], symbols: Collection[str] = ()) -> C | None:
        """Use one of its count, if it is armed, and for one of these symbols."""
        fault = self.find(kind)
        if fault is None or getattr(fault, "symbol", None) not in (None, *symbols):
            return None
        if fault.count == 1:
            del self.armed[kind]
        else:
            self.armed[kind] = structs.replace(fault, count=fault.count - 1)
        return fault

    def allows(self, kind: type[Throttle | RateLimit]) -> bool:
        """Count a request against this limit, if it is armed."""
        return kind not in self.armed or self._allowances[kind].take(self.session.board.sequencer.time_ns)

    def draw_delay_s(self) -> float:
        delay = self.find(Delay)
        return 0 if delay is None else (delay.ms + delay.jitter_ms * self._jitter.random()) / 1000

    def dice(self, kind: type[Fault]) -> Random:
        """The same draws each time that a session is given this kind, whatever else is going on."""
        return Random(f"{self.session.board.floor.market.seed} {self.session.name} {reading.name_of(kind)}")

    def repeats(self) -> int:
        """How many messages early the replay of this login starts."""
        if (fault := self.find(Duplicate)) is None:
            return 0
        del self.armed[Duplicate]
        self.note(f"the replay starts up to {fault.count:,} before the number asked for")
        return fault.count

    def connected(self, conversation: Conversation) -> None:
        self.saboteur = Saboteur(conversation, self)
        self._fall_silent()
        self.stir()

    def disconnected(self) -> None:
        self.saboteur = None
        self.armed.pop(Silence, None)
        self.stir()

    def retire_if_spent(self) -> None:
        saboteur = self.saboteur
        if self.armed or self.watcher or self.picker or (saboteur is not None and saboteur.is_busy):
            return
        if saboteur is not None:
            saboteur.withdraw()
        self.saboteur = self.session.faults = None

    def stir(self) -> None:
        if self.watcher is not None:
            self.watcher.stir()

    def note(self, text: str) -> None:
        """It may be in the middle of sending, so the note comes ahead of the messages that it is about."""
        self.session.board.note(self.session.name, f"fault: {text}")

    def _fall_silent(self) -> None:
        if self.saboteur is not None and (silence := self.find(Silence)):
            self.saboteur.outbox.silent_until_s = self.session.board.now_s + silence.seconds
