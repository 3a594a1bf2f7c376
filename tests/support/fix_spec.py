"""A checker of FIX messages against a QuickFIX XML file, which shares nothing with the server's."""

import re
from collections import deque
from functools import cache
from xml.etree import ElementTree

from tests.support import reference

_DECIMAL = r"-?(\d+\.?\d*|\.\d+)"
_FORMATS = {
    **dict.fromkeys(("INT", "SEQNUM", "LENGTH", "NUMINGROUP"), r"-?\d+"),
    **dict.fromkeys(("PRICE", "QTY"), _DECIMAL),
    "CHAR": ".",
    "UTCTIMESTAMP": r"\d{8}-\d\d:\d\d:\d\d(\.\d{3})?",
    "UTCTIMEONLY": r"\d\d:\d\d:\d\d(\.\d{3})?",
    **dict.fromkeys(("UTCDATE", "UTCDATEONLY"), r"\d{8}"),
}


def dictionary_path(version):
    return reference(f"fix-acceptance/{version.replace('.', '')}.xml")


@cache
def spec(version):
    return Spec(ElementTree.parse(dictionary_path(version)).getroot())


class Spec:
    def __init__(self, root):
        self.fields = {int(each.get("number")): each for each in root.find("fields")}
        self.messages = {each.get("msgtype"): each for each in root.find("messages")}
        self.header, self._trailer = root.find("header"), root.find("trailer")
        self._numbers = {each.get("name"): tag for tag, each in self.fields.items()}
        self._components = {each.get("name"): each for each in root.findall("components/component")}

    def values(self, tag):
        return {each.get("enum") for each in self.fields[tag]}

    def members(self, parent, needed=True):
        """Each tag, whether it is required, and the tags of the groups that hold it."""
        for each in parent:
            required = needed and each.get("required") == "Y"
            if each.tag == "component":
                yield from self.members(self._components[each.get("name")], required)
                continue
            tag = self._numbers[each.get("name")]
            yield tag, required, ()
            yield from ((inner, False, (tag, *groups)) for inner, _, groups in self.members(each))

    def faults(self, pairs):
        tags = [tag for tag, _ in pairs]
        parts = self.header, self.messages[dict(pairs)[35]], self._trailer
        members = [(place, *member) for place, part in enumerate(parts) for member in self.members(part)]
        places = {tag: place for place, tag, _, _ in members}
        if unknown := [tag for tag in tags if tag not in places]:
            return [f"{tag} is not defined for the message" for tag in unknown]
        found = [f"{tag} is missing" for _, tag, required, _ in members if required and tag not in tags]
        found += [f"{tag} repeats" for _, tag, _, groups in members if not groups and tags.count(tag) > 1]
        if tags != sorted(tags, key=places.get):
            found.append("header, body and trailer are mixed")
        return found + [f"{tag} cannot be {value}" for tag, value in pairs if not self._allows(tag, value)]

    def group_faults(self, pairs):
        """Each group must have as many entries as it says, and each entry its fields in the file's order."""
        body, rest, found = self._layout(self.messages[dict(pairs)[35]]), deque(pairs), []
        grouped = {tag for tag, _, groups in self.members(self.messages[dict(pairs)[35]]) if groups}
        while rest:
            tag, value = rest.popleft()
            if tag in body:
                found += self._walk(tag, value, body[tag][1], rest)
            elif tag in grouped:
                found.append(f"{tag} is out of its place in a group")
        return found

    def _walk(self, count_tag, count, layout, rest):
        found = []
        for _ in range(int(count) if layout else 0):
            for place, (tag, (required, inner)) in enumerate(layout.items()):
                if rest and rest[0][0] == tag:
                    found += self._walk(*rest.popleft(), inner, rest)
                elif required or not place:
                    found.append(f"an entry of {count_tag} lacks {tag}")
        return found

    def _layout(self, parent):
        """By tag, in order: whether it is required, and the layout of the group that it counts."""
        layout = {}
        for each in parent:
            if each.tag == "component":
                layout |= self._layout(self._components[each.get("name")])
            else:
                layout[self._numbers[each.get("name")]] = each.get("required") == "Y", self._layout(each)
        return layout

    def _allows(self, tag, value):
        kind = self.fields[tag].get("type")
        given = set(value.split(" ")) if kind == "MULTIPLEVALUESTRING" else {value}
        return re.fullmatch(_FORMATS.get(kind, ".+"), value) and given <= (self.values(tag) or given)
