"""Rows as CSV that a spreadsheet opens as text."""

import csv
import io
import re
from collections.abc import Mapping, Sequence
from typing import Any

# What a spreadsheet would run, at the start of a cell, or after a semicolon where that is its separator.
_FORMULA = re.compile(r"(^|[;\t\r\n])(?=[\s\"]*[=+\-@\uff1d\uff0b\uff0d\uff20])")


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
    return _FORMULA.sub(r"\1'", "" if value is None else str(value))
