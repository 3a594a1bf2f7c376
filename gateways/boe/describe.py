"""BOE's messages read back for people, from the tables that the server uses."""

from collections.abc import Iterator, Mapping
from functools import partial

from gateways.boe import login, messages
from gateways.boe.framing import HEADER, KIND_AT, unit_and_sequence
from gateways.boe.layout import Malformed, Message, Record
from gateways.boe.meanings import MEANINGS
from gateways.transcripts.decoded import Decoded
from gateways.transcripts.reading import ORDER_ID_MARK, Reading

Pairs = Iterator[tuple[str, str]]

_NAMING_FIELDS = "ClOrdID", "OrigClOrdID", "QuoteUpdateID"
# For each message that may say yes or no: the fields that tell, and the letters that are a yes.
_CONSENTS = {
    "LoginResponse": {"LoginResponseStatus": "A"},
    "Logout": {"LogoutReason": "UEA"},
    "QuoteUpdateAcknowledgment": {"QuoteRejectReason": " ", "QuoteResult": "ALRDdIUO"},
    "ResetRiskAcknowledgment": {"RiskResetResult": "Y "},
}


def describe(layouts: Mapping[int, Message], message: bytes) -> Decoded:
    """Of a malformed message, it gives what comes before the fault, the fault, and the bytes."""
    layout = layouts.get(HEADER.unpack_from(message)[2]) if len(message) >= HEADER.size else None
    if layout is None:
        return Decoded("Malformed", [("Bytes", message.hex())])
    header = zip(("MatchingUnit", "SequenceNumber"), unit_and_sequence(message), strict=True)
    fields = [(name, str(number)) for name, number in header if number]
    try:
        for pair in _fields(layout, message):
            fields.append(pair)
    except Malformed as fault:
        fields += ("Malformed", fault.text), ("Bytes", message.hex())
    return Decoded(layout.name, fields)


def _fields(layout: Message, message: bytes) -> Pairs:
    layout.check_reaches(message, layout.size)
    yield from _shown(layout.fixed, message, HEADER.size)
    if layout.options is not None:
        yield from _optional(layout, message)
    elif layout in messages.NOT_OFFERED:
        yield "Bytes", message[layout.size :].hex()
    elif layout is messages.LOGIN_REQUEST:
        yield from _parameter_groups(message[layout.size - 1 :])
    else:
        end = layout.size
        if (group := layout.group) is not None:
            end += message[end - 1] * group.size
            layout.check_reaches(message, end)
            for at in range(layout.size, end, group.size):
                yield from _shown(group, message, at)
        if layout is messages.LOGIN_RESPONSE and len(message) > end:
            yield "NumberOfParamGroups", str(message[end])
            yield from _parameter_groups(message[end:])
        else:
            layout.check_ends(message, end)


def _optional(layout: Message, message: bytes) -> Pairs:
    if count := message[layout.size - 1]:
        yield "Bitfields", _bitfields(message[layout.size : layout.size + count])
    chosen, at = layout.chosen(message)
    if layout is messages.PURGE_ORDERS:
        yield from (("CustomGroupID", str(group)) for group in messages.read_purge(message)[1])
    else:
        layout.check_ends(message, at + chosen.size)
    yield from _shown(chosen, message, len(message) - chosen.size)


def _parameter_groups(data: bytes) -> Pairs:
    for kind, subject, entries in login.groups(data):
        if kind == login.RETURN_BITFIELDS:
            yield "MessageType", f"0x{subject:02X}"
            yield "Bitfields", _bitfields(entries)
        else:
            yield "NoUnspecifiedUnitReplay", str(subject)
            for at in range(0, len(entries), messages.UNIT.size):
                yield from _shown(messages.UNIT, entries, at)


def _shown(record: Record, data: bytes, at: int) -> Pairs:
    for field, raw in zip(record.fields, record.unpack(data, at), strict=True):
        yield field.name, raw.rstrip(b"\0").decode("latin-1") if isinstance(raw, bytes) else field.show(raw)


def _bitfields(data: bytes) -> str:
    return data.hex(" ").upper()


def _places(layout: Message) -> list[tuple[int, str]]:
    names = [field.name for field in layout.fixed.fields]
    return [(place, name) for place, name in enumerate(names) if name in (*_NAMING_FIELDS, "OrderID")]


# By type. An OrigClOrdID among the optional fields is passed over, since the OrderID tells as much.
_SKIMMED = {
    kind: (layout, _places(layout)) for kind, layout in (messages.INBOUND | messages.OUTBOUND).items()
}


def _skim(message: bytes) -> list[bytes]:
    layout, places = _SKIMMED.get(message[KIND_AT], (None, []))
    if layout is None or len(message) < layout.size:
        return []
    values = layout.fixed.unpack(message, HEADER.size)
    return [
        f"{ORDER_ID_MARK}{values[place]}".encode() if name == "OrderID" else values[place].rstrip(b"\0")
        for place, name in places
    ]


def _refuses(sent: Decoded) -> bool:
    consents = _CONSENTS.get(sent.name, {})
    return "Reject" in sent.name or any(value not in consents.get(name, value) for name, value in sent.fields)


READING = Reading(
    partial(describe, messages.INBOUND),
    partial(describe, messages.OUTBOUND),
    _NAMING_FIELDS,
    _skim,
    MEANINGS,
    joins_by_order_id=True,
    refuses=_refuses,
    own_number=lambda message: unit_and_sequence(message)[1],
)
