"""A map from names to short texts, for millions of entries: a dict would take 150 bytes more for each.

It is a linear hash table whose buckets are strings of bytes. It grows a bucket at a time, so it never stops
to rehash, and a snapshot stores the buckets as they are. A name's last byte is left out of its hash: most
clients count, and ten names in a row then meet a bucket that is still in the processor's cache.
"""

from typing import Final
from zlib import crc32

BUCKET_SIZE: Final = 512  # in bytes, on average

# An entry is the first, a name, the second and a text. UTF-8 uses neither.
_ENTRY = b"\xff"
_IS = b"\xfe"


class Names:
    def __init__(self, buckets: list[bytes] | None = None) -> None:
        self.buckets = buckets or [b""]
        self.size: int = sum(map(len, self.buckets))
        self._stem, self._hash = b"", 0
        self._mask: int = (1 << (len(self.buckets) - 1).bit_length()) - 1

    def get(self, name: str) -> bytes | None:
        key = name.encode()
        bucket = self.buckets[self._place(key)]
        head = b"\xff%b\xfe" % key
        if head not in bucket:
            return None
        return bucket.rpartition(head)[2].partition(_ENTRY)[0]

    def put(self, name: str, text: bytes) -> None:
        """The text must be UTF-8. It hides any that the name had."""
        key = name.encode()
        entry = b"\xff%b\xfe%b" % (key, text)
        self.buckets[self._place(key)] += entry
        self.size += len(entry)
        if self.size > BUCKET_SIZE * len(self.buckets):
            self._grow()

    def remove(self, name: str) -> None:
        key = name.encode()
        place = self._place(key)
        bucket = self.buckets[place]
        self.buckets[place] = _ENTRY.join(
            [each for each in bucket.split(_ENTRY) if not each.startswith(key + _IS)]
        )
        self.size -= len(bucket) - len(self.buckets[place])

    def _place(self, key: bytes) -> int:
        place = self._hash_of(key[:-1]) & self._mask
        return place if place < len(self.buckets) else place & self._mask >> 1

    def _hash_of(self, stem: bytes) -> int:
        if stem != self._stem:
            self._stem, self._hash = stem, crc32(stem)
        return self._hash

    def _grow(self) -> None:
        """Split the next bucket in turn between itself and a new one."""
        new = len(self.buckets)
        if new > self._mask:
            self._mask = 2 * self._mask + 1
        old = new & self._mask >> 1
        staying, moving = [b""], [b""]
        entries = self.buckets[old].split(_ENTRY)
        for entry in entries[1:]:
            stem = entry[: max(_name_size(entry) - 1, 0)]
            (moving if self._hash_of(stem) & self._mask == new else staying).append(entry)
        self.buckets[old] = _ENTRY.join(staying)
        self.buckets.append(_ENTRY.join(moving))


def _name_size(entry: bytes) -> int:
    size = 0
    while entry[size] != 0xFE:
        size += 1
    return size
