"""The header that every message has, and how a stream of bytes is cut into messages."""

import struct

START = b"\xba\xba"
HEADER = struct.Struct("<2sHBBI")  # the start, the length after it, the type, the unit, the sequence number
KIND_AT = 4

unit_and_sequence = struct.Struct("<5xBI").unpack_from


class Violation(Exception):
    """The client broke the protocol, and there is no reject for it."""


def frame(kind: int, body: bytes = b"", unit: int = 0, sequence: int = 0) -> bytes:
    return HEADER.pack(START, HEADER.size - len(START) + len(body), kind, unit, sequence) + body


def split(data: bytes) -> tuple[list[bytes], bytes]:
    """The whole messages, and what is left. Bad framing stays at the front of the rest."""
    messages, at, size = [], 0, len(data)
    while at + HEADER.size <= size and data.startswith(START, at):
        end = at + len(START) + (data[at + 2] | data[at + 3] << 8)
        if not at + HEADER.size <= end <= size:
            break
        messages.append(data[at:end])
        at = end
    return messages, data[at:]


def check_start(rest: bytes) -> None:
    """It quotes none of the bytes, which may be a password's."""
    if not START.startswith(rest[:2]):
        hint = ": that looks like FIX" if rest.startswith(b"8=") else ""
        raise Violation(f"a BOE message starts with BA BA{hint}")
    least = HEADER.size - len(START)
    if len(rest) >= KIND_AT and (length := int.from_bytes(rest[2:KIND_AT], "little")) < least:
        raise Violation(f"MessageLength {length} is below a header's {least}")
