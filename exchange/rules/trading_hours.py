"""Before the opening, orders and quotes wait without trading. After the close, none is taken."""

from exchange.book import Book
from exchange.commands import CancelReason, Phase
from exchange.floor import Floor
from exchange.order import Order, Place
from exchange.refusal import Reason, Refusal
from exchange.rulebook import Rule
from exchange.terms import RESTING, TimeInForce
from exchange.venue import Venue

_CAN_WAIT = RESTING | {TimeInForce.OPENING}


def _check(venue: Venue, book: Book, order: Order) -> None:
    terms, today = order.terms, venue.clock.trade_date
    if book.phase is Phase.CLOSED:
        raise Refusal(Reason.CLOSED, f"{order.symbol} is closed on {venue.name}")
    if book.series.expiry < today:
        raise Refusal(Reason.EXPIRED, f"{order.symbol} expired before the trade date, {today}")
    if (order.time_in_force is TimeInForce.GTD) != (terms.good_till is not None):
        raise Refusal(Reason.TIME_IN_FORCE, "a GTD order needs an expiry date, and no other order has one")
    if terms.good_till is not None and terms.good_till < today:
        raise Refusal(
            Reason.TIME_IN_FORCE, f"the expiry date {terms.good_till} is before the trade date, {today}"
        )
    if book.phase is Phase.OPEN:
        if order.time_in_force is TimeInForce.OPENING:
            raise Refusal(
                Reason.TIME_IN_FORCE, f"the order is for the opening, and {order.symbol} has opened"
            )
    elif order.time_in_force not in _CAN_WAIT or terms.post_only or terms.auction is not None:
        text = "immediate orders, add liquidity only, auctions and crosses need continuous trading"
        raise Refusal(Reason.NOT_OPEN, f"{order.symbol} has not opened: {text}")


def _wait(floor: Floor, venue: Venue, book: Book, order: Order) -> bool:
    if book.is_trading:
        return False
    if order.time_in_force not in _CAN_WAIT:
        floor.cancel(
            order, CancelReason.UNFILLED, f"{order.symbol} stopped trading while the order was routed"
        )
    elif order.price is None:
        floor.hold(venue, book, order, Place.WAITING)
    else:
        floor.rest(venue, book, order)
    return True


RULE = Rule(on_entry=_check, divert=_wait, covers_plain_orders=True)
