"""A user's own quotes and trades, and their playing at any speed."""

from collections.abc import Callable
from math import inf

from msgspec import Struct

from exchange.clock import SECOND_NS
from gateways.house.desk import Desk, Rung

ROWS_A_TURN = 20
# Further behind than this, as after a pause, it goes on from where it is and does not hurry.
MAX_LAG_S = 1
MAX_STRAY_PERCENT = 2  # less than the narrowest collar


class Row(Struct, frozen=True, array_like=True, gc=False):
    time_ns: int  # since the first row
    symbol: str
    venues: tuple[str, ...]
    quote: tuple[Rung | None, Rung | None] | None  # the bid and the offer; None leaves both as they are
    trade: Rung | None


class Tape(Struct, frozen=True):
    name: str
    rows: list[Row]
    books: frozenset[tuple[str, str]]  # each venue and symbol in it
    digest: int  # of what it says, however it was saved
    speed: float = 1  # infinite for as fast as possible


class Player:
    def __init__(self, tape: Tape, played: int, now_s: float) -> None:
        self.played = played
        self._tape = tape
        self._began_s = now_s - self._offset_s(max(played - 1, 0))

    @property
    def due_s(self) -> float:
        return self._began_s + self._offset_s(self.played) if self.played < len(self._tape.rows) else inf

    def play(self, now_s: float, desk_of: Callable[[str, str], Desk | None]) -> None:
        if (lag_s := now_s - self.due_s) > MAX_LAG_S:
            self._began_s += lag_s
        for _ in range(ROWS_A_TURN):
            if self.due_s > now_s + 1e-6:
                return
            row = self._tape.rows[self.played]
            self.played += 1
            for venue in row.venues:
                if (desk := desk_of(venue, row.symbol)) is not None:
                    _play(row, desk)

    def _offset_s(self, row: int) -> float:
        return self._tape.rows[row].time_ns / SECOND_NS / self._tape.speed


def _play(row: Row, desk: Desk) -> None:
    if row.trade is not None:
        desk.report_sale(row.trade[0])
        for is_buy in (True, False):
            desk.sweep(is_buy, *row.trade)
    if row.quote is not None:
        bids, asks = ([rung] if rung else [] for rung in row.quote)
        _carry_reference(desk, [price for price, _ in bids + asks])
        if desk.quote(bids, asks):
            for is_buy, rung in zip((True, False), row.quote, strict=True):
                if rung is not None:
                    desk.sweep(is_buy, *rung)
            desk.quote(bids, asks)


def _carry_reference(desk: Desk, prices: list[int]) -> None:
    """A collar hangs from the last sale, so a file of quotes alone would soon have every order cancelled."""
    reference = desk.book.reference.last_sale or desk.book.reference.prior_close
    if prices and reference and desk.book.instrument.series is None:
        nearest = min(max(reference, min(prices)), max(prices))
        if abs(nearest - reference) * 100 > reference * MAX_STRAY_PERCENT:
            desk.report_sale(nearest)
