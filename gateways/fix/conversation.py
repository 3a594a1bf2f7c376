"""One FIX connection: the session layer's rules for logon, sequence, resends, heartbeats and logout."""

from collections.abc import Mapping
from typing import cast

from gateways.conversation import Conversation
from gateways.fix import codec, logon, timestamps
from gateways.fix.codec import Fields, Garbled, text_field
from gateways.fix.dictionary import ADMIN_TYPES
from gateways.fix.gap import DONE, Gap
from gateways.fix.resend import Resend
from gateways.fix.session import FixSession
from gateways.fix.standard import FIX42
from gateways.fix.validation import Fault, RejectReason, shown
from gateways.settings import PortSettings
from gateways.switchboard import Switchboard

# HeartBtInt, and a fifth more for the heartbeat to travel.
TEST_AFTER_INTERVALS = 1.2
LOGOUT_TIMEOUT_S = 2


class FixConversation(Conversation):
    def __init__(
        self, board: Switchboard, port: PortSettings, sessions: Mapping[str, FixSession], peer: str
    ) -> None:
        """The sessions are keyed by their SenderCompID."""
        super().__init__(board, port.name, peer)
        self._port = port
        self._sessions = sessions
        self._gap = Gap()
        self._heartbeat_s = 0
        self._timely = b""  # the last SendingTime in this read that was found to be of now
        self._tested_s: float | None = None
        self._leaving: tuple[float, str] | None = None  # when we sent Logout, and why

    @property
    def _session(self) -> FixSession | None:
        return cast("FixSession | None", self.session)

    def receive(self, data: bytes) -> None:
        self._tested_s = None
        if self._session is not None:
            self.board.touch(self._session)
        data = self.rest + data
        found, self.rest = codec.split(data)
        self._timely = later = b""
        for item in found:
            if self.closed:
                break
            if isinstance(item, Garbled):
                self._on_garbled(item)
            elif self._session is None:
                self._on_first(item)
                if self.has_faults:
                    found[1:], later, self.rest = [], data[len(item) :], b""
            else:
                self._on_message(self._session, item)
        kept = [raw for item in found if (raw := item if isinstance(item, bytes) else item.data)]
        if kept:
            secret = codec.may_hold_password(data)
            self.board.sequencer.record_received(self.name, list(map(codec.masked, kept)) if secret else kept)
        if later:
            self.deliver(later)

    def keep_alive(self, silent_s: float, idle_s: float) -> None:
        assert self._session is not None
        now_s, interval_s, allowed_s = self.board.now_s, self._heartbeat_s, self._session.login.silence_s
        if self._leaving is not None:
            if now_s - self._leaving[0] > LOGOUT_TIMEOUT_S:
                self.close(self._leaving[1])
        elif allowed_s is not None and silent_s > allowed_s:
            self._session.hang_up(f"silent for more than {allowed_s:g} s")
        elif not interval_s:
            return
        elif allowed_s is None and self._tested_s is not None and now_s - self._tested_s >= interval_s:
            self._session.hang_up(f"no answer to a TestRequest within HeartBtInt, {interval_s} s")
        elif self._tested_s is None and silent_s >= interval_s * TEST_AFTER_INTERVALS:
            self._tested_s = now_s
            self._session.send_admin(b"1", b"112=TEST-%d\x01" % self._session.next_number)
        elif idle_s >= interval_s:
            self._session.send_admin(b"0")

    def dismiss(self, reason: str) -> None:
        """Wait a moment for the client's Logout, so that its number is counted and needs no resend."""
        if self._session is None:
            self.close(reason)
        elif self._leaving is None:
            self._session.desk.on_leave()
            self._session.send_admin(b"5", text_field(reason))
            self._leaving = self.board.now_s, reason

    def _on_garbled(self, garbled: Garbled) -> None:
        self.board.meters.count_reject(self.name, "malformed", garbled.why)
        if self._session is None:
            self.close(f"the first message is garbled: {garbled.why}")
        elif garbled.fatal:
            self._session.hang_up(garbled.why)
        else:
            self.note(f"dropped a garbled message: {garbled.why}")

    def _on_first(self, message: bytes) -> None:
        try:
            fields = dict(reversed(codec.pairs(message)))
            session = self._sessions.get(fields.get(49, b"").decode("latin-1"))
            # Only what its own reader found has been checked: a dictionary can cut a message differently.
            fields, fault = (fields, None) if session is None else session.reader.read(message)
        except ValueError as error:
            self._on_garbled(Garbled(str(error)))
            return
        if fields[35] != b"A":
            self.close(f"the first message must be a Logon (A), not MsgType {shown(fields[35])}")
        elif fields.get(56) != self._port.comp_id.encode():
            self._turn_away(
                fields, f"TargetCompID is {shown(fields.get(56, b''))}, not {self._port.comp_id!r}"
            )
        elif session is None:
            self._turn_away(fields, f"this port has no login with SenderCompID {shown(fields.get(49, b''))}")
        elif session.conversation is not None:
            # A Logout here would take a number from the connection that has the session.
            self.name = session.name
            self.close(f"logon refused: already logged on from {session.conversation.peer}")
        else:
            session.tick()
            session.attach(self)
            self._on_logon(session, fields, fault)

    def _turn_away(self, fields: Fields, reason: str) -> None:
        """There is no session to speak through, so answer in whatever names the client used."""
        # A real venue says nothing to a stranger.
        if all(each.dialect.is_standard for each in self._sessions.values()):
            names = codec.join([(49, fields.get(56) or b"?"), (56, fields.get(49) or b"?")])
            now = timestamps.write(self.board.sequencer.time_ns)
            body = b"35=5\x01%b34=1\x0152=%b\x01%b" % (names, now, text_field(reason))
            self.send_unnumbered(codec.frame(fields[8], body))
        self.close(f"logon refused: {reason}")

    def _on_logon(self, session: FixSession, fields: Fields, fault: Fault | None) -> None:
        session.adopt_route(fields)
        if objection := logon.objection(session, fields, fault):
            session.hang_up(f"logon refused: {objection}")
            return
        number, resets = int(fields[34]), fields.get(141) == b"Y"
        wanted = int(fields[789]) if 789 in fields and session.begin_string != FIX42 else None
        if resets and (number != 1 or wanted not in (None, 1)):
            name, given = ("MsgSeqNum", number) if number != 1 else ("NextExpectedMsgSeqNum (789)", wanted)
            reason = f"logon refused: ResetSeqNumFlag (141) needs {name} 1, not {given}"
            self.send_unnumbered(
                session.compose(b"5", session.next_number, session.logon_route + text_field(reason))
            )
            self.close(reason)
            return
        if resets or session.login.reset_on_logon:
            session.reset_numbers()
            self._gap = Gap()
        if number < session.next_in:
            session.hang_up(logon.too_low(session.next_in, number))
        elif wanted is not None and not 0 < wanted <= session.next_number:
            session.hang_up(f"NextExpectedMsgSeqNum (789) is {wanted}, and our next is {session.next_number}")
        else:
            self._accept(session, fields, wanted)

    def _accept(self, session: FixSession, fields: Fields, wanted: int | None) -> None:
        number, missed_end = int(fields[34]), session.next_number
        in_turn = number == session.next_in
        session.next_in += in_turn
        self._heartbeat_s = int(fields[108])
        body = b"98=0\x01108=%d\x01" % self._heartbeat_s
        body += b"141=Y\x01" if fields.get(141) == b"Y" else b""
        body += b"789=%d\x01" % session.next_in if wanted else b""
        session.send_admin(b"A", body)
        self.logged_in = True
        self.note(f"{self.peer} logged on")
        session.desk.on_logon()
        if wanted and wanted < missed_end:
            self.outbox.add(Resend(session, wanted, session.next_number))
        if not in_turn:
            self._gap.hold(number, DONE)
            # Our 789 has already told such a client where to resume.
            if self._gap.should_ask(session.next_in, number, False) and not wanted:
                self._ask_for_resend(session, number)

    def _on_message(self, session: FixSession, message: bytes) -> None:
        try:
            fields, fault = session.reader.read(message)
        except ValueError as error:
            self._on_garbled(Garbled(str(error)))
            return
        digits, kind = fields.get(34, b""), fields[35]
        if digits == b"%d" % session.next_in:
            number = session.next_in
        elif digits.isdigit() and len(digits) <= 18:
            number = int(digits)
        else:
            self.dismiss(
                f"MsgSeqNum (34) is {shown(digits)}, not a number" if digits else "MsgSeqNum (34) is missing"
            )
            return
        if self._leaving is not None:
            self._while_leaving(session, number, fields, fault)
        elif not self._comes_from_the_session(session, number, fields, fault):
            return
        elif fault is None and kind in ADMIN_TYPES and self._out_of_band(session, number, fields):
            self._catch_up(session)
        elif number == session.next_in:
            self._take(session, fields, fault, message)
            if self._gap.held:
                self._gap.release(number)
                self._catch_up(session)
        elif number > session.next_in:
            self._hold(session, number, fields, message)
        elif fields.get(43) != b"Y":
            self.dismiss(logon.too_low(session.next_in, number))
        elif fault := fault or _duplicate_fault(fields):
            session.reject(fields, fault)

    def _comes_from_the_session(
        self, session: FixSession, number: int, fields: Fields, fault: Fault | None
    ) -> bool:
        """Is it this session's, and of now? If not, the connection ends."""
        sender, target = fields.get(49) or session.their_id, fields.get(56) or session.our_id
        if fields[8] != session.begin_string:
            self.dismiss(f"BeginString is {shown(fields[8])}, not {session.begin_string.decode()}")
        elif sender != session.their_id or target != session.our_id:
            text = f"the CompIDs {shown(sender)} to {shown(target)} are not those of the Logon"
            session.reject(fields, Fault(RejectReason.COMP_ID, None, text))
        elif fault is not None or fields[52] == self._timely:
            return True
        elif text := logon.clock_objection(session, fields) or "":
            if fields[35] in session.desk.judges_time_of:
                return True
            session.reject(fields, Fault(RejectReason.SENDING_TIME, None, text))
        else:
            self._timely = fields[52]
            return True
        session.next_in += number == session.next_in
        return False

    def _out_of_band(self, session: FixSession, number: int, fields: Fields) -> bool:
        """Act on the session messages that cannot wait for their turn. False leaves it to take its turn."""
        kind, is_old_copy = fields[35], number < session.next_in and fields.get(43) == b"Y"
        if kind == b"A" and fields.get(141) == b"Y" and not is_old_copy:
            self._on_logon(session, fields, None)
        elif kind == b"4" and fields.get(123) != b"Y":
            self._skip_to(session, fields)
        elif kind == b"5" and number > session.next_in:
            self._on_logout(session, fields)
        elif kind == b"2" and number != session.next_in and not is_old_copy:
            # If both sides waited for their own gap to be filled first, neither would be.
            self._resend(session, fields)
            if number > session.next_in:
                self._hold(session, number, fields, DONE)
        else:
            return False
        return True

    def _take(self, session: FixSession, fields: Fields, fault: Fault | None, message: bytes) -> None:
        """The message whose turn it is."""
        session.next_in += 1
        kind = fields[35]
        if fault is None and 43 in fields:
            fault = _duplicate_fault(fields)
        if fault is not None:
            session.reject(fields, fault)
        elif kind not in ADMIN_TYPES:
            session.desk.on_message(fields, message)
        elif kind == b"1":
            session.send_admin(b"0", b"112=%b\x01" % fields[112])
        elif kind == b"2":
            self._resend(session, fields)
        elif kind == b"3":
            self.note(
                f"the client rejected message {int(fields[45])}: {fields.get(58, b'').decode('latin-1')}"
            )
        elif kind == b"4":
            self._skip_to(session, fields)
        elif kind == b"5":
            self._on_logout(session, fields)
        elif kind == b"A" and fields.get(43) != b"Y":
            self.dismiss("a second Logon on one connection needs ResetSeqNumFlag (141)")

    def _hold(self, session: FixSession, number: int, fields: Fields, message: bytes) -> None:
        self._gap.hold(number, message)
        if self._gap.is_full:
            held, self._gap = len(self._gap.held), Gap()
            self.dismiss(
                f"message {session.next_in} was asked for and never came, while {held} later ones did"
            )
        elif self._gap.should_ask(session.next_in, number, fields.get(43) == b"Y"):
            self._ask_for_resend(session, number)

    def _ask_for_resend(self, session: FixSession, received: int) -> None:
        session.send_admin(b"2", b"7=%d\x0116=0\x01" % session.next_in)
        self.note(f"asked for a resend: expecting {session.next_in} but received {received}")

    def _catch_up(self, session: FixSession) -> None:
        while (
            not (self.closed or self._leaving) and (message := self._gap.release(session.next_in)) is not None
        ):
            if message == DONE:
                session.next_in += 1
            else:
                self._take(session, *session.reader.read(message), message)

    def _skip_to(self, session: FixSession, fields: Fields) -> None:
        new = int(fields[36])
        if new < session.next_in:
            text = f"NewSeqNo (36) is {new}, and cannot be below {session.next_in}"
            session.reject(fields, Fault(RejectReason.VALUE_OUT_OF_RANGE, None, text))
            return
        self._gap.skip(session.next_in, new)
        session.next_in = new

    def _resend(self, session: FixSession, fields: Fields) -> None:
        first, last, newest = int(fields[7]), int(fields[16]), session.next_number - 1
        last = min(last or newest, newest)
        if not 0 < first <= last:
            text = f"cannot resend {first} to {int(fields[16])}: we have sent 1 to {newest}"
            session.reject(fields, Fault(RejectReason.VALUE_OUT_OF_RANGE, 7, text))
            return
        self.note(f"resending {first} to {last}")
        self.outbox.add(Resend(session, first, last + 1))
        self.board.has_output(self)
        session.desk.on_resend()

    def _on_logout(self, session: FixSession, fields: Fields) -> None:
        session.send_admin(b"5")
        self.close(f"the client logged out {fields.get(58, b'').decode('latin-1')}".strip())

    def _while_leaving(self, session: FixSession, number: int, fields: Fields, fault: Fault | None) -> None:
        """Orders are neither taken nor counted now, so the next logon asks for them again."""
        assert self._leaving is not None
        kind = fields[35]
        if kind in (b"0", b"1", b"2", b"5") and number == session.next_in:
            session.next_in += 1
        if kind == b"2" and fault is None:
            self._resend(session, fields)
        elif kind == b"5":
            self.close(self._leaving[1])


def _duplicate_fault(fields: Fields) -> Fault | None:
    if fields[43] != b"Y" or fields[35] == b"4":
        return None
    if 122 not in fields:
        return Fault(RejectReason.REQUIRED_TAG_MISSING, 122, "PossDupFlag (43) needs OrigSendingTime (122)")
    if timestamps.read_s(fields[122]) > timestamps.read_s(fields[52]):
        return Fault(RejectReason.SENDING_TIME, None, "OrigSendingTime (122) is after SendingTime (52)")
    return None
