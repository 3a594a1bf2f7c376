"""A market maker's own limits. Trading past one within its window purges its quotes in that class.

Too many such purges within the member's window kill its quotes in every class, until staff allow re-entry.
"""

from exchange import kill_switch
from exchange.clock import MILLISECOND_NS
from exchange.events import Cancelled, Filled, OrderEvent, PurgeCause, SelfTradePrevented
from exchange.floor import Floor
from exchange.options.quoting import purge, window_name
from exchange.rulebook import Rule
from exchange.rules.market_wide_risk import count
from exchange.terms import BUY, Interest, Role
from exchange.venue import Venue

# Percentages add up in millionths, so that three thirds do not pass 100.
_PERCENT = 1_000_000


def _watch(floor: Floor, venue: Venue, event: OrderEvent) -> None:
    side = event.order
    if side.terms.role is not Role.QUOTE:
        return
    if isinstance(event, Filled):
        _count_fill(floor, venue, event)
    elif isinstance(event, Cancelled | SelfTradePrevented):
        # A quoting protocol can only say that a whole quote is gone.
        for other in venue.quotes.in_series(side.identifier, venue.books[side.symbol]):
            floor.lift(other)


def _count_fill(floor: Floor, venue: Venue, fill: Filled) -> None:
    side, state = fill.order, venue.quotes.state
    identifier, series = side.identifier, venue.books[side.symbol].series
    limits = state.limits.get(identifier, {}).get(series.underlying)
    if limits is None or series.underlying in state.barred.get(identifier, ()):
        return
    bought = fill.quantity if side.side is BUY else -fill.quantity
    share = fill.quantity * 100 * _PERCENT // side.quantity * (1 if bought > 0 else -1)
    calls, puts, delta = (share, 0, bought) if series.is_call else (0, share, -bought)
    window = floor.windows[window_name(venue, identifier, series.underlying)]
    volume, calls, puts, delta, vega = window.add(
        floor.steady_ns, limits.window_ms * MILLISECOND_NS, fill.quantity, calls, puts, delta, bought
    )
    measures = (
        ("volume", volume, limits.volume),
        ("percentage", -(-(abs(calls) + abs(puts)) // _PERCENT), limits.percentage),
        ("delta", abs(delta), limits.delta),
        ("vega", abs(vega), limits.vega),
    )
    for name, value, limit in measures:
        if value > limit:
            text = f"its {name} reached {value} within {limits.window_ms} ms, above its limit of {limit}"
            purge(floor, venue, identifier, series.underlying, PurgeCause.LIMIT, text)
            _count_purge(floor, venue, identifier)
            return


def _count_purge(floor: Floor, venue: Venue, identifier: str) -> None:
    risk = venue.members[identifier].risk
    if risk is not None and risk.purges is not None:
        total, venues = count(floor, venue, f"purges {identifier}", risk, risk.purges, 1)
        if total >= risk.purges.limit:
            why = f"{total} purges within {risk.purges.window_ms} ms"
            kill_switch.trip(floor, venues, (identifier,), Interest.QUOTES, why, cancels=True)


RULE = Rule(watch=_watch)
