"""One record's bytes: a head with two checksums, then each entry after its size."""

import struct
from collections.abc import Sequence
from zlib import crc32

import msgspec

from exchange.journal.entries import Entry

MARKER = b"\xf5REC"
HEAD = struct.Struct("<4sIqI")  # marker, size of the body, time, checksum of the body
WORD = struct.Struct("<I")
# The head has a checksum of its own, or a damaged size would pass for a torn record.
HEAD_SIZE: int = HEAD.size + WORD.size

_ENCODE = msgspec.msgpack.Encoder().encode
_PACK_HEAD = HEAD.pack
_PACK_WORD = WORD.pack


def pack(entries: Sequence[Entry], time_ns: int, start: int) -> tuple[bytes, list[int]]:
    """The record, and each entry's offset if the record is written at `start`."""
    parts: list[bytes] = []
    offsets, at = [], start + HEAD_SIZE
    for entry in entries:
        size = _PACK_WORD(len(encoded := _ENCODE(entry)))
        parts += [size, encoded]
        offsets.append(at)
        at += len(size) + len(encoded)
    body = b"".join(parts)
    head = _PACK_HEAD(MARKER, len(body), time_ns, crc32(body))
    return b"%b%b%b" % (head, _PACK_WORD(crc32(head)), body), offsets


def is_head(head: bytes) -> bool:
    return head.startswith(MARKER) and head[HEAD.size :] == WORD.pack(crc32(head[: HEAD.size]))
