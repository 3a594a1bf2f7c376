"""Read and write dictionaries in QuickFIX's XML format."""

from xml.etree.ElementTree import Element, ParseError, SubElement, indent, tostring

from defusedxml import DefusedXmlException, ElementTree

from gateways.fix.codec import DATA_AFTER
from gateways.fix.dictionary import ADMIN_TYPES, Dictionary, Field, Section

MAX_NESTING = 32
MAX_MEMBERS = 1_000_000


class DictionaryError(Exception):
    pass


def read_dictionary(xml: str) -> Dictionary:
    try:
        root = ElementTree.fromstring(xml.lstrip())
    except (ParseError, DefusedXmlException) as error:
        raise DictionaryError(f"is not XML that can be read: {error}") from None
    if root.tag != "fix" or not (root.get("major") and root.get("minor")):
        raise DictionaryError('does not begin as a QuickFIX dictionary does: <fix major="4" minor="2">')
    fields = [_field(element) for element in _part(root, "fields")]
    reader = _SectionReader({field.name: field.tag for field in fields}, root.findall("components/component"))
    messages = {_attribute(element, "msgtype").encode(): element for element in _part(root, "messages")}
    # As in QuickFIX, a data field of the user's own has its length in the tag before it.
    own_data = {f.tag - 1: f.tag for f in fields if f.kind == "DATA" and f.tag not in DATA_AFTER.values()}
    return Dictionary(
        begin_string=f"{root.get('type', 'FIX')}.{root.get('major')}.{root.get('minor')}".encode(),
        fields={field.tag: field for field in fields},
        header=reader.read(_part(root, "header")),
        trailer=reader.read(_part(root, "trailer")),
        messages={kind: reader.read(element) for kind, element in messages.items()},
        message_names={kind: _attribute(element, "name") for kind, element in messages.items()},
        complete=True,
        data_after=DATA_AFTER | own_data,
    )


class _SectionReader:
    def __init__(self, tags: dict[str, int], components: list[Element]) -> None:
        self._tags = tags
        self._components = {_attribute(element, "name"): element for element in components}
        self._members = 0

    def read(self, parent: Element, depth: int = 0) -> Section:
        if depth > MAX_NESTING:
            raise DictionaryError(
                f"nests {parent.get('name')} more than {MAX_NESTING} deep, or inside itself"
            )
        section = Section()
        for element in parent:
            name, required = _attribute(element, "name"), element.get("required", "N").upper() == "Y"
            known = self._components if element.tag == "component" else self._tags
            if name not in known:
                raise DictionaryError(
                    f"uses {element.tag} {name} in {parent.get('name', parent.tag)} and never defines it"
                )
            part = self._part(element, name, depth + 1)
            section.members |= part.members
            section.required += part.required if required else []
            self._members += len(part.members) or 1
            if self._members > MAX_MEMBERS:
                raise DictionaryError(
                    f"has more than {MAX_MEMBERS:,} fields once its components are spelt out"
                )
        return section

    def _part(self, element: Element, name: str, depth: int) -> Section:
        if element.tag == "component":
            return self.read(self._components[name], depth)
        group = self.read(element, depth) if element.tag == "group" else None
        if group is not None and not group.members:
            raise DictionaryError(f"has no field in the group {name}")
        return Section({self._tags[name]: group}, [self._tags[name]])


def _field(element: Element) -> Field:
    name, number = _attribute(element, "name"), _attribute(element, "number")
    if not (number.isascii() and number.isdigit() and len(number) < 10):
        raise DictionaryError(f"gives the field {name} the number {number!r}")
    meanings = {_attribute(value, "enum").encode(): value.get("description", "") for value in element}
    if element.get("allowOtherValues", "").lower() == "true":
        meanings = {}
    return Field(int(number), name, _attribute(element, "type").upper(), meanings)


def _part(root: Element, name: str) -> Element:
    if (part := root.find(name)) is None:
        raise DictionaryError(f"has no <{name}>")
    return part


def _attribute(element: Element, name: str) -> str:
    if not (value := element.get(name)):
        raise DictionaryError(f"has a <{element.tag}> {element.get('name', '')} without its {name}")
    return value


def write_dictionary(dictionary: Dictionary) -> str:
    _, major, minor = dictionary.begin_string.decode().split(".")
    root = Element("fix", type="FIX", major=major, minor=minor, servicepack="0")
    _write_section(SubElement(root, "header"), dictionary.header, dictionary)
    messages = SubElement(root, "messages")
    for kind, body in dictionary.messages.items():
        category = "admin" if kind in ADMIN_TYPES else "app"
        message = SubElement(
            messages, "message", name=dictionary.message_names[kind], msgtype=kind.decode(), msgcat=category
        )
        _write_section(message, body, dictionary)
    _write_section(SubElement(root, "trailer"), dictionary.trailer, dictionary)
    SubElement(root, "components")
    fields = SubElement(root, "fields")
    for field in dictionary.fields.values():
        element = SubElement(fields, "field", number=str(field.tag), name=field.name, type=field.kind)
        for value, meaning in field.meanings.items():
            SubElement(element, "value", enum=value.decode(), description=meaning)
    indent(root)
    return tostring(root, encoding="unicode") + "\n"


def _write_section(parent: Element, section: Section, dictionary: Dictionary) -> None:
    for tag, group in section.members.items():
        name, required = dictionary.fields[tag].name, "Y" if tag in section.required else "N"
        element = SubElement(parent, "field" if group is None else "group", name=name, required=required)
        if group is not None:
            _write_section(element, group, dictionary)
