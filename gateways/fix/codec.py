"""FIX framing: from bytes to whole messages to fields, and back."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from zlib import adler32

from exchange.prices import format_price

SOH = b"\x01"
MAX_BODY_BYTES = 64 << 10

Fields = dict[int, bytes]
Pairs = list[tuple[int, bytes]]

# A data field may hold any byte, so the field before it gives its length.
DATA_AFTER = {93: 89} | {tag: tag + 1 for tag in (90, 95, 212, *range(348, 365, 2), 445, 618, 621)}

# The second group is set if MsgType comes next, as it must.
_HEAD = re.compile(rb"8=FIX[^\x01]{0,8}\x019=([0-9]{1,18})\x01(?=(35=)|)")
_START_OF_HEAD = re.compile(rb"8(=(F(I(X[^\x01]{0,8}(\x01(9(=[0-9]{0,18})?)?)?)?)?)?)?\Z")
_ANY_TRAILER = re.compile(rb"\x0110=[^\x01]*\x01")
_TRAILERS = [b"10=%03d\x01" % checksum for checksum in range(256)]
_TRAILER_SIZE = 7
_USUAL_HEAD_SIZE = 24
_TAG = re.compile(rb"(-?[0-9]{1,9})=")
# A tag is read with any zeros before it, so it is masked with them too.
_PASSWORD = re.compile(rb"(\x010*(?:554|925)=)([^\x01]*)")
_RAW_DATA = re.compile(rb"(\x010*96=)(.*)(?=\x0110=)", re.DOTALL)


@dataclass
class Garbled:
    """Bytes that are no message. FIX drops them and lets the gap that follows recover them."""

    why: str
    data: bytes = b""
    fatal: bool = False


def trailer(message: bytes) -> bytes:
    # Adler-32 sums bytes in C. Up to 256 of them stay below its modulus, or 515 of ASCII.
    fits = len(message) <= 256 or (len(message) <= 515 and message.isascii())
    total: int = adler32(message, 0) if fits else sum(message)
    return _TRAILERS[total & 0xFF]


def frame(begin_string: bytes, body: bytes) -> bytes:
    message = b"8=%b\x019=%d\x01%b" % (begin_string, len(body), body)
    return message + trailer(message)


def join(pairs: Iterable[tuple[int, bytes]]) -> bytes:
    return b"".join([b"%d=%b\x01" % pair for pair in pairs])


@lru_cache(maxsize=4096)
def price_value(price: int) -> bytes:
    return format_price(price).encode()


def text_field(text: str) -> bytes:
    return b"58=%b\x01" % text[:400].encode("latin-1", "replace").replace(SOH, b"|") if text else b""


def split(data: bytes) -> tuple[list[bytes | Garbled], bytes]:
    """The whole messages, and the start of the next."""
    found: list[bytes | Garbled] = []
    at, size = 0, len(data)
    while at < size:
        body_end = at + _size_before_trailer(data[at : at + _USUAL_HEAD_SIZE])
        if at < body_end < size and data[body_end - 1] == 1:
            end = body_end + _TRAILER_SIZE
            if data[body_end:end] == trailer(data[at:body_end]):
                found.append(data[at:end])
                at = end
                continue
        item, end = _look_closer(data, at)
        if item is None:
            break
        found.append(item)
        at = end
    return found, data[at:]


@lru_cache(maxsize=4096)
def _size_before_trailer(start: bytes) -> int:
    """Of the message that starts so. 0 if anything about its head is unusual."""
    head = _HEAD.match(start)
    return head.end() + int(head[1]) if head and head[2] and int(head[1]) <= MAX_BODY_BYTES else 0


def _look_closer(data: bytes, at: int) -> tuple[bytes | Garbled | None, int]:
    """What begins there, and where it ends. None where more must come first."""
    size, head = len(data), _HEAD.match(data, at)
    if head is None:
        start = _HEAD.search(data, at) or _START_OF_HEAD.search(data, at)
        end = start.start() if start else size
        # They are not kept: they may be another protocol's login, password and all.
        return Garbled(f"{end - at} bytes that do not begin with 8=FIX, SOH, 9=") if end > at else None, end
    length = int(head[1])
    if length > MAX_BODY_BYTES:
        return Garbled(f"BodyLength {length} is above the limit of {MAX_BODY_BYTES}", fatal=True), size
    body_end = head.end() + length
    end = body_end + _TRAILER_SIZE
    if data[body_end:end] == trailer(data[at:body_end]) and data[body_end - 1] == 1:
        return data[at:end] if head[2] else Garbled("MsgType (35) is not the third field", data[at:end]), end
    if stray := _ANY_TRAILER.search(data, body_end - 1):
        message = data[at : stray.end()]
        return Garbled(_why_garbled(message, body_end - at, stray.start() + 1 - at), message), stray.end()
    if size - body_end > MAX_BODY_BYTES:
        return Garbled(f"no CheckSum (10) follows BodyLength {length}", fatal=True), size
    return None, at


def pairs(message: bytes, data_after: Mapping[int, int] = DATA_AFTER) -> Pairs:
    """A whole message's fields in order. Raises ValueError where it cannot be cut into fields."""
    found: Pairs = []
    at, size = 0, len(message)
    while at < size:
        named = _TAG.match(message, at)
        if named is None:
            raise ValueError(f"field {len(found) + 1} does not begin with a number and =")
        tag, start = int(named[1]), named.end()
        if found and data_after.get(found[-1][0]) == tag:
            length = found[-1][1]
            end = start + int(length) if length.isdigit() and len(length) < 10 else size
            if end >= size - _TRAILER_SIZE or message[end] != 1:
                raise ValueError(f"data field {tag} is not as long as tag {found[-1][0]} says")
        else:
            end = message.index(SOH, start)
        found.append((tag, message[start:end]))
        at = end + 1
    return found


def may_hold_password(data: bytes) -> bool:
    return b"554=" in data or b"925=" in data or b"96=" in data


def masked(message: bytes) -> bytes:
    """The message with stars for its passwords. In a Logon, RawData is one."""
    if b"554=" in message or b"925=" in message:
        message = _PASSWORD.sub(_stars, message)
    if b"96=" in message and b"\x0135=A\x01" in message:
        try:
            message = join((tag, b"*" * len(value) if tag == 96 else value) for tag, value in pairs(message))
        except ValueError:
            message = _RAW_DATA.sub(_stars, message)
    return message


def _stars(secret: re.Match[bytes]) -> bytes:
    return secret[1] + b"*" * len(secret[2])


def _why_garbled(message: bytes, body_end: int, trailer_at: int) -> str:
    if trailer_at != body_end:
        return "BodyLength (9) does not reach exactly to CheckSum (10)"
    given, right = message[trailer_at + 3 : -1], trailer(message[:body_end])[3:-1]
    return f"CheckSum (10) is {given[:8].decode('latin-1')} and should be {right.decode()}"
