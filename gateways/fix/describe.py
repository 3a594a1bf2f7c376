"""A FIX message in field names and meanings."""

from gateways.decoded import Decoded
from gateways.fix import codec
from gateways.fix.standard import DICTIONARIES, FIX44, MEANINGS

_DICTIONARY = DICTIONARIES[FIX44]
_FRAMING = (8, 9, 10, 35)


def describe(message: bytes) -> Decoded:
    try:
        pairs = codec.pairs(message)
    except ValueError as error:
        return Decoded(
            "Garbled", [("Fault", str(error)), ("Text", message.decode("latin-1").replace("\x01", "|"))]
        )
    kind = dict(reversed(pairs)).get(35, b"")
    name = _DICTIONARY.message_names.get(kind, f"MsgType {kind.decode('latin-1')}")
    return Decoded(name, [(_name(tag), _value(tag, value)) for tag, value in pairs if tag not in _FRAMING])


def _name(tag: int) -> str:
    return _DICTIONARY.fields[tag].name if tag in _DICTIONARY.fields else str(tag)


def _value(tag: int, value: bytes) -> str:
    meaning = MEANINGS.get(tag, {}).get(value)
    return value.decode("latin-1") + (f" ({meaning})" if meaning else "")
