"""Limit Order Price Protection, after SR-PEARL-2024-17: a limit too far through the market is rejected.

It is checked when the order can first trade, so one that waits for its hours is cancelled then instead.
"""

from exchange import nbbo
from exchange.books.book import Book
from exchange.commands import CancelReason, Phase
from exchange.floor import Floor
from exchange.orders.order import Order
from exchange.orders.standing import NOWHERE
from exchange.prices import PERCENT, format_price
from exchange.refusal import Reason, Refusal
from exchange.rulebook import Rule
from exchange.rules import equity_hours, last_sale
from exchange.terms import BUY
from exchange.venue import Venue


def _breach(venue: Venue, book: Book, order: Order) -> str | None:
    price, is_buy = order.price, order.side is BUY
    if price is None:
        return None
    quote = nbbo.protected(book, not is_buy)
    reference = (
        (quote, "protected offer" if is_buy else "protected bid") if quote else last_sale.reference(book)
    )
    if reference is None or (through := price - reference[0] if is_buy else reference[0] - price) <= 0:
        return None
    seat = venue.seats.get(order.session)
    protection = (
        (seat.protection if seat else None)
        or venue.members[order.identifier].protections.get(order.identifier)
        or venue.listing.parameters.protection
    )
    # Rounded up, or a price just short of the percentage would be taken to have reached it.
    width = max(protection.amount, -(-reference[0] * protection.percent // (100 * PERCENT)))
    if through < width:
        return None
    side, beyond, by = ("buy", "above", "plus") if is_buy else ("sell", "below", "less")
    limit = format_price(reference[0] + (width if is_buy else -width))
    how = f"{reference[1]} {format_price(reference[0])} {by} {format_price(width)}"
    return f"{side} at {format_price(price)} is at or {beyond} the price protection limit {limit} ({how})"


def _check(venue: Venue, book: Book, order: Order) -> None:
    if (
        order.place is NOWHERE
        and (text := _breach(venue, book, order))
        and equity_hours.may_trade(book, order)
    ):
        raise Refusal(Reason.PRICE_PROTECTION, text)


def _check_waiting(floor: Floor, venue: Venue, book: Book, was: Phase, was_trading: bool) -> None:
    for order in equity_hours.released(book):
        if not order.returning and (text := _breach(venue, book, order)):
            floor.cancel(order, CancelReason.PRICE_PROTECTION, text)


RULE = Rule(on_entry=_check, on_phase=_check_waiting, covers_plain_orders=True, parameters=("protection",))
