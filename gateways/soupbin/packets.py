"""Packets: a length, a type, and a payload."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Final

from gateways.binary import Layout, char, text
from gateways.transcripts.decoded import Decoded

MAX_PACKET_BYTES: Final = 8 << 10

LOGIN_REQUEST = Layout(
    b"L",
    "LoginRequest",
    text("Username", 6),
    text("Password", 10),
    text("RequestedSession", 10),
    text("RequestedSequence", 20),
)
LOGIN_ACCEPTED = Layout(b"A", "LoginAccepted", text("Session", 10), text("Sequence", 20))
LOGIN_REJECTED = Layout(b"J", "LoginRejected", char("Reason"))
CLIENT_HEARTBEAT = Layout(b"R", "ClientHeartbeat")
SERVER_HEARTBEAT = Layout(b"H", "ServerHeartbeat")
LOGOUT_REQUEST = Layout(b"O", "LogoutRequest")
END_OF_SESSION = Layout(b"Z", "EndOfSession")
DEBUG = Layout(b"+", "Debug")
SEQUENCED = b"S"
UNSEQUENCED = b"U"

_LAYOUTS = {
    layout.kind: layout
    for layout in (
        LOGIN_REQUEST,
        LOGIN_ACCEPTED,
        LOGIN_REJECTED,
        CLIENT_HEARTBEAT,
        SERVER_HEARTBEAT,
        LOGOUT_REQUEST,
        END_OF_SESSION,
        DEBUG,
    )
}
_HEARTBEAT_TIMEOUT_BYTES = 5  # what 4.10 adds to the login
_PADDING = b" \0"


class ProtocolError(Exception):
    """The client broke the framing, and there is no reject for it."""


@dataclass
class LoginRequest:
    username: str
    password: bytes
    session: str
    sequence: int
    heartbeat_timeout_ms: int


def frame(body: bytes) -> bytes:
    """The body is the packet's type and its payload."""
    return len(body).to_bytes(2) + body


_HEADS = [(size + 1).to_bytes(2) + SEQUENCED for size in range(256)]  # by the size of the message


def sequenced(message: bytes) -> bytes:
    size = len(message)
    return _HEADS[size] + message if size < len(_HEADS) else frame(SEQUENCED + message)


def split(data: bytes) -> tuple[list[bytes], bytes]:
    """The whole packets, and what is left. A length that is out of range stays at the front of the rest."""
    packets, at, size = [], 0, len(data)
    while at + 2 <= size:
        length = data[at] << 8 | data[at + 1]
        end = at + 2 + length
        if end > size or not 0 < length <= MAX_PACKET_BYTES:
            break
        packets.append(data[at:end])
        at = end
    return packets, data[at:]


def check_length(rest: bytes) -> None:
    if len(rest) >= 2 and not 0 < (length := int.from_bytes(rest[:2])) <= MAX_PACKET_BYTES:
        hint = ": that looks like FIX, and this port speaks SoupBinTCP" if rest.startswith(b"8=") else ""
        raise ProtocolError(f"packet length {length} is not from 1 to {MAX_PACKET_BYTES}{hint}")


def parse_login(body: bytes) -> LoginRequest:
    sizes = LOGIN_REQUEST.size, LOGIN_REQUEST.size + _HEARTBEAT_TIMEOUT_BYTES
    if len(body) not in sizes:
        raise ProtocolError(f"a Login Request has length {sizes[0]} or {sizes[1]}, not {len(body)}")
    _, username, password, session, sequence = LOGIN_REQUEST.unpack(body)
    return LoginRequest(
        username.strip(_PADDING).decode("latin-1"),
        password.strip(_PADDING),
        session.strip(_PADDING).decode("latin-1"),
        _number("RequestedSequence", sequence),
        _number("HeartbeatTimeout", body[LOGIN_REQUEST.size :]),
    )


def masked(packet: bytes) -> bytes:
    """The packet without its password. Where that is not in its field, it could be anywhere."""
    if packet[2:3] != LOGIN_REQUEST.kind:
        return packet
    start = 3 + LOGIN_REQUEST.fields[0].size
    try:
        password = parse_login(packet[2:]).password
    except ProtocolError:
        password = b""
    if not password:
        return blanked(packet)
    size = LOGIN_REQUEST.fields[1].size
    return packet[:start] + b"*" * size + packet[start + size :]


def blanked(packet: bytes) -> bytes:
    return packet[:3].ljust(len(packet), b"*")


def describe(packet: bytes, describe_payload: Callable[[bytes], Decoded]) -> Decoded:
    kind, body = packet[2:3], packet[2:]
    if kind in (SEQUENCED, UNSEQUENCED):
        return describe_payload(packet[3:])
    layout = _LAYOUTS.get(kind)
    if layout is None or len(body) < layout.size:
        return Decoded("Malformed", [("Bytes", packet.hex())])
    fields = [(name, str(value).strip()) for name, value in layout.decode(body).items()]
    if rest := body[layout.size :]:
        fields.append(("HeartbeatTimeout" if layout is LOGIN_REQUEST else "Text", rest.decode("latin-1")))
    return Decoded(layout.name, fields)


def _number(name: str, raw: bytes) -> int:
    digits = raw.strip(_PADDING) or b"0"
    if not digits.isdigit():
        raise ProtocolError(f"the Login Request's {name} is not a number")
    return int(digits)
