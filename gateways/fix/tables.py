"""The notation in which a FIX version or dialect is written down.

A field is `tag:Name` and a value is `code:Meaning`. In a message, a tag with ! is required, and one with
brackets counts a repeating group.
"""

import re
from collections.abc import Iterator, Mapping

from gateways.fix.dictionary import ADMIN_TYPES, Dictionary, Field, Section


def section(layout: str) -> Section:
    return _section(iter(re.findall(r"\d+!?\[?|\]", layout)))


def fields(by_type: Mapping[str, str]) -> dict[int, Field]:
    return {
        int(tag): Field(int(tag), name, kind)
        for kind, table in by_type.items()
        for tag, name in meanings(table).items()
    }


def meanings(table: str) -> dict[bytes, str]:
    return {code.encode(): meaning for code, meaning in (item.split(":") for item in table.split())}


def dialect(
    base: Dictionary,
    own_fields: Mapping[str, str],
    values: Mapping[int, str],
    own_messages: Mapping[str, tuple[str, str]],
) -> Dictionary:
    """The base's session messages, and the dialect's own. It keeps only the fields that they use."""
    messages = {kind: base.messages[kind] for kind in sorted(ADMIN_TYPES)}
    names = {kind: base.message_names[kind] for kind in messages}
    for kind, (name, layout) in own_messages.items():
        messages[kind.encode()], names[kind.encode()] = section(layout), name
    known = base.fields | fields(own_fields)
    used = sorted({tag for part in (base.header, base.trailer, *messages.values()) for tag in part.tags()})
    listed = {
        tag: Field(tag, known[tag].name, known[tag].kind, meanings(values.get(tag, ""))) for tag in used
    }
    return Dictionary(base.begin_string, listed, base.header, base.trailer, messages, names, complete=False)


def _section(tokens: Iterator[str]) -> Section:
    made = Section()
    for token in tokens:
        if token == "]":
            break
        tag = int(token.rstrip("!["))
        made.members[tag] = _section(tokens) if token.endswith("[") else None
        if "!" in token:
            made.required.append(tag)
    return made
