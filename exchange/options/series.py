"""Option series, and the prices at which they trade."""

from datetime import date
from enum import StrEnum

from msgspec import Struct

from exchange.prices import CENT, DOLLAR
from exchange.ticks import TickTable

MAX_PRICE = 100_000 * DOLLAR - CENT


class Ticks(StrEnum):
    PENNY_ALL = "penny-all"
    PENNY = "penny"
    STANDARD = "standard"

    @property
    def table(self) -> TickTable:
        return _TABLES[self]


_TABLES = {
    ticks: TickTable(fine * CENT, coarse * CENT, 3 * DOLLAR, MAX_PRICE)
    for ticks, fine, coarse in ((Ticks.PENNY_ALL, 1, 1), (Ticks.PENNY, 1, 5), (Ticks.STANDARD, 5, 10))
}


class Series(Struct, frozen=True):
    """All the series on one underlying are a class."""

    id: int
    class_id: int
    underlying: str
    expiry: date
    is_call: bool
    strike: int
    ticks: Ticks


def series_symbol(underlying: str, expiry: date, is_call: bool, strike: int) -> str:
    """As the OCC names a series, without the padding: AAPL350119C00100000."""
    return f"{underlying}{expiry:%y%m%d}{'C' if is_call else 'P'}{strike * 1000 // DOLLAR:08}"
