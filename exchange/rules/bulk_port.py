"""What a bulk port takes, after SR-CboeEDGX-2021-035. It is for providing liquidity."""

from exchange.book import Book
from exchange.order import Order
from exchange.refusal import Reason, Refusal
from exchange.rulebook import Rule, Verdict
from exchange.terms import Capacity, Role, Routing, Sliding
from exchange.venue import Venue

_MARKET_MAKER = Capacity.MARKET_MAKER


def _check(venue: Venue, book: Book, order: Order) -> None:
    terms, underlying = order.terms, book.series.underlying
    if not terms.bulk_port:
        return
    if terms.role is Role.BULK and terms.capacity is not _MARKET_MAKER:
        raise Refusal(Reason.CAPACITY, "a bulk message needs the capacity market maker")
    if terms.role is Role.BULK and terms.sliding in (Sliding.ADJUST_REPEATEDLY, Sliding.REPEATEDLY):
        raise Refusal(Reason.NOT_OFFERED, "a bulk message is adjusted only once")
    if terms.post_only:
        return
    if terms.routing is not Routing.NEVER:
        raise Refusal(
            Reason.NOT_PERMITTED, "an order from a bulk port cannot route: use Book Only or Post Only"
        )
    if terms.capacity is not _MARKET_MAKER or not venue.members[order.identifier].is_appointed(underlying):
        text = (
            f"on a bulk port only a market maker appointed in {underlying} may send Book Only: use Post Only"
        )
        raise Refusal(Reason.NOT_PERMITTED, text)


def _stop_at_market_makers(venue: Venue, book: Book, order: Order, limit: int | None) -> int | None:
    if order.terms.bulk_port:
        for level in book.against(order).within(limit):
            if level.sizes is not None and level.sizes.market_makers:
                return level.price
    return limit


def _pass_over_market_makers(venue: Venue, taker: Order, maker: Order, quantity: int) -> Verdict:
    return (
        Verdict.PASS_OVER
        if taker.terms.bulk_port and maker.terms.capacity is _MARKET_MAKER
        else Verdict.TRADE
    )


RULE = Rule(on_entry=_check, honours=("bulk_port", "role"), parameters=("bulk_entries",))
# Others' interest at that price or better trades first, and the rest is adjusted.
SPARES_MARKET_MAKERS = Rule(reach=_stop_at_market_makers, on_meeting=_pass_over_market_makers)
