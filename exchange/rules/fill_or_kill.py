"""A fill or kill order, or an immediate all-or-none one, trades whole at once, or changes nothing."""

from copy import copy

from exchange.book import Book
from exchange.commands import CancelReason
from exchange.order import Order
from exchange.rulebook import Cancellation, Rule, Verdict
from exchange.rules import self_trade
from exchange.terms import FOK
from exchange.venue import Venue


def _cannot_fill(venue: Venue, book: Book, order: Order) -> Cancellation | None:
    if order.time_in_force is not FOK and not order.terms.all_or_none:
        return None
    trial = copy(order)
    for maker, quantity, _price, verdict in venue.meetings(book, trial):
        if verdict is Verdict.TRADE:
            trial.leaves -= quantity
        elif self_trade.cuts(trial, maker, quantity)[1]:
            break
    if trial.leaves:
        return CancelReason.UNFILLED, f"fill or kill: {order.leaves} could not trade at once"
    return None


RULE = Rule(on_arrival=_cannot_fill)
