"""A FIX message in field names and meanings."""

import re

from gateways.fix import codec
from gateways.fix.dictionary import Dictionary
from gateways.fix.meanings import MEANINGS
from gateways.transcripts.decoded import Decoded

NAMING_FIELDS = ("ClOrdID", "OrigClOrdID", "BusinessRejectRefID")
skim = re.compile(rb"\x01(?:11|41|379)=([^\x01]*)").findall

_FRAMING = (8, 9, 10, 35)


def describe(dictionary: Dictionary, message: bytes) -> Decoded:
    try:
        pairs = codec.pairs(message)
    except ValueError as error:
        text = message.decode("latin-1").replace("\x01", "|")
        return Decoded("Garbled", [("Fault", str(error)), ("Text", text)])
    kind = dict(reversed(pairs)).get(35, b"")
    name = dictionary.message_names.get(kind, f"MsgType {kind.decode('latin-1')}")
    return Decoded(name, [_field(dictionary, tag, value) for tag, value in pairs if tag not in _FRAMING])


def _field(dictionary: Dictionary, tag: int, value: bytes) -> tuple[str, str]:
    field = dictionary.fields.get(tag)
    meaning = (field and field.meanings.get(value)) or MEANINGS.get(tag, {}).get(value)
    return field.name if field else str(tag), value.decode("latin-1") + (f" ({meaning})" if meaning else "")
