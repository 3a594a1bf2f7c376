"""What a fill says of its liquidity, its other side and its fees."""

from contextlib import suppress
from zlib import crc32

from msgspec import DecodeError, Struct

from exchange.events import Filled, Liquidity
from exchange.options.series import Ticks
from exchange.orders.order import Order
from exchange.terms import BUY, AuctionKind, Capacity
from exchange.venue import Venue
from gateways.cboe.requests import recall
from gateways.cboe.routing import AWAY_MARKETS, is_bzx
from gateways.cboe.terms import CAPACITIES

LIQUIDITY_MEANINGS = {"A": "added", "R": "removed", "X": "routed", "C": "auction"}

_CAPACITY_LETTERS: dict[Capacity | None, str] = {
    capacity: letter for letter, capacity in CAPACITIES.items() if letter != "J"
}


class FillDetails(Struct, gc=False):
    """What does not apply is empty."""

    exec_id: int  # of one side of the trade; it fits nine digits of base 36
    liquidity: str
    contra_broker: str
    contra_trader: str
    contra_capacity: str
    fee_code: str
    marketing_fee_code: str


def fill_details(venue: Venue, fill: Filled) -> FillDetails:
    order, contra = fill.order, fill.contra
    exec_id = 2 * fill.match_id - (order.side is BUY)
    penny = "N" if venue.books[order.symbol].series.ticks is Ticks.STANDARD else "P"
    is_marketed = contra is not None and contra.is_customer and order.terms.capacity is Capacity.MARKET_MAKER
    marketing = "" if is_bzx(venue) else penny if is_marketed else "X"
    if fill.source is Liquidity.ROUTED:
        return FillDetails(
            exec_id, "X", AWAY_MARKETS[recall(order).ex_destination], "", "", "R" + penny, marketing
        )
    if fill.source is AuctionKind.OPENING:
        liquidity, fee_code = "C", "OO"
    else:
        liquidity, fee_code = "A" if fill.resting else "R", penny + capacity_letter(order)
    assert contra is not None
    broker = clearing_number(venue, contra.identifier)
    return FillDetails(
        exec_id, liquidity, broker, contra.identifier, capacity_letter(contra), fee_code, marketing
    )


def capacity_letter(order: Order) -> str:
    """Of any order on the venue. Only its memo tells a joint back office from a firm."""
    if order.terms.capacity is Capacity.FIRM:
        # The console's ticket writes memos of its own.
        with suppress(DecodeError):
            return recall(order).capacity
    return _CAPACITY_LETTERS.get(order.terms.capacity, "F")


def clearing_number(venue: Venue, identifier: str) -> str:
    """Members have no OCC number here, so one is made from the name of whoever clears the trade."""
    clearer = venue.members[identifier].clearing_member or identifier
    return f"{100 + crc32(clearer.encode()) % 900:04}"
