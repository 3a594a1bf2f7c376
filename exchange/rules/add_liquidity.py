"""An add liquidity only order never takes or locks a market: it steps back a tick, or is cancelled."""

from exchange.books.book import Book, reaches
from exchange.commands import CancelReason, Phase
from exchange.floor import Floor
from exchange.orders.order import Order
from exchange.orders.standing import BOOK
from exchange.prices import format_price
from exchange.refusal import Reason, Refusal
from exchange.rulebook import Rule
from exchange.terms import BUY, DAY, Role, Routing
from exchange.venue import Venue


def _check(venue: Venue, book: Book, order: Order) -> None:
    terms = order.terms
    rests_here = order.price is not None and order.time_in_force is DAY and terms.routing is Routing.NEVER
    if terms.post_only and not (rests_here and terms.role is Role.ORDER):
        raise Refusal(Reason.POST_ONLY, "add liquidity only needs an ordinary limit order for the day")
    if terms.post_only and book.phase is Phase.PRE_OPEN:
        raise Refusal(
            Reason.NOT_OPEN, f"{order.symbol} has not opened: add liquidity only needs continuous trading"
        )


def _step_back(floor: Floor, venue: Venue, book: Book, order: Order) -> bool:
    if not order.terms.post_only:
        return False
    is_buy = order.side is BUY
    opposite = book.best(bid=not is_buy, away=not order.terms.intermarket_sweep)
    if opposite is None or not reaches(order, opposite):
        return False
    price = book.ticks.short_of(opposite, is_buy)
    if order.terms.reprice and book.ticks.covers(price):
        floor.hold(venue, book, order, BOOK, price)
    else:
        text = f"add liquidity only: it would lock or cross {format_price(opposite)}"
        floor.cancel(order, CancelReason.POST_ONLY, text)
    return True


RULE = Rule(on_entry=_check, divert=_step_back, honours=("post_only", "reprice"))
