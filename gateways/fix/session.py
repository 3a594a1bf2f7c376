"""A FIX session: its two sequence numbers, its header, and the desk that does its business."""

from abc import abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import ClassVar

from mypy_extensions import mypyc_attr

from exchange.events import OrderEvent, VenueEvent
from exchange.journal.entries import Counters
from gateways.fix import codec, timestamps
from gateways.fix.codec import Fields
from gateways.fix.dictionary import Dictionary
from gateways.fix.reader import Reader
from gateways.fix.standard import FIX42
from gateways.fix.validation import Fault, RejectReason
from gateways.session import Session
from gateways.settings import Login, PortSettings
from gateways.switchboard import Switchboard

# An answer goes back the way its request came: each of these becomes its opposite.
_SUB_IDS = {50: 57, 57: 50, 142: 143, 143: 142}
ROUTES = _SUB_IDS | {115: 128, 128: 115, 116: 129, 129: 116, 144: 145, 145: 144}
_SENDING_TIME = timestamps.Stamp()


@mypyc_attr(allow_interpreted_subclasses=True)
class Desk:
    """The application behind a session."""

    # The MsgTypes that it rejects itself for a stale SendingTime, where the session layer would log out.
    judges_time_of: ClassVar[tuple[bytes, ...]] = ()

    def __init__(self, session: "FixSession") -> None:
        self.session = session
        self.ignores_encrypt_method = False

    @abstractmethod
    def on_message(self, fields: Fields, message: bytes) -> None:
        """Act on a valid application message whose turn has come."""

    def logon_objection(self, fields: Fields) -> str | None:
        """Whatever the dialect asks of a Logon beyond the standard."""
        return None

    def on_logon(self) -> None:  # most desks need not know
        pass

    def on_leave(self) -> None:
        """We have sent Logout, or the connection has ended. One connection can bring both."""

    def on_resend(self) -> None:
        """What it sends now follows the answer to a ResendRequest."""

    def hear(self, event: VenueEvent) -> None:  # standard FIX has no message for any of it
        pass

    def report(self, event: OrderEvent, index: int) -> None:
        raise AssertionError("a desk that enters no orders has none to report on")

    def refuse_type(self, fields: Fields) -> None:
        self.reject_business(fields, 3, f"this port does not take MsgType {fields[35].decode('latin-1')}")

    def reject_business(self, fields: Fields, reason: int, text: str, name: bytes | None = None) -> None:
        body = b"45=%d\x01372=%b\x01380=%d\x01" % (int(fields[34]), fields[35], reason)
        body += b"379=%b\x01" % name if name else b""
        self.session.send_message(b"j", self.session.route(fields) + body + codec.text_field(text))
        self.session.note(text)
        self.session.board.meters.count_reject(
            self.session.name, "not-offered" if reason == 3 else "invalid", text
        )


@dataclass
class Dialect:
    dictionaries: Mapping[bytes, Dictionary]  # by BeginString
    desk: Callable[["FixSession"], Desk]
    # Each login chooses its version, its password is asked for, and a user's dictionary applies.
    is_standard: bool = True

    def begin_string(self, login: Login) -> bytes:
        return f"FIX.{login.fix_version}".encode() if self.is_standard else next(iter(self.dictionaries))


