"""What an order on a protected equities market may be: its tick, and which instructions go together."""

from exchange.books.book import Book
from exchange.orders.order import Order
from exchange.prices import CENT, DOLLAR, format_price
from exchange.refusal import Reason, Refusal
from exchange.rulebook import Rule
from exchange.terms import FOK, Routing
from exchange.ticks import FINEST_PRICE
from exchange.venue import Venue


def _check_tick(venue: Venue, book: Book, order: Order) -> None:
    price = order.price
    if price is not None and price % CENT and price >= DOLLAR:
        raise Refusal(Reason.PRICE, f"price {format_price(price)} is not a multiple of the tick, 0.01")


def _check_together(venue: Venue, book: Book, order: Order) -> None:
    terms = order.terms
    if terms.routing is not Routing.NEVER:
        unroutable = {
            "a pegged order": terms.peg is not None,
            "an order with a minimum quantity": terms.minimum_quantity > 0,
            "a post only order": terms.post_only,
            "an intermarket sweep": terms.intermarket_sweep,
        }
        _refuse_first(Reason.INVALID, "{} cannot route", unroutable)
    if terms.intermarket_sweep:
        clashes = {
            "a market order": order.price is None,
            "pegged": terms.peg is not None,
            "fill or kill": order.time_in_force is FOK,
        }
        _refuse_first(Reason.INTERMARKET_SWEEP, "an intermarket sweep cannot be {}", clashes)


def _refuse_first(reason: Reason, text: str, clashes: dict[str, bool]) -> None:
    for what, clash in clashes.items():
        if clash:
            raise Refusal(reason, text.format(what))


def _check_prices(book: Book, prices: dict[str, int | None]) -> None:
    """Orders come to rest and trade at these prices, so every protocol must be able to report them."""
    for name, price in prices.items():
        if price is None or name.endswith("_size"):
            continue
        step = book.ticks.at(price) if name.startswith("away") else FINEST_PRICE
        if price % step or not book.ticks.covers(price):
            rule = f"a multiple of {format_price(step)}, up to {format_price(book.ticks.highest)}"
            raise Refusal(Reason.INVALID, f"{name} {format_price(price)} must be {rule}")


TICKS = Rule(on_entry=_check_tick, check_prices=_check_prices, covers_plain_orders=True)
COMBINATIONS = Rule(on_entry=_check_together, honours=("attribution",))
