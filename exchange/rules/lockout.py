"""A purge can lock its sender out: of everything, of a class or of a group, until it resets its risk."""

from exchange.books.book import Book
from exchange.orders.order import Order
from exchange.refusal import Reason, Refusal
from exchange.rulebook import Rule
from exchange.venue import Venue


def check_not_locked_out(venue: Venue, identifier: str, underlying: str, group: int) -> None:
    if not (lockouts := venue.lockouts.get(identifier)):
        return
    until = "by its own purge, until a risk reset"
    if ("", 0) in lockouts:
        raise Refusal(Reason.LOCKED_OUT, f"{identifier} is locked out {until}")
    if ("", group) in lockouts:
        raise Refusal(Reason.LOCKED_OUT, f"group {group} of {identifier} is locked out {until}")
    if (underlying, 0) in lockouts:
        raise Refusal(Reason.CLASS_LOCKED_OUT, f"{identifier} is locked out of {underlying} {until}")


def _check(venue: Venue, book: Book, order: Order) -> None:
    check_not_locked_out(venue, order.identifier, book.series.underlying, order.terms.cancel_group)


RULE = Rule(on_entry=_check, covers_plain_orders=True)
