"""A CSV file of timed quotes and trades, checked against the market before any of it is played."""

import re
from pathlib import Path
from zlib import crc32

from msgspec import msgpack, structs

from exchange.clock import SECOND_NS
from exchange.market import MAX_SYMBOL_LENGTH, SYMBOL, Market
from exchange.prices import CENT, format_price
from exchange.ticks import EQUITY_TICKS, FINEST_PRICE, TickTable
from exchange.venues import RULEBOOKS
from gateways.house.desk import MAX_SIZE, Rung
from gateways.house.tape import Row, Tape
from venuesim.configuration import cells, rows
from venuesim.configuration.files import ConfigError, read_text, suggestion
from venuesim.configuration.moments import Moments
from venuesim.configuration.schema import TapeTable
from venuesim.configuration.tables import Place

MAX_BOOKS = 5000

_SYMBOLS_SHOWN = 20
_ZERO = re.compile(r"\$?0+(?:[.,]0*)?")


class _Target:
    """The books that one symbol and venue of the file stand for, and the quote that it has given them."""

    def __init__(self, market: Market, row: rows.Row) -> None:
        cell = row["symbol"]
        names = [row["venue"].choose(market.venues, "venue")] if "venue" in row else list(market.venues)
        listed = {each: None for name in names for each in market.venues[name].instruments}
        self.symbol = cell.text if cell.text in listed else cell.text.upper()
        self.venues = tuple(name for name in names if self.symbol in market.venues[name].instruments)
        instruments = [market.venues[name].instruments[self.symbol] for name in self.venues]
        series = [each.series for each in instruments if each.series is not None]
        self.ticks: list[TickTable] = [each.ticks.table for each in series] or [EQUITY_TICKS]
        self.finest = CENT if series else FINEST_PRICE
        self.lot = instruments[0].round_lot if instruments else 100
        self.bid: Rung | None = None
        self.ask: Rung | None = None
        if self.venues:
            return
        self.symbol = cell.text
        self.venues = tuple(name for name in names if RULEBOOKS[market.venues[name].rules].lists_on_first_use)
        if not self.venues or re.fullmatch(r".+[0-9]{6}[CP][0-9]{8}", cell.text):
            raise cell.error(f"is not listed on {' or '.join(names)}. {suggestion(cell.text, listed)}")
        if not SYMBOL.fullmatch(cell.text):
            raise cell.error(f"must be 1 to {MAX_SYMBOL_LENGTH} ASCII characters without spaces")

    def rung(self, row: rows.Row, price_key: str, size_key: str) -> Rung | None:
        """None where the price or the size is 0."""
        cell, size = row.get(price_key), row.get(size_key)
        if size is not None and _ZERO.fullmatch(size.text):
            return None
        if cell is None:
            raise row[size_key].error(f"has no {price_key} beside it. Add one, or remove this")
        if not (price := cells.price(cell, min(each.highest for each in self.ticks), may_be_zero=True)):
            return None
        tick = self.finest if price_key == "trade_price" else max(each.at(price) for each in self.ticks)
        if price % tick:
            raise cell.error(f"must be a multiple of {format_price(tick)} for {self.symbol}")
        return price, self.lot if size is None else cells.count(size, MAX_SIZE)


def load_tape(path: Path, market: Market, speed: float = 1) -> Tape:
    targets: dict[tuple[str, str], _Target] = {}
    books: set[tuple[str, str]] = set()
    moments, read, stamps = Moments(), [], []
    for row in rows.parse_csv(path, read_text(path), TapeTable):
        key = row["symbol"].text, row["venue"].text if "venue" in row else ""
        if (target := targets.get(key)) is None:
            target = _Target(market, row)
            same = target.symbol, " ".join(target.venues)
            target = targets[key] = targets[same] = targets.get(same, target)
            books.update((venue, target.symbol) for venue in target.venues)
            if len(books) > MAX_BOOKS:
                raise row["symbol"].error(f"is past the limit of {MAX_BOOKS:,} books in a file")
        day, time_ns = moments.read(row["time"])
        read.append(_row(row, target, time_ns))
        stamps.append((day, row["time"].place.key))
    if not read:
        raise ConfigError(f"{path}: has no rows under its header")
    midnights = moments.midnights_ns()
    first_ns, last_ns, digest = midnights[stamps[0][0]] + read[0].time_ns, 0, 0
    for at, (day, line) in enumerate(stamps):
        time_ns = midnights[day] + read[at].time_ns - first_ns
        if time_ns < last_ns:
            raise Place(path, line).error("is earlier than the row above. Sort the rows by time")
        read[at], last_ns = structs.replace(read[at], time_ns=time_ns), time_ns
        digest = crc32(msgpack.encode((str(time_ns), structs.astuple(read[at])[1:])), digest)
    return Tape(str(path), read, frozenset(books), digest, speed)


def summarise(tape: Tape, market: Market) -> str:
    """It names the symbols that no venue lists, since a misspelt one would pass for a new one."""
    quotes, trades = (
        sum(row.quote is not None for row in tape.rows),
        sum(bool(row.trade) for row in tape.rows),
    )
    seconds = f"{tape.rows[-1].time_ns / SECOND_NS:,.3f}"
    counts = f"quotes {quotes:,}, trades {trades:,}, books {len(tape.books):,}, seconds {seconds}"
    new = sorted({symbol for venue, symbol in tape.books if symbol not in market.venues[venue].instruments})
    more = f" and {len(new) - _SYMBOLS_SHOWN:,} more" if len(new) > _SYMBOLS_SHOWN else ""
    return f"{counts}; listed on first use: {' '.join(new[:_SYMBOLS_SHOWN])}{more}" if new else counts


def _row(row: rows.Row, target: _Target, time_ns: int) -> Row:
    has_bid, has_ask = "bid" in row or "bid_size" in row, "ask" in row or "ask_size" in row
    has_trade = "trade_price" in row or "trade_size" in row
    if not (has_bid or has_ask or has_trade):
        raise row["symbol"].error("has no bid, ask or trade_price in its row. Add one, or remove the row")
    if has_bid:
        target.bid = target.rung(row, "bid", "bid_size")
    if has_ask:
        target.ask = target.rung(row, "ask", "ask_size")
    quote = (target.bid, target.ask) if has_bid or has_ask else None
    trade = target.rung(row, "trade_price", "trade_size") if has_trade else None
    return Row(time_ns, target.symbol, target.venues, quote, trade)
