"""BOE's session layer, and its messages' bitfields."""

import struct
from abc import abstractmethod
from collections.abc import Callable, Sequence

from exchange.refusal import Refusal
from gateways.boe import framing, messages
from gateways.boe.framing import HEADER, frame
from gateways.boe.layout import Message, Record, select
from gateways.boe.login import RETURN_BITFIELDS, UNIT_SEQUENCES
from venuesim.clients.binary import from_wire, to_wire
from venuesim.clients.core import Account, Core, State
from venuesim.clients.instructions import Fields

_LAST_NUMBER = 2**32 - 1

# The optional fields that the tracker needs.
_RETURNS = {
    messages.ORDER_MODIFIED: ("LeavesQty",),
    messages.ORDER_RESTATED: ("LeavesQty", "WorkingPrice", "DisplayPrice"),
    messages.ORDER_ACKNOWLEDGMENT: ("LeavesQty", "WorkingPrice", "DisplayPrice"),
    messages.ORDER_EXECUTION: ("Side", "Symbol"),
    messages.ORDER_CANCELLED: ("Subreason",),
    messages.ORDER_REJECTED: ("Subreason",),
    messages.PURGE_REJECTED: ("MassCancelID",),
}


class BoeSession(Core):
    """Its first login asks for no replay, and takes up the exchange's numbers."""

    silence_s = 5

    def __init__(self, account: Account, clock: Callable[[], float]) -> None:
        super().__init__(account, clock)
        self.next_out = 1
        self.received: dict[int, int] = {}  # the last number, by matching unit

    def send(self, layout: Message, values: Fields, entries: Sequence[Fields] = ()) -> None:
        """Any request, under the next number. The bitfields follow from the values."""
        self._write(frame(layout.kind, _encode(layout, values, entries), sequence=self.next_out))
        self.next_out += 1

    # Duties.

    def send_heartbeat(self) -> None:
        self._write(frame(messages.CLIENT_HEARTBEAT.kind))

    def replay_from(self) -> dict[int, int]:
        """The last number received from each unit. One that is left out is not replayed."""
        return self.received

    def is_duplicate(self, unit: int, number: int) -> bool:
        return number <= self.received.get(unit, 0)

    @abstractmethod
    def _on_report(self, layout: Message, fields: Fields, raw: bytes) -> None: ...

    def _log_on(self) -> None:
        units = [messages.UNIT.pack(*each) for each in self.replay_from().items()]
        groups = [_group(UNIT_SEQUENCES, True, len(units), b"".join(units))]
        for layout, names in _RETURNS.items():
            bitfields = _bitfields(layout, names)
            groups.append(_group(RETURN_BITFIELDS, layout.kind, len(bitfields), bitfields))
        request = {
            "SessionSubID": self.account.sub_id,
            "Username": self.account.identifier,
            "Password": self.account.password,
            "NumberOfParamGroups": len(groups),
        }
        self._write(
            frame(messages.LOGIN_REQUEST.kind, _encode(messages.LOGIN_REQUEST, request) + b"".join(groups))
        )

    def _log_out(self) -> None:
        self._write(frame(messages.LOGOUT_REQUEST.kind))

    def _split(self, data: bytes) -> tuple[list[bytes], bytes]:
        whole, rest = framing.split(data)
        if not whole:
            try:
                framing.check_start(rest)
            except framing.Violation as error:
                raise ValueError(error) from None
        return whole, rest

    def _on_message(self, message: bytes) -> None:
        _, _, kind, unit, number = HEADER.unpack_from(message)
        if (layout := messages.OUTBOUND.get(kind)) is None:
            raise ValueError(f"there is no message of type 0x{kind:02X}")
        fields = _decode(layout, message)
        if layout is messages.LOGIN_RESPONSE:
            self._on_login(fields)
        elif layout is messages.REPLAY_COMPLETE:
            self._become_ready()
        elif layout is messages.LOGOUT:
            self.disconnected(f"the exchange logged us out: {fields['LogoutReasonText']}")
        elif layout is not messages.SERVER_HEARTBEAT and (not number or self._takes(unit, number)):
            self._on_report(layout, fields, message)

    def _takes(self, unit: int, number: int) -> bool:
        if self.is_duplicate(unit, number):
            return False
        if number > (due := self.received.get(unit, 0) + 1):
            # Only a new login can ask for what was missed.
            self.disconnected(
                f"unit {unit} sent number {number} where {due} was due: connect again to replay"
            )
            return False
        self.received[unit] = number
        return True

    def _on_login(self, fields: Fields) -> None:
        if fields["LoginResponseStatus"] != "A":
            self.disconnected(f"the exchange refused the login: {fields['LoginResponseText']}")
            return
        if fields["LastReceivedSequenceNumber"] == _LAST_NUMBER:
            self.disconnected("the session has used its last sequence number")
            return
        self.state = State.RECOVERING
        self.next_out = max(self.next_out, fields["LastReceivedSequenceNumber"] + 1)
        for unit in fields["Entries"]:
            self.received.setdefault(unit["UnitNumber"], unit["UnitSequence"])


def _group(kind: int, subject: int, count: int, entries: bytes) -> bytes:
    return struct.pack("<HBBB", 5 + len(entries), kind, subject, count) + entries


def _bitfields(layout: Message, names: Sequence[str]) -> bytes:
    places = [place for place, field in (layout.options or {}).items() if field.name in names]
    bitfields = bytearray(max((byte for byte, _ in places), default=0))
    for byte, bit in places:
        bitfields[byte - 1] |= bit
    return bytes(bitfields)


def _encode(layout: Message, values: Fields, entries: Sequence[Fields] = ()) -> bytes:
    given = to_wire(layout.name, (*layout.fixed.fields, *(layout.options or {}).values()), values)
    bitfields = _bitfields(layout, list(given))
    body = layout.write(given, bitfields)
    if layout is messages.PURGE_ORDERS:
        # Its count of custom groups comes before its optional fields.
        at = len(body) - select(layout, bitfields).size
        return body[:at] + b"\0" + body[at:]
    group = layout.group or Record()
    return body + b"".join(group.write(to_wire(layout.name, group.fields, each)) for each in entries)


def _decode(layout: Message, message: bytes) -> Fields:
    try:
        layout.check_reaches(message, layout.size)
        if (group := layout.group) is None:
            return from_wire((*layout.fixed.fields, *(layout.options or {}).values()), layout.read(message))
        end = layout.size + message[layout.size - 1] * group.size
        layout.check_reaches(message, end)
    except Refusal as malformed:
        raise ValueError(malformed.text) from None
    return layout.head(message) | {
        "Entries": [group.read(message, at) for at in range(layout.size, end, group.size)]
    }
