"""How a protocol's messages are read back for people, and which of their fields name an order."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping

from msgspec import Struct

from gateways.binary import Layout
from gateways.decoded import Decoded, Meanings

Describe = Callable[[bytes], Decoded]
# The raw values of a message's naming fields, and perhaps of others. It is far quicker than decoding.
Skim = Callable[[bytes], Iterable[bytes]]

_PAYLOAD_AT = 3  # of a SoupBinTCP packet


class Reading(Struct, frozen=True):
    received: Describe
    sent: Describe
    naming_fields: tuple[str, ...]  # those that hold a client's name for an order
    skim: Skim
    meanings: Meanings = {}
    numbered: bool = False  # its names are four-byte numbers

    def order_names(self, fields: list[tuple[str, str]]) -> list[str]:
        return self._names(fields, self.naming_fields)

    def former_names(self, fields: list[tuple[str, str]]) -> list[str]:
        """What a replace or a cancel says that its order has been called until now."""
        return self._names(fields, [each for each in self.naming_fields if each.startswith("Orig")])

    def as_skimmed(self, name: str) -> bytes:
        number = name.rpartition(":")[2]
        if self.numbered and number.isascii() and number.isdigit() and len(number) <= 10:
            return (int(number) % 2**32).to_bytes(4).rstrip(b" ")
        return name.encode("latin-1", "replace")

    def _names(self, fields: list[tuple[str, str]], wanted: Collection[str]) -> list[str]:
        # A number names an order only within its channel.
        channel = dict(fields).get("UserRefIdx", "0") if self.numbered else "0"
        prefix = "" if channel == "0" else f"{channel}:"
        return [prefix + value for name, value in fields if name in wanted and value]


def skim_packets(
    layouts: Iterable[Layout], naming_fields: Collection[str], entries: Mapping[Layout, Layout] | None = None
) -> Skim:
    """For binary messages in SoupBinTCP packets. `entries` gives what repeats after a fixed part."""

    def places(layout: Layout) -> Iterator[tuple[int, int]]:
        at = len(layout.kind)
        for field in layout.fields:
            if field.name in naming_fields:
                yield at, field.size
            at += field.size

    # By type: each field's offset, its size, and the step to its next copy, which is 0 if it has none.
    by_kind: dict[bytes, list[tuple[int, int, int]]] = {}
    for layout in layouts:
        found = by_kind.setdefault(layout.kind, [])
        found += ((_PAYLOAD_AT + at, size, 0) for at, size in places(layout))
        if entry := (entries or {}).get(layout):
            found += ((_PAYLOAD_AT + layout.size + at, size, entry.size) for at, size in places(entry))
    kind = slice(_PAYLOAD_AT, _PAYLOAD_AT + max(map(len, by_kind)))

    def skim(packet: bytes) -> list[bytes]:
        return [
            packet[at : at + size].rstrip(b" ")
            for first, size, step in by_kind.get(packet[kind], ())
            for at in (range(first, len(packet), step) if step else (first,))
        ]

    return skim
