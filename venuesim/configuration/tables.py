"""Read a TOML table into its schema, with errors that name the file, the key, the value and the remedy."""

import json
import re
from collections.abc import Collection, Iterable
from datetime import time
from enum import Enum
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, get_args

import msgspec
from msgspec import Meta, Struct, structs

from venuesim.configuration.files import UNREADABLE, ConfigError, suggestion

S = TypeVar("S", bound=Struct)

_NO_VALUE = object()
_GIVEN_TWICE = "is given twice, in different letter case. Remove one"
_NOT_A_TABLE = "must be a table of keys and values"
_NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9_.-]{0,63}")
# A password is also what someone would put in place of a whole user or login.
_MAY_HOLD_A_PASSWORD = re.compile(r"password(_hash)?$|^(users|logins)(\.[^.]*)?$", re.IGNORECASE)


class Place(Struct, frozen=True):
    """A key in a file. `place / "name"` is a key within it."""

    file: Path
    key: str = ""

    def __truediv__(self, key: str) -> "Place":
        shown = key if key.isprintable() else ascii(key)
        return Place(self.file, f"{self.key}.{shown[:80]}" if self.key else shown[:80])

    def error(self, complaint: str, value: object = _NO_VALUE) -> ConfigError:
        if value is _NO_VALUE or _MAY_HOLD_A_PASSWORD.search(self.key):
            return ConfigError(f"{self.file}: {self.key}: {complaint}")
        shown = json.dumps(value, default=str)[:80]
        # A table may hold a password.
        if isinstance(value, dict):
            shown = "a table"
        elif isinstance(value, list) and any(isinstance(each, dict) for each in value):
            shown = "a list of tables"
        return ConfigError(f"{self.file}: {self.key} = {shown}: {complaint}")

    def choose(self, value: str, known: Collection[str], what: str) -> str:
        """The known name that the value stands for, in any letter case."""
        if value in known:
            return value
        alike = [name for name in known if name.lower() == value.strip().lower()]
        if len(alike) != 1:
            raise self.error(f"there is no such {what}. {suggestion(value, known)}", value)
        return alike[0]

    def choose_keys(self, keys: Iterable[str], known: Collection[str], what: str) -> dict[str, str]:
        """A table's keys, by the known names that they stand for."""
        chosen: dict[str, str] = {}
        for key in keys:
            if chosen.setdefault(self.choose(key, known, what), key) != key:
                raise (self / key).error(_GIVEN_TWICE)
        return chosen


def read_table(place: Place, table: object, schema: type[S]) -> S:
    if not isinstance(table, dict):
        raise place.error(_NOT_A_TABLE, table)
    fields, values = _fields(schema), {}
    for given, value in table.items():
        key = given.lower()
        if key not in fields:
            raise (place / given).error(f"unknown key. {suggestion(given, fields)}")
        if key in values:
            raise (place / given).error(_GIVEN_TWICE)
        values[key] = _convert(place / given, value, fields[key].type)
    for key, field in fields.items():
        if field.required and key not in values:
            raise (place / key).error(f"is missing. Add it, as {wanted(schema, key)}")
    return schema(**values)


def lowered(place: Place, table: object) -> dict[str, Any]:
    """For a table whose keys depend on one of its values, so that it has no one schema."""
    if not isinstance(table, dict):
        raise place.error(_NOT_A_TABLE, table)
    values: dict[str, Any] = {}
    for given, value in table.items():
        if given.lower() in values:
            raise (place / given).error(_GIVEN_TWICE)
        values[given.lower()] = value
    return values


def read_tables(place: Place, tables: dict[str, Any], schema: type[S]) -> dict[str, S]:
    for name in tables:
        if not _NAME.fullmatch(name):
            raise (place / name).error("a name must be 1 to 64 letters, digits, dots, dashes or underscores")
    return {name: read_table(place / name, table, schema) for name, table in tables.items()}


def time_of_day(text: str) -> time:
    """As in 9:30 or 09:30:00. Raises ValueError."""
    hours, colon, rest = text.strip().partition(":")
    if not colon or not hours:
        raise ValueError("no hours and minutes")
    return time.fromisoformat(f"{hours:0>2}:{rest}")


def wanted(schema: type[Struct], key: str) -> str:
    return _description(_fields(schema)[key].type)


@cache
def _fields(schema: type[Struct]) -> dict[str, structs.FieldInfo]:
    return {field.name: field for field in structs.fields(schema)}


def _description(annotation: Any) -> str:
    return next(
        each.description for each in get_args(annotation) if isinstance(each, Meta) and each.description
    )


def _convert(place: Place, value: object, annotation: Any) -> Any:
    if isinstance(value, str):
        if UNREADABLE in value:
            raise place.error("has a character that is not UTF-8. Save the file as UTF-8", value)
        if any(
            isinstance(each, type) and issubclass(each, Enum) for each in get_args(get_args(annotation)[0])
        ):
            value = value.lower()
    try:
        return msgspec.convert(value, annotation)
    except msgspec.ValidationError:
        hint = ", without the quotes" if _fits_unquoted(value, annotation) else ""
        raise place.error(f"must be {_description(annotation)}{hint}", value) from None


def _fits_unquoted(value: object, annotation: Any) -> bool:
    try:
        msgspec.convert(value, annotation, strict=False)
    except msgspec.ValidationError:
        return False
    return isinstance(value, str)
