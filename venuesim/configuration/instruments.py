"""A venue's instruments, from a list in the TOML or from a CSV file as a spreadsheet saves it."""

import csv
import io
import re
from collections.abc import Iterator
from decimal import Decimal
from pathlib import Path
from typing import Any

from exchange.market import MAX_SYMBOL_LENGTH, SYMBOL, Instrument
from exchange.prices import format_price, parse_price
from exchange.rules.order_limits import MAX_PRICE
from exchange.venue import MAX_INSTRUMENTS
from venuesim.configuration.files import ConfigError, read_text, suggestion
from venuesim.configuration.schema import InstrumentTable
from venuesim.configuration.tables import Place, read_table

MAX_ROUND_LOT = 1_000_000
MAX_TITLE_LINES = 50

_COLUMNS = InstrumentTable.__struct_fields__
_DELIMITERS = ",;\t|"
# What would pass for a symbol: a sum's label, a ruled line, or a row parted by another delimiter.
_STRAY_ROW = re.compile(r"Totals?:?|Sum:?|[^A-Za-z0-9]+|.*[,;|].*")
_GROUPED = re.compile(r"[1-9][0-9]{0,2}([,.])[0-9]{3}(\1[0-9]{3})*")

# A row's cells by column, each with the place to name in an error.
Row = dict[str, tuple[Place, str]]


def read_instruments(place: Place, source: str | list[Any]) -> dict[str, Instrument]:
    rows = _csv_rows(place, source) if isinstance(source, str) else _toml_rows(place, source)
    instruments: dict[str, Instrument] = {}
    for row, delimiter in rows:
        where, symbol = row["symbol"]
        if not SYMBOL.fullmatch(symbol):
            raise where.error(f"must be 1 to {MAX_SYMBOL_LENGTH} ASCII characters without spaces", symbol)
        if symbol in instruments:
            raise where.error("is listed twice. Remove one", symbol)
        if len(instruments) == MAX_INSTRUMENTS:
            raise where.error(f"is past the limit of {MAX_INSTRUMENTS:,} instruments on a venue", symbol)
        lot = _round_lot(*row["round_lot"]) if "round_lot" in row else Instrument(symbol).round_lot
        close = _price(*row["prior_close"], delimiter) if "prior_close" in row else None
        instruments[symbol] = Instrument(symbol, lot, close)
    return instruments


def _toml_rows(place: Place, tables: list[Any]) -> Iterator[tuple[Row, str]]:
    for number, table in enumerate(tables, 1):
        where = Place(place.file, f"{place.key}[{number}]")
        read = read_table(where, table, InstrumentTable)
        values = {key: getattr(read, key) for key in _COLUMNS}
        if isinstance(read.prior_close, float):
            # Python would write a small one with an exponent.
            values["prior_close"] = f"{Decimal(str(read.prior_close)):f}"
        yield {key: (where / key, str(value)) for key, value in values.items() if value is not None}, ","


def _csv_rows(place: Place, name: str) -> Iterator[tuple[Row, str]]:
    path = place.file.parent / name
    try:
        text = read_text(path)
    except ConfigError as error:
        raise place.error(str(error), name) from None
    delimiter, header_at, columns = _find_header(path, text)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        for raw in reader:
            cells = [cell.strip() for cell in raw]
            if reader.line_num <= header_at or not any(cells) or cells[0].startswith("#"):
                continue
            if [_column(cell) for cell in cells] == columns:
                continue
            line = f"line {reader.line_num}"
            for at, cell in enumerate(cells):
                if cell and (at >= len(columns) or not columns[at]):
                    raise Place(path, f"{line}, column {at + 1}").error(
                        "has no heading. Add one, or remove it", cell
                    )
            given = {"symbol": ""} | {key: cell for key, cell in zip(columns, cells, strict=False) if cell}
            if _STRAY_ROW.fullmatch(given["symbol"]):
                raise Place(path, f"{line}, symbol").error(
                    "does not look like a symbol. Mend or remove the row", given["symbol"]
                )
            yield {key: (Place(path, f"{line}, {key}"), cell) for key, cell in given.items()}, delimiter
    except csv.Error as error:
        raise Place(path, f"line {reader.line_num}").error(f"is not CSV: {error}") from None


def _find_header(path: Path, text: str) -> tuple[str, int, list[str]]:
    """The header is the first line with a symbol column. A title may stand above it."""
    for number, line in enumerate(text.split("\n", MAX_TITLE_LINES)[:MAX_TITLE_LINES], 1):
        for delimiter in _DELIMITERS:
            cells = next(csv.reader([line[:4096]], delimiter=delimiter, skipinitialspace=True), [])
            columns = [_column(cell) for cell in cells]
            if "symbol" not in columns:
                continue
            for at, (cell, column) in enumerate(zip(cells, columns, strict=True), 1):
                where = Place(path, f"line {number}, column {at}")
                if column and column not in _COLUMNS:
                    raise where.error(f"unknown column. {suggestion(column, _COLUMNS)}", cell)
                if column and columns.count(column) > 1:
                    raise where.error("is a heading twice. Remove one", cell)
            return delimiter, number, columns
    raise ConfigError(f"{path}: has no header. Begin it with a line such as: {','.join(_COLUMNS)}")


def _column(heading: str) -> str:
    squeezed = re.sub(r"[\s_-]+", "", heading.lower())
    return next((column for column in _COLUMNS if column.replace("_", "") == squeezed), squeezed)


def _price(where: Place, cell: str, delimiter: str) -> int:
    digits = re.sub(r"[\s'\u2019]", "", cell).removeprefix("$").removesuffix("$")
    # Where semicolons part the cells, 1.234 may well be more than a thousand.
    if (grouped := _GROUPED.fullmatch(digits)) and not grouped[2] and (grouped[1] == "," or delimiter == ";"):
        raise where.error("could have decimals or thousands. Write it as 1234.00 or as 1.2340", cell)
    whole, fraction = re.fullmatch(r"(.*?)(?:[.,]([0-9]*))?", digits).groups("")  # type: ignore[union-attr]
    if _GROUPED.fullmatch(whole):
        whole = re.sub("[,.]", "", whole)
    try:
        price = 0 if grouped and grouped[2] else parse_price(f"{whole}.{fraction}")
    except ValueError:
        price = 0
    if not 0 < price <= MAX_PRICE:
        limits = f"above 0 and at most {format_price(MAX_PRICE)}, with at most 6 decimals"
        raise where.error(f"must be a price {limits}, such as 100.00", cell)
    return price


def _round_lot(where: Place, cell: str) -> int:
    # A spreadsheet may show 100 as 100.00, or a thousand as 1,000.
    whole = re.fullmatch(r"([0-9]{1,7}|[0-9]{1,3}(?:,[0-9]{3}){1,2})(?:[.,]0{1,2})?", cell)
    if whole is None or not 0 < (shares := int(whole[1].replace(",", ""))) <= MAX_ROUND_LOT:
        raise where.error(f"must be a whole number from 1 to {MAX_ROUND_LOT}", cell)
    return shares
