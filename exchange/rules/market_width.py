"""A market order is rejected while the NBBO is too wide to give it a fair price."""

from exchange import nbbo
from exchange.books.book import Book
from exchange.orders.order import Order
from exchange.prices import format_price
from exchange.refusal import Reason, Refusal
from exchange.rulebook import Rule
from exchange.venue import Venue


def _check(venue: Venue, book: Book, order: Order) -> None:
    if order.price is not None or order.terms.stop_price is not None or not book.is_trading:
        return
    bid, ask = nbbo.protected(book, bid=True), nbbo.protected(book, bid=False)
    if bid is None or ask is None:
        return
    if ask - bid > (widest := venue.listing.parameters.market_width.of((bid + ask) // 2)):
        market = f"{format_price(bid)} x {format_price(ask)}"
        raise Refusal(
            Reason.SPREAD, f"a market order needs a market within {format_price(widest)}, not {market}"
        )


RULE = Rule(on_entry=_check, covers_plain_orders=True, parameters=("market_width",))
