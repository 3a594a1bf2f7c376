"""Rows as CSV that a spreadsheet opens as text."""

import csv
import io
import re
from collections.abc import Mapping, Sequence
from typing import Any

# A spreadsheet may split cells at a semicolon, a tab or a line's end too, and may skip blanks and quotes.
_BEFORE_FORMULA = re.compile(
    r"""
    (?: ^ | (?<=[;\t\r\n]) ) (?= (?: [^\S\t\r\n] | ["\x00-\x08\x0e-\x1f] )*+ [-=+@\uff1d\uff0b\uff0d\uff20] )
    | (?: ^ | (?<=;) ) (?= [\t\r\n] )
    """,
    re.VERBOSE,
)


def as_csv(rows: Sequence[Mapping[str, Any]]) -> str:
    text = io.StringIO()
    writer = csv.writer(text)
    columns = list(dict.fromkeys(key for row in rows for key in row))
    writer.writerow(columns)
    writer.writerows([_cell(row.get(column)) for column in columns] for row in rows)
    return text.getvalue()


def _cell(value: object) -> str:
    if isinstance(value, list | tuple):
        value = " ".join("=".join(each) if isinstance(each, tuple) else str(each) for each in value)
    return "" if value is None else _BEFORE_FORMULA.sub("'", str(value))
