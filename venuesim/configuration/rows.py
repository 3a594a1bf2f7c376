"""Rows of a table, from a list in the TOML or from a CSV file as a spreadsheet saves it."""

import csv
import io
import re
from collections.abc import Collection, Iterator
from decimal import Decimal
from pathlib import Path
from typing import Any

from msgspec import Struct, structs

from venuesim.configuration.files import ConfigError, read_text, suggestion
from venuesim.configuration.tables import Place, read_table, wanted

MAX_TITLE_LINES = 50

_DELIMITERS = ",;\t|"
# What would pass for a name: a sum's label, a ruled line, or a row parted by another delimiter.
_STRAY_ROW = re.compile(r"Totals?:?|Sum:?|[^A-Za-z0-9]+|.*[,;|].*")


class Cell(Struct):
    place: Place
    text: str
    delimiter: str = ","

    def error(self, complaint: str) -> ConfigError:
        return self.place.error(complaint, self.text)

    def choose(self, known: Collection[str], what: str) -> str:
        return self.place.choose(self.text, known, what)


def as_cell(place: Place, value: object) -> Cell:
    # Python would write a small float with an exponent.
    return Cell(place, f"{Decimal(str(value)):f}" if isinstance(value, float) else str(value))


# By column. An optional column that is empty is left out.
Row = dict[str, Cell]


def read_rows(place: Place, source: str | list[Any], schema: type[Struct]) -> Iterator[Row]:
    """The schema's first field names the row, and marks the header of a CSV file."""
    return _csv_rows(place, source, schema) if isinstance(source, str) else _toml_rows(place, source, schema)


def _toml_rows(place: Place, tables: list[Any], schema: type[Struct]) -> Iterator[Row]:
    for number, table in enumerate(tables, 1):
        where = Place(place.file, f"{place.key}[{number}]")
        values = structs.asdict(read_table(where, table, schema))
        yield {key: as_cell(where / key, value) for key, value in values.items() if value is not None}


def _csv_rows(place: Place, name: str, schema: type[Struct]) -> Iterator[Row]:
    path = place.file.parent / name
    try:
        text = read_text(path)
    except ConfigError as error:
        raise place.error(str(error), name) from None
    return parse_csv(path, text, schema)


def parse_csv(path: Path, text: str, schema: type[Struct]) -> Iterator[Row]:
    known = schema.__struct_fields__
    delimiter, header_at, columns = _find_header(path, text, schema)
    required = {field.name: "" for field in structs.fields(schema) if field.required}
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        for raw in reader:
            cells = [cell.strip() for cell in raw]
            if reader.line_num <= header_at or not any(cells) or cells[0].startswith("#"):
                continue
            if _column(cells[0], known) == columns[0] and [_column(cell, known) for cell in cells] == columns:
                continue
            line = f"line {reader.line_num}"
            for at, cell in enumerate(cells):
                if cell and (at >= len(columns) or not columns[at]):
                    raise Place(path, f"{line}, column {at + 1}").error(
                        "has no heading. Add one, or remove it", cell
                    )
            given = required | {key: cell for key, cell in zip(columns, cells, strict=False) if cell}
            row = {key: Cell(Place(path, f"{line}, {key}"), cell, delimiter) for key, cell in given.items()}
            if _STRAY_ROW.fullmatch(given[known[0]]):
                raise row[known[0]].error("does not look like a symbol. Mend or remove the row")
            yield row
    except csv.Error as error:
        raise Place(path, f"line {reader.line_num}").error(f"is not CSV: {error}") from None


def _find_header(path: Path, text: str, schema: type[Struct]) -> tuple[str, int, list[str]]:
    """A title may stand above it."""
    known = schema.__struct_fields__
    for number, line in enumerate(text.split("\n", MAX_TITLE_LINES)[:MAX_TITLE_LINES], 1):
        for delimiter in _DELIMITERS:
            cells = next(csv.reader([line[:4096]], delimiter=delimiter, skipinitialspace=True), [])
            columns = [_column(cell, known) for cell in cells]
            if known[0] in columns:
                _check_header(Place(path, f"line {number}"), cells, columns, schema)
                return delimiter, number, columns
    raise ConfigError(f"{path}: has no header. Begin it with a line such as: {','.join(known)}")


def _check_header(line: Place, cells: list[str], columns: list[str], schema: type[Struct]) -> None:
    for at, (cell, column) in enumerate(zip(cells, columns, strict=True), 1):
        where = Place(line.file, f"{line.key}, column {at}")
        if column and column not in schema.__struct_fields__:
            raise where.error(f"unknown column. {suggestion(column, schema.__struct_fields__)}", cell)
        if column and columns.count(column) > 1:
            raise where.error("is a heading twice. Remove one", cell)
    for field in structs.fields(schema):
        if field.required and field.name not in columns:
            raise line.error(
                f"has no column {field.name}. Add it, with {wanted(schema, field.name)} in each row"
            )


def _column(heading: str, known: tuple[str, ...]) -> str:
    squeezed = re.sub(r"[\s_-]+", "", heading.lower())
    return next((column for column in known if column.replace("_", "") == squeezed), squeezed)
