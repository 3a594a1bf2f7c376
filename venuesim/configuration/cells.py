"""Prices, counts and dates, as people and spreadsheets write them. What is ambiguous is refused."""

import re
from calendar import month_name
from datetime import date

from exchange.prices import format_price, parse_price
from venuesim.configuration.rows import Cell

_GROUPED = re.compile(r"[1-9][0-9]{0,2}([,.])[0-9]{3}(\1[0-9]{3})*")
_MONTHS = {name.lower()[:size]: n for n, name in enumerate(month_name) if n for size in (3, 4, None)}
_MIDNIGHT = re.compile(r"[T ]+(?:0?0:00(?::00(?:\.0+)?)?|12:00(?::00)? ?AM)(?:Z|\+00:?00)?$", re.IGNORECASE)


def price(cell: Cell, most: int) -> int:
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
        value = 0 if grouped and grouped[2] else parse_price(f"{whole}.{fraction}")
    except ValueError:
        value = 0
    if not 0 < value <= most:
        limits = f"above 0 and at most {format_price(most)}, with at most 6 decimals"
        raise cell.error(f"must be a price {limits}, such as 100.00")
    return value


def count(cell: Cell, most: int) -> int:
    # A spreadsheet may show 100 as 100.00, or a thousand as 1,000.
    whole = re.fullmatch(r"([0-9]{1,10}|[0-9]{1,3}(?:,[0-9]{3}){1,3})(?:[.,]0{1,2})?", cell.text)
    if whole is None or not 0 < (value := int(whole[1].replace(",", ""))) <= most:
        raise cell.error(f"must be a whole number from 1 to {most}")
    return value


def day(cell: Cell) -> date:
    """A date of this century."""
    readings = set()
    for year, month, number in _readings(_MIDNIGHT.sub("", cell.text).lower()):
        try:
            readings.add(date(year + 2000 if year < 100 else year, month, number))
        except ValueError:
            continue
    if len(readings) > 1:
        raise cell.error(f"could be {' or '.join(map(str, sorted(readings)))}. Write it as one of those")
    if not readings or not 2000 <= (found := readings.pop()).year < 2100:
        raise cell.error("must be a date from 2000 to 2099, such as 2035-01-19")
    return found


def _readings(text: str) -> list[tuple[int, int, int]]:
    """Each year, month and day that the text could mean."""
    if re.fullmatch("[0-9]{8}", text):
        return [(int(text[:4]), int(text[4:6]), int(text[6:]))]
    parts = re.findall("[0-9]+|[a-z]+", text)
    numbers = [int(part) for part in parts if part.isdigit() and len(part) <= 4]
    months = [_MONTHS[part] for part in parts if part in _MONTHS]
    if len(parts) != 3 or len(numbers) + len(months) != 3 or len(months) > 1:
        return []
    if months:
        first, second = numbers
        return [(first, months[0], second) if first > 31 else (second, months[0], first)]
    first, second, third = numbers
    return [(first, second, third)] if first > 31 else [(third, first, second), (third, second, first)]
