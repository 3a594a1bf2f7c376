"""One BOE connection: login, replay, heartbeats and logout."""

from collections.abc import Mapping, Sequence
from hmac import compare_digest
from typing import cast

from gateways.boe import framing, login, messages
from gateways.boe.framing import HEADER, Violation, frame
from gateways.boe.layout import Malformed, Message, Values
from gateways.boe.login import LoginRequest
from gateways.boe.replay import Replay
from gateways.boe.session import BoeSession
from gateways.cboe.series import UNITS
from gateways.conversation import Conversation
from gateways.switchboard import Switchboard

HEARTBEAT_S = 1
SILENCE_S = 5


class _LoginRefused(Exception):
    def __init__(self, status: str, text: str) -> None:
        super().__init__(text)
        self.status = status


class BoeConversation(Conversation):
    def __init__(self, board: Switchboard, port: str, sessions: Sequence[BoeSession], peer: str) -> None:
        super().__init__(board, port, peer)
        self._sessions = sessions
        self._replay: Replay | None = None

    @property
    def _session(self) -> BoeSession | None:
        return cast("BoeSession | None", self.session)

    @property
    def is_replaying(self) -> bool:
        return self._replay is not None and not self._replay.done

    def receive(self, data: bytes) -> None:
        received, self.rest = framing.split(self.rest + data)
        later, is_stranger = b"", self.session is None
        try:
            for message in received:
                self._on_message(message)
                if self.closed:
                    break
                if is_stranger and self.has_faults:
                    received[1:], later, self.rest = [], b"".join(received[1:]) + self.rest, b""
            else:
                framing.check_start(self.rest)
        except Violation as violation:
            if self.session is None:
                # What came in place of a login may be one, badly framed.
                received = list(map(login.blanked, received))
            self.board.meters.count_reject(self.name, "malformed", str(violation))
            self.log_out("!", str(violation))
        if received:
            self.board.sequencer.record_received(self.name, list(map(login.masked, received)))
        if later:
            self.deliver(later)

    def keep_alive(self, silent_s: float, idle_s: float) -> None:
        assert self.session is not None
        if silent_s > (allowed_s := self.session.login.silence_s or SILENCE_S):
            self.log_out("!", f"silent for more than {allowed_s:g} s")
        elif idle_s >= HEARTBEAT_S:
            self.send_unnumbered(frame(messages.SERVER_HEARTBEAT.kind))

    def dismiss(self, reason: str) -> None:
        self.log_out("A", reason)

    def log_out(self, letter: str, reason: str) -> None:
        session = self._session
        values: Values = {"LogoutReason": letter, "LogoutReasonText": reason}
        self._say(messages.LOGOUT, values, {} if session is None else dict(sorted(session.last_sent.items())))
        self.close(reason)

    def _on_message(self, message: bytes) -> None:
        _, _, kind, _, sequence = HEADER.unpack_from(message)
        layout, session = messages.INBOUND.get(kind), self._session
        if session is None:
            if layout is not messages.LOGIN_REQUEST:
                raise Violation(f"the first message must be a Login Request, not 0x{kind:02X}")
            self._on_login(message)
        elif layout is None:
            raise Violation(f"a client cannot send MessageType 0x{kind:02X}")
        elif layout in messages.REJECTS:
            session.count_received(sequence)
            session.on_request(layout, message)
        elif layout is messages.LOGIN_REQUEST:
            raise Violation("a second Login Request on one connection")
        elif len(message) != HEADER.size:
            raise Violation(f"{layout.name} has {len(message)} bytes and should have {HEADER.size}")
        elif layout is messages.LOGOUT_REQUEST:
            self.log_out("U", "the client logged out")

    def _on_login(self, message: bytes) -> None:
        try:
            request = login.parse(message)
            session = self._authenticate(request)
            _check_wishes(session, request)
        except (Malformed, _LoginRefused) as why:
            status = why.status if isinstance(why, _LoginRefused) else "M"
            # A stranger is not told which usernames exist.
            text = "wrong Username or Password" if status == "N" else str(why)
            values: Values = {"LoginResponseStatus": status, "LoginResponseText": text}
            self._say(messages.LOGIN_RESPONSE, values, {}, groups=b"\0")
            self.close(f"login refused: {why}")
        else:
            self._accept(session, request)

    def _authenticate(self, request: LoginRequest) -> BoeSession:
        """A login's Username is its default identifier, which several may share."""
        named = [each for each in self._sessions if each.login.identifiers[0] == request.username]
        if not named:
            raise _LoginRefused("N", f"this port has no Username {request.username!a}")
        session = next((each for each in named if each.login.sub_id == request.sub_id), None)
        if session is not None:
            self.name, named = session.name, [session]
        given = request.password.encode("latin-1")
        if not any(compare_digest(given, (each.login.password or "").encode()) for each in named):
            raise _LoginRefused("N", "wrong password")
        if session is None:
            raise _LoginRefused("S", f"{request.username} has no SessionSubID {request.sub_id!a}")
        if session.conversation is not None:
            raise _LoginRefused("B", f"already logged in from {session.conversation.peer}")
        return session

    def _accept(self, session: BoeSession, request: LoginRequest) -> None:
        session.attach(self)
        self.logged_in = True
        session.choose_returns({kind: bits for kind, bits in request.returns.items() if _has_returns(kind)})
        self.board.touch(session)
        held = {unit: session.last_sent.get(unit, 0) for unit in UNITS}
        values: Values = {
            "LoginResponseStatus": "A",
            "LoginResponseText": "Login Accepted",
            "NoUnspecifiedUnitReplay": request.only_listed_units,
        }
        self._say(messages.LOGIN_RESPONSE, values, held, request.groups)
        received = request.received
        if not request.only_listed_units:
            received = dict.fromkeys(UNITS, 0) | received
        if early := session.repeats_at_login():
            received = {unit: max(sequence - early, 0) for unit, sequence in received.items()}
        missed = sum(held[unit] - sequence for unit, sequence in received.items())
        self.note(f"{self.peer} logged in" + (f", replaying {missed:,} messages" if missed else ""))
        if missed:
            self._replay = Replay(session.stream, received, missed)
            self.outbox.add(self._replay)
        self.send_unnumbered(frame(messages.REPLAY_COMPLETE.kind))

    def _say(self, layout: Message, values: Values, units: Mapping[int, int], groups: bytes = b"") -> None:
        last_received = 0 if self._session is None else self._session.last_received
        body = layout.write(
            {**values, "LastReceivedSequenceNumber": last_received, "NumberOfUnits": len(units)}
        )
        pairs = b"".join(messages.UNIT.pack(*pair) for pair in units.items())
        self.send_unnumbered(frame(layout.kind, body + pairs + groups))


def _check_wishes(session: BoeSession, request: LoginRequest) -> None:
    for unit, sequence in request.received.items():
        if unit not in UNITS:
            raise _LoginRefused("I", f"UnitNumber {unit} is not from 1 to {UNITS[-1]}")
        if sequence > (held := session.last_sent.get(unit, 0)):
            raise _LoginRefused("Q", f"UnitSequence {sequence} is ahead: unit {unit} has sent {held}")
    if (fault := login.unknown_return_bit(request)) is not None:
        raise _LoginRefused("F", fault)


def _has_returns(kind: int) -> bool:
    """A login may name other types, with no bit set."""
    return kind in messages.OUTBOUND and messages.OUTBOUND[kind].options is not None
