"""What a login sends: which requests, in which symbols and at which prices."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from enum import StrEnum

from msgspec import Struct

from exchange.market import Instrument
from exchange.prices import CENT, DOLLAR, format_price
from exchange.venues import RULEBOOKS
from venuesim.clients import Exchange, Side
from venuesim.configuration.files import suggestion
from venuesim.configuration.ranges import THROUGH

LOOPBACK = "127.0.0.1"
QUOTING = ("sqf", "boe-bulk")
PURGING = ("boe-purge", "fix-cboe-purge")
MAX_SYMBOLS = 100_000

_ORDER_LEVELS = 5
_QUOTE_LEVELS = 2  # so that a cross is at most a tick through the best, which Cboe's fat finger check allows


class Action(StrEnum):
    REST = "rest"
    CROSS = "cross"
    CANCEL = "cancel"
    REPLACE = "replace"


Mix = Mapping[Action, float]
# As many orders leave the book as join it.
USUAL_MIX: Mix = {Action.REST: 40, Action.CROSS: 10, Action.CANCEL: 30, Action.REPLACE: 20}


class Ladder(Struct, frozen=True):
    """The prices at which one symbol is traded, best first. No bid reaches an offer."""

    symbol: str
    underlying: str
    quantity: int
    bids: tuple[Decimal, ...]
    asks: tuple[Decimal, ...]

    def resting(self, side: Side) -> tuple[Decimal, ...]:
        return self.bids if side is Side.BUY else self.asks

    def crossing(self, side: Side) -> Decimal:
        return self.asks[-1] if side is Side.BUY else self.bids[-1]


def ladders(
    exchange: Exchange,
    port: str,
    symbols: Sequence[str] = (),
    price: Decimal | None = None,
    quantity: int | None = None,
) -> list[Ladder]:
    """For those symbols, or else all that the port's venue lists."""
    settings = exchange.order_port(port)
    if settings.protocol in PURGING:
        raise ValueError(f"port {settings.name} takes only purges")
    listing = exchange.config.market.venues[settings.venue or ""]
    chosen = dict.fromkeys(symbols or listing.instruments)
    if not 0 < len(chosen) <= MAX_SYMBOLS:
        raise ValueError(f"name 1 to {MAX_SYMBOLS:,} symbols: {settings.venue} gives {len(chosen):,}")
    for symbol in chosen:
        if symbol not in listing.instruments and not RULEBOOKS[listing.rules].lists_on_first_use:
            raise ValueError(
                f"{settings.venue} does not list {symbol!r}. {suggestion(symbol, listing.instruments)}"
            )
    levels = _QUOTE_LEVELS if settings.protocol in QUOTING else _ORDER_LEVELS
    middle = None if price is None else int(price * DOLLAR)
    return [
        _ladder(listing.instruments.get(symbol, Instrument(symbol)), levels, middle, quantity)
        for symbol in chosen
    ]


def _ladder(instrument: Instrument, levels: int, middle: int | None, quantity: int | None) -> Ladder:
    if (series := instrument.series) is None:
        middle = (instrument.prior_close or 100 * DOLLAR) if middle is None else middle
        tick = CENT if middle > levels * CENT + CENT else CENT // 100
    else:
        middle, table = DOLLAR if middle is None else middle, series.ticks.table
        tick = table.fine if middle + levels * table.fine <= table.coarse_from else table.coarse
    if (centre := middle // tick) <= levels:
        raise ValueError(f"{instrument.symbol} has no room for {levels} bids under {format_price(middle)}")
    bids, asks = (
        tuple(Decimal(format_price((centre + way * level) * tick)) for level in range(1, levels + 1))
        for way in (-1, 1)
    )
    underlying, lot = (series.underlying, 1) if series else (instrument.symbol, instrument.round_lot)
    return Ladder(instrument.symbol, underlying, quantity or lot, bids, asks)


def choose_logins(exchange: Exchange, port: str, named: Sequence[str] = ()) -> list[str]:
    """Each name is a login, or FIRST..LAST. Without any: all the port's, or on a quoting port its makers'."""
    settings, config = exchange.order_port(port), exchange.config
    logins = config.logins_on(settings)
    places = {login.name: at for at, login in enumerate(logins)}
    if not named:
        if settings.protocol in QUOTING:
            logins = [each for each in logins if config.market.members[each.member or ""].appointed_in]
        if not logins:
            raise ValueError(f"port {settings.name} has no login that may trade on it")
        return [login.name for login in logins]
    chosen: dict[str, None] = {}
    for name in named:
        ends = [name] if name in places else name.split(THROUGH, 1)
        for end in ends:
            if end not in places:
                raise ValueError(f"port {settings.name} has no login {end!r}. {suggestion(end, places)}")
        first, last = sorted((places[ends[0]], places[ends[-1]]))
        chosen.update(dict.fromkeys(login.name for login in logins[first : last + 1]))
    return list(chosen)
