"""A map from names to short texts, for millions of entries: a dict would take 150 bytes more for each.

It is a linear hash table whose buckets are strings of bytes. It grows a bucket at a time, so it never stops
to rehash, and a snapshot stores the buckets as they are. A name's last byte is left out of its hash: most
clients count, and ten names in a row then meet a bucket that is still in the processor's cache.
"""

from typing import Final

from mypy_extensions import i64

BUCKET_SIZE: Final = 256  # in bytes, on average

# An entry is the first, a name, the second and a text. UTF-8 uses neither.
_ENTRY = b"\xff"
_IS = b"\xfe"


class Names:
    def __init__(self, buckets: list[bytes] | None = None) -> None:
        self.buckets = buckets or [b""]
        self.size: int = sum(map(len, self.buckets))
        self._mask: int = (1 << (len(self.buckets) - 1).bit_length()) - 1

    def get(self, name: str) -> bytes | None:
        head = b"\xff%b\xfe" % name.encode()
        bucket = self.buckets[self._place(head)]
        if head not in bucket:
            return None
        return bucket.rpartition(head)[2].partition(_ENTRY)[0]

    def put(self, name: str, text: bytes) -> None:
        """The text must be UTF-8. It hides any that the name had."""
        entry = b"\xff%b\xfe%b" % (name.encode(), text)
        self.buckets[self._place(entry)] += entry
        self.size += len(entry)
        if self.size > BUCKET_SIZE * len(self.buckets):
            self._grow()

    def remove(self, name: str) -> None:
        head = name.encode() + _IS
        place = self._place(_ENTRY + head)
        bucket = self.buckets[place]
        self.buckets[place] = _ENTRY.join(
            [each for each in bucket.split(_ENTRY) if not each.startswith(head)]
        )
        self.size -= len(bucket) - len(self.buckets[place])

    def _place(self, entry: bytes) -> int:
        place = _hash(entry, 1) & self._mask
        return place if place < len(self.buckets) else place & self._mask >> 1

    def _grow(self) -> None:
        """Split the next bucket in turn between itself and a new one."""
        new = len(self.buckets)
        if new > self._mask:
            self._mask = 2 * self._mask + 1
        old = new & self._mask >> 1
        staying, moving = [b""], [b""]
        entries = self.buckets[old].split(_ENTRY)
        for entry in entries[1:]:
            (moving if _hash(entry, 0) & self._mask == new else staying).append(entry)
        self.buckets[old] = _ENTRY.join(staying)
        self.buckets.append(_ENTRY.join(moving))


def _hash(entry: bytes, at: int) -> int:
    """FNV-1a of the name that starts there. It runs a byte behind, and so leaves out the last."""
    value: i64 = 0x811C9DC5
    previous: i64 = 0
    while (byte := entry[at]) != 0xFE:
        value = (value ^ previous) * 0x01000193 & 0xFFFFFFFF
        previous, at = byte, at + 1
    return value ^ value >> 16
