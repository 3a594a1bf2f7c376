"""A binary message is declared once, as a table of fields. Servers, clients and the viewer share it."""

import struct
from collections.abc import Mapping

from mypy_extensions import mypyc_attr

from exchange.prices import DECIMALS, format_price
from exchange.refusal import Reason, Refusal

Value = int | str


@mypyc_attr(allow_interpreted_subclasses=True)
class Field:
    """`code` is the field's format in the `struct` module. Text is ASCII, padded on the right with spaces."""

    def __init__(self, name: str, code: str, decimals: int = 0, fill: str | None = None) -> None:
        self.name = name
        self.code = code
        self.decimals = decimals  # of a price
        self.fill = fill  # of a reserved field, which is written so and never read
        self.size = struct.calcsize(">" + code)

    def read(self, raw: int | bytes) -> Value:
        if isinstance(raw, int):
            return raw
        return raw.decode("latin-1") if self.code == "c" else raw.decode("latin-1").rstrip(" ")

    def show(self, value: Value) -> str:
        return format_price(int(value) * 10 ** (DECIMALS - self.decimals)) if self.decimals else str(value)

    def write(self, value: Value) -> int | bytes:
        if isinstance(value, int):
            return value
        if len(value) > self.size:
            raise ValueError(f"{self.name} {value!r} is longer than {self.size} characters")
        return value.encode("latin-1").ljust(self.size)


def char(name: str) -> Field:
    return Field(name, "c")


def text(name: str, size: int) -> Field:
    return Field(name, f"{size}s")


def uint(name: str, size: int) -> Field:
    return Field(name, {1: "B", 2: "H", 4: "I", 8: "Q"}[size])


def reserved(size: int, fill: str) -> Field:
    return Field("Reserved", f"{size}s", fill=fill * size)


class Reject(Refusal):
    """A refusal for which the protocol has a code of its own."""

    def __init__(self, code: int, text: str) -> None:
        super().__init__(Reason.NOT_OFFERED, text)
        self.code = code


class Layout:
    """The fixed part of a message, big-endian. `pack` and `unpack` count the type as the first field."""

    def __init__(self, kind: bytes, name: str, *fields: Field) -> None:
        self.kind = kind
        self.name = name
        self.fields = fields
        packer = struct.Struct(f">{len(kind)}s" + "".join(field.code for field in fields))
        self.size = packer.size
        self.pack = packer.pack
        self.unpack = packer.unpack_from
        # Numbers go to and from the wire as they are, which spares a call for each.
        self._plan = [
            (at, each.name, each if each.code[-1] in "cs" else None) for at, each in enumerate(fields, 1)
        ]

    def decode(self, message: bytes) -> dict[str, Value]:
        if len(message) < self.size:
            raise ValueError(f"{self.name} has {len(message)} bytes and needs {self.size}")
        raw = self.unpack(message)
        return {
            name: raw[at] if text is None else text.read(raw[at])
            for at, name, text in self._plan
            if text is None or not text.fill
        }

    def encode(self, values: Mapping[str, Value]) -> bytes:
        raw = [
            values[name] if text is None else text.write(text.fill or values[name])
            for _, name, text in self._plan
        ]
        return self.pack(self.kind, *raw)

    def blank(self) -> dict[str, Value]:
        """Zero for each number, and spaces for each text."""
        return {field.name: "" if field.code[-1] in "cs" else 0 for field in self.fields}

    def describe(self, message: bytes) -> list[tuple[str, str]]:
        values = self.decode(message)
        return [(field.name, field.show(values[field.name])) for field in self.fields if not field.fill]
