"""Numbers and dates, as people and spreadsheets write them. What is ambiguous is refused."""

import re
from calendar import month_name
from collections.abc import Iterable
from contextlib import suppress
from datetime import date

from exchange.prices import PERCENT, format_price, parse_price
from venuesim.configuration.rows import Cell

_GROUPED = re.compile(r"[1-9][0-9]{0,2}([,.])[0-9]{3}(\1[0-9]{3})*")
_MONTHS = {name.lower()[:size]: n for n, name in enumerate(month_name) if n for size in (3, 4, None)}
_MIDNIGHT = re.compile(r"[T ]+(?:0?0:00(?::00(?:\.0+)?)?|12:00(?::00)? ?AM)(?:Z|\+00:?00)?$", re.IGNORECASE)
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*")
_ORDINAL = re.compile(r"(?<=[0-9])(?:st|nd|rd|th)\b")
_ORDERS = ("ymd", "mdy", "dmy")


def price(cell: Cell, most: int, may_be_zero: bool = False) -> int:
    digits = re.sub(r"[\s'\u2019]", "", cell.text).removeprefix("$").removesuffix("$")
    grouped = _GROUPED.fullmatch(digits)
    # Where semicolons part the cells, 1.234 may well be more than a thousand.
    if grouped and not grouped[2] and (grouped[1] == "," or cell.delimiter == ";"):
        raise cell.error("could have decimals or thousands. Write it as 1234.00 or as 1.2340")
    parts = re.fullmatch(r"(.*?)(?:[.,]([0-9]*))?", digits)
    assert parts is not None
    whole, fraction = parts.groups("")
    if _GROUPED.fullmatch(whole):
        whole = re.sub("[,.]", "", whole)
    try:
        value = -1 if grouped and grouped[2] else parse_price(f"{whole}.{fraction}")
    except ValueError:
        value = -1
    if not (0 if may_be_zero else 1) <= value <= most:
        limits = f"{'from 0 to' if may_be_zero else 'above 0 and at most'} {format_price(most)}"
        raise cell.error(f"must be a price {limits}, with at most 6 decimals, such as 100.00")
    return value


def percent(cell: Cell, most: int) -> int:
    with suppress(ValueError):
        if 0 <= (value := parse_price(cell.text.removesuffix("%").strip())) <= most * PERCENT:
            return value
    raise cell.error(f"must be a percentage from 0 to {most}, with at most 6 decimals, such as 10 or 2.5")


def count(cell: Cell, most: int) -> int:
    # A spreadsheet may show 100 as 100.00, or a thousand as 1,000 or 1 000.
    text = re.sub(r"[\s'\u2019](?=[0-9]{3})", ",", cell.text)
    whole = re.fullmatch(r"([0-9]{1,10}|[0-9]{1,3}(?:,[0-9]{3}){1,3})(?:[.,]0{1,2})?", text)
    if whole is None or not 0 < (value := int(whole[1].replace(",", ""))) <= most:
        raise cell.error(f"must be a whole number from 1 to {most}")
    return value


def days(column: Iterable[Cell]) -> dict[str, date]:
    """Dates of this century, by their text. 1/19/2035 in a column shows how to read its 3/9/2035."""
    distinct: dict[str, Cell] = {}
    for cell in column:
        distinct.setdefault(cell.text, cell)
    readings = {text: _readings(text) for text in distinct}
    # The order of the parts is a habit of each way of writing: 2035-01-19 says nothing of 3/9/2035.
    orders: dict[str, set[str]] = {}
    for text, by_order in readings.items():
        if not by_order:
            is_serial = re.fullmatch("[0-9]{5}", text)
            hint = ". This looks like a spreadsheet's day number: format it as a date" if is_serial else ""
            raise distinct[text].error(f"must be a date from 2000 to 2099, such as 2035-01-19{hint}")
        orders.setdefault(_shape(text), set(_ORDERS)).intersection_update(by_order)
    found = {}
    for text, by_order in readings.items():
        first, *others = sorted({by_order[order] for order in orders[_shape(text)] or by_order})
        if others:
            choices = " or ".join(map(str, (first, *others)))
            raise distinct[text].error(f"could be {choices}. Write it as one of those")
        found[text] = first
    return found


def _bare(text: str) -> str:
    return _ORDINAL.sub("", _WEEKDAY.sub("", _MIDNIGHT.sub("", text).lower()))


def _shape(text: str) -> str:
    return re.sub("[0-9]{1,2}", "9", re.sub("[a-z]+", "a", _bare(text)))


def _readings(text: str) -> dict[str, date]:
    """What the text could mean, by the order of its parts."""
    bare = _bare(text)
    packed = re.fullmatch("([0-9]{4}|[0-9]{2})([0-9]{2})([0-9]{2})", bare)
    parts = packed.groups() if packed else re.findall("[0-9]+|[a-z]+", bare)
    if len(parts) != 3 or re.search(r"[^0-9a-z\s,./'-]", bare):
        return {}
    readings = {}
    for order in _ORDERS:
        year, month, day = (parts[order.index(letter)] for letter in "ymd")
        if len(year) in (2, 4) and len(day) <= 2:
            with suppress(ValueError, OverflowError):
                number = int(year) + (2000 if len(year) == 2 else 0)
                if 2000 <= number < 2100:
                    readings[order] = date(number, _MONTHS.get(month) or int(month), int(day))
    # 15-Jan-27 is how spreadsheets and option chains write 2027, and nobody means 2015 by it.
    if "dmy" in readings and not parts[1].isdigit():
        return {"dmy": readings["dmy"]}
    return readings
