"""What a bulk port takes, after SR-CboeEDGX-2021-035. It is for providing liquidity."""

from collections.abc import Iterable, Iterator
from itertools import chain

from exchange.allocation import Share, all_or_none, claims_at, in_priority
from exchange.books.book import Book, Level
from exchange.orders.order import Order
from exchange.refusal import Reason, Refusal
from exchange.rulebook import Rule
from exchange.rules import pro_rata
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


def allocate(venue: Venue, book: Book, level: Level, taker: Order) -> Iterator[Share]:
    """Pro rata, but what comes from a bulk port is shared as if no market maker were at the price."""
    if not taker.terms.bulk_port or not _has_market_maker(level):
        return pro_rata.allocate(venue, book, level, taker)

    def wanted() -> int:
        return taker.leaves

    tiers = (in_priority(list(_of_others(claims)), wanted) for claims in claims_at(level))
    return chain(*tiers, _of_others(all_or_none(level, wanted)))


def _has_market_maker(level: Level) -> bool:
    assert level.sizes is not None
    hidden = (order.terms.capacity for order in level.hidden.values())
    return bool(level.sizes.market_makers) or _MARKET_MAKER in hidden


def _of_others(claims: Iterable[Share]) -> Iterator[Share]:
    return (claim for claim in claims if claim[0].terms.capacity is not _MARKET_MAKER)


RULE = Rule(on_entry=_check, honours=("bulk_port", "role"), parameters=("bulk_entries",))
# It goes with `allocate`. Others' interest at that price or better trades first, and the rest is adjusted.
SPARES_MARKET_MAKERS = Rule(reach=_stop_at_market_makers)
