"""A bust or a correction in plain words, for a session whose protocol has no message for it."""

from exchange.events import TradeAmended
from exchange.prices import format_price


def in_words(event: TradeAmended) -> str:
    trade = f"trade {event.fill.match_id}, {event.old_quantity} at {format_price(event.old_price)},"
    if not event.quantity:
        return f"{trade} is busted"
    return f"{trade} is corrected to {event.quantity} at {format_price(event.price)}"
