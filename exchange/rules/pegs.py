"""A pegged order follows the NBBO's midpoint, or its own side plus an offset, as far as its limit.

It is idle, and cannot trade, while there is no such price.
"""

from exchange import nbbo
from exchange.books.book import Book
from exchange.orders.order import Order
from exchange.orders.standing import Signal
from exchange.prices import format_price
from exchange.refusal import Reason, Refusal
from exchange.rulebook import Hold, Rule
from exchange.terms import BUY, Peg
from exchange.ticks import FINEST_PRICE, is_beyond
from exchange.venue import Venue

# By the peg, and whether it idles in a locked market.
_SIGNALS = {
    (Peg.MIDPOINT, False): Signal.MIDPOINT,
    (Peg.MIDPOINT, True): Signal.UNLOCKED_MIDPOINT,
    (Peg.PRIMARY, False): Signal.PRIMARY,
    (Peg.PRIMARY, True): Signal.UNLOCKED_PRIMARY,
}


def _check(venue: Venue, book: Book, order: Order) -> None:
    terms = order.terms
    offset = terms.peg_offset
    if offset and terms.peg is not Peg.PRIMARY:
        raise Refusal(Reason.PEG, f"only a primary peg takes an offset, such as {format_price(offset)}")
    if terms.peg is None:
        if terms.idle_when_locked:
            raise Refusal(Reason.PEG, "only a pegged order can idle while the market is locked")
        return
    if order.price is None:
        raise Refusal(Reason.PEG, "a pegged order needs a limit price")
    if terms.peg is Peg.MIDPOINT and not order.hidden:
        raise Refusal(Reason.PEG, "a midpoint peg cannot be displayed")
    if offset % FINEST_PRICE or abs(offset) > book.ticks.highest:
        rule = f"at most 4 decimals, and be at most {format_price(book.ticks.highest)} either way"
        raise Refusal(Reason.PEG, f"the offset {format_price(offset)} must have {rule}")
    if not order.hidden and is_beyond(offset, 0, order.side is BUY):
        text = f"a displayed peg cannot be ahead of the price that it follows, as by {format_price(offset)}"
        raise Refusal(Reason.PEG, text)


def _follow(book: Book, order: Order, limit: int | None) -> Hold | None:
    terms, is_buy = order.terms, order.side is BUY
    if terms.peg is None or limit is None:
        return None
    signal = _SIGNALS[terms.peg, terms.idle_when_locked]
    trigger = signal, limit - terms.peg_offset
    if (peg := nbbo.peg_price(book, signal, is_buy)) is None:
        return Hold(0, trigger, f"idle: the market gives a {terms.peg} peg no price")
    price = peg + terms.peg_offset
    if not is_beyond(limit, price, is_buy):
        return Hold(limit, trigger)
    if terms.peg is Peg.MIDPOINT:
        # Below a dollar it can have a fifth decimal, which no protocol carries.
        price += -(price % FINEST_PRICE) if is_buy else -price % FINEST_PRICE
        return Hold(price, trigger, f"pegged to the midpoint {format_price(peg)}")
    followed = f"the best {'bid' if is_buy else 'offer'} {format_price(peg)}"
    if not book.ticks.covers(price):
        return Hold(0, trigger, f"idle: its offset from {followed} is no valid price")
    return Hold(book.ticks.up_to(price, is_buy), trigger, f"pegged to {followed}")


RULE = Rule(on_entry=_check, bound=_follow, honours=("peg", "peg_offset", "idle_when_locked"))
