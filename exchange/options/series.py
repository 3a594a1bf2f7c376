"""Option series, and the prices at which they trade."""

from datetime import date
from enum import StrEnum

from msgspec import Struct

from exchange.prices import CENT, DOLLAR

_TICK_BREAK = 3 * DOLLAR


class Ticks(StrEnum):
    PENNY_ALL = "penny-all"
    PENNY = "penny"
    STANDARD = "standard"

    def at(self, price: int) -> int:
        return _CENTS[self][price >= _TICK_BREAK] * CENT

    def above(self, price: int) -> int:
        """The next valid price."""
        tick = self.at(price)
        return price - price % tick + tick

    def below(self, price: int) -> int:
        """The valid price before. Zero where there is none."""
        return price - 1 - (price - 1) % self.at(price - 1)


# The tick under $3, and from $3.
_CENTS = {Ticks.PENNY_ALL: (1, 1), Ticks.PENNY: (1, 5), Ticks.STANDARD: (5, 10)}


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
