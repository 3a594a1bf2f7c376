"""A message of any protocol, in names and values that a person can read."""

from msgspec import Struct


class Decoded(Struct):
    name: str
    fields: list[tuple[str, str]]  # in wire order; a repeating group repeats names
