"""The Login Request: who it is, what it has already received, and which optional fields it wants back."""

import struct
from collections.abc import Iterator

from msgspec import Struct

from gateways.boe.framing import HEADER, KIND_AT
from gateways.boe.layout import Malformed, bits
from gateways.boe.messages import LOGIN_REQUEST, OUTBOUND, UNIT

UNIT_SEQUENCES, RETURN_BITFIELDS = 0x80, 0x81

# Its length and type. Then the replay flag and a count of units, or a message type and a count of bytes.
_GROUP = struct.Struct("<HBBB")
_ENTRY_SIZES = {UNIT_SEQUENCES: UNIT.size, RETURN_BITFIELDS: 1}
_PASSWORD = slice(LOGIN_REQUEST.size - 1 - LOGIN_REQUEST.fixed.fields[2].size, LOGIN_REQUEST.size - 1)


class LoginRequest(Struct):
    sub_id: str
    username: str
    password: str
    groups: bytes  # with their count, as the response repeats them
    only_listed_units: bool = False
    received: dict[int, int] = {}  # the last sequence number, by unit
    returns: dict[int, bytes] = {}  # bitfields, by message type


def parse(message: bytes) -> LoginRequest:
    """Raises Malformed."""
    LOGIN_REQUEST.check_reaches(message, LOGIN_REQUEST.size)
    sub_id, username, password, _ = map(str, LOGIN_REQUEST.head(message).values())
    request = LoginRequest(sub_id, username, password, message[LOGIN_REQUEST.size - 1 :])
    has_units = False
    for kind, subject, entries in groups(request.groups):
        if kind == RETURN_BITFIELDS:
            if subject in request.returns:
                raise Malformed(f"two Return Bitfields groups are for message type 0x{subject:02X}")
            request.returns[subject] = entries
            continue
        if has_units:
            raise Malformed("there are two Unit Sequences groups")
        if subject > 1:
            raise Malformed(f"NoUnspecifiedUnitReplay {subject} is not the number 0 or 1")
        has_units, request.only_listed_units = True, bool(subject)
        request.received = dict(UNIT.unpack_each(entries))
        if len(request.received) * UNIT.size < len(entries):
            raise Malformed("the Unit Sequences group lists a unit twice")
    return request


def groups(data: bytes) -> Iterator[tuple[int, int, bytes]]:
    """From their count on: each group's type, its replay flag or message type, and its entries."""
    at = 1
    for number in range(1, data[0] + 1):
        if len(data) < at + _GROUP.size:
            raise Malformed(f"the message ends before parameter group {number}")
        length, kind, subject, count = _GROUP.unpack_from(data, at)
        if kind not in _ENTRY_SIZES:
            raise Malformed(f"ParamGroupType 0x{kind:02X} is not 0x80 or 0x81")
        if length != (needed := _GROUP.size + count * _ENTRY_SIZES[kind]):
            raise Malformed(f"ParamGroupLength {length} of group {number} should be {needed}")
        if len(data) < at + length:
            raise Malformed(f"the message ends inside parameter group {number}")
        yield kind, subject, data[at + _GROUP.size : at + length]
        at += length
    if at < len(data):
        raise Malformed(f"{len(data) - at} bytes follow the last parameter group")


def unknown_return_bit(request: LoginRequest) -> str | None:
    """Any field of known length may be asked for in any message that has return bitfields."""
    for kind, bitfields in request.returns.items():
        known = (OUTBOUND[kind].options if kind in OUTBOUND else None) or {}
        for byte, bit in bits(bitfields):
            if (byte, bit) not in known:
                return f"type 0x{kind:02X} has no return bit 0x{bit:02X} in byte {byte}"
    return None


def masked(message: bytes) -> bytes:
    """The message without its password. Where that is not in its field, it could be anywhere."""
    if message[KIND_AT] != LOGIN_REQUEST.kind:
        return message
    try:
        password = parse(message).password
    except Malformed:
        password = ""
    if not password:
        return blanked(message)
    return message[: _PASSWORD.start].ljust(_PASSWORD.stop, b"*") + message[_PASSWORD.stop :]


def blanked(message: bytes) -> bytes:
    return message[: HEADER.size].ljust(len(message), b"*")
