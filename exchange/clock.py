"""The market's clock, its trade date and its timers. All are handed the real time, and never read it."""

from datetime import date, datetime, timedelta
from enum import StrEnum
from heapq import heapify
from zoneinfo import ZoneInfo

from msgspec import Struct

NEW_YORK = ZoneInfo("America/New_York")
SECOND_NS = 1_000_000_000
MILLISECOND_NS = 1_000_000


class Alarm(StrEnum):
    AUCTION = "auction"
    EXPIRY = "expiry"
    ROUTE = "route"
    SCHEDULE = "schedule"


class Timer(Struct, array_like=True, order=True):
    due_ns: int  # in steady time
    number: int  # timers that fall due together fire in the order in which they were set
    alarm: Alarm
    venue: str
    symbol: str = ""  # or, of an order that is to expire, its identifier
    subject: int = 0


class MarketClock(Struct):
    """Steady time is real time plus all that staff have skipped. Market time is what they have set it to.

    Durations run on steady time, so that setting the clock back stretches no auction or risk window.
    """

    skipped_ns: int = 0
    offset_ns: int = 0  # market time less real time
    trade_date: date = date.min
    timers: list[Timer] = []  # a heap
    timers_set: int = 0

    def cancel_timers(self, alarm: Alarm, venue: str) -> None:
        self.timers[:] = (timer for timer in self.timers if timer.alarm is not alarm or timer.venue != venue)
        heapify(self.timers)


def in_new_york(time_ns: int) -> datetime:
    return datetime.fromtimestamp(time_ns // SECOND_NS, NEW_YORK)


def next_weekday(day: date) -> date:
    return day + timedelta(1 if day.weekday() < 4 else 7 - day.weekday())