class FixSession(Session):
    def __init__(
        self,
        board: Switchboard,
        port: PortSettings,
        login: Login,
        dialect: Dialect,
        own_dictionaries: Mapping[bytes, Dictionary],
    ) -> None:
        super().__init__(board, port, login)
        self.dialect = dialect
        self.begin_string = dialect.begin_string(login)
        self.our_id, self.their_id = port.comp_id.encode(), login.name.encode()
        self.dictionary = dialect.dictionaries[self.begin_string]
        own = own_dictionaries.get(self.begin_string) if dialect.is_standard else None
        self.reader = Reader([own, self.dictionary] if own else [self.dictionary])
        self.next_in = 1
        # Some engines know a session by its sub ids, so every message repeats those of the Logon.
        self.logon_route = b""
        self._numbered_since_s = 0
        self._comp_ids = b"49=%b\x0156=%b" % (self.our_id, self.their_id)
        self.desk = dialect.desk(self)

    def counters(self) -> Counters:
        return {"next_in": self.next_in, "since_s": self._numbered_since_s}

    def resume(self, counters: Counters) -> None:
        self.next_in = counters.get("next_in", 1)
        self._numbered_since_s = counters.get("since_s", self.board.day.opened_ns // 10**9)
        self.tick()

    def report(self, event: OrderEvent, index: int) -> None:
        self.desk.report(event, index)

    def hear(self, event: VenueEvent) -> None:
        self.desk.hear(event)

    def detach(self) -> None:
        self.desk.on_leave()
        super().detach()

    def tick(self) -> None:
        if (at := self.login.daily_reset) is None:
            return
        now = datetime.fromtimestamp(self.board.sequencer.time_ns // 10**9, at.tzinfo)
        # By timestamps, because on the night that the clocks go back an hour of wall time comes twice.
        resets = (datetime.combine(now.date() - timedelta(days), at).timestamp() for days in (0, 1))
        if any(self._numbered_since_s < reset_s <= now.timestamp() for reset_s in resets):
            self.hang_up("the daily reset of sequence numbers")
            self.reset_numbers()
            self.note("both sequence numbers are back at 1: the daily reset")

    @property
    def next_inbound(self) -> int:
        return self.next_in

    def set_numbers(self, next_inbound: int | None, next_outbound: int | None) -> None:
        self.next_in = next_inbound or self.next_in
        self.renumber(next_outbound or self.next_number)

    def reset_numbers(self) -> None:
        self._numbered_since_s = self.board.sequencer.time_ns // 10**9
        self.set_numbers(1, 1)

    def route(self, fields: Fields) -> bytes:
        """The header fields that take an answer back to whoever asked."""
        if fields.keys().isdisjoint(ROUTES):
            return self.logon_route
        return codec.join((back, fields[tag]) for tag, back in ROUTES.items() if fields.get(tag))

    def adopt_route(self, logon: Fields) -> None:
        self.logon_route = codec.join((back, logon[tag]) for tag, back in _SUB_IDS.items() if logon.get(tag))

    def compose(self, kind: bytes, number: int, rest: bytes) -> bytes:
        """`rest` is any more of the header, then the body."""
        now = _SENDING_TIME.at(self.board.sequencer.time_ns)
        body = b"35=%b\x01%b\x0134=%d\x0152=%b\x01%b" % (kind, self._comp_ids, number, now, rest)
        return codec.frame(self.begin_string, body)

    def send_message(self, kind: bytes, rest: bytes) -> None:
        self.send(self.compose(kind, self.stream.next_number + len(self.fresh), rest))

    def send_admin(self, kind: bytes, body: bytes = b"") -> None:
        self.send_message(kind, self.logon_route + body)

    def reject(self, fields: Fields, fault: Fault) -> None:
        """A session-level Reject. One for the CompIDs or the time also ends the connection."""
        body = b"45=%d\x01" % int(fields[34])
        body += b"371=%d\x01" % fault.tag if fault.tag is not None else b""
        body += b"372=%b\x01" % fields[35] if fields[35] else b""
        # FIX 4.2's reasons end at 11.
        if self.begin_string != FIX42 or fault.reason <= RejectReason.INVALID_MSG_TYPE:
            body += b"373=%d\x01" % fault.reason
        self.send_message(b"3", self.route(fields) + body + codec.text_field(fault.text))
        self.note(f"rejected message {int(fields[34])}: {fault.text}")
        self.board.meters.count_reject(self.name, "malformed", fault.text)
        if self.conversation is not None and fault.reason in (
            RejectReason.COMP_ID,
            RejectReason.SENDING_TIME,
        ):
            self.conversation.dismiss(fault.text)
