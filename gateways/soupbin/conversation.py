"""One SoupBinTCP connection: login, replay, heartbeats and logout."""

from collections.abc import Mapping
from hmac import compare_digest
from typing import Final, cast

from gateways.conversation import Conversation
from gateways.soupbin import packets
from gateways.soupbin.packets import LoginRequest, ProtocolError, frame
from gateways.soupbin.session import SoupSession
from gateways.switchboard import Switchboard

HEARTBEAT_S = 1
# Nasdaq allows 15 s, but its own Python client is silent for its first 20 s.
SILENCE_S = 60.0
# Some clients ask for a timeout equal to their own heartbeat interval.
TIMEOUT_GRACE_S = 1

_UNSEQUENCED: Final = packets.UNSEQUENCED[0]
_NOT_AUTHORIZED, _SESSION_UNAVAILABLE = b"A", b"S"


class SoupConversation(Conversation):
    def __init__(self, board: Switchboard, port: str, sessions: Mapping[str, SoupSession], peer: str) -> None:
        """The sessions are keyed by their login in upper case."""
        super().__init__(board, port, peer)
        self._sessions = sessions
        self._silence_s: float = SILENCE_S
        self._unanswered: LoginRequest | None = None

    @property
    def _session(self) -> SoupSession | None:
        return cast("SoupSession | None", self.session)

    def receive(self, data: bytes) -> None:
        received, self.rest = packets.split(self.rest + data)
        later, is_stranger = b"", self.session is None
        try:
            for at, packet in enumerate(received):
                if packet[2] == _UNSEQUENCED and (session := self._session) is not None:
                    session.on_message(packet[3:])
                    continue
                received[at] = packets.masked(packet)
                self._on_session_packet(packet[2:])
                if self.closed:
                    break
                if is_stranger and self.has_faults:
                    received[at + 1 :], later, self.rest = [], b"".join(received[at + 1 :]) + self.rest, b""
            else:
                packets.check_length(self.rest)
        except ProtocolError as error:
            if self.session is None:
                # What came in place of a login may be one, badly framed.
                received = [packets.blanked(packet) for packet in received]
            self.board.meters.count_reject(self.name, "malformed", str(error))
            self.close(str(error))
        if received:
            kept = [packets.masked(packet) for packet in received] if self.closed else received
            self.board.sequencer.record_received(self.name, kept)
        if later:
            self.deliver(later)

    def keep_alive(self, silent_s: float, idle_s: float) -> None:
        # A client that waits for the answer to its login sends no heartbeats, and expects none.
        if self._unanswered is not None:
            return
        if silent_s > self._silence_s:
            self.close(f"silent for more than {self._silence_s:g} s")
        elif idle_s >= HEARTBEAT_S:
            self.send_unnumbered(frame(packets.SERVER_HEARTBEAT.kind))

    def dismiss(self, reason: str) -> None:
        if self._unanswered is None:
            self.close(reason)
        elif not self.closed:
            self._refuse(_SESSION_UNAVAILABLE, reason)

    def answer_login(self) -> None:
        request, self._unanswered = self._unanswered, None
        assert request is not None
        assert self._session is not None
        self.heard_s = self.board.now_s
        self._join(self._session, request)

    def _on_session_packet(self, body: bytes) -> None:
        kind = body[:1]
        if kind == packets.DEBUG.kind:
            return
        if self.session is None:
            if kind != packets.LOGIN_REQUEST.kind:
                raise ProtocolError(f"the first packet must be a Login Request (L), not {kind!r}")
            self._on_login(packets.parse_login(body))
        elif body == packets.LOGOUT_REQUEST.kind:
            self.close("the client logged out")
        elif kind == packets.LOGIN_REQUEST.kind:
            raise ProtocolError("a second Login Request on one connection")
        elif body != packets.CLIENT_HEARTBEAT.kind:
            raise ProtocolError(f"a client cannot send a packet of type {kind!r} and length {len(body)}")

    def _on_login(self, request: LoginRequest) -> None:
        session = self._sessions.get(request.username.upper())
        if session is None:
            self._refuse(_NOT_AUTHORIZED, f"this port has no login {request.username!r}")
            return
        self.name = session.name
        if not compare_digest(request.password.upper(), (session.login.password or "").encode().upper()):
            self._refuse(_NOT_AUTHORIZED, "wrong password")
        elif session.conversation is not None:
            self._refuse(_SESSION_UNAVAILABLE, f"already logged in from {session.conversation.peer}")
        elif session.answers_logins_later:
            self._unanswered = request
            session.attach(self)
        else:
            self._join(session, request)

    def _join(self, session: SoupSession, request: LoginRequest) -> None:
        if request.session not in ("", session.soup_name):
            text = f"session {request.session!r} is not the current one, {session.soup_name}"
            self._refuse(_SESSION_UNAVAILABLE, f"{text}: leave it blank to join that")
            return
        if self.session is None:
            session.attach(self)
        self.logged_in = True
        end = session.next_number
        first = request.sequence if 0 < request.sequence < end else end
        first = max(first - session.repeats_at_login(), 1)
        self._silence_s = session.login.silence_s or SILENCE_S
        if request.heartbeat_timeout_ms:
            self._silence_s = request.heartbeat_timeout_ms / 1000 + TIMEOUT_GRACE_S
        accepted = packets.LOGIN_ACCEPTED
        self.send_unnumbered(frame(accepted.pack(accepted.kind, session.soup_name.encode(), b"%20d" % first)))
        self.note(f"{self.peer} logged in" + (f", replaying {first} to {end - 1}" if first < end else ""))
        if first < end:
            self.outbox.add(session.replay(first, end))

    def _refuse(self, code: bytes, reason: str) -> None:
        self.send_unnumbered(frame(packets.LOGIN_REJECTED.kind + code))
        self.close(f"login refused: {reason}")
