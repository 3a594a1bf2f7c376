"""A message of any protocol, in names and values that a person can read."""

from collections.abc import Mapping

from msgspec import Struct

# For a field, or for "Message.Field", the meaning of each value.
Meanings = dict[str, dict[str, str]]

HEARTBEATS = frozenset(("Heartbeat", "ClientHeartbeat", "ServerHeartbeat"))


class Decoded(Struct):
    name: str
    fields: list[tuple[str, str]]  # in wire order; a repeating group repeats names

    def explained(self, known: Meanings) -> "Decoded":
        """With each code's meaning after it."""
        fields = []
        for name, value in self.fields:
            # The two sides of a cross have the same fields, under prefixes.
            plain = name.removeprefix("Primary").removeprefix("Contra")
            meaning = (known.get(f"{self.name}.{name}") or known.get(plain, {})).get(value)
            fields.append((name, f"{value} ({meaning})".strip() if meaning else value))
        return Decoded(self.name, fields)


def meanings(tables: Mapping[str, str]) -> Meanings:
    """From lines such as "B buy; S sell". An underscore stands for a space."""
    entries = {name: [each.split(maxsplit=1) for each in table.split(";")] for name, table in tables.items()}
    return {name: {code.replace("_", " "): words for code, words in table} for name, table in entries.items()}
