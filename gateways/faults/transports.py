"""What a fault must know of a session layer: where messages end, and which of them are business."""

import re
from collections.abc import Callable

from msgspec import Struct

from exchange.refusal import Reason, Refusal
from gateways.boe import framing, messages
from gateways.boe.session import BoeSession
from gateways.fix import codec
from gateways.fix.dictionary import ADMIN_TYPES
from gateways.fix.session import FixSession
from gateways.session import Session
from gateways.soupbin import packets
from gateways.soupbin.session import SoupSession

_MSG_TYPE = re.compile(rb"\x0135=([^\x01]*)")


class Transport(Struct, frozen=True):
    name: str
    title: str
    split: Callable[[bytes], tuple[list[bytes], bytes]]  # the whole messages, and the rest
    is_report: Callable[[bytes], bool]  # ours, and one that a client can recover
    is_request: Callable[[bytes], bool]  # the client's, sent for the first time
    masked: Callable[[bytes], bytes] = bytes


def _split_fix(data: bytes) -> tuple[list[bytes], bytes]:
    """What is garbled is left whole, for the conversation to deal with."""
    found, rest = codec.split(data)
    whole = [each for each in found if isinstance(each, bytes)]
    return (whole, rest) if len(whole) == len(found) else ([], data)


def _is_application(message: bytes) -> bool:
    kind = _MSG_TYPE.search(message)
    return kind is not None and kind[1] not in ADMIN_TYPES


FIX = Transport(
    "fix",
    "FIX",
    _split_fix,
    _is_application,
    lambda message: _is_application(message) and b"\x0143=Y\x01" not in message,
    codec.masked,
)
SOUP = Transport(
    "soupbin",
    "SoupBinTCP",
    packets.split,
    lambda packet: packet[2:3] == packets.SEQUENCED,
    lambda packet: packet[2:3] == packets.UNSEQUENCED,
)
BOE = Transport(
    "boe",
    "BOE",
    framing.split,
    lambda message: framing.unit_and_sequence(message)[1] > 0,
    lambda message: messages.INBOUND.get(message[framing.KIND_AT]) in messages.REJECTS,
)


def transport_of(session: Session) -> Transport:
    for kind, transport in ((FixSession, FIX), (SoupSession, SOUP), (BoeSession, BOE)):
        if isinstance(session, kind):
            return transport
    raise Refusal(Reason.NOT_OFFERED, f"{session.name} has no connection, so it can have no faults")
