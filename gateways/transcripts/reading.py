"""How a protocol's messages are read back for people, and which of their fields name an order."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping

from msgspec import Struct

from exchange.journal.entries import Sent
from gateways.binary import Layout
from gateways.transcripts.decoded import Decoded, Meanings

Describe = Callable[[bytes], Decoded]
# The raw values of a message's naming fields, and perhaps of others. It is far quicker than decoding.
Skim = Callable[[bytes], Iterable[bytes]]

# An OrderID that serves as a name starts with this, which no client's name on that protocol may hold.
ORDER_ID_MARK = "@"

_PAYLOAD_AT = 3  # of a SoupBinTCP packet


class Reading(Struct, frozen=True):
    received: Describe
    sent: Describe
    naming_fields: tuple[str, ...]  # those that hold a client's name for an order
    skim: Skim
    meanings: Meanings = {}
    numbered: bool = False  # its names are four-byte numbers
    joins_by_order_id: bool = False  # the answer to a replace need not give the former ClOrdID
    refuses: Callable[[Decoded], bool] | None = None  # None goes by the FIX and Nasdaq messages' names
    own_number: Callable[[bytes], int] | None = None  # where that is not a sent message's place in its stream

    def number(self, sent: Sent, at: int) -> int | None:
        """The sequence number of one of an entry's messages, if it has one."""
        if not sent.first_number:
            return None
        return (
            sent.first_number + at if self.own_number is None else self.own_number(sent.messages[at]) or None
        )

    def order_names(self, fields: list[tuple[str, str]]) -> list[str]:
        names = self._names(fields, self.naming_fields)
        if self.joins_by_order_id and {"ClOrdID", "OrderID"} <= (values := dict(fields)).keys():
            names.append(ORDER_ID_MARK + values["OrderID"])
        return names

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
