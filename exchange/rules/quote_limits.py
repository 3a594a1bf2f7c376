"""A market maker's own limits. Trading past one within its window purges its quotes in that class.

Too many such purges within the member's window kill its quotes in every class, until staff allow re-entry.
"""

from exchange.clock import MILLISECOND_NS
from exchange.events import Cancelled, Filled, OrderEvent, PurgeCause, QuoteRemoved, SelfTradePrevented
from exchange.floor import Floor
from exchange.handlers import kill_switch
from exchange.options.quoting import purge, window_name
from exchange.rulebook import Rule
from exchange.rules.market_wide_risk import count
from exchange.terms import BUY, Interest, Role
from exchange.venue import Venue

# Shares of a quote add up in tiny parts of a percent. The slack keeps their rounding from passing a limit.
_PERCENT, _SLACK = 10**12, 10**6


def _watch(floor: Floor, venue: Venue, event: OrderEvent) -> None:
    if event.order.terms.role is not Role.QUOTE:
        return
    if isinstance(event, Filled):
        _count_fill(floor, venue, event)
    elif isinstance(event, Cancelled | SelfTradePrevented):
        _remove_quote(floor, venue, event)


def _remove_quote(floor: Floor, venue: Venue, cause: Cancelled | SelfTradePrevented) -> None:
    """A quoting protocol can only say that a whole quote is gone, so the other side goes too."""
    identifier, symbol = cause.order.identifier, cause.order.symbol
    book = venue.books[symbol]
    for side in venue.quotes.in_series(identifier, book):
        floor.lift(side)
    underlying, is_self_trade = book.series.underlying, isinstance(cause, SelfTradePrevented)
    sequence = venue.quotes.next_sequence(underlying)
    floor.events.append(
        QuoteRemoved(venue.name, identifier, underlying, b"", symbol, sequence, is_self_trade)
    )


def _count_fill(floor: Floor, venue: Venue, fill: Filled) -> None:
    side, state = fill.order, venue.quotes.state
    identifier, series = side.identifier, venue.books[side.symbol].series
    limits = state.limits.get(identifier, {}).get(series.underlying)
    if limits is None or _is_out(venue, identifier, series.underlying):
        return
    bought = fill.quantity if side.side is BUY else -fill.quantity
    share = bought * 100 * _PERCENT // side.quantity
    calls, puts, delta = (share, 0, bought) if series.is_call else (0, share, -bought)
    window = floor.windows[window_name(venue, identifier, series.underlying)]
    volume, calls, puts, delta, vega = window.add(
        floor.steady_ns, limits.window_ms * MILLISECOND_NS, fill.quantity, calls, puts, delta, bought
    )
    percentage = (abs(calls) + abs(puts) - _SLACK) // _PERCENT + 1  # rounded up
    measures = (
        ("volume", volume, limits.volume),
        ("percentage", percentage, limits.percentage),
        ("delta", abs(delta), limits.delta),
        ("vega", abs(vega), limits.vega),
    )
    for name, value, limit in measures:
        if value > limit:
            text = f"its {name} reached {value} within {limits.window_ms} ms, above its limit of {limit}"
            purge(floor, venue, identifier, series.underlying, PurgeCause.LIMIT, text)
            _count_purge(floor, venue, identifier)
            return


def _is_out(venue: Venue, identifier: str, underlying: str) -> bool:
    """An opening's fills are all made before any is counted, so some may follow a purge or a kill."""
    is_killed = identifier in venue.blocks and venue.blocks[identifier].covers_quotes
    return is_killed or underlying in venue.quotes.state.barred.get(identifier, ())


def _count_purge(floor: Floor, venue: Venue, identifier: str) -> None:
    risk = venue.members[identifier].risk
    if risk is not None and risk.purges is not None:
        total, venues = count(floor, venue, f"purges {identifier}", risk, risk.purges, 1)
        if total >= risk.purges.limit:
            why = f"{total} purges within {risk.purges.window_ms} ms"
            kill_switch.trip(floor, venues, (identifier,), Interest.QUOTES, why, cancels=True)


RULE = Rule(watch=_watch, watches=(Filled, Cancelled, SelfTradePrevented), honours=("quoting_port",))
