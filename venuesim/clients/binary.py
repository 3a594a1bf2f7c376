"""Between a client's values, whose prices are Decimals, and the server's tables of fields."""

import struct
from collections.abc import Iterable
from decimal import Decimal

from gateways.binary import Field, Layout, Value
from gateways.transcripts.decoded import Decoded, Meanings
from venuesim.clients.instructions import Fields, as_price, as_size


def to_wire(message: str, table: Iterable[Field], values: Fields) -> dict[str, Value]:
    """Refuses a value that has no field, or that does not fit its own."""
    known = {field.name: field for field in table}
    if unknown := values.keys() - known.keys():
        raise ValueError(f"{message} has no field {', '.join(sorted(map(str, unknown)))}")
    return {name: _fit(known[name], value) for name, value in values.items() if value is not None}


def from_wire(table: Iterable[Field], values: dict[str, Value]) -> Fields:
    prices = (field for field in table if field.decimals and field.name in values)
    return values | {field.name: Decimal(field.show(values[field.name])) for field in prices}


def encode(layout: Layout, values: Fields) -> bytes:
    """A field without a value is blank."""
    return layout.encode(layout.blank() | to_wire(layout.name, layout.fields, values))


def decode(layout: Layout, message: bytes) -> Fields:
    return from_wire(layout.fields, layout.decode(message))


def only(layout: Layout, values: Fields) -> Fields:
    """Those of an order's values that another message repeats."""
    return {field.name: values[field.name] for field in layout.fields if field.name in values}


def cause(meanings: Meanings, message: str, fields: Fields, name: str) -> str:
    """A code, with its meaning."""
    return Decoded(message, [(name, str(fields[name]))]).explained(meanings).fields[0][1]


def _fit(field: Field, value: object) -> Value:
    if field.code[-1] in "cs":
        if not isinstance(value, str) or not value.isascii() or len(value) > field.size:
            raise ValueError(f"{field.name} {value!r} is not ASCII text of up to {field.size} characters")
        return value
    if field.decimals:
        scaled = as_price(value, field.name).scaleb(field.decimals)
        if (number := int(scaled)) != scaled:
            raise ValueError(f"{field.name} {value} has more than {field.decimals} decimals")
    elif isinstance(value, str) and value.isascii() and value.isdigit():
        number = int(value)
    else:
        number = as_size(value, field.name)
    try:
        struct.pack(">" + field.code, number)
    except struct.error:
        raise ValueError(f"{field.name} {value} does not fit its {field.size} bytes") from None
    return number
