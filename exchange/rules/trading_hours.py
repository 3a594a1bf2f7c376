"""An option series' day. Before the opening, orders and quotes wait. After the close, none is taken."""

from exchange import repricing
from exchange.books.book import Book
from exchange.commands import CancelReason, Phase
from exchange.floor import Floor
from exchange.options import opening
from exchange.options.auction_ending import abandon
from exchange.orders.order import Order
from exchange.orders.standing import Place
from exchange.refusal import Reason, Refusal
from exchange.rulebook import Rule
from exchange.rules import expiry
from exchange.terms import GOOD_TILL, RESTING, TimeInForce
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
    elif order.time_in_force not in _CAN_WAIT or terms.auction is not None:
        text = "immediate orders, auctions and crosses need continuous trading"
        raise Refusal(Reason.NOT_OPEN, f"{order.symbol} has not opened: {text}")


def _wait(floor: Floor, venue: Venue, book: Book, order: Order) -> bool:
    if book.is_trading:
        return False
    if order.time_in_force not in _CAN_WAIT:
        floor.cancel(
            order, CancelReason.UNFILLED, f"{order.symbol} stopped trading while the order was routed"
        )
        return True
    if order.price is not None:
        repricing.post(floor, venue, book, order, None)
    if order.price is None or order.terms.all_or_none:
        floor.set_aside(order, Place.WAITING)
    return True


def _return_to_limits(floor: Floor, book: Book) -> None:
    """At which adjusted orders will meet the next opening. One that shows there already keeps its time."""
    for order in repricing.in_time_order(book.followers.orders.values()):
        if order.shown_at == order.price:
            book.move(order, None, order.working, order.working)
        else:
            floor.set_free(order)


def _turn(floor: Floor, venue: Venue, book: Book, was: Phase, was_trading: bool) -> None:
    if book.is_trading != was_trading:
        venue.quotes.trading_changed(book, floor.steady_ns)
        if book.is_trading:
            opening.open_book(floor, venue, book)
        else:
            _return_to_limits(floor, book)
        for order_id in list(book.held):
            if (auction := venue.auction_of.get(order_id)) is not None:
                abandon(floor, venue, auction, f"{auction.symbol} stopped trading")
    if book.phase is Phase.PRE_OPEN:
        opening.announce(floor, venue, book)
    elif book.phase is Phase.CLOSED and was is not Phase.CLOSED:
        opening.conclude(floor, venue, book)
        today = floor.clock.trade_date
        ended = (o for o in book if o.time_in_force not in GOOD_TILL or expiry.last_day(book, o) <= today)
        expiry.expire(floor, list(ended))


RULE = Rule(
    on_entry=_check,
    divert=_wait,
    on_phase=_turn,
    covers_plain_orders=True,
    honours=("good_till",),
    times_in_force=(TimeInForce.GTC, TimeInForce.GTD, TimeInForce.OPENING),
    phases=(Phase.PRE_OPEN, Phase.OPEN, Phase.CLOSED),
)
