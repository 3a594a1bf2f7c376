"""A column of times, as recorders and spreadsheets write them. Only the gaps between them matter."""

import re
from datetime import date

from exchange.clock import SECOND_NS
from venuesim.configuration import cells
from venuesim.configuration.rows import Cell

_NUMBER = re.compile(r"([0-9]{1,19})(?:[.,]([0-9]{1,9}))?")
_CLOCK = re.compile(
    r"(?:(?P<day>.+?)(?:T|,? +|-))??(?P<hour>[0-9]{1,2}):(?P<minute>[0-5][0-9])"
    r"(?::(?P<second>[0-5][0-9])(?:[.,](?P<fraction>[0-9]{1,9}))?)?"
    r"\s*(?:(?P<half>[AP])\.?M\.?)?\s*(?:Z|UTC|(?P<sign>[+-])(?P<east>[0-9]{2}):?(?P<east_minutes>[0-9]{2})?)?",
    re.IGNORECASE,
)
_RULE = "must be a time such as 09:30:00.250 or 2026-12-21T09:30:00.250, or a number of seconds"


class Moments:
    """Reads the cells of one column, in two passes: the whole column shows how to read its 3/9/2026."""

    def __init__(self) -> None:
        self._kind = ""
        self._days: dict[str, Cell] = {}

    def read(self, cell: Cell) -> tuple[str, int]:
        """The text of its date, which is empty if it has none, and its nanoseconds."""
        if number := _NUMBER.fullmatch(cell.text):
            kind, day, time_ns = "a number", "", _since_epoch_ns(number[1], number[2] or "")
        elif clock := _CLOCK.fullmatch(cell.text):
            day, time_ns = clock["day"] or "", _of_day_ns(cell, clock)
            kind = "a date and a time" if day else "a time of day"
        else:
            raise cell.error(_RULE)
        self._kind = self._kind or kind
        if kind != self._kind:
            raise cell.error(f"is {kind}, and the first row has {self._kind}. Write them all one way")
        if day and day not in self._days:
            self._days[day] = Cell(cell.place, day)
        return day, time_ns

    def midnights_ns(self) -> dict[str, int]:
        """Of each date that has been read."""
        days = {"": date.min} | cells.days(self._days.values())
        return {text: day.toordinal() * 86_400 * SECOND_NS for text, day in days.items()}


def _since_epoch_ns(whole: str, fraction: str) -> int:
    """Seconds since 1970 have 10 digits. Milliseconds have 13, microseconds 16 and nanoseconds 19."""
    finer = len(whole) - 10 if len(whole) in (13, 16, 19) else 0
    return int(whole + fraction.ljust(9, "0")) // int(10**finer)


def _of_day_ns(cell: Cell, clock: re.Match[str]) -> int:
    hour = int(clock["hour"])
    if hour > (12 if clock["half"] else 23):
        raise cell.error(_RULE)
    if clock["half"]:
        hour = hour % 12 + 12 * (clock["half"].upper() == "P")
    east = 60 * int(clock["east"] or 0) + int(clock["east_minutes"] or 0)
    minutes = 60 * hour + int(clock["minute"]) + (east if clock["sign"] == "-" else -east)
    return (60 * minutes + int(clock["second"] or 0)) * SECOND_NS + int(
        (clock["fraction"] or "").ljust(9, "0")
    )
