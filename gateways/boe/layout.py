"""A message is a table of fixed fields, then perhaps a repeating group, or bitfields that choose more."""

import struct
from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache

from exchange.prices import DECIMALS
from exchange.refusal import Reason, Refusal
from gateways.binary import Field, Value
from gateways.boe.framing import HEADER

PRICE_DECIMALS = 4
PRICE_UNIT: int = 10 ** (DECIMALS - PRICE_DECIMALS)
HIGHEST_PRICE = 2**63 - 1  # that the journal can hold, which in our units is less than the wire can

Values = dict[str, Value]
# An optional field by its bitfield byte, counted from 1, and its bit.
BitMap = Mapping[tuple[int, int], Field]


class Malformed(Refusal):
    def __init__(self, text: str) -> None:
        super().__init__(Reason.INVALID, text)


def price(name: str, size: int = 8) -> Field:
    return Field(name, "q" if size == 8 else "i", PRICE_DECIMALS)


def unused(size: int) -> Field:
    return Field("Reserved", f"{size}x", fill="\0" * size)


class Record:
    """Fields side by side: little-endian, with text padded by NULs. One without a value is all zeros."""

    def __init__(self, *fields: Field) -> None:
        self.fields = tuple(field for field in fields if not field.fill)
        packer = struct.Struct("<" + "".join(field.code for field in fields))
        self.size = packer.size
        self.pack, self.unpack, self.unpack_each = packer.pack, packer.unpack_from, packer.iter_unpack
        self._names = [field.name for field in self.fields]
        self._texts = [field.name for field in self.fields if field.code.endswith("s")]
        self._blanks = [(name, "" if name in self._texts else 0) for name in self._names]

    def read(self, data: bytes, at: int) -> Values:
        values = dict(zip(self._names, self.unpack(data, at), strict=True))
        for name in self._texts:
            values[name] = values[name].rstrip(b"\0").decode("latin-1")
        return values

    def write(self, values: Mapping[str, Value]) -> bytes:
        """A text that is too long is cut short."""
        given = [values.get(name, blank) for name, blank in self._blanks]
        return self.pack(
            *[each.encode("latin-1", "replace") if isinstance(each, str) else each for each in given]
        )


class Message:
    """With a `group` or with `options`, the last fixed field counts the entries or the bitfield bytes."""

    def __init__(
        self, kind: int, name: str, *fields: Field, group: Record | None = None, options: BitMap | None = None
    ) -> None:
        self.kind = kind
        self.name = name
        self.fixed = Record(*fields)
        self.group = group
        self.options = options
        self.size = HEADER.size + self.fixed.size

    def head(self, message: bytes) -> Values:
        """The fixed fields, as far as the message has them: enough to address a reject."""
        return self.fixed.read(message.ljust(self.size, b"\0"), HEADER.size)

    def read(self, message: bytes) -> Values:
        """All but a group's entries. Raises Malformed unless the message is just as long as it should be."""
        self.check_reaches(message, self.size)
        values, end = self.fixed.read(message, HEADER.size), self.size
        if self.options is not None:
            chosen, end = self.chosen(message)
            return values | self.read_last(chosen, message, end)
        if self.group is not None:
            end += message[end - 1] * self.group.size
        self.check_ends(message, end)
        return values

    def write(self, values: Mapping[str, Value], bitfields: bytes = b"") -> bytes:
        """The body, without a header or a group's entries."""
        if self.options is None:
            return self.fixed.write(values)
        head = self.fixed.write(values)[:-1]
        return b"%b%c%b%b" % (head, len(bitfields), bitfields, select(self, bitfields).write(values))

    def chosen(self, message: bytes) -> tuple[Record, int]:
        """The optional fields that the message has, and where its bitfields end."""
        end = self.size + message[self.size - 1]
        self.check_reaches(message, end)
        return select(self, message[self.size : end]), end

    def read_last(self, record: Record, message: bytes, at: int) -> Values:
        self.check_ends(message, at + record.size)
        return record.read(message, at)

    def check_reaches(self, message: bytes, end: int) -> None:
        if len(message) < end:
            raise Malformed(f"{self.name} has {len(message)} bytes and needs at least {end}")

    def check_ends(self, message: bytes, end: int) -> None:
        if len(message) != end:
            raise Malformed(f"{self.name} has {len(message)} bytes and should have {end}")


@lru_cache(maxsize=1024)
def select(message: Message, bitfields: bytes) -> Record:
    """A client uses a few arrangements all day, so each is compiled once."""
    options, fields = message.options or {}, []
    for byte, bit in bits(bitfields):
        if (byte, bit) not in options:
            raise Malformed(f"{message.name} has no bit 0x{bit:02X} in bitfield byte {byte}")
        fields.append(options[byte, bit])
    return Record(*fields)


def bits(bitfields: Iterable[int]) -> Iterator[tuple[int, int]]:
    """Those that are set, in the order of their fields: byte by byte, from the lowest bit."""
    for byte, value in enumerate(bitfields, 1):
        yield from ((byte, 1 << place) for place in range(value.bit_length()) if value >> place & 1)
