"""What an options order may be: its size, its tick, its capacity, and which instructions go together."""

from exchange.books.book import Book
from exchange.market import Member
from exchange.options import series
from exchange.orders.order import Order
from exchange.prices import CENT, format_price
from exchange.refusal import Reason, Refusal
from exchange.rulebook import Rule
from exchange.terms import RESTING, Capacity, Reserve, Role, Routing, TimeInForce
from exchange.venue import Venue

MAX_CONTRACTS = 999_999
MAX_PRICE = series.MAX_PRICE


def _check(venue: Venue, book: Book, order: Order) -> None:
    terms = order.terms
    if not 0 < order.quantity <= MAX_CONTRACTS:
        raise Refusal(Reason.QUANTITY, f"quantity {order.quantity} is not from 1 to {MAX_CONTRACTS:,}")
    for name, price in (("price", order.price), ("stop price", terms.stop_price)):
        if price is not None:
            _check_price(book, name, price, in_cents=terms.auction is not None)
    if terms.capacity is Capacity.MARKET_MAKER:
        _check_market_maker(venue.members[order.identifier], book, order)
    if terms.role is Role.QUOTE:
        return
    if terms.reserve is not None:
        _check_reserve(order, terms.reserve)
    if terms.intermarket_sweep:
        _check_sweep(order)
    if terms.post_only and terms.routing is not Routing.NEVER:
        raise Refusal(Reason.POST_ONLY, "an order that only adds liquidity cannot route")
    if terms.stop_price is not None and (order.time_in_force not in RESTING or terms.post_only):
        raise Refusal(Reason.TIME_IN_FORCE, "a stop order must be day, GTC or GTD, and cannot be post only")


def _check_price(book: Book, name: str, price: int, in_cents: bool) -> None:
    if not 0 < price <= MAX_PRICE:
        raise Refusal(
            Reason.PRICE, f"{name} {format_price(price)} is not from 0.01 to {format_price(MAX_PRICE)}"
        )
    tick = CENT if in_cents else book.ticks.at(price)
    if price % tick:
        raise Refusal(
            Reason.PRICE, f"{name} {format_price(price)} is not a multiple of the tick, {format_price(tick)}"
        )


def _check_market_maker(member: Member, book: Book, order: Order) -> None:
    if order.terms.quoting_port and not member.is_appointed(book.series.underlying):
        raise Refusal(
            Reason.NOT_PERMITTED, f"{order.identifier} is not appointed in {book.series.underlying}"
        )
    if not member.appointed_in:
        raise Refusal(Reason.CAPACITY, f"{order.identifier} is not a market maker on this venue")


def _check_reserve(order: Order, reserve: Reserve) -> None:
    terms = order.terms
    if order.price is None or order.time_in_force not in RESTING or terms.stop_price is not None:
        raise Refusal(Reason.RESERVE, "a reserve order must be a limit order that can rest, and not a stop")
    if terms.all_or_none:
        raise Refusal(Reason.RESERVE, "an all-or-none order is hidden, so it cannot have a reserve")
    first = reserve.max_floor if reserve.first is None else reserve.first
    # A replace may bring the size down to the display, or below it.
    if not 0 < first < order.quantity and not (first > 0 and order.working):
        raise Refusal(Reason.RESERVE, f"the display of {first} must be above 0 and below {order.quantity}")
    if not 0 < reserve.low <= reserve.high:
        raise Refusal(Reason.RESERVE, f"refills from {reserve.low} to {reserve.high} are not a range above 0")


def _check_sweep(order: Order) -> None:
    terms = order.terms
    clashes = {
        "a market order": order.price is None and terms.role is not Role.CONTRA,
        "a stop order": terms.stop_price is not None,
        "a reserve order": terms.reserve is not None,
        "routable": terms.routing is not Routing.NEVER,
        "fill or kill": order.time_in_force is TimeInForce.FOK and terms.role is Role.ORDER,
        "for the opening": order.time_in_force is TimeInForce.OPENING,
    }
    for what, clash in clashes.items():
        if clash:
            raise Refusal(Reason.INTERMARKET_SWEEP, f"an intermarket sweep cannot be {what}")


def _check_prices(book: Book, prices: dict[str, int | None]) -> None:
    """Routed orders and the opening trade at these prices, so every protocol must be able to report them."""
    for name in ("away_bid", "away_ask", "last_sale", "prior_close"):
        if (price := prices[name]) is not None and (price % CENT or price > MAX_PRICE):
            text = f"{name} {format_price(price)} must be in whole cents, up to {format_price(MAX_PRICE)}"
            raise Refusal(Reason.INVALID, text)


RULE = Rule(on_entry=_check, check_prices=_check_prices, covers_plain_orders=True, honours=("capacity",))
