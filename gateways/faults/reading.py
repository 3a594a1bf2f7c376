"""A fault or an outcome from a table of a user's, with refusals that name the key, the value and the rule."""

import json
from collections.abc import Iterable, Mapping
from typing import TypeVar

import msgspec
from msgspec import Struct, inspect, structs

from exchange.market import SYMBOL
from exchange.refusal import Reason, Refusal

S = TypeVar("S", bound=Struct)


def name_of(kind: type[Struct]) -> str:
    return str(kind.__struct_config__.tag)


def by_name(kinds: Iterable[type[S]]) -> dict[str, type[S]]:
    return {name_of(kind): kind for kind in kinds}


def read(values: Mapping[str, object], key: str, kinds: Mapping[str, type[S]]) -> S:
    """`key` is the one that names the kind. A null is as good as a key left out."""
    given = {name: value for name, value in values.items() if value is not None}
    name = given.pop(key, None)
    if not isinstance(name, str) or name not in kinds:
        raise _wrong(key, name, f"one of {', '.join(kinds)}")
    fields = {field.name: field for field in structs.fields(kinds[name])}
    for each, value in given.items():
        if each not in fields:
            raise Refusal(Reason.INVALID, f"{name} has no key {each[:40]!a}; it takes {', '.join(fields)}")
        try:
            given[each] = msgspec.convert(value, fields[each].type)
        except msgspec.ValidationError:
            raise _wrong(each, value, _rule(inspect.type_info(fields[each].type))) from None
    if "symbol" in given and not SYMBOL.fullmatch(str(given["symbol"])):
        raise _wrong("symbol", given["symbol"], "ASCII characters without spaces")
    for each, field in fields.items():
        if field.required and each not in given:
            raise _wrong(each, None, _rule(inspect.type_info(field.type)))
    return kinds[name](**given)


def _wrong(key: str, value: object, rule: str) -> Refusal:
    shown = "a list or a table" if isinstance(value, list | dict) else json.dumps(value, default=str)[:80]
    return Refusal(Reason.INVALID, f"{key} is {'missing' if value is None else shown}, and must be {rule}")


def _rule(kind: inspect.Type) -> str:
    match kind:
        case inspect.UnionType(types=(first, *_)):
            return _rule(first)
        case inspect.IntType(ge=least, le=most):
            return f"a whole number from {least} to {most:,}"
        case inspect.FloatType(le=most):
            return f"a number above 0, up to {most:,}"
        case inspect.LiteralType(values=values):
            return " or ".join(map(json.dumps, values))
        case inspect.StrType(max_length=None):
            return "1 to 200 printable ASCII characters"
        case inspect.StrType(max_length=most):
            return f"text of 1 to {most} characters"
    return "true or false"
