"""What a venue lists: equities by symbol, or option series by their terms."""

import re
from collections.abc import Iterator
from typing import Any

from exchange.market import MAX_SYMBOL_LENGTH, SYMBOL, Instrument
from exchange.options.series import Series, Ticks, series_symbol
from exchange.prices import DOLLAR
from exchange.rules import option_terms, order_limits
from exchange.venue import MAX_INSTRUMENTS
from venuesim.configuration import cells
from venuesim.configuration.rows import Cell, Row, read_rows
from venuesim.configuration.schema import InstrumentTable, SeriesTable
from venuesim.configuration.tables import Place

MAX_ROUND_LOT = 1_000_000
# As OTTO's fields hold them.
MAX_SERIES_ID = 2**32 - 1
MAX_CLASSES = 2**16 - 1

_IS_CALL = {"call": True, "c": True, "put": False, "p": False}


def read_instruments(place: Place, source: str | list[Any], options: bool = False) -> dict[str, Instrument]:
    rows = read_rows(place, source, SeriesTable if options else InstrumentTable)
    instruments: dict[str, Instrument] = {}
    for cell, instrument in _series(list(rows)) if options else map(_equity, rows):
        if instrument.symbol in instruments:
            raise cell.place.error("is listed twice. Remove one", instrument.symbol)
        if len(instruments) == MAX_INSTRUMENTS:
            raise cell.error(f"is past the limit of {MAX_INSTRUMENTS:,} instruments on a venue")
        instruments[instrument.symbol] = instrument
    return instruments


def _equity(row: Row) -> tuple[Cell, Instrument]:
    symbol = row["symbol"]
    if not SYMBOL.fullmatch(symbol.text):
        raise symbol.error(f"must be 1 to {MAX_SYMBOL_LENGTH} ASCII characters without spaces")
    lot = cells.count(row["round_lot"], MAX_ROUND_LOT) if "round_lot" in row else Instrument("").round_lot
    close = cells.price(row["prior_close"], order_limits.MAX_PRICE) if "prior_close" in row else None
    return symbol, Instrument(symbol.text, lot, close)


def _series(rows: list[Row]) -> Iterator[tuple[Cell, Instrument]]:
    """Classes are numbered as they first appear, and a series without an id by its row."""
    classes: dict[str, tuple[int, Ticks]] = {}
    ids: set[int] = set()
    names = [_underlying(row["underlying"]) for row in rows]
    expiries = cells.days(row["expiry"] for row in rows)
    for number, (underlying, row) in enumerate(zip(names, rows, strict=True), 1):
        name, ticks = row["underlying"], Ticks(row["ticks"].choose(list(Ticks), "tick schedule"))
        class_id, usual = classes.setdefault(underlying, (len(classes) + 1, ticks))
        if ticks is not usual:
            raise row["ticks"].error(
                f"differs from {usual} earlier in {underlying}. A class has one schedule"
            )
        if class_id > MAX_CLASSES:
            raise name.error(f"is past the limit of {MAX_CLASSES:,} classes on a venue")
        series_id = cells.count(row["id"], MAX_SERIES_ID) if "id" in row else number
        if series_id in ids:
            raise row.get("id", name).error(f"repeats the id {series_id}. Give each series its own")
        ids.add(series_id)
        is_call = _IS_CALL[row["type"].choose(_IS_CALL, "type")]
        terms = underlying, expiries[row["expiry"].text], is_call, _strike(row["strike"])
        yield name, Instrument(series_symbol(*terms), 1, None, Series(series_id, class_id, *terms, ticks))


def _underlying(cell: Cell) -> str:
    if not re.fullmatch("[A-Za-z0-9]{1,6}", cell.text):
        raise cell.error("must be 1 to 6 letters or digits")
    return cell.text.upper()


def _strike(cell: Cell) -> int:
    strike = cells.price(cell, option_terms.MAX_PRICE)
    if strike % (DOLLAR // 1000):
        raise cell.error("must have at most 3 decimals")
    return strike
