"""One set of words for an order's instructions, and how a protocol's table turns them into its fields."""

import re
from collections.abc import Mapping
from decimal import Decimal
from typing import Any, TypedDict

Price = Decimal | str
# A message's values: by tag in FIX, and by the specification's name elsewhere. A price is a Decimal.
Fields = dict[Any, Any]
# By instruction: the field that takes its value, or the fields that each of its choices sets.
Spelling = Mapping[str, int | str | Mapping[Any, Fields]]

PRICES = ("stop_price", "peg_offset", "collar")
SIZES = ("max_floor", "display_range", "minimum_quantity")

_DECIMAL = re.compile(r"-?(?=\.?[0-9])[0-9]*\.?[0-9]*")
_MOST_DIGITS = 18


class Instructions(TypedDict, total=False):
    """A protocol refuses any that it has no field for. `fields` adds to the message, or overrides it."""

    time_in_force: str
    identifier: str
    capacity: str
    closing: bool
    hidden: bool
    post_only: bool
    all_or_none: bool
    intermarket_sweep: bool
    max_floor: int
    display_range: int
    minimum_quantity: int
    stop_price: Price
    peg: str
    peg_offset: Price
    collar: Price
    sliding: str
    routing: str
    fields: Fields


def choices(field: int | str, table: str) -> dict[str, Fields]:
    """From text such as "day:0 ioc:3"."""
    return {word: {field: code} for word, code in (each.split(":") for each in table.split())}


def flag(field: int | str, value: int | str) -> dict[bool, Fields]:
    return {True: {field: value}, False: {}}


def as_price(value: object, name: str = "price") -> Decimal:
    if not isinstance(value, Decimal | str):
        raise TypeError(f'{name} {value!r} must be a Decimal, or text such as "10.25"')
    if not (_DECIMAL.fullmatch(value) if isinstance(value, str) else value.is_finite()):
        raise ValueError(f"{name} {value!r} is not a decimal number such as 10.25")
    price = Decimal(value)
    if len(price.as_tuple().digits) > _MOST_DIGITS or abs(price.adjusted()) > _MOST_DIGITS:
        raise ValueError(f"{name} {value!r} has more than {_MOST_DIGITS} digits")
    return price


def as_size(value: object, name: str = "quantity") -> int:
    if isinstance(value, bool) or not isinstance(value, int):
        raise TypeError(f"{name} {value!r} must be an int")
    return value


def spell(instructions: Mapping[str, Any], spelling: Spelling, protocol: str) -> Fields:
    fields: Fields = {}
    set_by: dict[object, str] = {}
    for name, value in instructions.items():
        if name == "fields":
            continue
        if name not in spelling:
            raise ValueError(f"{protocol} has no instruction {name}. It has: {', '.join(spelling) or 'none'}")
        for field, code in _spell_one(name, value, spelling[name], protocol).items():
            if fields.setdefault(field, code) != code:
                raise ValueError(f"{set_by[field]} and {name} cannot go together: both set field {field}")
            set_by[field] = name
    return fields


def _spell_one(name: str, value: object, way: int | str | Mapping[Any, Fields], protocol: str) -> Fields:
    if isinstance(way, Mapping):
        if value not in way:
            raise ValueError(f"{protocol} has no {name} {value!r}. It has: {', '.join(map(str, way))}")
        return way[value]
    if name in PRICES:
        return {way: as_price(value, name)}
    return {way: as_size(value, name) if name in SIZES else value}
